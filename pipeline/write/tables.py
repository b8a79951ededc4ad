"""A problem as a config and tables that a person can read and carry on with."""

from datetime import date
from typing import Any

from pipeline.read.schema import TABLES, TIME_COLUMNS
from pipeline.read.yaml_tree import Changes, Value, changed
from stages.problem import Problem, RuleRow, Rules, Term, Weights
from stages.problem.catalogue import ALL_RULES
from stages.week import Calendar, bits, clock, runs, span

Tables = dict[str, list[dict[str, str]]]
_UNSAID = {"priority": 1, "cost": 0, "min_days": 0, "type": "lecture"}
_TIMEZONE = "where classes are held, like Europe/Ljubljana; the calendars go by it"


def when_text(calendar: Calendar, mask: int, as_starts: bool = False) -> str:
    """Hours that every day has are said once."""
    daily = calendar.whole_day
    for day in range(len(calendar.days)):
        daily &= calendar.of_day(mask, day)
    if len(calendar.days) == 1 or daily == calendar.whole_day:
        return calendar.describe(mask)
    common = calendar.every_day(daily)
    if as_starts:
        hours = "; ".join(map(calendar.time, bits(daily)))
    else:
        hours = calendar.describe(common, briefly=True)
    whole_days = (calendar.on(day, calendar.whole_day) for day in range(len(calendar.days)))
    whole = sum(day for day in whole_days if mask & day == day)
    return "; ".join(filter(None, [hours, calendar.describe(mask & ~common | whole)]))


def typed_row(calendar: Calendar, table: str, values: dict[str, Any]) -> dict[str, str]:
    away = values.get("unavailable", 0)
    if away.bit_count() < calendar.slots < 2 * away.bit_count():
        values = values | {"available": span(0, calendar.slots) & ~away, "unavailable": 0}
    row = {}
    for column in TABLES[table].columns:
        if (value := values.get(column)) is None or value == _UNSAID.get(column):
            continue
        if column in TIME_COLUMNS:
            row[column] = when_text(calendar, value, values.get("rule") == "starts_in")
        elif column == "weeks":  # in words, or a spreadsheet would make a date of 1-7
            row[column] = calendar.in_weeks(value)
        elif isinstance(value, bool):
            row[column] = "yes" * value
        elif isinstance(value, tuple | frozenset):
            parts = value if isinstance(value, tuple) else sorted(value)
            row[column] = ("+" if column == "blocks" else ";").join(map(str, parts))
        else:
            row[column] = str(value)
    return row


def rule_cells(row: RuleRow) -> dict[str, Any]:
    value = row.value if ALL_RULES[row.name].takes("value") else None
    return vars(row) | {"rule": row.name, "value": value}


def tables_of(problem: Problem) -> Tables:
    calendar = problem.calendar
    sized = any(room.capacity is not None for room in problem.rooms)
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
        "rules": list(map(rule_cells, problem.rule_rows)),
    }
    tables = {name: [typed_row(calendar, name, row) for row in found[name]] for name in found}
    for row in tables["rooms"]:
        # Words that stand alone in a row could be read as a note under the table.
        if not row["id"].isalnum() and sum(map(bool, row.values())) == 1:
            row["cost"] = "0"
    return tables


def _holidays(term: Term) -> list[str]:
    first, found = term.first_day.toordinal(), []
    for start, length in runs(sum(1 << day.toordinal() - first for day in term.holidays)):
        begin = date.fromordinal(first + start)
        end = date.fromordinal(first + start + length - 1)
        found.append(f"{begin} to {end}" if end > begin else str(begin))
    return found


def _calendar(calendar: Calendar) -> dict[str, Value]:
    found: dict[str, Value] = {"days": list(calendar.days)}
    if calendar.periods:
        found["periods"] = [f"{clock(start)}-{clock(end)}" for start, end in calendar.periods]
    else:
        found["start"] = calendar.time(0)
        found["slots_per_day"] = str(calendar.slots_per_day)
        found["slot_minutes"] = str(calendar.slot_minutes)
    if calendar.closed:
        found["closed"] = when_text(calendar, calendar.closed)
    if calendar.weeks > 1:
        found["weeks"] = str(calendar.weeks)
    return found


def _unusual(own: Rules | Weights) -> dict[str, Value]:
    usual = vars(type(own)())
    return {key: str(value).lower() for key, value in vars(own).items() if value != usual[key]}


def config_of(problem: Problem, remark: str) -> bytes:
    comment = "".join(f"# {line}\n" for line in remark.splitlines())
    text = "data: tables.xlsx\ncalendar:\n"
    sections = {
        "calendar": _calendar(problem.calendar),
        "rules": _unusual(problem.rules),
        "weights": _unusual(problem.weights),
    }
    if term := problem.term:
        text += f"term:\n  timezone: UTC  # {_TIMEZONE}\n"
        sections["term"] = {
            "timezone": term.timezone,
            "first_day": str(term.first_day),
            "last_day": str(term.last_day),
            "holidays": _holidays(term),
        }
    settings: Changes = {(name, key): own[key] for name, own in sections.items() for key in own}
    return (comment + changed(text, settings)).encode()
