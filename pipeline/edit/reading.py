"""A project as it stands on disk, whether or not it has errors."""

from collections.abc import Mapping, Set
from functools import cached_property
from pathlib import Path

from pipeline import api
from pipeline.edit.cells import Typed, changed_cells
from pipeline.edit.folder import stamps_of
from pipeline.edit.memory import Memory
from pipeline.edit.notes import Note, Notes
from pipeline.edit.readable import (
    EVERY_TABLE,
    FOR_THE_WEEK,
    Grids,
    project_from,
    readable_part,
)
from pipeline.edit.sheets import Sheets
from pipeline.edit.words import ScreenWords
from pipeline.errors import Faults, InputError, Refusal
from pipeline.read import itc
from pipeline.read.config import Config, read_config
from pipeline.read.project import Project
from pipeline.read.schema import TABLES
from stages.messages import Message, listed


def _with_its_row(error: Note) -> Message:
    if error.table not in EVERY_TABLE:
        return error.text
    where = {"table": error.table, "row": error.rows[:1], "column": error.column}
    if not error.rows:
        return Message("{table}: {cause}", table=error.table, cause=error.text)
    if error.column in TABLES[error.table].columns:
        return Message("{table}, row {row}, {column}: {cause}", **where, cause=error.text)
    return Message("{table}, row {row}: {cause}", **where, cause=error.text)


class Reading:
    def __init__(self, path: Path, memory: Memory) -> None:
        self.path, self.faults = path, Faults()
        self.config: Config | None = None
        self.found_sheets: Sheets | None = None
        self._partial_words = ScreenWords()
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
    def _whole_project(self) -> Project | None:
        if self.found_sheets:
            return project_from(self.path, self.found_sheets, {}, self.faults)
        try:
            return None if self.has_tables else api.load(self.path)
        except InputError as error:
            self.faults.take(error)
            return None

    @cached_property
    def _notes(self) -> Notes:
        return Notes(self.path if self.has_tables else None, self.found_sheets)

    @cached_property
    def errors(self) -> list[Note]:
        return [] if self._whole_project else list(self._notes.errors(self.faults))

    @cached_property
    def notes(self) -> list[Note]:
        """The errors, and then the doubts."""
        doubts = self._whole_project.warnings if self._whole_project else self.faults.doubts
        noted = (self._notes.of(doubt.message, doubt.rule, doubt.ids) for doubt in doubts)
        return [*self.errors, *noted]

    def errors_in(self, tables: Set[str]) -> list[Message]:
        """Those that may lie in these tables. One that names no table may lie in any."""
        others = EVERY_TABLE - tables
        return [_with_its_row(error) for error in self.errors if error.table not in others]

    def ids_with_errors(self, table: str) -> set[str]:
        """Not all is known of these, so nothing may offer them as free or fitting."""
        rows = (row for error in self.errors if error.table == table for row in error.rows)
        return {self.sheets[table].value(row, "id") for row in rows}

    def refusal_for(self, tables: Set[str]) -> Message | None:
        """Why nothing can be done that needs these tables."""
        if not (errors := self.errors_in(tables)):
            return None
        return Message("First mend this under Data. {error}.", error=listed(errors[:1]))

    def require(self, tables: Set[str]) -> None:
        if refusal := self.refusal_for(tables):
            raise Refusal(refusal)

    @cached_property
    def _readable(self) -> tuple[Project | None, Grids]:
        if self._whole_project or not self.found_sheets:
            return self._whole_project, {}
        project, instead = readable_part(self.path, self.found_sheets, self._notes, self.errors)
        self._partial_words = ScreenWords(project.problem if project else None)
        return project, instead

    @property
    def readable_project(self) -> Project | None:
        """Without the cells and rows that have errors."""
        return self._readable[0]

    @property
    def project(self) -> Project:
        """The readable one. Whoever needs some tables whole must `require` them."""
        if not self.readable_project:
            self.require(EVERY_TABLE)
        assert self.readable_project
        return self.readable_project

    @property
    def sound_project(self) -> Project | None:
        """If all that the weekly timetable rests on can be read."""
        return None if self.errors_in(FOR_THE_WEEK) else self.readable_project

    @cached_property
    def _whole_words(self) -> ScreenWords | None:
        return ScreenWords(self._whole_project.problem) if self._whole_project else None

    @property
    def words(self) -> ScreenWords:
        """An error is shown at once, and does not wait for the readable part's names."""
        return self._whole_words or self._partial_words

    def project_with(self, typed: Mapping[str, Typed]) -> Project | None:
        """As it would be with these cells, if they would make no errors. Nothing is changed."""
        if not typed:
            return self.project
        cells, _ = changed_cells(self.sheets, typed)
        _, sheets = self.sheets.rewritten(cells, self.path.parent)
        instead = {**self._readable[1], **{table: sheet.grid for table, sheet in sheets.items()}}
        return project_from(self.path, self.sheets, instead, Faults())
