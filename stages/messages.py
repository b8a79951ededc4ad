"""What Urnik tells its users: a key, values and a place.

As in a gettext catalogue, the key is the English wording, with a named blank for each value. A
message is put into words only where it is shown, so nothing ever has to read words back.
"""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple


@dataclass(frozen=True)
class Place:
    """Where the user wrote something."""

    file: str = ""  # with its sheet, if it has several
    rows: tuple[int, ...] = ()
    column: str = ""  # by Urnik's name for it
    header: str = ""  # the user's own name for that column, where only that is sure
    line: int = 0
    key: str = ""  # of the config, like `calendar.days`

    def __bool__(self) -> bool:
        return self != NOWHERE

    def __str__(self) -> str:
        parts = [self.file]
        if self.rows:
            parts.append(str(rows_named(self.rows)))
        if self.header or self.column:
            parts.append(f"column {quoted(self.header) if self.header else self.column}")
        if self.line:
            parts.append(f"line {self.line}")
        return ", ".join(filter(None, [*parts, self.key]))

    def at(self, *rows: int, column: str = "", header: str = "") -> "Place":
        """Some rows or cells of this table."""
        return replace(self, rows=rows or self.rows, column=column, header=header)


NOWHERE = Place()


class Message:
    """A value is the user's text, a number, a `Named`, a `HowTo`, another message, or a tuple of
    such, which is said with commas.

    `str` gives the terminal's words.
    """

    __slots__ = ("key", "place", "values")

    def __init__(self, key: str, /, **values: Hashable) -> None:
        self.key, self.values, self.place = key, values, NOWHERE

    def at(self, place: Place) -> "Message":
        placed = Message(self.key, **self.values)
        placed.place = place
        return placed

    def __bool__(self) -> bool:
        return bool(self.key)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Message):
            return NotImplemented
        return (self.key, self.values, self.place) == (other.key, other.values, other.place)

    def __hash__(self) -> int:
        return hash((self.key, frozenset(self.values.items()), self.place))

    def __repr__(self) -> str:
        return f"<Message {self}>"

    def __str__(self) -> str:
        return TERMINAL.say(self)


NOTHING = Message("")


@dataclass(frozen=True)
class Named:
    """A thing that the files know by an id or a key, and the app's screens by a name."""

    kind: str  # meeting, lecturer, group, room, or setting
    id: str

    def __str__(self) -> str:
        return self.id


@dataclass(frozen=True)
class HowTo:
    """What to do about something, which depends on where the user is."""

    typed: Message  # with commands, flags and the config's keys
    on_screen: Message = NOTHING  # with the app's buttons, unless one stands beside the message


class Words:
    """Puts messages into words as the terminal and the files have them. The app has its own."""

    def say(self, message: Message) -> str:
        text = self.wording(message)
        return f"{self.place(message.place)}: {text}" if message.place else text

    def wording(self, message: Message) -> str:
        """Without its place."""
        values = {name: self.value(value) for name, value in message.values.items()}
        return message.key.format_map(values)

    def value(self, value: object) -> object:
        match value:
            case Message():
                return self.say(value)
            case Named():
                return self.name(value)
            case HowTo():
                return self.say(self.how_to(value))
            case Place():
                return self.place(value)
            case tuple():
                return ", ".join(str(self.value(each)) for each in value)
        return value

    def name(self, named: Named) -> str:
        return named.id

    def how_to(self, ways: HowTo) -> Message:
        return ways.typed

    def place(self, place: Place) -> str:
        return str(place)


TERMINAL = Words()


class Doubt(NamedTuple):
    """Something that was read by a guess, or not at all. Its message says how to settle it."""

    rule: str
    ids: tuple[str, ...]
    message: Message

    @property
    def text(self) -> str:
        return str(self.message)

    def as_json(self) -> dict[str, object]:
        return {"rule": self.rule, "ids": list(self.ids), "text": self.text}


def listed(things: Iterable[Hashable], most: int = 12, last: str = "and") -> Message:
    """Like `A, B and C`. `last` may also be `or`."""
    items = tuple(things)
    if len(items) < 2:
        return Message("{one}", one=items[0]) if items else NOTHING
    if len(items) > most:
        items = (*items[:most], Message("{n} more", n=len(items) - most))
    key = "{others} or {last}" if last == "or" else "{others} and {last}"
    return Message(key, others=items[:-1], last=items[-1])


def counted(number: float, noun: str) -> Message:
    return Message("{n:,} " + (noun if number == 1 else f"{noun}s"), n=number)


def quoted(value: str) -> str:
    shown = value if len(value) <= 60 else value[:57] + "..."
    letters = (letter if letter.isprintable() else repr(letter)[1:-1] for letter in shown)
    return f"'{''.join(letters)}'"


def rows_named(numbers: Iterable[int]) -> Message:
    """Like `row 2`, or `rows 2, 3 and 7-40`."""
    stretches: list[list[int]] = []
    for number in (rows := sorted(set(numbers))):
        if not stretches or stretches[-1][-1] != number - 1:
            stretches.append([])
        stretches[-1].append(number)
    names: list[str] = []
    for stretch in stretches:
        names += map(str, stretch) if len(stretch) < 6 else [f"{stretch[0]}-{stretch[-1]}"]
    return Message("rows {rows}" if len(rows) > 1 else "row {rows}", rows=listed(names))
