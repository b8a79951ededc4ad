"""Faults on single dates: what a booking or a changed lesson runs into."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice, starmap
from typing import NamedTuple

from stages.checker.rules import availability, room_fits
from stages.checker.view import View
from stages.dated.bookings import Bookings
from stages.dated.dates import in_words, on_date, taught_as
from stages.dated.lessons import (
    DAY_MINUTES,
    DatedLesson,
    Taker,
    TermLessons,
    slot_at,
    takers,
)
from stages.messages import Message, listed
from stages.problem import Booking, Problem
from stages.support.sentences import named
from stages.timetable import Block
from stages.week import bits, clock

MOST_AT_ONCE = 50  # of one person's or room's, that each is compared with
FEW_BOOKINGS = 3  # a lesson that meets more has one clash, which names only so many
PAIRS_A_BOOKING = 2  # a cluster of bookings with more pairs than that has one clash


class Clash(NamedTuple):
    rule: str  # booking, availability, room_fits or no_overlap
    ids: tuple[str, ...]
    message: Message
    date: dt.date
    lessons: tuple[int, ...] = ()  # the indices of those at fault
    until: dt.date | None = None  # its last date, where bookings overlap on several

    @property
    def text(self) -> str:
        return str(self.message)

    def as_json(self) -> dict[str, object]:
        return {"rule": self.rule, "ids": list(self.ids), "text": self.text, "date": str(self.date)}


class _Use(NamedTuple):
    begins: int
    ends: int
    number: int  # the lesson's index
    is_unusual: bool


def booking_named(booking: Booking) -> Message:
    if (booking.begins, booking.ends) == (0, DAY_MINUTES):
        return Message("the booking '{name}' (all day)", name=booking.name)
    hours = f"{clock(booking.begins)}-{clock(booking.ends)}"
    return Message("the booking '{name}' ({hours})", name=booking.name, hours=hours)


def _many_booked(bookings: Bookings, those: int) -> Message:
    names = listed((f"'{bookings.rows[row].name}'" for row in bits(those)), FEW_BOOKINGS)
    return Message("{n:,} bookings ({names})", n=those.bit_count(), names=names)


def _both_take(one: Message, other: Message, shared: list[Taker]) -> Message:
    return Message("{one} and {other} both take {what}", one=one, other=other, what=_taken(shared))


def _taken(shared: list[Taker]) -> Message:
    return listed(starmap(named, shared))


def _clash(
    problem: Problem,
    dates: list[dt.date],
    fault: Message,
    ids: list[str],
    shared: list[Taker],
    lessons: tuple[int, ...] = (),
) -> Clash:
    rule = "no_overlap" if len(lessons) == 2 else "booking"
    whom = problem.own_ids([*ids, *(id for _, id in shared)])
    if len(dates) == 1:
        return Clash(rule, whom, on_date(dates[0], fault), dates[0], lessons)
    message = Message(
        "on {n:,} dates from {first} to {last}, {fault}",
        n=len(dates),
        first=in_words(dates[0]),
        last=in_words(dates[-1]),
        fault=fault,
    )
    return Clash(rule, whom, message, dates[0], lessons, dates[-1])


def _uses(term: TermLessons) -> dict[tuple[dt.date, Taker], list[_Use]]:
    """The lessons of each room and person, on the dates on which an unusual one is among them."""
    uses = defaultdict(list)
    dates = {each.now.date for each in term.lessons if each.is_unusual}
    lessons = [pair for pair in term.held() if pair[1].now.date in dates]
    for index, lesson in sorted(lessons, key=lambda pair: not pair[1].is_unusual):
        use = _Use(lesson.now.begins, lesson.now.ends, index, lesson.is_unusual)
        for taker in takers(term.problem, lesson):
            if use.is_unusual or (lesson.now.date, taker) in uses:
                uses[lesson.now.date, taker].append(use)
    return uses


def _overlapping(term: TermLessons) -> dict[tuple[int, int], list[Taker]]:
    """Each pair of lessons that overlaps, with all that both take."""
    shared = defaultdict(list)
    for (_, taker), uses in _uses(term).items():
        running: list[_Use] = []
        for use in sorted(uses):
            running = [other for other in running[-MOST_AT_ONCE:] if other.ends > use.begins]
            for other in running:
                if use.is_unusual or other.is_unusual:
                    first, second = sorted((other.number, use.number))
                    shared[first, second].append(taker)
            running.append(use)
            running.sort(key=lambda each: each.ends)
    return shared


def _among_lessons(term: TermLessons) -> Iterator[Clash]:
    for pair, shared in _overlapping(term).items():
        one, other = (term.lessons[index] for index in pair)
        fault = _both_take(one.named, other.named, shared)
        ids = [one.meeting, other.meeting]
        yield _clash(term.problem, [one.now.date], fault, ids, shared, pair)


def _on_bookings(term: TermLessons, bookings: Bookings) -> Iterator[Clash]:
    """A lesson has a clash with each of a few bookings, or one with all of many."""
    for index, lesson in term.held():
        if not (met := bookings.met_by(lesson)):
            continue
        is_few, taken = met.bit_count() <= FEW_BOOKINGS, takers(term.problem, lesson)
        for those in [1 << row for row in bits(met)] if is_few else [met]:
            some = [bookings.rows[row] for row in islice(bits(those), FEW_BOOKINGS)]
            shared = [each for each in taken if bookings.taking[each] & those]
            if is_few:
                fault = _both_take(lesson.named, booking_named(some[0]), shared)
            else:
                fault = Message(
                    "{lesson} meets {bookings}, which take {what}",
                    lesson=lesson.named,
                    bookings=_many_booked(bookings, those),
                    what=_taken(shared),
                )
            ids = [lesson.meeting, *(booking.name for booking in some)]
            yield _clash(term.problem, [lesson.now.date], fault, ids, shared, (index,))


def _told_together(bookings: Bookings) -> Iterator[int]:
    """Each two bookings that overlap, or their whole cluster where the pairs would be too many."""
    for cluster in bookings.clusters():
        pairs = sum(bookings.rivals[row].bit_count() for row in bits(cluster)) // 2
        if pairs > PAIRS_A_BOOKING * cluster.bit_count():
            yield cluster
            continue
        for row in bits(cluster):
            later = (rival for rival in bits(bookings.rivals[row]) if rival > row)
            yield from (1 << row | 1 << rival for rival in later)


def _among_bookings(bookings: Bookings) -> Iterator[Clash]:
    """However many dates they overlap on, they are told of once."""
    for those in _told_together(bookings):
        some = [bookings.rows[row] for row in bits(those)]
        dates, shared = bookings.contested(those)
        if len(some) == 2:
            fault = _both_take(booking_named(some[0]), booking_named(some[1]), shared)
        else:
            many = _many_booked(bookings, those)
            fault = Message("{many} overlap in taking {what}", many=many, what=_taken(shared))
        yield _clash(bookings.problem, dates, fault, [each.name for each in some], shared)


def _weekly_faults(
    problem: Problem, lesson: DatedLesson, day: int, week: int
) -> Iterator[tuple[str, tuple[str, ...], Message]]:
    """How a changed lesson breaks `availability` and `room_fits`, as the checker sees them."""
    start = slot_at(problem.calendar, lesson.now.begins)
    if start is None or lesson.meeting not in problem.meeting:
        return  # it is from a past that the tables no longer describe
    if start + lesson.slots > problem.calendar.slots_per_day:
        fault = Message("{lesson} would run past the end of the day", lesson=lesson.named)
        yield "availability", (lesson.meeting,), fault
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
        yield broken.rule, broken.ids, broken.message


def against_the_tables(term: TermLessons, since: dt.datetime) -> Iterator[Message]:
    """Lessons of another weekly timetable than the latest, which no check of the week sees.

    They are no clashes: the tables have no dates, and may be meant from a change's first date on.
    """
    if not (problem := term.problem).term:
        return
    taught, alike = taught_as(problem.term, problem.calendar.weeks), defaultdict(list)
    for _, lesson in term.held():
        now = lesson.now
        if lesson.is_stray and not lesson.state and now.start >= since and now.date in taught:
            spot = now._replace(date=dt.date.min)
            alike[lesson.meeting, spot, lesson.groups, taught[now.date]].append(lesson)
    dates: dict[Message, list[dt.date]] = defaultdict(list)
    for (*_, (day, week)), lessons in alike.items():
        for *_, fault in _weekly_faults(problem, lessons[0], day, week):
            dates[fault] += [lesson.now.date for lesson in lessons]
    for fault, own in dates.items():
        when = listed(map(in_words, sorted(own)), 3)
        yield Message("on {dates}, {fault}", dates=when, fault=fault)


def clashes_in(term: TermLessons) -> list[Clash]:
    """By date. Two lessons that are both as the weekly timetable has them are its own business."""
    problem = term.problem
    if not problem.term or not (problem.bookings or any(each.is_unusual for each in term.lessons)):
        return []
    bookings, taught = Bookings(problem), taught_as(problem.term, problem.calendar.weeks)
    found = [*_among_lessons(term), *_on_bookings(term, bookings), *_among_bookings(bookings)]
    for index in term.rows:
        lesson = term.lessons[index]
        date = lesson.now.date
        if lesson.state == "changed" and date in taught and not term.is_past(lesson):
            for rule, ids, fault in _weekly_faults(problem, lesson, *taught[date]):
                found.append(Clash(rule, ids, on_date(date, fault), date, (index,)))
    return sorted(found, key=lambda clash: (clash.date, clash.text))
