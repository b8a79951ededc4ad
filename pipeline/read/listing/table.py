"""A file's classes in one form, whatever its shape: a record for each, in named fields."""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache

from pipeline.read.ids import is_placeholder
from pipeline.read.listing.sheets import Source
from stages.messages import Message

SAMPLE = 200
NOTHING = ("null", "nil", "#n/a", "nan")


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

    @property
    def is_grid(self) -> bool:
        return bool(self.across)

    def __len__(self) -> int:
        return len(self.sources)

    def named(self, name: str) -> Field | None:
        return next((each for each in self.fields if each.name == name), None)

    def add_field(self, new: Field) -> None:
        stem, number = new.name, 1
        while self.named(new.name):
            number += 1
            new.name = f"{stem} ({number})"
        self.fields.append(new)

    def repeat_records(self, indexes: list[int]) -> None:
        """Keep these records, in this order. One may come several times."""
        self.sources = [self.sources[index] for index in indexes]
        self.fields = [replace(f, cells=[f.cells[at] for at in indexes]) for f in self.fields]

    def extend(self, other: "Table") -> None:
        """Add another sheet's records. Fields of one name are one field."""
        for theirs in other.fields:
            if not self.named(theirs.name):
                self.fields.append(replace(theirs, cells=[""] * len(self)))
        for ours in self.fields:
            same = other.named(ours.name)
            ours.cells += same.cells if same else [""] * len(other)
        self.sources += other.sources
        self.sheet_count += other.sheet_count
        self.merges_periods |= other.merges_periods
        for cause, sources in other.left_out.items():
            self.left_out[cause] += sources
        self.repeat_records(list(range(len(self))))  # so that no field keeps an old sample
