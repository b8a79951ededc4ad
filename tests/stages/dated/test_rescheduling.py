"""`reschedule` against exhaustive search, which is written here from the rules alone."""

import random
from collections import namedtuple
from dataclasses import replace
from datetime import date, timedelta
from itertools import combinations, product

import pytest
import urnik

from stages.dated import rescheduling
from stages.problem import (
    Alteration,
    Booking,
    Group,
    Lecturer,
    Meeting,
    Picks,
    Problem,
    Reservation,
    Room,
    Term,
)
from stages.timetable import Block
from stages.week import Calendar
from tests.helpers import seeds

MONDAY = date(2027, 3, 1)
BELLS = ((480, 525), (540, 585), (600, 645))
# Each taught date, with the day that it is taught as and its week.
DATES = {MONDAY: (0, 0), MONDAY + timedelta(1): (1, 0), MONDAY + timedelta(7): (0, 1)}
DATES[MONDAY + timedelta(9)] = (1, 1)
TERM = Term(
    MONDAY,
    MONDAY + timedelta(9),
    "UTC",
    (0, 1),
    frozenset([MONDAY + timedelta(8)]),
    ((MONDAY + timedelta(9), 1),),
)
Lesson = namedtuple("Lesson", "meeting date start room lecturers")


def small_term(chance):
    def away():
        return sum(1 << slot for slot in range(6) if chance.random() < 0.08)

    rooms = (
        Room("A", 30, unavailable=away()),
        Room("B", 10),
        Room("AB", 40, made_of=("A", "B")),
        Room("C", 30),
    )
    while True:
        meetings = tuple(
            Meeting(
                f"M{number}",
                (chance.choice([1, 1, 2]),),
                lecturers=(chance.choice("KLN"),),
                groups=tuple(chance.sample("GH", chance.randint(0, 1))),
                size=chance.choice([5, 20]),
                weeks=chance.choice([0, 0, 1, 2]),
            )
            for number in range(chance.randint(3, 5))
        )
        problem = Problem(
            Calendar(("Mon", "Tue"), 3, periods=BELLS, weeks=2),
            rooms,
            meetings,
            tuple(Lecturer(id, unavailable=away()) for id in "KLN"),
            tuple(Group(id, unavailable=away()) for id in "GH"),
            reservations=(
                Reservation(1 << chance.randrange(6), rooms=("C",), weeks=chance.choice([1, 2])),
            ),
            term=TERM,
            enrolments=tuple(
                Picks(
                    tuple(sorted(each.id for each in chance.sample(meetings, 2))),
                    chance.randint(1, 3),
                )
                for _ in range(chance.choice([0, 4]))
            ),
        )
        for _ in range(50):
            timetable = tuple(
                Block(
                    m.id,
                    chance.randrange(2),
                    chance.randint(0, 3 - m.blocks[0]),
                    m.blocks[0],
                    chance.choice(rooms).id,
                )
                for m in meetings
            )
            if urnik.check(problem, timetable).valid:
                return problem, timetable


def planned(problem, timetable):
    return [
        Lesson(block.meeting, day, block.start, block.room, meeting.lecturers)
        for block in timetable
        for meeting in [problem.meeting[block.meeting]]
        for day, (index, week) in DATES.items()
        if index == block.day and (not meeting.weeks or meeting.weeks >> week & 1)
    ]


def with_trouble(chance, problem, timetable):
    bookings = []
    for _ in range(chance.randint(1, 3)):
        hours = chance.choice([(0, 1440), (0, 1440), (500, 560), (528, 535), (585, 700)])
        role, ids = chance.choice(
            [("rooms", ["A", "B", "AB", "C"]), ("lecturers", "KLN"), ("groups", "GH")]
        )
        dates = tuple(chance.sample(list(DATES), chance.randint(1, 3)))
        bookings.append(Booking("event", dates, *hours, **{role: (chance.choice(ids),)}))
    exceptions = []
    for lesson in chance.sample(planned(problem, timetable), chance.randint(0, 2)):
        change = chance.choice(
            [
                {"cancelled": True},
                {"new_room": chance.choice("ABC")},
                {"new_lecturers": (chance.choice("KLN"),)},
                {"new_date": chance.choice(list(DATES)), "new_start": chance.choice(BELLS[:2])[0]},
            ]
        )
        exceptions.append(Alteration(lesson.meeting, lesson.date, **change))
    return replace(problem, bookings=tuple(bookings), exceptions=tuple(exceptions))


def applied(problem, plan):
    """A cancelled lesson is None."""
    lessons = list(plan)
    for row in problem.exceptions:
        [at] = [at for at, each in enumerate(plan) if each[:2] == (row.meeting, row.date)]
        start = (
            plan[at].start if row.new_start is None else [b for b, _ in BELLS].index(row.new_start)
        )
        lesson = Lesson(
            row.meeting,
            row.new_date or row.date,
            start,
            row.new_room or plan[at].room,
            row.new_lecturers or plan[at].lecturers,
        )
        lessons[at] = None if row.cancelled else lesson
    return lessons


