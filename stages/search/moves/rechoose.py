"""Give a meeting other lecturers or weeks, with new times for it and for some neighbours."""

from stages.compiling.functions import called, inlined
from stages.search.acceptance import accepts, allowance
from stages.search.edits import keep, lift, undo
from stages.search.machine import between, chance
from stages.search.moves.ruin_recreate import recreate, ruin
from stages.search.placing import put_ejecting
from stages.search.state import MOST_SWITCHES, NONE, State
from stages.search.switching import adjust_a_quota, awake_variant, switch_to
from stages.search.tallying import objective, weigh_excuses

ADJUSTING = 0.2  # share of these moves
EJECTING = 0.2
HOPELESS = 6  # temperatures, by which new times might still pay for dearer choices
TRIES = 8  # for a further switch that mends a quota


@inlined
def _breached_quota(state: State, variant: int) -> int:
    """One that this variant has a share in, or NONE."""
    meeting, found = state.meetings[variant], NONE
    for at in range(meeting.shares_from, meeting.shares_to):
        if state.quotas[state.shares[at, 0]].breaches and (found == NONE or chance(state, 0.5)):
            found = state.shares[at, 0]
    return found


@inlined
def _is_switched(state: State, variant: int, count: int) -> bool:
    for at in range(count):
        if (
            state.meetings[state.switches[at]].variants_from
            == state.meetings[variant].variants_from
        ):
            return True
    return False


@called
def _mending_switch(state: State, quota_index: int, count: int) -> int:
    """Of a few switches that bear on a quota, the one that lowers the objective most, or NONE."""
    quota, best, least = state.quotas[quota_index], NONE, objective(state)
    for _ in range(TRIES):
        variant = state.sharers[between(state, quota.sharers_from, quota.sharers_to)]
        old, family = awake_variant(state, variant), state.meetings[variant]
        if variant == old or quota.sign > 0:
            variant = between(state, family.variants_from, family.variants_to)
        if variant != old and not _is_switched(state, variant, count):
            switch_to(state, variant)
            if objective(state) <= least:
                best, least = variant, objective(state)
            switch_to(state, old)
    return best


@called
def _switch_some(state: State, variant: int) -> int:
    """Switch to this variant, and then to others while that mends what it has broken.

    Only the quotas know of it yet. Returns how many there are in `switches`.
    """
    count = 0
    while variant != NONE and count < MOST_SWITCHES:
        old = awake_variant(state, variant)
        switch_to(state, variant)
        state.switches[count] = old
        count += 1
        quota = _breached_quota(state, variant)
        if quota == NONE:
            quota = _breached_quota(state, old)
        variant = NONE if quota == NONE else _mending_switch(state, quota, count)
    return count


@inlined
def _switch_back(state: State, count: int) -> None:
    for at in range(count):
        switch_to(state, state.switches[at])


@inlined
def _lift_all(state: State, variant: int) -> None:
    for index in range(state.meetings[variant].blocks_from, state.meetings[variant].blocks_to):
        lift(state, index)


@called
def rechoose(state: State, temperature: float, most: int, noise: float) -> None:
    if len(state.quotas) and chance(state, ADJUSTING):
        adjust_a_quota(state)
    variant = between(state, 0, len(state.meetings))
    if variant == awake_variant(state, variant):
        return
    run = state.run[0]
    limit, unplaced, broken = (
        objective(state) + allowance(state, temperature),
        run.unplaced,
        run.broken,
    )
    count = _switch_some(state, variant)
    if run.broken > broken and objective(state) > limit + HOPELESS * temperature:
        _switch_back(state, count)
        return
    for at in range(count):
        _lift_all(state, state.switches[at])
        _lift_all(state, awake_variant(state, state.switches[at]))
    weigh_excuses(state)
    ruin(state, between(state, 0, most))
    if chance(state, EJECTING):
        put_ejecting(state, state.meetings[variant].blocks_from, 2)
    recreate(state, noise, unplaced, 0)
    if accepts(state, unplaced, limit):
        keep(state)
        return
    undo(state)
    _switch_back(state, count)
    weigh_excuses(state)
