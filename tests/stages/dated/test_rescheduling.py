"""`reschedule` against exhaustive search, which is written here from the rules alone."""

import random
from collections import Counter, namedtuple
from dataclasses import replace
from datetime import date, timedelta
from functools import cache
from itertools import combinations, pairwise, product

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
    RuleRow,
    Term,
    Window,
)
from stages.timetable import Block
from stages.week import Calendar
from tests.helpers import seeds

MONDAY = date(2027, 3, 1)
BELLS = ((480, 525), (540, 585), (600, 645), (660, 705))
SLOTS = len(BELLS)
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
        return sum(1 << slot for slot in range(2 * SLOTS) if chance.random() < 0.08)

    rooms = (
        Room("A", 30, unavailable=away()),
        Room("B", 10),
        Room("AB", 40, made_of=("A", "B")),
        Room("C", 30, location=chance.choice(["", "far"])),
    )
    lecturers = chance.choice(["KL", "KLN"])
    while True:
        meetings = tuple(
            Meeting(
                f"M{number}",
                (chance.choice([1, 1, 2]),),
                lecturers=(chance.choice(lecturers),),
                groups=tuple(chance.sample("GH", chance.choice([0, 1, 1, 2]))),
                size=chance.choice([5, 20]),
                weeks=chance.choice([0, 0, 1, 2]),
                type=chance.choice(["lecture", "tutorial"]),
            )
            for number in range(chance.randint(3, 5))
        )
        problem = Problem(
            Calendar(
                ("Mon", "Tue"), SLOTS, morning=0b0011, afternoon=0b1100, periods=BELLS, weeks=2
            ),
            rooms,
            meetings,
            tuple(Lecturer(id, unavailable=away()) for id in "KLN"),
            tuple(Group(id, unavailable=away()) for id in "GH"),
            reservations=(
                Reservation(
                    1 << chance.randrange(2 * SLOTS), rooms=("C",), weeks=chance.choice([1, 2])
                ),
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
                    chance.randint(0, SLOTS - m.blocks[0]),
                    m.blocks[0],
                    chance.choice(rooms).id,
                )
                for m in meetings
            )
            if urnik.check(problem, timetable).valid:
                return problem, timetable


def with_day_rules(chance, problem, timetable):
    """Some hard rules on people's days, each of which the weekly timetable keeps."""

    def with_row(name, *values, tags=("", "", "lecture"), whens=(None, None, 0b0111_1110)):
        whose = chance.choice([{"lecturers": ("*",)}, {"groups": ("*",)}, {"groups": ("G",)}])
        cells = {"value": chance.choice(values), "tag": chance.choice(tags)}
        row = RuleRow(name, when=chance.choice(whens), **cells, **whose)
        return replace(problem, rule_rows=(*problem.rule_rows, row))

    def with_limit(**limit):
        return replace(problem, rules=replace(problem.rules, **limit))

    def with_half_days():
        groups = tuple(replace(each, one_part_of_day=True) for each in problem.groups)
        return replace(problem, groups=groups)

    stricter = [
        lambda: with_row("max_slots", 1, 2, 3),
        lambda: with_row("no_long_days", 1, 2),
        lambda: with_row("min_slots", 2, 3),
        lambda: with_row("min_slots", 2),
        lambda: with_row("max_in_a_row", 1, 2),
        lambda: with_row("no_long_runs", 1, 2),
        lambda: with_row("max_span", 2, 3),
        lambda: with_row("max_daily_gaps", 0, 1),
        lambda: with_row("max_daily_gaps", 0),
        lambda: with_row("max_late_slots", 0, 1, whens=[None]),
        lambda: with_row("max_room_changes", 0, 1, whens=[None]),
        lambda: with_row("max_location_changes", 0, whens=[None]),
        lambda: with_row("min_travel", 1, 2, whens=[None]),
        lambda: with_row("min_room_travel", 1, whens=[None]),
        lambda: with_row("min_gap_after", 1, tags=["lecture;tutorial"], whens=[None]),
        lambda: with_limit(lecturer_max_slots=chance.randint(1, 3)),
        lambda: with_limit(lecturer_max_lecture_slots=chance.randint(1, 2)),
        lambda: with_limit(lecturer_window=Window(2, 3)),
        lambda: with_limit(travel_slots=1),
        with_half_days,
    ]
    for make in chance.sample(stricter, chance.choice([0, 4, 8, 12])):
        if urnik.check(candidate := make(), timetable).valid:
            problem = candidate
    return problem


