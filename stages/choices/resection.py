"""The best sections for a timetable whose times are given."""

from collections.abc import Mapping
from itertools import takewhile
from typing import NamedTuple

import numpy as np

from stages.checker.choices import broken_sections
from stages.choices.diagnosis import about_seats
from stages.choices.requests import Requests
from stages.explain.diagnosis import Finding
from stages.messages import Message, Named, listed
from stages.problem import Choices, Problem
from stages.sectioning.annealing import COLD, HOT, Sectioner
from stages.sectioning.offer import Array, Offer
from stages.sectioning.patterns import best_sectioning
from stages.support.budget import Budget
from stages.timetable import Blocks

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
        said = Message(
            "the limits, pins and {ties} leave too few seats; in the nearest try, {faults}",
            ties=Named("setting", "sections_with"),
            faults=listed((each.message for each in broken), 4),
        )
        return about_seats(problem, ids, said)


def _cool(sectioner: Sectioner, budget: Budget) -> None:
    """Leaves the best sectioning that it has met."""
    picks = sectioner.seating.picks
    steps = 200 + STEPS_A_REQUEST * len(sectioner.offer.open)
    sectioner.anneal(0, 0)
    best = sectioner.standing, picks.copy()
    cooling = [HOT * (COLD / HOT) ** (each / ROUNDS) for each in range(ROUNDS)]
    for temperature in [0, 0, *cooling, 0, 0, 0]:
        if any(best[0]) and not (budget.spent and not best[0][0]):
            sectioner.anneal(steps, temperature, CHANGE)
            best = min(best, (sectioner.standing, picks.copy()), key=lambda each: each[0])
    picks[:] = best[1]
    sectioner.anneal(0, 0)


def _put_back(offer: Offer, clash: Array, picks: Array, old: Array, budget: Budget) -> None:
    """A student who changes counts once, but still keeps each old section that costs nothing."""

    def classes(options: Array) -> Array:
        at = offer.classes_at
        return np.concatenate([offer.classes[at[each] : at[each + 1]] for each in options])

    def clashes(student: int) -> int:
        own = classes(picks[offer.requests_at[student] : offer.requests_at[student + 1]])
        return int(np.triu(clash[np.ix_(own, own)]).sum())

    if not len(lost := np.flatnonzero((old >= 0) & (picks != old))):
        return
    free = offer.limits - offer.attendance(picks).sum(axis=0)
    for request in takewhile(lambda _: not budget.spent, lost):
        student, option = offer.student[request], picks[request]
        left, taken = classes([option]), classes([old[request]])
        if (free[np.setdiff1d(taken, left)] > 0).all():
            before, picks[request] = clashes(student), old[request]
            if clashes(student) > before:
                picks[request] = option
            else:
                free[left] += 1
                free[taken] -= 1


def resection(
    requests: Requests,
    settled: Problem,
    timetable: Blocks,
    home: Mapping[str, tuple[str, ...]],
    budget: Budget,
    exactly: bool = True,
) -> Resectioned:
    """The fewest clashes, and then the fewest students who leave the sections of `home`."""
    sectioner = Sectioner(requests.offer, home=requests.homes(home))
    old = requests.picks(home)
    np.copyto(sectioner.seating.picks, old, where=old >= 0)
    sectioner.clash = requests.clashes(settled, timetable)
    _cool(sectioner, budget.share(0.5))
    picks, is_valid = sectioner.seating.picks, not sectioner.standing[0]
    least, proven = 0.0, not any(sectioner.standing)
    has_losses = ((old >= 0) & (picks != old)).any()
    if (has_losses or not proven) and (exactly or not is_valid):
        home_picks = sectioner.seating.home
        best = best_sectioning(
            requests.offer, sectioner.clash, home_picks, picks, is_valid, budget.share(0.9), old
        )
        picks, least, proven = best.picks, best.least_clashes, proven or best.proven
    if picks is not None:
        _put_back(requests.offer, sectioner.clash, picks, old, budget)
    nearest = requests.sections(sectioner.seating.picks if picks is None else picks)
    return Resectioned(None if picks is None else nearest, least, proven, nearest)
