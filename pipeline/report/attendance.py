"""Which students are at a lesson, date by date.

It goes by the students' links, since only they know who changes section on a later date.
Students come as masks, with a bit for each row of their table.
"""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache, cached_property
from itertools import combinations
from typing import NamedTuple

from pipeline.record.clock import next_minute
from pipeline.report.links import Links
from pipeline.report.succession import Succession
from pipeline.write.students import Link, Tick
from stages.checker.students import Clashes
from stages.dated.lessons import DatedLesson, Spot, TermLessons, by_date
from stages.dated.subgroups import taken_today, under_every_cut, with_their_wholes
from stages.problem import Booking


class Overlap(NamedTuple):
    one: DatedLesson
    other: DatedLesson
    students: int


def _at_once(one: Spot | Booking, other: Spot) -> bool:
    return one.begins < other.ends and other.begins < one.ends


class Attendance:
    def __init__(
        self, succession: Succession, links: Links, term: TermLessons | None = None
    ) -> None:
        """A `term` has the lessons as they would be after some changes."""
        self.term = term or succession.term
        self.succession, self.settled = succession, succession.problem
        self.having: dict[Tick, int] = defaultdict(int)
        for number, text in enumerate(links.today.values()):
            for tick in Link.read(text).ticks:
                self.having[tick] |= 1 << number
        self.ticks: dict[tuple[str, str], list[Tick]] = defaultdict(list)
        for tick in self.having:
            self.ticks[tick.role, tick.id].append(tick)
        self._ticks_among = cache(self._group_ticks)

    @cached_property
    def lessons(self) -> dict[dt.date, list[DatedLesson]]:
        return by_date(lesson for _, lesson in self.term.held())

    @cached_property
    def ahead(self) -> dict[dt.date, list[DatedLesson]]:
        now = next_minute(self.settled.term)
        dates = sorted(date for date in self.lessons if date >= now.date())
        return {
            date: [lesson for lesson in self.lessons[date] if lesson.now.start >= now]
            for date in dates
        }

    def _group_ticks(self, groups: tuple[str, ...]) -> list[Tick]:
        """A student who has no subgroup yet counts where all of their group's are."""
        ids = with_their_wholes(self.settled, groups)
        return [tick for id in ids for tick in self.ticks.get(("group", id), ())]

    def _ticks_of(self, lesson: DatedLesson) -> list[Tick]:
        groups = under_every_cut(self.settled, lesson.groups)
        return [*self.ticks.get(("meeting", lesson.meeting), ()), *self._ticks_among(groups)]

    def with_ticks(self, ticks: Iterable[Tick], date: dt.date) -> int:
        students = 0
        for tick in ticks:
            if tick.holds_on(str(date)):
                students |= self.having[tick]
        return students

    def at(self, lesson: DatedLesson) -> int:
        return self.with_ticks(self._ticks_of(lesson), lesson.planned.date)

    def are_seated(self, lesson: DatedLesson, room: str) -> bool:
        seats = self.settled.room[room].capacity if room in self.settled.room else None
        return seats is None or self.at(lesson).bit_count() <= seats

    def booked(self, booking: Booking, spot: Spot) -> int:
        """Those whose group it takes at that time."""
        if spot.date not in booking.dates or not _at_once(booking, spot):
            return 0
        return self.with_ticks(
            self._ticks_among(taken_today(self.settled, booking.groups)), spot.date
        )

    def elsewhere(self, lesson: DatedLesson, spot: Spot) -> int:
        """Those of its students who have another lesson then, or a booking of their group."""
        taken = 0
        for other in self.lessons.get(spot.date, ()):
            if other != lesson and _at_once(other.now, spot):
                taken |= self.at(other)
        for booking in self.settled.bookings:
            taken |= self.booked(booking, spot)
        return self.at(lesson) & taken

    def _leaving(self, lesson: DatedLesson) -> int:
        """Those whom the tables no longer have there."""
        ticks = (tick for tick in self._ticks_of(lesson) if tick.before)
        return self.with_ticks(ticks, lesson.planned.date)

    def _pairs_on(self, date: dt.date) -> Iterator[Overlap]:
        """Each two lessons that overlap and share students, once."""
        present = [(lesson, self.at(lesson)) for lesson in self.ahead[date]]
        for minute in sorted({lesson.now.begins for lesson, _ in present}):
            running = [each for each in present if each[0].now.begins <= minute < each[0].now.ends]
            once = twice = 0
            for _, students in running:
                twice |= once & students
                once |= students
            concerned = (each for each in running if each[1] & twice)
            for (one, of_one), (other, of_other) in combinations(concerned, 2):
                if of_one & of_other and minute in (one.now.begins, other.now.begins):
                    yield Overlap(one, other, of_one & of_other)

    @cached_property
    def overlaps(self) -> list[Overlap]:
        """Those of the lessons ahead that neither the weekly timetable nor a clash tells of."""
        weekly = Clashes(self.settled, self.succession.timetable)
        has_leavers = any(tick.before for tick in self.having)
        found = []
        for date, lessons in self.ahead.items():
            if not has_leavers and not any(each.is_unusual for each in lessons):
                continue
            for one, other, students in self._pairs_on(date):
                meetings = one.meeting, other.meeting
                are_in_the_tables = set(meetings) <= self.settled.meeting.keys()
                if are_in_the_tables and meetings in weekly.among(meetings):
                    students &= self._leaving(one) | self._leaving(other)
                if students and set(one.groups).isdisjoint(other.groups):
                    found.append(Overlap(one, other, students))
        return found
