"""Cells that can be read only beside the others of their field."""

import re

from pipeline.read.listing.clock import time_kind
from pipeline.read.listing.table import Field, Table
from pipeline.read.listing.temporal import hints, mostly

_HYPHENED = re.compile(r"^(\d\d?)-([0-5][05])$")
_DIGITS = "12345678901234567890"


def _with_colons(own: Field) -> list[str]:
    """Beside 09-00, 14-20 is a time too, and not six hours."""
    if not mostly(own, _HYPHENED.match) or not any(map(time_kind, own.distinct)):
        return own.cells
    return [_HYPHENED.sub(r"\1:\2", cell) for cell in own.cells]


def _run_of_periods(cell: str) -> str:
    """`345` and `--345-----` are periods 3 to 5, and a 0 is the tenth."""
    digits = cell.strip("-_. ")
    if not digits.isdecimal() or digits not in _DIGITS:
        return cell
    is_placed = len(cell) > len(digits)
    first = cell.index(digits) + 1 if is_placed else _DIGITS.index(digits) + 1
    return f"{first}-{first + len(digits) - 1}"


def _with_ranges(own: Field) -> list[str]:
    runs = {cell: _run_of_periods(cell) for cell in own.distinct} if "period" in hints(own) else {}
    if not runs or not mostly(own, lambda cell: len(cell) > 2 and runs[cell] != cell):
        return own.cells
    return [runs.get(cell, cell) for cell in own.cells]


def respell(table: Table) -> None:
    for way in (_with_colons, _with_ranges):
        for own in list(table.fields):
            if own.distinct and (cells := way(own)) is not own.cells:
                table.put(own, cells)
