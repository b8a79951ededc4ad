"""A problem as a config and tables that a person can read and carry on with."""

import json
from dataclasses import fields
from typing import Any

from pipeline.read.schema import TABLES
from stages.problem import Problem, Rules, Term, Weights
from stages.problem.catalogue import ALL_RULES
from stages.week import Calendar, bits, clock, runs, span

Tables = dict[str, list[dict[str, str]]]
_UNSAID = {"priority": 1, "cost": 0, "min_days": 0, "type": "lecture"}


def when_text(calendar: Calendar, mask: int, as_starts: bool = False) -> str:
    """Hours that every day has are said once."""
    daily = calendar.whole_day
    for day in range(len(calendar.days)):
        daily &= calendar.of_day(mask, day)
    if len(calendar.days) == 1 or daily == calendar.whole_day:
        return calendar.describe(mask)
    hours = (
        "; ".join(map(calendar.time, bits(daily)))
        if as_starts
        else calendar.describe(calendar.every_day(daily), briefly=True)
    )
    whole = sum(
        calendar.on(day, calendar.whole_day)
        for day in range(len(calendar.days))
        if calendar.of_day(~mask, day) == 0
    )
    return "; ".join(
        filter(None, [hours, calendar.describe(mask & ~calendar.every_day(daily) | whole)])
    )


def _row(calendar: Calendar, table: str, values: dict[str, Any]) -> dict[str, str]:
    if (
        2 * values.get("unavailable", 0).bit_count()
        > calendar.slots
        > values.get("unavailable", 0).bit_count()
    ):
        values = values | {
            "available": span(0, calendar.slots) & ~values["unavailable"],
            "unavailable": 0,
        }
    row = {}
    for column in TABLES[table].columns:
        if (value := values.get(column)) is None or value == _UNSAID.get(column):
            continue
        if column in ("when", "available", "unavailable"):
            row[column] = when_text(calendar, value, values.get("rule") == "starts_in")
        elif column == "weeks":  # in words, or a spreadsheet would make a date of 1-7
            row[column] = calendar.in_weeks(value)
        elif isinstance(value, bool):
            row[column] = "yes" * value
        elif isinstance(value, tuple | frozenset):
            row[column] = ("+" if column == "blocks" else ";").join(
                map(str, value if isinstance(value, tuple) else sorted(value))
            )
        else:
            row[column] = str(value)
    return row


def tables_of(problem: Problem) -> Tables:
    calendar, sized = problem.calendar, any(room.capacity is not None for room in problem.rooms)
    counted = any(group.size for group in problem.groups)
    found: dict[str, list[dict[str, Any]]] = {
        "rooms": [
            vars(room) | ({"capacity": "any"} if sized and room.capacity is None else {})
            for room in problem.rooms
        ],
        "lecturers": [vars(lecturer) for lecturer in problem.lecturers],
        "groups": [vars(group) | {"size": group.size or None} for group in problem.groups],
        "meetings": [
            vars(m)
            | {
                "size": m.size if m.size or counted else None,
                "no_room": "optional" if m.room_optional else m.no_room,
            }
            for m in problem.meetings
        ],
        "preferences": [vars(row) | {row.role: row.id} for row in problem.preferences],
        "fixed": [
            vars(row)
            | {
                "day": calendar.days[row.day],
                "start": calendar.time(row.start),
                "end": calendar.end_time(row.start + row.length),
            }
            for row in problem.fixed
        ],
        "rules": [
            vars(rule)
            | {
                "rule": rule.name,
                "value": rule.value if ALL_RULES[rule.name].takes("value") else None,
            }
            for rule in problem.rule_rows
        ],
    }
    return {
        table: [_row(calendar, table, values) for values in rows] for table, rows in found.items()
    }


def _quoted(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False)


def _term(term: Term) -> list[str]:
    first = term.first_day.toordinal()
    ranges = [
        (
            term.first_day.fromordinal(first + start),
            term.first_day.fromordinal(first + start + length - 1),
        )
        for start, length in runs(sum(1 << day.toordinal() - first for day in term.holidays))
    ]
    holidays = ", ".join(
        f"{start} to {end}" if end > start else str(start) for start, end in ranges
    )
    advice = "where classes are held, like Europe/Ljubljana; the calendars go by it"
    zone = f"  timezone: {term.timezone}  # {advice}"
    return [
        "term:",
        f"  first_day: {term.first_day}",
        f"  last_day: {term.last_day}",
        zone,
        f"  holidays: [{holidays}]",
    ]


def config_of(problem: Problem, remark: str) -> bytes:
    calendar = problem.calendar
    lines = [
        *(f"# {line}" for line in remark.splitlines()),
        "data: tables.xlsx",
        "calendar:",
        f"  days: {_quoted(calendar.days)}",
    ]
    if calendar.periods:
        lines += [
            "  periods:"
            f" {_quoted([f'{clock(start)}-{clock(end)}' for start, end in calendar.periods])}"
        ]
    else:
        lines += [
            f'  start: "{calendar.time(0)}"',
            f"  slots_per_day: {calendar.slots_per_day}",
            f"  slot_minutes: {calendar.slot_minutes}",
        ]
    if calendar.closed:
        lines.append(f"  closed: {_quoted(when_text(calendar, calendar.closed))}")
    if calendar.weeks > 1:
        lines.append(f"  weeks: {calendar.weeks}")
    for name, own, usual in (
        ("rules", problem.rules, Rules()),
        ("weights", problem.weights, Weights()),
    ):
        changed = [
            key.name for key in fields(own) if getattr(own, key.name) != getattr(usual, key.name)
        ]
        if changed:
            lines.append(f"{name}:")
            lines += [f"  {key}: {_quoted(getattr(own, key))}" for key in changed]
    if problem.term:
        lines += _term(problem.term)
    return "\n".join([*lines, ""]).encode()
