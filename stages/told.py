"""What people were told of a timetable, in terms that outlast its tables."""

from typing import NamedTuple

from stages.problem import Alteration, weeks_meet


def stored_weeks(words: str, cycle: int) -> int:
    """The mask of weeks that the ledger stores as `odd weeks` or `weeks 1-7, 9`.

    It is how timetable.csv has them too, whatever the page's language.
    """
    if words.startswith(("odd", "even")):
        return sum(1 << week for week in range(words.startswith("even"), cycle, 2))
    mask = 0
    for stretch in words.partition(" ")[2].split(","):
        ends = stretch.strip().split("-")
        if all(end.isdecimal() and 0 < int(end) <= cycle for end in ends):
            mask |= sum(1 << week for week in range(int(ends[0]) - 1, int(ends[-1])))
    return mask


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
    weeks: str = ""  # as `stored_weeks` reads them; empty is every week
    cycle: int = 1  # the weeks after which those started again
    students: int = 0  # who were enrolled
    name: str = ""  # tells it from its meeting's other lessons
    key: str = ""  # its block's, for good; the block's first calendar event has it as its UID
    is_taught: bool = True  # not before its block is added, nor after it is dropped

    @property
    def place(self) -> tuple[str, str, int, str]:
        return self.meeting, self.day, self.begins, self.room

    def is_in_week(self, week: int) -> bool:
        """The term's weeks are counted from 0."""
        return weeks_meet(stored_weeks(self.weeks, self.cycle), 1 << week % self.cycle)


class Mending(NamedTuple):
    """A row of exceptions that `reschedule` has published."""

    old: Alteration | None  # the table's row that it takes the place of
    new: Alteration
