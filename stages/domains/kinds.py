"""Kinds of block, their options, and the limits in force."""

from dataclasses import dataclass
from typing import NamedTuple

from stages.problem import Fixed, Meeting, Problem, people


@dataclass(frozen=True, eq=False)
class Kind:
    """A meeting's blocks that can stand in for each other.

    Solving for the kind removes their symmetry.
    """

    index: int
    meeting: Meeting
    length: int
    count: int
    fixed: Fixed | None
    rooms: int  # a mask of those that fit
    starts: int  # a week mask of those that suit it, taken by itself


class Option(NamedTuple):
    """A start for one block of a kind, with the rooms open to it there."""

    kind: Kind
    slot: int
    rooms: int

    @property
    def slots(self) -> range:
        return range(self.slot, self.slot + self.kind.length)

    @property
    def start(self) -> tuple[Kind, int]:
        """The option whatever its rooms."""
        return self.kind, self.slot

    def in_room(self, room: int) -> "Option":
        return Option(self.kind, self.slot, 1 << room)


def load_limits(problem: Problem, lecturer: str) -> dict[str, int]:
    """The config's limits on the slots of a lecturer's whole `day`, and of each type."""
    daily = (scope for scope in problem.limits[lecturer] if scope.rule.function == "max_slots")
    return {scope.requirement.part: scope.value for scope in daily}


def once_a_day(problem: Problem, meeting: Meeting) -> bool:
    if len(meeting.blocks) == 1:
        return True
    return not meeting.same_day and problem.holds("one_block_a_day", "meeting", meeting.id)


def never_overlaps_itself(problem: Problem, meeting: Meeting) -> bool:
    return once_a_day(problem, meeting) or any(
        problem.holds("no_overlap", *person) for person in people(meeting)
    )
