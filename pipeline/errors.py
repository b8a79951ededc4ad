"""Bad input, reported all at once."""

from collections.abc import Iterable
from difflib import get_close_matches

MOST_FAULTS = 200


class InputError(Exception):
    """Input that cannot be used. Each of `faults` names a place and a cause."""

    def __init__(self, *faults: str) -> None:
        super().__init__("\n".join(faults))
        self.faults = faults


class Unreadable(ValueError):
    """One value that cannot be read; whoever catches it knows the place."""


class Faults:
    def __init__(self) -> None:
        self.found: dict[str, None] = {}

    def add(self, place: str, cause: str) -> None:
        self.found[f"{place}: {cause}"] = None
        if len(self.found) >= MOST_FAULTS:
            raise InputError(*self.found, f"stopped after {MOST_FAULTS} faults")

    def take(self, error: InputError) -> None:
        self.found.update(dict.fromkeys(error.faults))

    def raise_any(self) -> None:
        if self.found:
            raise InputError(*self.found)


def quoted(value: str) -> str:
    shown = value if len(value) <= 60 else value[:57] + "..."
    return "'" + "".join(letter if letter.isprintable() else repr(letter)[1:-1] for letter in shown) + "'"


_LOOKALIKES = str.maketrans("lio", "110")


def near_match(value: str, known: Iterable[str], cutoff: float = 0.6) -> str | None:
    names = list(known)
    shape = value.casefold().translate(_LOOKALIKES)
    if twin := next((name for name in names if name.casefold().translate(_LOOKALIKES) == shape), None):
        return twin
    folded = {name.casefold(): name for name in names[:5000]}
    close = get_close_matches(value[:100].casefold(), folded, 1, cutoff)
    return folded[close[0]] if close else None


def did_you_mean(value: str, known: Iterable[str]) -> str:
    match = near_match(value, known)
    return f"; did you mean {quoted(match)}?" if match else ""
