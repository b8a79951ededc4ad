"""The built-in rules and costs, in bit operations.

Those on single starts and rooms are in the state's tables.

In the functions that price a move, a comparison is multiplied in rather than tested: the processor
cannot predict it, and these run tens of millions of times a second.
"""

from stages.compiling.bits import count_bits, lowest_bit
from stages.compiling.functions import inlined
from stages.search.machine import end_of, span, wide, without_lowest
from stages.search.state import NONE, Array, State

NOBODY = -1  # in place of a person who objects
ALL_SLOTS = -1


@inlined
def gaps(state: State, busy: int) -> int:
    first_to_last = (1 << end_of(busy)) - (1 << lowest_bit(busy))
    idle = first_to_last & ~busy
    has_a_lunch_break = idle & state.shape.lunch != 0
    return count_bits(idle) - has_a_lunch_break


@inlined
def isolated(busy: int) -> int:
    return count_bits(busy & ~(busy << 1) & ~(busy >> 1))


@inlined
def day_cost(state: State, person: Array, busy: int) -> int:
    shape = state.shape
    cost = person.isolated * isolated(busy)
    if shape.day_costs and busy:
        misses_lunch = busy & shape.lunch == shape.lunch
        is_overloaded = count_bits(busy) > person.overload_above
        is_split = (busy & shape.morning != 0) & (busy & shape.afternoon != 0)
        cost += person.gaps * gaps(state, busy)
        cost += person.lunch * misses_lunch
        cost += person.overload * is_overloaded
        cost += person.split_day * is_split
    return cost


@inlined
def few_days(state: State, meeting: Array, days: int) -> int:
    return meeting.few_days * max(0, meeting.min_days - days)


@inlined
def room_cost(state: State, block: Array, day: int, start: int, room: int) -> int:
    """`room_cost`, `missing_seats`, the room's `preference`, and `room_changes`, for a block that
    has no room yet.
    """
    cost = state.room_prices[block.room_profile, room]
    if state.shape.dislikes:
        cost += block.times * (
            state.dislike[room, day, start + block.length] - state.dislike[room, day, start]
        )
    meeting = state.meetings[block.meeting]
    is_new = (state.in_room[block.siblings, room] == 0) & (room != state.shape.nowhere)
    is_a_change = is_new & (meeting.rooms_used > 0)
    return cost + meeting.room_changes * is_a_change


@inlined
def lecturer_load(person: Array, busy: int, tutorials: int, lectures: int) -> bool:
    load = count_bits(busy)
    if load > person.max_day or count_bits(tutorials) > person.max_tutorial:
        return False
    if count_bits(lectures) > person.max_lecture:
        return False
    while load > person.at_most:
        if count_bits(busy >> lowest_bit(busy) & span(0, person.in_any)) > person.at_most:
            return False
        busy = without_lowest(busy)
        load -= 1
    return True


@inlined
def one_part_of_day(state: State, person: Array, busy: int) -> bool:
    return (
        person.one_part == 0
        or busy & ~state.shape.morning == 0
        or busy & ~state.shape.afternoon == 0
    )


@inlined
def travel(state: State, lecturer: int, day: int, mask: int, location: int) -> bool:
    """Whether the lecturer has no block elsewhere too shortly before or after these slots."""
    needed = state.persons[lecturer].travel
    first = max(0, lowest_bit(mask) - needed)
    end = min(state.shape.slots, end_of(mask) + needed)
    for slot in range(first, end if needed else first):
        other = state.person_at[lecturer, day, slot]
        if other != NONE:
            there = state.location[state.blocks[other].room]
            if there != NONE and there != location:
                return False
    return True


@inlined
def overworked(state: State, block: Array, day: int, mask: int) -> int:
    """A person whose day cannot take the block at this time, or NOBODY. Overlap is tested apart."""
    if not state.shape.day_rules:
        return NOBODY
    for at in range(block.people_from, block.people_to):
        index = state.people[at]
        person, today = state.persons[index], state.days[index, day]
        if at >= block.groups_from:
            fits = one_part_of_day(state, person, today.busy | mask)
        else:
            tutorials = today.tutorials | mask if block.tutorial else today.tutorials
            lectures = today.lectures | mask if block.lecture else today.lectures
            fits = lecturer_load(person, today.busy | mask, tutorials, lectures)
        if not fits:
            return index
    return NOBODY


@inlined
def too_far(state: State, block: Array, day: int, mask: int, location: int) -> int:
    """A person whom `one_location` or `travel` keeps from this location, or NOBODY."""
    if not state.shape.day_rules or location == NONE:
        return NOBODY
    if state.shape.one_location:
        for at in range(block.groups_from, block.people_to):
            today = state.days[state.people[at], day]
            if today.sited and today.location != location:
                return state.people[at]
    if state.shape.travel:
        for at in range(block.people_from, block.groups_from):
            if not travel(state, state.people[at], day, mask, location):
                return state.people[at]
    return NOBODY


@inlined
def spaces_of(state: State, block: Array, room: int) -> tuple[int, int]:
    """The range, for `space`, of what the block takes in that room."""
    if state.shape.shared:
        return wide(state.takes[block.pattern, room]), wide(state.takes[block.pattern, room + 1])
    return room, room + 1


@inlined
def space(state: State, at: int) -> int:
    return wide(state.spaces[at]) if state.shape.shared else at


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
        return ALL_SLOTS
    busy = 0
    for at in range(block.people_from, block.people_to):
        busy |= state.days[state.people[at], day].busy
    return busy
