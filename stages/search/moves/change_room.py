"""Moves that change rooms only."""

from stages.compiling.functions import called, inlined
from stages.search.acceptance import allowance
from stages.search.built_in import occupant
from stages.search.edits import keep, note, occupy, vacate
from stages.search.machine import between, chance, slots_of
from stages.search.placing import cheapest_room
from stages.search.state import NONE, State
from stages.search.tallying import objective

TO_A_SIBLING = 0.5  # how often a meeting in several rooms tries one of its own
TOO_DEAR = 8  # temperatures; those turned out will hardly make up for a room that is so much dearer


@inlined
def _claim(state: State, index: int, room: int) -> None:
    """Move a block into a room at its own location, if it may be there, and turn the occupants
    out.
    """
    block = state.blocks[index]
    if block.day == NONE or block.room == NONE:
        return
    if block.room == room or state.location[block.room] != state.location[room]:
        return
    is_closed = state.barred[block.barred, room, block.day] & slots_of(block)
    if state.room_prices[block.room_profile, room] == NONE or is_closed:
        return
    note(state, index)
    vacate(state, index)
    for slot in range(block.start, block.start + block.length):
        while occupant(state, block, room, block.day, slot) != NONE:
            other = occupant(state, block, room, block.day, slot)
            note(state, other)
            vacate(state, other)
    occupy(state, index, room)


@inlined
def _restore(state: State) -> None:
    run = state.run[0]
    for at in range(run.lifted):
        if state.blocks[state.journal[at]].room != NONE:
            vacate(state, state.journal[at])
    for at in range(run.lifted):
        occupy(state, state.journal[at], state.blocks[state.journal[at]].old_room)


@inlined
def _reseat(state: State) -> bool:
    """Give each block that was turned out the cheapest room left at its location.

    False if one has none.
    """
    for at in range(state.run[0].lifted):
        block = state.blocks[state.journal[at]]
        if block.room == NONE:
            room, _ = cheapest_room(state, block, block.day, block.start)
            if room == NONE or state.location[room] != state.location[block.old_room]:
                return False
            occupy(state, state.journal[at], room)
    return True


@called
def change_room(state: State, temperature: float, whole_meeting: float) -> None:
    """Give one block, or all of a meeting's, another room.

    The blocks turned out take the cheapest rooms left.
    """
    index = between(state, 0, len(state.blocks))
    block = state.blocks[index]
    if block.day == NONE:
        return
    meeting, before = state.meetings[block.meeting], objective(state)
    room = state.rooms[between(state, block.rooms_from, block.rooms_to)]
    if meeting.rooms_used > 1 and chance(state, TO_A_SIBLING):
        sibling = state.blocks[between(state, meeting.blocks_from, meeting.blocks_to)]
        if sibling.day != NONE:
            room = sibling.room
    allowed = allowance(state, temperature)
    prices = state.room_prices[block.room_profile]
    if prices[room] - prices[block.room] > allowed + TOO_DEAR * temperature:
        return
    first, end = index, index + 1
    if chance(state, whole_meeting):
        first, end = meeting.blocks_from, meeting.blocks_to
    for each in range(first, end):
        _claim(state, each, room)
    if not _reseat(state) or objective(state) > before + allowed:
        _restore(state)
    keep(state)
