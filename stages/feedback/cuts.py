"""What the rooms stage tells stage one.

Only proofs become cuts: a mere failure of the sweep never does.
"""

import math

from stages.domains import Option
from stages.feedback.cut_words import no_rooms_for, rooms_cost
from stages.mip.linear import total
from stages.rooms.assign import plan_rooms
from stages.support.budget import Budget
from stages.support.rounds import Cut
from stages.support.shrink import shrink
from stages.times.model import TimeModel


def _room_bound(model: TimeModel, indices: list[int], budget: Budget) -> float:
    """A proven lower bound on what rooms for these options cost beyond their start costs."""
    plans = plan_rooms(model.domains, [model.options[index] for index in indices], budget)
    return sum(plan.bound for _, plan in plans) - sum(model.rooms.paid[index] for index in indices)


def _at_least_as_hard(option: Option, other: Option) -> bool:
    covers = option.slot <= other.slot and other.slots.stop <= option.slots.stop
    ours, theirs = (each.kind.meeting.weeks or -1 for each in (option, other))
    return covers and not theirs & ~ours and not option.rooms & ~other.rooms


def _any_of(model: TimeModel, indices: list[int]) -> int:
    """A variable that is 1 if any of these options is taken."""
    if len(indices) == 1:
        return model.columns[indices[0]]
    flag = model.linear.amount("cut")
    for index in indices:
        model.linear.at_most("cut", [(model.columns[index], 1), (flag, -1)], 0)
    return flag


def add_no_good(model: TimeModel, failed: list[int], budget: Budget) -> Cut:
    """Forbid a minimal set of these options, which are proven to have no rooms together.

    The cut is lifted: an option that takes the same slots and weeks or more, and has no other
    rooms, is a stand-in.
    """
    core, _ = shrink(failed, lambda rest: _room_bound(model, rest, budget) == math.inf, budget)
    stand_ins = {index: [index] for index in core}
    for index, option in enumerate(model.options):
        if index in stand_ins:
            continue
        for member in core:
            if _at_least_as_hard(option, model.options[member]):
                stand_ins[member].append(index)
                break
    flags = [_any_of(model, indices) for indices in stand_ins.values()]
    model.linear.at_most("cut", total(flags), len(core) - 1)
    return no_rooms_for(model.domains, (model.options[index] for index in core))


def add_cost_cut(
    model: TimeModel, scope: int, indices: list[int], excess: float, budget: Budget
) -> Cut:
    """Charge `excess` whenever a minimal set of these options is taken: further blocks never make
    rooms cheaper.
    """
    core, _ = shrink(indices, lambda rest: _room_bound(model, rest, budget) >= excess, budget)
    terms = total((model.columns[index] for index in core), excess)
    model.linear.at_most(
        "cut", [*terms, (model.rooms.extra_cost(scope), -1)], excess * (len(core) - 1)
    )
    least = round(excess) + sum(model.rooms.paid[index] for index in core)
    return rooms_cost(model.domains, (model.options[index] for index in core), least)
