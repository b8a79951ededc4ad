"""The lecturers and weeks with which an old timetable is mended in the fewest moves.

A meeting whose choice changes moves with all its blocks. One model over the variants counts that.
With every start open it is a relaxation, and so gives a bound on the moves.
"""

from collections.abc import Collection, Iterator
from typing import NamedTuple

from stages.choices.model import ChoiceModel
from stages.choices.proving import SMALL_WITH_CHOICES
from stages.choices.staffing import some_staffing
from stages.choices.variants import Variants
from stages.domains import Option
from stages.domains.options import Taken
from stages.explain.parts import part_of
from stages.feedback.loop import settle
from stages.problem import Choices, Problem
from stages.repair.perturbation import Perturbation
from stages.support.budget import Budget
from stages.support.changes import changes
from stages.support.listener import Listener, Timing
from stages.times.size import model_size
from stages.timetable import Timetable


class Rechosen(NamedTuple):
    timetable: Timetable | None  # it may lack meetings, and break a rule that the model leaves out
    least_moves: float  # of any valid timetable, with its new blocks


def moves_between(problem: Problem, old: Timetable, new: Timetable) -> int:
    """The blocks that have moved or are new."""
    return sum(each.is_move or each.what == "added" for each in changes(problem, old, new))


class Rechooser:
    def __init__(self, problem: Problem, old: Timetable) -> None:
        self.old, self.had = old, old.choices
        self.variants = Variants(part_of(problem, problem.meeting), self.had)

    @property
    def is_small(self) -> bool:
        return model_size(self.variants.domains) <= SMALL_WITH_CHOICES

    def is_a_change(self, id: str) -> bool:
        """Whether a variant goes back on something that was chosen before."""
        variant = self.variants.problem.meeting[id]
        meeting = self.variants.open.meeting[self.variants.family[id]]
        team = self.had.lecturers.get(meeting.id) if meeting.one_of else None
        weeks = self.had.weeks.get(meeting.id) if meeting.week_choices else None
        return bool(team and set(team) != set(variant.chosen)) or weeks not in (None, variant.weeks)

    def nearest_choices(self, budget: Budget) -> Choices:
        """The old ones, changed as little as the loads allow."""

        def blocks_moved(id: str) -> int:
            return len(self.variants.problem.meeting[id].blocks) if self.is_a_change(id) else 0

        return some_staffing(self.variants, budget, blocks_moved)

    def _options(self, perturbation: Perturbation, free: Collection[str]) -> Iterator[Option]:
        domains = self.variants.domains
        nothing = Taken(domains)
        for kind in domains.kinds:
            yield from perturbation.stays(kind)
            if self.variants.family[kind.meeting.id] in free:
                for option in nothing.options(kind):
                    if rooms := option.rooms & ~perturbation.homes[kind].get(option.slot, 0):
                        yield Option(kind, option.slot, rooms)

    def solve(self, listener: Listener, budget: Budget, free: Collection[str]) -> Rechosen:
        """Only `free` meetings may have other times or rooms. Any may have other choices."""
        variants = self.variants
        known = (block for block in self.old if block.meeting in variants.of)
        homes = [
            block._replace(meeting=each.id)
            for block in known
            for each in variants.of[block.meeting]
        ]
        perturbation = Perturbation(variants.domains, tuple(homes), keep_times=False)

        def surcharge(option: Option) -> int:
            least = perturbation.move if self.is_a_change(option.kind.meeting.id) else 0
            return max(least, perturbation.penalty(option))

        def build(options: list[Option]) -> ChoiceModel:
            return ChoiceModel(variants, options, perturbation.leave_out, surcharge=surcharge)

        outcome = settle(build, list(self._options(perturbation, free)), Timing(listener), budget)
        is_relaxation = len(free) == len(variants.of)
        least = outcome.bound // perturbation.move if is_relaxation else 0
        found = outcome.timetable
        return Rechosen(None if found is None else variants.as_chosen(found), least)
