"""The one compiled entry point."""

from stages.compiling.functions import OPTIONS, called, compiled
from stages.compiling.reference import by_reference
from stages.search.edits import keep, lift, note, put
from stages.search.moves.mix import Mix, step
from stages.search.moves.ruin_recreate import mend, squeeze_in
from stages.search.placing import put_cheapest
from stages.search.state import NONE, Array, State
from stages.search.switching import awake_variant, switch_to
from stages.search.tallying import weigh_excuses

LOAD, CONSTRUCT, PLACE, MEND, ANNEAL = range(5)


@called
def _wake(state: State, places: Array) -> None:
    """The variants that have a place. A family with none keeps its own, or takes its first."""
    for variant in range(len(state.meetings)):
        meeting = state.meetings[variant]
        is_wanted = awake_variant(state, variant) == NONE
        for index in range(meeting.blocks_from, meeting.blocks_to):
            is_wanted |= places[index, 0] != NONE
        if is_wanted:
            switch_to(state, variant)
    weigh_excuses(state)


@called
def _load(state: State, places: Array) -> None:
    for index in range(len(state.blocks)):
        lift(state, index)
    if state.shape.variants:
        _wake(state, places)
    for index in range(len(state.blocks)):
        if places[index, 0] != NONE:
            put(state, index, places[index, 0], places[index, 1], places[index, 2])
    keep(state)


@called
def _construct(state: State, order: Array, noise: float) -> None:
    for at in range(len(order)):
        if state.blocks[order[at, 0]].day == NONE:
            note(state, order[at, 0])
            put_cheapest(state, order[at, 0], noise, 0)
    keep(state)


@called
def _anneal(state: State, steps: int, temperature: float, mix: Mix) -> None:
    for _ in range(steps):
        step(state, temperature, mix)


@compiled(**OPTIONS)
def work(arrays: State, task: int, table: Array, steps: int, temperature: float, mix: Mix) -> None:
    state = by_reference(arrays)
    if task == LOAD:
        _load(state, table)
    elif task == CONSTRUCT:
        _construct(state, table, temperature)
    elif task == ANNEAL:
        _anneal(state, steps, temperature, mix)
    else:
        for _ in range(steps):
            if task == MEND:
                mend(state, temperature, mix.adjusting, mix.easing)
            elif state.run[0].unplaced:
                squeeze_in(state, temperature)
