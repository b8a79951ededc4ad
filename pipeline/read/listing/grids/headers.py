"""Where a grid's header comes again, and what it says of each column."""

import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from statistics import median_high

from pipeline.read.listing.grids.axes import (
    DATES,
    DAYS,
    PERIODS,
    WHEN,
    field_captioned,
    kind_across,
    kind_of,
)
from pipeline.read.listing.grids.board import Board, Cell
from pipeline.read.listing.grids.outline import (
    CAPTIONS,
    ENDS,
    NAMES,
    WHOLES,
    Outline,
    is_label,
    is_timed,
    under,
)

Across = dict[int, Cell]  # a label for each column


def skeleton(text: str) -> str:
    """The same for CS-11 and EE-204."""
    return re.sub(r"\d+", "9", re.sub(r"[^\W\d_]+", "a", "".join(text.split())))


class _Likeness:
    """Tells a row of names that is like the first."""

    def __init__(self, board: Board, outline: Outline, row: int) -> None:
        self.board, self.outline = board, outline
        self.names = set(self._names(row))
        self.skeletons = set(map(skeleton, self.names))
        self.captions = self._captions(row)
        self.depth = row - board.cell(row, 0).top  # captions may be merged over several rows

    def _names(self, row: int) -> list[str]:
        cells = self.board.across(row)
        return [c.text for c in cells if c.top == row and c.left >= self.outline.first_column]

    def _captions(self, row: int) -> list[str]:
        margin = self.board.texts[row][: self.outline.first_column]
        return [text for text in margin if text and not kind_of(text)]

    def count_alike(self, row: int) -> int:
        """How many different names it has that look like the first row's."""
        if row not in self.board.texts or is_timed(self.board, row, self.outline.first_column):
            return 0
        return len({c.text for c in self.board.across(row) if skeleton(c.text) in self.skeletons})

    def holds(self, row: int, following: int) -> bool:
        if is_timed(self.board, row, self.outline.first_column):
            return False
        if not (names := self._names(row)):
            return False
        if 2 * len(self.names.intersection(names)) > len(set(names)):
            return True
        are_alike = 3 * sum(skeleton(name) in self.skeletons for name in names) >= 2 * len(names)
        if self.captions:
            is_same_row = row - self.board.cell(row, 0).top == self.depth
            return self._captions(row) == self.captions and is_same_row
        are_labels = all(re.search(r"\d", name) for name in names) and len(names) > 1
        return are_alike and are_labels and self._begins_a_day(following)

    def _begins_a_day(self, row: int) -> bool:
        margin = self.board.texts.get(row, [])[: self.outline.first_column]
        return any(kind_of(text) in (DAYS, DATES) for text in margin)


def _with_names_across(board: Board, outline: Outline) -> list[Outline]:
    own = next(row for row, kind in outline.headers if kind == NAMES)
    likeness, found = _Likeness(board, outline, own), []
    captions = [row for row, kind in outline.headers if kind == CAPTIONS and row > own]
    for row in board.texts:
        moved = outline.moved(row - own, 0)
        if row == own:
            found.append(outline)
        elif captions and (last := _last_like(board, captions[0], row + captions[0] - own)):
            if not _says_the_same(board, captions[0], row):
                names = max(row, row - 1, key=likeness.count_alike)
                found.append(outline._replace(headers=((names, NAMES), (last, CAPTIONS))))
        elif likeness.holds(row, moved.bottom + 1):
            headers = [(at, kind) for at, kind in moved.headers if _may_head(board, at, moved)]
            found.append(moved._replace(headers=tuple(headers)))
    return _apart(found)


def _says_the_same(board: Board, row: int, other: int) -> bool:
    ours, theirs = (set(board.texts.get(each, ())) - {""} for each in (row, other))
    return 2 * len(ours & theirs) > max(len(ours), len(theirs))


def _last_like(board: Board, captions: int, row: int) -> int:
    """Of the rows from this one on that repeat these captions. 0 if it does not."""
    last = 0
    while _says_the_same(board, captions, row):
        last, row = row, row + 1
    return last


def _may_head(board: Board, row: int, outline: Outline) -> bool:
    return row in board.texts and not is_timed(board, row, outline.first_column)


def _apart(outlines: list[Outline]) -> list[Outline]:
    """Without those that begin within the one before."""
    found = outlines[:1]
    for outline in outlines[1:]:
        if outline.headers[-1][0] > found[-1].bottom and outline.headers[0][0] > found[-1].bottom:
            found.append(outline)
    return found


def outlines_in(board: Board, outline: Outline, named: Sequence[str]) -> list[Outline]:
    """One for each grid of the sheet, from the top."""
    wanted = {kind for kind in outline.kinds if kind in WHEN}
    if not wanted:
        return _with_names_across(board, outline)
    wanted |= {DAYS, DATES} if wanted & {DAYS, DATES} else set()
    found = []
    for row, texts in board.texts.items():
        if row == outline.headers[0][0]:
            found.append(outline)
        elif sum(kind_of(text) in wanted or text in named for text in texts) > 1:
            kind = kind_across([cell for cell in board.across(row) if cell.top == row], named)
            if kind in wanted and (kind != PERIODS or _leads(board, row, outline, named)):
                found.append(_like(board, outline, under(board, row, kind, named)))
    return _apart(found)


def _like(board: Board, first: Outline, guessed: Outline) -> Outline:
    """Rows that say what the first header's say are of the same kinds."""
    down = guessed.headers[0][0] - first.headers[0][0]
    is_same = all(_says_the_same(board, row, row + down) for row, _ in first.headers)
    if is_same and len(guessed.headers) <= len(first.headers):
        return first.moved(down, guessed.first_column - first.first_column)
    return guessed


def _leads(board: Board, row: int, first: Outline, named: Sequence[str]) -> bool:
    """Numbers in a row may be rooms, so they must begin a header like the first."""
    return under(board, row, PERIODS, named).kinds == first.kinds


def labels_across(board: Board, row: int, kind: str, first: int, named: Sequence[str]) -> Across:
    """Without merged cells, a label over several columns stands in the first of them."""
    cells = [cell for cell in board.across(row) if cell.right >= first]
    labels = [cell for cell in cells if is_label(cell, kind, named)]
    if kind == CAPTIONS:
        return {column: cell for cell in cells for column in cell.columns}
    if kind == NAMES:
        labels = _without_sizes(labels)
    widths = [later.left - cell.left for cell, later in pairwise(labels)]
    usual = median_high(widths) if widths else board.width
    others = [cell.left for cell in cells if kind in WHEN and not field_captioned(cell.text)]
    found: Across = {}
    for cell, following in pairwise([*labels, None]):
        assert cell
        is_last = not following or kind in (*WHEN, ENDS)
        reach = cell.left + usual if is_last and kind != WHOLES else board.width
        stops = others[bisect_right(others, cell.right) :][:1]
        end = min(following.left if following else board.width, reach, *stops)
        is_merged = cell.right > cell.left and kind not in WHEN and not following
        columns = cell.columns if is_merged else range(cell.left, max(end, cell.right + 1))
        found |= dict.fromkeys((column for column in columns if column >= first), cell)
    return found


def _without_sizes(labels: list[Cell]) -> list[Cell]:
    """A bare number after each name counts its students."""
    kinds = Counter(
        (cell.text.isdecimal(), later.text.isdecimal()) for cell, later in pairwise(labels)
    )
    take_turns = not kinds[True, True] and 3 * kinds[False, True] > len(labels)
    return [cell for cell in labels if not cell.text.isdecimal()] if take_turns else labels
