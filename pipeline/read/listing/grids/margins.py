"""The columns that label a grid's rows, and what they say of each row."""

from collections import Counter
from collections.abc import Collection, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from pipeline.read.grid import column_letter
from pipeline.read.listing.grids.axes import DATES, DAYS, PERIODS, TIMES, kind_down, kind_of
from pipeline.read.listing.grids.board import Board, Cell
from pipeline.read.listing.grids.outline import Outline

MOST_CAPTIONS = 6  # and titles, above a margin's first label
DATE_OF_DAY = "date of the day"
Labels = dict[str, Cell]  # by the name of their field


class Margin(NamedTuple):
    name: str
    column: int
    kind: str  # of when, if it says that
    caption: str
    is_aside: bool = False  # it stands right of the grid, and tells only of its own row


def shares_texts(one: list[Cell], other: list[Cell]) -> bool:
    same = {cell[:2] for cell in one}.intersection([cell[:2] for cell in other])
    return 2 * len(same) > len(other)


def margins_of(
    board: Board,
    outlines: list[Outline],
    last_column: int,
    named: Sequence[str],
    pointed: Collection[int],
) -> list[Margin]:
    """Those at the left, wherever they come again, and captioned ones past the `last_column`."""
    outline = outlines[0]
    headers = {row for own in outlines for row, _ in own.headers}
    bottom = outline.bottom
    titles = {row - 1 for row in headers if len(board.across(row - 1)) == 1}
    cells = {at: board.down(at, bottom - 1) for at in board.filled_columns}
    first: list[Margin] = []
    again: list[Margin] = []
    for column, own in cells.items():
        own = [cell for cell in own if cell.bottom > bottom and cell.bottom not in headers]
        if not own:
            continue
        caption = _caption(board, outline, column)
        kind = kind_down([cell for cell in own if cell.top not in titles] or own, named)
        twin = None
        if column >= outline.first_column:
            twin = _twin(own, kind, caption, first, cells)
        if twin:
            again.append(twin._replace(column=column))
        elif (
            column < outline.first_column
            or (column > last_column and (caption or column in pointed))
            or (kind == TIMES and len(own) > 2)
        ):
            name = f"labels {column_letter(len(first))}"
            first.append(Margin(name, column, kind, caption, column > last_column and not kind))
    first = [own for own in first if own.column in pointed or not _is_unheaded(own, first, cells)]
    return sorted([*first, *_with_ends(again, first)], key=lambda margin: margin.column)


def _is_unheaded(margin: Margin, margins: list[Margin], cells: dict[int, list[Cell]]) -> bool:
    """Whether it holds the classes of a day whose name was forgotten. Labels begin at the top."""
    times = next((own for own in margins if own.kind == TIMES), None)
    if not times or margin.column < times.column or margin.kind or margin.caption:
        return False
    first_time = next(cell for cell in cells[times.column] if kind_of(cell.text))
    return not margin.is_aside and cells[margin.column][0].top > first_time.bottom


def _caption(board: Board, outline: Outline, column: int) -> str:
    rows = range(outline.bottom, outline.headers[0][0] - 1, -1)
    cells = (board.cell(row, column) for row in rows)
    return next((cell.text for cell in cells if cell.text and cell.left == column), "")


def _twin(
    own: list[Cell],
    kind: str,
    caption: str,
    first: list[Margin],
    cells: dict[int, list[Cell]],
) -> Margin | None:
    same = (margin for margin in first if shares_texts(cells[margin.column], own))
    alike = (margin for margin in first if margin.kind == kind and kind in (DAYS, DATES, TIMES))
    captioned = (m for m in first if m.kind == kind == PERIODS and m.caption == caption != "")
    return next(same, None) or next(alike, None) or next(captioned, None)


def _with_ends(again: list[Margin], first: list[Margin]) -> list[Margin]:
    """Of two columns of times side by side, the second holds the ends."""
    times = [margin for margin in first if margin.kind == TIMES]
    for at, (left, right) in enumerate(pairwise(again), 1):
        if len(times) > 1 and left.name == right.name == times[0].name:
            again[at] = times[1]._replace(column=right.column)
    return again


def _is_outside(board: Board, margin: Margin, other: Margin) -> bool:
    """Whether the other's labels begin anew at each of this one's, and so are the inner ones."""
    own, theirs = board.down(margin.column), board.down(other.column)
    beside = Counter(board.cell(cell.top, other.column).text for cell in own)
    text, count = beside.most_common(1)[0]
    is_first = any(cell.text == text for cell in theirs[:MOST_CAPTIONS])
    is_rarer = 1.4 * count <= len(theirs) and sum(c.text == text for c in theirs) <= count
    return bool(text) and is_first and is_rarer and count >= max(2, 0.6 * len(own))


def _outermost_first(board: Board, margins: list[Margin]) -> list[Margin]:
    """Mostly that is from left to right."""

    def inner_ones(margin: Margin) -> int:
        left = [each for each in margins if each.column < margin.column and not margin.is_aside]
        return sum(_is_outside(board, margin, each) for each in left)

    return sorted(margins, key=lambda margin: margins.index(margin) - 1.1 * inner_ones(margin))


