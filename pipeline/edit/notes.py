"""Errors and doubts, each with the cells that it stands at."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from pipeline.edit.sheets import Sheet, Sheets
from pipeline.errors import Faults, InputError
from pipeline.read.grid import column_letter
from pipeline.read.values import loose_key
from stages.messages import NOWHERE, Message, Place


class Note(NamedTuple):
    """An error or a doubt, with the cells that it stands at."""

    text: Message
    doubt: str = ""  # its kind; empty for an error
    table: str = ""  # or `config`
    rows: tuple[int, ...] = ()
    column: str = ""  # a key of the sheet's, or of the config's like `calendar.days`


def _column_naming(sheet: Sheet, number: int, ids: tuple[str, ...]) -> str:
    """Where in a row a doubt belongs that names no column."""
    for index, cell in enumerate(sheet.rows.get(number, ())):
        if ids and loose_key(ids[0]) in loose_key(cell):
            return sheet.key_of(index)
    return sheet.key_of(0)


def _key(sheet: Sheet, place: Place) -> str:
    """The key of the column that a place names. Empty for a whole row."""
    if place.header in sheet.names and place.header:
        return sheet.key_of(sheet.names.index(place.header))
    if place.column in sheet.columns:
        return sheet.key_of(sheet.columns[place.column][0].at)
    letters = [column_letter(index) for index in range(len(sheet.names))]
    return sheet.key_of(letters.index(place.column)) if place.column in letters else place.column


class Notes:
    def __init__(self, config: Path | None, sheets: Sheets | None) -> None:
        self.config = config
        self.by_file: dict[str, Sheet] = {}
        self.unopened: dict[Message, str] = {}  # by why, the tables that do not open at all
        if sheets:
            for table in sheets.names:
                try:
                    self.by_file[sheets[table].grid.place.file] = sheets[table]
                except InputError as error:
                    self.unopened |= dict.fromkeys(error.messages, table)

    def of(self, message: Message, doubt: str = "", ids: tuple[str, ...] = ()) -> Note:
        place = message.place
        if self.config and place.file == str(self.config):
            return Note(message, doubt, "config", (), place.key)
        if not (sheet := self.by_file.get(place.file)):
            return Note(message, doubt, self.unopened.get(message, ""))
        rows = tuple(row for row in place.rows if row in sheet.rows)
        column = _key(sheet, place)
        if rows and not column:
            column = _column_naming(sheet, rows[0], ids)
        return Note(message.at(NOWHERE), doubt, sheet.table, rows, column)

    def errors(self, faults: Faults) -> Iterator[Note]:
        """Each value has its own note, where the terminal tells of like faults as one."""
        yield from map(self.of, faults.general)
        for (place, cause), values in faults.in_cells.items():
            for value, rows in values.items():
                message = Message(cause.key, **cause.values, value=value)
                yield self.of(message.at(replace(place, rows=tuple(rows))))
