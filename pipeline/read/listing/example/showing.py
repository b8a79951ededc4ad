"""Tells the fields of a table what a pattern has shown them to be."""

from pipeline.read.listing.clock import read_schedule
from pipeline.read.listing.example.pattern import SHEET, Pattern, ShownField
from pipeline.read.listing.lists import as_list
from pipeline.read.listing.respelling import respell
from pipeline.read.listing.sheets import Sheet
from pipeline.read.listing.table import Field, Table
from pipeline.read.listing.temporal import TIMES, share
from pipeline.read.values import name_key


def find(table: Table, shown: ShownField, by_column: bool) -> Field | None:
    if by_column and shown.columns:
        having = (
            each
            for each in table.fields
            if each.origin == "column"
            and any(place.column in shown.columns for own in set(each.places) for place in own)
        )
        return next(having, None)
    return next(
        (each for each in table.fields if name_key(each.name) == name_key(shown.name)), None
    )


def as_shown(table: Table, pattern: Pattern, by_column: bool = False, is_own: bool = False) -> bool:
    """Tells the fields what they were shown to be. Returns whether the table fits the pattern."""
    found = {shown: find(table, shown, by_column) for shown in pattern.fields}
    for shown, own in found.items():
        has_times = own and (is_own or share(own, lambda c: read_schedule(c).spans) > 0.4)
        if "course" in shown.meanings and not own or TIMES & set(shown.meanings) and not has_times:
            return False
    for shown, own in found.items():
        if own:
            own.shown, own.forms = shown.meanings, shown.forms
            own.name, own.hint = shown.name, "" if own.hint == "other" else own.hint
            if shown.written_once:
                _carry_down(table, own, own.header if shown.written_once == "in the header" else "")
    return True


def _carry_down(table: Table, own: Field, text: str) -> None:
    others = [each for each in table.fields if each is not own and each.origin == "column"]
    cells = []
    for index, cell in enumerate(own.cells):
        text = cell or text
        cells.append(text if any(each.cells[index] for each in others) else "")
    table.put(own, cells)


def with_sheet(table: Table, sheet: Sheet) -> Table:
    respell(table)
    table.add_field(Field(SHEET, [sheet.name] * len(table), "title"))
    return table


def list_by(pattern: Pattern, sheet: Sheet) -> Table | None:
    """Columns are known by their headers, and where those differ, by their places."""
    is_own = bool(pattern.example and pattern.example.sheet == sheet.name)
    is_as_wide = sheet.width == pattern.width
    first_row = pattern.example.row if pattern.example and is_own else 0
    table = with_sheet(as_list(sheet, pattern.columns if is_as_wide else {}, first_row), sheet)
    has_all = all(find(table, shown, False) for shown in pattern.fields)
    if is_own or not has_all and is_as_wide and as_shown(table, pattern, True):
        as_shown(table, pattern, True, is_own)
        return table
    return table if as_shown(table, pattern) else None
