"""Rows that are probably no data: notes, totals, and what has been struck out."""

import re
from collections.abc import Callable, Iterator
from statistics import median_low
from typing import NamedTuple

from pipeline.read.grid import Struck, as_typed
from pipeline.read.header import place_of
from pipeline.read.naming import IGNORE, KEEP, Naming, setting, to_settle
from pipeline.read.schema import OF_STUDENTS, Schema
from pipeline.read.table import Row
from pipeline.read.values import name_key
from stages.messages import HowTo, Message, quoted

_TOTAL = re.compile(
    r"(grand.?|sub.?)?tota+l[etis]?|sum+[ae]?|soma|somme|skupaj|vsota|ukupno|zbir|gesamt(summe)?|insgesamt|razem|ogółem"
    r"|celkem|celkom|spolu|összesen|yhteensä|kokku|kopā|iš.viso|i.alt|samtals|toplam|jumlah|tổng(.cộng)?|σύνολο"
    r"|итого|всего|разом|всього|общо|укупно|вкупно|合计|合計|总计|總計|합계|ال(مجموع|إجمالي)|סה.?כ|कुल|Σ",
    re.I,
)
_PROSE = re.compile(r"^([*#(!`]|//|--)|: |\w{4}[.!?]$|。")
# What a mail or a chat puts around a list: a ruled line, with or without words in it, or a fence.
_RULED = re.compile(r"[-–—_=*~`'\"<>#.+|/\\ ]+$|--|——|==|```|~~~")
_MAIL_HEADER = re.compile(r"[^\W\d][\w -]{0,20}:( |$)")
_A_NOTE, _A_TOTAL = Message("a note"), Message("a total")
_LEFT_OUT = Message("so it is left out")
_SUMMED = ("capacity", "size", "blocks", "penalty")


class Stray(NamedTuple):
    what: Message
    sure: bool  # enough to leave the row out


def _label(row: Row) -> str:
    return next(filter(None, map(as_typed, row.typed)))


def _shown(row: Row) -> str | Message:
    """No message quotes a student's id."""
    return Message("this row") if row.sheet.name in OF_STUDENTS else quoted(_label(row))


def _doubt(kind: str, row: Row, doubt: Message) -> None:
    ids = () if row.sheet.name in OF_STUDENTS else (_label(row),)
    row.sheet.faults.doubt(kind, row.place, doubt, *ids)


def _is_lone(row: Row) -> bool:
    return len({"", *row.typed}) == 2  # a merged cell repeats its text


def _follows_a_gap(row: Row, numbers: set[int]) -> bool:
    return row.number - 1 not in numbers


def _notes(rows: list[Row], schema: Schema) -> Iterator[tuple[Row, Stray]]:
    """A note has one cell, and stands apart from the table or reads like a sentence."""
    lone = [row for row in rows if _is_lone(row)]
    if not lone or len(rows) < 2:
        return
    numbers = {row.number for row in rows}
    full = [row for row in rows if not _is_lone(row)]
    # In a table of ids alone, the rows before the first gap show what an id looks like.
    gaps = (row.number for row in rows[1:] if _follows_a_gap(row, numbers))
    first_gap = next(gaps, rows[-1].number)
    usual = full or [row for row in rows if row.number < first_gap]
    ids = [row.cells.get(schema.required[0], "") for row in usual]
    most_words = max(len(id.split()) for id in ids)
    most_letters = max(map(len, ids))
    end_of_table = full[-1].number if full else first_gap - 1
    is_apart = False
    for row in lone:
        is_apart |= row.number > end_of_table and _follows_a_gap(row, numbers)
        text = _label(row)
        extra_words = len(text.split()) - most_words
        extra_letters = len(text) - 2 * most_letters
        is_wordy = extra_words > 0 or extra_letters > 4
        is_prose = bool(_PROSE.search(text)) or extra_words > 2 or extra_letters > 20
        is_complete = all(row.cells.get(column) for column in schema.required)
        could_be_data = is_complete and row.typed.count(text) == 1
        if could_be_data:
            is_note = is_prose or (is_apart and is_wordy)
        else:
            is_note = is_prose or is_apart or extra_words > 1
        if is_note:
            yield row, Stray(_A_NOTE, sure=bool(full) or is_apart)
        elif could_be_data and schema.name == "rooms" and not full and extra_words > 1:
            yield row, Stray(_A_NOTE, sure=False)


def _notes_among_students(rows: list[Row], schema: Schema) -> Iterator[tuple[Row, Stray]]:
    """An id may be a long name, so only what plainly belongs to a mail is left out."""
    odd = [row for row in rows if _is_lone(row) or row.typed[0].startswith(">")]
    ids = [row.cells.get(schema.required[0], "") for row in rows] if odd else []
    are_numbered = 2 * sum(map(_has_digit, ids)) > len(ids)
    have_colons = 2 * sum(":" in id for id in ids) > len(ids)
    usual_words = median_low(len(id.split()) for id in ids) if ids else 0
    for row in odd:
        label, is_lone = _label(row), _is_lone(row)
        if is_lone and _MAIL_HEADER.match(label) and not have_colons:
            yield row, Stray(_A_NOTE, sure=True)
        elif label.startswith(">"):
            yield row, Stray(Message("a quoted line of a mail"), sure=False)
        elif is_lone and schema.name == "students":
            is_wordy = len(label.split()) > usual_words + (1 if are_numbered else 3)
            if is_wordy or (are_numbered and not _has_digit(label)) or _PROSE.search(label):
                yield row, Stray(_A_NOTE, sure=False)


