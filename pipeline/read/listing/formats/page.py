"""What every format is read into."""

from pathlib import Path
from typing import NamedTuple

from pipeline.errors import Refusal
from pipeline.read import limits
from pipeline.read.grid import Area, Texts
from stages.messages import NOTHING, Message, Place

TOO_MANY_CELLS = Message("it has more than the limit of {n:,} cells", n=limits.CELLS)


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


def unread(name: str, hidden: bool, why: Message) -> Page:
    return Page(name, {}, hidden=hidden, remarks=(Message("is not read, since {why}", why=why),))


def place_of(path: Path, sheet: str) -> Place:
    return Place(f"{path}, sheet {sheet}" if sheet else str(path))


def check_size(cells: int) -> None:
    """Before the cells are made, since a few bytes can ask for billions."""
    if cells > limits.CELLS:
        raise Refusal(Message("is not read, since {why}", why=TOO_MANY_CELLS))
