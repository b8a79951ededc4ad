"""Finding a place for one lifted block."""

from stages.compiling.bits import lowest_bit
from stages.compiling.functions import called, inlined
from stages.search.built_in import (
    NOBODY,
    day_cost,
    few_days,
    occupant,
    overworked,
    room_cost,
    room_is_free,
    space,
    spaces_of,
    taken_slots,
    too_far,
)
from stages.search.edits import lift, put
from stages.search.machine import between, day_of, span, start_of, uniform, without_lowest
from stages.search.state import NONE, Array, State
from stages.search.tallying import foresee, foresee_clashes

DEAR = 1 << 62  # more than any cost
ABSENCE_WEIGHT = (
    4  # what a block's absence counts for, by its own weight, beside the hard tallies' weights
)
NOT_YET_SEEN = NONE - 1  # a location that no room has


@inlined
def _room_total(state: State, block: Array, day: int, start: int, room: int) -> int:
    """What the room would add to the objective, the tallies that compare places included."""
    cost = room_cost(state, block, day, start, room)
    if block.places_from < block.links_to:
        cost += foresee(state, block.number, day, start, room)
    return cost


@inlined
def _siblings_room(state: State, block: Array, day: int, start: int) -> tuple[int, int]:
    """The cheapest free room among those that the block's meeting already uses."""
    meeting, mask = state.meetings[block.meeting], span(start, block.length)
    best, best_cost = NONE, DEAR
    for sibling in range(meeting.blocks_from, meeting.blocks_to):
        room = state.blocks[sibling].room
        if (
            state.blocks[sibling].day == NONE
            or room == NONE
            or state.room_prices[block.room_profile, room] == NONE
        ):
            continue
        if room_is_free(state, block, day, mask, room):
            cost = _room_total(state, block, day, start, room)
            if (
                cost < best_cost
                and too_far(state, block, day, mask, state.location[room]) == NOBODY
            ):
                best, best_cost = room, cost
    return best, best_cost


@inlined
def least_room_price(state: State, block: Array) -> int:
    return state.room_prices[block.room_profile, state.rooms[block.rooms_from]]


@inlined
def cheapest_room(state: State, block: Array, day: int, start: int) -> tuple[int, int]:
    """The cheapest room that the block may have then, or NONE, and its cost."""
    meeting, mask = state.meetings[block.meeting], span(start, block.length)
    best, best_cost, change_of_room = NONE, DEAR, 0
    if state.shape.room_changes and meeting.rooms_used:
        best, best_cost = _siblings_room(state, block, day, start)
        change_of_room = meeting.room_changes
    # The last location that was found within reach, and the last out of reach, need no second test.
    near, far = NONE, NOT_YET_SEEN
    for at in range(block.rooms_from, block.rooms_to):
        room = state.rooms[at]
        if state.room_prices[block.room_profile, room] + change_of_room >= best_cost:
            break
        location = state.location[room]
        if location == far or not room_is_free(state, block, day, mask, room):
            continue
        if location != near and too_far(state, block, day, mask, location) != NOBODY:
            far = location
            continue
        near = location
        cost = _room_total(state, block, day, start, room)
        if cost < best_cost:
            best, best_cost = room, cost
    return best, best_cost


@called
def put_at(state: State, index: int, day: int, start: int) -> bool:
    """Put a lifted block at this time, in its old room unless another is cheaper.

    False if a rule forbids it.
    """
    block = state.blocks[index]
    mask = span(start, block.length)
    if taken_slots(state, block, day) & mask or overworked(state, block, day, mask) != NOBODY:
        return False
    room, cost = cheapest_room(state, block, day, start)
    if room == NONE:
        return False
    old = block.old_room
    could_stay = (
        old != room
        and state.location[old] == state.location[room]
        and room_is_free(state, block, day, mask, old)
    )
    if could_stay and _room_total(state, block, day, start, old) <= cost:
        room = old
    put(state, index, day, start, room)
    return True


@inlined
def _free_starts(state: State, block: Array, day: int) -> int:
    starts, taken = state.start_mask[block.time_profile, day], taken_slots(state, block, day)
    for offset in range(block.length):
        starts &= ~(taken >> offset)
    return starts


@inlined
def _time_total(state: State, block: Array, day: int, start: int) -> int:
    """What a lifted block would add to the objective at this time, but for its room and
    `few_days`.
    """
    mask = span(start, block.length)
    cost = state.start_cost[block.time_profile, day, start]
    for at in range(block.people_from, block.people_to):
        today = state.days[state.people[at], day]
        cost += day_cost(state, state.persons[state.people[at]], today.busy | mask) - today.cost
    if block.links_from < block.places_from:
        cost += foresee(state, block.number, day, start, NONE)
    if state.shape.rivals:
        cost += state.clashes[day, start]
    return cost


