"""Telling whether a summary still speaks of a problem and timetable."""

import hashlib
import json
from dataclasses import fields, is_dataclass, replace
from functools import cache
from typing import Any

from stages.problem import FRIDAY, Problem, Weights
from stages.timetable import Blocks


@cache
def _layout(kind: type) -> tuple[list[str], list[tuple[str, Any]]]:
    """The fields that always count, and those that count unless they are at their default."""
    counted = [each for each in fields(kind) if each.compare and each.name not in ("name", "term")]
    always = [each.name for each in counted if not each.metadata]
    later = [(each.name, each.default) for each in counted if each.metadata]
    return always, later


def _plain(value: Any) -> Any:
    if not is_dataclass(value):
        return sorted(value)
    always, later = _layout(type(value))  # type: ignore[arg-type]
    changed = [(name, own) for name, default in later if (own := getattr(value, name)) != default]
    return [getattr(value, name) for name in always] + changed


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
    return hashlib.sha256(
        json.dumps(facts, default=_plain, check_circular=False).encode()
    ).hexdigest()[:16]
