"""A run with choices that goes on from an earlier timetable, and changes a choice only for a gain.

No cost is put on a change. The run first does its best with the earlier choices held, then with all
open, and ends by putting back those that it has changed for nothing.
A share is of the time that is left.
"""

import contextlib
import time
from dataclasses import replace

from loguru import logger

from pipeline.run import schedule
from pipeline.run.choosing import Choosing
from pipeline.run.first_run import load_search, load_sectioning
from pipeline.run.incumbent import Incumbent
from pipeline.run.result import Result
from pipeline.run.run import Run
from pipeline.run.workers import Workers
from pipeline.settings import Settings
from stages.checker import check, without_faults
from stages.choices.keeping import Keeper, holding
from stages.choices.rechoosing import Rechooser
from stages.choices.resection import resection
from stages.choices.telling import within_limits
from stages.messages import listed
from stages.problem import Problem
from stages.support.budget import Budget, OutOfTime
from stages.support.facts import StageName
from stages.support.listener import Timing
from stages.support.rounds import Round
from stages.timetable import NO_CHOICES, NO_TIMETABLE, Blocks, Timetable

COMPLETING = 0.1  # share, for the lecturers and weeks, and again for the sections
PUTTING_BACK = 0.15  # share
LEAST_SECONDS = 3.0  # for putting back, after a run that has ended early
MOST_RUNS = 8  # brief ones at the end, each of which holds one more of the earlier choices
BRIEF = 0.3  # share for a brief run, of the steps too
SETUPS_A_RUN = 6  # a run that has less time than so many of the model's set-ups is not begun


class _Held(Incumbent):
    """Of a run with some choices held, which need only reach a cost.

    Its timetables are valid for the whole problem too. Its bounds are not, and stay here.
    """

    def __init__(self, whole: Incumbent, problem: Problem, target: int) -> None:
        super().__init__(problem, whole.began)
        self.whole, self.target = whole, target

    def found(self, stage: StageName, timetable: Blocks) -> None:
        super().found(stage, timetable)
        if self.timetable is not None and self.cost < self.whole.cost:
            self.whole.found(stage, self.timetable)

    def looped(self, told: Round) -> None:
        Timing(self.whole).looped(told)

    @property
    def settled(self) -> bool:
        return super().settled or self.cost <= self.target


class Following(Choosing):
    def __init__(
        self, workers: Workers, settings: Settings, start: Timetable = NO_TIMETABLE
    ) -> None:
        began = time.monotonic()
        super().__init__(workers, settings, start)
        self.least_run = SETUPS_A_RUN * (time.monotonic() - began)  # seconds
        self.earlier: Timetable = self.start
        self.follows = self.earlier.choices != NO_CHOICES
        self.spare = 0.0  # seconds
        if self.follows and not settings.steps:
            self.spare = PUTTING_BACK * workers.budget.left
            workers.budget = replace(workers.budget, deadline=workers.budget.deadline - self.spare)

    def _resectioned(self, timetable: Timetable, budget: Budget, exactly: bool) -> Timetable:
        """With as few students out of their earlier sections as its times allow."""
        if not self.moves_students:
            return timetable
        settled, home = self.problem.with_choices(timetable.choices), self.earlier.choices.sections
        found = resection(self.requests, settled, timetable, home, budget, exactly)
        choices = within_limits(self.problem, replace(timetable.choices, sections=found.nearest))
        return replace(timetable, choices=choices)

    def _completed(self, earlier: Timetable) -> Timetable:
        """New meetings and new students need choices too."""
        if check(self.problem, earlier).valid:
            return earlier
        budget = self.workers.budget
        ways = Rechooser(self.problem, earlier).nearest_choices(budget.share(COMPLETING))
        start = replace(earlier, choices=replace(ways, sections={}))
        return self._resectioned(start, budget.share(COMPLETING), exactly=False)

    def _run_held(self, start: Timetable, target: int, budget: Budget) -> Timetable | None:
        """A brief run, in which the earlier choices that the start has are held."""
        if budget.left <= self.least_run:
            return None
        problem = holding(self.problem, self.earlier.choices, start.choices)
        steps = self.settings.steps and round(BRIEF * self.settings.steps) + 1
        held = _Held(self.incumbent, problem, target)
        brief = budget.at_most(max(BRIEF * budget.left, self.least_run))
        own = Workers(held, brief, lambda *_: self.workers.observe())
        with contextlib.suppress(OutOfTime), own.nested():
            settings = replace(self.settings, steps=steps)
            model = Choosing(own, settings, without_faults(problem, start))
            if not any(each.fatal for each in model.find_contradictions()) and model.prepare():
                schedule.go(Run(model))
        return held.timetable

    def prepare(self) -> bool:
        if self.incumbent.infeasible:
            self.start = Timetable(self.earlier.blocks)
        elif self.follows:
            if self.settings.search:
                load_search(self.workers)
            load_sectioning(self.workers)
            self.start = self._completed(self.earlier)
            if self.has_variants:
                self.start = self._run_held(self.start, 0, self.workers.budget) or self.start
        return super().prepare()

    def _put_back(self, keeper: Keeper, budget: Budget) -> None:
        """What can go back while all else stays."""

        def reseat(share: float) -> None:
            if not budget.spent and any(each.what == "sections" for each in keeper.changes):
                keeper.offer(self._resectioned(keeper.timetable, budget.share(share), exactly=True))

        keeper.put_back_most(budget.share(0.3))
        keeper.take_back_from_newcomers(budget.share(0.3))
        reseat(0.3)
        keeper.put_back_each(budget.share(0.8))
        reseat(1)

    def _keep(self, keeper: Keeper, budget: Budget) -> None:
        self._put_back(keeper, budget.share(0.5))
        best, running = keeper.timetable, budget.share(0.8)
        # Other blocks may have to give way, such as a new one that has taken an old one's place.
        for change in () if self.workers.interrupted else keeper.rechosen[:MOST_RUNS]:
            if any((each.what, each.id) == (change.what, change.id) for each in keeper.rechosen):
                found = self._run_held(keeper.without([change]), keeper.verdict.cost, running)
                if found is not None:
                    keeper.offer(found)
        if keeper.timetable is not best:
            self._put_back(keeper, budget)

    def result(self) -> Result:
        if self.follows and (best := self.incumbent.timetable) is not None:
            own = self.workers.budget
            budget = Budget(own.deadline + self.spare, iterations=own.iterations)
            seconds = LEAST_SECONDS if self.workers.interrupted else max(self.spare, LEAST_SECONDS)
            keeper = Keeper(self.problem, self.earlier, best)
            try:
                self._keep(keeper, budget.at_most(seconds))
            except KeyboardInterrupt:
                self.workers.interrupted = True
            self.incumbent.prefer(keeper.timetable, keeper.verdict)
            for what in ("lecturers", "weeks"):
                if ids := [each.id for each in keeper.changes if each.what == what]:
                    logger.info("other {} than in the earlier timetable: {}", what, listed(ids))
        return super().result()
