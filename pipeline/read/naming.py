"""The config's `read` section: what a faculty's own sheets, headers and odd rows mean."""

import json
from dataclasses import dataclass, field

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
    words = [
        key if key.isidentifier() or key[0] == "[" else json.dumps(key, ensure_ascii=False)
        for key in keys
    ]
    nested = words.pop()
    for word in reversed(words):
        nested = f"{{{word}: {nested}}}"
    return f"read: {nested}"


def to_accept(rule: str) -> str:
    return f"agree in the config with {setting('accept', f'[{rule}]')}"
