"""The columns under one label. Each may hold classes, or a field of the class beside it."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from pipeline.read.listing.cutting.marks import is_detail, is_whole_class
from pipeline.read.listing.cutting.shapes import is_label
from pipeline.read.listing.grids.axes import field_captioned
from pipeline.read.listing.grids.board import Board, Cell
from pipeline.read.listing.grids.frame import Grid

Place = tuple[int, int]  # how many columns a label has, and which of them this is


class ColumnSet(NamedTuple):
    """The columns of one class."""

    course: int
    beside: dict[int, str]  # the others, and the names of their fields


def spans_of(grid: Grid) -> list[list[int]]:
    """The columns of each label."""
    return [span for column, span in grid.spans.items() if column == span[0]]


def _begins_at(board: Board, grid: Grid, column: int) -> Iterator[Cell]:
    top = min(grid.rows, default=0) - 1
    for cell in board.down(column, top):
        if cell.top not in grid.rows:
            if cell.top > max(grid.rows, default=0):
                return
            continue
        yield cell


class Columns:
    """`pointed` says of some places whether they hold a field beside the course."""

    def __init__(self, board: Board, grids: list[Grid], pointed: dict[Place, bool]) -> None:
        self.board, self.pointed = board, pointed
        self.captions: dict[str, str] = {}  # by the field's name
        cells: dict[Place, list[Cell]] = defaultdict(list)
        for grid in grids:
            for span in spans_of(grid):
                for at, column in enumerate(span if len(span) > 1 else ()):
                    cells[len(span), at] += _begins_at(board, grid, column)
        self.are_fields = {place: self._is_field(place, cells) for place in cells}

    def _is_field(self, place: Place, cells: dict[Place, list[Cell]]) -> bool:
        """A field never stands alone, and never says what the column before it says."""
        width, at = place
        own = cells[place]
        neighbours = cells[width, 0 if at else 1]
        if not own or not neighbours:
            return False
        are_marked = 3 * sum(map(_is_marked, own)) > 2 * len(own)
        if not at and (not are_marked or 3 * sum(map(_is_marked, neighbours)) > len(neighbours)):
            return False
        theirs = {cell.text for cell in neighbours}
        fitting = [cell for cell in own if cell.text not in theirs and self._has_company(cell, at)]
        if len(fitting) < (0.7 if are_marked else 0.95) * len(own):
            return False
        are_classes = 3 * sum(is_whole_class(cell.text) for cell in own) > len(own)
        return are_marked or (not are_classes and len(own) > 0.7 * len(neighbours))

    def _has_company(self, cell: Cell, at: int) -> bool:
        columns = range(cell.left - at, cell.left) if at else [cell.right + 1]
        return any(self.board.cell(row, each).text for row in cell.rows for each in columns)

    def _caption(self, grid: Grid, column: int) -> str:
        cell = grid.captions.get(column)
        is_a_label = cell and any(cell[1:] == label[1:] for label in grid.columns[column].values())
        is_wide = cell and set(grid.spans[column]) <= set(cell.columns)
        return cell.text if cell and not is_a_label and not is_wide else ""

    def _holds_field(self, grid: Grid, span: list[int], at: int) -> bool:
        if len(span) == 1:
            return False
        if (len(span), at) in self.pointed:
            return self.pointed[len(span), at]
        captions = [field_captioned(self._caption(grid, column)) for column in span]
        if captions[at]:
            return captions[at] != "course"
        if "course" in captions and self._caption(grid, span[at]):
            return True
        return self.are_fields.get((len(span), at), False)

    def sets_in(self, grid: Grid) -> list[ColumnSet]:
        return [each for span in spans_of(grid) for each in self._sets(grid, span)]

    def _sets(self, grid: Grid, span: list[int]) -> list[ColumnSet]:
        fields = [column for at, column in enumerate(span) if self._holds_field(grid, span, at)]
        courses = [column for column in span if column not in fields] or span[:1]
        sets = {column: ColumnSet(column, {}) for column in courses}
        for column in fields:
            owner = max((each for each in courses if each < column), default=courses[0])
            if column not in sets:
                sets[owner].beside[column] = self._name(grid, column, sets[owner])
        return list(sets.values())

    def _name(self, grid: Grid, column: int, owner: ColumnSet) -> str:
        caption = self._caption(grid, column)
        what = field_captioned(caption)
        name = f"{what} beside the cell"
        if not what or name in owner.beside.values():
            name = f"column {len(owner.beside) + 1} beside the cell"
        self.captions.setdefault(name, caption)
        return name


def _is_marked(cell: Cell) -> bool:
    return is_detail(cell.text) or is_label(cell.text)
