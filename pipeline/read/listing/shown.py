"""What a user has pointed at, and what lights up for it."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from pipeline.read.listing.sheets import Source

Example = Mapping[str, str]  # for each meaning its cell, like `Sheet 1!D4` or `D4[North]`


class Shown(NamedTuple):
    examples: tuple[Example, ...] = ()
    struck: tuple[str, ...] = ()  # the cells of classes that are none
    spared: tuple[str, ...] = ()  # those that are classes, though one with their text is struck out


NOTHING_SHOWN = Shown()


class Mark(NamedTuple):
    """A part of a cell's text."""

    start: int
    end: int
    meaning: str


class Form(NamedTuple):
    """A cell's text, and the parts of it that were marked."""

    text: str
    marks: tuple[Mark, ...]


class Part(NamedTuple):
    """What a class has for one meaning, and the cells in which that stands."""

    cells: tuple[Source, ...]  # none if it is the sheet's name
    text: str


Parts = Mapping[str, Part]  # of one class, by their meanings


class Lighting(NamedTuple):
    """The filled cells of a file. A merged cell is known by its top left corner."""

    classes: tuple[Source, ...] = ()  # the cells that each hold a class, or several
    read: Mapping[Source, list[str]] = {}  # those, and all that tell of them, with their meanings
    struck: tuple[Source, ...] = ()
    left: tuple[Source, ...] = ()  # all others
    example: Example = {}  # one of the classes, as a user would point at it
    classes_at: Callable[[Source], list[Parts]] = lambda cell: []  # that a cell is a part of
    struck_texts: tuple[str, ...] = ()  # by which the next file's struck cells are known
    struck_rows: tuple[Source, ...] = ()  # of a list, in which something is struck out

    @property
    def suspects(self) -> list[Source]:
        """The cells that are left where classes stand, so that each may be a lost one."""
        columns = {(each.sheet, each.column) for each in self.classes}
        tops: dict[str, int] = {}
        for sheet, row, _ in self.read:
            tops[sheet] = min(row, tops.get(sheet, row))
        in_columns = (each for each in self.left if (each.sheet, each.column) in columns)
        return [each for each in in_columns if each.row >= tops.get(each.sheet, 0)]
