"""What every format is read into."""

from typing import NamedTuple

from pipeline.errors import Refusal
from pipeline.read import limits
from pipeline.read.grid import Area, Texts
from stages.messages import NOTHING, Message

TOO_MANY_CELLS = Message("is not read, since it passes the limit of {n:,} cells", n=limits.CELLS)


class Page(NamedTuple):
    """A sheet as its file has it. A merged cell's text is in its top left corner."""

    name: str
    cells: Texts
    merged: tuple[Area, ...] = ()
    hidden: bool = False
    doubt: Message = NOTHING  # about its letters, if their encoding is a guess
    remarks: tuple[Message, ...] = ()
    zone: str = ""


def area(row: int, column: int, height: int, width: int) -> Area:
    return Area(range(row, row + height), range(column, column + width))


def check_size(cells: int) -> None:
    """Before the cells are made, since a few bytes can ask for billions."""
    if cells > limits.CELLS:
        raise Refusal(TOO_MANY_CELLS)
