"""The model of a weekly timetable with no choices to make."""

import contextlib
import math
from collections import Counter
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from pipeline.run import schedule
from pipeline.run.first_run import load_search
from pipeline.run.incumbent import Incumbent
from pipeline.run.jobs import ThreadJob, Work
from pipeline.run.model import Model
from pipeline.run.result import Result
from pipeline.run.run import Run
from pipeline.run.workers import Workers
from pipeline.settings import Settings
from stages.bound.prove import find_any, prove
from stages.domains import Domains
from stages.explain.conflicts import find_conflicts
from stages.explain.diagnosis import Finding, diagnose
from stages.explain.oddities import oddities
from stages.explain.unplaced import explain_unplaced, hardest
from stages.feedback import construct
from stages.feedback.improve import improve_by_parts
from stages.feedback.partial import best_partial
from stages.support.budget import Budget, OutOfTime
from stages.support.facts import Hardness
from stages.times.size import LARGE, SMALL, model_size
from stages.timetable import Blocks

if TYPE_CHECKING:
    from stages.search.weekly import WeeklySearch

MANY_BLOCKS = 2000  # more than can be placed in the overtime
SOON_PROVEN = 15_000  # a model size


class _Compiled(BaseException):
    """Ends the two stages' turn, wherever it has got to."""


class Weekly(Model):
    search: "WeeklySearch | None"

    def __init__(
        self,
        workers: Workers,
        settings: Settings,
        start: Blocks = (),
        domains: Domains | None = None,
    ) -> None:
        """A run within another run is given its `domains`."""
        super().__init__(workers, settings, start)
        self.is_nested = domains is not None
        if start:
            self.incumbent.found("construction", start)
        if not domains and self.problem.block_count > MANY_BLOCKS and workers.budget.spent:
            raise OutOfTime
        self.domains = domains or Domains(self.problem, workers.overtime)

    def find_contradictions(self) -> list[Finding]:
        return [*diagnose(self.domains), *oddities(self.problem)]

    def prepare(self) -> bool:
        settings, domains, meanwhile = self.settings, self.domains, self._two_stages_alone
        domains.paced = Budget().paced
        if settings.search and not load_search(self.workers, None if settings.steps else meanwhile):
            return False
        if not self.is_nested:
            domains.paced = self.workers.overtime.paced
        size, changes_cost = model_size(domains), bool(self.problem.weights.room_changes)
        self.small, self.large = size <= SMALL, size > LARGE
        self.is_soon_proven = size < SOON_PROVEN
        # The LP says nothing of changes of room, and a small problem needs no guide.
        self.lp_misses_a_cost = changes_cost and not self.small
        self.lp_can_guide = not (self.small or changes_cost or settings.steps)
        if settings.search:
            from stages.search.weekly import WeeklySearch  # slow to import

            self.search = WeeklySearch(domains, settings.seed, settings.cores)
            first = self.search.annealers[0]
            first.load(self.incumbent.blocks)
            # Pressing goes by the clock, and needs an LP of the whole problem.
            is_fit = not (self.small or self.large or settings.steps)
            self.can_press = is_fit and not first.tightly_constrained
        return True

    def _two_stages_alone(self, compiler: ThreadJob) -> None:
        """While the search is being compiled."""

        def observe(incumbent: Incumbent, budget: Budget) -> None:
            self.workers.observe()
            if not compiler.running and not incumbent.infeasible:
                raise _Compiled

        own = Workers(self.incumbent, self.workers.budget, observe)
        with contextlib.suppress(_Compiled), own.nested():
            model = Weekly(own, replace(self.settings, search=False), domains=self.domains)
            model.prepare()
            schedule.go(Run(model))

    def prover(self) -> Work:
        does_it_all = self.small and not self.search
        patience = math.inf if does_it_all else self.settings.patience
        return partial(prove, problem=self.problem, seed=self.settings.seed, patience=patience)

    def placing_by_parts(self, floor: int, rounds: int) -> Work:
        return partial(
            construct.construct,
            problem=self.problem,
            start=self.incumbent.partial.blocks,
            seed=self.settings.seed,
            floor=floor,
            rounds=rounds,
        )

    def improving_by_parts(self, seed: int, rounds: int) -> Work:
        start = self.incumbent.blocks.blocks
        return partial(
            improve_by_parts, problem=self.problem, start=start, seed=seed, rounds=rounds
        )

    def finding_conflicts(self) -> Work:
        if not self.search:
            return partial(find_conflicts, problem=self.problem, probe=construct.probe)
        from stages.search.placer import probe  # slow to import

        return partial(find_conflicts, problem=self.problem, probe=probe)

    def deciding(self) -> Work:
        return partial(find_any, problem=self.problem, seed=self.settings.seed)

    def finding_the_best_partial(self) -> Work:
        return partial(best_partial, problem=self.problem)

    def result(self) -> Result:
        result = self.conclude()
        if result.partial is not None:
            result.unplaced = explain_unplaced(
                self.domains, result.partial, result.conflicts, self.workers.overtime
            )
            trouble = Counter((self.incumbent.latest(Hardness) or Hardness({})).trouble)
            trouble.update(block.meeting for block in result.unplaced)
            result.hardest = hardest(self.domains, trouble) if result.status == "unknown" else {}
        return result
