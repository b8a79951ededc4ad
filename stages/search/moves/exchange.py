"""Moves, swaps and Kempe chains, all as one move: the blocks of a chain trade two windows of time.

Each person in the chain trades the two windows whole, so the change in cost is known from their day
masks before anything is moved. That leaves out the rules table, which is counted only by making the
move and, if need be, undoing it. Only a move that looks acceptable is carried out, and then under
every rule.
"""

from typing import NamedTuple

from stages.compiling.bits import lowest_bit
from stages.compiling.functions import called, inlined
from stages.search.acceptance import HOPELESS, allowance
from stages.search.built_in import day_cost, few_days, occupant
from stages.search.edits import keep, lift, undo
from stages.search.machine import between, day_of, span, start_of, wide, without_lowest
from stages.search.placing import cheapest_room, least_room_price, put_at
from stages.search.state import NONE, Array, State
from stages.search.tallying import objective

KEMPE_CHAIN = (
    0  # follows people; rooms are chosen afresh. A chain of one block is a move, and of two a swap
)
KEMPE_WITH_ROOMS = 1  # follows rooms too, so each block can keep its own
ROOM_SWAP = 2  # also takes the occupant of a room that the first block could use
DAY_SWAP = 3  # the windows are two whole days


class Windows(NamedTuple):
    day: int
    start: int
    other_day: int
    other_start: int
    length: int


@inlined
def _across(windows: Windows, day: int, start: int) -> tuple[int, int]:
    """The matching place in the opposite window."""
    if day == windows.day and windows.start <= start < windows.start + windows.length:
        return windows.other_day, start - windows.start + windows.other_start
    return windows.day, start - windows.other_start + windows.start


@inlined
def _join(state: State, index: int, first: int, windows: Windows, size: int, most: int) -> int:
    """Add a block of the window that begins at `first`.

    Returns the chain's size, or 0 if the block cannot move.
    """
    block = state.blocks[index]
    if block.mark == state.run[0].mark:
        return size
    if size == most or block.start < first or block.start + block.length > first + windows.length:
        return 0
    day, start = _across(windows, block.day, block.start)
    if state.start_cost[block.time_profile, day, start] == NONE:
        return 0
    block.mark = state.run[0].mark
    state.chain[size] = index
    return size + 1


@inlined
def _join_all(
    state: State,
    person: int,
    day: int,
    first: int,
    slots: int,
    windows: Windows,
    size: int,
    most: int,
) -> int:
    """Add the person's blocks in these slots of a window."""
    while slots and size:
        size = _join(
            state,
            state.person_at[person, day, first + lowest_bit(slots)],
            first,
            windows,
            size,
            most,
        )
        slots = without_lowest(slots)
    return size


@inlined
def _join_occupant(
    state: State, block: Array, room: int, windows: Windows, size: int, most: int
) -> int:
    """Add the block that has this room where the given one is going."""
    day, start = _across(windows, block.day, block.start)
    other = occupant(state, block, room, day, start)
    return size if other == NONE else _join(state, other, start, windows, size, most)


@inlined
def _close_chain(
    state: State, windows: Windows, size: int, most: int, with_rooms: bool
) -> tuple[int, int]:
    """Draw in every block that is in the way.

    Returns the chain's size, 0 if it fails, and the persons touched.
    """
    mark, whole = state.run[0].mark, span(0, windows.length)
    touched = done = 0
    while done < size:
        block = state.blocks[state.chain[done]]
        done += 1
        for at in range(block.people_from, block.people_to):
            person = state.people[at]
            if state.persons[person].mark == mark:
                continue
            state.persons[person].mark = mark
            here = state.days[person, windows.day].busy >> windows.start & whole
            there = state.days[person, windows.other_day].busy >> windows.other_start & whole
            if here != there:
                state.touched[touched] = person
                touched += 1
            has_other_blocks = (here != 0) & (there != 0) or block.length < windows.length
            if has_other_blocks:
                size = _join_all(
                    state,
                    person,
                    windows.other_day,
                    windows.other_start,
                    there,
                    windows,
                    size,
                    most,
                )
                size = _join_all(
                    state, person, windows.day, windows.start, here, windows, size, most
                )
                if not size:
                    return 0, 0
        if with_rooms:
            size = _join_occupant(state, block, block.room, windows, size, most)
    return size, touched


