"""A document's paragraphs and tables, one under the other on a page.

A paragraph gets a line of its own, since it often names the group or the day of the table below.
"""

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from pipeline.errors import Refusal
from pipeline.read.grid import Area, Texts, as_typed
from pipeline.read.listing.formats.page import Page, area, check_size
from pipeline.read.rich_text import Run, without_struck
from stages.messages import Message

Paragraph = list[Run]
LEAST_ROWS = 3  # of a table that is more than the lines of one class
NO_TABLE = Message(
    "has no table, and only tables can be read. If the timetable is a picture in it, or is kept"
    " elsewhere, ask for the spreadsheet that it was made from"
)


@dataclass
class Box:
    """A table's cell."""

    blocks: list["Block"] = field(default_factory=list)
    height: int = 1
    width: int = 1


@dataclass
class Table:
    rows: list[list[Box]]  # each without the boxes that reach into it from above

    @property
    def boxes(self) -> list[Box]:
        return [box for row in self.rows for box in row]

    @property
    def size(self) -> int:
        return sum(box.width * min(box.height, len(self.rows)) for box in self.boxes)


Block = Paragraph | Table


def _tables_in(table: Table) -> Iterator[Table]:
    for block in (block for box in table.boxes for block in box.blocks):
        if isinstance(block, Table):
            yield block
            yield from _tables_in(block)


def _is_frame(table: Table) -> bool:
    """Whether it only lays out the page, around the table that matters."""
    if len(table.boxes) == 1:
        return True
    is_small = len(table.rows) < LEAST_ROWS or max(map(len, table.rows)) == 1
    least = 1 if is_small else len(table.boxes)
    large = (each for each in _tables_in(table) if len(each.boxes) > least)
    return any(len(each.rows) >= LEAST_ROWS and len(each.boxes) >= 3 * LEAST_ROWS for each in large)


def _unframed(blocks: Iterable[Block]) -> Iterator[Block]:
    for block in blocks:
        if isinstance(block, Table) and _is_frame(block):
            yield from _unframed(inner for box in block.boxes for inner in box.blocks)
        else:
            yield block


def lines_of(blocks: list[Block]) -> Iterator[Paragraph]:
    """Each cell of a table within a cell makes a line, as it holds one thing about the class."""
    for block in blocks:
        if isinstance(block, Table):
            lines = (line for box in block.boxes for line in lines_of(box.blocks))
            yield from (line for line in lines if any(text.strip() for text, _ in line))
        else:
            yield block


def _text(blocks: list[Block]) -> str:
    return without_struck([run for line in lines_of(blocks) for run in (*line, ("\n", False))])


def _placed(table: Table) -> Iterator[tuple[Area, Box]]:
    """Each box lies in the first column that is free. Rows are counted from 0."""
    taken_until: dict[int, int] = {}  # by column, the first row that is free
    for number, row in enumerate(table.rows):
        column = 0
        for box in row:
            while taken_until.get(column, 0) > number:
                column += 1
            height = min(box.height, len(table.rows) - number)
            place = area(number, column, height, box.width)
            taken_until |= dict.fromkeys(place.columns, place.rows.stop)
            yield place, box
            column = place.columns.stop


def _laid_out(table: Table, top: int) -> Iterator[tuple[Area, str]]:
    """A column in which no cell begins is only a part of the one before it."""
    placed = list(_placed(table))
    starts = sorted({place.columns.start for place, _ in placed})
    for (rows, columns), box in placed:
        own = range(bisect_left(starts, columns.start), bisect_left(starts, columns.stop))
        yield Area(range(top + rows.start, top + rows.stop), own), _text(box.blocks)


def page_of(blocks: Iterable[Block]) -> Page:
    cells: Texts = {}
    merged, top, has_table = [], 1, False
    blocks = list(_unframed(blocks))
    check_size(sum(block.size for block in blocks if isinstance(block, Table)))
    for block in blocks:
        if isinstance(block, Table):
            for place, text in _laid_out(block, top):
                cells[place.rows.start, place.columns.start] = text
                has_table |= bool(as_typed(text))
                if place.size > 1:
                    merged.append(place)
            top += len(block.rows) + 1
        elif as_typed(text := _text([block])):
            cells[top, 0] = text
            top += 1
    if not has_table:
        raise Refusal(NO_TABLE)
    return Page("", cells, tuple(merged))
