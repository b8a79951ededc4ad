"""How the fields of a class lie, as an example has shown it. It names no cell of that class, so it
reads other sheets and next term's file as well.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from pipeline.read.listing.grids.records import GridLayout
from pipeline.read.listing.sheets import Source
from pipeline.read.listing.shown import Form
from pipeline.read.listing.temporal import TIMES

SHEET = "sheet"
Once = Literal["", "above", "in the header"]


@dataclass(frozen=True)
class ShownField:
    name: str
    meanings: tuple[str, ...]
    forms: tuple[Form, ...] = ()
    columns: tuple[int, ...] = ()  # in a list
    written_once: Once = ""  # for the rows under it


@dataclass(frozen=True)
class Pattern:
    fields: tuple[ShownField, ...]
    grid: GridLayout | None = None
    name: str = ""  # the one over the example, by which a row of names is known
    width: int = 0  # of a list
    example: Source | None = None  # in this file

    @property
    def columns(self) -> dict[int, str]:
        """Of a list, with the first meaning of each."""
        return {at: each.meanings[0] for each in self.fields for at in each.columns}


def merged(patterns: Sequence[Pattern]) -> list[Pattern]:
    """Examples whose fields lie alike are one pattern, with the marks of them all."""
    found: dict[object, Pattern] = {}
    for pattern in patterns:
        key = _layout(pattern)
        found[key] = _both(found[key], pattern) if key in found else pattern
    return list(found.values())


def _layout(pattern: Pattern) -> object:
    if pattern.grid:
        return pattern.grid.outline.kinds, pattern.grid.outline.first_column
    main = (each for each in pattern.fields if {"course", *TIMES} & set(each.meanings))
    return tuple(sorted((each.name, each.columns) for each in main))


def _both(one: Pattern, other: Pattern) -> Pattern:
    fields: dict[str, ShownField] = {each.name: each for each in one.fields}
    for each in other.fields:
        old = fields.get(each.name, each)
        meanings = tuple(dict.fromkeys(old.meanings + each.meanings))
        fields[each.name] = replace(
            old, meanings=meanings, forms=tuple(dict.fromkeys(old.forms + each.forms))
        )
    grid = one.grid
    if grid and other.grid:
        titles: Mapping = {**other.grid.titles, **grid.titles}
        lines = max(grid.lines, other.grid.lines)
        grid = GridLayout(
            grid.outline,
            titles,
            grid.columns + other.grid.columns,
            lines,
            grid.asides + other.grid.asides,
        )
    return replace(one, fields=tuple(fields.values()), grid=grid)
