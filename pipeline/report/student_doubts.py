"""What goes wrong for single students on dates that are still to come.

None of it is a clash, since the lessons are not their groups', and the weekly timetable is valid.
"""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import chain

from pipeline.report.attendance import Attendance, Overlap
from stages.checker.choices import fill_of
from stages.dated.clashes import booking_named
from stages.dated.dates import in_words
from stages.dated.lessons import DatedLesson
from stages.dated.subgroups import taken_today
from stages.messages import Doubt, Message, Named, counted, listed
from stages.problem import Booking
from stages.week import bits

DOUBLE_BOOKED = "{booking} takes {students} of {meeting}, which is taught on {times}"
OVERLAPPING = "{one} and {other} overlap for {students} on {dates}"
OVERFULL = "{place} has {students} on {dates}, until some leave it; its limit is now {limit}"
CROWDED = "on {date}, {meeting} has {students} on its list, but its room {room} has {seats}"
MOST_DATES = 4  # that a doubt names


def _dates(dates: Iterable[dt.date]) -> Message:
    return listed(map(in_words, sorted(set(dates))), MOST_DATES)


def _double_booked(booking: Booking, meeting: str, taken: dict[DatedLesson, int]) -> Doubt:
    times = (
        Message("{date} at {hours}", date=in_words(each.now.date), hours=each.now.hours)
        for each in sorted(taken, key=lambda each: each.now.start)
    )
    message = Message(
        DOUBLE_BOOKED,
        booking=booking_named(booking),
        students=counted(max(taken.values()), "student"),
        meeting=Named("meeting", meeting),
        times=listed(times, MOST_DATES),
    )
    return Doubt("booking", (booking.name, meeting), message)


def _double_bookings(attendance: Attendance) -> Iterator[Doubt]:
    """One for each booking and meeting. The lessons of its own groups clash with it instead."""
    for booking in (each for each in attendance.settled.bookings if each.groups):
        taken: dict[str, dict[DatedLesson, int]] = defaultdict(dict)
        groups = set(taken_today(attendance.settled, booking.groups))
        for date in booking.dates:
            for lesson in attendance.ahead.get(date, ()):
                booked = attendance.booked(booking, lesson.now)
                is_of_others = groups.isdisjoint(lesson.groups)
                if booked and is_of_others and (students := booked & attendance.at(lesson)):
                    taken[lesson.meeting][lesson] = students.bit_count()
        for meeting, lessons in taken.items():
            yield _double_booked(booking, meeting, lessons)


def _by_meetings(overlaps: Iterable[Overlap]) -> dict[tuple[str, str], list[Overlap]]:
    found = defaultdict(list)
    for overlap in overlaps:
        one, other = sorted((overlap.one.meeting, overlap.other.meeting))
        found[one, other].append(overlap)
    return found


def _overlapping(attendance: Attendance) -> Iterator[Doubt]:
    for (one, other), overlaps in _by_meetings(attendance.overlaps).items():
        message = Message(
            OVERLAPPING,
            one=Named("meeting", one),
            other=Named("meeting", other),
            students=counted(max(each.students.bit_count() for each in overlaps), "student"),
            dates=_dates(each.one.now.date for each in overlaps),
        )
        yield Doubt("students", (one, other), message)


def _overfull(attendance: Attendance) -> Iterator[Doubt]:
    """The tables count a place as free at once, though its student stays until a later date."""
    limits, fill = attendance.settled.places.limits, fill_of(attendance.settled)
    for (role, id), ticks in attendance.ticks.items():
        if (role, id) not in limits or not any(tick.before for tick in ticks):
            continue
        present = {
            lesson: attendance.with_ticks(ticks, lesson.planned.date).bit_count()
            for lessons in attendance.ahead.values()
            for lesson in lessons
            if id in (lesson.groups if role == "group" else [lesson.meeting])
        }
        # A section that the tables themselves overfill breaks a rule instead.
        most = max(limits[role, id], fill[role, id])
        if lessons := [lesson for lesson, students in present.items() if students > most]:
            message = Message(
                OVERFULL,
                place=Named(role, id),
                students=counted(max(present.values()), "student"),
                dates=_dates(lesson.now.date for lesson in lessons),
                limit=limits[role, id],
            )
            yield Doubt("students", (id,), message)


def _crowded(attendance: Attendance) -> Iterator[Doubt]:
    """Lessons in another room than their block's. The weekly timetable has a doubt of its own."""
    for lesson in chain.from_iterable(attendance.ahead.values()):
        room = lesson.now.room
        if room != lesson.planned.room and not attendance.are_seated(lesson, room):
            message = Message(
                CROWDED,
                date=in_words(lesson.now.date),
                meeting=Named("meeting", lesson.meeting),
                students=counted(attendance.at(lesson).bit_count(), "student"),
                room=room,
                seats=counted(attendance.settled.room[room].capacity or 0, "seat"),
            )
            yield Doubt("students", (lesson.meeting, room), message)


def student_doubts(attendance: Attendance) -> list[Doubt]:
    kinds = (_double_bookings, _overlapping, _overfull, _crowded)
    return [doubt for kind in kinds for doubt in kind(attendance)]


def overlaps_by_student(attendance: Attendance) -> dict[str, list[str]]:
    """Like `ALG and LAB/1 on Mon 2027-03-08`, as the weekly clashes are worded."""
    students, found = attendance.settled.students, defaultdict(list)
    for (one, other), overlaps in _by_meetings(attendance.overlaps).items():
        dates = defaultdict(list)
        for overlap in overlaps:
            for number in bits(overlap.students):
                dates[students[number].id].append(overlap.one.now.date)
        for id, own in dates.items():
            found[id].append(f"{one} and {other} on {_dates(own)}")
    return found
