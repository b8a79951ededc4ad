"""An instance and its solutions. Rooms, classes and students are counted from 0, and keep their ids
only for files and messages.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from stages.messages import Message

NO_ROOM = -1
CRITERIA = ("time", "room", "distribution", "student")
# Each kind of distribution, with the number of its parameters.
ON_PAIRS = {
    **dict.fromkeys(("SameStart", "SameTime", "DifferentTime", "SameDays", "DifferentDays"), 0),
    **dict.fromkeys(("SameWeeks", "DifferentWeeks", "Overlap", "NotOverlap", "SameRoom"), 0),
    **dict.fromkeys(("DifferentRoom", "SameAttendees", "Precedence"), 0),
    "WorkDay": 1,
    "MinGap": 1,
}
ON_GROUPS = {"MaxDays": 1, "MaxDayLoad": 1, "MaxBreaks": 2, "MaxBlock": 2}


class Time(NamedTuple):
    days: int  # a mask, whose lowest bit is Monday
    weeks: int  # likewise
    start: int
    end: int


class Room(NamedTuple):
    id: int
    capacity: int
    closed: tuple[Time, ...] = ()


class Class(NamedTuple):
    id: int
    limit: int
    times: Mapping[Time, int]  # each with its penalty
    rooms: Mapping[int, int]  # likewise; NO_ROOM alone if it takes none
    parent: int | None = None


class Course(NamedTuple):
    id: int
    configs: tuple[tuple[tuple[int, ...], ...], ...]  # each has subparts, and those have classes

    @property
    def classes(self) -> list[int]:
        return [each for config in self.configs for subpart in config for each in subpart]


class Distribution(NamedTuple):
    kind: str
    classes: tuple[int, ...]
    parameters: tuple[int, ...] = ()
    penalty: int | None = None  # None is required
    line: int = 0

    @property
    def label(self) -> str:
        parameters = ",".join(map(str, self.parameters))
        return f"{self.kind}({parameters})" if parameters else self.kind


class Student(NamedTuple):
    id: int
    courses: tuple[int, ...]


@dataclass(frozen=True)
class Instance:
    name: str
    days: int
    weeks: int
    slots_per_day: int
    weights: Mapping[str, int] = field(repr=False)  # by criterion
    rooms: tuple[Room, ...] = field(repr=False)
    travel: Mapping[tuple[int, int], int] = field(repr=False)  # both ways
    classes: tuple[Class, ...] = field(repr=False)
    courses: tuple[Course, ...] = field(repr=False)
    distributions: tuple[Distribution, ...] = field(repr=False)
    students: tuple[Student, ...] = field(repr=False)

    cost_step = 1

    @property
    def block_count(self) -> int:
        return len(self.classes)

    @cached_property
    def course_of(self) -> dict[int, int]:
        return {each: at for at, course in enumerate(self.courses) for each in course.classes}


class Placement(NamedTuple):
    time: Time
    room: int


class Schedule(NamedTuple):
    placements: tuple[Placement | None, ...]  # of each class
    attended: tuple[tuple[int, ...], ...]  # each student's classes
    misfits: tuple[Message, ...] = ()  # what its file said that the instance has no place for
