"""Bad input, reported all at once, and doubts about input that could be read."""

import re
from collections.abc import Iterable
from difflib import get_close_matches
from typing import NamedTuple

from stages.support.words import listed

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
_VALUE = re.compile(r"('(?:[^']|'(?! ))*') (.*)", re.S)


class Doubt(NamedTuple):
    """Something that was read by a guess, or not at all.

    Its text names the place, and how to settle it.
    """

    rule: str
    ids: tuple[str, ...]
    text: str


class InputError(Exception):
    """Input that cannot be used.

    Each of `faults` names a place and a cause; `warnings` may explain them.
    """

    def __init__(self, *faults: str, warnings: Iterable[Doubt] = ()) -> None:
        super().__init__("\n".join(faults))
        self.faults, self.warnings = faults, tuple(warnings)


class Refusal(Exception):
    """Something that the app or the editor cannot do now. Its text is for the user."""


class Unreadable(ValueError):
    """One value that cannot be read; whoever catches it knows the place."""


def rows_named(numbers: Iterable[int]) -> str:
    """Like `row 2`, or `rows 2, 3 and 7-40`."""
    stretches: list[list[int]] = []
    for number in (rows := sorted(set(numbers))):
        if not stretches or stretches[-1][-1] != number - 1:
            stretches.append([])
        stretches[-1].append(number)
    names = [
        name for s in stretches for name in (map(str, s) if len(s) < 6 else [f"{s[0]}-{s[-1]}"])
    ]
    return f"row{'s' * (len(rows) > 1)} {listed(names)}"


class Faults:
    """What is wrong with some input, and what is in doubt."""

    def __init__(self) -> None:
        self.general: dict[str, None] = {}
        # By place, column and cause, the rows that have each value.
        self.in_cells: dict[tuple[str, str, str], dict[str, list[int]]] = {}
        self.doubts: dict[Doubt, None] = {}
        self.accepted: frozenset[str] = frozenset()

    def add(self, place: str, cause: str) -> None:
        self.general[f"{place}: {cause}"] = None
        self._stop_if_many()

    def add_cell(self, place: str, row: int, column: str, cause: str) -> None:
        value, cause = match.groups() if (match := _VALUE.fullmatch(cause)) else ("", cause)
        self.in_cells.setdefault((place, column, cause), {}).setdefault(value, []).append(row)
        self._stop_if_many()

    def doubt(self, rule: str, place: str, text: str, *ids: str) -> None:
        if rule not in self.accepted:
            self.doubts[Doubt(rule, ids, f"{place}: {text}")] = None

    def _stop_if_many(self) -> None:
        if len(self.general) + len(self.in_cells) >= MOST_FAULTS:
            raise InputError(f"stopped after {MOST_FAULTS} faults")

    def take(self, error: InputError) -> None:
        self.general.update(dict.fromkeys(error.faults))

    @property
    def found(self) -> list[str]:
        """Faults of a whole file or header come first, since they may cause others; then those that
        most rows have.
        """
        lines = []
        for (place, column, cause), values in self.in_cells.items():
            rows, (first, *others) = [row for some in values.values() for row in some], values
            more = f" (likewise {listed(others, 5)})" if others else ""
            where = f"{place}, {rows_named(rows)}"
            if column:
                where += f", column {column}"
            what = f"{first} {cause}".lstrip()
            lines.append((-len(rows), f"{where}: {what}{more}"))
        lines.sort(key=lambda line: line[0])
        return sorted(
            [*self.general, *(text for _, text in lines)],
            key=lambda text: text.startswith("stopped after"),
        )

    def raise_any(self) -> None:
        if self.general or self.in_cells:
            raise InputError(*self.found, warnings=self.doubts)


def quoted(value: str) -> str:
    shown = value if len(value) <= 60 else value[:57] + "..."
    return (
        "'"
        + "".join(letter if letter.isprintable() else repr(letter)[1:-1] for letter in shown)
        + "'"
    )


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


def did_you_mean(value: str, known: Iterable[str]) -> str:
    match = near_match(value, known)
    return f"; did you mean {quoted(match)}?" if match else ""
