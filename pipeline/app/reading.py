"""A project as it stands on disk, whether or not it has errors."""

import contextlib
import os
import re
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from pipeline import api
from pipeline.app.memory import Memory
from pipeline.app.sheets import Sheet, Sheets
from pipeline.edit.session import stamps_of
from pipeline.errors import Faults, InputError, Refusal
from pipeline.read import itc
from pipeline.read.config import Config, read_config
from pipeline.read.project import Project, project_of
from pipeline.read.values import loose_key
from stages.messages import Message, counted

# The readers tell how to settle things in the config, where the app has buttons.
_ADVICE = re.compile(
    r"\.? To settle it, put read: .*|,? or agree in the config with .*"
    r"|[;,.?]? (If not, |For headers of your own, |for another name, |or )?put read: .*"
    r"|; say what it is in the config.*"
)
_PLACE = re.compile(
    r"(?:, rows? (?P<rows>[\d ,-]+?(?: and [\d-]+(?: more)?)?))?"
    r"(?:, column (?P<column>'.*?'|[\w, ]+))?"
    r": (?P<text>.*)",
    re.S,
)
_CONFIG_PLACE = re.compile(r"(?:, line \d+)?(?:, (?P<key>[^:]+))?: (?P<text>.*)", re.S)


class Note(NamedTuple):
    """An error or a doubt, with the cells that it stands at."""

    text: str
    doubt: str = ""  # its kind; empty for an error
    table: str = ""  # or `config`
    rows: tuple[int, ...] = ()
    column: str = ""  # a key of the sheet's, or of the config's like `calendar.days`


def _numbers(text: str) -> tuple[int, ...]:
    stretches = re.findall(r"(\d+)(?:-(\d+))?\b(?! more)", text)
    return tuple(
        row for first, last in stretches for row in range(int(first), int(last or first) + 1)
    )


def _column_naming(sheet: Sheet, number: int, ids: tuple[str, ...]) -> str:
    """Where in a row a doubt belongs that names no column."""
    for index, cell in enumerate(sheet.rows.get(number, ())):
        if ids and loose_key(ids[0]) in loose_key(cell):
            return sheet.key_of(index)
    return sheet.key_of(0)


def _key(sheet: Sheet, name: str) -> str:
    """The key of a column that a message names: by Urnik's name, or by the user's in quotes."""
    if name.startswith("'") and name[1:-1] in sheet.names:
        return sheet.key_of(sheet.names.index(name[1:-1]))
    name = name.partition(",")[0]
    return sheet.key_of(sheet.columns[name][0].at) if name in sheet.columns else name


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
                "This file has no tables. Drop it on the start screen to make some of it."
            )
        if not self.found_sheets:
            raise Refusal(
                f"The tables cannot be read: {'; '.join(map(str, self.faults.found[:3]))}"
            )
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
            errors = sum(not note.doubt for note in self.notes)
            raise Refusal(f"The data has {counted(errors, 'error')} to mend first.")
        return self.sound_project

    def _readable_sheets(self) -> Iterator[Sheet]:
        for table in self.found_sheets.names if self.found_sheets else ():
            with contextlib.suppress(InputError):
                yield self.sheets[table]

    def _placed(self, text: str, doubt: str = "", ids: tuple[str, ...] = ()) -> Note:
        """The readers' messages begin with their place."""
        text = _ADVICE.sub("", text)
        if match := _after(str(self.path), text, _CONFIG_PLACE):
            return Note(match["text"], doubt, "config", (), match["key"] or "")
        for sheet in self._readable_sheets():
            if match := _after(str(sheet.grid.place), text, _PLACE):
                rows = tuple(row for row in _numbers(match["rows"] or "") if row in sheet.rows)
                column = _key(sheet, match["column"] or "")
                if doubt == "column" and ids[0] in sheet.names:
                    column = sheet.key_of(sheet.names.index(ids[0]))
                elif doubt == "capacity":
                    column = "capacity"
                elif rows and not column:
                    column = _column_naming(sheet, rows[0], ids)
                return Note(match["text"], doubt, sheet.table, rows, column)
        return Note(text.replace(f"{self.path.parent}{os.sep}", ""), doubt)

    def _in_cells(self) -> Iterator[Note]:
        sheets = {sheet.grid.place.file: sheet for sheet in self._readable_sheets()}
        for (place, cause), values in self.faults.in_cells.items():
            sheet = sheets[place.file]
            for value, rows in values.items():
                key = _key(sheet, place.column) or sheet.key_of(0)
                yield Note(
                    str(Message(cause.key, **cause.values, value=value)),
                    "",
                    sheet.table,
                    tuple(rows),
                    key,
                )

    @cached_property
    def notes(self) -> list[Note]:
        """The errors, and then the doubts."""
        project = self.sound_project
        doubts = project.warnings if project else self.faults.doubts
        return [
            *map(self._placed, map(str, self.faults.general)),
            *self._in_cells(),
            *(self._placed(doubt.text, doubt.rule, doubt.ids) for doubt in doubts),
        ]


def _after(place: str, text: str, pattern: re.Pattern[str]) -> re.Match[str] | None:
    return pattern.fullmatch(text, len(place)) if text.startswith(place) else None
