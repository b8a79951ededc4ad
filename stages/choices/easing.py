"""What might end a lack of seats, or loads that no choice of lecturers meets.

Each function gives kinds of way out, and of each kind the mildest first. They are only candidates.
"""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from stages.checker.choices import fill_of
from stages.choices.diagnosis import loads_are_unmet
from stages.explain import ways_out
from stages.explain.diagnosis import Finding
from stages.explain.edits import Edit, edited
from stages.explain.recutting import parts_of, sections_of, students_in, typed_id
from stages.explain.ways_out import MOST_TRIED, WayOut
from stages.messages import Message, Named, counted
from stages.problem import Choices, Meeting, Problem, Requirement, RuleRow
from stages.problem.catalogue import ALL_RULES
from stages.support.budget import Budget
from stages.support.phrases import about

Kinds = Iterator[Iterable[WayOut]]
FURTHER = (0, 1, 2, 4, 8, 16)  # beyond what counting asks for, since the times may ask for more
FEW_MEETINGS = 4  # of a load, that are tried for each kind of way out


def _higher_limits(problem: Problem, id: str) -> Iterator[WayOut]:
    own, fill = sections_of(problem, id), fill_of(problem.with_choices(Choices()))
    shared_out = math.ceil(students_in(problem, id) / len(own))
    least = max(shared_out, own[0].size + 1, *(fill["meeting", each.id] for each in own))
    for limit in (least + more for more in FURTHER):
        said = about(id, "raise the limit of {meeting} to {n}", n=limit)
        yield WayOut(said, (Edit("meetings", id, {"limit": limit, "size": limit}),))


def _more_sections(problem: Problem, id: str) -> Iterator[WayOut]:
    """The fewest that hold the students, in the rooms that there are."""
    own, students = sections_of(problem, id), students_in(problem, id)
    limit = own[0].limit or 1
    most = max(len(own) + 1, math.ceil(students / limit))
    for count in range(len(own) + 1, min(most, len(own) + MOST_TRIED) + 1):
        yield from ways_out.recutting(problem, id, count)


def _freeing(problem: Problem, id: str) -> Iterator[WayOut]:
    """Of the students who have named their own section or subgroup."""
    parts = parts_of(problem, id)
    if any(not parts.isdisjoint(each.picks) for each in problem.students):
        key = "enrol the students in {meeting}, and not in one of its sections"
        yield WayOut(about(id, key), (Edit("enrolments", id, {"meeting": id}),))
    if any(each.group in parts for each in problem.students):
        said = Message("list the students under {group}, and not under a subgroup", group=id)
        yield WayOut(said, (Edit("students", id, {"group": id}),))


def _untying(problem: Problem, id: str) -> Iterator[WayOut]:
    for own, other in (pair for pair in problem.sections_with if id in pair):
        key = "let students have other section numbers in {meeting} than in {other}"
        said = about(own, key, other=Named("meeting", other))
        yield WayOut(said, (Edit("meetings", own, {"sections_with": ""}),))


def _larger_group(problem: Problem, id: str) -> Iterator[WayOut]:
    parts = problem.places.subgroups[id]
    size = sum(each.group in (id, *parts) for each in problem.students)
    if size > sum(problem.group[part].size for part in parts):
        said = Message("raise the size of group {group} to {n}", group=id, n=size)
        yield WayOut(said, (Edit("groups", id, {"size": size}),))


def for_seats(problem: Problem, finding: Finding) -> Kinds:
    for _, role, id in finding.rests_on[:MOST_TRIED]:
        assert isinstance(id, str)
        if role == "group":
            yield _larger_group(problem, id)
            yield _freeing(problem, id)
            continue
        yield _higher_limits(problem, id)
        yield _more_sections(problem, id)
        yield _freeing(problem, id)
        yield _untying(problem, id)
        yield [ways_out.dropping(sections_of(problem, id)[0])]