@called
def put_cheapest(state: State, index: int, noise: float, choosy: int) -> bool:
    """Put a lifted block at its cheapest place, as seen through a little noise.

    False if it has none.

    A `choosy` block stays out rather than break hard rules that weigh more than its absence.
    """
    block = state.blocks[index]
    if block.asleep or block.starts_from == block.starts_to:
        return block.asleep != 0  # which needs no place
    meeting, least_price = state.meetings[block.meeting], least_room_price(state, block)
    new_day = few_days(state, meeting, meeting.days_used + 1) - few_days(
        state, meeting, meeting.days_used
    )
    best = float(block.weight) * ABSENCE_WEIGHT * state.run[0].hard_scale if choosy else float(DEAR)
    best_day, best_start, best_room = NONE, NONE, NONE
    if state.shape.rivals:
        foresee_clashes(state, index)
    for day in range(state.shape.days):
        starts = _free_starts(state, block, day)
        day_total = 0 if state.on_day[block.meeting, day] else new_day
        while starts:
            start = lowest_bit(starts)
            starts = without_lowest(starts)
            seen = day_total + _time_total(state, block, day, start) + noise * uniform(state)
            if (
                seen + least_price < best
                and overworked(state, block, day, span(start, block.length)) == NOBODY
            ):
                room, price = cheapest_room(state, block, day, start)
                if room != NONE and seen + price < best:
                    best = seen + price
                    best_day, best_start, best_room = day, start, room
    if best_day != NONE:
        put(state, index, best_day, best_start, best_room)
    return best_day != NONE


@inlined
def _weight_in(state: State, occupants: Array, start: int, length: int, mark: int) -> int:
    """The summed weight of the blocks there that do not carry the mark yet."""
    weight = 0
    for slot in range(start, start + length):
        if occupants[slot] != NONE and state.blocks[occupants[slot]].mark != mark:
            state.blocks[occupants[slot]].mark = mark
            weight += state.blocks[occupants[slot]].weight
    return weight


@inlined
def _with_the_place(state: State, block: Array, day: int, start: int, in_the_way: int) -> int:
    """The weight in the way, and what the rules say of the place. Under pressure, its cost too."""
    run = state.run[0]
    by_rules = 0
    if block.links_from < block.places_from:
        by_rules = foresee(state, block.number, day, start, NONE)
    if run.eviction:
        by_start = state.start_cost[block.time_profile, day, start]
        return in_the_way * run.eviction + by_start + by_rules
    return in_the_way * ABSENCE_WEIGHT * run.hard_scale + by_rules


@inlined
def _least_contested(state: State, block: Array, tries: int) -> tuple[int, int, int]:
    """Among random places, the one where the lightest blocks are in the way."""
    run = state.run[0]
    best, best_day, best_start, best_room = DEAR, NONE, NONE, NONE
    for _ in range(tries):
        place = state.starts[between(state, block.starts_from, block.starts_to)]
        day, start = day_of(place), start_of(place)
        room = cheapest_room(state, block, day, start)[0]
        if room == NONE:
            room = state.rooms[between(state, block.rooms_from, block.rooms_to)]
        if state.barred[block.barred, room, day] & span(start, block.length):
            continue
        run.mark += 1
        first, end = spaces_of(state, block, room)
        weight = 0
        for at in range(first, end):
            weight += _weight_in(
                state, state.room_at[space(state, at), day], start, block.length, run.mark
            )
        for at in range(block.people_from, block.people_to):
            weight += _weight_in(
                state, state.person_at[state.people[at], day], start, block.length, run.mark
            )
        weight = _with_the_place(state, block, day, start, weight)
        if weight < best:
            best, best_day, best_start, best_room = weight, day, start, room
    return best_day, best_start, best_room


@inlined
def _clear(state: State, block: Array, day: int, start: int, room: int) -> None:
    """Lift what would overlap the block there, and its meeting's other block of that day."""
    meeting = state.meetings[block.meeting]
    for sibling in range(meeting.blocks_from, meeting.blocks_to):
        if block.once and state.blocks[sibling].day == day:
            lift(state, sibling)
    for slot in range(start, start + block.length):
        while occupant(state, block, room, day, slot) != NONE:
            lift(state, occupant(state, block, room, day, slot))
        for at in range(block.people_from, block.people_to):
            if state.person_at[state.people[at], day, slot] != NONE:
                lift(state, state.person_at[state.people[at], day, slot])


@called
def put_ejecting(state: State, index: int, tries: int) -> bool:
    """Put a lifted block somewhere, and lift whatever is in its way."""
    block = state.blocks[index]
    if block.asleep or block.starts_from == block.starts_to:
        return False
    day, start, room = _least_contested(state, block, tries)
    if day == NONE:
        return False
    _clear(state, block, day, start, room)
    mask = span(start, block.length)
    while True:
        person = max(
            overworked(state, block, day, mask),
            too_far(state, block, day, mask, state.location[room]),
        )
        if person == NOBODY:
            put(state, index, day, start, room)
            return True
        # Lift one of that person's blocks at random. They have one, since every listed start suits
        # an empty day.
        busy = state.days[person, day].busy
        later = busy & ~span(0, between(state, 0, state.shape.slots))
        lift(state, state.person_at[person, day, lowest_bit(later if later else busy)])
