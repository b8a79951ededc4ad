"""Students whose group is booked while they have a lesson that they are enrolled in.

That is no clash, since the lesson is not their group's, but they cannot be at both.
"""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from stages.dated.clashes import booking_named
from stages.dated.dates import in_words
from stages.dated.lessons import DatedLesson, TermLessons
from stages.messages import Doubt, Message, Named, counted, listed
from stages.problem import Booking

DOUBLE_BOOKED = "{booking} takes {students} of {meeting}, which is taught on {times}"
MOST_DATES = 4  # that a doubt names


class Attendee(NamedTuple):
    """A student in one meeting. The dates are like 2027-01-18, and empty where there are none."""

    groups: frozenset[str]  # one who has no subgroup yet may be in any of them
    since: str
    before: str

    def holds_on(self, day: dt.date) -> bool:
        return self.since <= str(day) and (not self.before or str(day) < self.before)


Attending = Mapping[str, Counter[Attendee]]  # by meeting


def _during(booking: Booking, lessons: dict[dt.date, list[DatedLesson]]) -> Iterator[DatedLesson]:
    """Less those of its own groups, which clash with it."""
    for date in booking.dates:
        for lesson in lessons.get(date, ()):
            overlaps = lesson.now.begins < booking.ends and booking.begins < lesson.now.ends
            if overlaps and set(booking.groups).isdisjoint(lesson.groups):
                yield lesson


def _taken_from(students: Counter[Attendee], booking: Booking, day: dt.date) -> int:
    booked = set(booking.groups)
    return sum(n for each, n in students.items() if each.groups <= booked and each.holds_on(day))


def _doubt(booking: Booking, meeting: str, students: int, lessons: list[DatedLesson]) -> Doubt:
    times = (
        Message("{date} at {hours}", date=in_words(each.now.date), hours=each.now.hours)
        for each in sorted(lessons, key=lambda each: each.now.start)
    )
    message = Message(
        DOUBLE_BOOKED,
        booking=booking_named(booking),
        students=counted(students, "student"),
        meeting=Named("meeting", meeting),
        times=listed(times, MOST_DATES),
    )
    return Doubt("booking", (booking.name, meeting), message)


def double_bookings(term: TermLessons, attending: Attending, since: dt.datetime) -> Iterator[Doubt]:
    """One for each booking and meeting, about the lessons that begin from then on."""
    ahead = defaultdict(list)
    for _, lesson in term.held():
        if lesson.meeting in attending and lesson.now.start >= since:
            ahead[lesson.now.date].append(lesson)
    for booking in (each for each in term.problem.bookings if each.groups):
        taken: dict[str, dict[DatedLesson, int]] = defaultdict(dict)
        for lesson in _during(booking, ahead):
            if students := _taken_from(attending[lesson.meeting], booking, lesson.planned.date):
                taken[lesson.meeting][lesson] = students
        for meeting, lessons in taken.items():
            yield _doubt(booking, meeting, max(lessons.values()), list(lessons))