def _other_values(problem: Problem, row: RuleRow, budget: Budget) -> Iterator[WayOut]:
    """From the nearest value that counting allows."""
    rule = ALL_RULES[row.name]
    most = sum(sum(each.blocks) * problem.times_taught(each) for each in problem.meetings)
    values = range(row.value - 1, 0, -1) if rule.at_least else range(row.value + 1, most + 1)
    key = "lower the value in {row} to {n}" if rule.at_least else "raise the value in {row} to {n}"

    def way(value: int) -> WayOut:
        amount = counted(value, rule.wish.unit)
        said = Message(key, row=ways_out.row_named(row), n=amount)
        return WayOut(said, (Edit("rule_rows", row, {"value": value}),))

    def is_enough(value: int) -> bool:
        return budget.spent or not loads_are_unmet(edited(problem, way(value).edits), budget)

    first = bisect_left(values, True, key=is_enough)
    return (way(values[first + more]) for more in FURTHER if first + more < len(values))


def _longest_first(problem: Problem, ids: Iterable[str]) -> list[Meeting]:
    """One section for each row."""
    rows = {typed_id(problem.meeting[id]): problem.meeting[id] for id in ids}

    def slots(id: str) -> int:
        return sum(
            sum(each.blocks) * problem.times_taught(each) for each in sections_of(problem, id)
        )

    return [rows[id] for id in sorted(rows, key=slots, reverse=True)[:FEW_MEETINGS]]


def _for_each(
    meetings: list[Meeting], ways: Callable[[Meeting], Iterable[WayOut]]
) -> Iterator[WayOut]:
    return (way for meeting in meetings for way in ways(meeting))


def _wider_choices(problem: Problem, lecturer: str) -> Iterator[WayOut]:
    """Meetings that have a choice of lecturers, but not this one."""
    others = (each for each in problem.meetings if each.one_of)
    ids = [each.id for each in others if lecturer not in (*each.lecturers, *each.candidates)]
    for meeting in _longest_first(problem, ids):
        id, (first, *rest) = typed_id(meeting), meeting.one_of
        key = "add {lecturer} to those who may teach {meeting}"
        said = about(id, key, lecturer=Named("lecturer", lecturer))
        yield WayOut(said, (Edit("meetings", id, {"one_of": ((*first, lecturer), *rest)}),))


def for_loads(problem: Problem, finding: Finding, budget: Budget) -> Kinds:
    rows = [each.subject for each in finding.rests_on if isinstance(each.subject, RuleRow)]
    for row in rows:
        yield _other_values(problem, row, budget)
        yield ways_out.candidates(problem, Requirement(row.name, "row", row))
    meetings = _longest_first(problem, finding.meetings)
    named = [problem.lecturer[id] for id in finding.ids if id in problem.lecturer]
    candidates = [problem.lecturer[id] for each in meetings for id in each.candidates]
    # Someone who is away may be unable to take their share.
    away = [each.id for each in dict.fromkeys([*named, *candidates]) if each.unavailable]
    for id in away[:FEW_MEETINGS]:
        yield ways_out.candidates(problem, Requirement("availability", "lecturer", id))
    if any(ALL_RULES[row.name].at_least for row in rows):
        yield (way for each in named[:FEW_MEETINGS] for way in _wider_choices(problem, each.id))
    if not all(ALL_RULES[row.name].at_least for row in rows):
        yield _for_each(meetings, ways_out.further_lecturers)
        for each in named[:FEW_MEETINGS]:
            yield ways_out.candidates(problem, Requirement("no_overlap", "lecturer", each.id))
        yield _for_each(meetings, lambda each: list(ways_out.shortenings(each))[:2])
        yield map(ways_out.dropping, meetings)


def without_rows(problem: Problem, findings: Iterable[Finding]) -> Problem:
    """Without the rows of the rules that these findings rest on."""
    gone = {each.subject for finding in findings for each in finding.rests_on}
    return replace(problem, rule_rows=tuple(row for row in problem.rule_rows if row not in gone))
