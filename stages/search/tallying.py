"""Keeping the tallies as blocks come and go. A soft breach adds to the cost, and a hard one to the fines."""

from stages.search.counts import (
    BEFORE_IF_SAME_DAY,
    MAX_AT_ONCE,
    MAX_DAYS,
    MAX_GAP,
    MAX_ROOM_CHANGES,
    MIN_REST,
    SAME_TIME,
    of_day,
    of_moves,
    of_nights,
    of_pair,
    of_scanned_day,
    of_week,
)
from stages.search.machine import between, called, chance, inlined, span
from stages.search.state import LEAST_FINE, NONE, Array, State

MOST_FINE = 1 << 24
WISH_TRIES = 64


@inlined
def objective(state: State) -> int:
    run = state.run[0]
    return run.cost + run.fines * run.fine


@inlined
def _with_others(state: State, tally: Array, block: Array, leads: int) -> int:
    ordered, total = tally.code >= BEFORE_IF_SAME_DAY, 0
    first, end = tally.members_from + 0, tally.others_from + 0
    if ordered and not leads:
        first, end = end, tally.members_to + 0
    for at in range(first, end):
        other = state.blocks[state.members[at]]
        if other.number == block.number:
            leads = leads or not ordered  # from here on, the block is the one listed first
        elif other.day != NONE:
            lead, led = (block, other) if leads else (other, block)
            total += of_pair(state, tally.code, tally.value, lead, led)
    return total


@inlined
def _at_once(state: State, number: int, block: Array, step: int, commit: int) -> int:
    tally, change = state.tallies[number], 0
    for slot in range(block.start, block.start + block.length):
        load = state.loads[tally.row, block.day, slot]
        if state.tally_days[number, block.day].when >> slot & 1:
            change += max(0, load + step - tally.value) - max(0, load - tally.value)
        if commit:
            state.loads[tally.row, block.day, slot] = load + step
    return change


@called
def _total(state: State, link: Array, block: Array, step: int, commit: int) -> int:
    """The tally's total once the block has come (step 1) or gone (step -1)."""
    number, day, skip = link.tally + 0, block.day + 0, NONE if step > 0 else block.number + 0
    tally, today = state.tallies[number], state.tally_days[number, day]
    if tally.code < MAX_DAYS:
        return tally.total + step * _with_others(state, tally, block, link.leads)
    if tally.code == MAX_AT_ONCE:
        return tally.total + _at_once(state, number, block, step, commit)
    if tally.code >= SAME_TIME:
        return of_week(state, number, skip)
    if tally.code >= MAX_ROOM_CHANGES:
        measure = of_moves(state, number, day, skip)
    elif tally.code >= MAX_GAP:
        measure = of_scanned_day(state, number, day, skip)
    else:
        mask = span(block.start, block.length)
        counted = 0 if link.leads else mask & today.when
        taught, busy = (
            (today.taught | counted, today.busy | mask) if step > 0 else (today.taught & ~mask, today.busy & ~mask)
        )
        if commit:
            today.taught, today.busy = taught, busy
        if tally.code >= MIN_REST:
            return of_nights(state, number, day, taught)
        measure = of_day(tally.code, tally.value, taught, today.usable & ~busy)
    total = tally.total + measure - today.measure
    if commit:
        today.measure = measure
    return total


@inlined
def _list_trouble(state: State, number: int, broken: bool) -> None:
    tally, run = state.tallies[number], state.run[0]
    if broken:
        tally.broken_at, state.troubled[run.troubled] = run.troubled, number
        run.troubled += 1
    else:
        run.troubled -= 1
        state.troubled[tally.broken_at] = last = state.troubled[run.troubled]
        state.tallies[last].broken_at = tally.broken_at


@called
def retally(state: State, index: int, first: int, end: int, step: int) -> None:
    """Enter a block in the tallies of these links, or strike it out."""
    block, run = state.blocks[index], state.run[0]
    for at in range(first, end):
        tally = state.tallies[state.links[at].tally]
        tally.total = _total(state, state.links[at], block, step, 1)
        change = max(0, tally.sign * (tally.total - tally.allowed)) - tally.breaches
        if change:
            if tally.hard:
                run.broken += change
                run.fines += change * tally.price
                if not tally.breaches or not tally.breaches + change:
                    _list_trouble(state, state.links[at].tally, change > 0)
            else:
                run.cost += change * tally.price
            tally.breaches += change


@called
def foresee(state: State, index: int, day: int, start: int, room: int) -> int:
    """What a block would add to the objective there: by its time if `room` is NONE, and else by its room."""
    block, change = state.blocks[index], 0
    was = block.day + 0, block.start + 0, block.room + 0
    block.day, block.start, block.room = day, start, room
    for at in range(
        block.links_from if room == NONE else block.places_from, block.places_from if room == NONE else block.links_to
    ):
        tally = state.tallies[state.links[at].tally]
        breaches = max(0, tally.sign * (_total(state, state.links[at], block, 1, 0) - tally.allowed))
        change += (breaches - tally.breaches) * tally.price * (state.run[0].fine if tally.hard else 1)
    block.day, block.start, block.room = was
    return change


@called
def adjust_fines(state: State, easing: float) -> None:
    """What stays broken gets dearer, until mending it pays. What has long held gets cheaper again."""
    run = state.run[0]
    for at in range(run.troubled):
        tally = state.tallies[state.troubled[at]]
        if tally.price < MOST_FINE:
            rise = 1 + tally.price // 64
            run.fines += rise * tally.breaches
            tally.price += rise
    if chance(state, easing):
        tally = state.tallies[between(state, 0, len(state.tallies))]
        if tally.hard and not tally.breaches:
            tally.price = max(LEAST_FINE, tally.price - 1 - tally.price // 16)


@called
def broken_wish(state: State) -> int:
    """A soft tally that is broken, or NONE if a few tries find none."""
    for _ in range(WISH_TRIES):
        number = between(state, 0, len(state.tallies))
        if state.tallies[number].breaches and not state.tallies[number].hard:
            return number
    return NONE


@called
def clashes(state: State, index: int) -> int:
    """What a block's clashes for enrolled students cost."""
    block, cost = state.blocks[index], 0
    for at in range(state.meetings[block.meeting].rivals_from, state.meetings[block.meeting].rivals_to):
        rival = state.meetings[state.rivals[at, 0]]
        for number in range(rival.blocks_from, rival.blocks_to):
            other = state.blocks[number]
            if (
                other.day == block.day
                and number != index
                and other.start - block.length < block.start < other.start + other.length
            ):
                cost += state.rivals[at, 1]
    return cost


@called
def foresee_clashes(state: State, index: int) -> None:
    """Fill `state.clashes` with the same for each start of a lifted block."""
    block = state.blocks[index]
    for day in range(state.shape.days):
        for start in range(state.shape.slots):
            state.clashes[day, start] = 0
    for at in range(state.meetings[block.meeting].rivals_from, state.meetings[block.meeting].rivals_to):
        rival = state.meetings[state.rivals[at, 0]]
        for number in range(rival.blocks_from, rival.blocks_to):
            other = state.blocks[number]
            for start in range(
                max(0, other.start - block.length + 1), 0 if other.day == NONE else other.start + other.length
            ):
                state.clashes[other.day, start] += state.rivals[at, 1]
