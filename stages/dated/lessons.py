"""Lessons on their dates, and what the exceptions table makes of them."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from stages.dated.dates import in_words
from stages.problem import Alteration, Booking, Problem
from stages.support.words import listed
from stages.week import Calendar, clock

DAY_MINUTES = 24 * 60
Taker = tuple[str, str]  # a role and an id


class Spot(NamedTuple):
    """When and where a lesson is taught, and by whom."""

    date: dt.date
    begins: int  # minutes after midnight
    ends: int
    room: str
    lecturers: tuple[str, ...]

    @property
    def hours(self) -> str:
        return f"{clock(self.begins)}-{clock(self.ends)}"


class DatedLesson(NamedTuple):
    uid: str  # of its recurring calendar event
    meeting: str
    course: str
    slots: int
    groups: tuple[str, ...]
    planned: Spot  # by the weekly timetable, as it stood on that date
    now: Spot
    cancelled: bool = False

    @property
    def key(self) -> tuple[str, dt.date, int, str]:
        return self.meeting, self.planned.date, self.planned.begins, self.planned.room

    @property
    def state(self) -> str:
        if self.cancelled:
            return "cancelled"
        return "" if self.now == self.planned else "changed"

    @property
    def as_planned(self) -> "DatedLesson":
        return self._replace(now=self.planned, cancelled=False)

    def __str__(self) -> str:
        return f"{self.meeting} ({self.now.hours})"


def parts_of(problem: Problem, room: str) -> tuple[str, ...]:
    """A lesson in the past may have been in a room that is gone."""
    if room in problem.room:
        return problem.room[room].parts
    return (room,) if room else ()


def takers(problem: Problem, taking: DatedLesson | Booking) -> list[Taker]:
    """The plain rooms and the people that a lesson or a booking takes."""
    if isinstance(taking, Booking):
        rooms, lecturers = taking.rooms, taking.lecturers
    else:
        rooms, lecturers = (taking.now.room,), taking.now.lecturers
    parts = dict.fromkeys(part for room in rooms for part in parts_of(problem, room))
    return [
        *(("room", id) for id in parts),
        *(("lecturer", id) for id in lecturers),
        *(("group", id) for id in taking.groups),
    ]


def slot_at(calendar: Calendar, minute: int) -> int | None:
    slots = range(calendar.slots_per_day)
    return next((slot for slot in slots if calendar.minute(slot) == minute), None)


def altered(calendar: Calendar, lesson: DatedLesson, row: Alteration) -> DatedLesson:
    """The lesson as this row leaves it. It keeps its number of slots."""
    if row.cancelled:
        return lesson._replace(now=lesson.planned, cancelled=True)
    spot = lesson.planned
    if row.new_start not in (None, spot.begins):
        start = slot_at(calendar, row.new_start) or 0
        ends = min(DAY_MINUTES, calendar.end_minute(start + lesson.slots))
        spot = spot._replace(begins=calendar.minute(start), ends=ends)
    is_other_team = row.new_lecturers and set(row.new_lecturers) != set(spot.lecturers)
    spot = spot._replace(
        date=row.new_date or spot.date,
        room=row.new_room or spot.room,
        lecturers=row.new_lecturers if is_other_team else spot.lecturers,
    )
    return lesson._replace(now=spot, cancelled=False)


def row_for(lesson: DatedLesson, earlier: Alteration | None = None) -> Alteration:
    """The row that makes a lesson what it now is. An earlier row's note and place stay."""
    planned = lesson.planned
    now = planned if lesson.cancelled else lesson.now
    return replace(
        earlier or Alteration(lesson.meeting, planned.date, planned.begins),
        cancelled=lesson.cancelled,
        new_date=now.date if now.date != planned.date else None,
        new_start=now.begins if now.begins != planned.begins else None,
        new_room=now.room if now.room != planned.room else "",
        new_lecturers=now.lecturers if now.lecturers != planned.lecturers else (),
    )


class TermLessons:
    """The planned lessons, with the exceptions applied."""

    def __init__(self, problem: Problem, planned: Sequence[DatedLesson]) -> None:
        self.problem, self.lessons = problem, list(planned)
        self.rows: dict[int, Alteration] = {}  # by the index of the lesson that each changes
        self.unused: list[tuple[Alteration, str]] = []  # each with the cause
        self.on_date: dict[tuple[str, dt.date], list[int]] = defaultdict(list)
        for index, lesson in enumerate(self.lessons if problem.exceptions else ()):
            self.on_date[lesson.meeting, lesson.planned.date].append(index)
        for row in problem.exceptions:
            self._apply(row)

    def _apply(self, row: Alteration) -> None:
        that_day = self.on_date[row.meeting, row.date]
        starts = {index: self.lessons[index].planned.begins for index in that_day}
        matching = [index for index in that_day if row.start in (None, starts[index])]
        # Blocks that run side by side are alike, so each row takes the next of them.
        open_to_it = [index for index in matching if index not in self.rows]
        lesson = f"{row.meeting} on {in_words(row.date)}"
        times = listed(map(clock, sorted(set(starts.values()))))
        if not that_day:
            self.unused.append((row, f"there is no lesson of {lesson}"))
        elif not matching:
            self.unused.append((row, f"{lesson} starts at {times}, not at {clock(row.start or 0)}"))
        elif len({starts[index] for index in matching}) > 1:
            self.unused.append((row, f"{lesson} starts at {times}; say which under start"))
        elif not open_to_it:
            self.unused.append((row, f"an earlier row changes {lesson} already"))
        else:
            index = open_to_it[0]
            self.rows[index] = row
            self.lessons[index] = altered(self.problem.calendar, self.lessons[index], row)

    def held(self) -> Iterator[tuple[int, DatedLesson]]:
        """Those that are not cancelled, each with its index."""
        return ((index, each) for index, each in enumerate(self.lessons) if not each.cancelled)

    def rows_with(self, changed: dict[int, DatedLesson]) -> tuple[Alteration, ...]:
        """The exceptions table once these lessons, by their indices, have changed."""
        rewritten = {
            id(self.rows[index]): row_for(lesson, self.rows[index])
            for index, lesson in changed.items()
            if index in self.rows
        }
        added = sorted(
            (lesson for index, lesson in changed.items() if index not in self.rows),
            key=lambda lesson: lesson.planned[:2],
        )
        own = (rewritten.get(id(row), row) for row in self.problem.exceptions)
        return (*own, *map(row_for, added))
