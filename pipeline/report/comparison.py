"""Two timetables side by side, under the same tables."""

from collections import Counter
from typing import Any

from pipeline.language import ENGLISH
from pipeline.record.events import names_of
from pipeline.record.lessons import (
    ChangeRow,
    Pair,
    change_row,
    lessons_by_meeting,
    lessons_of,
    paired,
)
from pipeline.report.page import page
from pipeline.report.section_changes import moves_of_students
from stages.checker import Verdict, check
from stages.checker.judgement import MEASURES, measures
from stages.messages import counted
from stages.problem import Problem, people
from stages.timetable import Timetable, as_chosen
from stages.told import Lesson


def _by_person(problem: Problem, verdict: Verdict) -> Counter[tuple[str, str]]:
    """A meeting's cost falls on all its people. That it has moved makes nobody's week worse."""
    costs: Counter[tuple[str, str]] = Counter()
    for charge in verdict.charges:
        if charge.role in ("lecturer", "group"):
            costs[charge.role, charge.id] += charge.cost
        elif charge.role == "meeting" and charge.term != "moves" and charge.id in problem.meeting:
            costs.update(dict.fromkeys(people(problem.meeting[charge.id]), charge.cost))
    return costs


def _lessons(problem: Problem, timetable: Timetable) -> list[Lesson]:
    """As today's tables describe them. Where those have lost a meeting, a block or what was
    chosen, the timetable's file describes that meeting.
    """
    lessons, choices = lessons_by_meeting(lessons_of(problem, timetable)), timetable.choices
    for id, listed in lessons_by_meeting(timetable.listed).items():
        meeting = problem.meeting.get(id)
        if (
            not meeting
            or len(listed) > len(lessons[id])
            or (meeting.one_of and choices.lecturers.get(id) not in meeting.teams())
            or (meeting.week_choices and choices.weeks.get(id) not in meeting.week_choices)
        ):
            lessons[id] = listed
    return [lesson for own in lessons.values() for lesson in own]


def _lengths(pair: Pair) -> ChangeRow:
    """Filled where they differ, like the other details."""
    _, old, new = pair
    if not old or not new or old.slots == new.slots:
        return {"from_length": "", "to_length": ""}
    was, now = (str(counted(lesson.slots, "slot")) for lesson in (old, new))
    return {"from_length": was, "to_length": now}


def differences(problem: Problem, first: Timetable, second: Timetable) -> list[ChangeRow]:
    """The rows of changes.csv, each with its meeting's type and any change of length."""
    before, after = _lessons(problem, first), _lessons(problem, second)
    types = {lesson.meeting: lesson.type for lesson in (*before, *after)}
    return [
        row | {"type": types[row["meeting"]]} | _lengths(pair)
        for pair in paired(problem, before, after)
        if (row := change_row(pair))
    ]


def comparison(
    problem: Problem, timetables: tuple[Timetable, Timetable], names: tuple[str, str]
) -> dict[str, Any]:
    verdicts = [check(problem, timetable) for timetable in timetables]
    sides = [
        {
            "name": name,
            "valid": verdict.valid,
            "cost": verdict.cost,
            "costs": verdict.costs,
            "measures": measures(problem, timetable),
        }
        for name, verdict, timetable in zip(names, verdicts, timetables, strict=True)
    ]
    old, new = (
        _by_person(as_chosen(problem, timetable), verdict)
        for timetable, verdict in zip(timetables, verdicts, strict=True)
    )
    persons: dict[str, list[dict[str, Any]]] = {"better": [], "worse": []}
    for who in sorted(old.keys() | new.keys(), key=lambda who: (-abs(new[who] - old[who]), who)):
        role, id = who
        name = names_of(problem, [id])[0] if role == "lecturer" else id
        if old[who] != new[who]:
            person = {"role": role, "id": id, "name": name, "first": old[who], "second": new[who]}
            persons["better" if new[who] < old[who] else "worse"].append(person)
    moves = moves_of_students(problem, *timetables)
    changed = {
        "changes": differences(problem, *timetables),
        "students_changed": sum(move.is_a_change for move in moves),
    }
    return {"first": sides[0], "second": sides[1]} | changed | persons


def with_labels(compared: dict[str, Any]) -> dict[str, Any]:
    """As a page needs it."""
    return compared | {"labels": MEASURES}


def comparison_page(name: str, compared: dict[str, Any]) -> bytes:
    about = {"name": name, "language": ENGLISH.for_page()}
    return page(with_labels(compared) | about, script="comparison", styles=())
