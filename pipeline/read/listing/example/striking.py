"""Takes out the classes that a user has said to be none, and those that are like them."""

from collections import Counter
from collections.abc import Collection

from pipeline.read.listing.example.addresses import refusal
from pipeline.read.listing.grids.records import CELL
from pipeline.read.listing.sheets import Cells, Source
from pipeline.read.listing.table import Table
from stages.messages import Message

STRUCK = Message("you have struck it out, or one like it")


def cells_of(table: Table, index: int) -> list[Source]:
    return [place for each in table.fields for place in table.places_of(each, index)]


def _in_grid(
    table: Table, struck: set[Source], kept: Collection[str], examples: set[Source]
) -> set[int]:
    """Those with the same text, and a whole row or column once two of it are struck."""
    cells = table.named(CELL)
    assert cells
    own = [at for at, places in enumerate(cells.places) if not struck.isdisjoint(places)]
    texts = {cells.cells[at] for at in own}.union(kept)
    sources = {table.sources[at] for at in own}
    lines = Counter(line for source in sources for line in _lines(source))
    shown = {line for source in examples for line in _lines(source)}
    whole = {line for line, count in lines.items() if count > 1} - shown
    return {
        at
        for at, source in enumerate(table.sources)
        if cells.cells[at] in texts or not whole.isdisjoint(_lines(source))
    }


def _lines(source: Source) -> tuple[tuple[str, str, int], ...]:
    return (source.sheet, "row", source.row), (source.sheet, "column", source.column or 0)


def _in_list(table: Table, struck: set[Source], examples: set[Source]) -> set[int]:
    """Once two rows are struck, also those that have all that these have in common."""
    rows = {source._replace(column=None) for source in struck}
    own = [at for at, source in enumerate(table.sources) if source in rows]
    if table.has_sets:
        own = [at for at in own if not struck.isdisjoint(cells_of(table, at))]
    common = [
        (each.cells, each.cells[own[0]])
        for each in table.fields
        if own and len({each.cells[at] for at in own}) == 1 and len(set(each.cells)) > 1
    ]
    alike = {at for at in range(len(table)) if all(cells[at] == text for cells, text in common)}
    shown = {source._replace(column=None) for source in examples}
    is_a_kind = len(rows) > 1 and 2 * len(alike) < len(table)
    return alike if is_a_kind and shown.isdisjoint(table.sources[at] for at in alike) else set(own)


def strike(
    table: Table, struck: set[Source], texts: Collection[str], examples: set[Source]
) -> None:
    if both := sorted(struck & examples):
        raise refusal(Message("{cell} is struck out", cell=Cells(sources=tuple(both))))
    own = table.named(CELL) if table.is_grid else None
    gone = _in_grid(table, struck, texts, examples) if own else _in_list(table, struck, examples)
    for at in sorted(gone):
        table.left_out[STRUCK].append(table.sources[at])
        table.struck += table.places_of(own, at) if own else cells_of(table, at)
    table.repeat_records([at for at in range(len(table)) if at not in gone])
