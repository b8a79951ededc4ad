"""Keeping the tallies up as blocks come and go.

A soft breach adds to the cost, and a hard one to a penalty.
"""

from stages.compiling.functions import called, inlined
from stages.search.counts import (
    BY_DAY,
    BY_LOADS,
    BY_NIGHTS,
    BY_PAIRS,
    BY_WEEK,
    of_day,
    of_load,
    of_mask,
    of_nights,
    of_pair,
    of_week,
)
from stages.search.machine import between, chance, slots_of, wide
from stages.search.state import LEAST_WEIGHT, NONE, Array, State

MOST_WEIGHT = 1 << 24
SOFT_TRIES = 64
RISE, EASING = 64, 16  # a weight changes by one, and by this fraction of itself


@inlined
def objective(state: State) -> int:
    """What the search minimises."""
    run = state.run[0]
    return run.cost + run.hard_penalty * run.hard_scale


@inlined
def _with_others(state: State, tally: Array, block: Array, leads: int) -> int:
    """What the pairs of one block add.

    Where the rule has no order, the block that is listed first leads.
    """
    first, end = wide(tally.members_from), wide(tally.others_from)
    if tally.ordered and not leads:
        first, end = end, wide(tally.members_to)
    total = 0
    for at in range(first, end):
        other = state.blocks[state.members[at]]
        if other.number == block.number:
            if not tally.ordered:
                leads = 1
        elif other.day != NONE:
            lead, led = (block, other) if leads else (other, block)
            total += of_pair(tally.function, state, tally, lead, led)
    return total


@inlined
def _change_of_loads(state: State, number: int, block: Array, step: int, commit: int) -> int:
    tally, change = state.tallies[number], 0
    for slot in range(block.start, block.start + block.length):
        load = state.loads[tally.row, block.day, slot]
        if state.tally_days[number, block.day].when >> slot & 1:
            change += of_load(tally.function, state, tally, load + step, 0)
            change -= of_load(tally.function, state, tally, load, 0)
        if commit:
            state.loads[tally.row, block.day, slot] = load + step
    return change


@inlined
def _masks(today: Array, block: Array, leads: int, step: int, commit: int) -> tuple[int, int]:
    """A person's slots that count as taught, and those that are busy, once the block has come or
    gone.
    """
    slots = slots_of(block)
    if step > 0:
        taught = today.taught if leads else today.taught | (slots & today.when)
        busy = today.busy | slots
    else:
        taught, busy = today.taught & ~slots, today.busy & ~slots
    if commit:
        today.taught, today.busy = taught, busy
    return taught, busy


@called
def _total(state: State, link: Array, block: Array, step: int, commit: int) -> int:
    """The tally's total once the block has come (step 1) or gone (step -1).

    Without `commit`, nothing is changed.
    """
    number, day = wide(link.tally), wide(block.day)
    skip = NONE if step > 0 else wide(block.number)
    tally, today = state.tallies[number], state.tally_days[number, day]
    if tally.method == BY_PAIRS:
        return tally.total + step * _with_others(state, tally, block, link.leads)
    if tally.method == BY_LOADS:
        return tally.total + _change_of_loads(state, number, block, step, commit)
    if tally.method == BY_WEEK:
        return of_week(tally.function, state, number, skip, 0)
    if tally.method == BY_DAY:
        measure = of_day(tally.function, state, number, day, skip)
    else:
        taught, busy = _masks(today, block, link.leads, step, commit)
        if tally.method == BY_NIGHTS:
            return of_nights(tally.function, state, number, day, taught)
        measure = (
            of_mask(tally.function, state, tally, taught, today.usable & ~busy) if taught else 0
        )
    total = tally.total + measure - today.measure
    if commit:
        today.measure = measure
    return total


@inlined
def _breaches(tally: Array, total: int) -> int:
    return max(0, tally.sign * (total - tally.allowed))


@inlined
def _list_trouble(state: State, number: int, broken: bool) -> None:
    """Put a hard tally on the list of broken ones, or take it off by moving the last into its
    place.
    """
    tally, run = state.tallies[number], state.run[0]
    if broken:
        tally.broken_at = run.troubled
        state.troubled[run.troubled] = number
        run.troubled += 1
    else:
        run.troubled -= 1
        last = state.troubled[run.troubled]
        state.troubled[tally.broken_at] = last
        state.tallies[last].broken_at = tally.broken_at


