"""A timetable: the blocks that have a place."""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from stages.problem import Choices, Problem


class Block(NamedTuple):
    meeting: str
    day: int
    start: int
    length: int
    room: str = ""

    @property
    def end(self) -> int:
        return self.start + self.length

    @property
    def moment(self) -> tuple[int, int]:
        """When it starts. Moments sort in the order of the week."""
        return self.day, self.start

    @property
    def time(self) -> tuple[int, int, int]:
        return self.day, self.start, self.length

    @property
    def roomless(self) -> "Block":
        return Block(self.meeting, self.day, self.start, self.length)


Timetable = tuple[Block, ...]


class Chosen(tuple[Block, ...]):
    """A timetable that also says what was chosen. It is a tuple of blocks like any other."""

    choices = Choices()


def chosen(blocks: Iterable[Block], choices: Choices) -> Timetable:
    timetable = Chosen(blocks)
    timetable.choices = choices
    return timetable


def choices_of(timetable: Iterable[Block]) -> Choices:
    """The lecturers, weeks and sections that a timetable has chosen."""
    return timetable.choices if isinstance(timetable, Chosen) else Chosen.choices


def with_choices_of(other: Iterable[Block], blocks: Iterable[Block]) -> Timetable:
    return chosen(blocks, other.choices) if isinstance(other, Chosen) else tuple(blocks)


def as_chosen(problem: Problem, timetable: Timetable) -> Problem:
    """The problem with the timetable's choices filled in, or else with those that it has."""
    if isinstance(timetable, Chosen) and timetable.choices is not Chosen.choices:
        return problem.with_choices(timetable.choices)
    return problem if problem.choices else problem.with_choices(Chosen.choices)


def in_order(problem: Problem, blocks: Iterable[Block]) -> Timetable:
    """In the order of the meetings table, then of the week."""
    row = {meeting.id: index for index, meeting in enumerate(problem.meetings)}
    return with_choices_of(blocks, sorted(blocks, key=lambda block: (row[block.meeting], block)))


def missing_blocks(problem: Problem, timetable: Timetable) -> list[tuple[str, int]]:
    """The (meeting, length) of each block that the timetable lacks."""
    if not timetable:
        return [(meeting.id, length) for meeting in problem.meetings for length in meeting.blocks]
    wanted = Counter(
        (meeting.id, length) for meeting in problem.meetings for length in meeting.blocks
    )
    return list((wanted - Counter((block.meeting, block.length) for block in timetable)).elements())