class Rows:
    """Gives the rows of a sheet their labels. What is written once holds for the rows below."""

    def __init__(self, board: Board, margins: list[Margin]) -> None:
        self.board, self.margins = board, margins
        self.inwards = _outermost_first(board, margins)
        times = [margin for kind in (TIMES, PERIODS) for margin in margins if margin.kind == kind]
        left = [margin for margin in self.inwards if not margin.is_aside] or margins
        self.inner = next(iter(times + left[::-1]), None)
        self.carried: Labels = {}
        self.lead = 0

    def _height(self, rows: list[int]) -> int:
        """How many rows a label may hold for, by the others of its column."""
        assert self.inner
        cells = self.board.down(self.inner.column, rows[0] - 1)
        tops = [cell.top for cell in cells if self._is_label(cell) and cell.top <= rows[-1]]
        heights = Counter(later - top for top, later in pairwise(tops))
        if self.inner.kind in (TIMES, PERIODS):
            return heights.most_common(1)[0][0] if heights else len(rows)
        return 2 * max(heights, default=len(rows)) - 1

    def _is_label(self, cell: Cell) -> bool:
        assert self.inner
        return bool(cell.text) and bool(kind_of(cell.text) or not self.inner.kind)

    def extent(self, rows: list[int]) -> range:
        """The rows of a grid, without the legends and signatures under it."""
        if not self.inner or not rows:
            return range(rows[0], rows[-1] + 1) if rows else range(0)
        cells = (self.board.cell(row, self.inner.column) for row in rows)
        if not (labels := [cell for cell in cells if self._is_label(cell)]):
            return range(0)
        # What has a text of its own in the margin before the first label is still header.
        before = (row for row in rows if row < labels[0].top)
        captioned = [row for row in before if self.board.cell(row, self.inner.column).text]
        first, last = max(captioned, default=rows[0] - 1) + 1, labels[-1]
        self.lead = self._lead(labels, first)
        if last.bottom > last.top:
            return range(first, last.bottom + 1)
        after = (row for row in rows if row > last.top and self.board.cell(row, last.left).text)
        stop = min(last.top - self.lead + self._height(rows), next(after, rows[-1] + 2))
        notes = (row for row in rows if row > last.top and self._is_a_note(row))
        return range(first, min(stop, next(notes, stop)))

    def _is_a_note(self, row: int) -> bool:
        """A lone text after an empty row, or a wide one that goes on with nothing above it."""
        cell, *others = self.board.across(row)
        is_wide = len(cell.columns) > max(3, self.board.width // 2)
        goes_on = self.board.cell(row - 1, cell.left).columns == cell.columns
        return not others and (row - 1 not in self.board.texts or (is_wide and not goes_on))

    def _lead(self, labels: list[Cell], first: int) -> int:
        """By how many rows a period begins above its label, which may stand in its middle."""
        assert self.inner
        lead = labels[0].top - first
        are_apart = all(cell.bottom + lead < later.top for cell, later in pairwise(labels))
        if self.inner.kind not in (TIMES, PERIODS) or not are_apart:
            return 0

        def begun(above: int) -> int:
            rows = [label.top - above for label in labels]
            cells = (cell for row in rows for cell in self.board.across(row) if cell.top == row)
            return sum(len(cell.text) > 2 and not kind_of(cell.text) for cell in cells)

        return max(range(lead + 1), key=lambda above: begun(above) * (1 if above else 2))

    def labelled(self, rows: list[int]) -> dict[int, Labels]:
        """For one grid. A day goes on after a header that comes again."""
        labels = {
            margin.name: self.carried[margin.name]
            for margin in self.margins
            if margin.name in self.carried and margin.kind in (DAYS, DATES)
        }
        found = {}
        for row in rows:
            found[row] = labels = self._next(labels, row)
        self.carried = labels
        self._centre_days(found)
        return found

    def _next(self, above: Labels, row: int) -> Labels:
        labels, is_new = dict(above), False
        for margin in self.inwards:
            cell = self.board.cell(row + self.lead * (margin is self.inner), margin.column)
            old = above.get(margin.name)
            if cell.text and margin.kind == DAYS and kind_of(cell.text) == DATES:
                labels[DATE_OF_DAY] = cell
            elif cell.text:
                is_new |= not old or old.text != cell.text
                labels[margin.name] = cell
            elif margin.is_aside or is_new and margin.kind not in (DAYS, DATES):
                labels.pop(margin.name, None)
        return labels

    def _centre_days(self, found: dict[int, Labels]) -> None:
        """A day that is written halfway down its rows holds from the first time of that day."""
        if not self.inner or self.inner.kind not in (TIMES, PERIODS):
            return
        names = [margin.name for margin in self.margins if margin.kind in (DAYS, DATES)]
        for name in (*names, DATE_OF_DAY):
            runs = _runs(found, self.inner.name)
            if runs and name not in found[runs[0][0]]:
                for run in runs:
                    cells = {found[row][name] for row in run if name in found[row]}
                    own = [cell for cell in cells if cell.top in run]
                    for row in run if len(own) == 1 else ():
                        found[row][name] = own[0]


def _runs(found: dict[int, Labels], time: str) -> list[list[int]]:
    """The rows of each day: a time that comes again begins the next."""
    runs: list[list[int]] = []
    seen: set[str] = set()
    timed = [row for row in found if time in found[row]]
    for text, rows in groupby(timed, lambda row: found[row][time].text):
        if text in seen or not runs:
            runs.append([])
            seen = set()
        seen.add(text)
        runs[-1] += rows
    return runs
