"""Telling whether a summary still speaks of a problem and timetable."""

import hashlib
import json
from dataclasses import fields, is_dataclass, replace
from functools import cache
from typing import Any

from stages.problem import FRIDAY, Problem, Weights
from stages.problem.catalogue import ALL_RULES
from stages.timetable import Blocks

# The fields that each class had when it was first released, in the order in which they are hashed.
# A field that came later counts only where it is not at its default, in the order of its class.
FIRST_FIELDS = {
    "Problem": "calendar rooms meetings lecturers groups preferences reservations fixed forbidden"
    " rules weights set_aside",
    "Calendar": "days slots_per_day start_minute slot_minutes morning afternoon lunch",
    "Room": "id capacity location features cost unavailable",
    "Lecturer": "id commuter unavailable max_slots priority",
    "Group": "id size programme afternoon one_part_of_day unavailable max_slots priority part_of",
    "Meeting": "id blocks course type lecturers groups size location features rooms unavailable"
    " same_day min_days priority",
    "Preference": "role id when penalty",
    "Reluctance": "lecturer meeting penalty",
    "Reservation": "when rooms lecturers groups",
    "Fixed": "meeting day start length room",
    "Forbidden": "meeting when rooms",
    "RuleRow": "meetings lecturers groups tag value when rooms penalty",
    "Rules": "lecturer_max_slots lecturer_max_lecture_slots lecturer_max_tutorial_slots"
    " lecturer_window group_max_slots travel_slots",
    "Weights": "room_cost split_day afternoon friday_afternoon overload preference gaps lunch"
    " missing_seats few_days isolated room_changes",
}
NEVER_COUNTED = ("name", "term")


@cache
def _layout(kind: type) -> tuple[list[str], list[tuple[str, Any]]]:
    """The fields that always count, and those that count unless they are at their default."""
    always = FIRST_FIELDS.get(kind.__name__, "").split()
    later = (each for each in fields(kind) if each.name not in (*always, *NEVER_COUNTED))
    return always, [(each.name, each.default) for each in later if each.compare]


def _plain(value: Any) -> Any:
    if not is_dataclass(value):
        return sorted(value)
    always, later = _layout(type(value))  # type: ignore[arg-type]
    changed = [(name, own) for name, default in later if (own := getattr(value, name)) != default]
    return [getattr(value, name) for name in always] + changed


def _picks_by_a_choice(problem: Problem) -> bool:
    """Whether a row on meetings names a lecturer who may be chosen."""
    candidates = {id for meeting in problem.meetings for id in meeting.candidates}
    rows = (row for row in problem.rule_rows if row.lecturers and not ALL_RULES[row.name].on_people)
    return any(problem.selector.picks(row, candidates) for row in rows)


def fingerprint(problem: Problem, timetable: Blocks) -> str:
    """It stays what the first release made it for all that the first release could state."""
    weights = problem.weights
    if not problem.rule_rows:
        weights = replace(weights, rules=Weights.rules)
    if not problem.enrolments:
        weights = replace(weights, student_clashes=Weights.student_clashes)
    if not problem.is_like_another:
        weights = replace(weights, moves=Weights.moves)
    facts: list[object] = [replace(problem, weights=weights), sorted(timetable)]
    ends_before_friday = problem.friday is None and len(problem.calendar.days) <= FRIDAY
    if problem.friday != FRIDAY and not ends_before_friday:
        facts.append(problem.friday)
    if _picks_by_a_choice(problem):  # a proof by a release that overlooked those must not count
        facts.append("rules see chosen lecturers")
    written = json.dumps(facts, default=_plain, check_circular=False)
    return hashlib.sha256(written.encode()).hexdigest()[:16]
