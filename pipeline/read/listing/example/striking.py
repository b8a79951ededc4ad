"""Takes out the classes that a user has said to be none.

In a grid, those with the very same text go with it. In a list only its row goes, or its set of
columns where a row has several classes.
"""

from collections.abc import Collection
from typing import NamedTuple

from pipeline.read.listing.account import STRUCK
from pipeline.read.listing.example.addresses import refusal
from pipeline.read.listing.grids.records import CELL
from pipeline.read.listing.sheets import Cells, Source
from pipeline.read.listing.table import Field, Table
from stages.messages import Message


class Strikes(NamedTuple):
    cells: frozenset[Source] = frozenset()
    spared: frozenset[Source] = frozenset()  # classes, though one with their text is struck out
    texts: tuple[str, ...] = ()  # of those that were struck out of an earlier file's grid


def _row_of(source: Source) -> Source:
    return source._replace(column=None)


def _cells_of(table: Table, index: int) -> list[Source]:
    """Those of a list's record that are in its own row."""
    places = (place for each in table.fields for place in table.places_of(each, index))
    return [place for place in places if _row_of(place) == table.sources[index]]


def _in_grids(table: Table, cells: Field, strikes: Strikes, examples: set[Source]) -> set[int]:
    def texts_at(sources: Collection[Source]) -> list[str]:
        own = zip(cells.cells, cells.places, strict=True)
        return [text for text, places in own if any(each in sources for each in places)]

    texts = dict.fromkeys([*strikes.texts, *texts_at(strikes.cells)])
    spared = (strikes.spared - strikes.cells) | examples
    gone = {
        at
        for at, places in enumerate(cells.places)
        if places and cells.cells[at] in texts and spared.isdisjoint(places)
    }
    table.struck += [place for at in gone for place in cells.places[at]]
    # A text that is a class in one place must not take next term's classes with it.
    of_classes = texts_at(spared)
    table.struck_texts = tuple(text for text in texts if text not in of_classes)
    return gone


def _in_lists(table: Table, struck: frozenset[Source]) -> set[int]:
    rows = set(map(_row_of, struck))
    gone = {at for at, source in enumerate(table.sources) if source in rows}
    if table.has_sets:
        gone = {at for at in gone if not struck.isdisjoint(_cells_of(table, at))}
    else:
        table.struck_rows = rows
    table.struck += [cell for at in gone for cell in _cells_of(table, at)]
    return gone


def strike(table: Table, strikes: Strikes, examples: set[Source]) -> None:
    if both := sorted(strikes.cells & examples):
        raise refusal(Message("{cell} is struck out", cell=Cells(sources=tuple(both))))
    gone = _in_lists(table, strikes.cells)
    cells = table.named(CELL)
    if cells and cells.origin == "cell":
        gone |= _in_grids(table, cells, strikes, examples)
    for at in sorted(gone):
        table.left_out[STRUCK].append(table.sources[at])
    # A list's row stays for now, since it may hold a day that is written once for those below.
    removed = {at for at in gone if table.sources[at] not in table.struck_rows}
    table.repeat_records([at for at in range(len(table)) if at not in removed])
