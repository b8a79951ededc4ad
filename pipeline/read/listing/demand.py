"""A file that says what to teach, and has no times yet: a plain list, or a study plan."""

import re
from collections.abc import Iterable
from dataclasses import replace
from math import ceil
from typing import NamedTuple

from pipeline.read.listing.account import STRUCK, Account
from pipeline.read.listing.build import Built, Needs, meeting_ids, plain_meeting, problem_of
from pipeline.read.listing.classes import Cast
from pipeline.read.listing.clock import time_kind
from pipeline.read.listing.hours import length_of
from pipeline.read.listing.labels import OF_A_PLAN
from pipeline.read.listing.meanings import tells_no_times
from pipeline.read.listing.plan.cells import parts_of
from pipeline.read.listing.plan.columns import HOURS, Column, ask_about, columns_of
from pipeline.read.listing.plan.hours import HoursReader, ask_order
from pipeline.read.listing.plan.layout import Layout, layouts_of, mostly_numbers
from pipeline.read.listing.plan.meetings import build_plan
from pipeline.read.listing.plan.rows import courses_of
from pipeline.read.listing.plan.untimed import ask_longest, blocks_of, untimed_week
from pipeline.read.listing.plan.vocabulary import CREDITS, order_in, says
from pipeline.read.listing.plan.weekly import MOST_HOURS, by_the_week, of_one_semester
from pipeline.read.listing.questions import COLUMN, Interview, Unanswered
from pipeline.read.listing.rows import Row, rows_of
from pipeline.read.listing.sheets import Sheet, Source
from pipeline.read.listing.slots import SLOTS
from pipeline.read.listing.table import Field, Table
from pipeline.read.listing.temporal import TIMES, WHEN, Meanings, hints, mostly
from pipeline.read.listing.weeks import Weeks, read_weeks
from stages.messages import Message, listed, quoted
from stages.week import span

A_PLAN = Message("a study plan")
Tables = list[tuple[Layout, list[Column]]]  # of a study plan


class Plan(NamedTuple):
    shape: Message
    table: Table
    meanings: Meanings
    built: Built


def _whole_hours(cell: str) -> int:
    """0 if they cannot be read."""
    number = cell.replace(",", ".")
    hours = float(number) if re.fullmatch(r"\d\d?(\.\d+)?", number) else length_of(cell) / 60
    return ceil(hours) if hours <= MOST_HOURS else 0


def _are_blocks(cell: str) -> bool:
    return bool(re.fullmatch(r"[1-9](\s*\+\s*[1-9])+", cell))


def _lengths(cell: str, longest: int) -> list[int]:
    """Like 2+2, or else hours that are cut into blocks."""
    if _are_blocks(cell):
        return [int(part) for part in cell.split("+")]
    return blocks_of(_whole_hours(cell), longest)


def build_demand(rows: list[Row], cast: Cast, interview: Interview, account: Account) -> Built:
    cells = [row.cells.get("hours", "") for row in rows]
    longest = ask_longest(
        [_whole_hours(each) for each in cells if not _are_blocks(each)], interview
    )
    wanted = []
    for row in rows:
        weeks = read_weeks(row.cells["weeks"]) if row.has("weeks") else Weeks()
        if not row.has("course"):
            account.leave_out(Message("it names no course"), *row.sources)
        elif not (lengths := _lengths(row.cells.get("hours", ""), longest)):
            cause = Message("its hours are not a number from 1 to {most}", most=MOST_HOURS)
            account.leave_out(cause, *row.sources)
        elif not weeks:
            account.leave_out(Message("its weeks cannot be read"), *row.sources)
        else:
            wanted.append((cast.of(row)._replace(weeks=weeks), lengths))
    if not wanted:
        raise Unanswered(Message("no row has both a course and its hours"))
    classes = [each for each, _ in wanted]
    count = max(1, *(each.weeks.last for each in classes))
    meetings = [
        replace(
            plain_meeting(id, each, lengths),
            rooms=(" + ".join(each.rooms),) if each.rooms else (),
            no_room=not any(other.rooms for other in classes[:200]),
            same_day=len(lengths) > 5,
            weeks=each.weeks.mask & span(0, count),
        )
        for id, (each, lengths) in zip(meeting_ids(len(wanted)), wanted, strict=True)
    ]
    rooms = tuple(replace(room, capacity=None) for room in Needs(classes).rooms(cast.locations))
    calendar = replace(untimed_week({}, meetings, account), weeks=count)
    return Built(problem_of(calendar, rooms, meetings), classes=classes)


def _has_days_and_times(meanings: Iterable[str]) -> bool:
    meant = set(meanings)
    return bool(meant & TIMES and meant & (WHEN - TIMES))


def _has_a_clock(field: Field) -> bool:
    return mostly(field, lambda cell: re.search(r"\d:\d\d", cell))


def _is_surely_a_timetable(table: Table, meanings: Meanings) -> bool:
    """This spares most timetables the search for a plan."""
    has_clock = any(_has_a_clock(field) for field in meanings if meanings[field] in TIMES)
    has_slots = any(field.name == SLOTS for field in meanings)
    return (
        not {"days", "times"}.isdisjoint(table.across)
        or has_slots
        or (has_clock and _has_days_and_times(meanings.values()))
    )


