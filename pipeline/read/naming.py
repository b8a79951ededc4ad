"""The config's `read` section: what a faculty's own sheets, headers and odd rows mean."""

import json
from collections.abc import Iterable
from dataclasses import dataclass, field

from stages.messages import NOTHING, HowTo, Message, listed

IGNORE, KEEP = "ignore", "keep"


@dataclass(frozen=True)
class Naming:
    """Each mapping is keyed by `name_key` of the faculty's own name."""

    tables: dict[str, str] = field(default_factory=dict)
    columns: dict[str, dict[str, str]] = field(default_factory=dict)  # by our table
    # By our table, and then the row's first cell.
    rows: dict[str, dict[str, str]] = field(default_factory=dict)
    # Kinds of doubt whose guesses the user has seen and agreed to.
    accept: frozenset[str] = frozenset()


def setting(*keys: str) -> str:
    """The line of config that gives the last of these as the value under the others."""
    words = [key if key.isidentifier() else json.dumps(key, ensure_ascii=False) for key in keys]
    nested = words.pop()
    for word in reversed(words):
        nested = f"{{{word}: {nested}}}"
    return f"read: {nested}"


def to_settle(kind: str, doubt: Message, *ways: Message) -> Message:
    """A doubt, the ways to settle it in the table, and how the config can accept its kind."""
    line = f"read: {{accept: [{kind}]}}"
    typed = Message("{ways}, or agree in the config with {line}", ways=ways, line=line)
    advice = HowTo(typed, listed(ways, last="or"))
    return Message("{doubt}. To settle it, {advice}", doubt=doubt, advice=advice)


def to_map(*keys: str, like: str | None, ours: Iterable[str]) -> HowTo:
    """How the config settles what a table or a column of the user's own means."""
    choice = NOTHING if like else Message(", OURS being one of {ours}", ours=tuple(ours))
    advice = Message(
        ". To settle it, put {line} in the config{choice}; or map it to ignore",
        line=setting(*keys, like or "OURS"),
        choice=choice,
    )
    return HowTo(advice)
