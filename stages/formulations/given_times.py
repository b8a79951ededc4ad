"""Stage two for times that another solver chose."""

import math
from collections.abc import Iterator

from stages.domains import Domains, Option
from stages.domains.options import without_room
from stages.feedback.cut_words import no_rooms_for
from stages.messages import Message
from stages.rooms.assign import plan_rooms
from stages.support.budget import Budget
from stages.support.shrink import shrink
from stages.timetable import Block


def _have_no_rooms(domains: Domains, blocks: list[Option], budget: Budget) -> bool:
    return any(plan.bound == math.inf for _, plan in plan_rooms(domains, blocks, budget))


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
            yield without_room(domains, left_out), no_rooms_for(domains, core).message
            own.remove(left_out)
            yield from with_rooms(domains, own, budget)
        else:
            late = Message("no room was found in the time, and none is proven impossible")
            yield from ((without_room(domains, option), late) for option in own)
