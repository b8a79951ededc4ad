"""Under pressure: put a block where it wants to be, and let those in its way push others in turn.

Ruin and recreate puts blocks only where there is space, and in a full week the cheap places have
none.
"""

from stages.compiling.functions import called, inlined
from stages.search.acceptance import accepts, allowance
from stages.search.edits import keep, lift, undo
from stages.search.machine import between, chance
from stages.search.moves.ruin_recreate import pressed_block, recreate, ruin
from stages.search.placing import put_ejecting
from stages.search.state import NONE, State
from stages.search.tallying import objective

FEW_MEMBERS = 4  # a rule on so few blocks is mended by moving them together
PARTNER_PUSHES = 0.5  # how often each of those pushes too
MOST_RUINED = 4  # further blocks, before the push and again after it
PLACES_SEEN = 16  # by a block that pushes, at most
FOR_A_PARTNER = 3  # times as many, since it has few places that suit the first block
FURTHER_PUSHES = 2


@inlined
def _lift_partners(state: State, index: int) -> None:
    """The other blocks of the small rules that it breaks, or that tie them to it."""
    block = state.blocks[index]
    for link in range(block.links_from, block.links_to):
        tally = state.tallies[state.links[link].tally]
        is_small = tally.members_to - tally.members_from <= FEW_MEMBERS
        if is_small and (tally.breaches or tally.ties):
            for member in range(tally.members_from, tally.members_to):
                lift(state, state.members[member])


@inlined
def _still_out(state: State) -> int:
    """A lifted block that has no place yet, or NONE."""
    for at in range(state.run[0].lifted):
        if state.blocks[state.journal[at]].day == NONE:
            return state.journal[at]
    return NONE


@called
def push_through(state: State, temperature: float, noise: float) -> None:
    run = state.run[0]
    limit, unplaced = objective(state) + allowance(state, temperature), run.unplaced
    index = pressed_block(state)
    lift(state, index)
    _lift_partners(state, index)
    with_partners = run.lifted
    ruin(state, between(state, 0, MOST_RUINED))
    put_ejecting(state, index, between(state, 2, PLACES_SEEN))
    for at in range(1, with_partners):
        if chance(state, PARTNER_PUSHES):
            put_ejecting(state, state.journal[at], FOR_A_PARTNER * between(state, 2, PLACES_SEEN))
    ruin(state, between(state, 0, MOST_RUINED))

    for pushes_left in range(FURTHER_PUSHES, -1, -1):
        recreate(state, noise, pushes_left, 0)
        out = _still_out(state)
        if out == NONE or not pushes_left:
            break
        put_ejecting(state, out, PLACES_SEEN)
    if accepts(state, unplaced, limit):
        keep(state)
    else:
        undo(state)
