"""Stage two for times that another solver chose."""

import math
from collections.abc import Iterator

from stages.domains import Domains, Option
from stages.messages import Message, listed
from stages.rooms.assign import plan_rooms
from stages.support.budget import Budget
from stages.support.phrases import about
from stages.support.shrink import shrink
from stages.timetable import Block


def _have_no_rooms(domains: Domains, blocks: list[Option], budget: Budget) -> bool:
    return any(plan.bound == math.inf for _, plan in plan_rooms(domains, blocks, budget))


def _roomless(domains: Domains, option: Option) -> Block:
    return domains.block(option, domains.room_index[""])


def _why(domains: Domains, core: list[Option]) -> Message:
    said = (
        about(
            option.kind.meeting.id,
            "{meeting} ({when}, in {rooms})",
            when=domains.calendar.when(*_roomless(domains, option).time),
            rooms=listed(domains.room_ids(option.rooms), most=5, last="or"),
        )
        for option in sorted(core, key=lambda option: option.slot)
    )
    return Message("{blocks} cannot each keep a room of its own", blocks=listed(said))


def with_rooms(
    domains: Domains, blocks: list[Option], budget: Budget
) -> Iterator[tuple[Block, Message | None]]:
    """Each block in its room, or else without one and with the reason."""
    for part, plan in plan_rooms(domains, blocks, budget):
        own = [blocks[index] for index in part]
        if plan.rooms is not None:
            yield from ((domains.block(*pair), None) for pair in zip(own, plan.rooms, strict=True))
        elif plan.bound == math.inf:
            core, _ = shrink(own, lambda rest: _have_no_rooms(domains, rest, budget), budget)
            # The one with the most rooms, which is the easiest to place by hand.
            left_out = max(core, key=lambda option: option.rooms.bit_count())
            yield _roomless(domains, left_out), _why(domains, core)
            own.remove(left_out)
            yield from with_rooms(domains, own, budget)
        else:
            late = Message("no room was found in the time, and none is proven impossible")
            yield from ((_roomless(domains, option), late) for option in own)
