"""Rows that are probably no data: notes, totals, and what has been struck out."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from pipeline.errors import quoted, rows_named
from pipeline.read.grid import Struck, as_typed
from pipeline.read.naming import IGNORE, KEEP, Naming, setting, to_accept
from pipeline.read.schema import Schema
from pipeline.read.table import Row
from pipeline.read.values import name_key

_TOTAL = re.compile(
    r"(grand.?|sub.?)?tota+l[etis]?|sum+[ae]?|soma|somme|skupaj|vsota|ukupno|zbir|gesamt(summe)?|insgesamt|razem|ogółem"
    r"|celkem|celkom|spolu|összesen|yhteensä|kokku|kopā|iš.viso|i.alt|samtals|toplam|jumlah|tổng(.cộng)?|σύνολο"
    r"|итого|всего|разом|всього|общо|укупно|вкупно|合计|合計|总计|總計|합계|ال(مجموع|إجمالي)|סה.?כ|कुल|Σ",
    re.I,
)
_PROSE = re.compile(r"^([*#(!`]|//|--)|: |\w{4}[.!?]$|。")
_SUMMED = ("capacity", "size", "blocks", "penalty")


class Stray(NamedTuple):
    what: str
    sure: bool  # enough to leave the row out


def _label(row: Row) -> str:
    return next(filter(None, map(as_typed, row.typed)))


def _is_lone(row: Row) -> bool:
    return len(set(row.typed) - {""}) == 1  # a merged cell repeats its text


def _notes(rows: list[Row], schema: Schema) -> Iterator[tuple[Row, Stray]]:
    """A note has one cell, and stands apart from the table or reads like a sentence."""
    lone = [row for row in rows if _is_lone(row)]
    if not lone or len(rows) < 2:
        return
    key, numbers = schema.required[0], {row.number for row in rows}
    full = [row for row in rows if not _is_lone(row)]
    # In a table of ids alone, the rows before the first gap show what an id looks like.
    gap = next((row.number for row in rows[1:] if row.number - 1 not in numbers), rows[-1].number)
    usual = [row.cells.get(key, "") for row in full or [row for row in rows if row.number < gap]]
    words, letters = max(len(id.split()) for id in usual), max(map(len, usual))
    last = full[-1].number if full else gap - 1
    gap = next((row.number for row in lone if row.number > last and row.number - 1 not in numbers), None) or 10**9
    for row in lone:
        text, apart = _label(row), row.number >= gap
        wordy = len(text.split()) > words or len(text) > 2 * letters + 4
        prose = bool(_PROSE.search(text)) or len(text.split()) > words + 2 or (len(text) > 2 * letters + 20 and wordy)
        complete = all(row.cells.get(column) for column in schema.required) and row.typed.count(text) == 1
        if prose or apart and (wordy or not complete) or not complete and len(text.split()) > words + 1:
            yield row, Stray("a note", bool(full) or apart)
        elif complete and schema.name == "rooms" and not full and len(text.split()) > words + 1:
            yield row, Stray("a note", False)


def _totals(rows: list[Row], schema: Schema) -> Iterator[tuple[Row, Stray]]:
    """A total sums the rows above it, or those since the last total, and is named so or unlike them."""
    for column in (column for column in _SUMMED if rows and column in rows[0].cells):
        above = since = count = plain = 0
        for row in rows:
            cell, id = row.cells[column], row.cells.get(schema.required[0], "")
            number = int(cell) if cell.isascii() and cell.isdigit() and len(cell) < 12 else 0
            adds_up = count > 0 and number > 0 and number in (above, since)
            if _TOTAL.fullmatch(_label(row).strip(" :=*")) or adds_up and _TOTAL.match(_label(row) + " "):
                yield row, Stray("a total", adds_up or _label(row) != id or count > 0)
                since = 0
                continue
            if adds_up and count > 1 and row is rows[-1] and (column != "blocks" or len(set(row.typed) - {""}) < 3):
                unlike = not plain and not any(map(str.isdigit, id))
                if not id or unlike or count > 3:
                    yield row, Stray("a total", not id)
            above, since, count = above + number, since + number, count + 1
            plain += not any(map(str.isdigit, id))


def _struck_whole(row: Row, schema: Schema) -> bool:
    return any(isinstance(cell := row.cells.get(column), Struck) and not cell for column in schema.required[:1])


def without_strays(rows: list[Row], schema: Schema, naming: Naming, is_named: Callable[[str], bool]) -> list[Row]:
    """The rows that count. One whose id `is_named` in another table is data, however it looks."""
    settled, kept, live = naming.rows.get(schema.name, {}), [], []
    for row in rows:
        if not settled or settled.get(name_key(_label(row))) != IGNORE:
            live.append(row)
    plain = [row for row in live if not _struck_whole(row, schema)]
    strays = {row.number: stray for find in (_notes, _totals) for row, stray in find(plain, schema)}
    amended = []
    for row in live:
        faults = row.sheet.faults
        if _struck_whole(row, schema):
            stays = "id" in row.cells and is_named(as_typed(row.cells["id"]))
            fate = "but another table still names it, so it is read" if stays else "so it is left out"
            advice = f"delete the row, clear the strike, or {to_accept('struck_out')}"
            text = f"{quoted(_label(row))} is struck out, {fate}. To settle it, {advice}"
            faults.doubt("struck_out", row.place, text, _label(row))
            kept += [row.unstruck()] * stays
            continue
        stray = strays.get(row.number)
        if stray and settled.get(name_key(_label(row))) != KEEP and not is_named(row.cells.get("id", "")):
            fate = "so it is left out" if stray.sure else "but is read as data"
            advice = f"delete it, or put {setting('rows', schema.name, _label(row), IGNORE)} (or {KEEP}) in the config"
            text = f"{quoted(_label(row))} looks like {stray.what}, {fate}. To settle it, {advice}"
            faults.doubt("note_row", row.place, text, _label(row))
            if stray.sure:
                continue
        if any(row.cells.values()):
            kept.append(row)
            amended += [row.number] * (Struck in map(type, row.typed))
    if amended:
        text = f"struck-out text inside cells is not read. To settle it, delete it, or {to_accept('struck_out')}"
        rows[0].sheet.faults.doubt("struck_out", f"{rows[0].sheet.place}, {rows_named(amended)}", text)
    return kept
