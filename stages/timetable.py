"""A timetable: the blocks that have a place, and all that is known of them."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple

from stages.messages import Doubt
from stages.problem import Choices, Problem
from stages.told import Lesson, Mending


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


Blocks = tuple[Block, ...]  # all that a stage needs of a timetable, unless it makes choices
NO_CHOICES = Choices()


@dataclass(frozen=True, eq=False, repr=False)
class Timetable(Blocks):
    """It is the tuple of its blocks, and `replace` makes a changed copy.

    A slice of it, or a sum with more blocks, is a timetable with the same choices.
    """

    blocks: Blocks = ()
    choices: Choices = NO_CHOICES  # of lecturers, weeks and sections
    pins: Blocks = ()  # those of its blocks that no solver may move
    name: str = ""  # makes it a version
    lesson_names: Mapping[Block, str] = field(default_factory=dict)  # where they are settled

    # If it was read from a file:
    file: Path | None = None
    warnings: tuple[Doubt, ...] = ()
    listed: tuple[Lesson, ...] = ()  # the lessons as that file describes them

    # If it was made from another timetable:
    former: "Timetable | None" = None
    since: date | None = None  # from when it replaces that one
    rescheduled: tuple[Mending, ...] | None = None  # the rows that the user's table lacks

    def __new__(cls, blocks: Blocks = (), *_: Any, **__: Any) -> "Timetable":
        return super().__new__(cls, blocks)

    def __post_init__(self) -> None:
        object.__setattr__(self, "blocks", tuple(self))

    @classmethod
    def of(cls, blocks: Iterable[Block]) -> "Timetable":
        """A user's program may give any blocks for a timetable."""
        return blocks if isinstance(blocks, Timetable) else cls(tuple(blocks))

    @property
    def origin(self) -> Path | None:
        """The file that it was read from, or that of the timetable that it was made from."""
        return self.file if self.former is None else self.former.file

    def with_blocks(self, blocks: Iterable[Block]) -> "Timetable":
        """Other blocks under the same choices. Those that stay keep their pins."""
        blocks = tuple(blocks)
        return Timetable(blocks, self.choices, tuple(pin for pin in self.pins if pin in blocks))

    def __getitem__(self, at: Any) -> Any:
        return self.with_blocks(self.blocks[at]) if isinstance(at, slice) else self.blocks[at]

    def __add__(self, more: Any) -> Any:
        return self.with_blocks(self.blocks + more)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Timetable):
            return (self.blocks, self.choices) == (other.blocks, other.choices)
        return self.blocks == other

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(self.blocks)


NO_TIMETABLE = Timetable()


def as_chosen(problem: Problem, blocks: Blocks) -> Problem:
    """The problem with a timetable's choices filled in, or else with those that it has."""
    if isinstance(blocks, Timetable) and blocks.choices != NO_CHOICES:
        return problem.with_choices(blocks.choices)
    return problem if problem.choices else problem.with_choices(NO_CHOICES)


def in_order(problem: Problem, blocks: Iterable[Block]) -> Timetable:
    """In the order of the meetings table, then of the week."""
    row = {meeting.id: index for index, meeting in enumerate(problem.meetings)}
    timetable = Timetable.of(blocks)
    ordered = sorted(timetable, key=lambda block: (row[block.meeting], block))
    return replace(timetable, blocks=tuple(ordered))


def missing_blocks(problem: Problem, blocks: Blocks) -> list[tuple[str, int]]:
    """The (meeting, length) of each block that is lacking."""
    if not blocks:
        return [(meeting.id, length) for meeting in problem.meetings for length in meeting.blocks]
    wanted = Counter(
        (meeting.id, length) for meeting in problem.meetings for length in meeting.blocks
    )
    return list((wanted - Counter((block.meeting, block.length) for block in blocks)).elements())
