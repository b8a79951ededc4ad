"""Which rows and columns of a sheet's first grid hold its labels."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from pipeline.read.listing.grids.axes import (
    DATES,
    DAYS,
    PERIODS,
    TIMES,
    WHEN,
    are_captions,
    field_captioned,
    kind_across,
    kind_down,
    kind_of,
)
from pipeline.read.listing.grids.board import Board, Cell
from pipeline.read.listing.sheets import LINES_ABOVE
from pipeline.read.listing.weeks import read_weeks
from pipeline.read.listing.words import hints_of

NAMES, WHOLES, SUBGROUPS, CAPTIONS, ENDS = "names", "wholes", "subgroups", "captions", "ends"
SHOWN = "shown"  # labels of whatever kind
WIDEST_MARGIN = 8
HIGHEST_HEADER = 6


class Outline(NamedTuple):
    headers: tuple[tuple[int, str], ...]  # each row, and the kind of its labels
    first_column: int  # those to its left label the rows
    is_shown: bool = False  # a user has pointed at its names, so they are names whatever they say

    @property
    def kinds(self) -> tuple[str, ...]:
        return tuple(kind for _, kind in self.headers)

    @property
    def bottom(self) -> int:
        return max((row for row, _ in self.headers), default=0)

    @property
    def may_end_in_captions(self) -> bool:
        """Captions in words that are not known look like names."""
        has_other_labels = not {NAMES, *WHEN}.isdisjoint(self.kinds[:-1])
        return has_other_labels and self.kinds[-1] in (NAMES, SUBGROUPS)

    def with_captions(self, row: int) -> "Outline":
        headers = dict(self.headers) | {row: CAPTIONS}
        return self._replace(headers=tuple(sorted(headers.items())))

    def moved(self, down: int, right: int) -> "Outline":
        headers = tuple((row + down, kind) for row, kind in self.headers)
        return self._replace(headers=headers, first_column=self.first_column + right)


def is_label(cell: Cell, kind: str, named: Sequence[str]) -> bool:
    if kind in (DAYS, DATES):
        return kind_of(cell.text) in (DAYS, DATES) or cell.text in named
    if kind in (TIMES, ENDS):
        return kind_of(cell.text) in (TIMES, PERIODS) and len(cell.text) > 2
    if kind == PERIODS:
        return kind_of(cell.text) == PERIODS
    return kind.startswith(SHOWN) or field_captioned(cell.text) in ("", "groups")


def _own(board: Board, row: int, first_column: int) -> list[Cell]:
    return [cell for cell in board.across(row) if cell.top == row and cell.left >= first_column]


def _runs(cells: list[Cell]) -> list[Cell]:
    """Of a label that is repeated over its columns, only the first cell."""
    return [next(same) for _, same in groupby(cells, lambda cell: cell.text)]


def _comes_again(texts: list[str], above: list[Cell]) -> bool:
    """Whether a row has the same few texts under nearly all of the labels above it."""
    if len(above) < 2:
        return False
    width = above[1].left - above[0].left
    sets = Counter(tuple(texts[cell.left : cell.left + width]) for cell in above)
    few, count = sets.most_common(1)[0]
    return len(set(few)) > 1 and all(few) and count > 0.8 * len(above)


def _kind_below(board: Board, row: int, outline: Outline, named: Sequence[str]) -> str:
    """Of a further line of the header, which cuts its days into times, names or fields."""
    cells = _own(board, row, outline.first_column)
    kind = kind_across(cells, named)
    margin = [cell for cell in _own(board, row, 0) if cell.left < outline.first_column]
    if kind == TIMES and TIMES in outline.kinds:
        return ENDS if ENDS not in outline.kinds else ""
    if kind and kind not in outline.kinds:
        return kind
    if not cells or any(kind_of(cell.text) in (TIMES, PERIODS) for cell in margin):
        return ""
    texts = [cell.text for cell in cells]
    if are_captions(texts):
        return CAPTIONS
    above = _own(board, outline.bottom, outline.first_column)
    is_timeless = not any(kind_of(cell.text) for cell in margin)
    if is_timeless and _comes_again(board.texts[row], _runs(above)):
        return CAPTIONS if NAMES in outline.kinds else NAMES
    cuts_them = len(cells) >= 1.5 * len(above) and len(set(texts)) < len(texts)
    is_classless = not any(kind_of(cell.text) or not hints_of(cell.text) for cell in margin)
    return NAMES if cuts_them and is_classless and NAMES not in outline.kinds else ""


def under(board: Board, row: int, kind: str, named: Sequence[str]) -> Outline:
    """The outline of a grid that has days or times across this row."""
    cells = [cell for cell in _own(board, row, 0) if is_label(cell, kind, named)]
    outline = Outline(((row, kind),), cells[0].left)
    for below in [number for number in board.texts if number > row][:HIGHEST_HEADER]:
        if not _own(board, below, 0):
            continue
        if not (further := _kind_below(board, below, outline, named)):
            break
        outline = outline._replace(headers=(*outline.headers, (below, further)))
    return outline


def _with_when_across(board: Board, named: Sequence[str]) -> Outline | None:
    rows = list(board.texts)[:LINES_ABOVE]
    for row in rows:
        kind = kind_across(_own(board, row, 0), named)
        if not kind:
            continue
        outline = under(board, row, kind, named)
        if outline.kinds == (PERIODS,) and _has_times_down(board, row):
            continue  # the numbers of the columns, or of groups
        if begins_with_titles(board, outline, named):
            continue
        if ENDS in outline.kinds and _is_one_of_many(board, outline.bottom, named):
            return None
        return outline
    return None


def begins_with_titles(board: Board, outline: Outline, named: Sequence[str]) -> bool:
    """Days that also stand over the margins are the titles of grids side by side."""
    if outline.kinds[:2] != (DAYS, TIMES):
        return False
    return under(board, outline.headers[1][0], TIMES, named).first_column > outline.first_column


def _has_times_down(board: Board, below: int) -> bool:
    return any(kind_down(board.down(column, below)) == TIMES for column in board.filled_columns)


def _is_one_of_many(board: Board, row: int, named: Sequence[str]) -> bool:
    """Row after row of times is a list."""
    following = next((number for number in board.texts if number > row), 0)
    return kind_across(_own(board, following, 0), named) == TIMES


def _labels_rows(cells: list[Cell], labelled: int) -> bool:
    """Whether a column beside the times is yet more of the margin, like one of odd and even."""
    usual = [text for text, count in Counter(cell.text for cell in cells).items() if count > 1]
    are_weeks = 0 < len(usual) < 5 and any(map(read_weeks, usual)) and max(map(len, usual)) < 16
    is_full = len(cells) >= labelled
    return bool(kind_down(cells)) or (
        is_full and (are_weeks or (len(usual) == 2 and _short(usual)))
    )


def _short(texts: list[str]) -> bool:
    return all(len(text) < 3 and not text[-1].isdigit() for text in texts)


def time_column(board: Board, named: Sequence[str]) -> int | None:
    """The column at the left that says when in the day each row is."""
    kinds = {at: kind_down(board.down(at), named) for at in board.filled_columns[:WIDEST_MARGIN]}
    has_days = not {DAYS, DATES}.isdisjoint(kinds.values())
    for wanted in (TIMES, PERIODS) if has_days else (TIMES,):
        for column, kind in kinds.items():
            if kind == wanted:
                return column
    return None


def first_time(board: Board, column: int) -> int:
    """The first row that has a time in this column."""
    cells = board.down(column)
    kind = kind_down(cells)
    rows = (cell.top for cell in cells if kind_of(cell.text) == kind)
    return next((row for row in rows if not _counts_columns(board, row)), 0)


def _counts_columns(board: Board, row: int) -> bool:
    return kind_across(board.across(row), ()) == PERIODS


def _merit_as_names(cells: list[Cell]) -> float:
    """The line with most names that differ, and likelier if they look like a group's."""
    names = {cell.text for cell in cells if is_label(cell, NAMES, ())}
    return sum(map(_merit_as_name, names))


