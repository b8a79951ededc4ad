"""The cells of a timetable's file."""

from pathlib import Path

from pipeline.errors import InputError
from pipeline.read import limits
from pipeline.read.delimited import read_delimited
from pipeline.read.encoding import decode
from pipeline.read.grid import Grid
from pipeline.read.header import Headers
from pipeline.read.schema import TIMETABLE
from pipeline.read.source import WORKBOOKS
from stages.messages import Message, Place
from stages.problem import Problem


def timetable_grid(path: Path, problem: Problem, encoding: str, headers: Headers) -> Grid:
    if path.suffix.lower() in WORKBOOKS:
        from pipeline.read.workbook import Workbook  # slow to import

        book = Workbook(path)
        for grid in map(book.grid, book.names):
            if headers.find(grid).fit > len(TIMETABLE.columns):
                return grid
        cause = Message("no sheet has the columns meeting, day, start and end")
        raise InputError(cause.at(Place(str(path))))
    names = [
        *problem.meeting,
        *problem.room,
        *problem.lecturer,
        *problem.group,
        *problem.calendar.days,
    ]
    names += [meeting.course for meeting in problem.meetings]
    decoded = decode(limits.read_bytes(path), path, encoding, ["\n".join(names).encode()])
    return read_delimited(decoded, path, headers)
