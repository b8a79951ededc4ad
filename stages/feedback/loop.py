"""The cut loop of the two stages: times from SCIP, rooms from stage two, cuts back to SCIP."""

import math
import time
from collections import defaultdict
from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager, nullcontext
from typing import Any

from stages.domains import Option
from stages.domains.options import room_by_room
from stages.feedback.cuts import add_cost_cut, add_no_good
from stages.mip.cutting import CutLoop, Outcome
from stages.mip.scip import Answer, Solver, Values, Watch
from stages.rooms.assign import Plan, plan_rooms, timetable_from
from stages.support.budget import Budget
from stages.support.facts import Presolved, StageName
from stages.support.listener import Listener
from stages.support.rounds import Cut
from stages.times.model import TimeModel
from stages.timetable import Blocks

Plans = list[tuple[list[int], Plan]]
MANY_CUTS = 8
FEW_ROOM_CHOICES = 20_000


class Loop(CutLoop):
    def __init__(
        self, model: TimeModel, listener: Listener | None = None, whole: bool = False
    ) -> None:
        super().__init__(model.linear, listener or Listener(), whole)
        self.model = model
        self.start: Blocks | None = None
        self.last: tuple[list[int], Plans] | None = None
        self.mark = time.monotonic()

    def run(
        self, budget: Budget, start: Blocks | None = None, seed: int = 0, **how: Any
    ) -> Outcome:
        self.start = start
        return self.solve(budget, seed, **how)

    def solve_with(
        self, solver: Solver, budget: Budget, enough: Callable[[], bool] = lambda: False
    ) -> Outcome:
        super().solve_with(solver, budget, enough)
        self._clock("times")
        return self.outcome

    def starting_point(self) -> Iterable[tuple[int, float]]:
        start = self.outcome.timetable or self.start
        return self.model.starting_point(start) if start else ()

    def watch(self, enough: Callable[[], bool]) -> Watch:
        def presolved(variables: int, rows: int) -> None:
            self.listener.noted(Presolved(variables, rows))

        return Watch(self._give_rooms, self.raise_bound, enough, presolved)

    def timing(self) -> AbstractContextManager[None]:
        return nullcontext()  # rooms are given while SCIP runs, so `_clock` tells the two apart

    def _clock(self, stage: StageName) -> None:
        now = time.monotonic()
        self.listener.worked(stage, now - self.mark)
        self.mark = now

    def _rooms_are_settled(self) -> bool:
        """Whether more time could not better the rooms of the last times that SCIP gave."""
        return self.last is not None and all(plan.finished for _, plan in self.last[1])

    def raise_bound(self, bound: float) -> None:
        if time.monotonic() > self.mark + 1:
            self._clock("times")
        super().raise_bound(bound)

    def complete(self, values: Values, answer: Answer) -> None:
        if not self.budget.spent:
            self._give_rooms(values, answer.objective, final=True)

    def _give_rooms(self, values: Values, objective: float, final: bool = False) -> None:
        model, chosen = self.model, self.model.chosen(values)
        self.reach(objective)
        if not final and objective > self.to_beat - 0.5:
            return
        blocks = [model.options[index] for index in chosen]
        self._clock("times")
        is_known = self.last is not None and self.last[0] == chosen
        if not self.last or not is_known or (final and not self._rooms_are_settled()):
            budget = self.budget.share(0.5)
            if not final:
                budget = budget.at_most(1 + len(blocks) / 200)
            self.last = chosen, plan_rooms(model.domains, blocks, budget)
        timetable = timetable_from(model.domains, blocks, self.last[1])
        if timetable is not None:
            estimate = sum(model.rooms.paid[index] for index in chosen)
            for_rooms = sum(plan.cost for _, plan in self.last[1])
            self.offer(timetable, round(model.linear.value_of(values)) - estimate + for_rooms)
        self._clock("rooms")

    def cut(self, values: Values, answer: Answer) -> list[Cut]:
        """Only SCIP's optimum is worth a cut."""
        if not answer.proven or self.budget.spent:
            return []
        assert self.last
        model, (chosen, plans) = self.model, self.last
        estimates = {scope: values[column] for scope, column in model.rooms.extra.items()}
        budget = self.budget.share(0.3)
        dearer: dict[int, list[int]] = defaultdict(list)
        excess: dict[int, float] = defaultdict(float)
        cuts = []
        for part, plan in plans:
            indices = [chosen[index] for index in part]
            if plan.bound == math.inf:
                cuts.append(add_no_good(model, indices, budget))
            elif (beyond := plan.bound - sum(model.rooms.paid[index] for index in indices)) > 0:
                scope = model.rooms.scope(model.options[indices[0]].slot)
                dearer[scope] += indices
                excess[scope] += beyond
        for scope, indices in dearer.items():
            # Costs are whole numbers, and SCIP's estimate is as exact as the largest of them
            # allows.
            tolerance = 0.5 + 1e-5 * max(excess[scope], model.linear.dearest - 1e4)
            if excess[scope] > estimates.get(scope, 0) + tolerance:
                cuts.append(add_cost_cut(model, scope, indices, excess[scope], budget))
        self.outcome.exhausted = not cuts and self._rooms_are_settled()
        self._clock("cuts")
        return cuts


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
    if loop.has_given_up and not outcome.finished:
        loop = Loop(build(room_by_room(options)), listener, whole)
        loop.outcome = outcome
        loop.run(budget, start, **how)
    return outcome