def _merit_as_name(text: str) -> float:
    if not re.search(r"\d", text) or len(text.split()) > 3 or len(text) > 40:
        return 0.7
    return 0.8 if text.isdecimal() and len(text) < 3 else 1  # that may be a group's size


def lines_above(board: Board, top: int, first_column: int) -> dict[int, list[Cell]]:
    """The last few lines before row `top`, as far up as the grid before."""
    lines: dict[int, list[Cell]] = {}
    for row in reversed([row for row in board.texts if row < top]):
        if len(lines) == HIGHEST_HEADER or (lines and is_timed(board, row, first_column)):
            break
        cells = [cell for cell in _own(board, row, 0) if cell.right >= first_column]
        are_classes = 2 * sum(cell.bottom >= top for cell in cells) > len(cells)
        if cells and not are_classes:
            lines[row] = cells
    return dict(reversed(lines.items()))


def is_timed(board: Board, row: int, first_column: int) -> bool:
    return any(kind_of(text) in (TIMES, PERIODS) for text in board.texts[row][:first_column])


def _stand_over_margins(board: Board, cells: list[Cell], top: int) -> bool:
    """Then they are the titles of grids side by side."""
    return all(kind_down(board.down(cell.left, top - 1)) for cell in cells)


def beside(board: Board, column: int, top: int, names_row: int = 0) -> Outline | None:
    """The outline of a grid that has times down this column from row `top`, and names across."""
    first_column, labelled = column + 1, len(board.down(column, top - 1))
    while _labels_rows(board.down(first_column, top - 1), labelled):
        first_column += 1
    lines = lines_above(board, top, first_column)
    kinds = {row: CAPTIONS for row, own in lines.items() if are_captions([c.text for c in own])}
    others = [row for row in reversed(lines) if row not in kinds and not _counts(lines[row])]
    names_row = names_row or max(others, key=lambda row: _merit_as_names(lines[row]), default=0)
    if not names_row:
        return None
    lines = {row: _runs(cells) for row, cells in lines.items()}
    count = len(lines.get(names_row, ()))
    wholes = [row for row in others if row < names_row and 1 < len(lines[row]) < count]
    if wholes and not _stand_over_margins(board, lines[wholes[0]], top):
        kinds[wholes[0]] = WHOLES
    if parts := [row for row in others if row > names_row and len(lines[row]) > count]:
        kinds[parts[-1]] = SUBGROUPS
    return Outline(tuple(sorted((kinds | {names_row: NAMES}).items())), first_column)


def _counts(cells: list[Cell]) -> bool:
    """Whether it numbers the columns, which go on from those of the margin."""
    texts = [cell.text for cell in cells]
    if len(texts) < 3 or not all(map(str.isdecimal, texts)):
        return False
    return 2 < int(texts[0][:3]) < 7 and all(int(c.text[:3]) - c.left < 2 for c in cells)


def guess_outline(board: Board, named: Sequence[str]) -> Outline | None:
    if outline := _with_when_across(board, named):
        return outline
    column = time_column(board, named)
    if column is None:
        return None
    before = [at for at in board.filled_columns if at < column]
    if sum(not kind_down(board.down(at), named) for at in before) > 2:
        return None
    outline = beside(board, column, first_time(board, column))
    names = (row for row, kind in outline.headers if kind == NAMES) if outline else ()
    is_narrow = outline and board.filled_columns[-1] == outline.first_column
    has_names = is_narrow or any(len(_own(board, row, column + 1)) > 1 for row in names)
    return outline if has_names else None


def has_when_across(outline: Outline) -> bool:
    return not set(WHEN).isdisjoint(outline.kinds)