@inlined
def _charge(state: State, number: int) -> None:
    """Bring a tally's breaches, and what they cost, up to its total."""
    tally, run = state.tallies[number], state.run[0]
    breaches = _breaches(tally, tally.total)
    change = breaches - tally.breaches
    if not change:
        return
    if tally.hard:
        run.broken += change
        run.hard_penalty += change * tally.price
        if not tally.breaches or not breaches:
            _list_trouble(state, number, breaches > 0)
    else:
        run.cost += change * tally.price
    tally.breaches = breaches


@called
def retally(state: State, index: int, first: int, end: int, step: int) -> None:
    """Enter a block in the tallies of these links (step 1), or strike it out (step -1)."""
    block = state.blocks[index]
    for at in range(first, end):
        link = state.links[at]
        state.tallies[link.tally].total = _total(state, link, block, step, 1)
        _charge(state, link.tally)


@called
def weigh_excuses(state: State) -> None:
    """Lift the tallies that the variants which are awake excuse, and restore the others."""
    for number in range(len(state.excuses)):
        excuse, awake = state.excuses[number], 0
        for at in range(excuse.members_from, excuse.members_to):
            awake += 1 - state.blocks[state.members[at]].asleep
        holds = 1 if awake >= excuse.needed else 0
        if holds != excuse.holds:
            tally = state.tallies[excuse.tally]
            tally.excuses += 1 if holds else -1
            excuse.holds = holds
            tally.sign = 0 if tally.excuses else 1
            _charge(state, excuse.tally)


@called
def foresee(state: State, index: int, day: int, start: int, room: int) -> int:
    """What a block would add to the objective there: by its time if `room` is NONE, and else by its
    room.
    """
    block, change = state.blocks[index], 0
    was = block.day, block.start, block.room
    block.day, block.start, block.room = day, start, room
    first, end = (
        (block.links_from, block.places_from)
        if room == NONE
        else (block.places_from, block.links_to)
    )
    for at in range(first, end):
        tally = state.tallies[state.links[at].tally]
        more = _breaches(tally, _total(state, state.links[at], block, 1, 0)) - tally.breaches
        change += more * tally.price * (state.run[0].hard_scale if tally.hard else 1)
    block.day, block.start, block.room = was
    return change


@called
def adjust_weights(state: State, easing: float) -> None:
    """What stays broken gets dearer, until mending it pays.

    What has long held gets cheaper again.
    """
    run = state.run[0]
    for at in range(run.troubled):
        tally = state.tallies[state.troubled[at]]
        if tally.price < MOST_WEIGHT:
            rise = 1 + tally.price // RISE
            run.hard_penalty += rise * tally.breaches
            tally.price += rise
    if chance(state, easing):
        tally = state.tallies[between(state, 0, len(state.tallies))]
        if tally.hard and not tally.breaches:
            tally.price = max(LEAST_WEIGHT, tally.price - 1 - tally.price // EASING)


@called
def broken_soft_tally(state: State) -> int:
    """A soft tally that is broken, or NONE if a few tries find none."""
    for _ in range(SOFT_TRIES if len(state.tallies) else 0):
        number = between(state, 0, len(state.tallies))
        if state.tallies[number].breaches and not state.tallies[number].hard:
            return number
    return NONE


@called
def clashes(state: State, index: int) -> int:
    """What a block's clashes for enrolled students cost."""
    block, cost = state.blocks[index], 0
    for at in range(
        state.meetings[block.meeting].rivals_from, state.meetings[block.meeting].rivals_to
    ):
        rival = state.meetings[state.rivals[at, 0]]
        for number in range(rival.blocks_from, rival.blocks_to):
            other = state.blocks[number]
            if other.day == block.day and number != index and slots_of(other) & slots_of(block):
                cost += state.rivals[at, 1]
    return cost


@called
def foresee_clashes(state: State, index: int) -> None:
    """Fill `state.clashes` with the same for each start of a lifted block."""
    block = state.blocks[index]
    for day in range(state.shape.days):
        for start in range(state.shape.slots):
            state.clashes[day, start] = 0
    for at in range(
        state.meetings[block.meeting].rivals_from, state.meetings[block.meeting].rivals_to
    ):
        rival = state.meetings[state.rivals[at, 0]]
        for number in range(rival.blocks_from, rival.blocks_to):
            other = state.blocks[number]
            if other.day == NONE:
                continue
            for start in range(max(0, other.start - block.length + 1), other.start + other.length):
                state.clashes[other.day, start] += state.rivals[at, 1]
