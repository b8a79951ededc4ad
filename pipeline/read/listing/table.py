"""A file's classes in one form, whatever its shape: a record for each, in named fields."""

import re
from collections import defaultdict
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache

from pipeline.read.ids import is_placeholder
from pipeline.read.listing.sheets import Source
from pipeline.read.listing.shown import Form
from stages.messages import Message

SAMPLE = 200
NOTHING = ("null", "nil", "#n/a", "nan")
OWN_ROW = 0  # in a field's place, the row of the record
_DITTO = re.compile(r"""[-–— ]*(?:do|ditto|idem|//|["”“„〃]|'')[-–—. ]*""", re.I)


def is_ditto(cell: str) -> bool:
    """Whether it says that it is the same as the cell before it. A bare `Do` is a Thursday."""
    is_two_letters = len(cell.strip(". ")) == 2 and cell.strip(". ").isalpha()
    return len(cell) < 14 and bool(_DITTO.fullmatch(cell)) and not is_two_letters


@lru_cache(maxsize=100_000)
def is_blank(cell: str | None) -> bool:
    return not cell or cell.casefold() in NOTHING or is_placeholder(cell)


@dataclass(eq=False)
class Field:
    name: str
    cells: list[str]  # one for each record
    # Where it comes from: a list's `column`, a grid's `cell` or `axis`, a `part` of a cell, or a
    # `title` above the records.
    origin: str = "column"
    header: str = ""  # the file's own word for it
    hint: str = ""  # the meaning that its place or its markers show
    column: int | None = None
    places: list[tuple[Source, ...]] = field(default_factory=list)  # of each record's cell
    shown: tuple[str, ...] = ()  # the meanings for which a user has pointed at it
    forms: tuple[Form, ...] = ()  # how a user has marked its cells
    is_shared: bool = False  # classes are merged under several of these labels, as lectures are
    among: tuple[str, ...] = ()  # for a part, the meanings that were shown for the whole
    over_header: str = ""  # what the line above says of it, like `Final exam`

    def sheet_columns(self) -> set[int]:
        """Those in which its cells stand."""
        columns = (place.column for own in set(self.places) for place in own)
        return {column for column in columns if column is not None}

    @cached_property
    def distinct(self) -> list[str]:
        return [cell for cell in dict.fromkeys(self.cells) if not is_blank(cell)]

    @cached_property
    def sample(self) -> list[str]:
        """Some of its cells that are not blank, spread over the file."""
        meaningful = set(self.distinct)
        filled = [cell for cell in self.cells if cell in meaningful]
        return filled[:: 1 + len(filled) // SAMPLE]


@dataclass
class Table:
    across: tuple[str, ...] = ()  # what heads a grid's columns: days, times, periods or names
    sheet_count: int = 1
    fields: list[Field] = field(default_factory=list)
    sources: list[Source] = field(default_factory=list)  # one for each record
    left_out: dict[Message, list[Source]] = field(default_factory=lambda: defaultdict(list))
    merges_periods: bool = False  # it shows a long class by one merged cell
    has_sets: bool = False  # of columns, so that a row of a list gives several records
    labels: set[Source] = field(default_factory=set)  # the cells of its headers and margins
    struck: list[Source] = field(default_factory=list)  # the cells that the user has struck out
    struck_rows: set[Source] = field(default_factory=set)  # of a list. Their records are still here
    struck_texts: tuple[str, ...] = ()  # of a grid, by which the next file's are known
    notes: list[Message] = field(default_factory=list)

    @property
    def is_grid(self) -> bool:
        return bool(self.across)

    def __len__(self) -> int:
        return len(self.sources)

    def named(self, name: str) -> Field | None:
        return next((each for each in self.fields if each.name == name), None)

    def places_of(self, own: Field, index: int) -> list[Source]:
        """The cells that a record has this field from."""
        row = self.sources[index].row
        places = own.places[index] if own.places else ()
        return [each._replace(row=row) if each.row == OWN_ROW else each for each in places]

    def put(self, old: Field, cells: list[str]) -> None:
        """Give a field other cells."""
        self.fields[self.fields.index(old)] = replace(old, cells=cells)

    def add_field(self, new: Field) -> None:
        stem, number = new.name, 1
        while self.named(new.name):
            number += 1
            new.name = f"{stem} ({number})"
        self.fields.append(new)

    def repeat_records(self, indexes: list[int]) -> None:
        """Keep these records, in this order. One may come several times."""
        self.sources = [self.sources[index] for index in indexes]
        self.fields = [
            replace(
                each,
                cells=[each.cells[at] for at in indexes],
                places=[each.places[at] for at in indexes] if each.places else [],
            )
            for each in self.fields
        ]

    def extend(self, others: list["Table"]) -> None:
        """Add other sheets' records. Fields of one name are one field."""
        tables = [self, *others]
        kinds = {each.name: each for table in reversed(tables) for each in table.fields}
        fields = []
        for name in dict.fromkeys(each.name for table in tables for each in table.fields):
            whole = replace(kinds[name], cells=[], places=[])
            for table in tables:
                own = table.named(name) or Field(name, [""] * len(table))
                whole.cells += own.cells
                whole.places += own.places or [()] * len(table)
                whole.is_shared |= own.is_shared
                whole.shown = tuple(dict.fromkeys(whole.shown + own.shown))
                whole.forms = tuple(dict.fromkeys(whole.forms + own.forms))
            fields.append(whole)
        self.fields = fields
        for other in others:
            self.sources += other.sources
            self.merges_periods |= other.merges_periods
            self.has_sets |= other.has_sets
            self.labels |= other.labels
            self.notes += [each for each in other.notes if each not in self.notes]
            for cause, sources in other.left_out.items():
                self.left_out[cause] += sources
