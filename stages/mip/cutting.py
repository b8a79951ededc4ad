"""The cut loop. SCIP solves a relaxation, and a second stage completes its solution or proves that
it cannot. That proof goes back to SCIP as cuts. Given the time, the loop is exact.
"""

import math
from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import Any

from stages.mip.linear import Linear
from stages.mip.scip import Answer, Solver, Values, Watch, whole_bound
from stages.support.budget import Budget
from stages.support.listener import Listener


@dataclass
class Outcome:
    """In the units of the model's own objective."""

    timetable: Any = None
    value: float = math.inf
    bound: float = 0
    # SCIP has nothing left to try, though at large costs the bound falls a little short.
    exhausted: bool = False

    @property
    def proven(self) -> bool:
        return self.bound >= self.value

    @property
    def finished(self) -> bool:
        return self.proven or self.exhausted

    @property
    def infeasible(self) -> bool:
        return self.bound == math.inf


class CutLoop:
    """A kind of problem gives its second stage in `complete` and `cut`. Without them, the loop
    only proves the relaxation's bound.
    """

    round_share = 1.0  # of the time that is left, for SCIP
    most_cuts = most_rounds = math.inf

    def __init__(self, linear: Linear, listener: Listener, whole: bool) -> None:
        """If the model is a relaxation of the `whole` problem, its bounds are passed on and others'
        timetables count against it.
        """
        self.linear, self.listener, self.whole = linear, listener, whole
        self.outcome, self.budget = Outcome(), Budget()
        self.cuts = self.rounds = 0
        self.least_cut_off = math.inf  # of the valid timetables that a cut has removed

    def starting_point(self) -> Iterable[tuple[int, float]]:
        return ()

    def complete(self, values: Values, answer: Answer) -> None:
        """Make a timetable of SCIP's solution, and `offer` it."""

    def cut(self, values: Values, answer: Answer) -> int:
        """Cut off that solution where it is proven wrong. Returns how many cuts that took."""
        return 0

    def watch(self, enough: Callable[[], bool]) -> Watch:
        return Watch(bound=self.raise_bound, enough=enough)

    def timing(self) -> AbstractContextManager[None]:
        return self.listener.timing("times")

    def offer(self, timetable: Any, value: float) -> None:
        if value < self.outcome.value:
            self.outcome.timetable, self.outcome.value = timetable, value
            self.listener.found("times", timetable)

    def raise_bound(self, bound: float) -> None:
        bound = min(whole_bound(bound), self.least_cut_off)
        if bound > self.outcome.bound:
            self.outcome.bound = bound
            if self.whole:
                self.listener.proved("times", bound)

    @property
    def to_beat(self) -> float:
        return min(self.outcome.value, self.listener.best()[1] if self.whole else math.inf)

    @property
    def is_settled(self) -> bool:
        return self.outcome.bound >= self.to_beat

    @property
    def has_given_up(self) -> bool:
        return self.cuts >= self.most_cuts or self.rounds >= self.most_rounds

    def solve(
        self,
        budget: Budget,
        seed: int = 0,
        style: str = "quick",
        enough: Callable[[], bool] = lambda: False,
        gap: float = 0,
    ) -> Outcome:
        """SCIP may stop within `gap` of its optimum. Each round keeps the bound and every cut."""
        self.budget = budget
        watch = self.watch(lambda: self.is_settled or enough())
        with Solver(self.linear, seed, style) as solver:
            solver.scip.setParam("limits/absgap", gap / solver.scale)
            while not (self.is_settled or self.has_given_up):
                self.rounds += 1
                with self.timing():
                    start = self.starting_point()
                    answer = solver.solve(budget.share(self.round_share), start, watch)
                self.raise_bound(answer.bound)
                if answer.values is None or self.is_settled:
                    break
                self.complete(answer.values, answer)
                cuts = 0 if self.is_settled else self.cut(answer.values, answer)
                if not cuts:
                    break
                self.cuts += cuts
                for _ in range(cuts):
                    self.listener.cut()
        return self.outcome