def _is_numbered_like(id: str, others: list[str]) -> bool:
    """Like M9 under M8. Nobody calls a total so."""
    stem = re.sub(r"\d+", "0", id)
    return _has_digit(id) and any(re.sub(r"\d+", "0", each) == stem for each in others[-3:])


def _totals(column: str, rows: list[Row], schema: Schema) -> Iterator[tuple[Row, Stray]]:
    """A total sums the rows above it, or those since the last total, and is named so or unlike
    them.
    """
    ids_above: list[str] = []
    sum_above = sum_since_total = 0
    for row in rows:
        cell, label = row.cells[column], _label(row)
        id = row.cells.get(schema.required[0], "")
        number = int(cell) if re.fullmatch("[0-9]{1,11}", cell) else 0
        adds_up = number > 0 and number in (sum_above, sum_since_total)
        if _TOTAL.fullmatch(label.strip(" :=*")) or (adds_up and _TOTAL.match(label + " ")):
            yield row, Stray(_A_TOTAL, sure=adds_up or label != id or bool(ids_above))
            sum_since_total = 0
            continue
        # A meeting's hours equal those above it by chance too often, so such a total must be nearly
        # empty.
        may_be_total = column != "blocks" or len(set(row.typed) - {""}) < 3
        is_last_of_several = row is rows[-1] and len(ids_above) > 1
        if adds_up and is_last_of_several and may_be_total and not _is_numbered_like(id, ids_above):
            unlike_the_others = all(map(_has_digit, ids_above)) and not _has_digit(id)
            if not id or unlike_the_others or len(ids_above) > 3:
                yield row, Stray(_A_TOTAL, sure=not id)
        ids_above.append(id)
        sum_above += number
        sum_since_total += number


def _strays(rows: list[Row], schema: Schema) -> dict[Row, Stray]:
    notes = _notes_among_students if schema.name in OF_STUDENTS else _notes
    found = dict(notes(rows, schema))
    for row in rows:
        if _is_lone(row) and _RULED.match(_label(row)):
            found[row] = Stray(_A_NOTE, sure=True)
    for column in _SUMMED:
        if rows and column in rows[0].cells:
            found.update(_totals(column, rows, schema))
    return found


def _has_digit(text: str) -> bool:
    return any(map(str.isdigit, text))


def _struck_whole(row: Row, schema: Schema) -> bool:
    cell = row.cells.get(schema.required[0])
    return isinstance(cell, Struck) and not cell


def _doubt_struck_row(row: Row, stays: bool) -> None:
    fate = Message("but another table still names it, so it is read") if stays else _LEFT_OUT
    doubt = Message("{value} is struck out, {fate}", value=_shown(row), fate=fate)
    doubt = to_settle("struck_out", doubt, Message("delete the row"), Message("clear the strike"))
    _doubt("struck_out", row, doubt)


def _doubt_struck_text(rows: list[Row]) -> None:
    struck = [row for row in rows if Struck in map(type, row.typed)]
    if not struck:
        return
    sheet = struck[0].sheet
    columns = {at for row in struck for at, cell in enumerate(row.typed) if type(cell) is Struck}
    place = sheet.place.at(*(row.number for row in struck))
    if len(columns) == 1:
        place = place_of(columns.pop(), sheet.headers, place)
    doubt = Message("struck-out text inside cells is not read")
    sheet.faults.doubt("struck_out", place, to_settle("struck_out", doubt, Message("delete it")))


def _doubt_stray(row: Row, stray: Stray, schema: Schema) -> None:
    label = "ITS_FIRST_CELL" if schema.name in OF_STUDENTS else _label(row)
    line = setting("rows", schema.name, label, IGNORE)
    doubt = Message(
        "{value} looks like {what}, {fate}. To settle it, delete it{or_say}",
        value=_shown(row),
        what=stray.what,
        fate=_LEFT_OUT if stray.sure else Message("but is read as data"),
        or_say=HowTo(Message(", or put {line} (or keep) in the config", line=line)),
    )
    _doubt("note_row", row, doubt)


def without_strays(
    rows: list[Row], schema: Schema, naming: Naming, is_named: Callable[[str], bool]
) -> list[Row]:
    """The rows that count. One whose id `is_named` in another table is data, however it looks."""
    settled = naming.rows.get(schema.name, {})
    if settled:
        rows = [row for row in rows if settled.get(name_key(_label(row))) != IGNORE]
    struck = {row for row in rows if _struck_whole(row, schema)}
    plain = [row for row in rows if row not in struck]
    strays = _strays(plain, schema)
    kept = []
    for row in rows:
        if row in struck:
            stays = "id" in row.cells and is_named(as_typed(row.cells["id"]))
            _doubt_struck_row(row, stays)
            if stays:
                kept.append(row.unstruck())
            continue
        is_stray = row in strays and settled.get(name_key(_label(row))) != KEEP
        if is_stray and not is_named(row.cells.get("id", "")):
            _doubt_stray(row, strays[row], schema)
            if strays[row].sure:
                continue
        if any(row.cells.values()):
            kept.append(row)
    numbers = {row.number for row in kept}
    _doubt_struck_text([row for row in plain if row.number in numbers])
    return kept
