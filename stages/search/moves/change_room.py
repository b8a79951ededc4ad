"""Moves that change rooms only."""

from stages.search.acceptance import allowance
from stages.search.edits import keep, note, occupy, vacate
from stages.search.machine import between, called, chance, inlined, span
from stages.search.placing import cheapest_room
from stages.search.rules import occupant
from stages.search.state import NONE, State
from stages.search.tallying import objective


@inlined
def _claim(state: State, index: int, room: int) -> None:
    """Move a block into a room at its own location, if it may be there, and turn the occupants out."""
    block = state.blocks[index]
    if block.day == NONE or block.room == NONE:
        return
    if block.room == room or state.location[block.room] != state.location[room]:
        return
    if state.rent[block.taste, room] == NONE or state.barred[block.barred, room, block.day] & span(
        block.start, block.length
    ):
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


@called
def change_room(state: State, temperature: float, whole_meeting: float) -> None:
    """Give one block, or all of a meeting's, another room. The blocks turned out take the cheapest rooms left."""
    index = between(state, 0, len(state.blocks))
    block, run = state.blocks[index], state.run[0]
    if block.day == NONE:
        return
    meeting, before = state.meetings[block.meeting], objective(state)
    room = state.rooms[between(state, block.rooms_from, block.rooms_to)]
    if meeting.rooms_used > 1 and chance(state, 0.5):
        sibling = state.blocks[between(state, meeting.blocks_from, meeting.blocks_to)]
        room = room if sibling.day == NONE else sibling.room
    allowed = allowance(state, temperature)
    if state.rent[block.taste, room] - state.rent[block.taste, block.room] > allowed + 8 * temperature:
        return
    first, end = (
        (meeting.blocks_from + 0, meeting.blocks_to + 0) if chance(state, whole_meeting) else (index, index + 1)
    )
    for each in range(first, end):
        _claim(state, each, room)
    seated = True
    for at in range(run.lifted):
        other = state.blocks[state.journal[at]]
        if other.room == NONE and seated:
            room = cheapest_room(state, other, other.day, other.start)[0]
            seated = room != NONE and state.location[room] == state.location[other.old_room]
            if seated:
                occupy(state, state.journal[at], room)
    if not seated or objective(state) > before + allowed:
        _restore(state)
    keep(state)
