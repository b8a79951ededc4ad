"""The two phases in the open: stage one as a PySCIPOpt model, stage two, and the loop."""

import math
from numbers import Real
from typing import TYPE_CHECKING, Any, NamedTuple

from pipeline.api.given import settings_of, timetable_of, without_choices
from pipeline.api.judging import with_doubts
from pipeline.errors import InputError
from pipeline.read.project import Project
from pipeline.run.clock import Clock
from pipeline.run.on_round import OnRound, check_callback
from stages.domains import Domains
from stages.domains.options import all_options, without_room
from stages.messages import Message
from stages.problem import Problem
from stages.support.budget import Budget
from stages.support.rounds import Cut
from stages.timetable import Block, Timetable, in_order

if TYPE_CHECKING:
    from pipeline.run.result import Result
    from stages.mip.scip import Answer


class Times(NamedTuple):
    """Stage one's answer. Its rooms are only counted, so its times may turn out to have none."""

    timetable: Timetable | None  # without rooms
    cost: int | None
    bound: int | None  # no valid timetable costs less; None if none exists


class Rooms(NamedTuple):
    """Stage two's answer."""

    timetable: Timetable | None
    cuts: tuple[Cut, ...]


class Phases:
    """`scip` is stage one. `starts` has its variable for each start that a block can use."""

    def __init__(self, project: Project | Problem, *, seed: int | None = None) -> None:
        from stages.feedback.open_model import OpenModel
        from stages.formulations.names import stage_one_names
        from stages.times.model import TimeModel

        self.project = without_choices(project)
        domains = Domains(self.project.problem)
        model = TimeModel(domains, all_options(domains))
        self._opened = OpenModel(model, stage_one_names, settings_of(project, seed=seed).seed)
        self._answer: Answer | None = None  # that stage two has not seen yet
        self._last = Timetable()  # of the last run that had one
        self.scip = self._opened.scip
        self.starts: dict[Block, Any] = self._opened.starts

    def add_cost(self, expression: Any) -> None:
        """Add a linear expression to the objective."""
        from pyscipopt import Expr

        is_a_number = isinstance(expression, Real)
        if not (is_a_number or (isinstance(expression, Expr) and expression.degree() <= 1)):
            raise InputError(Message("add_cost takes a linear expression of the model's variables"))
        self.scip.freeTransform()
        terms = () if is_a_number else expression.terms
        if faults := self._opened.strangers(each for term in terms for each in term.vartuple):
            raise InputError(*faults)
        self.scip.setObjective(self.scip.getObjective() + self.scip.getObjoffset() + expression)

    def _begin(self, time_limit: float | None, steps: int | None) -> Budget:
        from pipeline.run.workers import budget_for

        settings = settings_of(self.project, time_limit=time_limit, steps=steps)
        budget = budget_for(settings, Clock(), writing_seconds=0)
        if faults := self._opened.read_additions():
            raise InputError(*faults)
        return Budget.for_job(budget.deadline, budget.iterations)

    def times(
        self, *, time_limit: float | None = None, steps: int | None = None, start: Any = ()
    ) -> Times:
        """Stage one alone, with the cuts that it has had so far."""
        from stages.mip.scip import whole_bound

        opened, start = self._opened, timetable_of(self.project, start, field="start")
        self._answer = answer = opened.times(self._begin(time_limit, steps), start)
        bound = max(whole_bound(answer.bound), opened.own.least)
        if answer.values is None:
            return Times(None, None, None if bound == math.inf else int(bound))
        model = opened.model
        chosen = (model.options[index] for index in model.chosen(answer.values))
        blocks = (without_room(model.domains, option) for option in chosen)
        return Times(in_order(self.project.problem, blocks), round(answer.objective), int(bound))

    def rooms(self, *, time_limit: float | None = None, steps: int | None = None) -> Rooms:
        """Stage two alone, for the last times. Its cuts go into stage one."""
        if self._answer is None:
            raise InputError(Message("rooms() needs new times: call times() first"))
        if self._answer.values is None:
            return Rooms(None, ())
        blocks, cuts = self._opened.rooms(self._answer, self._begin(time_limit, steps))
        self._answer = None
        timetable = None if blocks is None else in_order(self.project.problem, blocks)
        return Rooms(timetable, tuple(cuts))

    def run(
        self,
        *,
        time_limit: float | None = None,
        steps: int | None = None,
        start: Any = (),
        on_round: OnRound | None = None,
    ) -> "Result":
        """The loop. It begins as near to `start`, or to its last timetable, as the rows allow."""
        from pipeline.run.own_model import run_loop

        start, self._answer = timetable_of(self.project, start, field="start"), None
        check_callback(on_round)
        budget = self._begin(time_limit, steps)
        result = run_loop(self._opened, budget, start or self._last, on_round)
        self._last = result.timetable or self._last
        return with_doubts(self.project, result)
