"""What a grid says of one class in one period, and the fields that all such records make."""

from collections.abc import Sequence
from typing import NamedTuple

from pipeline.read.listing.clock import is_time_label
from pipeline.read.listing.grids.board import Board, Cell
from pipeline.read.listing.grids.margins import Labels
from pipeline.read.listing.grids.titles import as_labels
from pipeline.read.listing.sheets import Source
from pipeline.read.listing.table import Field, Table, is_blank, is_ditto

CELL = "cell"
TIMES_ACROSS = ("times across", "periods across")


class Entry(NamedTuple):
    text: str
    places: tuple[Source, ...]


Record = dict[str, Entry]  # by the name of its field
NO_ENTRY = Entry("", ())


class Entries:
    """Thousands of records share the labels of a row or a column, so those are made once."""

    def __init__(self, board: Board) -> None:
        self.board = board
        self._known: dict[int, Record] = {}

    def of(self, cells: Sequence[Cell]) -> Entry:
        if len(cells) == 1:
            return Entry(cells[0].text, (self.board.source(cells[0]),))
        texts = dict.fromkeys(cell.text for cell in cells if not is_blank(cell.text))
        return Entry("\n".join(texts), tuple(map(self.board.source, cells)))

    def labels(self, labels: Labels) -> Record:
        if id(labels) not in self._known:
            self._known[id(labels)] = {name: self.of([cell]) for name, cell in labels.items()}
        return self._known[id(labels)]


def fill(table: Table, fields: dict[str, Field], records: list[Record]) -> None:
    """Gives the table those of the fields of which a record says anything."""
    used: set[str] = set().union(*records)
    fields = fields | {name: Field(name, [], "axis") for name in sorted(used - fields.keys())}
    for name, each in fields.items():
        if name in used:
            entries = [record.get(name, NO_ENTRY) for record in records]
            texts = [entry.text for entry in entries]
            each.cells = as_labels(texts) if each.origin in ("axis", "title") else texts
            each.places = [entry.places for entry in entries]
            table.fields.append(each)


def _time_of(record: Record) -> tuple[str, ...]:
    down = (entry.text for name, entry in record.items() if name.startswith("labels"))
    across = (record[name].text for name in TIMES_ACROSS if name in record)
    return (*filter(is_time_label, down), *across)


def has_several_times(records: list[Record]) -> bool:
    return len(set(map(_time_of, records))) > 1


def without_dittos(records: list[Record]) -> list[Record]:
    """A ditto repeats the class of the period before."""
    latest: dict[int | None, str] = {}
    for record in records:
        text, places = record[CELL]
        line = places[0].column if record.keys().isdisjoint(TIMES_ACROSS) else places[0].row
        if is_ditto(text) and line in latest:
            record[CELL] = Entry(latest[line], places[:1])
        latest[line] = record[CELL].text
    return records
