"""Telling whether a summary still speaks of a problem and timetable."""

import hashlib
import json
from dataclasses import fields, is_dataclass
from typing import Any

from stages.problem import FRIDAY, Problem
from stages.timetable import Timetable


def fingerprint(problem: Problem, timetable: Timetable) -> str:
    def plain(value: Any) -> Any:
        if is_dataclass(value):
            return [getattr(value, each.name) for each in fields(value) if each.name not in ("name", "term")]
        return sorted(value)

    friday = [problem.friday] * (
        problem.friday not in (FRIDAY, None) or problem.friday is None and len(problem.calendar.days) > FRIDAY
    )
    return hashlib.sha256(json.dumps([problem, sorted(timetable), *friday], default=plain).encode()).hexdigest()[:16]
