"""Bad input, reported all at once, and doubts about input that could be read."""

from collections.abc import Hashable, Iterable
from dataclasses import replace

from stages.messages import Doubt, Message, Place, listed, quoted

MOST_FAULTS = 200
DOUBTS = (
    "column",
    "table",
    "note_row",
    "struck_out",
    "capacity",
    "seats",
    "spelling",
    "joined_ids",
    "placeholder",
    "time",
    "rule",
    "booking",
    "students",
    "exception",
    "like",
    "choice",
    "types",
    "holiday",
    "encoding",
)
STOPPED = Message("stopped after {n} faults", n=MOST_FAULTS)


class InputError(Exception):
    """Input that cannot be used.

    Each of its messages names a place and a cause; `warnings` may explain them.
    """

    def __init__(self, *messages: Message, warnings: Iterable[Doubt] = ()) -> None:
        self.messages, self.warnings = messages, tuple(warnings)
        self.faults = tuple(map(str, messages))
        super().__init__("\n".join(self.faults))


class Refusal(Exception):
    """Something that the app cannot do now."""

    def __init__(self, message: Message) -> None:
        super().__init__(message)
        self.message = message


class Unreadable(ValueError):
    """One value that cannot be read; whoever catches it knows the place."""

    def __init__(self, *causes: Message) -> None:
        super().__init__(*causes)
        self.causes, self.cause = causes, causes[0]


def bad_value(key: str, typed: str, /, **values: Hashable) -> Unreadable:
    """`key` is a message's, with the blank `value` for what was typed."""
    return Unreadable(Message(key, value=quoted(typed), **values))


class Faults:
    """What is wrong with some input, and what is in doubt."""

    def __init__(self) -> None:
        self.general: dict[Message, None] = {}
        # By column and cause, the rows that have each value.
        self.in_cells: dict[tuple[Place, Message], dict[Hashable, list[int]]] = {}
        self.doubts: dict[Doubt, None] = {}
        self.accepted: frozenset[str] = frozenset()

    def add(self, place: Place, cause: Message) -> None:
        self.general[cause.at(place)] = None
        self._stop_if_many()

    def add_cell(self, table: Place, row: int, column: str, cause: Message) -> None:
        """Causes that differ only in the blank `value` are told as one."""
        others = {name: each for name, each in cause.values.items() if name != "value"}
        alike = table.at(column=column), Message(cause.key, **others)
        values = self.in_cells.setdefault(alike, {})
        values.setdefault(cause.values.get("value"), []).append(row)
        self._stop_if_many()

    def doubt(self, rule: str, place: Place, message: Message, *ids: str) -> None:
        if rule not in self.accepted:
            self.doubts[Doubt(rule, ids, message.at(place))] = None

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
