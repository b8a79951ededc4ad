"""The hard rules on a person's day, as the checker counts them on one date.

No change may leave a day with more breaches of a rule than it had.
But a lesson that has to go can leave a gap behind, or too short a day, and so would cancelling it.
A day may keep what is left behind in that way, and nothing worse.
"""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from functools import cache, cached_property
from typing import NamedTuple

from stages.checker.rules import lecturer_load, one_location, one_part_of_day, travel
from stages.checker.table import breaches_of
from stages.checker.view import View
from stages.dated.dates import on_date
from stages.dated.lessons import DatedLesson, TermLessons
from stages.dated.vacancies import Vacancies
from stages.messages import Message
from stages.problem import Meeting, Problem, Reservation, RuleRow, Rules, people
from stages.problem.catalogue import CATALOGUE
from stages.problem.scopes import Person, Scope
from stages.support.sentences import named, wish
from stages.timetable import Block, Blocks
from stages.week import lowest, runs

# The table's rules that one day is enough to judge, with their variants that are not weekly.
ON_ONE_DAY = (
    "max_slots",
    "min_slots",
    "max_in_a_row",
    "max_span",
    "max_daily_gaps",
    "max_late_slots",
    "max_room_changes",
    "min_travel",
    "min_gap_after",
)


class DayRule(NamedTuple):
    name: str
    part: str | int  # which of a built-in rule's limits, or which of the person's rows
    has_places: bool  # it looks at rooms, and not only at times
    adds_up: bool  # it limits a sum of slots, wherever in the day they lie
    fragile: bool = False  # a lesson that leaves can break it, and one that comes can mend it


def people_of(lesson: DatedLesson) -> list[Person]:
    """Nobody has a lesson that is cancelled."""
    whose = {"lecturer": lesson.now.lecturers, "group": lesson.groups}
    return [] if lesson.cancelled else [(role, id) for role in whose for id in whose[role]]


def _daily_rows(problem: Problem) -> Iterator[RuleRow]:
    for row in problem.rule_rows:
        rule = CATALOGUE.get(row.name)
        if row.hard and rule and rule.function in ON_ONE_DAY and not rule.weekly:
            yield row


def _by_how_far(scope: Scope) -> Scope:
    """The twin of a rule that counts once tells how far off a day is, so that none grows unseen."""
    if not scope.rule.once:
        return scope
    return scope._replace(row=replace(scope.row, name=scope.rule.function))


def _breaches(view: View) -> Counter[DayRule]:
    found = Counter[DayRule]()
    for built_in in (lecturer_load, one_part_of_day, one_location, travel):
        for broken in built_in(view):
            part = broken.requirement.part
            adds_up = built_in is lecturer_load and part != "window"
            rule = DayRule(broken.rule, part, built_in in (one_location, travel), adds_up)
            found[rule] += broken.excess
    for number, scope in enumerate(view.problem.scopes):
        if count := sum(count for count, _ in breaches_of(scope, view, view)):
            kind, adds_up = scope.rule, scope.rule.name == "max_slots"
            found[DayRule(kind.name, number, bool(kind.place), adds_up, kind.fragile)] = count
    return found


class _Alone:
    """The problem of one person, who has these meetings at some time in the term."""

    def __init__(self, whole: Problem, person: Person, ids: Iterable[str]) -> None:
        role, name = person
        lecturers, groups = ((name,), ()) if role == "lecturer" else ((), (name,))
        meetings = (whole.meeting.get(id) or Meeting(id, (), type="") for id in ids)
        own = replace(
            whole,
            meetings=tuple(
                replace(each, lecturers=lecturers, groups=groups, weeks=0) for each in meetings
            ),
            lecturers=tuple(whole.lecturer[id] for id in lecturers),
            groups=tuple(whole.group[id] for id in groups),
            reservations=tuple(row for row in whole.reservations if person in people(row)),
        )
        self.problem = replace(own, narrowed=tuple(map(_by_how_far, own.scopes)))
        self.booked = Reservation(0, lecturers=lecturers, groups=groups)
        self.minds_rooms = any(scope.rule.place == "room" for scope in self.problem.scopes)
        self.first_alike: dict[object, str] = {}
        self.meeting_for = {each.id: self._meeting_for(each) for each in self.problem.meetings}

    def _meeting_for(self, meeting: Meeting) -> str:
        """One meeting stands for all that the person's rules treat alike."""
        roles = tuple(
            (meeting.id in scope.meetings, meeting.id in scope.others)
            for scope in self.problem.scopes
        )
        return self.first_alike.setdefault((meeting.load_type, roles), meeting.id)

    def room_for(self, room: str) -> str:
        """One room stands for its location, unless the person has a rule on rooms."""
        if self.minds_rooms:
            return room
        location = self.problem.location_of(room)
        return "" if location is None else self.first_alike.setdefault(location, room)

    @cached_property
    def allowing_nothing(self) -> Problem:
        """With every limit at 0, a block's breaches are the slots of it that count."""
        problem = self.problem
        scopes = [scope._replace(own_value=0) for scope in problem.scopes]
        return replace(
            problem,
            rules=Rules(0, 0, 0),
            lecturers=tuple(replace(each, max_slots=0) for each in problem.lecturers),
            narrowed=tuple(scopes),
        )


