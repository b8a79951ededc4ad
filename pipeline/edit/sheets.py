"""The tables as the user typed them, cell by cell, and writing some cells back.

Rows never move. A deleted row is emptied and a new one goes below the last, so a row's number is
all that an edit, an error or an undo needs.
"""

import contextlib
import hashlib
import io
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property, partial
from pathlib import Path

import xlsxwriter

from pipeline.edit.folder import Change, NeedsCleanCopy
from pipeline.edit.memory import Memory, RememberingBook, remembering_source
from pipeline.edit.steps import Cell
from pipeline.errors import Faults, InputError, Refusal
from pipeline.read import limits
from pipeline.read.config import Config
from pipeline.read.grid import Grid, Suspect, TurnedIntoDate, as_typed
from pipeline.read.header import Column, Header, Headers
from pipeline.read.schema import TABLES
from pipeline.read.source import Book, Folder, find_tables
from pipeline.read.values import id_key, name_key
from pipeline.storage.whole import scratch_folder
from pipeline.write import csv_cells, xlsx_cells
from pipeline.write.csv_cells import Cells
from pipeline.write.sheets import write_text
from pipeline.write.xlsx_ranges import Edit
from stages.messages import Message, Place, quoted

# Files as they would be with some cells changed, and the tables in them.
Rewritten = tuple[dict[Path, Change], dict[str, "Sheet"]]
TOO_LARGE = Message(
    "That is larger than the limit of {n} MB.", n=limits.FILE_BYTES // limits.MEGABYTE
)


def mend_first(table: str, row: int, cause: Message) -> Message:
    return Message("First mend row {row} of {table}: {cause}.", row=row, table=table, cause=cause)


def shown(cell: str) -> str:
    if type(cell) is str:
        return cell
    if isinstance(cell, TurnedIntoDate):
        return cell.date
    return "#" if isinstance(cell, Suspect) else as_typed(cell)


def _filled(grid: Grid) -> dict[tuple[int, int], str]:
    return {
        (number, index): cell
        for number, cells in grid.rows
        for index, cell in enumerate(cells)
        if cell
    }


class Sheet:
    """One table. Its columns have keys: Urnik's name where that is one column, and else `#3`."""

    def __init__(self, table: str, grid: Grid, headers: Headers) -> None:
        self.table = table
        self.grid = grid
        self.schema = TABLES[table]
        self.headers = headers
        header = headers.find(grid)
        if grid.rows and not header.fit:
            header = Header(names=tuple(grid.rows[0][1]))
        self.header_row = grid.rows[header.last][0] if grid.rows else 1
        self.rows = {number: cells for number, cells in grid.rows if number > self.header_row}
        width = max((len(cells) for _, cells in grid.rows[header.first :]), default=0)
        self.names = [*header.names, *[""] * width][:width]
        self.columns: dict[str, list[Column]] = {}
        if grid.rows:
            with contextlib.suppress(InputError):
                self.columns = headers.columns(grid, header, Faults(), {})
        for at, name in enumerate(self.names):  # no reader needs these, but the screens do
            if name_key(name) in self.schema.informing:
                self.columns.setdefault(name_key(name), [Column(at, name)])
        self.meanings = {each.at: name for name, at in self.columns.items() for each in at}

    @cached_property
    def filled(self) -> dict[tuple[int, int], str]:
        return _filled(self.grid)

    @cached_property
    def stamp(self) -> str:
        """Changes whenever a cell below the header does."""
        cells = [each for each in self.filled.items() if each[0][0] > self.header_row]
        return hashlib.sha256(repr(cells).encode()).hexdigest()[:16]

    @property
    def next_row(self) -> int:
        return max(self.rows, default=self.header_row) + 1

    def key_of(self, index: int) -> str:
        meaning = self.meanings.get(index)
        return meaning if meaning and len(self.columns[meaning]) == 1 else f"#{index}"

    def index_of(self, key: str) -> int | None:
        """None for a column of Urnik's that the table does not have yet."""
        if key in self.columns:
            return self.columns[key][0].at
        if key in (*self.schema.columns, *self.schema.informing):
            return None
        if key in (f"#{index}" for index in range(len(self.names))):
            return int(key[1:])
        raise Refusal(Message("The table {table} has no such column.", table=self.table))

    def cell(self, number: int, index: int | None) -> str:
        cells = self.rows.get(number, ())
        return shown(cells[index]) if index is not None and index < len(cells) else ""

    def value(self, number: int, column: str) -> str:
        """What a row says under one of Urnik's names, in however many columns."""
        own = self.columns.get(column, ())
        if len(own) == 1:
            return self.cell(number, own[0].at)
        return ";".join(filter(None, (self.cell(number, each.at) for each in own)))

    def row_with(self, id: str) -> int:
        """The number of the row that has this id. There must be one."""
        return next(row for row in self.rows if id_key(self.value(row, "id")) == id_key(id))

    def by_index(self, cells: Mapping[tuple[int, str], str]) -> dict[tuple[int, int], str]:
        """The cells that would change, with headers for the columns that are still missing."""
        indices = {key: self.index_of(key) for _, key in cells}
        wanted = [key for (_, key), text in cells.items() if text and indices[key] is None]
        if wanted and not self.names:
            wanted = [*self.schema.required, *wanted]
        found = {}
        for index, key in enumerate(dict.fromkeys(wanted), len(self.names)):
            found[self.header_row, index] = key
            indices[key] = index
        for (number, key), text in cells.items():
            if not self.header_row < number <= self.schema.most_rows:
                raise Refusal(
                    Message("A table may have {n:,} rows, and no more.", n=self.schema.most_rows)
                )
            if (at := indices[key]) is not None and text != self.cell(number, at):
                found[number, at] = text
        return found


