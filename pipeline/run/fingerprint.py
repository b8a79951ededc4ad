"""Telling whether a summary still speaks of a problem and timetable."""

import hashlib
import json
from dataclasses import fields, is_dataclass, replace
from functools import cache
from typing import Any

from stages.problem import FRIDAY, Problem, Weights
from stages.timetable import Timetable


@cache
def _layout(kind: type) -> tuple[list[str], list[tuple[str, Any]]]:
    """The fields that always count, and those that count unless they are at their default."""
    counted = [each for each in fields(kind) if each.compare and each.name not in ("name", "term")]
    return [e.name for e in counted if not e.metadata], [(e.name, e.default) for e in counted if e.metadata]


def _plain(value: Any) -> Any:
    if not is_dataclass(value):
        return sorted(value)
    always, later = _layout(type(value))  # type: ignore[arg-type]
    changed = [(name, own) for name, default in later if (own := getattr(value, name)) != default]
    return [getattr(value, name) for name in always] + changed


def fingerprint(problem: Problem, timetable: Timetable) -> str:
    usual = problem.friday == FRIDAY or (problem.friday is None and len(problem.calendar.days) <= FRIDAY)
    unused = {"rules": Weights.rules} if not problem.rule_rows else {}
    unused |= {"student_clashes": Weights.student_clashes} if not problem.enrolments else {}
    facts = [
        replace(problem, weights=replace(problem.weights, **unused)),
        sorted(timetable),
        *[problem.friday] * (not usual),
    ]
    return hashlib.sha256(json.dumps(facts, default=_plain, check_circular=False).encode()).hexdigest()[:16]
