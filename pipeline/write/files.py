"""A result as the contents of its files."""

import codecs
import json
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

import polars as pl

from pipeline.edition import Edition
from pipeline.read.cells import as_text
from pipeline.read.project import Project
from pipeline.write.fet import fet_files
from stages.problem import Problem
from stages.timetable import Timetable

if TYPE_CHECKING:
    from pipeline.run.result import Result

TIMETABLE_COLUMNS = ("meeting", "day", "start", "end", "room", "course", "type", "lecturers", "groups")
CHANGE_COLUMNS = (
    *("meeting", "change", "from_day", "from_start", "from_end", "from_room"),
    *("to_day", "to_start", "to_end", "to_room", "lecturers", "groups", "course"),
)
# The keys of summary.json whose sentences quote the tables, and so people's availability.
PRIVATE = ("conflict", "findings", "hardest", "warnings", "breaches")


def csv_bytes(columns: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    cells = [[None if cell in ("", None) else as_text(str(cell)) for cell in row] for row in rows]
    return pl.DataFrame(cells, schema=dict.fromkeys(columns, pl.String), orient="row").write_csv().encode()


def for_excel(csv: bytes) -> bytes:
    """Without a byte-order mark, Excel reads UTF-8 in the machine's own code page."""
    return codecs.BOM_UTF8 + csv


def json_bytes(value: object) -> bytes:
    long = isinstance(value, dict) and any(isinstance(each, list) and len(each) > 5000 for each in value.values())
    indent = None if long else 2  # indenting is ten times as slow
    return (json.dumps(value, indent=indent, ensure_ascii=False, allow_nan=False) + "\n").encode()


def timetable_rows(problem: Problem, timetable: Timetable) -> Iterator[list[str]]:
    calendar = problem.calendar
    for block in timetable:
        meeting = problem.meeting[block.meeting]
        place = [calendar.days[block.day], calendar.time(block.start), calendar.end_time(block.end), block.room]
        yield [meeting.id, *place, meeting.course, meeting.type, ";".join(meeting.lecturers), ";".join(meeting.groups)]


def timetable_table(problem: Problem, timetable: Timetable) -> tuple[list[str], list[list[str]]]:
    """The header and the rows. A last column names the calendar events, where the blocks alone would not."""
    rows, edition = list(timetable_rows(problem, timetable)), Edition.of(timetable)
    more = {}
    if problem.calendar.weeks > 1:  # in words, or a spreadsheet would make a date of 1-7
        more["weeks"] = [problem.calendar.in_weeks(problem.meeting[block.meeting].weeks) for block in timetable]
    if edition.events and (names := edition.event_names()) != Edition(timetable).event_names():
        more["event"] = names
    return [*TIMETABLE_COLUMNS, *more], [[*row, *cells] for row, *cells in zip(rows, *more.values(), strict=True)]


def for_students(summary: dict[str, Any]) -> dict[str, Any]:
    unplaced = [block | {"reason": ""} for block in summary["unplaced"]]
    return summary | {key: type(summary[key])() for key in PRIVATE} | {"unplaced": unplaced}


def result_files(result: "Result", blocks: Timetable, summary: dict[str, Any], project: Project) -> dict[str, bytes]:
    """The summary comes last, so that it never speaks of files that are not there yet."""
    files = {}
    if result.timetable is not None or result.partial is not None:
        name = "partial.csv" if result.timetable is None else "timetable.csv"
        files[name] = csv_bytes(*timetable_table(result.problem, blocks))
        if result.changes is not None:
            files["changes.csv"] = csv_bytes(
                (*CHANGE_COLUMNS, *["from_date"] * bool(result.since)),
                (list(row.values()) for row in result.change_rows()),
            )
    if project.fet and result.timetable is not None:
        files |= fet_files(project.fet, result.timetable)
    if project.itc and result.timetable is not None:
        files["timetable.sol"] = "".join(f"{b.meeting} {b.room} {b.day} {b.start}\n" for b in result.timetable).encode()
    return files | {"summary.json": json_bytes(summary)}
