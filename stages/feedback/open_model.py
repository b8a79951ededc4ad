"""Stage one in a SCIP model that stays open, so that a user can add rows and costs to it."""

import contextlib
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

from pyscipopt import quicksum

from stages.domains.options import without_room
from stages.feedback.loop import Loop
from stages.messages import Message
from stages.mip.cutting import Outcome
from stages.mip.linear import Names, total
from stages.mip.own_costs import OwnCosts
from stages.mip.scip import Answer, Solver, Values, Watch
from stages.support.budget import Budget
from stages.support.facts import Fact
from stages.support.listener import Listener
from stages.support.rounds import Cut
from stages.times.model import TimeModel
from stages.times.size import SMALL, model_size
from stages.timetable import Block, Blocks

LEADING_IN = 0.7  # share of the time, at most


@dataclass(frozen=True)
class OwnPaid(Fact):
    """The user's own costs of the timetable that is told next."""

    cost: int


def _one_column_a_start(model: TimeModel) -> dict[Block, int]:
    """A start that has a variable for each location gets one more, which is their sum."""
    columns = defaultdict(list)
    for option, column in zip(model.options, model.columns, strict=True):
        columns[without_room(model.domains, option)].append(column)
    found = {}
    for block, own in columns.items():
        found[block] = own[0]
        if len(own) > 1:
            blocks = model.domains.problem.meeting[block.meeting].blocks.count(block.length)
            found[block] = model.linear.variable("starts", upper=blocks)
            model.linear.equal("starts", [*total(own), (found[block], -1)], 0)
    return found


class OpenModel:
    """Between solves, its objective is in the problem's own costs, and SCIP accepts additions."""

    def __init__(self, model: TimeModel, names: Callable[[TimeModel], Names], seed: int) -> None:
        self.model = model
        self.columns = _one_column_a_start(model)
        self.solver = Solver(model.linear, seed, "quick", names(model))
        self.solver.load(Budget())
        self.scip = self.solver.scip
        self.starts = {block: self.solver.variables[at] for block, at in self.columns.items()}
        for variable in self.starts.values():
            variable.data = self  # a variable that outlived its model would crash Python
        self.own = OwnCosts((), 0)
        self.checked_rows = set(self.scip.getConss())
        self._aim_at_the_cost()

    def _aim_at_the_cost(self, unit: int = 1) -> None:
        self.solver.load(Budget())  # a cut may have brought a variable that has a cost
        ours = quicksum(cost * variable for variable, cost in self.solver.costs() if cost)
        self.scip.setObjective((ours + self.own.expression) * (1 / unit))

    def strangers(self, variables: Iterable[Any]) -> list[Message]:
        """SCIP does not notice a variable of another model, and would change that one."""
        ours = {variable.ptr() for variable in self.scip.getVars()}
        if all(variable.ptr() in ours for variable in variables):
            return []
        return [Message("a variable belongs to another model; take it from this one's starts")]

    def read_additions(self) -> list[Message]:
        """Returns their faults. It must come before each solve."""
        self.solver.load(Budget())
        rows = [row for row in self.scip.getConss() if row not in self.checked_rows]
        used = (each for row in rows if row.isLinear() for each in self.scip.getConsVars(row))
        if strangers := self.strangers(used):
            return strangers
        self.checked_rows.update(rows)
        self.own = OwnCosts.of(self.solver)
        return list(self.own.faults(self.solver, {*self.model.columns, *self.columns.values()}))

    @contextlib.contextmanager
    def _solving(self) -> Iterator[None]:
        try:
            yield
        finally:
            self._aim_at_the_cost()

    def _lead_in(self, listener: Listener, budget: Budget, start: Blocks) -> Blocks | None:
        """A first timetable that keeps the user's rows: the nearest to `start`, or else any.

        With its costs, a large model would spend all its time on the first LP. It leaves the
        objective as the cost, in SCIP's unit.
        """
        found = None
        if start or model_size(self.model.domains) > SMALL:
            times = {block.roomless for block in start}
            kept = (variable for block, variable in self.starts.items() if block in times)
            self.scip.setObjective(-quicksum(kept))
            found = _LeadIn(self, listener).solve_with(self.solver, budget.share(LEADING_IN))
        self._aim_at_the_cost(self.solver.scale)
        return found.timetable if found else None

    def times(self, budget: Budget, start: Blocks) -> Answer:
        with self._solving():
            first = self._lead_in(Listener(), budget, start)
            return self.solver.solve(budget, self.model.starting_point(first) if first else ())

    def rooms(self, answer: Answer, budget: Budget) -> tuple[Blocks | None, list[Cut]]:
        assert answer.values is not None
        loop = Loop(self.model)
        loop.budget = budget
        with self._solving():
            loop.complete(answer.values, answer)
            return loop.outcome.timetable, loop.cut(answer.values, replace(answer, proven=True))

    def loop(self, listener: Listener, budget: Budget, start: Blocks) -> Outcome:
        with self._solving():
            first = self._lead_in(listener, budget, start)
            loop = _OpenLoop(self, listener, whole=True)
            loop.start = first
            return loop.solve_with(self.solver, budget)


class _OpenLoop(Loop):
    def __init__(self, opened: OpenModel, listener: Listener, whole: bool) -> None:
        super().__init__(opened.model, listener, whole)
        self.opened = opened
        self.outcome.bound = opened.own.least

    def offer(self, timetable: Any, value: float) -> None:
        paid = self.opened.own.paid(self.opened.scip)
        self.listener.noted(OwnPaid(paid))
        super().offer(timetable, value + paid)

    def cut(self, values: Values, answer: Answer) -> list[Cut]:
        """The user's parameters may stop SCIP short of its optimum in every round."""
        is_needed = self.outcome.timetable is None
        return super().cut(values, replace(answer, proven=True) if is_needed else answer)


class _LeadIn(_OpenLoop):
    """Ends with the first times that get their rooms. Its objective is not the cost."""

    round_share = 0.8

    def __init__(self, opened: OpenModel, listener: Listener) -> None:
        super().__init__(opened, listener, whole=False)

    def watch(self, enough: Callable[[], bool]) -> Watch:
        return Watch()

    def raise_bound(self, bound: float) -> None:
        pass

    def cut(self, values: Values, answer: Answer) -> list[Cut]:
        return super().cut(values, answer) if self.outcome.timetable is None else []