class Judge:
    def __init__(self, problem):
        self.problem = problem

    def hours(self, lesson):
        [length] = self.problem.meeting[lesson.meeting].blocks
        return BELLS[lesson.start][0], BELLS[lesson.start + length - 1][1]

    def takes(self, lesson):
        groups = self.problem.meeting[lesson.meeting].groups
        return {
            *lesson.room,
            *lesson.lecturers,
            *groups,
        }  # the letters of a room's id are its parts

    def at_once(self, one, other):
        if not one or not other or one.date != other.date:
            return False
        return (
            self.hours(one)[0] < self.hours(other)[1] and self.hours(other)[0] < self.hours(one)[1]
        )

    def clash(self, one, other):
        return self.at_once(one, other) and bool(self.takes(one) & self.takes(other))

    def is_at_fault_alone(self, lesson):
        begins, ends = self.hours(lesson)
        for booking in self.problem.bookings:
            taken = {*"".join(booking.rooms), *booking.lecturers, *booking.groups}
            overlaps = booking.begins < ends and begins < booking.ends
            if lesson.date in booking.dates and overlaps and taken & self.takes(lesson):
                return True
        day, week = DATES[lesson.date]
        meeting = replace(
            self.problem.meeting[lesson.meeting], lecturers=lesson.lecturers, weeks=1 << week
        )
        alone = replace(
            self.problem, meetings=(meeting,), enrolments=(), bookings=(), exceptions=()
        )
        return not urnik.check(
            alone, (Block(meeting.id, day, lesson.start, *meeting.blocks, lesson.room),)
        ).valid

    def faulty(self, lessons):
        return [
            at
            for at, lesson in enumerate(lessons)
            if lesson
            and (
                self.is_at_fault_alone(lesson)
                or sum(self.clash(lesson, other) for other in lessons) > 1
            )
        ]

    def harm(self, before, after):
        changed = [(old, new) for old, new in zip(before, after, strict=True) if old and new]
        students = sum(
            picks.students
            for one, other in combinations(after, 2)
            if self.at_once(one, other)
            for picks in self.problem.enrolments
            if {one.meeting, other.meeting} <= set(picks.meetings)
        )
        return (
            after.count(None),
            sum(old[1:3] != new[1:3] for old, new in changed),
            students,
            sum(old.room != new.room for old, new in changed),
            sum(abs((old.date - new.date).days) for old, new in changed),
        )

    def options(self, lesson, others, since):
        [length] = self.problem.meeting[lesson.meeting].blocks
        places = product(
            (day for day in DATES if day >= since), range(4 - length), self.problem.room
        )
        moved = (lesson._replace(date=day, start=start, room=room) for day, start, room in places)
        free = (each for each in moved if not any(self.clash(each, other) for other in others))
        return [None, *(each for each in free if not self.is_at_fault_alone(each))]

    def least(self, lessons, free, since):
        others = [each for at, each in enumerate(lessons) if at not in free]
        harms = []
        for chosen in product(*(self.options(lessons[at], others, since) for at in free)):
            if not any(self.clash(*pair) for pair in combinations(chosen, 2)):
                new = dict(zip(free, chosen, strict=True))
                harms.append(
                    self.harm(lessons, [new.get(at, old) for at, old in enumerate(lessons)])
                )
        return min(harms)


@pytest.mark.parametrize("seed", seeds(80))
def test_the_least_harm_is_found(seed, monkeypatch):
    chance = random.Random(seed)
    monkeypatch.setattr(rescheduling, "FIRST_CHOICES", chance.choice([1, 6]))
    since = chance.choice([None, MONDAY + timedelta(1)])
    free = []
    while not 0 < len(free) <= 3:
        problem, timetable = small_term(chance)
        problem = with_trouble(chance, problem, timetable)
        judge, plan = Judge(problem), planned(problem, timetable)
        before = applied(problem, plan)
        free = [at for at in judge.faulty(before) if before[at].date >= (since or MONDAY)]
    told = {
        (id, clash.date)
        for clash in urnik.check(problem, timetable).clashes
        for id in clash.ids
        if id in problem.meeting
    }
    assert told == {before[at][:2] for at in judge.faulty(before)}

    result = urnik.reschedule(problem, timetable, since=since, time_limit=3600)
    after = applied(result.problem, plan)
    assert result.mended.proven
    assert all(
        old == new
        for at, (old, new) in enumerate(zip(before, after, strict=True))
        if at not in free
    )
    assert all(after[at].date < since for at in judge.faulty(after))
    assert judge.harm(before, after) == judge.least(before, free, since or MONDAY)
