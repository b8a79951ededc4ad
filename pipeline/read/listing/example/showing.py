"""Tells the fields of a table what a pattern has shown them to be."""

from pipeline.read.listing.clock import read_schedule
from pipeline.read.listing.example.pattern import SHEET, Pattern, ShownField
from pipeline.read.listing.lists import as_columns, with_sets_unfolded
from pipeline.read.listing.respelling import respell
from pipeline.read.listing.sheets import Sheet
from pipeline.read.listing.table import Field, Table
from pipeline.read.listing.temporal import TIMES, share
from pipeline.read.values import name_key


def find(table: Table, shown: ShownField, by_column: bool) -> Field | None:
    if by_column and shown.columns:
        columns = (each for each in table.fields if each.origin == "column")
        return next((each for each in columns if each.sheet_columns() & set(shown.columns)), None)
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


def _meanings_by_header(table: Table, pattern: Pattern) -> dict[int, str]:
    found = ((find(table, shown, False), shown) for shown in pattern.fields)
    return {own.column: shown.meanings[0] for own, shown in found if own and own.column is not None}


def list_by(pattern: Pattern, sheet: Sheet) -> Table | None:
    """Columns are known by their headers, and where those differ, by their places."""
    example = pattern.example if pattern.example and pattern.example.sheet == sheet.name else None
    is_as_wide = sheet.width == pattern.width
    table = as_columns(sheet, example.row if example else 0)
    pointed = pattern.columns if is_as_wide else _meanings_by_header(table, pattern)
    table = with_sheet(with_sets_unfolded(table, pointed), sheet)
    if example:
        as_shown(table, pattern, by_column=True, is_own=True)
        return table
    has_all = all(find(table, shown, False) for shown in pattern.fields)
    if not has_all and is_as_wide and as_shown(table, pattern, by_column=True):
        return table
    return table if as_shown(table, pattern) else None
