"""Bad input, reported all at once, and doubts about input that could be read."""

import re
from collections.abc import Hashable, Iterable
from dataclasses import replace

from stages.messages import Doubt, Message, Place, listed

MOST_FAULTS = 200
DOUBTS = (
    "column",
    "table",
    "note_row",
    "struck_out",
    "capacity",
    "spelling",
    "joined_ids",
    "placeholder",
    "time",
    "rule",
    "booking",
    "exception",
    "like",
    "choice",
    "encoding",
)
STOPPED = Message("stopped after {n} faults", n=MOST_FAULTS)


def _message(text: Message) -> Message:
    return Message("{text}", text=text) if isinstance(text, str) else text


def _place(place: Place) -> Place:
    return Place(place) if isinstance(place, str) else place


class InputError(Exception):
    """Input that cannot be used.

    Each of its messages names a place and a cause; `warnings` may explain them.
    """

    def __init__(self, *messages: Message, warnings: Iterable[Doubt] = ()) -> None:
        self.messages, self.warnings = tuple(map(_message, messages)), tuple(warnings)
        self.faults = tuple(map(str, messages))
        super().__init__("\n".join(self.faults))


class Refusal(Exception):
    """Something that the app cannot do now."""

    def __init__(self, message: Message) -> None:
        super().__init__(message)
        self.message = _message(message)


class Unreadable(ValueError):
    """One value that cannot be read; whoever catches it knows the place."""

    def __init__(self, *causes: Message) -> None:
        super().__init__(*causes)
        self.causes, self.cause = causes, causes[0]


class Faults:
    """What is wrong with some input, and what is in doubt."""

    def __init__(self) -> None:
        self.general: dict[Message, None] = {}
        # By column and cause, the rows that have each value.
        self.in_cells: dict[tuple[Place, Message], dict[Hashable, list[int]]] = {}
        self.doubts: dict[Doubt, None] = {}
        self.accepted: frozenset[str] = frozenset()

    def add(self, place: Place, cause: Message) -> None:
        self.general[_message(cause).at(_place(place))] = None
        self._stop_if_many()

    def add_cell(self, table: Place, row: int, column: str, cause: Message) -> None:
        """Causes that differ only in the blank `value` are told as one."""
        if isinstance(cause, str) and (
            m := re.fullmatch(r"('(?:[^']|'(?! ))*') (.*)", cause, re.S)
        ):
            cause = Message("{value} {text}", value=m[1], text=m[2])
        cause = _message(cause)
        others = {name: each for name, each in cause.values.items() if name != "value"}
        values = self.in_cells.setdefault(
            (_place(table).at(column=column), Message(cause.key, **others)), {}
        )
        values.setdefault(cause.values.get("value"), []).append(row)
        self._stop_if_many()

    def doubt(self, rule: str, place: Place, message: Message, *ids: str) -> None:
        if rule not in self.accepted:
            self.doubts[Doubt(rule, ids, _message(message).at(_place(place)))] = None

    def _stop_if_many(self) -> None:
        if len(self.general) + len(self.in_cells) >= MOST_FAULTS:
            raise InputError(STOPPED)

    def take(self, error: InputError) -> None:
        self.general.update(dict.fromkeys(error.messages))

    @property
    def found(self) -> list[Message]:
        """Faults of a whole file or header come first, since they may cause others; then those that
        most rows have.
        """
        in_cells = []
        for (column, cause), values in self.in_cells.items():
            first, *others = values
            rows = tuple(row for some in values.values() for row in some)
            message = Message(cause.key, **cause.values, value=first)
            if others:
                message = Message(
                    "{fault} (likewise {others})", fault=message, others=listed(others, 5)
                )
            in_cells.append(message.at(replace(column, rows=rows)))
        in_cells.sort(key=lambda message: -len(message.place.rows))
        return sorted([*self.general, *in_cells], key=lambda message: message == STOPPED)

    def raise_any(self) -> None:
        if self.general or self.in_cells:
            raise InputError(*self.found, warnings=self.doubts)
