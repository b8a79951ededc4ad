"""Where a lesson could be taught, given the bookings and the other lessons."""

import datetime as dt
import math
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import cache
from itertools import product

from stages.dated.dates import taught_as
from stages.dated.lessons import DatedLesson, Spot, Taker, TermLessons, parts_of, takers
from stages.domains.spaces import Spaces
from stages.problem import Meeting, Room
from stages.week import bits, span


def minutes_of(spot: Spot) -> int:
    """As a mask, with a bit for each minute of the day."""
    return span(spot.begins, spot.ends - spot.begins)


class Vacancies:
    def __init__(self, term: TermLessons, lifted: Collection[int] = ()) -> None:
        """The lessons with the indices `lifted` are out of the way."""
        problem = term.problem
        assert problem.term
        self.problem, self.calendar = problem, problem.calendar
        self.taught = taught_as(problem.term, problem.calendar.weeks)
        # A changed lesson keeps `availability` and `room_fits`, and no other rule of the week.
        self.spaces = Spaces(replace(problem, forbidden=(), rule_rows=()))
        self.slots_of = cache(self._slots_of)
        self.shared = problem.common_students
        self.busy: dict[tuple[dt.date, Taker], int] = defaultdict(int)
        self.enrolled: dict[dt.date, list[DatedLesson]] = defaultdict(list)
        for booking in problem.bookings:
            minutes = span(booking.begins, booking.ends - booking.begins)
            for key in product(booking.dates, takers(problem, booking)):
                self.busy[key] |= minutes
        self.booked = dict(self.busy)  # before the lessons are added
        for index, lesson in term.held():
            if index not in lifted:
                self._take(lesson)

    def _take(self, lesson: DatedLesson) -> None:
        for taker in takers(self.problem, lesson):
            self.busy[lesson.now.date, taker] |= minutes_of(lesson.now)
        if lesson.meeting in self.shared:
            self.enrolled[lesson.now.date].append(lesson)

    def busy_minutes(self, date: dt.date, whom: list[Taker]) -> int:
        minutes = 0
        for taker in whom:
            minutes |= self.busy.get((date, taker), 0)
        return minutes

    def away_slots(self, date: dt.date, whom: list[Taker], meeting: str) -> int:
        """The slots of that day in which the weekly tables keep any of them from the meeting."""
        if date not in self.taught:
            return 0
        day, week = self.taught[date]
        away = 0
        for role, id in whom:
            away |= self.spaces.away(role, id, 1 << week, self.problem.meeting.get(meeting))
        return self.calendar.of_day(away, day)

    def _slots_of(self, begins: int, ends: int) -> int:
        calendar = self.calendar
        return sum(
            1 << slot
            for slot in range(calendar.slots_per_day)
            if calendar.minute(slot) < ends and begins < calendar.end_minute(slot + 1)
        )

    def is_free(self, whom: list[Taker], spot: Spot, meeting: str = "") -> bool:
        if self.busy_minutes(spot.date, whom) & minutes_of(spot):
            return False
        away = self.away_slots(spot.date, whom, meeting)
        return not away or not away & self.slots_of(spot.begins, spot.ends)

    def has_room(self, room: str, spot: Spot, meeting: str = "") -> bool:
        ids = dict.fromkeys([room, *parts_of(self.problem, room)])
        return not room or self.is_free([("room", id) for id in ids], spot, meeting)

    def times_on(self, lesson: DatedLesson, date: dt.date) -> Iterator[Spot]:
        """The starts at which its people are free, whatever the rooms."""
        calendar = self.calendar
        whom = [("meeting", lesson.meeting)]
        whom += [taker for taker in takers(self.problem, lesson) if taker[0] != "room"]
        busy, away = self.busy_minutes(date, whom), self.away_slots(date, whom, lesson.meeting)
        for start in range(calendar.slots_per_day - lesson.slots + 1):
            begins = calendar.minute(start)
            ends = calendar.end_minute(start + lesson.slots)
            if not away & span(start, lesson.slots) and not busy & span(begins, ends - begins):
                yield Spot(date, begins, ends, lesson.now.room, lesson.now.lecturers)

    def _in_place_of_the_dropped(self, lesson: DatedLesson) -> Meeting:
        """The tables no longer say what its meeting needs, so its room stands for that."""
        problem = self.problem
        room = problem.room.get(lesson.planned.room, Room(""))
        students = sum(problem.group[id].size for id in lesson.groups if id in problem.group)
        seats = min(filter(None, [students, room.capacity]), default=0)
        return Meeting(
            lesson.meeting,
            (lesson.slots,),
            size=seats,
            features=room.features,
            no_room=not lesson.planned.room,
        )

    def fitting_rooms(self, lesson: DatedLesson) -> list[str]:
        """The plainest first. A lesson that has no room, and needs none, may stay without."""
        meeting = self.problem.meeting.get(lesson.meeting) or self._in_place_of_the_dropped(lesson)
        rooms = [self.spaces.rooms[at] for at in bits(self.spaces.fitting(meeting))]
        rooms = [room for room in rooms if room.id or not lesson.planned.room]
        rooms.sort(key=lambda room: (room.cost, len(room.features), room.capacity or math.inf))
        return [room.id for room in rooms]

    def student_clashes(self, lesson: DatedLesson, spot: Spot) -> int:
        """With the other lessons that stay where they are."""
        shared = self.shared.get(lesson.meeting)
        if not shared:
            return 0
        return sum(
            shared[other.meeting]
            for other in self.enrolled.get(spot.date, ())
            if other.now.begins < spot.ends and spot.begins < other.now.ends and other is not lesson
        )
