"""Kinds of block, their options, and the limits in force."""

from dataclasses import dataclass
from typing import NamedTuple

from stages.problem import Fixed, Meeting, Problem, Room, lacking_features, people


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


def unmet_needs(problem: Problem, meeting: Meeting, room: Room) -> list[str]:
    """The parts of `room_fits` that rule this room out."""
    unmet = []
    if (
        room.capacity is not None
        and room.capacity < meeting.size
        and not problem.weights.missing_seats
    ):
        unmet.append("seats")
    if lacking_features(meeting, room):
        unmet.append("features")
    if meeting.location and meeting.location != room.location:
        unmet.append("location")
    if meeting.rooms and room.id not in meeting.rooms:
        unmet.append("rooms")
    return (
        [part for part in unmet if problem.holds("room_fits", part, meeting.id)]
        if problem.set_aside
        else unmet
    )


def load_limits(problem: Problem, lecturer: str) -> dict[str, int]:
    """The daily limits in force for a lecturer: on the whole `day`, on each `lecture` and
    `tutorial` type.
    """
    rules, own = problem.rules, problem.lecturer[lecturer].max_slots
    limits = {
        "day": rules.lecturer_max_slots if own is None else own,
        "lecture": rules.lecturer_max_lecture_slots,
        "tutorial": rules.lecturer_max_tutorial_slots,
    }
    return {
        part: limit
        for part, limit in limits.items()
        if limit is not None and problem.holds("lecturer_load", part, lecturer)
    }


def overload_limit(problem: Problem, group: str) -> int | None:
    own = problem.group[group].max_slots
    return problem.rules.group_max_slots if own is None else own


def once_a_day(problem: Problem, meeting: Meeting) -> bool:
    if len(meeting.blocks) == 1:
        return True
    return not meeting.same_day and problem.holds("one_block_a_day", "meeting", meeting.id)


def never_overlaps_itself(problem: Problem, meeting: Meeting) -> bool:
    return once_a_day(problem, meeting) or any(
        problem.holds("no_overlap", *person) for person in people(meeting)
    )
