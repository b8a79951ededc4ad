"""Finding the name that a slip of the hand was meant to be."""

import re
from collections.abc import Iterable
from difflib import get_close_matches

from stages.messages import NOTHING, Message, quoted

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


def perhaps_meant(value: str, known: Iterable[str]) -> Message:
    """For a sentence that has its own full stop."""
    match = near_match(value, known)
    return Message("; did you mean {name}", name=quoted(match)) if match else NOTHING
