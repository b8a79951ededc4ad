"""Telling whether a summary still speaks of a problem and timetable."""

import hashlib
import json
from dataclasses import fields, is_dataclass
from functools import cache
from typing import Any

from stages.problem import FRIDAY, Problem
from stages.timetable import Timetable


@cache
def _counted(kind: type) -> list[str]:
    return [each.name for each in fields(kind) if each.name not in ("name", "term")] if is_dataclass(kind) else []


def _plain(value: Any) -> Any:
    names = _counted(type(value))  # type: ignore[arg-type]
    return [getattr(value, name) for name in names] if names else sorted(value)


def fingerprint(problem: Problem, timetable: Timetable) -> str:
    usual = problem.friday == FRIDAY or (problem.friday is None and len(problem.calendar.days) <= FRIDAY)
    facts = [problem, sorted(timetable), *[problem.friday] * (not usual)]
    return hashlib.sha256(json.dumps(facts, default=_plain, check_circular=False).encode()).hexdigest()[:16]
