"""The rows that the screen is about, and the cells that reword them."""

import contextlib
from collections.abc import Mapping
from typing import Literal, get_args

from pipeline.edit.cells import Typed
from pipeline.edit.reading import Reading
from pipeline.edit.sheets import Sheet, Sheets
from pipeline.errors import InputError
from pipeline.read.schema import LEARNED, NOTE

Table = Literal["rules", "waivers", "rooms"]
NOTED_TABLES: tuple[Table, ...] = get_args(Table)
Stamps = dict[Table, str]
ANSWERED = "Answered: "  # begins the note of a rule that one of the screen's questions has made


def evidence_in(sheet: Sheet) -> dict[int, str]:
    """By the number of its row. A note counts only while the row still asks something."""
    asking = "available" if sheet.table == "rooms" else "rule"
    notes = {
        number: sheet.value(number, NOTE) for number in sheet.rows if sheet.value(number, asking)
    }
    return {
        number: note.removeprefix(mark)
        for number, note in notes.items()
        for mark in (LEARNED, ANSWERED)
        if note.startswith(mark)
    }


def has_habits(reading: Reading) -> bool:
    for table in NOTED_TABLES:
        with contextlib.suppress(InputError):  # that table says so itself
            if reading.found_sheets and evidence_in(reading.sheets[table]):
                return True
    return False


def stamps_of_tables(sheets: Sheets) -> Stamps:
    return {table: sheets[table].stamp for table in NOTED_TABLES}


def cells_of(sheet: Sheet, number: int) -> dict[str, str]:
    """Those that are filled in, by Urnik's names for the columns."""
    cells = {name: sheet.value(number, name) for name in sheet.schema.columns}
    return {name: text.replace("\n", ";") for name, text in cells.items() if text}


def reworded(sheet: Sheet, number: int, cells: Mapping[str, str]) -> Typed:
    """Where a list has several columns, the first takes it all."""
    typed: dict[tuple[int, str], str] = {}
    for name, text in cells.items():
        if text != sheet.value(number, name):
            first, *others = [sheet.key_of(own.at) for own in sheet.columns.get(name, ())] or [name]
            typed |= {(number, first): text} | {(number, key): "" for key in others}
    return typed


def emptied(sheet: Sheet, number: int) -> Typed:
    return {(number, sheet.key_of(at)): "" for at in range(len(sheet.names))}
