"""A sheet's cells by row and column, with a merged cell as one."""

from functools import cached_property
from typing import NamedTuple

from pipeline.read.listing.sheets import Sheet, Source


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
        for at, corner in sheet.corners.items():
            self.ends[corner] = max(self.ends.get(corner, at), at)

    def cell(self, row: int, column: int) -> Cell:
        texts = self.texts.get(row, ())
        text = texts[column] if 0 <= column < len(texts) else ""
        corner = self.sheet.corners.get((row, column), (row, column))
        return Cell(text, *corner, *self.ends.get(corner, corner))

    def source(self, cell: Cell) -> Source:
        return Source(self.sheet.name, cell.top, cell.left)

    def across(self, row: int) -> list[Cell]:
        """The filled cells that lie in a row, or reach into it."""
        filled = (column for column, text in enumerate(self.texts.get(row, ())) if text)
        return list(dict.fromkeys(self.cell(row, column) for column in filled))

    def down(self, column: int, below: int = 0) -> list[Cell]:
        """The filled cells that begin in a column."""
        return [cell for cell in self._by_column.get(column, ()) if cell.top > below]

    @cached_property
    def _by_column(self) -> dict[int, list[Cell]]:
        found: dict[int, list[Cell]] = {}
        for row, texts in self.texts.items():
            for column, text in enumerate(texts):
                if text and (cell := self.cell(row, column))[1:3] == (row, column):
                    found.setdefault(column, []).append(cell)
        return found

    @property
    def filled_columns(self) -> list[int]:
        return sorted(self._by_column)
