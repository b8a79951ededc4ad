"""The only code that changes the timetable, so the running cost has one source.

A journal undoes rejected moves.
"""

from stages.compiling.functions import called, inlined
from stages.search.built_in import day_cost, few_days, room_cost, space, spaces_of
from stages.search.machine import span
from stages.search.state import NONE, Array, State
from stages.search.tallying import clashes, retally


@inlined
def _mark(state: State, block: Array, room: int, index: int) -> None:
    """Enter the block in the room's tables, or with NONE for its index take it out."""
    first, end = spaces_of(state, block, room)
    for at in range(first, end):
        state.room_busy[space(state, at), block.day] ^= span(block.start, block.length)
        for slot in range(block.start, block.start + block.length):
            state.room_at[space(state, at), block.day, slot] = index


@inlined
def occupy(state: State, index: int, room: int) -> None:
    block = state.blocks[index]
    state.run[0].cost += room_cost(state, block, block.day, block.start, room)
    if block.siblings and room != state.shape.nowhere:
        if state.in_room[block.siblings, room] == 0:
            state.meetings[block.meeting].rooms_used += 1
        state.in_room[block.siblings, room] += 1
    _mark(state, block, room, index)
    block.room = room
    if block.places_from < block.links_to:
        retally(state, index, block.places_from, block.links_to, 1)


@inlined
def vacate(state: State, index: int) -> None:
    block = state.blocks[index]
    room = block.room
    if block.siblings and room != state.shape.nowhere:
        state.in_room[block.siblings, room] -= 1
        if state.in_room[block.siblings, room] == 0:
            state.meetings[block.meeting].rooms_used -= 1
    state.run[0].cost -= room_cost(state, block, block.day, block.start, room)
    _mark(state, block, room, NONE)
    if block.places_from < block.links_to:
        retally(state, index, block.places_from, block.links_to, -1)
    block.room = NONE


@inlined
def _toggle(state: State, index: int, step: int, location: int) -> None:
    """Enter the block in its people's days (step 1), or strike it out (step -1)."""
    block, run = state.blocks[index], state.run[0]
    day, start, mask = block.day, block.start, span(block.start, block.length)
    tutorials = mask if block.tutorial else 0
    lectures = mask if block.lecture else 0
    change = step * state.start_cost[block.time_profile, day, start]
    for at in range(block.people_from, block.people_to):
        person = state.people[at]
        today = state.days[person, day]
        today.busy ^= mask
        today.tutorials ^= tutorials
        today.lectures ^= lectures
        if location != NONE:
            today.sited ^= mask
            today.location = location
        cost = day_cost(state, state.persons[person], today.busy)
        change += cost - today.cost
        today.cost = cost
        for slot in range(start, start + block.length):
            state.person_at[person, day, slot] = index if step > 0 else NONE
    meeting, before = state.meetings[block.meeting], state.on_day[block.meeting, day]
    state.on_day[block.meeting, day] = before + step
    if before == 0 or before + step == 0:
        change += few_days(state, meeting, meeting.days_used + step) - few_days(
            state, meeting, meeting.days_used
        )
        meeting.days_used += step
    if block.links_from < block.places_from:
        retally(state, index, block.links_from, block.places_from, step)
    if state.shape.rivals:
        change += step * clashes(state, index)
    run.cost += change
    run.unplaced -= step


@called
def put(state: State, index: int, day: int, start: int, room: int) -> None:
    block = state.blocks[index]
    block.day, block.start = day, start
    _toggle(state, index, 1, state.location[room])
    occupy(state, index, room)


@called
def remove(state: State, index: int) -> None:
    _toggle(state, index, -1, state.location[state.blocks[index].room])
    vacate(state, index)
    state.blocks[index].day = NONE


@inlined
def note(state: State, index: int) -> None:
    """Remember where the block was before this move."""
    block, run = state.blocks[index], state.run[0]
    if not block.lifted:
        block.lifted = 1
        block.old_day, block.old_start, block.old_room = block.day, block.start, block.room
        state.journal[run.lifted] = index
        run.lifted += 1


@inlined
def lift(state: State, index: int) -> None:
    """Take a block out of the timetable, as part of the move under way."""
    note(state, index)
    if state.blocks[index].day != NONE:
        remove(state, index)


@called
def remember_best(state: State) -> None:
    run = state.run[0]
    run.best_cost, run.best_faults = run.cost, run.unplaced + run.broken
    for at in range(run.changed):
        block = state.blocks[state.changed[at]]
        block.best_day, block.best_start, block.best_room, block.changed = (
            block.day,
            block.start,
            block.room,
            0,
        )
    run.changed = 0


@inlined
def keep(state: State) -> None:
    """Accept the move under way."""
    run = state.run[0]
    for at in range(run.lifted):
        block = state.blocks[state.journal[at]]
        block.lifted = 0
        if not block.changed:
            block.changed, state.changed[run.changed] = 1, state.journal[at]
            run.changed += 1
    run.lifted = 0
    faults = run.unplaced + run.broken
    if faults < run.best_faults or (faults == run.best_faults and run.cost < run.best_cost):
        remember_best(state)


@called
def undo(state: State) -> None:
    """Put every block of the move under way back where it was."""
    run = state.run[0]
    for at in range(run.lifted):
        if state.blocks[state.journal[at]].day != NONE:
            remove(state, state.journal[at])
    for at in range(run.lifted):
        block = state.blocks[state.journal[at]]
        block.lifted = 0
        if block.old_day != NONE:
            put(state, state.journal[at], block.old_day, block.old_start, block.old_room)
    run.lifted = 0
