"""What a run needs of a kind of problem: to place, to anneal, to bound and to check."""

import time
from abc import ABC, abstractmethod
from typing import Any

from loguru import logger

from pipeline.run.incumbent import Incumbent
from pipeline.run.jobs import Work
from pipeline.run.result import Result
from pipeline.run.workers import Workers
from pipeline.settings import Settings
from stages.explain.conflicts import all_conflicts
from stages.explain.diagnosis import Finding
from stages.problem import Problem
from stages.search.team import Search
from stages.support.budget import Budget
from stages.support.facts import Suspects

BLOCKS_WRITTEN_A_SECOND = (15_000, 3000)  # at best and at worst


class Model(ABC):
    """The phases decide when each piece of work runs, for how long, and on which cores.

    A method that returns work may return None, and its phase then passes.
    """

    incumbent_type = Incumbent  # which has the checker
    small = False  # SCIP can solve it whole
    large = False  # its LP comes in pieces
    is_soon_proven = True  # without the search, the bound has its core from the start
    lp_can_guide = False  # the search, near the bound
    can_press = False  # see `pressing.py`
    lp_misses_a_cost = False  # so that the bound soon stalls
    cools_faults_away = False  # so that annealing needs no valid timetable to start from
    placing_share = 0.75  # of the time that is left
    proving_share = 1.0

    def __init__(self, workers: Workers, settings: Settings, start: Any = ()) -> None:
        """`start` is a timetable to go on from. It may raise `OutOfTime`."""
        self.workers, self.incumbent, self.settings = workers, workers.incumbent, settings
        self.problem, self.start = self.incumbent.problem, start
        self.findings: list[Finding] = []
        self.search: Search | None = None

    @staticmethod
    def writing_seconds(problem: Any, began: float) -> float:
        """About half as long as reading took, which shows how fast the machine is just now."""
        # A student's sections and class lists take about as long as a block.
        rows = problem.block_count + (len(problem.students) if isinstance(problem, Problem) else 0)
        fastest, slowest = (rows / speed for speed in BLOCKS_WRITTEN_A_SECOND)
        return max(fastest, min(slowest, (time.monotonic() - began) / 2))

    @abstractmethod
    def find_contradictions(self) -> list[Finding]:
        """What plain counting proves or warns of."""

    def diagnose(self) -> None:
        with self.incumbent.timing("diagnosis"):
            self.findings = self.find_contradictions()
        for finding in self.findings:
            if finding.fatal:
                logger.warning(finding.text)

    @abstractmethod
    def prepare(self) -> bool:
        """Load the search, if the settings have one. False if nothing is left for the phases."""

    @abstractmethod
    def prover(self) -> Work:
        """It raises the bound, and solves a small problem whole."""

    @abstractmethod
    def result(self) -> Result:
        """With the reasons for whatever it lacks."""

    def conclude(self) -> Result:
        incumbent = self.incumbent
        result = Result.of(self.incumbent, self.workers.interrupted)
        result.findings = self.findings
        if incumbent.infeasible:
            suspects = incumbent.latest(Suspects)
            result.conflicts = all_conflicts(
                self.problem, incumbent.conflicts, self.findings, suspects
            )
        return result

    def placing_by_parts(self, floor: int, rounds: int) -> Work:
        """SCIP places blocks until `floor` are left out, or so many parts have gained nothing."""
        raise NotImplementedError("this kind of problem needs the search")

    def improving_by_parts(self, seed: int, rounds: int) -> Work:
        raise NotImplementedError("this kind of problem needs the search")

    def mending(self) -> Work | None:
        """For what a brief placing has left undone, before anyone looks for a conflict."""
        return None

    def finding_conflicts(self) -> Work | None:
        return None

    def deciding(self) -> Work | None:
        """It finds any valid timetable, or proves that there is none."""
        return None

    def finding_the_best_partial(self) -> Work | None:
        """For a few blocks. It returns whether that is all that can be done."""
        return None

    def begin(self) -> None:  # noqa: B027 (most kinds need none)
        """Work of its own, before the cost is lowered by the usual means."""

    def seconds_to_finish(self, left: float) -> float:
        return 0.0

    def finish(self, budget: Budget) -> None:  # noqa: B027 (likewise)
        """Work of its own, on the best timetable at the end."""
