"""The config's `like`: an earlier timetable, to which the new one should stay close."""

import contextlib
from collections import defaultdict
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from pipeline.errors import Faults, InputError, Unreadable
from pipeline.read.config import Config
from pipeline.read.delimited import without_guards
from pipeline.read.header import Headers
from pipeline.read.naming import to_settle
from pipeline.read.schema import TIMETABLE
from pipeline.read.source import timetable_grid
from pipeline.read.strays import without_strays
from pipeline.read.table import Row, read_table
from pipeline.read.times import Times
from pipeline.read.values import items, loose_key, minutes
from stages.messages import Message, Named, Place
from stages.problem import Meeting, Problem
from stages.timetable import Block, Blocks

# Here the columns that describe a block are read too.
_DESCRIBED = TIMETABLE._replace(columns=TIMETABLE.columns | dict.fromkeys(TIMETABLE.informing, ""))


class _Earlier(NamedTuple):
    """A block of the earlier timetable. What today's calendar lacks is None."""

    day: int | None
    start: int | None
    end: int | None
    room: str


def _likeness(course: str, type: str, groups: list[str] | tuple[str, ...]) -> object:
    return loose_key(course), loose_key(type or "lecture"), frozenset(map(loose_key, groups))


def _earlier(row: Row, times: Times) -> _Earlier:
    begins, ends = (row.read(column, minutes, 0, required=True) for column in ("start", "end"))
    day = start = end = None
    with contextlib.suppress(Unreadable):
        day = times.day(row.text("day", required=True))
        start = times.boundary(begins)
        end = times.boundary(ends or 1440, end=True)
    return _Earlier(day, start, end, row.text("room"))


def _blocks(meeting: Meeting, earlier: list[_Earlier], problem: Problem) -> list[Block]:
    """Those that the meeting could have again."""
    lengths, blocks = list(meeting.blocks), []
    for day, start, end, room in earlier:
        if day is not None and start is not None and end is not None and end - start in lengths:
            lengths.remove(end - start)
            kept = room if room in problem.room else ""
            blocks.append(Block(meeting.id, day, start, end - start, kept))
    return blocks


def _rows(path: Path, problem: Problem, config: Config, faults: Faults) -> list[Row]:
    grid = timetable_grid(path, problem, config.encoding, Headers(TIMETABLE, config.naming))
    if not grid.rows:
        cause = Message("is empty, but '{like}' needs a timetable", like=Named("setting", "like"))
        raise InputError(cause.at(grid.place))
    rows = read_table(without_guards(grid), _DESCRIBED, faults, config.naming)
    return without_strays(rows, _DESCRIBED, config.naming, lambda _: False)


def read_like(
    path: Path, problem: Problem, config: Config, faults: Faults
) -> tuple[Problem, Blocks]:
    """The problem with each meeting's earlier starts, and the blocks that a run can start from."""
    times, calendar = Times(problem.calendar), problem.calendar
    found: dict[object, list[_Earlier]] = defaultdict(list)  # by id, and by likeness
    off_the_grid = []
    for row in _rows(path, problem, config, faults):
        block = _earlier(row, times)
        found[loose_key(row.text("meeting", required=True))].append(block)
        if course := row.text("course"):
            found[_likeness(course, row.text("type"), items(row.text("groups")))].append(block)
        if block.start is None:
            off_the_grid.append(row.number)
    meetings, blocks = [], []
    for meeting in problem.meetings:
        likeness = _likeness(meeting.course, meeting.type, meeting.groups)
        if earlier := found.get(loose_key(meeting.id)) or found.get(likeness):
            starts = {
                calendar.on(day, 1 << start)
                for day, start, *_ in earlier
                if day is not None and start is not None
            }
            meeting = replace(meeting, earlier_starts=sum(starts))
            blocks += _blocks(meeting, earlier, problem)
        meetings.append(meeting)
    problem = replace(problem, meetings=tuple(meetings))
    place, advice = Place(str(path)), Message("mend the file")
    if off_the_grid:
        doubt = Message("the calendar has no such day or start, so these blocks cannot stay")
        faults.doubt("like", place.at(*off_the_grid), to_settle("like", doubt, advice))
    if not problem.is_like_another:
        doubt = Message("it has none of today's meetings")
        faults.doubt("like", place, to_settle("like", doubt, advice))
    return problem, tuple(blocks)
