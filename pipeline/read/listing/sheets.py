"""A file to import, as sheets of text."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from pipeline.errors import InputError
from pipeline.read import limits
from pipeline.read.delimited import split_at, without_guards
from pipeline.read.encoding import decode
from pipeline.read.grid import Area, Grid, TurnedIntoDate, as_typed, column_letter
from pipeline.read.source import WORKBOOKS
from stages.messages import NOTHING, Message, Place, listed, rows_named

OTHER_FORMATS = (".xls", ".ods", ".pdf", ".doc", ".docx", ".odt", ".numbers", ".ics")
LINES_ABOVE = 40  # a header is among the first so many
LINES_TO_SAMPLE = 300
MOST_ROWS_A_PERIOD = 6


class Source(NamedTuple):
    """Where in the file something stands. Without a column, it is the whole row."""

    sheet: str
    row: int
    column: int | None = None

    def __str__(self) -> str:
        return str(Cells(sources=(self,)))


@dataclass(frozen=True)
class Cells(Place):
    """Rows or cells of a file to import. They may lie on several sheets, and under no header."""

    sources: tuple[Source, ...] = ()

    def __str__(self) -> str:
        """Like `list.csv, rows 2 and 3`, or `grid.xlsx, sheet Mon, cell B4`."""
        by_sheet: dict[str, list[Source]] = defaultdict(list)
        for source in dict.fromkeys(self.sources):
            by_sheet[source.sheet].append(source)
        sheets = "; ".join(str(_named(sheet, own)) for sheet, own in by_sheet.items())
        return ", ".join(filter(None, [self.file, sheets]))


def _named(sheet: str, sources: list[Source]) -> Message:
    if sources[0].column is None:
        cells = rows_named(source.row for source in sources)
    else:
        names = listed(f"{column_letter(each.column or 0)}{each.row}" for each in sources)
        cells = Message("cells {names}" if len(sources) > 1 else "cell {names}", names=names)
    return Message("sheet {sheet}, {cells}", sheet=sheet, cells=cells) if sheet else cells


class Line(NamedTuple):
    number: int
    cells: list[str]

    @property
    def texts(self) -> list[str]:
        """What it says, with a merged cell's text once."""
        return list(dict.fromkeys(cell for cell in self.cells if cell))


@dataclass
class Sheet:
    name: str  # empty for a text file
    lines: list[Line]  # those that are not empty, all of one width
    corners: dict[tuple[int, int], tuple[int, int]] = field(default_factory=dict)  # of merged cells
    hidden: bool = False
    doubt: Message = NOTHING  # about its letters, if their encoding is a guess

    @property
    def width(self) -> int:
        return len(self.lines[0].cells) if self.lines else 0

    def source(self, row: int, column: int) -> Source:
        """A merged cell is known by its top left corner."""
        return Source(self.name, *self.corners.get((row, column), (row, column)))

    def only(self, columns: range) -> "Sheet":
        """The same sheet with all other columns emptied."""
        lines = [
            Line(number, [cell if at in columns else "" for at, cell in enumerate(cells)])
            for number, cells in self.lines
        ]
        return Sheet(self.name, [line for line in lines if any(line.cells)], self.corners)


def _sheet(name: str, grid: Grid, hidden: bool = False) -> Sheet:
    rows = {
        number: [cell.date if isinstance(cell, TurnedIntoDate) else cell for cell in cells]
        for number, cells in grid.rows
    }
    corners = _spread(rows, grid.merged)
    width = max(map(len, rows.values()), default=0)
    lines = [
        Line(number, cells + [""] * (width - len(cells))) for number, cells in sorted(rows.items())
    ]
    return Sheet(name, lines, corners, hidden, grid.doubt)


def _spread(
    rows: dict[int, list[str]], merged: tuple[Area, ...]
) -> dict[tuple[int, int], tuple[int, int]]:
    """Fill merged cells also where they reach past the last filled row or column."""
    last_row = max(rows, default=0) + MOST_ROWS_A_PERIOD
    last_column = min(limits.COLUMNS, max(map(len, rows.values()), default=0) + MOST_ROWS_A_PERIOD)
    corners = {}
    for area in merged:
        top, left = area.rows.start, area.columns.start
        if left >= len(rows.get(top, ())) or not as_typed(text := rows[top][left]):
            continue
        columns = range(left, min(area.columns.stop, last_column))
        for number in range(top, min(area.rows.stop, last_row)):
            cells = rows.setdefault(number, [])
            cells += [""] * (columns.stop - len(cells))
            for column in columns:
                cells[column] = text
                corners[number, column] = top, left
    return corners


def _separator(text: str) -> str:
    """The one that cuts most lines into the same number of cells."""
    unquoted = re.sub(r'(?<![^,;\t\n])"(?:[^"]|"")*+"(?![^,;\t\n])', "", text[:200_000])
    lines = [line for line in unquoted.split("\n")[:LINES_TO_SAMPLE] if line.strip()]

    def regularity(separator: str) -> tuple[int, int]:
        counts = Counter(line.count(separator) for line in lines if separator in line)
        return max(((times, count) for count, times in counts.items()), default=(0, 0))

    return max(",;\t", key=regularity)


def read_sheets(path: Path, encoding: str = "") -> list[Sheet]:
    if path.suffix.lower() in OTHER_FORMATS:
        cause = Message(
            "cannot be read in this format; save it as an Excel workbook (.xlsx) or as CSV"
        )
        raise InputError(cause.at(Place(str(path))))
    if path.suffix.lower() in WORKBOOKS:
        from pipeline.read.workbook import Workbook  # slow to import

        book = Workbook(path)
        return [_sheet(name, book.grid(name), name in book.hidden) for name in book.names]
    text, _, doubt = decode(limits.read_bytes(path), path, encoding)
    grid = split_at(text.rstrip("\n"), _separator(text), path, limits.ROWS)
    return [_sheet("", without_guards(grid)._replace(doubt=doubt))]
