"""A timetable together with all that is known of it beyond its blocks."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path

from pipeline.errors import Doubt
from pipeline.record.lessons import Lesson, lesson_names, lessons_of
from pipeline.record.mending import Mending
from stages.problem import Problem
from stages.support.changes import by_meeting, pairs
from stages.timetable import Block, Chosen, Timetable, choices_of, with_choices_of

SECTIONS_FILE = "sections.csv"


def sections_of(name: str) -> str:
    """The file for the sections of a timetable that shares its folder with another."""
    return f"{Path(name).stem}.{SECTIONS_FILE}"


@dataclass(frozen=True)
class Solution:
    blocks: Timetable = ()
    # Of the lessons, where they have been settled.
    names: Mapping[Block, str] = field(default_factory=dict)
    warnings: tuple[Doubt, ...] = ()  # about the file that it was read from
    file: Path | None = None
    listed: tuple[Lesson, ...] = ()  # the lessons as that file describes them
    former: "Solution | None" = None  # the timetable that it was made from
    since: date | None = None  # from when it replaces that one
    rescheduled: tuple[Mending, ...] | None = None  # the rows that the user's table lacks

    @classmethod
    def of(cls, timetable: Iterable[Block]) -> "Solution":
        if isinstance(timetable, _Carrier):
            return timetable.solution
        return cls(with_choices_of(timetable, timetable))

    def as_timetable(self) -> Timetable:
        """The plain timetable that the public functions give.

        `Solution.of` gets the rest back from it.
        """
        carrier = _Carrier(self.blocks)
        carrier.solution, carrier.choices = self, choices_of(self.blocks)
        return carrier

    def lessons(self, problem: Problem) -> list[Lesson]:
        """As its file describes them, or else as today's tables do."""
        return list(self.listed) or lessons_of(problem, self.blocks, self.names)

    def succeeded_by(self, blocks: Timetable, since: date | None = None) -> "Solution":
        """A new timetable, in which each block keeps the name that it had in this one."""
        old_names = dict(zip(self.blocks, lesson_names(self.blocks, self.names), strict=True))
        had = by_meeting(self.blocks)
        names = {}
        for id, has in by_meeting(blocks).items():
            for old, new in pairs(had[id], has, tuple(block.length for block in has)):
                names[new] = old_names[old]
        return Solution(with_choices_of(blocks, blocks), names, former=self, since=since)


class _Carrier(Chosen):
    solution: Solution
