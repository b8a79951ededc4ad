"""A run of the cut loop on a model that its user may have added to."""

import time
from dataclasses import replace

from pipeline.run.incumbent import Incumbent
from pipeline.run.on_round import OnRound
from pipeline.run.result import Result
from stages.bound.prove import certain_bound
from stages.checker import Verdict
from stages.explain.conflicts import Conflict
from stages.explain.wording import Statement
from stages.feedback.open_model import OpenModel, OwnPaid
from stages.messages import Message
from stages.support.budget import Budget
from stages.support.rounds import Round
from stages.timetable import Blocks, Timetable

ADDITIONS = Message("the rows and costs that were added in Python")
NO_TIMETABLE = Message(
    "the problem's rules and the rows that were added to stage one cannot all hold;"
    " solve the problem by itself to see whether it has a conflict of its own"
)


class _WithOwnCosts(Incumbent):
    def __init__(self, opened: OpenModel, began: float, on_round: OnRound | None) -> None:
        super().__init__(opened.model.domains.problem, began)
        self.has_own_costs, self.on_round = bool(opened.own), on_round
        self.bound = self.floor = opened.own.least
        if self.has_own_costs:
            self.step = 1

    def verdict_on(self, timetable: Timetable) -> Verdict:
        verdict, paid = super().verdict_on(timetable), self.latest(OwnPaid)
        if paid and self.has_own_costs:
            return replace(verdict, costs=verdict.costs | {"own": paid.cost})
        return verdict

    def looped(self, told: Round) -> None:
        super().looped(told)
        if told.is_over and self.on_round:
            self.on_round(self.rounds.over[-1])


class OwnResult(Result):
    @property
    def fingerprint(self) -> str:
        """None, so that no report takes its proofs for the problem's."""
        return ""


def run_loop(opened: OpenModel, budget: Budget, start: Blocks, on_round: OnRound | None) -> Result:
    incumbent, interrupted = _WithOwnCosts(opened, time.monotonic(), on_round), False
    try:
        incumbent.proved("bound", certain_bound(opened.model.domains) + opened.own.least)
        opened.loop(incumbent, budget, start)
    except KeyboardInterrupt:
        interrupted = True
    result = OwnResult.of(incumbent, interrupted)
    result.least_with = (ADDITIONS,)
    if incumbent.infeasible:
        result.conflicts = [Conflict((), (), (Statement("own_rows", (), NO_TIMETABLE),), False)]
    return result
