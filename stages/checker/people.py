"""How long the days of lecturers and groups are."""

from collections.abc import Iterable
from itertools import groupby
from typing import NamedTuple

from stages.checker.on_people import idle_slots
from stages.checker.view import View, taught, views_of
from stages.problem import Problem
from stages.timetable import Blocks

ROLES = ("lecturer", "group")
# For each count of a day, the rule that limits it.
LIMITED_BY = {"slots": "max_slots", "span": "max_span", "run": "max_in_a_row"}


class TaughtDay(NamedTuple):
    """One person's day in some weeks that are alike."""

    id: str
    day: int
    weeks: int  # how many
    blocks: int
    slots: int
    span: int
    run: int  # the longest
    idle: int


def _longest_run(slots: set[int]) -> int:
    stretches = groupby(range(max(slots) + 1), slots.__contains__)
    return max(len(list(stretch)) for is_taught, stretch in stretches if is_taught)


def _days_in(view: View, role: str) -> Iterable[TaughtDay]:
    for (id, day), blocks in list(view.days[role].items()):
        slots = taught(blocks)
        span = max(slots) - min(slots) + 1
        idle = idle_slots(view, role, id, day, slots) if span > len(slots) else 0
        weeks = view.weeks.bit_count()
        yield TaughtDay(id, day, weeks, len(blocks), len(slots), span, _longest_run(slots), idle)


def taught_days(problem: Problem, timetable: Blocks) -> dict[str, list[TaughtDay]]:
    """By role, in every distinct week."""
    views, _ = views_of(problem, timetable)
    return {role: [day for view in views for day in _days_in(view, role)] for role in ROLES}


def usual(days: list[TaughtDay], count: str) -> int:
    """The least value of a count that nine tenths of these days keep to."""
    longest_first = sorted((getattr(day, count) for day in days), reverse=True)
    return longest_first[len(days) // 10] if days else 0
