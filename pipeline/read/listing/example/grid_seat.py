"""A pattern of a grid, laid on a sheet."""

from collections.abc import Sequence
from difflib import SequenceMatcher
from statistics import fmean

from pipeline.read.listing.example.pattern import Pattern
from pipeline.read.listing.example.showing import as_shown, with_sheet
from pipeline.read.listing.grids.axes import WHEN, kind_across
from pipeline.read.listing.grids.board import Board
from pipeline.read.listing.grids.outline import (
    CAPTIONS,
    NAMES,
    Outline,
    beside,
    first_time,
    lines_above,
    time_column,
    under,
)
from pipeline.read.listing.grids.records import Records
from pipeline.read.listing.questions import Interview
from pipeline.read.listing.sheets import LINES_ABOVE, Sheet
from pipeline.read.listing.table import Table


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


def grid_by(
    pattern: Pattern, sheet: Sheet, named: Sequence[str], interview: Interview
) -> Table | None:
    """None if the sheet is laid out otherwise."""
    assert pattern.grid
    board = Board(sheet)
    if not (outline := _seated(pattern, board, named)):
        return None
    if pattern.grid.outline.kinds[-1] == CAPTIONS and outline.may_end_in_captions:
        outline = outline.with_captions(outline.bottom)
    outline = outline._replace(is_shown=pattern.grid.outline.is_shown)
    layout = pattern.grid._replace(outline=outline)
    table = with_sheet(Records(board, layout, named).table(interview), sheet)
    is_own = bool(pattern.example and pattern.example.sheet == sheet.name)
    return table if as_shown(table, pattern, is_own=is_own) else None
