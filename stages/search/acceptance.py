"""Whether a move is kept: the Metropolis criterion, drawn before the move so that a hopeless one
can stop early.
"""

import math

from stages.compiling.functions import inlined
from stages.search.machine import draw
from stages.search.state import State
from stages.search.tallying import objective

HOPELESS = 16  # so many temperatures worse, a move is as good as never accepted


@inlined
def allowance(state: State, temperature: float) -> float:
    """By how much the next move may raise the cost."""
    return -temperature * math.log((draw(state) + 1) / 2.0**32)


@inlined
def accepts(state: State, unplaced: int, limit: float) -> bool:
    """Fewer blocks without a place always win.

    With as many, the objective must keep to the limit.
    """
    run = state.run[0]
    return run.unplaced < unplaced or (run.unplaced == unplaced and objective(state) <= limit)