class Day:
    """One person's date. Its methods take the blocks that come on top of those that stay."""

    def __init__(self, days: "Days", person: Person, date: dt.date) -> None:
        self.person, self.date, self.vacancies = person, date, days.vacancies
        self.alone = days.alone(person)
        self.day, self.week = days.taught_as(date)
        self.problem = self.alone.problem
        if booked := days.booked_slots(person, date):
            # Like a reservation, a booking keeps a slot from being idle.
            row = replace(self.alone.booked, when=self.problem.calendar.on(self.day, booked))
            self.problem = replace(self.problem, reservations=(*self.problem.reservations, row))
        lessons = days.lessons.get((person, date), {})
        self.staying = self.blocks(lessons[at] for at in lessons if at not in days.lifted)
        self.known: dict[Blocks, Counter[DayRule]] = {}
        self.before = self.breaches(self.blocks(lessons[at] for at in lessons if at in days.lifted))
        self.allowed = self.before | self.breaches(())

    def blocks(self, lessons: Iterable[DatedLesson]) -> Blocks:
        """Lessons that the rules cannot tell apart give the same block."""
        found = []
        for lesson in lessons:
            if slots := self.vacancies.slots_of(lesson.now.begins, lesson.now.ends):
                meeting = self.alone.meeting_for[lesson.meeting]
                room = self.alone.room_for(lesson.now.room)
                found.append(Block(meeting, self.day, lowest(slots), slots.bit_count(), room))
        return tuple(found)

    def breaches(self, coming: Blocks) -> Counter[DayRule]:
        if coming not in self.known:
            view = View(self.problem, self.staying + coming, 1 << self.week)
            self.known[coming] = _breaches(view)
        return self.known[coming]

    def forbidding(self, coming: Blocks) -> list[DayRule]:
        """The rules that would have more breaches than they may."""
        return list(self.breaches(coming) - self.allowed)

    def worsened(self, coming: Blocks) -> list[DayRule]:
        """The rules that would have more breaches than they had."""
        return list(self.breaches(coming) - self.before)

    def load(self, rule: DayRule, block: Block) -> int:
        """What a block adds to a rule that adds up."""
        return _breaches(View(self.alone.allowing_nothing, (block,)))[rule]


class Days:
    def __init__(self, term: TermLessons, vacancies: Vacancies, lifted: Collection[int]) -> None:
        """The lessons with the indices `lifted` may move."""
        self.vacancies = vacancies
        self.lifted = {index: term.lessons[index] for index in sorted(lifted)}
        self.problem = replace(term.problem, rule_rows=tuple(_daily_rows(term.problem)))
        self.lifted_of: dict[Person, list[int]] = defaultdict(list)
        for index, lesson in self.lifted.items():
            for role, id in people_of(lesson):
                if id in getattr(self.problem, role):  # the tables may have lost them
                    self.lifted_of[role, id].append(index)
        self.lessons: dict[tuple[Person, dt.date], dict[int, DatedLesson]] = defaultdict(dict)
        self.meetings: dict[Person, set[str]] = defaultdict(set)
        for index, lesson in term.held():
            for person in self._people(lesson):
                self.lessons[person, lesson.now.date][index] = lesson
                self.meetings[person].add(lesson.meeting)
        self.alone = cache(self._alone)
        self.day = cache(lambda person, date: Day(self, person, date))
        self.left = [day for lesson in self.lifted.values() for day in self.of(lesson)]

    def _people(self, lesson: DatedLesson) -> list[Person]:
        return [person for person in people_of(lesson) if person in self.lifted_of]

    def _alone(self, person: Person) -> _Alone:
        return _Alone(self.problem, person, sorted(self.meetings[person]))

    def taught_as(self, date: dt.date) -> tuple[int, int]:
        """The user may have put a lesson on a date without teaching. That goes by its weekday."""
        assert self.problem.term
        weekdays = self.problem.term.weekdays
        usual = weekdays.index(date.weekday()) if date.weekday() in weekdays else 0
        return self.vacancies.taught.get(date, (usual, 0))

    def booked_slots(self, person: Person, date: dt.date) -> int:
        slots = 0
        for begins, length in runs(self.vacancies.booked.get((date, person), 0)):
            slots |= self.vacancies.slots_of(begins, begins + length)
        return slots

    def of(self, lesson: DatedLesson) -> list[Day]:
        """The days that a lifted lesson is in, at this place."""
        return [self.day(person, lesson.now.date) for person in self._people(lesson)]

    def with_lessons(self, lessons: Iterable[DatedLesson]) -> dict[Day, Blocks]:
        """What comes to each day that the lifted lessons were in, or now are in."""
        coming: dict[Day, Blocks] = dict.fromkeys(self.left, ())
        for lesson in lessons:
            for day in self.of(lesson):
                coming[day] = coming.get(day, ()) + day.blocks([lesson])
        return coming


def left_broken(term: TermLessons, changed: dict[int, DatedLesson]) -> list[Message]:
    """The gaps and short days that these lessons leave behind."""
    days, found = Days(term, Vacancies(term), changed), []
    for day, coming in days.with_lessons(changed.values()).items():
        for rule in day.worsened(coming):
            if isinstance(rule.part, int):
                scope = day.problem.scopes[rule.part]
                asked = wish(term.problem, scope.row, scope.value)
                fault = Message("{subject} {wish}", subject=named(*day.person), wish=asked)
                found.append((day.date, day.person, on_date(day.date, fault)))
    return [message for *_, message in sorted(found, key=lambda each: each[:2])]
