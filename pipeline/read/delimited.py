"""Text tables: comma, semicolon or tab."""

import csv
import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from pipeline.errors import InputError
from pipeline.read import limits
from pipeline.read.cells import from_text
from pipeline.read.encoding import LINE_END, Decoded
from pipeline.read.grid import Grid
from pipeline.read.header import TITLE_ROWS, Headers
from pipeline.read.values import tidy
from stages.messages import NOWHERE, Message, Place

_LINE = re.compile(f"[^\r\n]*+(?:{LINE_END.pattern})|[^\r\n]+")
_IN_QUOTES = re.compile(' *"(?:[^"]++|"")*+" *')
# A spreadsheet that has had a whole row formatted saves hundreds of empty columns.
PADDING = 49

csv.field_size_limit(limits.FILE_BYTES)  # a cell that is too long is told with its place later


class Record(NamedTuple):
    line: int  # the first, since a cell in quotes may have several
    cells: list[str]
    typed: str
    ending: str

    def typed_cells(self, separator: str) -> list[str]:
        """Each with its quotes and spaces."""
        pieces = iter(self.typed.split(separator))
        return [separator.join(islice(pieces, cell.count(separator) + 1)) for cell in self.cells]


def records(text: str, separator: str) -> Iterator[Record]:
    lines, first = _LINE.findall(text), 0
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    for cells in reader:
        whole = "".join(lines[first : reader.line_num])
        typed = whole.rstrip("\r\n")
        yield Record(first + 1, cells or [""], typed, whole[len(typed) :])
        first = reader.line_num


def _minding_quotes(record: Record, separator: str, path: Path) -> Iterator[str]:
    """The csv module would drop the quotes of `"Old" hall`, and let an open one swallow rows."""
    line = record.line
    for cell, typed in zip(record.cells, record.typed_cells(separator), strict=True):
        if _IN_QUOTES.fullmatch(typed) or not typed.lstrip().startswith('"'):
            yield cell
        elif typed.partition(separator)[0].partition("\n")[0].count('"') % 2 == 0:
            yield typed
        else:
            cause = Message("a quote opens here and is not closed at the end of its cell")
            raise InputError(cause.at(Place(str(path), line=line)))
        line += typed.count("\n")


def split_at(
    text: str, separator: str, path: Path, most_rows: int, most_columns: int = limits.COLUMNS
) -> Grid:
    place, rows, width, padded = Place(str(path)), [], 0, False
    sound_cell = f'(?:"[^"]*+"|[^"{separator}]*+)'
    soundly_quoted = re.compile(f"{sound_cell}(?:[{separator}]{sound_cell})*+")
    for number, record in enumerate(records(text, separator), 1):
        cells = record.cells
        if '"' in record.typed and not soundly_quoted.fullmatch(record.typed):
            cells = list(_minding_quotes(record, separator, path))
        if (empty := len(record.typed) - len(record.typed.rstrip(separator))) >= PADDING:
            cells, padded = cells[:-empty], True
        width = max(width, len(cells))
        if number >= most_rows + TITLE_ROWS:
            cause = Message("has more than the limit of {rows:,} rows", rows=most_rows)
            raise InputError(cause.at(place))
        if width > most_columns or width * number > limits.CELLS:
            cause = Message(
                "has more than the limit of {columns} columns or {cells:,} cells",
                columns=most_columns,
                cells=limits.CELLS,
            )
            raise InputError(cause.at(place))
        if any(cells := [tidy(cell) for cell in cells]):
            rows.append((number, cells))
    return Grid(place, rows, not padded, name=path.name)


def separator_of(text: str, headers: Headers) -> str:
    """The one under which the header is found."""
    head = [line for line in text.split("\n", 1000)[:1000] if line.strip(",;\t ")][:TITLE_ROWS]

    def fit(separator: str) -> tuple[int, bool]:
        rows = [
            (n, [cell.strip('" ') for cell in line.split(separator, limits.COLUMNS)])
            for n, line in enumerate(head)
        ]
        # A table of one column shows no separator, so it cannot be one that occurs in the text.
        return headers.find(Grid(NOWHERE, rows)).fit, separator not in text

    separator = max(",;\t", key=fit)
    return separator if fit(separator)[0] else max(",;\t", key=text.count)


def read_delimited(decoded: Decoded, path: Path, headers: Headers) -> Grid:
    text = decoded.text.rstrip("\n")
    grid = split_at(text, separator_of(text, headers), path, headers.schema.most_rows)
    return grid._replace(doubt=decoded.doubt)


def without_guards(grid: Grid) -> Grid:
    """The cells without the apostrophes that keep a spreadsheet from running them as formulas."""
    rows = [(number, [from_text(cell) for cell in cells]) for number, cells in grid.rows]
    return grid._replace(rows=rows)
