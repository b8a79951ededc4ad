"""From the cells of one class to the pattern of all."""

from collections.abc import Sequence

from pipeline.read.listing.example.addresses import Pointer, pointers_of, refusal
from pipeline.read.listing.example.in_grid import in_grid
from pipeline.read.listing.example.in_list import in_list, is_in_one_of_several_lists
from pipeline.read.listing.example.pattern import Pattern
from pipeline.read.listing.grids.board import Board, Cell
from pipeline.read.listing.grids.outline import guess_outline, has_when_across
from pipeline.read.listing.labels import LABELS
from pipeline.read.listing.shape import is_likelier_a_grid
from pipeline.read.listing.sheets import Cells, Sheet
from pipeline.read.listing.shown import Example
from stages.messages import Message


def _is_under_headings(board: Board, pointers: list[Pointer], course: Cell) -> bool:
    """Whether all that is not in the course's row is a title, and no label of a column."""
    others = (each.cell for each in pointers if each.cell and course.top not in each.cell.rows)
    return all(len(board.across(cell.top)) == 1 for cell in others)


def learn(example: Example, sheets: list[Sheet], named: Sequence[str]) -> Pattern:
    board, pointers = pointers_of(example, sheets)
    course = next((each.cell for each in pointers if each.meaning == "course"), None)
    if not course or not course.text:
        place = Cells(sources=(board.source(course),)) if course else board.sheet.name
        raise refusal(Message("{cell} holds no course", cell=place))
    # A grid has some of a class's labels above it. Without any, only a guess can make it one.
    guessed = guess_outline(board, named)
    is_a_grid = guessed and is_likelier_a_grid(board, guessed)
    pattern, strays = None, pointers
    is_clearly_a_grid = guessed and is_a_grid and has_when_across(guessed)
    is_in_a_list = not is_clearly_a_grid and is_in_one_of_several_lists(board, pointers, course)
    looks_like_a_grid = is_a_grid or not _is_under_headings(board, pointers, course)
    if looks_like_a_grid and not is_in_a_list:
        pattern, strays = in_grid(board, pointers, course, named)
    if strays:
        listed, left = in_list(board, pointers, course)
        if not pattern or not left:
            pattern, strays = listed, left
    if strays and not looks_like_a_grid and not is_in_a_list:
        # A header of one label looks like a list's heading.
        gridded, left = in_grid(board, pointers, course, named)
        pattern, strays = (pattern, strays) if left else (gridded, left)
    if strays or not pattern:
        cell, meaning = strays[0].cell or course, LABELS[strays[0].meaning]
        cause = Message(
            "{cell} cannot be {what} of the class in {course}. It must stand in the class's row or"
            " column, next to it, or in a title above it",
            cell=Cells(sources=(board.source(cell),)),
            what=meaning,
            course=Cells(sources=(board.source(course),)),
        )
        raise refusal(cause)
    return pattern
