"""The feedback loop: times from SCIP, rooms from stage two, cuts back to SCIP. Given the time, it
is exact.
"""

import math
import time
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from stages.domains import Option
from stages.domains.options import room_by_room
from stages.feedback.cuts import add_cost_cut, add_no_good
from stages.mip.scip import Solver, Values, Watch, whole_bound
from stages.rooms.assign import Plan, plan_rooms, timetable_from
from stages.support.budget import Budget
from stages.support.facts import Presolved, StageName
from stages.support.listener import Listener
from stages.times.model import TimeModel
from stages.timetable import Blocks

Plans = list[tuple[list[int], Plan]]
MANY_CUTS = 8
FEW_ROOM_CHOICES = 20_000


@dataclass
class Outcome:
    """In the units of the model's own objective."""

    timetable: Blocks | None = None
    value: float = math.inf
    bound: float = 0
    exhausted: bool = (
        False  # SCIP has nothing left to try, though at large costs the bound falls a little short
    )

    @property
    def proven(self) -> bool:
        return self.bound >= self.value

    @property
    def finished(self) -> bool:
        return self.proven or self.exhausted

    @property
    def infeasible(self) -> bool:
        return self.bound == math.inf


class Loop:
    def __init__(
        self, model: TimeModel, listener: Listener | None = None, whole: bool = False
    ) -> None:
        """If the model is the `whole` problem, its bounds are passed on and others' timetables
        count against it.
        """
        self.model, self.whole = model, whole
        self.listener = listener or Listener()
        self.outcome = Outcome()
        self.last: tuple[list[int], Plans] | None = None
        self.budget = Budget()
        self.mark = 0.0
        self.cuts, self.most_cuts = 0, math.inf

    def run(
        self,
        budget: Budget,
        start: Blocks | None = None,
        seed: int = 0,
        style: str = "quick",
        enough: Callable[[], bool] | None = None,
    ) -> Outcome:
        self.budget, self.mark = budget, time.monotonic()
        watch = Watch(
            self._on_solution, self._on_bound, lambda: self._settled() or bool(enough and enough())
        )
        watch.presolved = lambda *size: self.listener.noted(Presolved(*size))
        with Solver(self.model.linear, seed, style) as solver:
            while not self._settled() and self.cuts < self.most_cuts:
                # Each round starts from the best timetable so far, and keeps the bound and every
                # cut.
                start = self.outcome.timetable or start
                answer = solver.solve(
                    budget, self.model.starting_point(start) if start else (), watch
                )
                self._on_bound(answer.bound)
                if answer.values is None or self._settled() or budget.spent:
                    break
                self._on_solution(answer.values, answer.objective, final=True)
                if self._settled() or not answer.proven:
                    break
                if not self._feed_back(answer.values):
                    self.outcome.exhausted = self._rooms_are_settled()
                    break
        self._clock("times")
        return self.outcome

    def _clock(self, stage: StageName) -> None:
        now = time.monotonic()
        self.listener.worked(stage, now - self.mark)
        self.mark = now

    def _rooms_are_settled(self) -> bool:
        """Whether more time could not better the rooms of the last times that SCIP gave."""
        return self.last is not None and all(plan.finished for _, plan in self.last[1])

    def _to_beat(self) -> float:
        return min(self.outcome.value, self.listener.best()[1] if self.whole else math.inf)

    def _settled(self) -> bool:
        return self.outcome.bound >= self._to_beat()

    def _on_bound(self, bound: float) -> None:
        if time.monotonic() > self.mark + 1:
            self._clock("times")
        if (bound := whole_bound(bound)) > self.outcome.bound:
            self.outcome.bound = bound
            if self.whole:
                self.listener.proved("times", bound)

    def _on_solution(self, values: Values, objective: float, final: bool = False) -> None:
        """Give SCIP's times their rooms."""
        model, chosen = self.model, self.model.chosen(values)
        if not final and objective > self._to_beat() - 0.5:
            return
        blocks = [model.options[index] for index in chosen]
        self._clock("times")
        is_known = self.last is not None and self.last[0] == chosen
        if not self.last or not is_known or (final and not self._rooms_are_settled()):
            budget = (
                self.budget.share(0.5)
                if final
                else self.budget.share(0.5).at_most(1 + len(blocks) / 200)
            )
            self.last = chosen, plan_rooms(model.domains, blocks, budget)
        timetable = timetable_from(model.domains, blocks, self.last[1])
        if timetable is not None:
            estimate = sum(model.rooms.paid[index] for index in chosen)
            value = (
                round(model.linear.value_of(values))
                - estimate
                + sum(plan.cost for _, plan in self.last[1])
            )
            if value < self.outcome.value:
                self.outcome.timetable, self.outcome.value = timetable, value
                self.listener.found("times", timetable)
        self._clock("rooms")

    def _estimates(self, values: Values) -> dict[int, float]:
        return {scope: values[column] for scope, column in self.model.rooms.extra.items()}

    def _feed_back(self, values: Values) -> bool:
        """Cut off SCIP's optimum where the rooms stage has proven it wrong.

        False if it has proven nothing.
        """
        assert self.last
        model, (chosen, plans), estimates = self.model, self.last, self._estimates(values)
        budget = self.budget.share(0.3)
        dearer: dict[int, list[int]] = defaultdict(list)
        excess: dict[int, float] = defaultdict(float)
        cuts = 0
        for part, plan in plans:
            indices = [chosen[index] for index in part]
            if plan.bound == math.inf:
                add_no_good(model, indices, budget)
                cuts += 1
            elif (beyond := plan.bound - sum(model.rooms.paid[index] for index in indices)) > 0:
                scope = model.rooms.scope(model.options[indices[0]].slot)
                dearer[scope] += indices
                excess[scope] += beyond
        for scope, indices in dearer.items():
            # Costs are whole numbers, and SCIP's estimate is as exact as the largest of them
            # allows.
            tolerance = 0.5 + 1e-5 * max(excess[scope], model.linear.dearest - 1e4)
            if excess[scope] > estimates.get(scope, 0) + tolerance:
                add_cost_cut(model, scope, indices, excess[scope], budget)
                cuts += 1
        self.cuts += cuts
        for _ in range(cuts):
            self.listener.cut()
        self._clock("cuts")
        return cuts > 0


def settle(
    build: Callable[[list[Option]], TimeModel],
    options: list[Option],
    listener: Listener,
    budget: Budget,
    start: Blocks | None = None,
    whole: bool = False,
    **how: Any,
) -> Outcome:
    """The loop.

    Where cuts pile up in a small problem, naming each room in the model ends it far sooner.
    """
    loop = Loop(build(options), listener, whole)
    if sum(option.rooms.bit_count() for option in options) <= FEW_ROOM_CHOICES:
        loop.most_cuts = MANY_CUTS
    outcome = loop.run(budget, start, **how)
    if loop.cuts >= loop.most_cuts and not outcome.finished:
        loop = Loop(build(room_by_room(options)), listener, whole)
        loop.outcome = outcome
        loop.run(budget, start, **how)
    return outcome
