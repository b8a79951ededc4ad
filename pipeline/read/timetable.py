"""A timetable from a CSV file, a workbook or an ITC .sol file."""

import re
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from pathlib import Path

from pipeline.edition import Edition
from pipeline.edition.history import history_in
from pipeline.errors import Faults, InputError, Unreadable, quoted
from pipeline.read import limits
from pipeline.read.cells import from_text
from pipeline.read.delimited import read_delimited
from pipeline.read.encoding import Decoder
from pipeline.read.faculty import read_hours
from pipeline.read.grid import Grid
from pipeline.read.header import Headers
from pipeline.read.ids import Ids
from pipeline.read.itc import read_solution
from pipeline.read.naming import Naming
from pipeline.read.schema import TIMETABLE
from pipeline.read.source import WORKBOOKS
from pipeline.read.strays import without_strays
from pipeline.read.table import read_table
from pipeline.read.times import Times
from pipeline.read.values import id_key, loose_key
from stages.problem import Problem
from stages.timetable import Block

_DATE = re.compile(r"\d{1,4}([./-]) ?\d{1,2}\1 ?\d{2,4}( 0?0:00(:00)?)?|\d\d?[-.][a-z]{3}\.?|[a-z]{3}[-.]\d\d", re.I)
_MONTH = re.compile(r"^\d[^a-z]*$|jan|feb|mar|apr|ma[yj]|jun|jul|a[uv]g|sep|o[ck]t|nov|dec", re.I)


def _as_number(text: str) -> float | None:
    return float(text.replace(",", ".")) if re.fullmatch(r"\d+([.,]\d+)?(e\+?\d{1,2})?", text, re.I | re.A) else None


def _resolve(ids: Ids, numbers: dict[float | None, list[str]], cell: str) -> str:
    """The id in a cell that may have been through a spreadsheet, which turns 007 into 7 and 1-14 into a date."""
    text = from_text(cell)
    if id_key(text) not in ids.known:
        if id_key(cell) in ids.known:
            return ids.one(cell)
        if (number := _as_number(text)) is not None:
            ids.alike[loose_key(text)] = numbers.get(number, [])
        elif _DATE.fullmatch(text) and _MONTH.search(text):
            raise Unreadable(f"{quoted(text)} looks like a {ids.role}'s id that a spreadsheet has turned into a date")
    return ids.one_or_none(text) if ids.role == "room" else ids.one(text)


def _resolver(ids: Ids) -> Callable[[str], str]:
    numbers = defaultdict(list)
    for id in ids.known.values():
        numbers[_as_number(id)].append(id)
    return partial(_resolve, ids, numbers)


def _grid(path: Path, problem: Problem, encoding: str, headers: Headers) -> Grid:
    if path.suffix.lower() in WORKBOOKS:
        from pipeline.read.workbook import Workbook  # slow to import

        book = Workbook(path)
        for grid in map(book.grid, book.names):
            if headers.find(grid).fit > len(TIMETABLE.columns):
                return grid
        raise InputError(f"{path}: no sheet has the columns meeting, day, start and end")
    names = [*problem.meeting, *problem.room, *problem.lecturer, *problem.group, *problem.calendar.days]
    names += [meeting.course for meeting in problem.meetings]
    text = Decoder(encoding, known_text=" ".join(names)).decode(limits.read_bytes(path), path)
    return read_delimited(text, path, headers)


def read_timetable(path: Path, problem: Problem, encoding: str, naming: Naming, outdated: bool) -> Edition:
    """An `outdated` timetable may name meetings and rooms that the problem no longer has."""
    meetings, rooms = Ids("meeting", problem.meeting, outdated), Ids("room", problem.room, outdated)
    if path.suffix.lower() in (".sol", ".out"):
        return Edition(read_solution(path, problem.calendar, meetings, rooms))
    faults, times, blocks, events = Faults(), Times(problem.calendar), [], {}
    faults.accepted, meeting_id, room_id = naming.accept, _resolver(meetings), _resolver(rooms)
    grid = _grid(path, problem, encoding, Headers(TIMETABLE, naming))
    if not grid.rows:
        raise InputError(f"{path}: is empty; a timetable has the columns meeting, day, start, end and room")
    try:
        rows = read_table(grid, TIMETABLE, faults, naming, {"room": set(problem.room)})
        for row in without_strays(rows, TIMETABLE, naming, lambda _: False):
            meetings.in_row(row), rooms.in_row(row)
            meeting = row.read("meeting", meeting_id, "", required=True)
            hours, room = read_hours(row, times, inside=False), row.read("room", room_id, "")
            if hours:
                blocks.append(Block(meeting, *hours, room))
                events[blocks[-1]] = row.text("event")
    except InputError as error:
        faults.take(error)
    if len(blocks) > limits.BLOCKS:
        faults.add(str(path), f"has more than the limit of {limits.BLOCKS:,} blocks")
    for ids in (meetings, rooms):
        ids.report_guesses(faults)
    faults.raise_any()
    edition = Edition(blocks, {block: event for block, event in events.items() if event}, tuple(faults.doubts))
    edition.history = history_in(path.parent, problem)
    return edition
