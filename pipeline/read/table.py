"""A grid of text cells, from any source, as a table with named columns."""

from collections.abc import Callable
from itertools import zip_longest
from typing import TypeVar

from pipeline.errors import Faults, InputError, Unreadable
from pipeline.read import limits
from pipeline.read.encoding import without_examples
from pipeline.read.grid import Grid, Struck, Suspect, as_typed, column_letter
from pipeline.read.header import Column, Headers, place_of
from pipeline.read.naming import Naming, setting, to_settle
from pipeline.read.schema import OF_STUDENTS, Schema
from stages.messages import HowTo, Message, Place, listed, quoted

Value = TypeVar("Value")
TOO_LONG = Message("is longer than the limit of {n:,} letters", n=limits.CELL_LETTERS)


class Sheet:
    """What the rows of one table share."""

    def __init__(
        self, grid: Grid, name: str, columns: dict[str, list[Column]], faults: Faults
    ) -> None:
        self.place, self.short_place = grid.place, Place(grid.name)
        self.name, self.columns, self.faults = name, columns, faults
        self.single = [(column, at[0].at) for column, at in columns.items() if len(at) == 1]
        self.joined = [(column, at) for column, at in columns.items() if len(at) > 1]
        self.width = 1 + max((each.at for at in columns.values() for each in at), default=0)
        self.guesses = {column: at[0] for column, at in columns.items() if at[0].guessed}
        self.wrong_guesses: set[str] = set()
        self.headers: tuple[str, ...] = ()

    def named(self, cells: list[str]) -> dict[str, str]:
        cells = cells + [""] * (self.width - len(cells))
        named = {column: cells[index] for column, index in self.single}
        for column, at in self.joined:
            parts = [cells[each.at] for each in at]
            suspects = (part for part in parts if isinstance(part, Suspect))
            named[column] = next(suspects, ";".join(filter(None, parts)))
        return named


class Row:
    def __init__(self, sheet: Sheet, number: int, typed: list[str]) -> None:
        self.sheet = sheet
        self.number = number
        self.typed = typed
        self.cells = sheet.named(typed)

    @property
    def place(self) -> Place:
        return self.sheet.place.at(self.number)

    def fault(self, column: str, cause: Message) -> None:
        sheet = self.sheet
        if column not in sheet.guesses:
            sheet.faults.add_cell(sheet.place, self.number, column, cause)
        elif column not in sheet.wrong_guesses:
            # One line will do: it is more likely the guess that is wrong.
            sheet.wrong_guesses.add(column)
            theirs = sheet.guesses[column]
            line = setting("columns", sheet.name, theirs.header, "ignore")
            advice = Message("; say what it is in the config, like {line}", line=line)
            fault = Message(
                "seems to mean {column}, but {cause}{advice}",
                column=column,
                cause=cause,
                advice=HowTo(advice),
            )
            sheet.faults.add(place_of(theirs.at, sheet.headers, self.place), fault)

    def doubt(self, kind: str, column: str, doubt: Message, advice: Message, *ids: str) -> None:
        """Without a `column`, it is about the whole row."""
        place = self.place.at(column=column)
        self.sheet.faults.doubt(kind, place, to_settle(kind, doubt, advice), *ids)

    def read(
        self, column: str, parse: Callable[[str], Value], empty: Value, required: bool = False
    ) -> Value:
        """The cell's value. A fault is noted and gives `empty`, so that reading goes on."""
        text = self.cells.get(column)
        if not text and not (required and text is not None):
            return empty
        try:
            if not text:
                raise Unreadable(Message("is empty, but needs a value"))
            if isinstance(text, Suspect):
                raise Unreadable(text.message)
            if len(text) > limits.CELL_LETTERS and max(map(len, self.typed)) > limits.CELL_LETTERS:
                raise Unreadable(TOO_LONG)
            return parse(text)
        except Unreadable as error:
            for cause in error.causes:
                self.fault(column, cause)
            return empty

    def text(self, column: str, required: bool = False) -> str:
        return self.read(column, str, "", required)

    def by_header(self, column: str) -> list[tuple[str, str]]:
        """The filled cells that make up a column, each with the user's own header."""
        own = (each for each in self.sheet.columns.get(column, ()) if each.at < len(self.typed))
        return [(each.header, self.typed[each.at]) for each in own if self.typed[each.at]]

    def unread(self) -> tuple[tuple[str, str], ...]:
        """The filled cells in the user's own columns, each with its header."""
        ours = {each.at for columns in self.sheet.columns.values() for each in columns}
        return tuple(
            (header or f"column {column_letter(at)}", getattr(cell, "date", as_typed(cell)))
            for at, (header, cell) in enumerate(zip_longest(self.sheet.headers, self.typed))
            if cell and at not in ours
        )

    def unstruck(self) -> "Row":
        return Row(self.sheet, self.number, [as_typed(cell) for cell in self.typed])


def _no_header(grid: Grid, schema: Schema) -> Message:
    number, cells = grid.rows[0]
    line = setting("columns", schema.name, "THEIRS", "OURS")
    advice = Message(". For headers of your own, put {line} in the config", line=line)
    return Message(
        "no header row names {needed}; row {row} has {cells}{advice}",
        needed=listed(map(quoted, schema.required)),
        row=number,
        cells=quoted(", ".join(cells)),
        advice=HowTo(advice),
    ).at(grid.place)


def read_table(
    grid: Grid,
    schema: Schema,
    faults: Faults,
    naming: Naming | None = None,
    hints: dict[str, set[str]] | None = None,
) -> list[Row]:
    if not grid.rows:  # as a failed export or a full disk leaves a file
        doubt = Message(
            "is empty, without even a header."
            " To settle it, put its rows back, or give it a header if it is to have none"
        )
        faults.doubt("table", grid.place, doubt, schema.name)
        return []
    if grid.doubt:
        doubt = without_examples(grid.doubt) if schema.name in OF_STUDENTS else grid.doubt
        faults.doubt("encoding", grid.place, doubt)
    headers = Headers(schema, naming)
    header = headers.find(grid)
    if not header.fit:
        raise InputError(_no_header(grid, schema))
    sheet = Sheet(grid, schema.name, headers.columns(grid, header, faults, hints or {}), faults)
    sheet.headers = header.names
    repeats, rows = [cells for _, cells in grid.rows[header.first : header.last + 1]], []
    for number, cells in grid.rows[header.last + 1 :]:
        if grid.delimited and any(cells[len(header.names) :]):
            cause = Message(
                "has more cells than the header's {n}; put quotes round a cell with a separator",
                n=len(header.names),
            )
            faults.add_cell(grid.place, number, "", cause)
        row = Row(sheet, number, cells)
        is_filled = any(row.cells.values()) or any(isinstance(cell, Struck) for cell in cells)
        if is_filled and cells not in repeats:
            rows.append(row)
    return rows
