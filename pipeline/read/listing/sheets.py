"""A file to import, as sheets of text."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from itertools import product
from pathlib import Path
from typing import NamedTuple

from pipeline.errors import InputError
from pipeline.read import limits
from pipeline.read.grid import Area, Texts, TurnedIntoDate, as_typed, column_letter
from pipeline.read.listing.formats import read_pages
from pipeline.read.listing.formats.page import TOO_MANY_CELLS, Page
from stages.messages import NOTHING, Message, Place, listed, rows_named

LINES_ABOVE = 40  # a header is among the first so many
MOST_ROWS_A_PERIOD = 6
MOST_STRAYS_A_COLUMN = 2
REACH = 250  # columns past the last that holds more than strays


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
    remarks: tuple[Message, ...] = ()  # what of it is not read, or is read by a guess
    zone: str = ""  # the time zone that a calendar names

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


def _within_reach(cells: Texts) -> Texts:
    """Without the strays far to the right, each of which would make all lines that wide."""
    filled = Counter(column for _, column in cells)
    used = [column for column, count in filled.items() if count > MOST_STRAYS_A_COLUMN]
    last = max(used or filled, default=0) + REACH
    return {(row, column): text for (row, column), text in cells.items() if column <= last}


def _merged_within(page: Page, cells: Texts) -> list[Area]:
    """The merged cells that hold a text, also where they reach past the last filled cell."""
    end_row = max((row for row, _ in cells), default=0) + MOST_ROWS_A_PERIOD
    end_column = _width(cells) + MOST_ROWS_A_PERIOD
    filled = (area for area in page.merged if (area.rows.start, area.columns.start) in cells)
    return [area.cut(end_row, end_column) for area in filled]


def _width(cells: Texts) -> int:
    return max((column + 1 for _, column in cells), default=0)


def _lines(cells: Texts) -> list[Line]:
    width = _width(cells)
    rows = {number: [""] * width for number in sorted({row for row, _ in cells})}
    for (number, column), text in cells.items():
        rows[number][column] = text.date if isinstance(text, TurnedIntoDate) else text
    return [Line(*row) for row in rows.items()]


def _sheet(page: Page, path: Path, most_cells: int) -> Sheet:
    filled = {at: text for at, text in page.cells.items() if as_typed(text)}
    cells = _within_reach(filled)
    merged = _merged_within(page, cells)
    too_big = Sheet(page.name, [], remarks=(TOO_MANY_CELLS.at(_place_of(page, path)),))
    if sum(area.size for area in merged) > most_cells:
        return too_big
    remarks = [each if each.place.file else each.at(_place_of(page, path)) for each in page.remarks]
    if strays := sorted(filled.keys() - cells.keys()):
        place = Cells(str(path), sources=tuple(Source(page.name, *at) for at in strays))
        remarks.append(Message("is not read, since it lies far from all other cells").at(place))
    corners: dict[tuple[int, int], tuple[int, int]] = {}
    for rows, columns in merged:
        corners |= dict.fromkeys(product(rows, columns), (rows.start, columns.start))
    cells |= {at: cells[corner] for at, corner in corners.items()}
    if len({row for row, _ in cells}) * _width(cells) > most_cells:
        return too_big
    lines = _lines(cells)
    return Sheet(page.name, lines, corners, page.hidden, page.doubt, tuple(remarks), page.zone)


def _place_of(page: Page, path: Path) -> Place:
    return Place(f"{path}, sheet {page.name}" if page.name else str(path))


def read_sheets(path: Path, encoding: str = "") -> list[Sheet]:
    """A sheet that cannot be read is empty, and its `remarks` say why. That refuses the file only
    if no other sheet holds anything.
    """
    sheets, cells_left = [], limits.CELLS
    for page in read_pages(path, encoding):
        sheets.append(sheet := _sheet(page, path, cells_left))
        cells_left -= len(sheet.lines) * sheet.width
    remarks = [remark for sheet in sheets for remark in sheet.remarks]
    if remarks and not any(sheet.lines for sheet in sheets):
        raise InputError(*remarks)
    return sheets
