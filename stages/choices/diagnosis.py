"""Contradictions that hold whatever is chosen, and that need no timetable to be found."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from stages.checker.choices import broken_sections
from stages.choices.loosening import part_of, what_is_sure
from stages.choices.staffing import staffing_alone
from stages.choices.variants import Variants
from stages.domains import Domains
from stages.explain.diagnosis import Finding, diagnose, oddities
from stages.messages import counted, listed
from stages.mip.scip import solve_once
from stages.problem import Choices, Problem
from stages.problem.catalogue import ON_CHOICES
from stages.support.budget import Budget
from stages.support.sentences import sentence
from stages.support.shrink import shrink

ON_ITS_OWN = ("sections", *ON_CHOICES)  # findings of these rules need no narrowing down


def _too_few_seats(problem: Problem) -> Iterator[Finding]:
    places = problem.places
    wanted = Counter(id for student in problem.students for id in places.wanted(student))
    for id, count in wanted.items():
        own = tuple(places.sections[id])
        limit = places.limits["meeting", own[0]]
        if count > limit * len(own):
            text = (
                f"{id} has {counted(count, 'student')}, but only "
                f"{counted(limit * len(own), 'seat')}"
                f" in {counted(len(own), 'section')} of {limit};"
                f" they need a limit of {math.ceil(count / len(own))}, or more sections"
            )
            yield Finding("sections", (id,), text, own)
    wholes = {each.id: each.part_of for each in problem.groups if each.part_of}
    members = Counter(wholes.get(each.group, each.group) for each in problem.students)
    for id, parts in places.subgroups.items():
        seats = sum(places.limits.get(("group", part), math.inf) for part in parts)
        if members[id] > seats:
            text = f"group {id} has {counted(members[id], 'student')}, but its size is {seats}"
            yield Finding("sections", (id,), text, meetings_of(problem, parts))


def meetings_of(problem: Problem, ids: Sequence[str]) -> tuple[str, ...]:
    """Those that these ids of meetings or groups are about; at least one."""
    found = (
        each.id
        for each in problem.meetings
        if not {each.id, each.section_of, *each.groups}.isdisjoint(ids)
    )
    return tuple(found) or tuple(problem.meeting)[:1]


def _bad_pins(problem: Problem) -> Iterator[Finding]:
    for broken in broken_sections(problem.with_choices(Choices())):
        if not broken.by_absence:
            text = f"by the enrolments alone, {broken.text}"
            yield Finding("sections", broken.ids, text, meetings_of(problem, broken.ids))


def lack_of_seats(problem: Problem) -> list[Finding]:
    return list(_too_few_seats(problem)) or list(_bad_pins(problem))


def _nowhere_to_go(variants: Variants) -> Iterator[Finding]:
    problem = variants.open
    for id, own in variants.families.variants.items():
        if problem.meeting[id].is_open and not any(map(variants.is_usable, own)):
            first = part_of(problem, [id]).with_choices(variants.choices_with([]))
            for found in (each for each in diagnose(Domains(first)) if each.fatal):
                text = f"{found.text}; no other choice of its lecturers or weeks helps"
                yield found._replace(message=text)
                break


def _unmet_loads(variants: Variants, budget: Budget) -> Iterator[Finding]:
    staffing = staffing_alone(variants)
    linear, problem = staffing.linear, variants.open
    hard = {at: load for at, load in staffing.loads.items() if not load.price}
    rows = list(linear.rows)
    linear.cost[:] = [0] * len(linear.cost)

    def cannot_hold(kept: list[int]) -> bool | None:
        dropped = hard.keys() - set(kept)
        linear.rows = [row for at, row in enumerate(rows) if at not in dropped]
        answer = solve_once(linear, budget)
        if answer.bound == math.inf:
            return True
        return None if answer.values is None else False

    if not hard or not cannot_hold(list(hard)):
        return
    loads = [hard[at] for at in shrink(list(hard), cannot_hold, budget)[0]]
    texts = []
    for scope in (load.scope for load in loads):
        row = scope.row
        if scope.person and scope.person[0] == "lecturer":
            row = replace(row, lecturers=scope.person[1:], groups=())
        texts.append(sentence(problem, row) + (f" ({row.place})" if row.place else ""))
    meetings = tuple(
        dict.fromkeys(variants.family[id] for load in loads for id in load.scope.meetings)
    )
    persons = [load.scope.person[1] for load in loads if load.scope.person]
    among = (
        f", whoever is chosen for {listed(meetings, 8)}" if meetings else ", with nothing to teach"
    )
    text = f"this cannot be met{among}: {'; '.join(texts)}"
    ids = problem.own_ids([*persons, *meetings])
    yield Finding(loads[0].scope.row.name, ids, text, meetings or tuple(problem.meeting)[:1])


def diagnose_choices(variants: Variants, budget: Budget) -> list[Finding]:
    """All findings at once. A fatal one proves that no choices allow a timetable."""
    problem = variants.open
    sure = diagnose(Domains(what_is_sure(problem)))
    blamed = {id for finding in sure for id in finding.meetings}
    return [
        *lack_of_seats(problem),
        *_unmet_loads(variants, budget),
        *sure,
        *(each for each in _nowhere_to_go(variants) if blamed.isdisjoint(each.meetings)),
        *oddities(problem),
    ]
