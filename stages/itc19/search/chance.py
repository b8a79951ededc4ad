"""Random numbers. The main search's are compiled for its own state, and cannot be shared."""

import numpy as np

from stages.compiling.functions import inlined
from stages.itc19.search.state import State

MULTIPLIER, INCREMENT = 6364136223846793005, 1442695040888963407  # Knuth's


@inlined
def uniform(state: State) -> float:
    value = np.uint64(state.run[0].random) * np.uint64(MULTIPLIER) + np.uint64(INCREMENT)
    state.run[0].random = np.int64(value)
    return float(np.int64(value >> np.uint64(32))) / 2.0**32


@inlined
def between(state: State, first: int, end: int) -> int:
    return first + int(uniform(state) * (end - first))


@inlined
def chance(state: State, probability: float) -> bool:
    return uniform(state) < probability
