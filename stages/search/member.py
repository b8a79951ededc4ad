"""One annealer at work beside others: in slices of time, and telling of its best now and then."""

import math
import time
from typing import NamedTuple

from stages.search.annealer import Annealer
from stages.search.state import Array
from stages.support.facts import Searched, StageName
from stages.support.listener import Listener

SLICE_SECONDS = 0.02  # between looks at the clock
SLICE_STEPS = 2000  # the same, under a budget of steps
# After telling of a timetable, a search works for so many times as long as the telling took.
QUIET = 50


class Standing(NamedTuple):
    """How a search did up to a checkpoint."""

    checkpoint: int
    mean_cost: float
    places: Array


class Member:
    def __init__(self, annealer: Annealer) -> None:
        self.annealer = annealer
        self.slice = 200
        self.told = (math.inf, math.inf)
        self.quiet_until = 0.0
        self.standing: Standing | None = None

    def tell(self, listener: Listener, stage: StageName, now: bool = False) -> None:
        """Every timetable told is checked, so telling is held to a small share of the time."""
        began = time.monotonic()
        if self.annealer.best < self.told and (now or began > self.quiet_until):
            self.told = self.annealer.best
            listener.found(stage, self.annealer.best_timetable())
            self.quiet_until = began + QUIET * (time.monotonic() - began)

    def anneal(self, temperature: float, by_steps: bool) -> Searched:
        """One slice of the cooling. The next is sized by how long this one took."""
        steps, began = SLICE_STEPS if by_steps else self.slice, time.monotonic()
        self.annealer.anneal(steps, temperature)
        seconds = max(1e-5, time.monotonic() - began)
        self.slice = max(50, int(steps * min(2.0, SLICE_SECONDS / seconds)))
        return Searched(steps, seconds)