@inlined
def _people_change(state: State, windows: Windows, touched: int) -> int:
    """The change in the costs of people's days."""
    whole, change = span(0, windows.length), 0
    for at in range(touched):
        index = state.touched[at]
        person = state.persons[index]
        one, other = state.days[index, windows.day], state.days[index, windows.other_day]
        differing = ((one.busy >> windows.start) ^ (other.busy >> windows.other_start)) & whole
        flipped, other_flipped = differing << windows.start, differing << windows.other_start
        if windows.day == windows.other_day:
            change += day_cost(state, person, one.busy ^ flipped ^ other_flipped) - one.cost
        else:
            change += day_cost(state, person, one.busy ^ flipped) - one.cost
            change += day_cost(state, person, other.busy ^ other_flipped) - other.cost
    return change


@inlined
def _block_change(state: State, block: Array, windows: Windows) -> int:
    day, start = _across(windows, block.day, block.start)
    change = (
        state.start_cost[block.time_profile, day, start]
        - state.start_cost[block.time_profile, block.day, block.start]
    )
    if day != block.day:
        meeting, on_day = state.meetings[block.meeting], state.on_day[block.meeting]
        days = meeting.days_used + (on_day[day] == 0) - (on_day[block.day] == 1)
        change += few_days(state, meeting, days) - few_days(state, meeting, meeting.days_used)
    return change


@inlined
def _room_hope(state: State, block: Array) -> int:
    """The most that another room could save."""
    meeting = state.meetings[block.meeting]
    saving = state.room_prices[block.room_profile, block.room] - least_room_price(state, block)
    is_alone_there = (state.in_room[block.siblings, block.room] == 1) & (meeting.rooms_used > 1)
    return saving + meeting.room_changes * is_alone_there


@inlined
def _best_case(state: State, windows: Windows, size: int, touched: int, keep_rooms: bool) -> int:
    """The change in the objective if rooms and broken hard rules all turn out well."""
    run = state.run[0]
    change = _people_change(state, windows, touched)
    if run.troubled:
        change -= run.hard_penalty * run.hard_scale
    for at in range(size):
        member = state.blocks[state.chain[at]]
        change += _block_change(state, member, windows)
        if not keep_rooms:
            change -= _room_hope(state, member)
    return change


@inlined
def _lacks_a_room(state: State, block: Array, windows: Windows, spare: float) -> bool:
    """Whether a block that moves alone would find no room that costs at most `spare` more than its
    cheapest.
    """
    if state.shape.day_rules or state.shape.tallies:
        # Then the answer depends on its being lifted first.
        return False
    day, start = _across(windows, block.day, block.start)
    room, cost = cheapest_room(state, block, day, start)
    return room == NONE or cost - least_room_price(state, block) > spare


@called
def _carry_out(state: State, windows: Windows, size: int, limit: float) -> None:
    for at in range(size):
        lift(state, state.chain[at])
    for at in range(size):
        block = state.blocks[state.chain[at]]
        day, start = _across(windows, block.old_day, block.old_start)
        if not put_at(state, state.chain[at], day, start):
            return undo(state)
    return keep(state) if objective(state) <= limit else undo(state)


@inlined
def exchange(
    state: State, temperature: float, index: int, place: int, style: int, longest: int
) -> None:
    """Try the block at this place, and whatever is in its way where it came from."""
    block = state.blocks[index]
    windows = Windows(
        wide(block.day), wide(block.start), day_of(place), start_of(place), wide(block.length)
    )
    if style == DAY_SWAP:
        windows = Windows(windows.day, 0, windows.other_day, 0, state.shape.slots)
        longest = len(state.chain)
    overlap = (
        windows.day == windows.other_day
        and abs(windows.start - windows.other_start) < windows.length
    )
    if overlap:
        return
    other = occupant(state, block, block.room, windows.other_day, windows.other_start)
    if other != NONE and state.blocks[other].kind == block.kind and style != DAY_SWAP:
        return  # it would trade places with its own twin

    state.run[0].mark += 1
    keep_rooms = style == KEMPE_WITH_ROOMS
    size = _join(state, index, windows.start, windows, 0, longest)
    if size and style == ROOM_SWAP:
        room = state.rooms[between(state, block.rooms_from, block.rooms_to)]
        size = _join_occupant(state, block, room, windows, size, longest)
    size, touched = _close_chain(state, windows, size, longest, keep_rooms)
    if not size:
        return

    change = _best_case(state, windows, size, touched, keep_rooms)
    if change > HOPELESS * temperature:
        return
    allowed = allowance(state, temperature)
    moves_alone = size == 1 and not keep_rooms
    if change <= allowed and not (
        moves_alone and _lacks_a_room(state, block, windows, allowed - change)
    ):
        _carry_out(state, windows, size, objective(state) + allowed)
