"""Ruin and recreate: lift blocks that share people or rooms, and put each back at its cheapest place."""

from stages.search.acceptance import accepts, allowance
from stages.search.edits import keep, lift, note, undo
from stages.search.machine import between, called, chance, inlined
from stages.search.placing import EJECTION_FINE, put_cheapest, put_ejecting
from stages.search.rules import occupant
from stages.search.state import LONGEST_CHAIN, NONE, State
from stages.search.tallying import adjust_fines, broken_wish, objective


@inlined
def _related(state: State, index: int) -> int:
    """A random block that shares a person or a rule with this one, or sits in a room that it could use; or NONE."""
    block = state.blocks[index]
    if block.links_from < block.links_to and chance(state, 0.25):
        tally = state.tallies[state.links[between(state, block.links_from, block.links_to)].tally]
        return state.members[between(state, tally.members_from, tally.members_to)]
    if block.people_from < block.people_to and chance(state, 0.85):
        person = state.persons[state.people[between(state, block.people_from, block.people_to)]]
        return state.person_blocks[between(state, person.blocks_from, person.blocks_to)]
    if block.starts_from == block.starts_to:
        return NONE
    place = state.starts[between(state, block.starts_from, block.starts_to)]
    if block.old_day != NONE and chance(state, 0.5):
        place = block.old_day * 64 + between(state, block.old_start, block.old_start + block.length)
    # Cheap rooms come first, and they are the contested ones.
    room = state.rooms[between(state, block.rooms_from, 1 + between(state, block.rooms_from, block.rooms_to))]
    return occupant(state, block, room, place >> 6, place & 63)


@called
def _ruin(state: State, more: int) -> None:
    run = state.run[0]
    wanted = run.lifted + more
    for _ in range(3 * more):
        other = _related(state, state.journal[between(state, 0, run.lifted)])
        if other != NONE and not state.blocks[other].lifted:
            lift(state, other)
            if run.lifted == wanted:
                break


@called
def _lift_ties(state: State) -> None:
    """Blocks that a hard rule ties to a lifted one go with it."""
    at = 0
    while at < state.run[0].lifted:
        block = state.blocks[state.journal[at]]
        at += 1
        for link in range(block.links_from, block.places_from):
            tally = state.tallies[state.links[link].tally]
            for member in range(tally.members_from, tally.members_to if tally.ties else 0):
                if not state.blocks[state.members[member]].lifted and state.run[0].lifted < LONGEST_CHAIN:
                    lift(state, state.members[member])


@called
def _recreate(state: State, noise: float, spare: int, choosy: int) -> int:
    """Put the lifted blocks back, giving up after more than `spare` failures. Returns the weight left out."""
    run, journal = state.run[0], state.journal
    longest_first, left_out = chance(state, 0.5), 0
    for at in range(run.lifted):
        pick = between(state, at, run.lifted)
        for rival in range(at, run.lifted if longest_first else 0):
            if state.blocks[journal[rival]].length > state.blocks[journal[pick]].length:
                pick = rival
        journal[at], journal[pick] = journal[pick], journal[at]
        block = state.blocks[journal[at]]
        if block.day == NONE and not put_cheapest(state, journal[at], noise, choosy):
            left_out += block.weight
            spare -= 1
            if spare < 0:
                break
    return left_out


@inlined
def troubled_block(state: State) -> int:
    """A block of a broken tally, hard if any is, and if possible from a day that counts against it."""
    troubled, index = state.run[0].troubled + 0, 0
    number = state.troubled[between(state, 0, troubled)] if troubled else broken_wish(state)
    if number == NONE:
        return between(state, 0, len(state.blocks))
    tally = state.tallies[number]
    for _ in range(6):
        index = state.members[between(state, tally.members_from, tally.members_to)]
        if state.blocks[index].day == NONE or state.tally_days[number, state.blocks[index].day].measure:
            break
    return index


@called
def ruin_and_recreate(
    state: State, temperature: float, most: int, noise: float, ejection: float, focused: bool
) -> None:
    """Around any block, or if `focused` around one that has a part in a broken rule."""
    limit, unplaced = objective(state) + allowance(state, temperature), state.run[0].unplaced
    index = troubled_block(state) if focused else between(state, 0, len(state.blocks))
    absent = state.blocks[index].day == NONE
    lift(state, index)
    _ruin(state, between(state, 0, most))
    if state.shape.tallies and chance(state, 0.7):
        _lift_ties(state)
    if absent or chance(state, ejection):
        put_ejecting(state, index, between(state, 2, 12) if focused else 2)
    _recreate(state, noise, 1 if absent else 0, 0)
    if accepts(state, unplaced, limit):
        keep(state)
    else:
        undo(state)


@called
def _absent_block(state: State) -> int:
    """A block that has no place but could have one, or NONE."""
    index = between(state, 0, len(state.blocks))
    for _ in range(len(state.blocks)):
        block = state.blocks[index]
        if block.day == NONE and block.starts_from < block.starts_to:
            return index
        index = index + 1 if index + 1 < len(state.blocks) else 0
    return NONE


@called
def squeeze_in(state: State, noise: float) -> None:
    """Try to place a block that has no place. It gains weight with each try, until it may push lighter ones out."""
    index = _absent_block(state)
    if index == NONE:
        return None
    note(state, index)
    if put_cheapest(state, index, noise, 0):
        return keep(state)
    state.blocks[index].weight += 1
    _ruin(state, between(state, 0, 5))
    put_ejecting(state, index, between(state, 1, 8))
    return keep(state) if _recreate(state, noise, 2, 0) <= state.blocks[index].weight else undo(state)


@called
def mend(state: State, noise: float, adjusting: float, easing: float) -> None:
    """The same where there are fines too. A breach may be traded for a lighter absence, and the other way round."""
    run = state.run[0]
    if chance(state, adjusting):
        adjust_fines(state, easing)
    absent = run.unplaced > 0 and between(state, 0, run.unplaced + run.troubled) < run.unplaced
    index = _absent_block(state) if absent else troubled_block(state) if run.troubled else NONE
    if index == NONE:
        return None
    state.blocks[index].weight += absent and chance(state, 4 * adjusting)
    limit = run.fines + 0
    lift(state, index)
    _ruin(state, between(state, 0, 6))
    if chance(state, 0.7):
        _lift_ties(state)
    if chance(state, 0.7):
        put_ejecting(state, index, between(state, 1, 16))
    for at in range(run.lifted):
        block = state.blocks[state.journal[at]]
        limit += EJECTION_FINE * block.weight * (block.old_day == NONE)
    _recreate(state, noise, 3, 1)
    for at in range(run.lifted):
        block = state.blocks[state.journal[at]]
        limit -= EJECTION_FINE * block.weight * (block.day == NONE)
    return keep(state) if run.fines <= limit else undo(state)
