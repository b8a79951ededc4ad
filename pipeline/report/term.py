"""The term's dates, lessons and bookings, as the page and the calendars show them."""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import date
from typing import Any, NamedTuple

from pipeline.record.events import Look, calendars_of, digest, owners
from pipeline.record.file_names import calendar_paths
from pipeline.record.record import Record
from pipeline.report.weeks import Week
from stages.dated.lessons import DatedLesson, TermLessons, parts_of
from stages.dated.subgroups import taken_today
from stages.problem import Booking, Problem

UNNAMED = "Booked"


class ShownBooking(NamedTuple):
    booking: Booking
    uid: str  # made of what students see too, so that it gives no name away
    name: str
    calendars: list[str]


def shown_bookings(problem: Problem, record: Record, students: bool) -> Iterator[ShownBooking]:
    """Students see that a room or their group is taken.

    Unless the booking is public, they never see why, nor a lecturer's absence.
    """
    seen: Counter[str] = Counter()
    for booking in problem.bookings:
        is_private = students and not booking.public
        parts = {part for room in booking.rooms for part in parts_of(problem, room)}
        keys = [f"room/{room.id}" for room in problem.rooms if parts and parts & set(room.parts)]
        lecturers = () if is_private else booking.lecturers
        keys += calendars_of(problem, "", lecturers, taken_today(problem, booking.groups))
        if keys:
            start = booking.dates[0], booking.begins
            likeness = digest(record.origin, *start, booking.rooms, booking.groups)
            seen[likeness] += 1
            uid = digest(likeness, seen[likeness])
            yield ShownBooking(booking, uid, UNNAMED if is_private else booking.name, keys)


def calendars_with(problem: Problem, look: Look, lesson: DatedLesson) -> tuple[str, ...]:
    """Those of a lesson that an exception may have changed. The `look` is its event's."""
    if (lesson.now.room, lesson.now.lecturers) == (look.room, look.lecturers):
        return look.calendars
    return calendars_of(problem, lesson.now.room, lesson.now.lecturers, lesson.groups)


def calendar_files(term: TermLessons, record: Record, weeks: list[Week]) -> dict[str, str]:
    """Those who have left keep their calendars, for the lessons that they had."""
    keys = [f"{week.role}/{week.id}" for week in weeks]
    keys += (key for event in record.events for key in event.look.calendars)
    looks = {event.uid: event.look for event in record.events}
    for lesson in record.altered:
        keys += calendars_with(term.problem, looks[lesson.uid], lesson)
    return calendar_paths(keys)


def _grids(problem: Problem, lesson: DatedLesson, calendars: Sequence[str]) -> list[str]:
    # The programme of a subgroup that is no more is found by way of its group's calendar.
    ids = (*lesson.groups, *owners(calendars, "group"))
    parts = (part for id in ids for part in problem.places.subgroups.get(id, [id]))
    programmes = (problem.group[id].programme for id in parts if id in problem.group)
    return list(dict.fromkeys([*calendars, *(f"programme/{name}" for name in programmes if name)]))


def _spot(lesson: DatedLesson) -> dict[str, Any]:
    return lesson.now._asdict() | {"date": str(lesson.now.date)}


def _dates_outside(term: TermLessons) -> list[str]:
    """Those of lessons that were held before the term was cut short, and of public events."""
    span = term.problem.term
    assert span
    dates = {lesson.now.date for lesson in term.lessons}
    dates.update(day for each in term.problem.bookings if each.public for day in each.dates)
    return [str(day) for day in sorted(dates) if not span.first_day <= day <= span.last_day]


def term_data(
    term: TermLessons, record: Record, weeks: list[Week], students: bool
) -> dict[str, Any]:
    """Most events share their dates with others, so each list of dates is there once."""
    problem = term.problem
    assert problem.term
    lists: dict[tuple[date, ...], int] = {}
    looks = {event.uid: event.look for event in record.events}
    events = []
    for event in record.events:
        look, lesson = event.look, next(event.lessons())
        about = {"uid": event.uid, "meeting": look.meeting, "course": lesson.course}
        about |= {"type": look.type or "class", "where": look.location}
        whose = {"groups": lesson.groups, "grids": _grids(problem, lesson, look.calendars)}
        dates = lists.setdefault(event.dates, len(lists))
        events.append(_spot(lesson) | about | whose | {"dates": dates})
    altered = [
        {
            "uid": lesson.uid,
            "planned": str(lesson.planned.date),
            "now": _spot(lesson),
            "cancelled": lesson.cancelled,
            "grids": _grids(problem, lesson, calendars_with(problem, looks[lesson.uid], lesson)),
            "note": "" if students or index not in term.rows else term.rows[index].note,
        }
        for index, lesson in enumerate(term.lessons)
        if lesson.state
    ]
    bookings = [
        {
            "uid": uid,
            "name": name,
            "rooms": booking.rooms,
            "dates": lists.setdefault(booking.dates, len(lists)),
            "begins": booking.begins,
            "ends": booking.ends,
            "grids": keys,
        }
        for booking, uid, name, keys in shown_bookings(problem, record, students)
    ]
    return {
        "first": str(problem.term.first_day),
        "last": str(problem.term.last_day),
        "outside": _dates_outside(term),
        "timezone": problem.term.timezone,
        "weekdays": problem.term.weekdays,
        "taught": {str(day): how for day, how in record.taught.items()},
        "dates": [list(map(str, dates)) for dates in lists],
        "events": events,
        "altered": altered,
        "bookings": bookings,
        "calendars": calendar_files(term, record, weeks),
    }
