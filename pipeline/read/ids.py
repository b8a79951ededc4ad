"""Looking up the ids that rows refer to."""

import unicodedata
from collections.abc import Iterable

from loguru import logger

from pipeline.errors import Unreadable, did_you_mean, near_match, quoted
from pipeline.read.table import Row
from pipeline.read.values import id_key, items


class Ids:
    def __init__(self, role: str, known: Iterable[str] = (), open_ended: bool = False) -> None:
        """Without a table to define them, ids are `open_ended`: naming one creates it."""
        self.role, self.open_ended = role, open_ended
        self.known = {id_key(id): id for id in known}
        self.row: dict[str, int] = {}

    def define(self, row: Row) -> str:
        id = row.text("id", required=True)
        if id_key(id) in self.known:
            row.fault("id", f"{quoted(id)} is already the id in row {self.row[id_key(id)]}")
        elif id:
            self.known[id_key(id)], self.row[id_key(id)] = id, row.number
        return id

    def one(self, text: str) -> str:
        if self.open_ended:
            return self.known.setdefault(id_key(text), text)
        if id_key(text) not in self.known:
            raise Unreadable(f"unknown {self.role} {quoted(text)}{did_you_mean(text, self.known.values())}")
        return self.known[id_key(text)]

    def many(self, text: str) -> tuple[str, ...]:
        found, causes = [], []
        for item in [text] if id_key(text) in self.known else items(text):
            parts = [item] if id_key(item) in self.known else items(item, ",")
            if len(parts) > 1 and self.open_ended and not all(id_key(part) in self.known for part in parts):
                causes.append(f"{quoted(item)} could be one {self.role} or several; use ; or add a {self.role}s table")
                continue
            for part in parts if any(id_key(part) in self.known for part in parts) else [item]:
                try:
                    found.append(self.one(part))
                except Unreadable as error:
                    causes.append(str(error))
        if causes:
            raise Unreadable(*causes)
        return tuple(dict.fromkeys(found))


def _label_key(text: str) -> str:
    return unicodedata.normalize("NFKC", id_key(text)).casefold().rstrip(".")


class Labels:
    """Locations or features. Rooms define them by use, and they match in any case."""

    def __init__(self, noun: str) -> None:
        self.noun = noun
        self.known: dict[str, str] = {}

    def _slip_for(self, text: str, cutoff: float) -> str | None:
        meant = None if _label_key(text) in self.known else near_match(text, self.known.values(), cutoff)
        return meant if meant and meant[:-1] != text[:-1] else None  # "lab 1" and "lab 2" are simply different

    def define(self, text: str) -> str:
        if meant := self._slip_for(text, 0.85):
            logger.warning(
                "the rooms have both the {} {} and {}; they count as different", self.noun, quoted(meant), quoted(text)
            )
        return self.known.setdefault(_label_key(text), text)

    def need(self, text: str) -> str:
        """One that no room has is left to the diagnosis, since a room may have lost it, unless it looks like a slip."""
        if meant := self._slip_for(text, 0.8):
            raise Unreadable(f"no room has the {self.noun} {quoted(text)}; did you mean {quoted(meant)}?")
        return self.known.get(_label_key(text), text)
