"""What an export writes into every cell, or writes again from another column, says nothing."""

import re
from collections import Counter

from pipeline.read.listing.table import Field, Table

FEWEST_CELLS = 5  # that differ
_BETWEEN = re.compile(r"\s+[-–|]\s+")


def _without_constants(own: Field) -> list[str]:
    pieces = {cell: _BETWEEN.split(cell) for cell in own.distinct}
    counts = Counter(piece for each in pieces.values() for piece in set(each))
    constant = {piece for piece, count in counts.items() if count >= 0.95 * len(pieces)}
    if len(pieces) < FEWEST_CELLS or not constant:
        return own.cells
    kept = {
        cell: " - ".join(piece for piece in each if piece not in constant)
        for cell, each in pieces.items()
    }
    return [kept.get(cell) or cell for cell in own.cells]


def _without(cells: list[str], others: list[str]) -> list[str]:
    """Only if most cells repeat the other column."""
    pairs = {(cell, other) for cell, other in zip(cells, others, strict=True) if cell and other}
    kept = {}
    for cell, other in pairs:
        repeated = set(_BETWEEN.split(other))
        pieces = _BETWEEN.split(cell)
        if not repeated.isdisjoint(pieces) and not repeated.issuperset(pieces):
            kept[cell, other] = " - ".join(piece for piece in pieces if piece not in repeated)
    if 2 * len(kept) <= len(pairs):
        return cells
    return [kept.get(pair, pair[0]) for pair in zip(cells, others, strict=True)]


def drop_repeats(table: Table, fields: list[Field]) -> list[str]:
    """Each field loses what those before it have. Returns the names of those that changed."""
    done: list[list[str]] = []
    changed = []
    for own in fields:
        cells = own.cells
        if 2 * sum(bool(_BETWEEN.search(cell)) for cell in own.sample) > len(own.sample):
            cells = _without_constants(own)
            for others in done:
                cells = _without(cells, others)
        if cells != own.cells:
            table.put(own, cells)
            changed.append(own.name)
        done.append(cells)
    return changed