def ruled_term(chance):
    problem, timetable = small_term(chance)
    return with_day_rules(chance, problem, timetable), timetable


def compact_term(chance):
    """One group whose days have no gaps, or are not short. Its lessons depend on one another."""
    problem, _ = small_term(chance)
    meetings = tuple(
        Meeting(f"M{number}", (1,), lecturers=(chance.choice("KLN"),), groups=("G",), size=20)
        for number in range(chance.randint(4, 5))
    )
    rules = [("max_daily_gaps", 0), ("min_slots", 2), ("max_late_slots", 0)]
    rows = tuple(
        RuleRow(name, groups=("G",), value=value)
        for name, value in chance.sample(rules, chance.randint(1, 2))
    )
    problem = replace(problem, meetings=meetings, rule_rows=rows, enrolments=())
    times = [(0, 0), (0, 1), (1, 0), (1, 1), (0, 2)]
    timetable = tuple(
        Block(meeting.id, *time, 1, chance.choice("AC"))
        for meeting, time in zip(meetings, times, strict=False)
    )
    return (problem, timetable) if urnik.check(problem, timetable).valid else compact_term(chance)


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


Taught = namedtuple("Taught", "start end type room location")


def slots_of(day):
    return {slot for each in day for slot in range(each.start, each.end)}


def row_breaches(row, day, when, free):
    """`day` is one person's, in order. In the `free` slots they could be taught, but are not."""
    counted = [each for each in day if row.tag in ("", each.type)]
    slots, value = slots_of(counted) & when, row.value
    if row.name == "min_gap_after":
        pairs = [pair for pair in product(day, day) if pair[0].type < pair[1].type]
        return sum(0 <= second.start - first.end < value for first, second in pairs)
    if not slots:
        return 0
    in_a_row = sum(slots >= set(range(slot - value, slot)) for slot in slots)
    rooms = [(one, other) for one, other in pairwise(counted) if one.room != other.room]
    sites = [(one, other) for one, other in rooms if one.location != other.location]
    return {
        "max_slots": len(slots) - value,
        "no_long_days": len(slots) - value,
        "min_slots": value - len(slots),
        "max_in_a_row": in_a_row,
        "no_long_runs": in_a_row,
        "max_span": max(slots) - min(slots) + 1 - value,
        "max_daily_gaps": sum(min(slots) < slot < max(slots) for slot in free) - value,
        "max_late_slots": sum(slot < min(slots) for slot in free) - value,
        "max_room_changes": len(rooms) - value,
        "max_location_changes": len(sites) - value,
        "min_travel": sum(other.start - one.end < value for one, other in sites),
        "min_room_travel": sum(other.start - one.end < value for one, other in rooms),
    }[row.name]


def lecturer_breaches(rules, day):
    slots = [slot for each in day for slot in range(each.start, each.end)]
    lectures = sum(each.end - each.start for each in day if each.type == "lecture")
    at_most, in_any = rules.lecturer_window or (99, 1)
    windows = (sum(at <= slot < at + in_any for slot in slots) for at in range(SLOTS))
    ways = [other.start - one.end for one, other in combinations(day, 2) if one[4] != other[4]]
    return {
        "day": len(slots) - (rules.lecturer_max_slots or 99),
        "lectures": lectures - (rules.lecturer_max_lecture_slots or 99),
        "window": max(windows) - at_most,
        "travel": rules.travel_slots and sum(way < rules.travel_slots for way in ways),
    }


