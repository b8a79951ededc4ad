"""The meanings of a table's fields, as far as they are settled."""

from collections.abc import Iterable

from pipeline.read.listing.questions import Interview
from pipeline.read.listing.table import Field, Table
from pipeline.read.listing.temporal import Meanings

NAMES_ACROSS = "names across"


class Settled:
    def __init__(self, table: Table, interview: Interview) -> None:
        self.table, self.interview = table, interview
        self.found: Meanings = {}
        self.guessed: dict[Field, list[str]] = {}  # with the other likely meanings
        self.has_example = any(each.shown for each in table.fields)

    def fields(self, *meanings: str) -> list[Field]:
        return [each for each, meaning in self.found.items() if meaning in meanings]

    def has(self, *meanings: str) -> bool:
        return bool(self.fields(*meanings))

    def free(self) -> list[Field]:
        return [each for each in self.table.fields if each not in self.found and each.distinct]

    def add(self, meaning: str, fields: Iterable[Field], is_guess: bool = False) -> None:
        for field in fields:
            self.found[field] = meaning
            if is_guess:
                self.guessed[field] = []

    def give(self, meaning: str, fields: Iterable[Field], is_guess: bool = False) -> None:
        """Only if no other field has this meaning yet."""
        if not self.has(meaning):
            self.add(meaning, fields, is_guess)
