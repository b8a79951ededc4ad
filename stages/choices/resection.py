"""The best sections for a timetable whose times are given."""

from collections.abc import Mapping
from typing import NamedTuple

from stages.checker.choices import broken_sections
from stages.choices.diagnosis import meetings_of
from stages.choices.requests import Requests
from stages.explain.diagnosis import Finding
from stages.problem import Choices, Problem
from stages.sectioning.annealing import COLD, HOT, Sectioner
from stages.sectioning.patterns import best_sectioning
from stages.support.budget import Budget
from stages.support.words import listed
from stages.timetable import Timetable

ROUNDS = 30  # of cooling
STEPS_A_REQUEST = 4  # in each round
CHANGE = 0.02  # what a student who changes counts for in the annealing, beside a clash


class Resectioned(NamedTuple):
    sections: dict[str, tuple[str, ...]] | None  # None if none was found that keeps the limits
    least_clashes: float
    proven: bool
    nearest: dict[str, tuple[str, ...]]  # the sections, or else some that overfill the least

    def lack(self, problem: Problem) -> Finding:
        """Why there are none, once that is proven."""
        broken = list(broken_sections(problem.with_choices(Choices(sections=self.nearest))))
        ids = tuple(dict.fromkeys(id for each in broken for id in each.ids))
        text = "the limits, pins and sections_with leave too few seats; in the nearest try, "
        text += listed((each.text for each in broken), 4)
        return Finding("sections", ids, text, meetings_of(problem, ids))


def cooled(sectioner: Sectioner, budget: Budget, hot: float = HOT) -> None:
    """Leaves the best sectioning that it has met."""
    picks, steps = sectioner.seating.picks, 200 + STEPS_A_REQUEST * len(sectioner.offer.open)
    sectioner.anneal(0, 0)
    best = sectioner.standing, picks.copy()
    temperatures = [
        0,
        0,
        *(hot * (COLD / hot) ** (each / ROUNDS) for each in range(ROUNDS)),
        0,
        0,
        0,
    ]
    for temperature in temperatures:
        if any(best[0]) and not (budget.spent and not best[0][0]):
            sectioner.anneal(steps, temperature, CHANGE)
            best = min(best, (sectioner.standing, picks.copy()), key=lambda each: each[0])
    picks[:] = best[1]
    sectioner.anneal(0, 0)


def resection(
    requests: Requests,
    settled: Problem,
    timetable: Timetable,
    home: Mapping[str, tuple[str, ...]],
    budget: Budget,
    exactly: bool = True,
) -> Resectioned:
    """The fewest clashes, and then the fewest students who leave the sections of `home`."""
    sectioner = Sectioner(requests.offer, home=requests.picks(home))
    sectioner.clash = requests.clashes(settled, timetable)
    cooled(sectioner, budget.share(0.5))
    picks, is_valid = sectioner.seating.picks, not sectioner.standing[0]
    least, proven = 0.0, not any(sectioner.standing)
    if not proven and (exactly or not is_valid):
        home_picks = sectioner.seating.home
        picks, least, proven = best_sectioning(
            requests.offer, sectioner.clash, home_picks, picks, is_valid, budget
        )
    nearest = requests.sections(sectioner.seating.picks if picks is None else picks)
    return Resectioned(None if picks is None else nearest, least, proven, nearest)