def _says_when(meanings: Meanings, columns: list[Column]) -> bool:
    """Whether some columns give days or times. A timetable too may have hours by type."""
    plans = (*HOURS, "total_hours", "term", "year")
    others = {each.at: each.field for each in columns if each.meaning not in plans and each.filled}
    if any(_has_a_clock(field) or hints(field) == {"day"} for field in others.values()):
        return True
    guessed = {field: meaning for field, meaning in meanings.items() if field.column in others}
    times = (field for field in guessed if guessed[field] in TIMES)
    are_worded = any(
        not mostly_numbers(field.sample) or mostly(field, time_kind) for field in times
    )
    # Beside a day, even 1+2 or 14 is a time.
    any_times = TIMES.intersection(meanings.values())
    return are_worded or _has_days_and_times([*guessed.values(), *any_times])


def _is_a_plain_list(columns: list[Column], interview: Interview) -> bool:
    """There, 2+2 means two blocks. A plan has a 0 among its hours, credits or assistants."""
    hours = [each for each in columns if each.meaning in HOURS]
    if [each.meaning for each in hours] != ["split_hours"] or interview.told("hours-order"):
        return False
    if told := interview.told(COLUMN + hours[0].field.name):
        return told == "hours"
    split = [cell for cell in hours[0].filled if len(parts_of(cell)) > 1]
    says_more = any(each.meaning == "assistants" or says(each.header, CREDITS) for each in columns)
    is_typed = any(each.meaning == "type" for each in columns)
    is_ordered = any(map(order_in, hours[0].above))
    return all(map(_are_blocks, split)) and not is_ordered and (is_typed or not says_more)


def _plans_tables(
    sheets: list[Sheet], table: Table, meanings: Meanings, interview: Interview
) -> Tables:
    read = {source.sheet for source in table.sources}
    names = {each.column: each.name for each in table.fields if each.column is not None}
    told = [
        at
        for at, name in names.items()
        if interview.told(COLUMN + name) in HOURS and interview.told(COLUMN + name) != "hours"
    ]
    if _has_days_and_times(meanings.values()):  # a plan on another sheet only goes with it
        sheets = [each for each in sheets if each.name in read]
    found = []
    for sheet in [each for each in sheets if not each.hidden] or sheets:
        is_listed = sheet.name in read and not table.is_grid
        for layout in layouts_of(sheet, told if is_listed else ()):
            columns = columns_of(layout, names if is_listed else {})
            if _says_when(meanings if is_listed else {}, columns):
                return []
            if not _is_a_plain_list(columns, interview):
                found.append((layout, columns))
    return found


def _of_the_wanted_sheets(
    tables: Tables, sheets: list[Sheet], interview: Interview, account: Account
) -> Tables:
    names = list(dict.fromkeys(layout.sheet.name for layout, _ in tables))
    if len(names) > 1:
        options = {each: Message("{names}", names=each) for each in ["; ".join(names), *names]}
        question = Message("Which sheets are to be read?")
        answer = interview.ask("sheets", question, options, sure=True, example=names[0])
        names = [answer] if answer in names else answer.split("; ")
    for sheet in sheets:
        if sheet.lines and sheet.name not in names:
            account.doubt("table", Message("the sheet {name} is not read", name=quoted(sheet.name)))
    return [(layout, columns) for layout, columns in tables if layout.sheet.name in names]


def _read_study_plan(
    tables: Tables, meanings: Meanings, struck: set[Source], interview: Interview, account: Account
) -> Plan:
    all_columns = [column for _, columns in tables for column in columns]
    ask_about(all_columns, interview)
    # Filled in at once, so that a refusal too shows what the columns were taken for.
    for column in (each for each in all_columns if each.filled):
        if not any(field.name == column.field.name for field in meanings):
            meanings[column.field] = column.meaning
    hours = HoursReader(all_columns, ask_order(all_columns, interview))
    has_many = len({layout.sheet.name for layout, _ in tables}) > 1
    courses = []
    for layout, columns in tables:
        if not any(each.meaning == "course" for each in columns):
            raise Unanswered(Message("it seems to be a study plan, but no column names the course"))
        courses += courses_of(layout, columns, hours, has_many, account)
    if struck := struck.intersection(each.source for each in courses):
        account.leave_out(STRUCK, *sorted(struck))
    if courses := [each for each in courses if each.source not in struck]:
        courses = by_the_week(of_one_semester(courses, interview, account), interview, account)
    if not courses:
        raise Unanswered(Message("no row has both a course and its hours"))
    table = Table(fields=list(meanings), sources=[each.source for each in courses])
    table.struck_rows = struck
    return Plan(A_PLAN, table, meanings, build_plan(courses, interview, account))


def _tell_what_only_plans_have(meanings: Meanings, account: Account) -> None:
    if names := [quoted(field.name) for field, own in meanings.items() if own in OF_A_PLAN]:
        doubt = Message("this is no study plan, so nothing is made of {names}", names=listed(names))
        account.doubt("column", doubt)


def read_plan(
    sheets: list[Sheet], table: Table, meanings: Meanings, interview: Interview, account: Account
) -> Plan | None:
    """None if the file does not say what to teach. The `table` is that of a timetable's reading."""
    is_timetable = _is_surely_a_timetable(table, meanings)
    if tables := [] if is_timetable else _plans_tables(sheets, table, meanings, interview):
        # What was guessed of it as a timetable no longer holds.
        for guessed in (
            meanings,
            interview.questions,
            account.doubts,
            account.notes,
            account.left_out,
        ):
            guessed.clear()
        tables = _of_the_wanted_sheets(tables, sheets, interview, account)
        return _read_study_plan(tables, meanings, table.struck_rows, interview, account)
    _tell_what_only_plans_have(meanings, account)
    if not tells_no_times(meanings) or not {"course", "hours"} <= set(meanings.values()):
        return None
    rows = rows_of(table, meanings, interview, account)
    built = build_demand(rows, Cast(rows, interview), interview, account)
    return Plan(Message("a list of what to teach"), table, meanings, built)
