"""Conflicts that no choice of lecturers and weeks gets round."""

import math
from collections.abc import Iterator
from dataclasses import replace

from stages.choices.loosening import part_of
from stages.choices.proving import is_impossible
from stages.explain.conflicts import FEW_BLOCKS, Conflict
from stages.explain.edits import edited
from stages.explain.ways_out import WayOut, candidates, dropping
from stages.explain.wording import Statement, must_be_taught, requirements, state
from stages.messages import listed
from stages.problem import Meeting, Problem, Requirement, people
from stages.support.budget import Budget
from stages.support.facts import Suspects
from stages.support.listener import Listener
from stages.support.shrink import shrink

MOST_WAYS_TRIED = 4  # for each requirement


def _requirements(part: Problem) -> list[Requirement]:
    widest = part.widest
    on_choices = [Requirement(scope.row.name, "row", scope.row) for scope in widest.choice_scopes]
    concerned = widest.plain.with_meetings(widest.meeting)
    return list(dict.fromkeys([*requirements(concerned), *on_choices]))


def _must_be_taught(problem: Problem, meeting: Meeting) -> Statement:
    said = must_be_taught(meeting)
    clauses = [f"one of {listed(some, last='or')}" for some in meeting.one_of]
    if meeting.week_choices:
        weeks = (problem.calendar.in_weeks(each) or "every week" for each in meeting.week_choices)
        clauses.append(str(listed(weeks, last="or")))
    return said._replace(message=f"{said.text}, with {listed(clauses)}") if clauses else said


def _stated(part: Problem, requirement: Requirement) -> Statement:
    said = state(part.widest, requirement)
    is_candidate = any(requirement.subject in each.candidates for each in part.meetings)
    if requirement[:2] == ("no_overlap", "lecturer") and is_candidate:
        return said._replace(message=f"lecturer {requirement.subject} teaches one block at a time")
    return said


def unnarrowed(problem: Problem, meetings: list[str]) -> Conflict:
    """Meetings that are proven to have no timetable, with no time to narrow them down."""
    part = part_of(problem, meetings)
    needed = _requirements(part)
    statements = [_must_be_taught(part, each) for each in part.meetings]
    statements += [_stated(part, each) for each in needed]
    return Conflict(tuple(part.meeting), tuple(needed), tuple(statements), minimal=False)


def _helping(problem: Problem, ways: Iterator[WayOut], budget: Budget) -> WayOut | None:
    """The first of these that is tried and found to allow a timetable."""
    for _, way in zip(range(MOST_WAYS_TRIED), ways, strict=False):
        keeps_people = all(
            "lecturers" not in (getattr(edit, "cells", None) or ()) for edit in way.edits
        )
        if keeps_people and is_impossible(edited(problem, way.edits), budget.share(0.2)) is False:
            return way
    return None


def _narrowed(problem: Problem, suspects: list[str], budget: Budget) -> Conflict:
    def without_meetings(rest: list[str]) -> bool | None:
        return bool(rest) and is_impossible(part_of(problem, rest), budget.share(0.25))

    meetings, few_meetings = shrink(suspects, without_meetings, budget.share(0.5))
    part = part_of(problem, meetings)
    every = _requirements(part)

    def without_requirements(rest: list[Requirement]) -> bool | None:
        set_aside = frozenset(every).difference(rest)
        return is_impossible(replace(part, set_aside=set_aside), budget.share(0.25))

    needed, few_needed = shrink(every, without_requirements, budget.share(0.6))
    tried_on = part_of(problem, problem.meeting) if problem.block_count <= FEW_BLOCKS else part
    lines = [(_must_be_taught(part, each), iter([dropping(each)])) for each in part.meetings]
    lines += [(_stated(part, each), candidates(part.widest.plain, each)) for each in needed]
    statements, ways = [], []
    for statement, offers in lines:
        way = _helping(tried_on, offers, budget)
        statements.append(statement._replace(remedy=way.text if way else ""))
        ways += [way] if way else []
    is_minimal = few_meetings and few_needed
    return Conflict(tuple(part.meeting), tuple(needed), tuple(statements), is_minimal, tuple(ways))


def _around(problem: Problem, troubled: list[str]) -> list[str]:
    """All meetings: the troubled ones, then those that may share someone with them."""
    widest = problem.widest
    persons = {person for id in troubled for person in people(widest.meeting[id])}
    shared = {each.id: len(persons.intersection(people(each))) for each in widest.meetings}
    return list(dict.fromkeys([*troubled, *sorted(shared, key=lambda id: -shared[id])]))


def _proven_part(problem: Problem, troubled: list[str], budget: Budget) -> list[list[str]]:
    suspects, size = _around(problem, troubled), 2
    while size < 2 * len(suspects) + 2 and not budget.spent:
        size *= 2
        if is_impossible(part_of(problem, suspects[:size]), budget.share(0.5)):
            return [suspects[:size]]
        if size >= len(suspects):
            break
    return []


def find_conflicts_over_choices(
    listener: Listener,
    budget: Budget,
    problem: Problem,
    proven: list[list[str]],
    troubled: list[str],
) -> None:
    """`proven` are sets of meetings that have no timetable. Without any, it looks for one around
    the `troubled` meetings.
    """
    with listener.timing("conflicts"):
        blamed: set[str] = set()
        for meetings in sorted(proven, key=len) or _proven_part(problem, troubled, budget):
            if blamed.isdisjoint(meetings) and not budget.spent:
                listener.noted(Suspects(tuple(meetings)))
                listener.proved("conflicts", math.inf)
                listener.noted(conflict := _narrowed(problem, meetings, budget.share(0.8)))
                blamed.update(conflict.meetings)
