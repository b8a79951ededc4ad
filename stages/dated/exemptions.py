"""The hard rules of the week that a changed lesson or a booking goes against.

They pass it by, so this is no clash. But the office that wrote the rule wants to know.
"""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain

from stages.checker import Broken
from stages.checker.on_meetings import Case
from stages.checker.rules import (
    forbidden,
    lecturer_load,
    one_block_a_day,
    one_location,
    one_part_of_day,
    travel,
)
from stages.checker.table import COUNTS, hard_rows
from stages.checker.view import View
from stages.dated.clashes import booking_named
from stages.dated.dates import in_words, on_date, taught_as, week_of
from stages.dated.lessons import DatedLesson, TermLessons, by_date, slot_at
from stages.messages import Message, Named, counted, listed
from stages.problem import Meeting, Problem
from stages.problem.scopes import Scope
from stages.support.sentences import asked_of
from stages.timetable import Block

BUILT_IN = (one_block_a_day, forbidden, lecturer_load, one_part_of_day, one_location, travel)
# These tie a lesson to those of its own week, also when it is moved into another.
TYING = (
    *("before", "type_order", "consecutive", "grouped"),
    *("max_days_apart", "same_day", "same_start", "together"),
)


def _as_taught(problem: Problem, lessons: list[DatedLesson]) -> Meeting:
    """The meeting with the people who have all these lessons of it."""
    lecturers = set(problem.lecturer).intersection(*(each.now.lecturers for each in lessons))
    groups = set(problem.group).intersection(*(each.groups for each in lessons))
    meeting = problem.meeting[lessons[0].meeting]
    return replace(
        meeting, lecturers=tuple(sorted(lecturers)), groups=tuple(sorted(groups)), weeks=0
    )


class _Weeks:
    def __init__(self, term: TermLessons) -> None:
        assert term.problem.term
        self.term = term.problem.term
        hard = tuple(row for row in term.problem.rule_rows if row.hard)
        self.problem = replace(term.problem, rule_rows=hard)
        self.taught = taught_as(self.term, self.problem.calendar.weeks)
        self.held = [lesson for _, lesson in term.held()]
        self.now = by_date(self.held)
        self.planned = by_date(lesson.as_planned for lesson in term.lessons)

    def block(self, lesson: DatedLesson) -> Block | None:
        """None for a lesson that the tables cannot describe."""
        now = lesson.now
        start = slot_at(self.problem.calendar, now.begins)
        if (
            start is None
            or now.date not in self.taught
            or lesson.meeting not in self.problem.meeting
        ):
            return None
        return Block(lesson.meeting, self.taught[now.date][0], start, lesson.slots, now.room)

    def week_around(self, date: dt.date) -> list[dt.date]:
        """Where another of its dates is taught as the same day, this one counts."""
        first = week_of(self.term, date)
        week = (first + dt.timedelta(offset) for offset in range(7))
        by_day = {self.taught[each][0]: each for each in (*week, date) if each in self.taught}
        return list(by_day.values())

    def bound_to(self, changed: list[DatedLesson]) -> set[str]:
        """The meetings that share a rule or a person with these lessons."""
        ids = {lesson.meeting for lesson in changed}
        found = set(ids)
        for scope in self.problem.scopes:
            if scope.binds and not ids.isdisjoint(scope.everything):
                found.update(scope.everything)
        people = {("lecturer", id) for lesson in changed for id in lesson.now.lecturers}
        people |= {("group", id) for lesson in changed for id in lesson.groups}
        for person in people:
            found.update(meeting.id for meeting in self.problem.meetings_of.get(person, ()))
        return found

    def broken_by(self, lessons: Iterable[DatedLesson], week: int) -> list[Broken]:
        """As if these lessons were the whole weekly timetable."""
        of_meeting, blocks = defaultdict(list), []
        for lesson in lessons:
            if block := self.block(lesson):
                of_meeting[lesson.meeting].append(lesson)
                blocks.append(block)
        ids = (id for id in self.problem.meeting if id in of_meeting)
        meetings = tuple(_as_taught(self.problem, of_meeting[id]) for id in ids)
        view = View(replace(self.problem, meetings=meetings), tuple(blocks), 1 << week)
        return [*chain(*(rule(view) for rule in BUILT_IN)), *hard_rows(view, view)]

    def newly_broken(self, date: dt.date, changed: list[DatedLesson]) -> list[Broken]:
        """Less what that week would break as planned, as it may around a holiday."""
        ids, dates, week = self.bound_to(changed), self.week_around(date), self.taught[date][1]
        now, planned = (
            [lesson for each in dates for lesson in lessons[each] if lesson.meeting in ids]
            for lessons in (self.now, self.planned)
        )
        broken = self.broken_by(now, week)
        anyway = self.broken_by(planned, week) if broken else []
        worse = _excess(broken) - _excess(anyway)
        return [each for each in broken if each.requirement in worse]

    def has_left_its_week(self, lesson: DatedLesson) -> bool:
        return week_of(self.term, lesson.now.date) != week_of(self.term, lesson.planned.date)

    def torn_from(self, scope: Scope, lesson: DatedLesson) -> list[DatedLesson]:
        """The lessons of its own week with which it now breaks a tying rule, itself among them."""
        week, ids = week_of(self.term, lesson.planned.date), set(scope.everything)
        of_the_rule = (each for each in self.held if each.meeting in ids)
        own = [each for each in of_the_rule if week_of(self.term, each.planned.date) == week]
        first = min(each.now.date for each in own)
        # The rule is shown one long week, with a day for each date.
        lessons = {
            block._replace(day=(each.now.date - first).days): each
            for each in sorted(own, key=lambda each: each.now.start)
            if (block := self.block(each))
        }
        led = [block for block in lessons if block.meeting in scope.meetings]
        leading = [block for block in lessons if block.meeting in scope.others]
        case = Case(View(self.problem, ()), scope, led, leading)
        for count, blocks in COUNTS[scope.rule.name](case):
            at_fault = [lessons[block] for block in blocks]
            if count > 0 and lesson in at_fault and len(at_fault) > 1:
                return at_fault
        return []

    def ties_broken_by(self, lesson: DatedLesson) -> Iterator[Message]:
        for scope in self.problem.scopes:
            is_tied = scope.rule.name in TYING and lesson.meeting in scope.everything
            if is_tied and (at_fault := self.torn_from(scope, lesson)):
                rule, lessons = asked_of(self.problem, scope), listed(map(_dated, at_fault), 4)
                yield Message("{rule}; see {lessons}", rule=rule, lessons=lessons)


