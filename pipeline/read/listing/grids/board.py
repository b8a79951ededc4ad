"""A sheet's cells by row and column, with a merged cell as one."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from pipeline.read.listing.days import possible_days
from pipeline.read.listing.sheets import Sheet, Source

SHORTEST_DAY = 4  # letters, if it is spelt downwards


class Cell(NamedTuple):
    text: str
    top: int
    left: int
    bottom: int
    right: int

    @property
    def rows(self) -> range:
        return range(self.top, self.bottom + 1)

    @property
    def columns(self) -> range:
        return range(self.left, self.right + 1)


class Board:
    def __init__(self, sheet: Sheet) -> None:
        self.sheet, self.width = sheet, sheet.width
        self.texts = dict(sheet.lines)  # by row
        self.ends: dict[tuple[int, int], tuple[int, int]] = {}  # of merged cells, by their corners
        self.corners = sheet.corners
        self._rows: dict[int, list[Cell]] = {}
        for at, corner in sheet.corners.items():
            self.ends[corner] = max(self.ends.get(corner, at), at)
        self.letters: list[Cell] = []  # of days that are spelt downwards
        for letters in list(self._runs_of_letters()):
            word = "".join(cell.text if cell.text.isalpha() else "'" for cell in letters)
            if len(word) >= SHORTEST_DAY and possible_days(word):
                self._merge(letters, word)

    def _runs_of_letters(self) -> Iterator[list[Cell]]:
        """Cells of one letter each, one under the other."""
        runs: dict[int, list[Cell]] = defaultdict(list)
        for row, texts in self.texts.items():
            for column in [at for at, text in enumerate(texts) if len(text) == 1]:
                cell = self.cell(row, column)
                if runs[column] and runs[column][-1].bottom + 2 < row:
                    yield runs.pop(column)
                if (cell.top, cell.left) == (row, column) and not cell.text.isdigit():
                    runs[column].append(cell)
        yield from runs.values()

    def _merge(self, letters: list[Cell], word: str) -> None:
        top, column, bottom = letters[0].top, letters[0].left, letters[-1].bottom
        rows = [row for row in range(top, bottom + 1) if row in self.texts]
        for row in rows:
            self.texts[row] = [*self.texts[row][:column], word, *self.texts[row][column + 1 :]]
        self.corners = self.corners | {(row, column): (top, column) for row in rows}
        self.ends[top, column] = bottom, column
        self.letters += letters

    def cell(self, row: int, column: int) -> Cell:
        texts = self.texts.get(row, ())
        text = texts[column] if 0 <= column < len(texts) else ""
        if corner := self.corners.get((row, column)):
            return Cell(text, *corner, *self.ends[corner])
        return Cell(text, row, column, row, column)

    def source(self, cell: Cell) -> Source:
        return Source(self.sheet.name, cell.top, cell.left)

    def across(self, row: int) -> list[Cell]:
        """The filled cells that lie in a row, or reach into it."""
        if row not in self._rows:
            texts = enumerate(self.texts.get(row, ()))
            cells = [self.cell(row, column) for column, text in texts if text]
            self._rows[row] = list(dict.fromkeys(cells)) if self.ends else cells
        return self._rows[row]

    def down(self, column: int, below: int = 0) -> list[Cell]:
        """The filled cells that begin in a column."""
        return [cell for cell in self._by_column.get(column, ()) if cell.top > below]

    @cached_property
    def _by_column(self) -> dict[int, list[Cell]]:
        found: dict[int, list[Cell]] = {}
        for row in self.texts:
            for cell in self.across(row):
                if cell.top == row:
                    found.setdefault(cell.left, []).append(cell)
        return found

    @property
    def filled_columns(self) -> list[int]:
        return sorted(self._by_column)
