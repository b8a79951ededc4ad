"""A result as the contents of its files."""

import codecs
import csv
import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from functools import cache
from types import SimpleNamespace
from typing import Any

from pipeline.read.cells import as_text
from pipeline.read.project import Project
from pipeline.read.schema import EXCEPTIONS
from pipeline.record.dated import LESSON_COLUMNS
from pipeline.record.differences import DATE_COLUMNS
from pipeline.record.lessons import CHANGE_COLUMNS, DETAIL_COLUMNS, ChangeRow, lesson_names
from pipeline.storage.students import SECTIONS_FILE
from pipeline.write.fet import fet_files
from pipeline.write.output import CLASS_LISTS
from pipeline.write.students import CLASS_COLUMNS, SECTION_COLUMNS, class_rows, section_rows
from stages.dated.lessons import DatedLesson
from stages.problem import Alteration, Problem
from stages.timetable import Timetable, as_chosen
from stages.week import clock

PLACE_COLUMNS = ("meeting", "day", "start", "end", "room")
TIMETABLE_COLUMNS = (*PLACE_COLUMNS, "course", "type", "lecturers", "groups")
# The keys of summary.json whose sentences quote the tables, and so people's availability.
PRIVATE = ("conflict", "findings", "hardest", "warnings", "breaches", "clashes", "rounds")


def csv_bytes(columns: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    guarded = cache(as_text)  # most cells are alike
    lines: list[str] = []
    # With any other line end than its own, the writer would not quote a lone carriage return.
    writer = csv.writer(SimpleNamespace(write=lines.append))
    for row in (columns, *rows):  # a header may be the user's too
        writer.writerow(["" if cell is None else guarded(str(cell)) for cell in row])
    return "".join(line.removesuffix("\r\n") + "\n" for line in lines).encode()


def for_excel(content: bytes) -> bytes:
    """Without a byte-order mark, Excel reads UTF-8 in the machine's own code page."""
    return codecs.BOM_UTF8 + content


def json_bytes(value: dict[str, Any]) -> bytes:
    """Indented for people to read, unless it has very long lists."""
    is_long = any(isinstance(each, list) and len(each) > 5000 for each in value.values())
    indent = None if is_long else 2  # indenting is ten times as slow
    return (json.dumps(value, indent=indent, ensure_ascii=False, allow_nan=False) + "\n").encode()


def changes_csv(rows: list[ChangeRow], since: date | None = None) -> bytes:
    is_dated = since or any("from_date" in row for row in rows)
    columns = (*CHANGE_COLUMNS, *(["from_date"] if is_dated else []), *DETAIL_COLUMNS)
    if any(DATE_COLUMNS[0] in row for row in rows):
        columns += DATE_COLUMNS
    return csv_bytes(columns, ([row.get(column) for column in columns] for row in rows))


def lessons_csv(lessons: Iterable[DatedLesson]) -> bytes:
    rows, time = [], cache(clock)
    for lesson in lessons:
        day, begins, ends, room, lecturers = lesson.now
        when = str(day), time(begins), time(ends)
        people = ";".join(lecturers), ";".join(lesson.groups)
        rows.append([*when, lesson.meeting, room, *people, lesson.state, lesson.course])
    return csv_bytes(LESSON_COLUMNS, sorted(rows))


def exception_cells(row: Alteration) -> dict[str, str]:
    """As the table has them."""
    return {
        "meeting": row.meeting,
        "date": str(row.date),
        "start": "" if row.start is None else clock(row.start),
        "cancelled": "yes" if row.cancelled else "",
        "new_date": str(row.new_date or ""),
        "new_start": "" if row.new_start is None else clock(row.new_start),
        "new_room": row.new_room,
        "new_lecturers": ";".join(row.new_lecturers),
        "note": row.note,
    }


def exceptions_csv(rows: Sequence[Alteration]) -> bytes:
    """The user's own columns come along."""
    cells = [dict(row.others) | exception_cells(row) for row in rows]
    columns = list(dict.fromkeys([*EXCEPTIONS.columns, *(name for row in cells for name in row)]))
    return for_excel(csv_bytes(columns, ([row.get(name) for name in columns] for row in cells)))


def timetable_rows(problem: Problem, timetable: Timetable) -> Iterator[list[str]]:
    calendar = problem.calendar
    for block in timetable:
        meeting = problem.meeting[block.meeting]
        when = calendar.days[block.day], calendar.time(block.start), calendar.end_time(block.end)
        people = ";".join(meeting.lecturers), ";".join(meeting.groups)
        yield [meeting.id, *when, block.room, meeting.course, meeting.type, *people]


def timetable_table(problem: Problem, timetable: Timetable) -> tuple[list[str], list[list[str]]]:
    """The header and the rows. A last column names the calendar events, unless the blocks do."""
    problem = as_chosen(problem, timetable)
    header, rows = list(TIMETABLE_COLUMNS), list(timetable_rows(problem, timetable))
    if problem.calendar.weeks > 1:
        header.append("weeks")
        for row, block in zip(rows, timetable, strict=True):
            # In words, or a spreadsheet would make a date of 1-7.
            row.append(problem.calendar.in_weeks(problem.meeting[block.meeting].weeks))
    if (names := lesson_names(timetable)) != lesson_names(Timetable(timetable.blocks)):
        header.append("event")
        for row, name in zip(rows, names, strict=True):
            row.append(name)
    return header, rows


def student_files(
    settled: Problem, timetable: Timetable, links: Mapping[str, str] | None = None
) -> dict[str, bytes]:
    """The office's files about single students, if any. The `links` are a publication's."""
    if not settled.students:
        return {}
    sections = section_rows(settled, timetable, links)
    return {
        SECTIONS_FILE: for_excel(csv_bytes(SECTION_COLUMNS, sections)),
        CLASS_LISTS: for_excel(csv_bytes(CLASS_COLUMNS, class_rows(settled))),
    }


def for_students(summary: dict[str, Any]) -> dict[str, Any]:
    unplaced = [block | {"reason": ""} for block in summary["unplaced"]]
    # The next step has the office's paths, and may say when someone is away.
    shown = {key: value for key, value in summary.items() if key != "next_step"}
    return shown | {key: type(summary[key])() for key in PRIVATE} | {"unplaced": unplaced}


def timetable_files(
    name: str, problem: Problem, timetable: Timetable, links: Mapping[str, str] | None = None
) -> dict[str, bytes]:
    """A timetable and its sections."""
    content = csv_bytes(*timetable_table(problem, timetable))
    return {name: content} | student_files(as_chosen(problem, timetable), timetable, links)


def for_other_programs(project: Project, timetable: Timetable) -> dict[str, bytes]:
    """A valid timetable in the format that its problem came in."""
    if project.fet:
        return fet_files(project.fet, timetable)
    if not project.itc:
        return {}
    lines = (f"{block.meeting} {block.room} {block.day} {block.start}\n" for block in timetable)
    return {"timetable.sol": "".join(lines).encode()}
