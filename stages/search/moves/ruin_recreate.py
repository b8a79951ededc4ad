"""Ruin and recreate: lift blocks that share people or rooms, and put each back at its cheapest
place.
"""

from stages.compiling.functions import called, inlined
from stages.search.acceptance import accepts, allowance
from stages.search.built_in import occupant
from stages.search.edits import keep, lift, note, undo
from stages.search.machine import between, chance, day_of, packed, start_of
from stages.search.placing import ABSENCE_WEIGHT, put_cheapest, put_ejecting
from stages.search.state import LONGEST_CHAIN, NONE, State
from stages.search.switching import awake_block
from stages.search.tallying import adjust_weights, broken_soft_tally, objective

# How often the next block to lift is found in each way. They are tried in this order, and last
# comes a room.
BY_A_RULE = 0.25
BY_A_PERSON = 0.85
AT_ITS_OLD_TIME = 0.5  # of those by a room

WITH_TIES = 0.7  # how often the blocks that a hard rule ties to the lifted ones go too
LONGEST_FIRST = 0.5  # how often blocks go back in that order, and not at random
EJECTING = 0.7  # how often mending begins by pushing others out
TRIES_FOR_A_BAD_DAY = 6


@inlined
def _related(state: State, index: int) -> int:
    """A random block that shares a person or a rule with this one, or sits in a room that it could
    use; or NONE.
    """
    block = state.blocks[index]
    if block.links_from < block.links_to and chance(state, BY_A_RULE):
        tally = state.tallies[state.links[between(state, block.links_from, block.links_to)].tally]
        return state.members[between(state, tally.members_from, tally.members_to)]
    if block.people_from < block.people_to and chance(state, BY_A_PERSON):
        person = state.persons[state.people[between(state, block.people_from, block.people_to)]]
        return state.person_blocks[between(state, person.blocks_from, person.blocks_to)]
    if block.starts_from == block.starts_to:
        return NONE
    place = state.starts[between(state, block.starts_from, block.starts_to)]
    if block.old_day != NONE and chance(state, AT_ITS_OLD_TIME):
        place = packed(
            block.old_day, between(state, block.old_start, block.old_start + block.length)
        )
    # Cheap rooms come first, and they are the contested ones.
    room = state.rooms[
        between(state, block.rooms_from, 1 + between(state, block.rooms_from, block.rooms_to))
    ]
    return occupant(state, block, room, day_of(place), start_of(place))


@called
def ruin(state: State, more: int) -> None:
    run = state.run[0]
    wanted = run.lifted + more
    for _ in range(3 * more):
        other = _related(state, state.journal[between(state, 0, run.lifted)])
        if other != NONE and not (state.blocks[other].lifted or state.blocks[other].asleep):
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
            if not tally.ties:
                continue
            for member in range(tally.members_from, tally.members_to):
                if (
                    not state.blocks[state.members[member]].lifted
                    and state.run[0].lifted < LONGEST_CHAIN
                ):
                    lift(state, state.members[member])


@called
def recreate(state: State, noise: float, spare: int, choosy: int) -> int:
    """Put the lifted blocks back, giving up after more than `spare` failures.

    Returns the weight left out.
    """
    run, journal = state.run[0], state.journal
    longest_first = chance(state, LONGEST_FIRST)
    left_out = 0
    for at in range(run.lifted):
        pick = between(state, at, run.lifted)
        if longest_first:
            for rival in range(at, run.lifted):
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
def pressed_block(state: State) -> int:
    return state.pressed[between(state, 0, state.run[0].pressed)]


@inlined
def troubled_block(state: State) -> int:
    """A block of a broken tally, hard if any is, and if possible from a day that counts against
    it. Under pressure, slack takes the place of the soft tallies.
    """
    troubled, index = state.run[0].troubled, 0
    if state.run[0].pressed and not troubled:
        return pressed_block(state)
    number = state.troubled[between(state, 0, troubled)] if troubled else broken_soft_tally(state)
    if number == NONE:
        return between(state, 0, len(state.blocks))
    tally = state.tallies[number]
    for _ in range(TRIES_FOR_A_BAD_DAY):
        index = state.members[between(state, tally.members_from, tally.members_to)]
        if (
            state.blocks[index].day == NONE
            or state.tally_days[number, state.blocks[index].day].measure
        ):
            break
    return index


@called
def ruin_and_recreate(
    state: State, temperature: float, most: int, noise: float, ejection: float, focused: bool
) -> None:
    """Around any block, or if `focused` around one that has a part in a broken rule."""
    limit, unplaced = objective(state) + allowance(state, temperature), state.run[0].unplaced
    index = troubled_block(state) if focused else between(state, 0, len(state.blocks))
    index = awake_block(state, index)
    absent = state.blocks[index].day == NONE
    lift(state, index)
    ruin(state, between(state, 0, most))
    if state.shape.tallies and chance(state, WITH_TIES):
        _lift_ties(state)
    if absent or chance(state, ejection):
        put_ejecting(state, index, between(state, 2, 12) if focused else 2)
    recreate(state, noise, 1 if absent else 0, 0)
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
        if block.day == NONE and block.starts_from < block.starts_to and not block.asleep:
            return index
        index = index + 1 if index + 1 < len(state.blocks) else 0
    return NONE


@called
def squeeze_in(state: State, noise: float) -> None:
    """Try to place a block that has no place.

    It gains weight with each try, until it may push lighter ones out.
    """
    index = _absent_block(state)
    if index == NONE:
        return None
    note(state, index)
    if put_cheapest(state, index, noise, 0):
        return keep(state)
    state.blocks[index].weight += 1
    ruin(state, between(state, 0, 5))
    put_ejecting(state, index, between(state, 1, 8))
    return (
        keep(state) if recreate(state, noise, 2, 0) <= state.blocks[index].weight else undo(state)
    )


@inlined
def _change_in_absence(state: State) -> int:
    """How much more the blocks that have no place weigh than before the move under way."""
    change = 0
    for at in range(state.run[0].lifted):
        block = state.blocks[state.journal[at]]
        if block.day == NONE:
            change += block.weight
        if block.old_day == NONE:
            change -= block.weight
    return ABSENCE_WEIGHT * change


@called
def mend(state: State, noise: float, adjusting: float, easing: float) -> None:
    """Like `squeeze_in`, where hard tallies may be broken too.

    A breach may be traded for a lighter absence, and back.
    """
    run = state.run[0]
    if chance(state, adjusting):
        adjust_weights(state, easing)
    if run.unplaced > 0 and between(state, 0, run.unplaced + run.troubled) < run.unplaced:
        index = _absent_block(state)
        if index != NONE and chance(state, 4 * adjusting):
            state.blocks[index].weight += 1
    else:
        index = awake_block(state, troubled_block(state)) if run.troubled else NONE
    if index == NONE:
        return None
    before = run.hard_penalty
    lift(state, index)
    ruin(state, between(state, 0, 6))
    if chance(state, WITH_TIES):
        _lift_ties(state)
    if chance(state, EJECTING):
        put_ejecting(state, index, between(state, 1, 16))
    recreate(state, noise, 3, 1)
    return keep(state) if run.hard_penalty + _change_in_absence(state) <= before else undo(state)