def group_breaches(group, day):
    outside = min(len(slots_of(day) - half) for half in ({0, 1}, {2, 3}))
    return {
        "half": group.one_part_of_day and outside,
        "locations": len({each.location for each in day}) - 1,
    }


class Judge:
    def __init__(self, problem):
        self.problem = problem
        self.day_breaches = cache(self.day_breaches)

    def day_breaches(self, id, on, lessons):
        problem, day = self.problem, []
        for lesson in sorted(lessons, key=lambda each: each.start):
            meeting, room = problem.meeting[lesson.meeting], problem.room[lesson.room]
            end = lesson.start + meeting.blocks[0]
            day.append(Taught(lesson.start, end, meeting.type, room.id, room.location))

        def that_day(mask):
            return {slot for slot in range(SLOTS) if mask >> (DATES[on][0] * SLOTS + slot) & 1}

        if id in problem.lecturer:
            role, person = "lecturers", problem.lecturer[id]
            found = lecturer_breaches(problem.rules, day)
        else:
            role, person = "groups", problem.group[id]
            found = group_breaches(person, day)
        booked = {
            slot
            for booking in problem.bookings
            for slot, (begins, ends) in enumerate(BELLS)
            if on in booking.dates and id in getattr(booking, role)
            if booking.begins < ends and begins < booking.ends
        }
        free = that_day(~person.unavailable) - booked - slots_of(day)
        for number, row in enumerate(problem.rule_rows):
            if {id, "*"} & set(getattr(row, role)):
                found[number] = row_breaches(row, day, that_day(row.when or -1), free)
        return {(id, on, rule): count for rule, count in found.items() if count > 0}

    def breaches(self, lessons):
        """By person, date and rule."""
        days, found = {}, Counter()
        for lesson in filter(None, lessons):
            for id in (*lesson.lecturers, *self.problem.meeting[lesson.meeting].groups):
                days.setdefault((id, lesson.date), []).append(lesson)
        for (id, on), own in days.items():
            found.update(self.day_breaches(id, on, tuple(own)))
        return found

    def ranker(self, before, free):
        """Ranks an outcome by the rules that it leaves broken, and then by its harm.

        None if a day is worse both than it was, and than with the faulty lessons taken away.
        """
        had = self.breaches(before)
        allowed = had | self.breaches(each for at, each in enumerate(before) if at not in free)

        def rank(after):
            has = self.breaches(after)
            return None if has - allowed else (len(has - had), self.harm(before, after))

        return rank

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
        block = Block(meeting.id, day, lesson.start, *meeting.blocks, lesson.room)
        broken = urnik.check(alone, (block,)).broken
        return any(each.rule in ("availability", "room_fits") for each in broken)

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
            (day for day in DATES if day >= since), range(SLOTS + 1 - length), self.problem.room
        )
        moved = (lesson._replace(date=day, start=start, room=room) for day, start, room in places)
        free = (each for each in moved if not any(self.clash(each, other) for other in others))
        return [None, *(each for each in free if not self.is_at_fault_alone(each))]

    def least(self, lessons, free, since):
        others = [each for at, each in enumerate(lessons) if at not in free]
        rank, ranks = self.ranker(lessons, free), []
        for chosen in product(*(self.options(lessons[at], others, since) for at in free)):
            if not any(self.clash(*pair) for pair in combinations(chosen, 2)):
                new = dict(zip(free, chosen, strict=True))
                ranks.append(rank([new.get(at, old) for at, old in enumerate(lessons)]))
        return min(filter(None, ranks))


@pytest.mark.parametrize("make", [ruled_term, compact_term])
@pytest.mark.parametrize("seed", seeds(120))
def test_the_least_harm_is_found(seed, make, monkeypatch):
    chance = random.Random(seed)
    monkeypatch.setattr(rescheduling, "FIRST_CHOICES", chance.choice([1, 6]))
    since = chance.choice([None, MONDAY + timedelta(1)])
    free = []
    while not 0 < len(free) <= 3:
        problem, timetable = make(chance)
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
    assert judge.ranker(before, free)(after) == judge.least(before, free, since or MONDAY)
