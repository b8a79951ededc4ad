"""What timetablers judge a week by: some measures, whether or not they have a weight, and the
wishes not met.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import Any

from stages.checker.costs import Charge
from stages.checker.people import taught_days
from stages.checker.waived import as_json, needed
from stages.problem import Problem
from stages.support.sentences import sentence
from stages.timetable import Blocks

MEASURES = {
    "lecturer_days": "Days on which lecturers come in",
    "lecturer_idle_hours": "Lecturers' idle hours",
    "lecturer_single_class_days": "Lecturers' days with a single class",
    "group_idle_hours": "Groups' idle hours",
    "group_single_class_days": "Groups' days with a single class",
}


def measures(problem: Problem, timetable: Blocks) -> dict[str, float]:
    """For a mean week. An idle slot lasts from one slot's start to the next one's."""
    calendar = problem.calendar
    last = calendar.slots_per_day - 1
    hours_a_slot = (calendar.minute(last) - calendar.minute(0)) / last / 60 if last else 0
    found: Counter[str] = Counter()
    for role, days in taught_days(problem, timetable).items():
        for day in days:
            found[f"{role}_days"] += day.weeks
            found[f"{role}_single_class_days"] += day.weeks * (day.blocks == 1)
            found[f"{role}_idle_hours"] += day.weeks * day.idle
    means = {}
    for name in MEASURES:
        total = found[name] * hours_a_slot if name.endswith("hours") else found[name]
        mean = round(total / calendar.weeks, 1)
        means[name] = int(mean) if mean == int(mean) else mean
    return means


def breaches(problem: Problem, charges: Iterable[Charge]) -> list[dict[str, Any]]:
    """Each soft row that is broken, the dearest first: how often, at what cost, and for whom."""
    by_row = defaultdict(list)
    for charge in charges:
        if charge.rule:
            by_row[charge.rule, charge.rule.place].append(charge)
    found: list[dict[str, Any]] = []
    for (row, place), own in by_row.items():
        whom: Counter[str] = Counter()
        for charge in own:
            whom[charge.id] += charge.breaches
        found.append(
            {
                "rule": row.name,
                "place": str(place),
                "text": str(sentence(problem, row)),
                "breaches": whom.total(),
                "cost": sum(charge.cost for charge in own),
                "for": dict(whom.most_common()),
            }
        )
    return sorted(found, key=lambda each: -each["cost"])


def judgement(problem: Problem, timetable: Blocks, charges: Iterable[Charge]) -> dict[str, Any]:
    charges = list(charges)
    found: dict[str, Any] = {
        "measures": measures(problem, timetable),
        "breaches": breaches(problem, charges),
        "waived": [as_json(problem, waiver) for waiver in needed(problem, timetable)],
    }
    if problem.fet_scale:
        found["fet_total"] = sum(charge.cost for charge in charges) / problem.fet_scale
    return found
