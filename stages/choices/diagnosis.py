"""Contradictions that hold whatever is chosen, and that need no timetable to be found."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import reduce
from operator import and_

from stages.checker.choices import broken_sections
from stages.choices.staffing import staffing_alone
from stages.choices.variants import Variants
from stages.domains import Domains
from stages.explain.diagnosis import Finding, diagnose
from stages.explain.oddities import oddities
from stages.explain.parts import needs_all_its_meetings, part_of
from stages.messages import Message, Named, counted
from stages.mip.scip import solve_once
from stages.problem import Choices, Meeting, Problem, Requirement
from stages.problem.catalogue import ON_CHOICES
from stages.problem.scopes import Scope
from stages.support.budget import Budget
from stages.support.phrases import joined, meetings_named
from stages.support.sentences import asked_of
from stages.support.shrink import shrink
from stages.week import span


def _too_few_seats(problem: Problem) -> Iterator[Finding]:
    places = problem.places
    wanted = Counter(id for student in problem.students for id in places.wanted(student))
    for id, count in wanted.items():
        own = tuple(places.sections[id])
        limit = places.limits["meeting", own[0]]
        if count > limit * len(own):
            said = Message(
                "{meeting} has {students}, but only {seats} in {sections} of {limit};"
                " they need a limit of {enough}, or more sections",
                meeting=Named("meeting", id),
                students=counted(count, "student"),
                seats=counted(limit * len(own), "seat"),
                sections=counted(len(own), "section"),
                limit=limit,
                enough=math.ceil(count / len(own)),
            )
            yield about_seats(problem, [id], said)
    wholes = {each.id: each.part_of for each in problem.groups if each.part_of}
    members = Counter(wholes.get(each.group, each.group) for each in problem.students)
    for id, parts in places.subgroups.items():
        seats = sum(places.limits.get(("group", part), math.inf) for part in parts)
        if members[id] > seats:
            key = "group {group} has {students}, but its size is {size}"
            said = Message(key, group=id, students=counted(members[id], "student"), size=seats)
            yield about_seats(problem, [id], said)._replace(meetings=meetings_of(problem, parts))


def meetings_of(problem: Problem, ids: Sequence[str]) -> tuple[str, ...]:
    """Those that these ids of meetings or groups are about; at least one."""
    found = (
        each.id
        for each in problem.meetings
        if not {each.id, each.section_of, *each.groups}.isdisjoint(ids)
    )
    return tuple(found) or tuple(problem.meeting)[:1]


def about_seats(problem: Problem, ids: Sequence[str], said: Message) -> Finding:
    """The ids are of meetings, groups, or their sections and subgroups."""
    places = problem.places
    rows = (
        problem.group[id].part_of if id in places.are_subgroups else places.whole.get(id, id)
        for id in ids
    )
    causes = tuple(
        Requirement("sections", "meeting" if id in places.sections else "group", id)
        for id in dict.fromkeys(rows)
    )
    return Finding("sections", tuple(ids), said, meetings_of(problem, ids), causes)


def _bad_pins(problem: Problem) -> Iterator[Finding]:
    for broken in broken_sections(problem.with_choices(Choices())):
        if not broken.by_absence:
            said = Message("by the enrolments alone, {fault}", fault=broken.message)
            yield about_seats(problem, broken.ids, said)


def lack_of_seats(problem: Problem) -> list[Finding]:
    """At most one for each meeting or group."""
    found: list[Finding] = []
    for finding in (*_too_few_seats(problem), *_bad_pins(problem)):
        if all(set(each.rests_on).isdisjoint(finding.rests_on) for each in found):
            found.append(finding)
    return found


def _nowhere_to_go(variants: Variants) -> Iterator[Finding]:
    problem = variants.open
    for id, own in variants.families.variants.items():
        if problem.meeting[id].is_open and not any(map(variants.is_usable, own)):
            first = part_of(problem, [id]).with_choices(variants.choices_with([]))
            for found in (each for each in diagnose(Domains(first)) if each.fatal):
                key = "{lack}; no other choice of its lecturers or weeks helps"
                yield found._replace(message=Message(key, lack=found.message))
                break


class _Loads:
    """The hard rows on loads and on chosen lecturers, whatever the times and rooms."""

    def __init__(self, variants: Variants, budget: Budget) -> None:
        staffing = staffing_alone(variants)
        self.linear, self.rows, self.budget = staffing.linear, list(staffing.linear.rows), budget
        self.linear.cost[:] = [0] * len(self.linear.cost)
        # By the index of its row in the model.
        self.hard = {at: load.scope for at, load in staffing.loads.items() if not load.price}

    def cannot_hold(self, kept: list[int]) -> bool | None:
        if not kept:
            return False
        dropped = self.hard.keys() - set(kept)
        self.linear.rows = [row for at, row in enumerate(self.rows) if at not in dropped]
        answer = solve_once(self.linear, self.budget)
        if answer.bound == math.inf:
            return True
        return None if answer.values is None else False


def loads_are_unmet(problem: Problem, budget: Budget) -> bool | None:
    """Whether no choice of lecturers and weeks keeps them. None if the time did not tell."""
    if not any(row.hard and row.name in ON_CHOICES for row in problem.rule_rows):
        return False
    loads = _Loads(Variants(problem, Choices()), budget)
    return loads.cannot_hold(list(loads.hard))


def _unmet_loads(variants: Variants, budget: Budget) -> Iterator[Finding]:
    """They share no row of the rules."""
    loads = _Loads(variants, budget)
    left = list(loads.hard)
    while loads.cannot_hold(left):
        scopes = [loads.hard[at] for at in shrink(left, loads.cannot_hold, budget)[0]]
        yield _cannot_be_met(variants, scopes)
        blamed = {scope.row for scope in scopes}
        left = [at for at in left if loads.hard[at].row not in blamed]


def _cannot_be_met(variants: Variants, scopes: list[Scope]) -> Finding:
    problem = variants.open
    meetings = tuple(dict.fromkeys(variants.family[id] for each in scopes for id in each.meetings))
    key = "this cannot be met, with nothing to teach: {rules}"
    if meetings:
        key = "this cannot be met, whoever is chosen for {meetings}: {rules}"
    rules = joined(asked_of(problem, scope) for scope in scopes)
    said = Message(key, meetings=meetings_named(meetings, 8), rules=rules)
    ids = problem.own_ids([*(scope.person[1] for scope in scopes if scope.person), *meetings])
    causes = tuple(dict.fromkeys(scope.requirement for scope in scopes))
    return Finding(scopes[0].row.name, ids, said, meetings or tuple(problem.meeting)[:1], causes)


def _what_is_sure(problem: Problem) -> Problem:
    """A plain problem: each meeting with its sure lecturers, in the weeks that it is sure of.

    If it has no timetable, then no choices allow one.
    """
    every_week = span(0, problem.calendar.weeks)
    meetings: list[Meeting] = []
    for meeting in problem.meetings:
        options = [weeks or every_week for weeks in meeting.week_choices or [meeting.weeks]]
        if common := reduce(and_, options):
            weeks = 0 if common == every_week else common
            meetings.append(replace(meeting, lecturers=meeting.sure_lecturers, weeks=weeks))
    part = part_of(problem, [meeting.id for meeting in meetings])
    rows = tuple(row for row in part.rule_rows if not needs_all_its_meetings(row))
    return replace(part, meetings=tuple(meetings), rule_rows=rows).plain


def diagnose_choices(variants: Variants, budget: Budget) -> list[Finding]:
    """All findings at once. A fatal one proves that no choices allow a timetable."""
    problem = variants.open
    sure = diagnose(Domains(_what_is_sure(problem)))
    blamed = {id for finding in sure for id in finding.meetings}
    return [
        *lack_of_seats(problem),
        *_unmet_loads(variants, budget),
        *sure,
        *(each for each in _nowhere_to_go(variants) if blamed.isdisjoint(each.meetings)),
        *oddities(problem),
    ]
