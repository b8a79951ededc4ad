"""An example as it lies in a list."""

from dataclasses import replace

from pipeline.read.listing.example.addresses import Pointer
from pipeline.read.listing.example.fields import shown_fields
from pipeline.read.listing.example.pattern import SHEET, Once, Pattern
from pipeline.read.listing.grids.board import Board, Cell
from pipeline.read.listing.lists import as_list
from pipeline.read.listing.table import Field, Table
from pipeline.read.listing.temporal import TIMES


def _field_at(table: Table, board: Board, pointer: Pointer) -> Field | None:
    assert pointer.cell
    source = board.source(pointer.cell)
    for each in table.fields:
        if each.origin == "title" and (source,) in each.places:
            return each
    for each in table.fields:
        columns = {place.column for own in set(each.places) for place in own}
        if each.origin == "column" and pointer.cell.left in columns:
            return each
    return None


def _bears_on(board: Board, cell: Cell, course: Cell, own: Field) -> bool:
    """In a list it is in the class's row, written once above it, or in a row that goes on."""
    if own.origin == "title" or course.top in cell.rows or cell.top in course.rows:
        return True
    if cell.top < course.top:
        return not board.cell(course.top, cell.left).text
    return not board.cell(cell.top, course.left).text


def in_list(board: Board, pointers: list[Pointer], course: Cell) -> tuple[Pattern, list[Pointer]]:
    columns = {each.cell.left: each.meaning for each in reversed(pointers) if each.cell}
    in_row = {at: meaning for at, meaning in columns.items() if board.cell(course.top, at).text}
    row = max(
        each.cell.top for each in pointers if each.cell and each.meaning in ("course", *TIMES)
    )
    table = as_list(board.sheet, in_row, course.top)
    first_row = table.sources[0].row if len(table) else row
    names, strays = {}, []
    once: dict[str, Once] = {}
    for pointer in pointers:
        own = _field_at(table, board, pointer) if pointer.cell else None
        is_above = pointer.cell and pointer.cell.top < first_row and own and own.origin != "title"
        if not pointer.cell:
            names[pointer] = SHEET
        elif own and is_above and pointer.meaning == "day":
            continue  # a weekday over its column is read anyway
        elif own and _bears_on(board, pointer.cell, course, own):
            names[pointer] = own.name
            if pointer.cell.bottom < course.top and own.origin != "title":
                once[own.name] = "in the header" if is_above else "above"
        else:
            strays.append(pointer)
    fields = tuple(
        replace(each, written_once=once.get(each.name, ""))
        for each in shown_fields(names, board.sheet, in_a_list=True)
    )
    times = (each.cell for each in names if each.cell and each.meaning in TIMES)
    example = board.source(next(times, course) if table.has_sets else course)
    return Pattern(fields, width=board.width, example=example), strays
