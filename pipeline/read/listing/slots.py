"""A list that gives its times as the names of slots, like `A1`, which a small grid explains."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import product

from pipeline.read.listing.clock import time_kind
from pipeline.read.listing.grids.axes import DAYS, TIMES
from pipeline.read.listing.grids.board import Board
from pipeline.read.listing.grids.frame import Frame
from pipeline.read.listing.grids.outline import Outline, guess_outline
from pipeline.read.listing.sheets import Sheet
from pipeline.read.listing.table import Field, Table
from pipeline.read.listing.temporal import mostly
from pipeline.read.listing.words import TYPES, is_only
from stages.messages import Message, quoted

Key = dict[str, list[str]]  # the days and times of each slot
MOST_LINES = 40  # of a sheet that explains slots
SLOTS = "time of the slot"
INITIALS = ("M", "T", "W", "Th", "F", "S")
_SLOT = re.compile(r"[A-Z]{1,3}\d{0,2}")
_SLOTS = re.compile(rf"{_SLOT.pattern}(?:\s*[,+;/&]\s*{_SLOT.pattern})*(?!\w)")
_NEXT_CLASS = re.compile(r"(?<=\))\s*\n\s*(?=\w)")  # a line after the room in brackets
_LAST_BRACKETS = re.compile(r"\(([^()]*)\)$")


def _initials(sheet: Sheet) -> tuple[str, ...]:
    """Elsewhere, a row of single letters would not be taken for days."""
    return INITIALS if any(set(INITIALS[:3]) <= set(line.cells) for line in sheet.lines) else ()


def _cells(board: Board, frame: Frame, outline: Outline) -> Iterator[tuple[str, str]]:
    """Each one's text, and its day and time if it has both."""
    kinds = {margin.name: margin.kind for margin in frame.margins}
    kinds |= {f"{kind} across": kind for kind in outline.kinds}
    for grid in frame.grids:
        for (row, down), (column, across) in product(grid.rows.items(), grid.columns.items()):
            labels = {kinds.get(name): cell.text for name, cell in (down | across).items()}
            when = f"{labels[DAYS]} {labels[TIMES]}" if {DAYS, TIMES} <= labels.keys() else ""
            yield board.cell(row, column).text, when


def _key_in(sheet: Sheet) -> Key:
    board = Board(sheet)
    if len(sheet.lines) > MOST_LINES or not (outline := guess_outline(board, _initials(sheet))):
        return {}
    key: Key = {}
    others = 0
    for text, when in _cells(board, Frame(board, outline, _initials(sheet), {}, ()), outline):
        if when and _SLOTS.fullmatch(text):
            for slot in _SLOT.findall(text):
                key.setdefault(slot, []).append(when)
        else:
            others += bool(text)
    return key if len(key) > max(5, 2 * others) else {}


def _slots_in(cell: str, key: Key) -> tuple[list[str], str]:
    """Also returns the rest of the cell, which mostly names the room."""
    match = _SLOTS.match(cell)
    slots = _SLOT.findall(match[0]) if match else []
    if not match or not any(slot in key for slot in slots):
        return [], ""
    return slots, cell[match.end() :].strip().removeprefix("(").removesuffix(")")


def _time_and_room(text: str, key: Key) -> tuple[str, str]:
    slots, rest = _slots_in(text, key)
    if slots and all(slot in key for slot in slots):
        return "; ".join(dict.fromkeys(when for slot in slots for when in key[slot])), rest
    # A class outside all slots has its time written out.
    room = _LAST_BRACKETS.search(text)
    if slots or not room or time_kind(room[1]):
        return " ".join(text.split()), rest
    return " ".join(text[: room.start()].split()), room[1]


def _record(text: str, header: str, key: Key) -> dict[str, str]:
    time, room = _time_and_room(text, key)
    return {"time": time, "room": room, "type": header if is_only(header, TYPES) else ""}


def _names_slots(own: Field, key: Key) -> bool:
    return mostly(own, lambda cell: _slots_in(cell, key)[0])


def with_slots(table: Table, sheets: list[Sheet]) -> str:
    """Puts times in the place of slots. Returns the name of the sheet that explains them."""
    fields = [each for each in table.fields if each.origin == "column" and each.distinct]
    has_times = any(mostly(each, time_kind) for each in fields)
    if has_times or not (fields := [each for each in fields if mostly(each, _SLOTS.match)]):
        return ""
    for sheet in sheets:
        key = _key_in(sheet)
        own = [each for each in fields if _names_slots(each, key)]
        if own and any(len(each.distinct) > 3 for each in own):
            _unfold(table, own, key)
            note = "The times of the slots are taken from the sheet {name}."
            table.notes.append(Message(note, name=quoted(sheet.name)))
            return sheet.name
    return ""


def _unfold(table: Table, columns: list[Field], key: Key) -> None:
    """A record for each column that is filled: the lecture's, the tutorial's and the lab's."""
    held = [
        (index, own, text)
        for index in range(len(table))
        for own in [each for each in columns if each.cells[index]] or columns[:1]
        for text in _NEXT_CLASS.split(own.cells[index])
    ]
    records = [_record(text, own.header, key) for _, own, text in held]
    places = [own.places[index] for index, own, _ in held]
    table.fields = [each for each in table.fields if each not in columns]
    table.repeat_records([index for index, _, _ in held])
    table.has_sets = len(columns) > 1
    for meaning in ("time", "room", "type"):
        if any(cells := [record[meaning] for record in records]):
            field = replace(columns[0], name=f"{meaning} of the slot", cells=cells, places=places)
            table.add_field(replace(field, header=meaning, shown=(), forms=(), hint=""))
