"""What a user has pointed at, and what lights up for it."""

from collections.abc import Mapping
from typing import NamedTuple

from pipeline.read.listing.sheets import Source

Example = Mapping[str, str]  # for each meaning its cell, like `Sheet 1!D4` or `D4[North]`


class Shown(NamedTuple):
    examples: tuple[Example, ...] = ()
    struck: tuple[str, ...] = ()  # the cells of classes that are none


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


class Lighting(NamedTuple):
    """The filled cells of a file. A merged cell is known by its top left corner."""

    classes: tuple[Source, ...] = ()  # the cells that each hold a class, or several
    read: Mapping[Source, str] = {}  # those, and the cells that tell of them, with their meanings
    struck: tuple[Source, ...] = ()
    left: tuple[Source, ...] = ()  # all others
    example: Example = {}  # one of the classes, as a user would point at it
