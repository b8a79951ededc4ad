"""Finding a place for one lifted block."""

from stages.search.edits import lift, put
from stages.search.machine import between, called, draw, inlined, lowest_bit, span
from stages.search.rules import (
    FINE,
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
from stages.search.state import NONE, Array, State
from stages.search.tallying import foresee, foresee_clashes

DEAR = 1 << 62
EJECTION_FINE = 4  # what a block's absence counts for, by its weight, beside the fines


@inlined
def room_price(state: State, block: Array, day: int, start: int, room: int) -> int:
    cost = room_cost(state, block, day, start, room)
    return cost + foresee(state, block.number, day, start, room) if block.places_from < block.links_to else cost


@inlined
def cheapest_room(state: State, block: Array, day: int, start: int) -> tuple[int, int]:
    """The cheapest room that the block may have then, or NONE, and its cost."""
    mask = span(start, block.length)
    best, best_cost, near, far = NONE, DEAR, NONE, NONE - 1
    meeting, extra = state.meetings[block.meeting], 0
    if state.shape.room_changes and meeting.rooms_used:
        extra = meeting.room_changes
        for sibling in range(meeting.blocks_from, meeting.blocks_to):
            room = state.blocks[sibling].room
            if state.blocks[sibling].day == NONE or room == NONE or state.rent[block.taste, room] == NONE:
                continue
            if room_is_free(state, block, day, mask, room):
                cost = room_price(state, block, day, start, room)
                if cost < best_cost and too_far(state, block, day, mask, state.location[room]) == FINE:
                    best, best_cost = room, cost
    for at in range(block.rooms_from, block.rooms_to):
        room = state.rooms[at]
        if state.rent[block.taste, room] + extra >= best_cost:
            break
        location = state.location[room]
        if location != far and room_is_free(state, block, day, mask, room):
            if location != near and too_far(state, block, day, mask, location) != FINE:
                far = location
                continue
            near, cost = location, room_price(state, block, day, start, room)
            if cost < best_cost:
                best, best_cost = room, cost
    return best, best_cost


@called
def put_at(state: State, index: int, day: int, start: int) -> bool:
    """Put a lifted block at this time, in its old room unless another is cheaper. False if a rule forbids it."""
    block = state.blocks[index]
    mask = span(start, block.length)
    if taken_slots(state, block, day) & mask or overworked(state, block, day, mask) != FINE:
        return False
    room, cost = cheapest_room(state, block, day, start)
    if room == NONE:
        return False
    old = block.old_room
    same = old != room and state.location[old] == state.location[room] and room_is_free(state, block, day, mask, old)
    put(state, index, day, start, old if same and room_price(state, block, day, start, old) <= cost else room)
    return True


@called
def put_cheapest(state: State, index: int, noise: float, choosy: int) -> bool:
    """Put a lifted block at its cheapest place, as seen through a little noise. False if it has none.

    A `choosy` block stays out rather than pay more in fines than its absence weighs.
    """
    block = state.blocks[index]
    if block.starts_from == block.starts_to:
        return False
    meeting, least_rent = state.meetings[block.meeting], state.rent[block.taste, state.rooms[block.rooms_from]]
    new_day = few_days(state, meeting, meeting.days_used + 1) - few_days(state, meeting, meeting.days_used)
    best, best_day, best_start, best_room = float(DEAR), NONE, NONE, NONE
    if choosy:
        best = float(block.weight) * EJECTION_FINE * state.run[0].fine
    if state.shape.rivals:
        foresee_clashes(state, index)
    for day in range(state.shape.days):
        starts, taken = state.start_mask[block.timing, day], taken_slots(state, block, day)
        for offset in range(block.length):
            starts &= ~(taken >> offset)
        base = 0 if state.on_day[block.meeting, day] else new_day
        while starts:
            start = lowest_bit(starts)
            starts &= starts - 1
            mask, cost = span(start, block.length), base + state.start_cost[block.timing, day, start]
            for at in range(block.people_from, block.people_to):
                today = state.days[state.people[at], day]
                cost += day_cost(state, state.persons[state.people[at]], today.busy | mask) - today.cost
            if block.links_from < block.places_from:
                cost += foresee(state, index, day, start, NONE)
            if state.shape.rivals:
                cost += state.clashes[day, start]
            seen = cost + noise * draw(state) / 2.0**32
            if seen + least_rent < best and overworked(state, block, day, mask) == FINE:
                room, rent = cheapest_room(state, block, day, start)
                if room != NONE and seen + rent < best:
                    best, best_day, best_start, best_room = seen + rent, day, start, room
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
def _least_contested(state: State, block: Array, tries: int) -> tuple[int, int, int]:
    """Among random places, the one where the lightest blocks are in the way."""
    run = state.run[0]
    best, best_day, best_start, best_room = DEAR, NONE, NONE, NONE
    for _ in range(tries):
        place = state.starts[between(state, block.starts_from, block.starts_to)]
        day, start = place >> 6, place & 63
        room = cheapest_room(state, block, day, start)[0]
        if room == NONE:
            room = state.rooms[between(state, block.rooms_from, block.rooms_to)]
        if state.barred[block.barred, room, day] & span(start, block.length):
            continue
        run.mark += 1
        weight, (first, end) = 0, spaces_of(state, block, room)
        for at in range(first, end):
            weight += _weight_in(state, state.room_at[space(state, at), day], start, block.length, run.mark)
        for at in range(block.people_from, block.people_to):
            weight += _weight_in(state, state.person_at[state.people[at], day], start, block.length, run.mark)
        if block.links_from < block.places_from:
            weight = weight * EJECTION_FINE * run.fine + foresee(state, block.number, day, start, NONE)
        if weight < best:
            best, best_day, best_start, best_room = weight, day, start, room
    return best_day, best_start, best_room


@called
def put_ejecting(state: State, index: int, tries: int) -> bool:
    """Put a lifted block somewhere, and lift whatever is in its way."""
    block = state.blocks[index]
    if block.starts_from == block.starts_to:
        return False
    day, start, room = _least_contested(state, block, tries)
    if day == NONE:
        return False
    meeting, mask = state.meetings[block.meeting], span(start, block.length)
    for sibling in range(meeting.blocks_from, meeting.blocks_to if block.once else 0):
        if state.blocks[sibling].day == day:
            lift(state, sibling)
    for slot in range(start, start + block.length):
        while occupant(state, block, room, day, slot) != NONE:
            lift(state, occupant(state, block, room, day, slot))
        for at in range(block.people_from, block.people_to):
            if state.person_at[state.people[at], day, slot] != NONE:
                lift(state, state.person_at[state.people[at], day, slot])
    while True:
        person = max(overworked(state, block, day, mask), too_far(state, block, day, mask, state.location[room]))
        if person == FINE:
            put(state, index, day, start, room)
            return True
        # That person's day is not empty, since every listed start suits an empty day.
        busy = state.days[person, day].busy
        later = busy & -(1 << between(state, 0, state.shape.slots))
        lift(state, state.person_at[person, day, lowest_bit(later if later else busy)])
