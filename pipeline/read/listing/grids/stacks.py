"""The cells of each class in a grid. A class may have a row for each of its lines."""

from bisect import insort
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from pipeline.read.grid import Struck
from pipeline.read.listing.cutting.marks import is_detail, is_whole_class
from pipeline.read.listing.cutting.shapes import is_label
from pipeline.read.listing.grids.board import Board, Cell
from pipeline.read.listing.grids.columns import ColumnSet
from pipeline.read.listing.grids.frame import Grid


class Lines(NamedTuple):
    """How a user's example stands in its column."""

    height: int = 0  # none was shown
    cross_periods: bool = False


@dataclass(eq=False, slots=True)
class Stack:
    """The cells of one class, or of several that are written in one cell."""

    grid: Grid
    lines: list[Cell]
    columns: list[int] = field(default_factory=list)  # those whose labels hold for it
    beside: dict[str, list[Cell]] = field(default_factory=dict)

    @property
    def rows(self) -> range:
        return range(self.lines[0].top, self.lines[-1].bottom + 1)

    @property
    def bands(self) -> list[range]:
        """The periods in which it lies."""
        bands, rows = self.grid.bands, self.rows
        if len(rows) == 1:
            return [bands[rows.start]]
        return list(dict.fromkeys(bands[row] for row in rows if row in bands))

    def add(self, cell: Cell, beside: dict[str, Cell], column: int) -> None:
        if cell.text and cell not in self.lines:
            insort(self.lines, cell, key=lambda line: line[1:3])
        if column not in self.columns:
            self.columns.append(column)
        for name, own in beside.items():
            if own not in self.beside.setdefault(name, []):
                self.beside[name].append(own)


class Column(NamedTuple):
    """The filled rows of a set of columns."""

    grid: Grid
    at: int
    bands: dict[int, range]
    rows: list[tuple[int, Cell, dict[str, Cell]]]
    cells: list[Cell]  # those that are not empty, each once


def columns_of(board: Board, grid: Grid, sets: list[ColumnSet]) -> Iterator[Column]:
    owners = {column: own for own in sets for column in (own.course, *own.beside)}
    filled = [(row, board.texts[row]) for row in grid.rows if row in board.texts]
    for own in sets:
        rows = []
        for row, texts in filled:
            text = texts[own.course]
            if not (text or isinstance(text, Struck) or any(texts[at] for at in own.beside)):
                continue
            cell = board.cell(row, own.course)
            if cell.top not in grid.rows:
                continue  # a label that is merged down from the header
            # A lecture that is merged over several groups has its room after the last of them.
            names = owners.get(cell.right, own).beside | own.beside
            filled_beside = (at for at in names if texts[at] and at not in cell.columns)
            beside = {names[at]: board.cell(row, at) for at in filled_beside} if names else {}
            rows.append((row, cell, beside))
        cells = list(dict.fromkeys(cell for _, cell, _ in rows if cell.text))
        yield Column(grid, own.course, grid.bands, rows, cells)


@lru_cache(maxsize=100_000)
def _look(text: str) -> tuple[bool, ...]:
    return is_detail(text), is_label(text), "/" in text, "(" in text, text[-1:].isdigit()


def _lines_over_periods(columns: list[Column]) -> Lines:
    """Where each hour has a row, a longer class may have its lecturer in its second hour."""
    runs: list[list[Cell]] = []
    for column in columns:
        for above, cell in pairwise([None, *column.cells]):
            assert cell
            if not above or above.bottom + 1 != cell.top:
                runs.append([])
            runs[-1].append(cell)
    firsts = Counter(_look(run[0].text) for run in runs)
    seconds = Counter(_look(run[1].text) for run in runs if len(run) > 1)
    heights = Counter(len(band) for column in columns[:1] for band in column.bands.values())
    if seconds.total() < max(5, 0.7 * len(runs)) or 2 * heights[1] < heights.total():
        return Lines()
    look, count = seconds.most_common(1)[0]
    differ = count > 0.6 * seconds.total() and firsts[look] < 0.15 * len(runs)
    return Lines(2, True) if differ else Lines()


class Stacker:
    """Tells a further line of a class from the next class."""

    def __init__(self, columns: list[Column], shown: Lines) -> None:
        self.columns, self.shown = columns, shown if shown.height else _lines_over_periods(columns)
        self.firsts: set[str] = set()  # the texts that begin a class somewhere
        for column in columns:
            for above, cell in pairwise([None, *column.cells]):
                assert cell
                if not above or not self._may_follow(above, cell, column.bands):
                    self.firsts.add(cell.text)
        self.rows_of_lines = set() if self.shown.height else self._rows_of_lines()

    def _may_follow(self, above: Cell, cell: Cell, bands: dict[int, range]) -> bool:
        adjoins = self.shown.cross_periods and above.bottom + 1 == cell.top
        return adjoins or above.bottom in bands[cell.top]

    def _rows_of_lines(self) -> set[int]:
        """The rows of a period, counted from 0, that only ever go on with what is above them."""
        begun: Counter[int] = Counter()
        ended: Counter[int] = Counter()
        going_on: Counter[int] = Counter()
        for column in self.columns:
            for above, cell in pairwise([None, *column.cells]):
                assert cell
                band = column.bands[cell.top]
                begun[cell.top - band.start] += 1
                ended[cell.bottom + 1 - band.start] += 1
                if above and above.bottom + 1 == cell.top and cell.text not in self.firsts:
                    going_on[cell.top - band.start] += not is_whole_class(cell.text)
        return {
            row
            for row, count in going_on.items()
            if count >= 0.85 * begun[row] and count > 0.6 * ended[row]
        }

    def _goes_on(self, stack: Stack, cell: Cell, bands: dict[int, range]) -> bool:
        last, band = stack.lines[-1], bands.get(cell.top, range(0))
        is_in_period = last.bottom in band
        if is_detail(cell.text) and not is_detail(stack.lines[0].text):
            return is_in_period or last.bottom + 1 == cell.top
        if not band or not self._may_follow(last, cell, bands):
            return False
        if all(is_detail(line.text) for line in stack.lines):
            return True  # its lecturer or its kind stands above its course
        if cell.text in self.firsts:
            return False
        if count := self.shown.height:
            is_first_row = is_in_period and count > 1 and not (cell.top - band.start) % count
            return len(stack.lines) < count and not (is_first_row and len(band) % count == 0)
        return is_label(cell.text) or cell.top - band.start in self.rows_of_lines

    def stacks(self, rows: str) -> list[Stack]:
        """`rows` is `classes` or `lines` if all rows of a period are that, and else nothing."""
        found: dict[tuple[int, Cell], Stack] = {}
        for column in self.columns:
            stack = None
            for row, cell, beside in column.rows:
                is_in_period = bool(stack and stack.rows[-1] in column.bands[row])
                if not stack or not self._joins(stack, cell, column, is_in_period, rows):
                    stack = found.setdefault((id(column.grid), cell), Stack(column.grid, [cell]))
                stack.add(cell, beside, column.at)
        order = {id(column.grid): at for at, column in reversed(list(enumerate(self.columns)))}
        return sorted(found.values(), key=lambda own: (order[id(own.grid)], own.lines[0][1:3]))

    def _joins(
        self, stack: Stack, cell: Cell, column: Column, is_in_period: bool, rows: str
    ) -> bool:
        if cell in stack.lines:
            return True
        if not cell.text:
            return is_in_period and not isinstance(cell.text, Struck)
        if rows:
            return is_in_period and rows == "lines"
        return self._goes_on(stack, cell, column.bands)
