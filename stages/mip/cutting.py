"""The cut loop. SCIP solves a relaxation, and a second stage completes its solution or proves that
it cannot. That proof goes back to SCIP as cuts. Given the time, the loop is exact.
"""

import math
import time
from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from typing import Any

from stages.mip.linear import Linear
from stages.mip.scip import Answer, Solver, Values, Watch, whole_bound
from stages.support.budget import Budget
from stages.support.listener import Listener
from stages.support.rounds import Cut, Round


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
        self.round, self.round_began = Round(whole), time.monotonic()
        self.least_cut_off = math.inf  # of the valid timetables that a cut has removed

    def starting_point(self) -> Iterable[tuple[int, float]]:
        return ()

    def complete(self, values: Values, answer: Answer) -> None:
        """Make a timetable of SCIP's solution, and `offer` it."""

    def cut(self, values: Values, answer: Answer) -> list[Cut]:
        """Cut off that solution where it is proven wrong."""
        return []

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
                self.tell_round()
                self.listener.proved("times", bound)

    def reach(self, objective: float) -> None:
        """Stage one has a better solution."""
        self.round = replace(self.round, cost=round(objective))
        if self.whole:
            self.tell_round()

    def tell_round(self, **news: Any) -> None:
        bound = None if self.outcome.infeasible else int(self.outcome.bound)
        seconds = time.monotonic() - self.round_began
        self.listener.looped(replace(self.round, bound=bound, seconds=seconds, **news))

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
        with Solver(self.linear, seed, style) as solver:
            solver.scip.setParam("limits/absgap", gap / solver.scale)
            return self.solve_with(solver, budget, enough)

    def solve_with(
        self, solver: Solver, budget: Budget, enough: Callable[[], bool] = lambda: False
    ) -> Outcome:
        self.budget = budget
        watch = self.watch(lambda: self.is_settled or enough())
        while not (self.is_settled or self.has_given_up):
            self.rounds += 1
            self.round, self.round_began = Round(self.whole), time.monotonic()
            cuts = self._play_round(solver, watch)
            self.cuts += len(cuts)
            self.tell_round(cuts=tuple(cuts), is_over=True)
            if not cuts:
                break
        return self.outcome

    def _play_round(self, solver: Solver, watch: Watch) -> list[Cut]:
        with self.timing():
            start = self.starting_point()
            answer = solver.solve(self.budget.share(self.round_share), start, watch)
        if answer.values is not None:
            self.reach(answer.objective)
        self.raise_bound(answer.bound)
        if answer.values is None or self.is_settled:
            return []
        self.complete(answer.values, answer)
        return [] if self.is_settled else self.cut(answer.values, answer)
