"""A timetable: the blocks that have a place."""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from stages.problem import Problem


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


def in_order(problem: Problem, blocks: Iterable[Block]) -> Timetable:
    """In the order of the meetings table, then of the week."""
    row = {meeting.id: index for index, meeting in enumerate(problem.meetings)}
    return tuple(sorted(blocks, key=lambda block: (row[block.meeting], block)))


def missing_blocks(problem: Problem, timetable: Timetable) -> list[tuple[str, int]]:
    """The (meeting, length) of each block that the timetable lacks."""
    if not timetable:
        return [(meeting.id, length) for meeting in problem.meetings for length in meeting.blocks]
    wanted = Counter(
        (meeting.id, length) for meeting in problem.meetings for length in meeting.blocks
    )
    return list((wanted - Counter((block.meeting, block.length) for block in timetable)).elements())
