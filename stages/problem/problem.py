"""The problem, and what follows from its tables."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain
from typing import Any, NamedTuple

from stages.problem.catalogue import ALL_RULES, ON_CHOICES
from stages.problem.rows import (
    Alteration,
    Booking,
    Choices,
    Fixed,
    Forbidden,
    Group,
    Lecturer,
    Meeting,
    Picks,
    Preference,
    Reluctance,
    Requirement,
    Reservation,
    Room,
    RuleRow,
    Rules,
    Student,
    Term,
    Waiver,
    Weights,
    people,
    weeks_meet,
)
from stages.problem.scopes import Scope, Selector, limits_on
from stages.problem.students import Places
from stages.problem.waivers import Waivers
from stages.week import Calendar, english_weekday, span

FRIDAY = 4


class Attendance(NamedTuple):
    """A person's meetings in those weeks in which they are the same."""

    role: str
    id: str
    meetings: tuple[Meeting, ...]
    times: int  # how many weeks those are
    weeks: int


@dataclass(frozen=True)
class Problem:
    """Everything that a timetable must keep to and is priced by.

    It never changes; `replace` makes a changed copy.
    """

    calendar: Calendar
    rooms: tuple[Room, ...]
    meetings: tuple[Meeting, ...]
    lecturers: tuple[Lecturer, ...] = ()
    groups: tuple[Group, ...] = ()
    preferences: tuple[Preference, ...] = ()
    reservations: tuple[Reservation, ...] = ()
    fixed: tuple[Fixed, ...] = ()
    forbidden: tuple[Forbidden, ...] = ()
    rules: Rules = Rules()
    weights: Weights = Weights()
    term: Term | None = None
    name: str = field(default="", compare=False)
    set_aside: frozenset[Requirement] = frozenset()  # while a conflict is narrowed down
    rule_rows: tuple[RuleRow, ...] = ()
    enrolments: tuple[Picks, ...] = ()
    # In a part of a problem, what is left of its scopes.
    narrowed: tuple[Scope, ...] | None = None
    fet_scale: int = 0  # for a FET file, the cost that FET would count as 1
    # These three are about single dates, and have no bearing on the weekly timetable.
    bookings: tuple[Booking, ...] = field(default=(), compare=False)
    exceptions: tuple[Alteration, ...] = field(default=(), compare=False)
    former_groups: tuple[str, ...] = field(default=(), compare=False)  # see dated/subgroups.py
    # Where there are `students`, the enrolments follow from them and their sections.
    students: tuple[Student, ...] = ()
    sections_with: tuple[tuple[str, str], ...] = ()
    reluctances: tuple[Reluctance, ...] = ()
    choices: Choices | None = field(default=None, compare=False, repr=False)  # once they are made
    waivers: tuple[Waiver, ...] = ()

    @cached_property
    def has_choices(self) -> bool:
        """Whether more than times and rooms is left to Urnik, or is judged apart from them."""
        on_choices = any(row.name in ON_CHOICES for row in self.rule_rows)
        is_open = any(meeting.is_open for meeting in self.meetings)
        return bool(is_open or on_choices or self.students or self.reluctances)

    @cached_property
    def places(self) -> Places:
        return Places(self.meetings, self.groups, self.sections_with)

    def with_choices(self, choices: Choices) -> "Problem":
        """The problem with these choices filled in, in place of any earlier ones."""
        if not self.has_choices or choices is self.choices:
            return self

        def filled(meeting: Meeting) -> Meeting:
            sure = meeting.sure_lecturers
            named = choices.lecturers.get(meeting.id, ()) if meeting.one_of else ()
            chosen = tuple(id for id in named if id in self.lecturer and id not in sure)
            weeks = meeting.weeks
            if meeting.week_choices:
                weeks = choices.weeks.get(meeting.id, meeting.week_choices[0])
            return replace(meeting, lecturers=sure + chosen, chosen=chosen, weeks=weeks)

        meetings = tuple(filled(each) if each.is_open else each for each in self.meetings)
        enrolments = self.enrolments
        if self.students and not (self.choices and self.choices.sections is choices.sections):
            enrolments = self.places.enrolments(self.students, choices.sections)
        settled = replace(self, meetings=meetings, enrolments=enrolments, choices=choices)
        vars(settled)["places"] = self.places  # no choice changes them, and they remember much
        return settled

    @cached_property
    def plain(self) -> "Problem":
        """What is left to decide once the choices are made: the times and the rooms."""
        if not self.has_choices:
            return self
        return replace(
            self,
            meetings=tuple(replace(each, one_of=(), week_choices=()) for each in self.meetings),
            rule_rows=tuple(row for row in self.rule_rows if row.name not in ON_CHOICES),
            students=(),
            reluctances=(),
            choices=None,
        )

    @cached_property
    def widest(self) -> "Problem":
        """As if every candidate were chosen. It tells whom a rule or a meeting may concern."""
        teams = {each.id: each.candidates for each in self.meetings if each.one_of}
        return self.with_choices(Choices(teams)) if teams else self

    @cached_property
    def choice_scopes(self) -> tuple[Scope, ...]:
        """Like `scopes`, for the rules on loads and on chosen lecturers."""
        rows = (row for row in self.rule_rows if row.name in ON_CHOICES)
        scopes = (scope for row in rows for scope in self.bound_by(row))
        return tuple(scope for scope in scopes if self.holds(*scope.requirement))

    @cached_property
    def is_like_another(self) -> bool:
        """Whether the term `moves` can count anything."""
        return any(meeting.earlier_starts is not None for meeting in self.meetings)

    def holds(self, rule: str, part: str, subject: Any) -> bool:
        """Whether a requirement is in force, as all are except while a conflict is narrowed
        down.
        """
        return not self.set_aside or (rule, part, subject) not in self.set_aside

    @cached_property
    def room(self) -> dict[str, Room]:
        return {room.id: room for room in self.rooms}

    @cached_property
    def lecturer(self) -> dict[str, Lecturer]:
        return {lecturer.id: lecturer for lecturer in self.lecturers}

    @cached_property
    def group(self) -> dict[str, Group]:
        return {group.id: group for group in self.groups}

    @cached_property
    def meeting(self) -> dict[str, Meeting]:
        return {meeting.id: meeting for meeting in self.meetings}

    @cached_property
    def meetings_of(self) -> dict[tuple[str, str], list[Meeting]]:
        """The meetings of each ("lecturer", id) and ("group", id) that has any."""
        found: dict[tuple[str, str], list[Meeting]] = {}
        for meeting in self.meetings:
            for person in people(meeting):
                found.setdefault(person, []).append(meeting)
        return found

    @cached_property
    def distinct_weeks(self) -> list[int]:
        """The weeks, in masks of those that have the same meetings and reservations."""
        patterns = {row.weeks for row in self.meetings} | {row.weeks for row in self.reservations}
        alike: dict[tuple[bool, ...], int] = defaultdict(int)
        for week in range(self.calendar.weeks):
            alike[tuple(weeks_meet(pattern, 1 << week) for pattern in patterns)] |= 1 << week
        return list(alike.values())

    def times_taught(self, meeting: Meeting) -> int:
        return meeting.weeks.bit_count() or self.calendar.weeks

    def times_together(self, one: Meeting, other: Meeting) -> int:
        """In how many weeks both are taught."""
        every = span(0, self.calendar.weeks)
        return ((one.weeks or every) & (other.weeks or every) & every).bit_count()

    @cached_property
    def attendances(self) -> list[Attendance]:
        found = []
        for (role, id), meetings in self.meetings_of.items():
            # By the indices of the meetings in them.
            weeks_with: dict[tuple[int, ...], int] = defaultdict(int)
            for weeks in self.distinct_weeks:
                taught = tuple(
                    at for at, meeting in enumerate(meetings) if weeks_meet(meeting.weeks, weeks)
                )
                weeks_with[taught] |= weeks
            for taught, weeks in weeks_with.items():
                if own := tuple(meetings[at] for at in taught):
                    found.append(Attendance(role, id, own, weeks.bit_count(), weeks))
        return found

    def location_of(self, room: str) -> str | None:
        """None where the rules on locations pass a block by."""
        if room not in self.room:
            return None
        return self.room[room].location or ("" if self.rules.blank_is_a_location else None)

    @cached_property
    def waived(self) -> Waivers:
        return Waivers(self.waivers)

    def passes_by(self, meeting: Meeting, role: str, id: str) -> bool:
        """Whether a waiver frees it from the unavailable times of a lecturer, group or room."""
        passed = self.waived.passed_by(meeting, role)
        return id in passed or (role == "group" and self.group[id].part_of in passed)

    @cached_property
    def selector(self) -> Selector:
        return Selector(self.meetings, self.lecturers, self.groups, self.waived)

    def bound_by(self, row: RuleRow) -> list[Scope]:
        """Whom a row binds, whether or not it is in the table or in force. All ask here."""
        return list(self.selector.scopes(row))

    def may_bind(self, row: RuleRow) -> list[Scope]:
        """Whom a row may bind, under one choice of lecturers or another."""
        if ALL_RULES[row.name].on_people:
            return self.widest.bound_by(row)
        return list(self.selector.possible_scopes(row, Meeting.teams))

    @cached_property
    def scopes(self) -> tuple[Scope, ...]:
        """What each row of the rules table is about.

        Soft rows are left out while they cost nothing.
        """
        found = self.narrowed
        if found is None:
            rows = (row for row in self.rule_rows if row.name not in ON_CHOICES)
            found = tuple(scope for row in rows for scope in self.bound_by(row))
        return tuple(filter(self._is_in_force, found))

    def _is_in_force(self, scope: Scope) -> bool:
        if not scope.row.hard and not self.weights.rules:
            return False
        # The solvers count a person's rows on the understanding that their blocks do not overlap.
        if scope.person and not self.holds("no_overlap", *scope.person):
            return False
        return not (self.set_aside and scope.row.hard) or self.holds(*scope.requirement)

    @cached_property
    def limits(self) -> dict[str, list[Scope]]:
        """For each lecturer, the config's limits that are in force.

        They follow from the meetings that are there, so a part of a problem needs no narrowing.
        """
        found = {}
        for id, lecturer in self.lecturer.items():
            scopes = limits_on(lecturer, self.meetings_of.get(("lecturer", id), ()), self.rules)
            found[id] = [scope for scope in scopes if self.holds(*scope.requirement)]
        return found

    def overload_limit(self, group: str) -> int | None:
        own = self.group[group].max_slots
        return self.rules.group_max_slots if own is None else own

    @cached_property
    def scopes_of(self) -> dict[str, list[Scope]]:
        found = defaultdict(list)
        for scope in self.scopes:
            for id in scope.everything:
                found[id].append(scope)
        return found

    @cached_property
    def shared_students(self) -> dict[str, Counter[str]]:
        """Like `common_students`, but empty where their clashes cost nothing."""
        return self.common_students if self.weights.student_clashes else {}

    @cached_property
    def common_students(self) -> dict[str, Counter[str]]:
        """For each meeting, how many of its enrolled students each meeting has."""
        lists: dict[str, list[tuple[str, ...]]] = defaultdict(list)  # one for each student
        for picks, students in self.enrolments:
            for id in picks:
                lists[id] += [picks] * students
        return {id: Counter(chain.from_iterable(own)) for id, own in lists.items()}

    def neighbours(self, ids: Iterable[str]) -> set[str]:
        """These meetings, and all that share a person, a rule or a student with one of them."""
        found = set(ids := list(ids))
        for person in {person for id in ids for person in people(self.meeting[id])}:
            found.update(meeting.id for meeting in self.meetings_of[person])
        for id in ids:
            found.update(self.shared_students.get(id, ()))
            for scope in self.scopes_of.get(id, ()):
                if scope.binds:
                    found.update(scope.everything)
        return found

    @cached_property
    def block_count(self) -> int:
        return sum(len(meeting.blocks) for meeting in self.meetings)

    @cached_property
    def friday(self) -> int | None:
        """The day that is a Friday, if any is. Where the weekdays are unknown, the fifth."""
        by_name = [english_weekday(day) for day in self.calendar.days]
        weekdays = self.term.weekdays if self.term else by_name
        if None in weekdays:
            return FRIDAY
        return weekdays.index(FRIDAY) if FRIDAY in weekdays else None

    @cached_property
    def cost_step(self) -> int:
        """Every timetable's cost is a multiple of this."""
        steps = dict(vars(self.weights))
        steps["room_cost"] *= math.gcd(*(room.cost for room in self.rooms))
        penalties = [row.penalty for row in self.preferences]
        steps["preference"] *= math.gcd(*penalties, *(row.penalty for row in self.reluctances))
        steps["rules"] *= math.gcd(*(row.penalty or 0 for row in self.rule_rows))
        if not (self.enrolments or self.students):
            del steps["student_clashes"]
        if not self.is_like_another:
            del steps["moves"]
        step = math.gcd(*steps.values())
        if len(self.distinct_weeks) == 1 and not self.has_choices:
            step *= self.calendar.weeks
        return step or 1

    @cached_property
    def least_weight(self) -> int:
        """The least by which one timetable usually costs more than another."""
        weights = dict(vars(self.weights))
        del weights["rules"]
        if not self.enrolments:
            del weights["student_clashes"]
        if not self.is_like_another:
            del weights["moves"]
        if self.rule_rows:
            weights["preference"] *= min((row.penalty for row in self.preferences), default=0)
        penalties = [self.weights.rules * (row.penalty or 0) for row in self.rule_rows]
        weeks = min(map(self.times_taught, self.meetings), default=1)
        return weeks * min(filter(None, [*weights.values(), *penalties]), default=1)

    def own_ids(self, ids: Iterable[str]) -> tuple[str, ...]:
        """The ids without repeats, each subgroup followed by the user's group that it was cut
        from.
        """
        known = (
            name for id in ids for name in (id, self.group[id].part_of if id in self.group else "")
        )
        return tuple(dict.fromkeys(filter(None, known)))

    def with_weights(self, weights: Weights) -> "Problem":
        """The same rules under other costs. Seats that were only a cost do not turn into a rule."""
        rooms = self.rooms
        if self.weights.missing_seats and not weights.missing_seats:
            rooms = tuple(replace(room, capacity=None) for room in rooms)
        enrolments = self.enrolments if weights.student_clashes else ()
        return replace(self, rooms=rooms, weights=weights, enrolments=enrolments)

    def without_costs(self) -> "Problem":
        return self.with_weights(Weights.only())

    def with_meetings(self, ids: Iterable[str]) -> "Problem":
        """The problem of these meetings and their people alone.

        Its hard rules are a relaxation of this one's.
        """
        keep = set(ids)
        meetings = tuple(meeting for meeting in self.meetings if meeting.id in keep)
        picked = (
            Picks(tuple(id for id in picks if id in keep), students)
            for picks, students in self.enrolments
        )
        present = {person for meeting in meetings for person in people(meeting)}
        narrowed = tuple(filter(None, (scope.among(keep) for scope in self.scopes)))
        return replace(
            self,
            meetings=meetings,
            lecturers=tuple(each for each in self.lecturers if ("lecturer", each.id) in present),
            groups=tuple(group for group in self.groups if ("group", group.id) in present),
            preferences=tuple(
                p for p in self.preferences if p.role == "room" or (p.role, p.id) in present
            ),
            fixed=tuple(fixed for fixed in self.fixed if fixed.meeting in keep),
            forbidden=tuple(row for row in self.forbidden if row.meeting in keep),
            enrolments=tuple(picks for picks in picked if picks.meetings),
            narrowed=narrowed if self.rule_rows else None,
        )
