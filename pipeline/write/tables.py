"""A problem as a config and tables that a person can read and carry on with."""

from datetime import date
from typing import Any

from pipeline.errors import InputError
from pipeline.read.schema import TABLES, TIME_COLUMNS
from pipeline.read.yaml_tree import Changes, Value, changed
from pipeline.write.files import exception_cells
from pipeline.write.uncut import uncut
from stages.dated.lessons import DAY_MINUTES
from stages.messages import Message, Place
from stages.problem import Booking, Meeting, Problem, RuleRow, Rules, Student, Term, Weights
from stages.problem.catalogue import ALL_RULES
from stages.week import Calendar, bits, clock, runs, span

Tables = dict[str, list[dict[str, str]]]
UNSAID = {"priority": 1, "cost": 0, "min_days": 0, "type": "lecture"}
_USUAL = ("rooms", "lecturers", "groups", "meetings", "preferences", "fixed", "rules")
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


def _plain_cell(value: object, separator: str) -> str:
    if isinstance(value, tuple | frozenset):
        return separator.join(map(str, value if isinstance(value, tuple) else sorted(value)))
    return "yes" * value if isinstance(value, bool) else str(value)


def typed_row(calendar: Calendar, table: str, values: dict[str, Any]) -> dict[str, str]:
    away = values.get("unavailable", 0)
    if away.bit_count() < calendar.slots < 2 * away.bit_count():
        values = values | {"available": span(0, calendar.slots) & ~away, "unavailable": 0}
    row = {}
    for column in TABLES[table].columns:
        if (value := values.get(column)) is None or value == UNSAID.get(column):
            continue
        if column == "when" and not value:  # an empty cell would be a fault, or mean always
            row[column] = "00:00-00:01" if calendar.minute(0) else "23:59-24:00"
        elif column in TIME_COLUMNS:
            row[column] = when_text(calendar, value, values.get("rule") == "starts_in")
        elif column == "weeks" and isinstance(value, int):
            row[column] = calendar.in_weeks(value)  # in words, or 1-7 would turn into a date
        else:
            row[column] = _plain_cell(value, "+" if column == "blocks" else ";")
    return row


def rule_cells(row: RuleRow) -> dict[str, Any]:
    value = row.value if ALL_RULES[row.name].takes("value") else None
    return vars(row) | {"rule": row.name, "value": value}


def _meeting_cells(calendar: Calendar, meeting: Meeting) -> dict[str, Any]:
    # A bar makes a choice even of one candidate.
    choices = ("|".join(some) if some[1:] else f"{some[0]}|" for some in meeting.one_of)
    cells = vars(meeting) | {
        "lecturers": (*meeting.sure_lecturers, *choices) if meeting.one_of else meeting.lecturers,
        "no_room": "optional" if meeting.room_optional else meeting.no_room,
    }
    if meeting.week_choices:
        cells["weeks"] = "|".join(calendar.in_weeks(own) or "all" for own in meeting.week_choices)
    return cells


def _cannot_be_said(field: str, cause: Message) -> InputError:
    return InputError(Message("no table can say this: {cause}", cause=cause).at(Place(key=field)))


def _partners(problem: Problem) -> dict[str, str]:
    """A meeting's row can name one."""
    found: dict[str, str] = {}
    for one, other in problem.sections_with:
        if found.setdefault(one, other) != other and found.setdefault(other, one) != one:
            raise _cannot_be_said("sections_with", Message("{id} has too many partners", id=one))
    return found


def _meetings_and_groups(problem: Problem) -> dict[str, list[dict[str, Any]]]:
    for meeting in problem.meetings:
        if meeting.limit not in (None, meeting.size):
            cause = Message("a meeting with a limit has that many seats")
            raise _cannot_be_said(f"meetings[{meeting.id!r}].size", cause)
    (typed, sections, unsized), partners = uncut(problem), _partners(problem)
    return {
        "groups": [
            vars(group) | {"size": None if ("group", group.id) in unsized else group.size}
            for group in typed.groups
        ],
        "meetings": [
            _meeting_cells(problem.calendar, meeting)
            | {
                "size": None if ("meeting", meeting.id) in unsized else meeting.size,
                "sections": sections.get(meeting.id),
                "sections_with": partners.get(meeting.id),
            }
            for meeting in typed.meetings
        ],
        "rules": list(map(rule_cells, typed.rule_rows)),
        "waivers": [vars(row) | {"reason": row.reason or "none given"} for row in typed.waivers],
        "preferences": [vars(row) | {row.role: row.id} for row in problem.preferences]
        + [vars(row) for row in typed.reluctances],
    }


def _students(problem: Problem) -> dict[str, list[dict[str, Any]]]:
    """Where their ids were not kept, the students are numbered."""
    alike = (picks.meetings for picks in problem.enrolments for _ in range(picks.students))
    students = problem.students or [Student(str(n), picks) for n, picks in enumerate(alike, 1)]
    say_more = any(each.name or each.group or not each.picks for each in problem.students)
    need_a_list = say_more or not problem.places.sections
    return {
        "enrolments": [
            {"student": each.id, "meeting": id} for each in students for id in each.picks
        ],
        "students": [each._asdict() for each in problem.students if need_a_list],
    }


def _booking_cells(row: Booking) -> dict[str, Any]:
    is_all_day = (row.begins, row.ends) == (0, DAY_MINUTES)
    return vars(row) | {"time": None if is_all_day else f"{clock(row.begins)}-{clock(row.ends)}"}


def tables_of(problem: Problem) -> Tables:
    """Reading them gives the problem again. The rarer tables are there only if they have rows."""
    calendar = problem.calendar
    sized = any(room.capacity is not None for room in problem.rooms)
    found: dict[str, list[dict[str, Any]]] = {
        "rooms": [
            vars(room) | ({"capacity": "any"} if sized and room.capacity is None else {})
            for room in problem.rooms
        ],
        "lecturers": [vars(lecturer) for lecturer in problem.lecturers],
        **_meetings_and_groups(problem),
        **_students(problem),
        "reservations": [vars(row) | {"room": row.rooms} for row in problem.reservations],
        "forbidden": [vars(row) | {"room": row.rooms} for row in problem.forbidden],
        "bookings": list(map(_booking_cells, problem.bookings)),
        "exceptions": list(map(exception_cells, problem.exceptions)),
        "fixed": [
            vars(row)
            | {
                "day": calendar.days[row.day],
                "start": calendar.time(row.start),
                "end": calendar.end_time(row.start + row.length),
            }
            for row in problem.fixed
        ],
    }
    names = (name for name in TABLES if found[name] or name in _USUAL)
    tables = {name: [typed_row(calendar, name, row) for row in found[name]] for name in names}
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
