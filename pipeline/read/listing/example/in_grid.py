"""An example as it lies in a grid."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from pipeline.read.listing.example.addresses import Pointer
from pipeline.read.listing.example.fields import Names, shown_fields
from pipeline.read.listing.example.outlines import literal_outlines, outlines_for
from pipeline.read.listing.example.pattern import SHEET, Pattern
from pipeline.read.listing.grids.axes import WHEN, kind_of
from pipeline.read.listing.grids.board import Board, Cell
from pipeline.read.listing.grids.columns import Columns, Place
from pipeline.read.listing.grids.entries import CELL
from pipeline.read.listing.grids.frame import Frame, Grid
from pipeline.read.listing.grids.outline import (
    ENDS,
    NAMES,
    SHOWN,
    SUBGROUPS,
    Outline,
)
from pipeline.read.listing.grids.records import GridLayout
from pipeline.read.listing.grids.stacks import Lines
from pipeline.read.listing.grids.titles import Spot
from pipeline.read.listing.legends import LEGEND
from pipeline.read.listing.shape import is_likelier_a_grid
from pipeline.read.listing.temporal import TIMES

MOST_LINES = 8  # rows from a class's course to its other cells
BESIDE = "beside "


class _InGrid:
    """The example, as it lies in the grids of one outline."""

    def __init__(self, board: Board, frame: Frame, grid: Grid, course: Cell) -> None:
        self.board, self.frame, self.grid, self.course = board, frame, grid, course
        self.span = grid.spans[course.left]
        self.band = grid.bands[course.top]
        self.titles: dict[str, Spot] = {}
        self.columns: dict[Place, bool] = {}
        self.lines = [course]

    def name_of(self, pointer: Pointer) -> str:
        """Nothing if the cell has no bearing on the class."""
        cell = pointer.cell
        if not cell:
            return SHEET
        if cell == self.course:
            return CELL
        name = self._label(cell) or self._within(cell)
        if not name and pointer.meaning == "lecturers" and self._is_in_a_legend(cell):
            return LEGEND
        return name or self._title(cell, pointer.meaning)

    def _is_in_a_legend(self, lecturer: Cell) -> bool:
        """Outside the grids: under this one, or in a row that also names the course."""
        if any(
            lecturer.top in own.rows and lecturer.left in own.columns for own in self.frame.grids
        ):
            return False
        texts = [cell.text for cell in self.board.across(lecturer.top) if len(cell.text) > 1]
        return lecturer.top > self.course.top or any(text in self.course.text for text in texts)

    def _label(self, cell: Cell) -> str:
        """The same row or column will do, since a label comes again in each grid."""
        return self._over_it(cell) or self._in_a_margin(cell) or self._in_a_header(cell)

    def _over_it(self, cell: Cell) -> str:
        for column in self.course.columns:
            for name, own in self.grid.columns.get(column, {}).items():
                if own[1:] == cell[1:] or (own.top, own.text) == (cell.top, cell.text):
                    return name
        return ""

    def _in_a_margin(self, cell: Cell) -> str:
        for margin in self.frame.margins:
            if margin.column == cell.left and any(cell.top in own.rows for own in self.frame.grids):
                labels = self.grid.rows[self.course.top]
                names = [name for name, own in labels.items() if own == cell]
                if not names or names[0] == margin.name or names[0].startswith("date"):
                    return names[0] if names else margin.name
        return ""

    def _in_a_header(self, cell: Cell) -> str:
        for outline in self.frame.outlines:
            for row, kind in outline.headers:
                if row == cell.top and cell.left >= outline.first_column:
                    return f"{kind} across"
        return ""

    def _within(self, cell: Cell) -> str:
        course = self.course
        if cell.top not in self.grid.rows or abs(cell.top - course.top) > MOST_LINES:
            return ""
        is_above_the_labels = self._is_labelled(course.top) and not self._is_labelled(cell.top)
        if cell.left not in self.grid.columns or is_above_the_labels:
            return ""
        if cell.left in course.columns or course.left in cell.columns:
            self.lines.append(cell)
            return CELL
        span = self.grid.spans[cell.left]
        if len(span) < 2 or span not in (self.span, self.grid.spans.get(course.right)):
            return ""
        self.columns[len(span), span.index(cell.left)] = True
        self.columns.setdefault((len(self.span), self.span.index(course.left)), False)
        return f"{BESIDE}{cell.left}"

    def _is_labelled(self, row: int) -> bool:
        return any(margin.name in self.grid.rows[row] for margin in self.frame.margins)

    def _title(self, cell: Cell, meaning: str) -> str:
        spot = next((spot for spot, own in self.grid.spots.items() if own == cell), None)
        is_heading = any(own[1:] == cell[1:] for own in self.grid.rows[self.course.top].values())
        first = self.frame.grids[0].spots
        spot = spot or (Spot(0, cell.left, cell.text) if is_heading else None)
        spot = spot or next((spot for spot, own in first.items() if own == cell), None)
        if not spot or self._is_one_for_each_column(cell):
            return ""
        name = next(
            (name for name, own in self.titles.items() if own == spot), f"title of {meaning}"
        )
        self.titles[name] = spot
        return name

    def _is_one_for_each_column(self, cell: Cell) -> bool:
        """Then its row is a header, and it is no title of the whole grid."""
        firsts = {span[0] for span in self.grid.spans.values()}
        texts = [self.board.cell(cell.top, column).text for column in firsts]
        return cell.left in self.course.columns and all(texts) and len(set(texts)) == len(texts) > 1

    def pattern(self, names: Names) -> Pattern:
        board, frame = self.board, self.frame
        if self.columns:
            sets = Columns(board, frame.grids, self.columns).sets_in(self.grid)
            known = {f"{BESIDE}{at}": name for own in sets for at, name in own.beside.items()}
            names = {pointer: known.get(name, name) for pointer, name in names.items()}
        crosses = any(cell.top not in self.band for cell in self.lines)
        lines = Lines(len(set(self.lines)), crosses and self.course.bottom < self.band.stop)
        outline = frame.outlines[0]
        pointed = {each.cell.left for each in names if each.cell}
        asides = tuple(
            margin.column for margin in frame.margins if margin.is_aside or margin.column in pointed
        )
        layout = GridLayout(outline, self.titles, tuple(self.columns.items()), lines, asides)
        labels = self.grid.columns[self.course.left]
        name = labels[f"{NAMES} across"].text if f"{NAMES} across" in labels else ""
        return Pattern(
            shown_fields(names, board.sheet), layout, name, example=board.source(self.course)
        )


class _Fit(NamedTuple):
    """How an example lies in one outline. The lower its figures, the better."""

    misplaced: int
    outside: int  # of its cells, those in titles and legends
    lying: _InGrid
    names: Names


def _fits(
    board: Board,
    outlines: Iterable[Outline],
    pointers: list[Pointer],
    course: Cell,
    named: Sequence[str],
) -> Iterator[_Fit]:
    """As far as the first that is perfect."""
    in_its_row = [each.cell.left for each in pointers if each.cell and course.top in each.cell.rows]
    for outline in dict.fromkeys(outlines):
        frame = Frame(board, outline, named, {}, in_its_row)
        grids = (own for own in frame.grids if course.top in own.rows)
        if not (grid := next((own for own in grids if course.left in own.columns), None)):
            continue
        lying = _InGrid(board, frame, grid, course)
        names = {pointer: lying.name_of(pointer) for pointer in pointers}
        misplaced = sum(not name or _is_odd(each, name, frame) for each, name in names.items())
        outside = len(lying.titles) + (LEGEND in names.values())
        yield _Fit(misplaced, outside, lying, names)
        if not misplaced and not outside:
            return


def in_grid(
    board: Board, pointers: list[Pointer], course: Cell, named: Sequence[str]
) -> tuple[Pattern | None, list[Pointer]]:
    """Also returns the cells that the best outline leaves without a bearing on the class."""
    fits = list(_fits(board, outlines_for(board, pointers, course, named), pointers, course, named))
    if all(fit.misplaced for fit in fits):
        fits += _fits(board, literal_outlines(board, pointers, course), pointers, course, named)
    if not fits:
        return None, pointers
    _, _, lying, names = min(fits, key=lambda fit: (fit.misplaced, fit.outside))
    has_header = any(name.endswith(" across") for name in names.values())
    if not has_header and not is_likelier_a_grid(board, lying.frame.outlines[0]):
        return None, pointers
    strays = [each for each, name in names.items() if not name]
    return lying.pattern({each: name for each, name in names.items() if name}), strays


def _is_odd(pointer: Pointer, name: str, frame: Frame) -> bool:
    """A group in a row of days, a time in a row of names, or a title as one of the names."""
    kind = name.removesuffix(" across")
    if kind == name or not pointer.cell:
        return False
    if kind == NAMES and any(margin.column in pointer.cell.columns for margin in frame.margins):
        return True
    if pointer.meaning in ("day", "date", *TIMES):
        return kind not in (*WHEN, ENDS) and kind_of(pointer.cell.text) != ""
    return kind not in (NAMES, SUBGROUPS) and not kind.startswith(SHOWN)
