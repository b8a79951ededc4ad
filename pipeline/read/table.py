"""A grid of text cells, from any source, as a table with named columns."""

from collections.abc import Callable
from typing import NamedTuple, TypeVar

from loguru import logger

from pipeline.errors import Faults, InputError, Unreadable, near_match, quoted
from pipeline.read import limits
from pipeline.read.schema import SYNONYMS, TIMETABLE, Schema
from pipeline.read.values import name_key
from stages.words import listed

Value = TypeVar("Value")
MISSPELT = 0.75
TITLE_ROWS = 30


class Suspect(str):
    """A cell that must not be read. Its text says why."""


class Grid(NamedTuple):
    place: str
    rows: list[tuple[int, list[str]]]  # those that are not empty, with their numbers
    delimited: bool = False


class Row:
    def __init__(self, place: str, number: int, cells: dict[str, str], faults: Faults) -> None:
        self.place, self.number, self.cells, self.faults = place, number, cells, faults

    def fault(self, column: str, cause: str) -> None:
        self.faults.add(f"{self.place}, row {self.number}, column {column}", cause)

    def read(self, column: str, parse: Callable[[str], Value], empty: Value, required: bool = False) -> Value:
        """The cell's value. A fault is noted and gives `empty`, so that reading goes on."""
        text = self.cells.get(column, "")
        try:
            if isinstance(text, Suspect):
                raise Unreadable(text)
            if len(text) > limits.CELL_LETTERS:
                raise Unreadable(f"is longer than the limit of {limits.CELL_LETTERS:,} letters")
            if required and not text and column in self.cells:
                raise Unreadable("is empty, but needs a value")
            return parse(text) if text else empty
        except Unreadable as error:
            for cause in error.args:
                self.fault(column, cause)
            return empty

    def text(self, column: str, required: bool = False) -> str:
        return self.read(column, str, "", required)


def find_header(grid: Grid, schema: Schema) -> tuple[int, int]:
    """How well the likeliest header row fits, and its index. Rows above it are a title."""
    best = (0, 0)
    for index, (_, cells) in enumerate(grid.rows[:TITLE_ROWS]):
        names = {name_key(cell) for cell in cells}
        fit = len(names & schema.columns.keys())
        if names >= set(schema.required):
            return fit + len(schema.columns), index
        if fit > best[0]:
            best = (fit, index)
    return best


def _columns(place: str, header: list[str], schema: Schema, faults: Faults) -> dict[str, int]:
    keys = [name_key(cell) for cell in header]
    absent = [name for name in schema.columns if name not in keys]
    columns: dict[str, int] = {}
    ignored = []
    for index, key in enumerate(keys):
        if key in columns:
            faults.add(f"{place}, column {key}", "this column is there twice")
        elif key in schema.columns:
            columns[key] = index
        elif key:
            bare = key.split("(")[0].strip("_?")
            meant = SYNONYMS[bare] if SYNONYMS.get(bare) in absent else near_match(bare, absent, MISSPELT)
            if meant and meant not in columns:
                cause = f"unknown column; did you mean {quoted(meant)}? (To have it ignored, name it 'note'.)"
                faults.add(f"{place}, column {quoted(header[index])}", cause)
                columns[meant] = index
            elif not key.startswith(("note", "comment")):
                ignored.append(quoted(header[index]))
    for name in schema.required:
        if name not in columns:
            faults.add(place, f"the header has no column {quoted(name)}")
    if ignored and schema is not TIMETABLE:
        logger.warning("{}: not using the column {}", place, listed(ignored))
    return columns


def read_table(grid: Grid, schema: Schema, faults: Faults) -> list[Row]:
    if not grid.rows:
        return []
    fit, index = find_header(grid, schema)
    if not fit:
        number, cells = grid.rows[0]
        needed = listed(map(quoted, schema.required))
        raise InputError(f"{grid.place}: no header row names {needed}; row {number} has {quoted(', '.join(cells))}")
    number, header = grid.rows[index]
    columns = _columns(f"{grid.place}, row {number}", header, schema, faults)
    rows = []
    for number, cells in grid.rows[index + 1 :]:
        if grid.delimited and any(cells[len(header) :]):
            cause = (
                f"has {len(cells)} cells, but the header has {len(header)}; put quotes round a cell with a separator"
            )
            faults.add(f"{grid.place}, row {number}", cause)
        named = {name: cells[at] if at < len(cells) else "" for name, at in columns.items()}
        if any(named.values()) and cells != header:
            rows.append(Row(grid.place, number, named, faults))
    return rows
