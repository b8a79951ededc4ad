"""How the fields of a class lie, as an example has shown it. It names no cell of that class, so it
reads other sheets and next term's file as well.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from difflib import SequenceMatcher
from statistics import fmean
from typing import Literal

from pipeline.read.listing.clock import read_schedule
from pipeline.read.listing.grids.axes import WHEN, kind_across
from pipeline.read.listing.grids.board import Board
from pipeline.read.listing.grids.outline import (
    NAMES,
    Outline,
    beside,
    first_time,
    lines_above,
    time_column,
    under,
)
from pipeline.read.listing.grids.records import GridLayout, Records
from pipeline.read.listing.lists import as_list
from pipeline.read.listing.questions import Interview
from pipeline.read.listing.respelling import respell
from pipeline.read.listing.sheets import LINES_ABOVE, Sheet, Source
from pipeline.read.listing.shown import Form
from pipeline.read.listing.table import Field, Table
from pipeline.read.listing.temporal import TIMES, share
from pipeline.read.values import name_key

SHEET = "sheet"
Once = Literal["", "above", "in the header"]


@dataclass(frozen=True)
class ShownField:
    name: str
    meanings: tuple[str, ...]
    forms: tuple[Form, ...] = ()
    columns: tuple[int, ...] = ()  # in a list
    written_once: Once = ""  # for the rows under it


@dataclass(frozen=True)
class Pattern:
    fields: tuple[ShownField, ...]
    grid: GridLayout | None = None
    name: str = ""  # the one over the example, by which a row of names is known
    width: int = 0  # of a list
    example: Source | None = None  # in this file

    @property
    def columns(self) -> dict[int, str]:
        """Of a list, with the first meaning of each."""
        return {at: each.meanings[0] for each in self.fields for at in each.columns}


def _seated(pattern: Pattern, board: Board, named: Sequence[str]) -> Outline | None:
    """The outline of a sheet that is laid out like the example's, perhaps some rows lower."""
    assert pattern.grid
    outline = pattern.grid.outline
    if pattern.example and pattern.example.sheet == board.sheet.name:
        return outline
    if outline.kinds[0] in WHEN:
        for row in list(board.texts)[: 2 * LINES_ABOVE]:
            if kind_across(board.across(row), named) == outline.kinds[0]:
                own = under(board, row, outline.kinds[0], named)
                return own if set(WHEN) & set(own.kinds) == set(WHEN) & set(outline.kinds) else None
        return None
    column = time_column(board, named)
    if column is None:
        return outline if _has_the_names(board, outline) else None
    top = first_time(board, column)
    lines = lines_above(board, top, column + 1)

    def likeness(row: int) -> float:
        return fmean(SequenceMatcher(None, pattern.name, c.text).ratio() for c in lines[row][:10])

    row = max(reversed(lines), key=likeness, default=0)
    return beside(board, column, top, row if row and likeness(row) > 0.4 else 0)


def _has_the_names(board: Board, outline: Outline) -> bool:
    rows = [row for row, kind in outline.headers if kind == NAMES]
    return all(board.cell(row, outline.first_column).text for row in rows)


def _find(table: Table, shown: ShownField, by_column: bool) -> Field | None:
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


def _as_shown(
    table: Table, pattern: Pattern, by_column: bool = False, is_own: bool = False
) -> bool:
    """Tells the fields what they were shown to be. Returns whether the table fits the pattern."""
    found = {shown: _find(table, shown, by_column) for shown in pattern.fields}
    for shown, own in found.items():
        has_times = own and (
            pattern.grid or is_own or share(own, lambda c: read_schedule(c).spans) > 0.4
        )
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


def _list_by(pattern: Pattern, sheet: Sheet) -> Table | None:
    """Columns are known by their headers, and where those differ, by their places."""
    is_own = bool(pattern.example and pattern.example.sheet == sheet.name)
    is_as_wide = sheet.width == pattern.width
    first_row = pattern.example.row if pattern.example and is_own else 0
    table = with_sheet(as_list(sheet, pattern.columns if is_as_wide else {}, first_row), sheet)
    has_all = all(_find(table, shown, False) for shown in pattern.fields)
    if is_own or not has_all and is_as_wide and _as_shown(table, pattern, True):
        _as_shown(table, pattern, True, is_own)
        return table
    return table if _as_shown(table, pattern) else None


def read_by(
    pattern: Pattern, sheet: Sheet, named: Sequence[str], interview: Interview
) -> Table | None:
    """None if the sheet is laid out otherwise."""
    if not pattern.grid:
        return _list_by(pattern, sheet)
    board = Board(sheet)
    if not (outline := _seated(pattern, board, named)):
        return None
    layout = pattern.grid._replace(outline=outline)
    table = with_sheet(Records(board, layout, named).table(interview), sheet)
    return table if _as_shown(table, pattern) else None


def merged(patterns: Sequence[Pattern]) -> list[Pattern]:
    """Examples whose fields lie alike are one pattern, with the marks of them all."""
    found: dict[object, Pattern] = {}
    for pattern in patterns:
        key = _layout(pattern)
        found[key] = _both(found[key], pattern) if key in found else pattern
    return list(found.values())


def _layout(pattern: Pattern) -> object:
    if pattern.grid:
        return pattern.grid.outline.kinds, pattern.grid.outline.first_column
    main = (each for each in pattern.fields if {"course", *TIMES} & set(each.meanings))
    return tuple(sorted((each.name, each.columns) for each in main))


def _both(one: Pattern, other: Pattern) -> Pattern:
    fields: dict[str, ShownField] = {each.name: each for each in one.fields}
    for each in other.fields:
        old = fields.get(each.name, each)
        meanings = tuple(dict.fromkeys(old.meanings + each.meanings))
        fields[each.name] = replace(
            old, meanings=meanings, forms=tuple(dict.fromkeys(old.forms + each.forms))
        )
    grid = one.grid
    if grid and other.grid:
        titles: Mapping = {**other.grid.titles, **grid.titles}
        lines = max(grid.lines, other.grid.lines)
        grid = GridLayout(
            grid.outline,
            titles,
            grid.columns + other.grid.columns,
            lines,
            grid.asides + other.grid.asides,
        )
    return replace(one, fields=tuple(fields.values()), grid=grid)
