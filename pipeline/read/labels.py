"""Locations and features. Rooms define them by use, and they match in any case."""

import unicodedata
from collections.abc import Iterator

from pipeline.errors import bad_value
from pipeline.read.table import Row
from pipeline.read.values import id_key
from pipeline.spelling import near_match
from stages.messages import Message, quoted

FEW = 50  # so few can each be compared with every label asked for


def _key(text: str) -> str:
    return unicodedata.normalize("NFKC", id_key(text)).casefold().rstrip(".")


def _blurred(key: str) -> Iterator[str]:
    """The label, and the label less any one letter of a long word.

    Two labels that share one are a slip apart.
    """
    yield key.replace(" ", "").replace("-", "")
    words = key[:100].split()
    for at, word in enumerate(words):
        if len(word) <= 4 or not word.isalpha():
            continue
        for letter in range(len(word)):
            shorter = word[:letter] + word[letter + 1 :]
            yield "".join([*words[:at], shorter, *words[at + 1 :]]).replace("-", "")


class Labels:
    def __init__(self, column: str, one: Message, several: Message) -> None:
        """`column` is the one of the rooms that defines them."""
        self.column, self.one, self.several = column, one, several
        self.known: dict[str, str] = {}
        self.near: dict[str, str] = {}
        self.slips: dict[str, str | None] = {}

    def _slip_for(self, text: str, thorough: bool) -> str | None:
        meant = next((self.near[blur] for blur in _blurred(_key(text)) if blur in self.near), None)
        if thorough and not meant and len(self.known) <= FEW:
            meant = near_match(text, self.known.values(), 0.8)
        # "lab 1" and "lab 2" are simply different.
        return meant if meant and meant[:-1] != text[:-1] else None

    def define(self, text: str, row: Row) -> str:
        if (key := _key(text)) not in self.known:
            if meant := self._slip_for(text, thorough=False):
                doubt = Message(
                    "the {labels} {one} and {other} count as different",
                    labels=self.several,
                    one=quoted(meant),
                    other=quoted(text),
                )
                row.doubt("spelling", self.column, doubt, Message("spell them alike"), meant, text)
            self.known[key] = text
            self.near.update(dict.fromkeys(_blurred(key), text))
        return self.known[key]

    def has(self, text: str) -> bool:
        return _key(text) in self.known

    def need(self, text: str) -> str:
        """One that no room has is left to the diagnosis, since a room may have lost it, unless it
        looks like a slip.
        """
        if _key(text) in self.known:
            return self.known[_key(text)]
        if text not in self.slips:
            self.slips[text] = self._slip_for(text, thorough=len(self.slips) < FEW)
        if meant := self.slips[text]:
            raise bad_value(
                "no room has the {label} {value}; did you mean {meant}?",
                text,
                label=self.one,
                meant=quoted(meant),
            )
        return text
