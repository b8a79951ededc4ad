"""Students whose group is booked while they have a lesson that they are enrolled in.

That is no clash, since the lesson is not their group's, but they cannot be at both.
"""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Iterator

from stages.dated.clashes import booking_named
from stages.dated.dates import in_words
from stages.dated.lessons import DatedLesson, TermLessons
from stages.messages import Doubt, Message, Named, counted, listed
from stages.problem import Booking, Choices, Problem

DOUBLE_BOOKED = "{booking} takes {students} of {meeting}, which is taught on {times}"
MOST_DATES = 4  # that a doubt names


def _students(problem: Problem, choices: Choices) -> dict[str, Counter[frozenset[str]]]:
    """For each meeting, how many of its students are in which group.

    One who has no subgroup yet may be in any of them.
    """
    places = problem.places
    found: dict[str, Counter[frozenset[str]]] = defaultdict(Counter)
    for student in problem.students:
        if student.group and student.picks:
            given = choices.sections.get(student.id, ())
            groups = frozenset(places.groups_of(student, given) or places.subgroups[student.group])
            for id in places.attended(student, given):
                found[id][groups] += 1
    return found


def _during(booking: Booking, lessons: dict[dt.date, list[DatedLesson]]) -> Iterator[DatedLesson]:
    """Less those of its own groups, which clash with it."""
    for date in booking.dates:
        for lesson in lessons.get(date, ()):
            overlaps = lesson.now.begins < booking.ends and booking.begins < lesson.now.ends
            if overlaps and set(booking.groups).isdisjoint(lesson.groups):
                yield lesson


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


def double_bookings(term: TermLessons, choices: Choices, since: dt.datetime) -> Iterator[Doubt]:
    """One for each booking and meeting, about the lessons that begin from then on."""
    if not (bookings := [each for each in term.problem.bookings if each.groups]):
        return
    students, ahead = _students(term.problem, choices), defaultdict(list)
    for _, lesson in term.held():
        if lesson.meeting in students and lesson.now.start >= since:
            ahead[lesson.now.date].append(lesson)
    for booking in bookings:
        met, booked = defaultdict(list), set(booking.groups)
        for lesson in _during(booking, ahead):
            met[lesson.meeting].append(lesson)
        for meeting, lessons in met.items():
            if taken := sum(n for groups, n in students[meeting].items() if groups <= booked):
                yield _doubt(booking, meeting, taken, lessons)