def _dated(lesson: DatedLesson) -> Message:
    meeting, date = Named("meeting", lesson.meeting), in_words(lesson.now.date)
    return Message("{meeting} on {date}", meeting=meeting, date=date)


def _excess(broken: list[Broken]) -> Counter[object]:
    found = Counter[object]()
    for each in broken:
        found[each.requirement] += each.excess
    return found


def against_the_rules(term: TermLessons, indices: Iterable[int]) -> Iterator[tuple[int, Message]]:
    """For those of these lessons that are changed, each rule that is broken by their being so."""
    changed_on: dict[dt.date, dict[int, DatedLesson]] = defaultdict(dict)
    for index in indices:
        if (lesson := term.lessons[index]).state == "changed":
            changed_on[lesson.now.date][index] = lesson
    if not changed_on:
        return
    weeks = _Weeks(term)
    for date in sorted(changed_on.keys() & weeks.taught.keys()):
        changed = changed_on[date]
        broken = weeks.newly_broken(date, list(changed.values()))
        for index, lesson in changed.items():
            own = [each for each in broken if weeks.block(lesson) in each.blocks]
            if weeks.has_left_its_week(lesson):
                own = [each for each in own if each.rule not in TYING]
                yield from ((index, message) for message in weeks.ties_broken_by(lesson))
            yield from ((index, on_date(date, each.message)) for each in own)


def short_of_seats(problem: Problem, since: dt.date) -> Iterator[Message]:
    """The bookings to come whose rooms do not seat their groups."""
    for booking in problem.bookings:
        capacities = [problem.room[id].capacity for id in booking.rooms]
        dates = [date for date in booking.dates if date >= since]
        if not dates or not capacities or None in capacities:
            continue
        seats = sum(filter(None, capacities))
        students = sum(problem.group[id].size for id in booking.groups)
        if students > seats:
            fault = Message(
                "{booking} has {seats} for {students}",
                booking=booking_named(booking),
                seats=counted(seats, "seat"),
                students=counted(students, "student"),
            )
            yield on_date(dates[0], fault)
