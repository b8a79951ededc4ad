"""What people were told of a timetable, in terms that outlast its tables."""

from typing import NamedTuple

from stages.problem import Alteration


class Lesson(NamedTuple):
    """A weekly block with all that was said about it. It needs no table to be understood."""

    meeting: str
    day: str
    begins: int  # minutes after midnight
    ends: int
    room: str
    slots: int
    course: str = ""
    type: str = ""  # empty where nothing but the time and room is known
    lecturers: tuple[str, ...] = ()
    groups: tuple[str, ...] = ()
    weeks: str = ""  # in words; empty is every week
    cycle: int = 1  # the weeks after which those started again
    students: int = 0  # who were enrolled
    name: str = ""  # tells it from its meeting's other lessons
    key: str = ""  # its block's, for good; the block's first calendar event has it as its UID
    is_taught: bool = True  # not before its block is added, nor after it is dropped

    @property
    def place(self) -> tuple[str, str, int, str]:
        return self.meeting, self.day, self.begins, self.room


class Mending(NamedTuple):
    """A row of exceptions that `reschedule` has published."""

    old: Alteration | None  # the table's row that it takes the place of
    new: Alteration