class Sheets:
    """All the tables of a project, as they are on disk now."""

    def __init__(self, config: Config, memory: Memory) -> None:
        self.config, self.data, self.memory = config, config.data, memory
        self.source = remembering_source(config, memory)
        self.names = find_tables(self.data, self.source.names, config.naming, Faults())
        self.source.open(self.names, Faults())
        self.opened: dict[str, Sheet] = {}

    def _headers(self, table: str) -> Headers:
        return Headers(TABLES[table], self.config.naming)

    def __getitem__(self, table: str) -> Sheet:
        if table not in TABLES:
            raise Refusal(Message("There is no such table."))
        if table not in self.opened:
            name = self.names.get(table)
            grid = (
                self.source.grid(name, table) if name else Grid(Place(f"{self.data}, {table}"), [])
            )
            origin = id(grid.rows), grid.place, self.config.naming
            make = partial(Sheet, table, grid, self._headers(table))
            self.opened[table] = self.memory.recall(table, origin, make)
        return self.opened[table]

    def readable(self) -> Iterator[Sheet]:
        """The user has been told of those that do not open."""
        for table in TABLES:
            try:
                sheet = self[table]
            except InputError:
                continue
            yield sheet

    def _read_back(self, table: str, cells: Cells, result: Grid) -> Sheet:
        """Nothing is written that would not read back as it was typed."""
        expected = self[table].filled | dict(cells)
        if _filled(result) != {place: text for place, text in expected.items() if text}:
            raise NeedsCleanCopy(
                Message(
                    "The table {table} would not read back as you typed it."
                    " Some of its cells may be struck out, or formatted in a way that hides them.",
                    table=table,
                )
            )
        return Sheet(table, result, self._headers(table))

    def _name_for(self, table: str, taken: Iterable[str], suffix: str = "") -> str:
        """Its sheet or file. A new one needs a name that is free in any case, and is read as it."""
        if table in self.names:
            return self.names[table]
        in_use = {name.casefold(): name for name in taken}
        for bare in (table, table.removesuffix("s"), f"{table}_"):
            name = bare + suffix
            found = find_tables(self.data, {name: bare}, self.config.naming, Faults())
            if name not in in_use and found.get(table) == name:
                return name
        cause = Message(
            "The table {table} cannot be added, since {name} is used for something else."
            " Give that another name.",
            table=table,
            name=quoted(in_use.get(table + suffix, table + suffix)),
        )
        raise Refusal(cause)

    def _new_texts(self, source: Folder, changes: Mapping[str, Cells]) -> Rewritten:
        files, sheets = {}, {}
        for table, cells in changes.items():
            path = self.data / self._name_for(table, source.names, ".csv")
            old = limits.read_bytes(path) if table in self.names else None
            decoded = source.decoded(old or b"", path.name)
            new = csv_cells.patched(old or b"", decoded, self._headers(table), cells)
            files[path] = old, new
            sheets[table] = self._read_back(table, cells, source.grid_of(new, path.name, table))
        return files, sheets

    def _new_book(self, source: Book, changes: Mapping[str, Cells], folder: Path) -> Rewritten:
        old = source.book.content
        names = {table: self._name_for(table, source.book.all_names) for table in changes}
        by_name = {
            names[table]: Edit(self[table].header_row, self[table].next_row - 1, cells)
            for table, cells in changes.items()
        }
        try:
            new = xlsx_cells.with_cells(old, list(self.names.values()), by_name)
        except xlsx_cells.Unfaithful as error:
            raise NeedsCleanCopy(error.message) from None
        with scratch_folder(folder) as scratch:
            (scratch / self.data.name).write_bytes(new)
            result = RememberingBook(scratch / self.data.name, self.memory)
        sheets = {}
        for table in changes:
            sheets[table] = self._read_back(table, changes[table], result.grid(names[table], table))
        return {self.data: (old, new)}, sheets

    def rewritten(self, changed: Iterable[Cell], folder: Path) -> Rewritten:
        """A workbook is tried out in the `folder`."""
        changes: dict[str, dict[tuple[int, int], str]] = {}
        for cell in changed:
            changes.setdefault(cell.table, {})[cell.row, cell.column] = cell.new
        if isinstance(self.source, Book):
            files, sheets = self._new_book(self.source, changes, folder)
        else:
            files, sheets = self._new_texts(self.source, changes)
        if any(len(new) > limits.FILE_BYTES for _, new in files.values()):
            raise Refusal(TOO_LARGE)
        return files, sheets

    def clean_workbook(self) -> bytes:
        """Every table with all its columns, as plain text."""
        content = io.BytesIO()
        with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
            as_text = book.add_format({"num_format": "@"})
            for table, name in self.names.items():
                is_mapped_whole = name_key(name) in self.config.naming.tables
                sheet = book.add_worksheet(name if is_mapped_whole else self.source.names[name])
                sheet.set_column(0, limits.COLUMNS, 16, as_text)
                for (number, index), cell in _filled(self[table].grid).items():
                    if isinstance(cell, Suspect) and not isinstance(cell, TurnedIntoDate):
                        raise Refusal(mend_first(table, number, cell.message))
                    text = cell.date if isinstance(cell, TurnedIntoDate) else cell
                    write_text(sheet, number - 1, index, text, as_text)
        return content.getvalue()
