"""Bad input, reported all at once, and doubts about input that could be read."""

import re
from collections.abc import Hashable, Iterable
from dataclasses import replace
from difflib import get_close_matches

from stages.messages import NOTHING, Doubt, Message, Place, listed, quoted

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
        self.causes = causes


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


_LOOKALIKES = str.maketrans("lio", "110")
_NEGATION = re.compile(
    r"^(u[nm]a|nua|una?v|ina|nav|non)|(^|[\W_])(no|not|never|except|excl\w*|forbidden|avoid)([\W_]|$)"
)
_OPPOSITES = (
    ("min", "max"),
    ("least", "most"),
    ("first", "last"),
    ("same", "different"),
    ("start", "end"),
)


def opposed(one: str, other: str) -> bool:
    """Whether two names that look alike say opposite things, as `available` and `unavailable`
    do.
    """
    one, other = one.casefold(), other.casefold()
    if bool(_NEGATION.search(one)) != bool(_NEGATION.search(other)):
        return True
    pairs = (pair for both in _OPPOSITES for pair in (both, both[::-1]))
    return any(a in one and b in other and b not in one and a not in other for a, b in pairs)


def near_match(value: str, known: Iterable[str], cutoff: float = 0.6) -> str | None:
    names = list(known)
    shape = value.casefold().translate(_LOOKALIKES)
    if twin := next(
        (name for name in names if name.casefold().translate(_LOOKALIKES) == shape), None
    ):
        return twin
    folded = {name.casefold(): name for name in names[:5000]}
    close = get_close_matches(value[:100].casefold(), folded, 3, cutoff)
    return next((folded[name] for name in close if not opposed(value, name)), None)


def did_you_mean(value: str, known: Iterable[str]) -> Message:
    match = near_match(value, known)
    return Message("; did you mean {name}?", name=quoted(match)) if match else NOTHING
