"""The one list of the moves, and how often each is tried."""

from typing import NamedTuple

from stages.compiling.functions import inlined
from stages.search.machine import between, chance, uniform
from stages.search.moves.change_room import change_room
from stages.search.moves.exchange import (
    DAY_SWAP,
    KEMPE_CHAIN,
    KEMPE_WITH_ROOMS,
    ROOM_SWAP,
    exchange,
)
from stages.search.moves.push_through import push_through
from stages.search.moves.rechoose import rechoose
from stages.search.moves.ruin_recreate import ruin_and_recreate, troubled_block
from stages.search.state import NONE, State
from stages.search.switching import awake_block
from stages.search.tallying import adjust_weights

FOCUSED_RUINS = (
    0.5  # share of the steps aimed at a broken rule that ruin and recreate; the rest are exchanges
)


class Mix(NamedTuple):
    ruin_and_recreate: float  # share of all steps
    change_room: float  # likewise; the rest are exchanges
    most_ruined: int  # blocks
    noise: float  # on recreating's costs, in temperatures
    ejection: float  # share of the recreations that begin by ejecting what is in one block's way
    longest_chain: int
    day_swap: float  # shares of the exchanges; the rest are plain Kempe chains
    kempe_with_rooms: float
    room_swap: float
    whole_meeting: float  # share of the room changes that take all of a meeting's blocks
    mending: float = 0.3  # share of all steps that go to a broken hard rule, while there is one
    adjusting: float = 0.01  # share of the steps after which the hard tallies' weights are adjusted
    easing: float = 0.5  # share of those at which one is lowered
    aiming: float = 0.0  # share of all steps that go to a broken soft rule, while no hard one is
    rechoosing: float = 0.2  # share of all steps that switch variants, where there are any
    pushing: float = 0.0  # share of all steps that push a block through, while any is pressed


@inlined
def _which_exchange(state: State, mix: Mix) -> int:
    pick = uniform(state)
    if pick < mix.day_swap:
        return DAY_SWAP
    if pick < mix.day_swap + mix.room_swap:
        return ROOM_SWAP
    return KEMPE_WITH_ROOMS if pick > 1 - mix.kempe_with_rooms else KEMPE_CHAIN


@inlined
def step(state: State, temperature: float, mix: Mix) -> None:
    if state.shape.variants and chance(state, mix.rechoosing):
        rechoose(state, temperature, mix.most_ruined // 2, mix.noise * temperature)
        return
    if state.run[0].pressed and chance(state, mix.pushing):
        push_through(state, temperature, mix.noise * temperature)
        return
    pick = uniform(state)
    if state.shape.tallies and chance(state, mix.adjusting):
        adjust_weights(state, mix.easing)
    focus = mix.mending if state.run[0].troubled else mix.aiming
    focused = focus > 0 and chance(state, focus)
    other_moves = FOCUSED_RUINS if focused else mix.ruin_and_recreate + mix.change_room
    if pick >= other_moves:
        index = troubled_block(state) if focused else between(state, 0, len(state.blocks))
        if state.shape.variants:
            index = awake_block(state, index)
        block = state.blocks[index]
        if block.day != NONE:
            place = state.starts[between(state, block.starts_from, block.starts_to)]
            exchange(
                state, temperature, index, place, _which_exchange(state, mix), mix.longest_chain
            )
    elif focused or pick < mix.ruin_and_recreate:
        ruin_and_recreate(
            state, temperature, mix.most_ruined, mix.noise * temperature, mix.ejection, focused
        )
    else:
        change_room(state, temperature, mix.whole_meeting)
