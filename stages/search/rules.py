"""The hard rules and costs, in bit operations. The rules on single starts and rooms are in the state's tables."""

from stages.search.machine import count_bits, inlined, leading_zeros, lowest_bit, span
from stages.search.state import NONE, Array, State

FINE = -1


@inlined
def gaps(state: State, busy: int) -> int:
    idle = ((1 << 64 - leading_zeros(busy)) - (1 << lowest_bit(busy))) & ~busy
    return count_bits(idle) - (idle & state.shape.lunch != 0)


@inlined
def isolated(busy: int) -> int:
    return count_bits(busy & ~(busy << 1) & ~(busy >> 1))


@inlined
def day_cost(state: State, person: Array, busy: int) -> int:
    shape = state.shape
    cost = person.isolated * isolated(busy)
    if shape.day_costs and busy:
        cost += person.gaps * gaps(state, busy)
        cost += person.lunch * (busy & shape.lunch == shape.lunch)
        cost += person.overload * (count_bits(busy) > person.overload_above)
        cost += person.split_day * ((busy & shape.morning != 0) & (busy & shape.afternoon != 0))
    return cost


@inlined
def few_days(state: State, meeting: Array, days: int) -> int:
    return meeting.few_days * max(0, meeting.min_days - days)


@inlined
def room_cost(state: State, block: Array, day: int, start: int, room: int) -> int:
    """`room_cost`, `missing_seats`, the room's `preference`, and `room_changes`, for a block that has no room yet."""
    cost = state.rent[block.taste, room]
    if state.shape.dislikes:
        cost += block.times * (state.dislike[room, day, start + block.length] - state.dislike[room, day, start])
    changes = (state.in_room[block.siblings, room] == 0) & (state.meetings[block.meeting].rooms_used > 0)
    return cost + state.meetings[block.meeting].room_changes * (changes & (room != state.shape.nowhere))


@inlined
def lecturer_load(state: State, person: Array, busy: int, tutorials: int, lectures: int) -> bool:
    load, shape = count_bits(busy), state.shape
    if load > person.max_day or count_bits(tutorials) > person.max_tutorial:
        return False
    if count_bits(lectures) > person.max_lecture:
        return False
    while load > shape.at_most:
        if count_bits(busy >> lowest_bit(busy) & span(0, shape.in_any)) > shape.at_most:
            return False
        busy &= busy - 1
        load -= 1
    return True


@inlined
def one_part_of_day(state: State, person: Array, busy: int) -> bool:
    return person.one_part == 0 or busy & ~state.shape.morning == 0 or busy & ~state.shape.afternoon == 0


@inlined
def travel(state: State, lecturer: int, day: int, mask: int, location: int) -> bool:
    first, end = lowest_bit(mask), 64 - leading_zeros(mask)
    for slot in range(max(0, first - state.shape.travel), min(state.shape.slots, end + state.shape.travel)):
        other = state.person_at[lecturer, day, slot]
        if other != NONE and NONE != state.location[state.blocks[other].room] != location:
            return False
    return True


@inlined
def overworked(state: State, block: Array, day: int, mask: int) -> int:
    """A person whose day cannot take the block at this time, or FINE. Overlap is tested apart."""
    if state.shape.day_rules:
        for at in range(block.people_from, block.people_to):
            index = state.people[at]
            person, today = state.persons[index], state.days[index, day]
            if at >= block.groups_from:
                if not one_part_of_day(state, person, today.busy | mask):
                    return index
            elif not lecturer_load(
                state,
                person,
                today.busy | mask,
                today.tutorials | mask * block.tutorial,
                today.lectures | mask * block.lecture,
            ):
                return index
    return FINE


@inlined
def too_far(state: State, block: Array, day: int, mask: int, location: int) -> int:
    """A person whom `one_location` or `travel` keeps from this location, or FINE."""
    if state.shape.day_rules and location != NONE:
        for at in range(block.groups_from, block.people_to if state.shape.one_location else 0):
            today = state.days[state.people[at], day]
            if today.sited and today.location != location:
                return state.people[at]
        if state.shape.travel:
            for at in range(block.people_from, block.groups_from):
                if not travel(state, state.people[at], day, mask, location):
                    return state.people[at]
    return FINE


@inlined
def spaces_of(state: State, block: Array, room: int) -> tuple[int, int]:
    """The range, for `space`, of what the block takes in that room."""
    if state.shape.shared:
        return state.takes[block.pattern, room] + 0, state.takes[block.pattern, room + 1] + 0
    return room, room + 1


@inlined
def space(state: State, at: int) -> int:
    return state.spaces[at] + 0 if state.shape.shared else at


@inlined
def occupant(state: State, block: Array, room: int, day: int, slot: int) -> int:
    """A block that keeps this one out of the room then, or NONE."""
    if not state.shape.shared:
        return state.room_at[room, day, slot]
    for at in range(state.takes[block.pattern, room], state.takes[block.pattern, room + 1]):
        if state.room_at[state.spaces[at], day, slot] != NONE:
            return state.room_at[state.spaces[at], day, slot]
    return NONE


@inlined
def room_is_free(state: State, block: Array, day: int, mask: int, room: int) -> bool:
    busy = state.barred[block.barred, room, day]
    if not state.shape.shared:
        return (busy | state.room_busy[room, day]) & mask == 0
    for at in range(state.takes[block.pattern, room], state.takes[block.pattern, room + 1]):
        busy |= state.room_busy[state.spaces[at], day]
    return busy & mask == 0


@inlined
def taken_slots(state: State, block: Array, day: int) -> int:
    """The slots that `no_overlap` and `one_block_a_day` deny a lifted block."""
    if block.once and state.on_day[block.meeting, day]:
        return -1
    busy = 0
    for at in range(block.people_from, block.people_to):
        busy |= state.days[state.people[at], day].busy
    return busy
