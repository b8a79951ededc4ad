"""Looking up the ids that rows refer to."""

from collections.abc import Iterable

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


class Labels:
    """Locations or features. Rooms define them by use, and they match in any case."""

    def __init__(self, noun: str) -> None:
        self.noun = noun
        self.known: dict[str, str] = {}

    def define(self, text: str) -> str:
        return self.known.setdefault(id_key(text).casefold(), text)

    def need(self, text: str) -> str:
        """One that no room has is left to the diagnosis, since a room may have lost it, unless it looks like a slip."""
        if id_key(text).casefold() in self.known:
            return self.known[id_key(text).casefold()]
        meant = near_match(text, self.known.values(), 0.8)
        if meant and meant[:-1] != text[:-1]:  # "lab 1" and "lab 2" are simply different
            raise Unreadable(f"no room has the {self.noun} {quoted(text)}; did you mean {quoted(meant)}?")
        return text
