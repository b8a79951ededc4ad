"""An example as it lies in a list."""

from dataclasses import replace

from pipeline.read.listing.example.addresses import Pointer
from pipeline.read.listing.example.fields import shown_fields
from pipeline.read.listing.example.pattern import SHEET, Once, Pattern
from pipeline.read.listing.grids.board import Board, Cell
from pipeline.read.listing.lists import as_columns, as_list
from pipeline.read.listing.side_by_side import side_by_side
from pipeline.read.listing.table import Field, Table
from pipeline.read.listing.temporal import TIMES


def _field_at(table: Table, board: Board, pointer: Pointer) -> Field | None:
    assert pointer.cell
    source = board.source(pointer.cell)
    for each in table.fields:
        if each.origin == "title" and (source,) in each.places:
            return each
    columns = (each for each in table.fields if each.origin == "column")
    return next((each for each in columns if pointer.cell.left in each.sheet_columns()), None)


def _bears_on(board: Board, cell: Cell, course: Cell, own: Field) -> bool:
    """In a list it is in the class's row, written once above it, or in a row that goes on."""
    if own.origin == "title" or course.top in cell.rows or cell.top in course.rows:
        return True
    if cell.top not in board.texts:
        return False
    if cell.top < course.top:
        return not board.cell(course.top, cell.left).text
    down_to_it = range(course.bottom + 1, cell.top + 1)
    return not any(board.cell(row, course.left).text for row in down_to_it)


def _meanings_by_column(pointers: list[Pointer], course: Cell) -> dict[int, str]:
    """Without what stands above the class, which may be a title."""
    return {
        each.cell.left: each.meaning
        for each in reversed(pointers)
        if each.cell and each.cell.text and each.cell.bottom >= course.top
    }


def is_in_one_of_several_lists(board: Board, pointers: list[Pointer], course: Cell) -> bool:
    """Grids may stand side by side too, but there a class has a label in the header."""
    if not side_by_side(board.sheet):
        return False
    table = as_columns(board.sheet, course.top)
    cells = [each.cell for each in pointers if each.cell]
    times = [each.cell for each in pointers if each.cell and each.meaning in TIMES]
    last_row = max((cell.top for cell in times), default=0)
    is_in_a_row = last_row >= course.top and all(cell.top <= last_row for cell in cells)
    is_in_header = not table.labels.isdisjoint(map(board.source, cells))
    _, strays = in_list(board, pointers, course)
    return is_in_a_row and not is_in_header and not strays


def in_list(board: Board, pointers: list[Pointer], course: Cell) -> tuple[Pattern, list[Pointer]]:
    table = as_list(board.sheet, _meanings_by_column(pointers, course), course.top)
    first_row = min((source.row for source in table.sources), default=course.top)
    names, strays = {}, []
    once: dict[str, Once] = {}
    for pointer in pointers:
        if not (cell := pointer.cell):
            names[pointer] = SHEET
            continue
        own = _field_at(table, board, pointer)
        is_in_column = own is not None and own.origin != "title"
        is_header = is_in_column and cell.top < first_row
        if is_header and pointer.meaning == "day":
            continue  # a weekday over its column is read anyway
        if not own or not _bears_on(board, cell, course, own):
            strays.append(pointer)
            continue
        names[pointer] = own.name
        if is_in_column and cell.bottom < course.top:
            once[own.name] = "in the header" if is_header else "above"
    fields = tuple(
        replace(each, written_once=once.get(each.name, ""))
        for each in shown_fields(names, board.sheet, in_a_list=True)
    )
    times = (each.cell for each in names if each.cell and each.meaning in TIMES)
    example = board.source(next(times, course) if table.has_sets else course)
    return Pattern(fields, width=board.width, example=example), strays
