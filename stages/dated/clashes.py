"""Faults on single dates: what a booking or a changed lesson runs into."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from typing import NamedTuple

from stages.checker.rules import availability, room_fits
from stages.checker.view import View
from stages.dated.dates import in_words, taught_as
from stages.dated.lessons import DAY_MINUTES, DatedLesson, Taker, TermLessons, slot_at, takers
from stages.problem import Booking, Problem
from stages.support.words import listed
from stages.timetable import Block
from stages.week import clock

MOST_AT_ONCE = 50  # of one person's or room's, that each is compared with


class Clash(NamedTuple):
    rule: str  # booking, availability, room_fits or no_overlap
    ids: tuple[str, ...]
    text: str
    date: dt.date
    lessons: tuple[int, ...] = ()  # the indices of those at fault

    def plain(self) -> dict[str, object]:
        return {"rule": self.rule, "ids": list(self.ids), "text": self.text, "date": str(self.date)}


class _Use(NamedTuple):
    """Lessons come first in the numbering, and then the bookings."""

    begins: int
    ends: int
    number: int
    is_unusual: bool  # a booking, or a changed lesson


def _booked(booking: Booking) -> str:
    is_all_day = (booking.begins, booking.ends) == (0, DAY_MINUTES)
    hours = "all day" if is_all_day else f"{clock(booking.begins)}-{clock(booking.ends)}"
    return f"the booking '{booking.name}' ({hours})"


def _uses(term: TermLessons) -> dict[tuple[dt.date, Taker], list[_Use]]:
    """What takes each room and person, on the dates on which something unusual does."""
    problem, uses = term.problem, defaultdict(list)
    for number, booking in enumerate(problem.bookings, len(term.lessons)):
        use = _Use(booking.begins, booking.ends, number, True)
        for key in product(booking.dates, takers(problem, booking)):
            uses[key].append(use)
    for number, lesson in sorted(term.held(), key=lambda pair: not pair[1].state):
        use = _Use(lesson.now.begins, lesson.now.ends, number, bool(lesson.state))
        for taker in takers(problem, lesson):
            if use.is_unusual or (lesson.now.date, taker) in uses:
                uses[lesson.now.date, taker].append(use)
    return uses


def _overlapping(term: TermLessons) -> dict[tuple[dt.date, int, int], list[Taker]]:
    """Each date and pair that overlaps, with all that both take."""
    shared = defaultdict(list)
    for (date, taker), uses in _uses(term).items():
        running: list[_Use] = []
        for use in sorted(uses):
            running = [other for other in running[-MOST_AT_ONCE:] if other.ends > use.begins]
            for other in running:
                if use.is_unusual or other.is_unusual:
                    first, second = sorted((other.number, use.number))
                    shared[date, first, second].append(taker)
            running.append(use)
            running.sort(key=lambda each: each.ends)
    return shared


def _overlaps(term: TermLessons) -> Iterator[Clash]:
    everything: list[DatedLesson | Booking] = [*term.lessons, *term.problem.bookings]
    for (date, *numbers), shared in _overlapping(term).items():
        pair = [everything[number] for number in numbers]
        lessons = tuple(number for number in numbers if number < len(term.lessons))
        names = [_booked(each) if isinstance(each, Booking) else str(each) for each in pair]
        what = listed(f"{role} {id}" for role, id in shared)
        ids = [each.name if isinstance(each, Booking) else each.meeting for each in pair]
        yield Clash(
            "no_overlap" if len(lessons) == 2 else "booking",
            term.problem.own_ids([*ids, *(id for _, id in shared)]),
            f"on {in_words(date)}, {names[0]} and {names[1]} both take {what}",
            date,
            lessons,
        )


def weekly_faults(
    problem: Problem, lesson: DatedLesson, day: int, week: int
) -> Iterator[tuple[str, tuple[str, ...], str]]:
    """How a changed lesson breaks `availability` and `room_fits`, as the checker sees them."""
    start = slot_at(problem.calendar, lesson.now.begins)
    if start is None or lesson.meeting not in problem.meeting:
        return  # it is from a past that the tables no longer describe
    if start + lesson.slots > problem.calendar.slots_per_day:
        yield "availability", (lesson.meeting,), f"{lesson} would run past the end of the day"
        return
    meeting = replace(
        problem.meeting[lesson.meeting],
        lecturers=tuple(id for id in lesson.now.lecturers if id in problem.lecturer),
        groups=tuple(id for id in lesson.groups if id in problem.group),
        weeks=0,
    )
    alone = replace(
        problem,
        meetings=(meeting,),
        lecturers=tuple(problem.lecturer[id] for id in meeting.lecturers),
        groups=tuple(problem.group[id] for id in meeting.groups),
    )
    view = View(alone, (Block(meeting.id, day, start, lesson.slots, lesson.now.room),), 1 << week)
    for broken in (*availability(view), *room_fits(view)):
        yield broken.rule, broken.ids, broken.text


def clashes_in(term: TermLessons) -> list[Clash]:
    """By date. Two lessons that are both as planned are the weekly timetable's business."""
    problem = term.problem
    if not problem.term or not (problem.bookings or term.rows):
        return []
    found, taught = list(_overlaps(term)), taught_as(problem.term, problem.calendar.weeks)
    for index in term.rows:
        lesson = term.lessons[index]
        date = lesson.now.date
        if lesson.state == "changed" and date in taught:
            for rule, ids, text in weekly_faults(problem, lesson, *taught[date]):
                found.append(Clash(rule, ids, f"on {in_words(date)}, {text}", date, (index,)))
    return sorted(found, key=lambda clash: (clash.date, clash.text))
