"""Which variant of each meeting is awake, and the quotas that follow from that."""

from stages.compiling.functions import called, inlined
from stages.search.machine import between, chance
from stages.search.state import LEAST_WEIGHT, NONE, State

EASING = 0.3  # how often a hard quota that holds gets lighter, when its turn comes


@inlined
def _add(state: State, index: int, amount: int) -> None:
    quota, run = state.quotas[index], state.run[0]
    quota.total += amount
    change = max(0, quota.sign * (quota.total - quota.allowed)) - quota.breaches
    quota.breaches += change
    if quota.hard:
        run.broken += change
        run.hard_penalty += change * quota.price
    else:
        run.cost += change * quota.price


@called
def _count(state: State, variant: int, step: int) -> None:
    """Wake a variant (step 1) or put it to sleep (step -1). None of its blocks has a place."""
    meeting = state.meetings[variant]
    state.run[0].cost += step * meeting.price
    for index in range(meeting.blocks_from, meeting.blocks_to):
        state.blocks[index].asleep = step < 0
    for at in range(meeting.shares_from, meeting.shares_to):
        quota = state.quotas[state.shares[at, 0]]
        was_used = quota.total > 0
        _add(state, state.shares[at, 0], step * state.shares[at, 1])
        if quota.parent != NONE and was_used != (quota.total > 0):
            _add(state, quota.parent, step)


@inlined
def awake_variant(state: State, variant: int) -> int:
    return state.meetings[state.meetings[variant].variants_from].awake


@called
def switch_to(state: State, variant: int) -> None:
    first = state.meetings[state.meetings[variant].variants_from]
    if first.awake != NONE:
        _count(state, first.awake, -1)
    _count(state, variant, 1)
    first.awake = variant


@inlined
def awake_block(state: State, index: int) -> int:
    """The block itself, or its like in the variant that is awake."""
    block = state.blocks[index]
    if not block.asleep:
        return index
    awake = state.meetings[awake_variant(state, block.meeting)]
    return index - state.meetings[block.meeting].blocks_from + awake.blocks_from


@inlined
def adjust_a_quota(state: State) -> None:
    """A hard quota gains weight while it stays broken."""
    quota = state.quotas[between(state, 0, len(state.quotas))]
    if quota.hard and quota.breaches:
        quota.price += 1
        state.run[0].hard_penalty += quota.breaches
    elif quota.hard and quota.price > LEAST_WEIGHT and chance(state, EASING):
        quota.price -= 1
