"""Two timetables side by side, under the same tables."""

from collections import Counter
from typing import Any

from pipeline.language import ENGLISH
from pipeline.record.events import names_of
from pipeline.record.lessons import change_rows, lessons_of
from pipeline.report.page import page
from stages.checker import Verdict, check
from stages.checker.judgement import MEASURES, measures
from stages.problem import Problem, people
from stages.timetable import Timetable, as_chosen


def _by_person(problem: Problem, verdict: Verdict) -> Counter[tuple[str, str]]:
    """A meeting's cost falls on all its people. That it has moved makes nobody's week worse."""
    costs: Counter[tuple[str, str]] = Counter()
    for charge in verdict.charges:
        if charge.role in ("lecturer", "group"):
            costs[charge.role, charge.id] += charge.cost
        elif charge.role == "meeting" and charge.term != "moves" and charge.id in problem.meeting:
            costs.update(dict.fromkeys(people(problem.meeting[charge.id]), charge.cost))
    return costs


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
    before, after = (lessons_of(problem, timetable) for timetable in timetables)
    changes = change_rows(problem, before, after)
    return {"first": sides[0], "second": sides[1], "changes": changes} | persons


def with_labels(compared: dict[str, Any]) -> dict[str, Any]:
    """As a page needs it."""
    return compared | {"labels": MEASURES}


def comparison_page(name: str, compared: dict[str, Any]) -> bytes:
    about = {"name": name, "language": ENGLISH.for_page()}
    return page(with_labels(compared) | about, script="comparison", styles=())
