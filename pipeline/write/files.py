"""A result as the contents of its files."""

import codecs
import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from typing import TYPE_CHECKING, Any

import polars as pl

from pipeline.read.cells import as_text
from pipeline.read.project import Project
from pipeline.record.lessons import ChangeRow, change_columns, lesson_names
from pipeline.record.record import KEY
from pipeline.solution import Solution
from pipeline.write.fet import fet_files
from stages.problem import Problem
from stages.timetable import Block, Timetable

if TYPE_CHECKING:
    from pipeline.run.result import Result

TIMETABLE_COLUMNS = (
    "meeting",
    "day",
    "start",
    "end",
    "room",
    "course",
    "type",
    "lecturers",
    "groups",
)
# The keys of summary.json whose sentences quote the tables, and so people's availability.
PRIVATE = ("conflict", "findings", "hardest", "warnings", "breaches")


def csv_bytes(columns: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    cells = [[None if cell in ("", None) else as_text(str(cell)) for cell in row] for row in rows]
    return (
        pl.DataFrame(cells, schema=dict.fromkeys(columns, pl.String), orient="row")
        .write_csv()
        .encode()
    )


def for_excel(csv: bytes) -> bytes:
    """Without a byte-order mark, Excel reads UTF-8 in the machine's own code page."""
    return codecs.BOM_UTF8 + csv


def json_bytes(value: dict[str, Any]) -> bytes:
    """Indented for people to read, except the record of the publication and very long lists."""
    readable = {key: each for key, each in value.items() if key != KEY}
    is_long = any(isinstance(each, list) and len(each) > 5000 for each in readable.values())
    indent = None if is_long else 2  # indenting is ten times as slow
    text = json.dumps(readable, indent=indent, ensure_ascii=False, allow_nan=False)
    if KEY in value:
        record = json.dumps(value[KEY], ensure_ascii=False)
        text = text.removesuffix("}").rstrip() + f',\n  "{KEY}": {record}\n}}'
    return (text + "\n").encode()


def changes_csv(rows: list[ChangeRow], since: date | None) -> bytes:
    columns = change_columns(since)
    return csv_bytes(columns, ([row.get(column) for column in columns] for row in rows))


def timetable_rows(problem: Problem, timetable: Timetable) -> Iterator[list[str]]:
    calendar = problem.calendar
    for block in timetable:
        meeting = problem.meeting[block.meeting]
        place = [
            calendar.days[block.day],
            calendar.time(block.start),
            calendar.end_time(block.end),
            block.room,
        ]
        yield [
            meeting.id,
            *place,
            meeting.course,
            meeting.type,
            ";".join(meeting.lecturers),
            ";".join(meeting.groups),
        ]


def timetable_table(
    problem: Problem, timetable: Timetable, names: Mapping[Block, str] | None = None
) -> tuple[list[str], list[list[str]]]:
    """The header and the rows.

    A last column names the calendar events, where the blocks alone would not.
    """
    header, rows = list(TIMETABLE_COLUMNS), list(timetable_rows(problem, timetable))
    if problem.calendar.weeks > 1:
        header.append("weeks")
        for row, block in zip(rows, timetable, strict=True):
            # In words, or a spreadsheet would make a date of 1-7.
            row.append(problem.calendar.in_weeks(problem.meeting[block.meeting].weeks))
    if names and (settled := lesson_names(timetable, names)) != lesson_names(timetable, {}):
        header.append("event")
        for row, name in zip(rows, settled, strict=True):
            row.append(name)
    return header, rows


def for_students(summary: dict[str, Any]) -> dict[str, Any]:
    unplaced = [block | {"reason": ""} for block in summary["unplaced"]]
    return summary | {key: type(summary[key])() for key in PRIVATE} | {"unplaced": unplaced}


def result_files(
    result: "Result",
    solution: Solution,
    summary: dict[str, Any],
    project: Project,
    since: date | None,
) -> dict[str, bytes]:
    """The summary comes last, so that it never speaks of files that are not there yet."""
    files = {}
    if result.timetable is not None or result.partial is not None:
        name = "partial.csv" if result.timetable is None else "timetable.csv"
        files[name] = csv_bytes(*timetable_table(result.problem, solution.blocks, solution.names))
        if result.changes is not None:
            files["changes.csv"] = changes_csv(summary["changes"], since)
    if project.fet and result.timetable is not None:
        files |= fet_files(project.fet, result.timetable)
    if project.itc and result.timetable is not None:
        lines = (
            f"{block.meeting} {block.room} {block.day} {block.start}\n"
            for block in result.timetable
        )
        files["timetable.sol"] = "".join(lines).encode()
    return files | {"summary.json": json_bytes(summary)}
