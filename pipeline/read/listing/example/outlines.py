"""The outlines that a grid may have, given the cells of an example."""

from collections.abc import Iterator, Sequence

from pipeline.read.listing.example.addresses import Pointer
from pipeline.read.listing.grids.axes import PERIODS, field_captioned, kind_across, kind_of
from pipeline.read.listing.grids.board import Board, Cell
from pipeline.read.listing.grids.margins import shares_texts
from pipeline.read.listing.grids.outline import (
    NAMES,
    SHOWN,
    Outline,
    begins_with_titles,
    beside,
    guess_outline,
    time_column,
    under,
)
from pipeline.read.listing.shape import is_likelier_a_grid


def _outlines(
    board: Board, pointers: list[Pointer], course: Cell, named: Sequence[str]
) -> Iterator[Outline]:
    """The one that is guessed, and then those whose headers are rows of the example."""
    guessed = guess_outline(board, named)
    cells = [each.cell for each in pointers if each.cell]
    above = sorted({cell for cell in cells if cell.bottom < course.top}, key=lambda cell: cell.top)
    for cell in above:
        if kind := kind_across(
            [own for own in board.across(cell.top) if own.top == cell.top], named
        ):
            if guessed and (cell.top, kind) in guessed.headers:
                yield guessed
            yield under(board, cell.top, kind, named)
            if kind != PERIODS and cell.top == above[-1].top:
                return
    margins = [cell for cell in cells if cell.right < course.left and kind_of(cell.text)]
    column = max((cell.right for cell in margins), default=time_column(board, named))
    column = column and _leftmost_like(board, column)
    for cell in reversed(above):
        left = (
            column if column is not None and column < course.left else _first_name(board, cell) - 1
        )
        tops = [own.top for own in board.down(left, cell.bottom) if own.top <= course.top]
        top = next((row for row in tops if kind_of(board.cell(row, left).text)), cell.bottom + 1)
        if cell.right > left and (outline := beside(board, left, top, cell.top)):
            yield outline._replace(first_column=min(outline.first_column, course.left))
    if guessed and is_likelier_a_grid(board, guessed):
        yield guessed


def _leftmost_like(board: Board, column: int) -> int:
    """Grids side by side each have the same margin."""
    own = board.down(column)
    return next((at for at in board.filled_columns if shares_texts(board.down(at), own)), column)


def _with_captions(outline: Outline, pointers: list[Pointer]) -> Iterator[Outline]:
    """Itself, and with its last row as captions if that row was not pointed at."""
    yield outline
    pointed = {each.cell.top for each in pointers if each.cell}
    if outline.may_end_in_captions and outline.bottom not in pointed:
        yield outline.with_captions(outline.bottom)


def _first_name(board: Board, cell: Cell) -> int:
    """Where a header begins, if nothing tells but that its first column is the margin."""
    return max(board.across(cell.top)[0].left, board.filled_columns[0] + 1)


def literal_outlines(board: Board, pointers: list[Pointer], course: Cell) -> Iterator[Outline]:
    """The rows pointed at above the class are its header, and the columns left of it its margin."""
    cells = [each.cell for each in pointers if each.cell]
    margins = [
        cell.right for cell in cells if cell.right < course.left and cell.bottom >= course.top
    ]
    first_column = _leftmost_like(board, max(margins)) + 1 if margins else course.left
    rows = sorted({c.top for c in cells if c.bottom < course.top and c.right >= first_column})
    kinds = (NAMES, *(f"{SHOWN} {number}" for number in range(2, len(rows) + 1)))
    if rows:
        yield Outline(tuple(zip(rows, kinds, strict=True)), first_column, is_shown=True)


def _trusting(board: Board, outline: Outline, pointers: list[Pointer]) -> Outline:
    """`Lab` and `Lecturer North` look like captions, but not in a row of rooms or of lecturers."""
    rows = [row for row, kind in outline.headers if kind == NAMES]
    meanings = {each.meaning for each in pointers if each.cell and each.cell.top in rows}
    texts = (cell.text for row in rows for cell in board.across(row))
    return outline._replace(
        is_shown=any(field_captioned(text) in meanings - {"groups"} for text in texts)
    )


def outlines_for(
    board: Board, pointers: list[Pointer], course: Cell, named: Sequence[str]
) -> Iterator[Outline]:
    """The likeliest first."""
    for outline in _outlines(board, pointers, course, named):
        if not begins_with_titles(board, outline, named):
            yield from _with_captions(_trusting(board, outline, pointers), pointers)
