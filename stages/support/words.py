"""Small helpers for messages."""

from collections.abc import Iterable


def listed(names: Iterable[str], most: int = 12, last: str = "and") -> str:
    items = list(names)
    if len(items) > most:
        return f"{', '.join(items[:most])} {last} {len(items) - most} more"
    if len(items) < 2:
        return "".join(items)
    return f"{', '.join(items[:-1])} {last} {items[-1]}"


def counted(number: float, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def plural(number: int, noun: str) -> str:
    """The noun alone, in the form that goes with the number."""
    return noun if number == 1 else f"{noun}s"
