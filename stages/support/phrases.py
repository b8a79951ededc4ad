"""Pieces that several explanations are made of."""

from collections.abc import Hashable, Iterable

from stages.messages import Message, Named, listed
from stages.timetable import Block
from stages.week import Calendar

VARIANT_MARK = "\x1f"  # between a meeting's id and a variant's number; no cell can hold it


def without_variant(id: str) -> str:
    """The user's id for a meeting that may stand for one way to make its choices."""
    return id.partition(VARIANT_MARK)[0]


def about(meeting: str, key: str, **values: Hashable) -> Message:
    """A message with this meeting in its blank `meeting`."""
    return Message(key, meeting=Named("meeting", meeting), **values)


def meetings_named(ids: Iterable[str], most: int = 12) -> Message:
    return listed((Named("meeting", id) for id in ids), most)


def joined(parts: Iterable[Hashable], key: str = "{first}; {then}") -> Message:
    """Any number of parts, with the same words between each two."""
    items = list(parts)
    if len(items) < 2:
        return listed(items)
    half = len(items) // 2  # so that a long list does not nest deeply
    return Message(key, first=joined(items[:half], key), then=joined(items[half:], key))


def features_named(needs: Iterable[str]) -> Message:
    return listed(joined(need.split("|"), "{first} or {then}") for need in sorted(needs))


def place_named(calendar: Calendar, block: Block) -> Message:
    key = "{when} in {room}" if block.room else "{when}"
    return Message(key, when=calendar.when(*block.time), room=block.room)
