"""What a cut says of the blocks that it is about."""

from collections.abc import Hashable, Iterable
from operator import attrgetter
from typing import Literal

from stages.domains import Domains, Option
from stages.domains.options import without_room
from stages.messages import Message, listed
from stages.support.phrases import about, without_variant
from stages.support.rounds import Cut


def _block_named(domains: Domains, option: Option) -> Message:
    """With its time, and the rooms that it can use."""
    meeting, calendar = option.kind.meeting, domains.calendar
    weeks = calendar.weeks_named(meeting.weeks)
    key = "{meeting} ({when}, {weeks}, in {rooms})" if weeks else "{meeting} ({when}, in {rooms})"
    return about(
        without_variant(meeting.id),
        key,
        when=calendar.when(*without_room(domains, option).time),
        weeks=weeks,
        rooms=listed(domains.room_ids(option.rooms), most=5, last="or") or Message("no room"),
    )


def _cut(
    kind: Literal["no_good", "cost"],
    domains: Domains,
    core: Iterable[Option],
    key: str,
    **values: Hashable,
) -> Cut:
    options = sorted(core, key=attrgetter("slot"))
    meetings = dict.fromkeys(without_variant(option.kind.meeting.id) for option in options)
    rooms = sorted({id for option in options for id in domains.room_ids(option.rooms)})
    blocks = listed(_block_named(domains, option) for option in options)
    return Cut(kind, tuple(meetings), tuple(rooms), Message(key, blocks=blocks, **values))


def no_rooms_for(domains: Domains, core: Iterable[Option]) -> Cut:
    return _cut("no_good", domains, core, "{blocks} cannot each keep a room of its own")


def rooms_cost(domains: Domains, core: Iterable[Option], least: int) -> Cut:
    return _cut("cost", domains, core, "rooms for {blocks} cost at least {least:,}", least=least)
