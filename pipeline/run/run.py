"""What the phases of a run share."""

import math
import time
from collections.abc import Callable

from loguru import logger

from pipeline.run.finders import ByParts, BySearch
from pipeline.run.jobs import ThreadJob
from pipeline.run.model import Model
from stages.support.budget import Budget
from stages.support.facts import Exhausted, Relaxed

# When the prover gives its core to the search. The first three are shares of the time limit.
LATE_WITH_LP = 0.25  # from then on it may be sent away
LATE_WITHOUT_LP = 0.6
STALLED = 0.1  # if its bound has not risen for so long
HOPELESS = 0.5  # and is below this share of the cost
WIDE = 0.9  # below this share, a bound that knows nothing of changes of room need not even stall


class Run:
    def __init__(self, model: Model) -> None:
        self.model, self.problem, self.settings = model, model.problem, model.settings
        self.workers, self.incumbent = model.workers, model.incumbent
        self.budget = model.workers.budget
        self.parts = ByParts(model)
        self.search = BySearch(model, model.search) if model.search else None
        self.finder = self.search or self.parts
        self.spare_cores = self.settings.cores - 1
        self.prover: ThreadJob | None = None  # while it has a core of its own
        self.prover_began = 0.0
        self.prover_knows = math.inf  # the best cost at that time

    def has_timetable(self) -> bool:
        return self.incumbent.timetable is not None

    def is_settled(self) -> bool:
        return self.incumbent.settled or (
            self.has_timetable() and Exhausted in self.incumbent.facts
        )

    def is_decided(self) -> bool:
        return self.has_timetable() or self.incumbent.infeasible

    @property
    def free_cores(self) -> int:
        return self.spare_cores + (0 if self.prover else 1)

    @property
    def before_the_finish(self) -> Budget:
        left = self.budget.left
        return self.budget.at_most(left - self.model.seconds_to_finish(left))

    def start_prover(self, budget: Budget) -> ThreadJob:
        self.prover_knows, self.prover_began = self.incumbent.cost, time.monotonic()
        return self.workers.solver(budget.share(self.model.proving_share), self.model.prover())

    def dismiss_prover(self) -> None:
        self.workers.dismiss(self.prover)
        self.prover = None

    def _prover_is_done(self) -> bool:
        """It has ended, it has left a wide gap, or it is stuck in an LP, during which SCIP cannot
        look at the clock.
        """
        if not (self.prover and self.prover.running) or self.prover.budget.spent:
            return True
        incumbent, limit = self.incumbent, self.settings.seconds
        late = LATE_WITH_LP if Relaxed in incumbent.facts else LATE_WITHOUT_LP
        if not self.search or incumbent.seconds <= late * limit:
            return False
        idle = time.monotonic() - max(incumbent.risen, self.prover_began)
        is_hopeless = idle > STALLED * limit and incumbent.bound < HOPELESS * incumbent.cost
        if self.model.lp_misses_a_cost:
            is_hopeless |= idle > STALLED * limit or incumbent.bound < WIDE * incumbent.cost
        return is_hopeless or (self.model.lp_can_guide and idle > self.settings.patience)

    def tend_prover(self) -> None:
        """Take its core once it is done."""
        if self.prover and self._prover_is_done():
            self.dismiss_prover()

    def prove_again(self) -> None:
        """It aims at the best timetable, so a better one gives it a new chance."""
        self.tend_prover()
        if not self.prover and self.incumbent.cost < self.prover_knows:
            self.prover = self.start_prover(self.budget)

    def wait_for(self, jobs: list[ThreadJob], done: Callable[[], bool]) -> None:
        for job in jobs:
            self.workers.wait(job, done)
        self.workers.dismiss(*jobs)

    def helpers(self, finder: ByParts | BySearch, budget: Budget) -> list[ThreadJob]:
        """A job on each free core but the first, which is at work already."""
        return [finder.join(budget) for _ in range(self.free_cores - 1)]

    def improve(self, finder: ByParts | BySearch, budget: Budget, done: Callable[[], bool]) -> None:
        """On every core. The prover's joins in once the prover is done."""
        self.go_on(finder.improve(budget), finder, budget, done)

    def go_on(
        self, main: ThreadJob, finder: ByParts | BySearch, budget: Budget, done: Callable[[], bool]
    ) -> None:
        """The same, where the first core is at work already."""
        jobs = self.helpers(finder, budget)
        if self.prover:
            self.workers.wait(main, lambda: done() or self._prover_is_done())
            if not done() and main.running and not budget.spent:
                self.dismiss_prover()
                logger.info("the bound has stopped rising; its core goes to lowering the cost")
                jobs.append(finder.join(budget))
        self.workers.wait(main, done)
        self.workers.dismiss(main, *jobs)
