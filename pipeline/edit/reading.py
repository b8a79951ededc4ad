"""A project as it stands on disk, whether or not it has errors."""

import contextlib
import copy
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from pipeline import api
from pipeline.edit.cells import Typed, changed_cells
from pipeline.edit.folder import stamps_of
from pipeline.edit.memory import Memory
from pipeline.edit.sheets import Sheet, Sheets
from pipeline.edit.words import ScreenWords
from pipeline.errors import Faults, InputError, Refusal
from pipeline.read import itc
from pipeline.read.config import Config, read_config
from pipeline.read.grid import column_letter
from pipeline.read.project import Project, project_of
from pipeline.read.values import loose_key
from stages.messages import NOWHERE, Message, Place, counted, listed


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


class Reading:
    def __init__(self, path: Path, memory: Memory) -> None:
        self.path, self.faults = path, Faults()
        self.config: Config | None = None
        self.found_sheets: Sheets | None = None
        self.inputs = [path]
        self.stamps = stamps_of(self.inputs)
        self.has_tables = path.suffix.lower() not in (".fet", *itc.SUFFIXES)
        if not self.has_tables:
            return
        try:
            self.config = read_config(path, self.faults)
            self.inputs += filter(None, [self.config.data, self.config.like])
            self.stamps += stamps_of(self.inputs[1:])
            self.found_sheets = Sheets(self.config, memory)
        except InputError as error:
            self.faults.take(error)

    @property
    def is_current(self) -> bool:
        if self.has_tables and not self.found_sheets:
            return False  # what it lacked may be any file
        return self.stamps == stamps_of(self.inputs)

    @property
    def sheets(self) -> Sheets:
        if not self.has_tables:
            raise Refusal(
                Message("This file has no tables. Drop it on the start screen to make some of it.")
            )
        if not self.found_sheets:
            faults = listed(self.faults.found, 3)
            raise Refusal(Message("The tables cannot be read: {faults}", faults=faults))
        return self.found_sheets

    @cached_property
    def sound_project(self) -> Project | None:
        try:
            if not self.has_tables:
                return api.load(self.path)
            if self.config and self.found_sheets:
                return project_of(self.path, self.config, self.found_sheets.source, self.faults)
        except InputError as error:
            if not self.has_tables:
                self.faults.take(error)
        return None

    @property
    def project(self) -> Project:
        if not self.sound_project:
            errors = counted(sum(not note.doubt for note in self.notes), "error")
            raise Refusal(
                Message(
                    "The data has {errors} to mend first: {first}",
                    errors=errors,
                    first=listed(self.faults.found[:1]),
                )
            )
        return self.sound_project

    @cached_property
    def words(self) -> ScreenWords:
        return ScreenWords(self.sound_project.problem if self.sound_project else None)

    def project_with(self, typed: Mapping[str, Typed]) -> Project | None:
        """As it would be with these cells, if it would have no errors. Nothing is changed."""
        if not typed:
            return self.project
        cells, _ = changed_cells(self.sheets, typed)
        _, sheets = self.sheets.rewritten(cells, self.path.parent)
        source = copy.copy(self.sheets.source)
        source.tried = {table: sheet.grid for table, sheet in sheets.items()}
        with contextlib.suppress(InputError):
            return project_of(self.path, self.sheets.config, source, Faults())
        return None

    @cached_property
    def _sheets_by_file(self) -> dict[str, Sheet]:
        found = {}
        for table in self.found_sheets.names if self.found_sheets else ():
            with contextlib.suppress(InputError):
                found[self.sheets[table].grid.place.file] = self.sheets[table]
        return found

    def _note(self, message: Message, doubt: str = "", ids: tuple[str, ...] = ()) -> Note:
        place = message.place
        if self.has_tables and place.file == str(self.path):
            return Note(message, doubt, "config", (), place.key)
        if not (sheet := self._sheets_by_file.get(place.file)):
            return Note(message, doubt)
        rows = tuple(row for row in place.rows if row in sheet.rows)
        column = _key(sheet, place)
        if rows and not column:
            column = _column_naming(sheet, rows[0], ids)
        return Note(message.at(NOWHERE), doubt, sheet.table, rows, column)

    def _in_cells(self) -> Iterator[Note]:
        """Each value has its own note, where the terminal tells of like faults as one."""
        for (place, cause), values in self.faults.in_cells.items():
            for value, rows in values.items():
                message = Message(cause.key, **cause.values, value=value)
                yield self._note(message.at(replace(place, rows=tuple(rows))))

    @cached_property
    def notes(self) -> list[Note]:
        """The errors, and then the doubts."""
        project = self.sound_project
        doubts = project.warnings if project else self.faults.doubts
        return [
            *map(self._note, self.faults.general),
            *self._in_cells(),
            *(self._note(doubt.message, doubt.rule, doubt.ids) for doubt in doubts),
        ]
