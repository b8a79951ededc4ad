"""The run loop: which stage gets which core, and when."""

import math
import time
from collections.abc import Callable

from loguru import logger

from pipeline.run.crew import FEW_BLOCKS, Crew
from pipeline.run.finders import ByParts, BySearch
from pipeline.run.jobs import ThreadJob
from pipeline.settings import Settings
from stages.bound.prove import SMALL, find_any, model_size, prove
from stages.domains import Domains
from stages.explain.conflicts import find_conflicts
from stages.explain.diagnosis import Finding
from stages.feedback.partial import best_partial
from stages.support.budget import Budget
from stages.support.words import counted


class Run:
    def __init__(self, crew: Crew, domains: Domains, settings: Settings) -> None:
        self.crew, self.board, self.budget = crew, crew.board, crew.budget
        self.problem, self.settings = domains.problem, settings
        self.finder = (BySearch if settings.search else ByParts)(crew, domains, settings)
        self.small = model_size(domains) <= SMALL
        self.spare_cores = settings.cores - 1

    def go(self, findings: list[Finding]) -> None:
        self.reach_valid(any(finding.fatal for finding in findings))
        if self.board.timetable is None:
            self.salvage()
        elif not self._settled():
            self.optimise()

    def reach_valid(self, impossible: bool) -> None:
        """Any valid timetable, or else the reasons that there is none."""
        board = self.board
        if impossible:
            board.proved("diagnosis", math.inf)
        elif self.small and not self.settings.search:
            self.crew.finish(self._prover(self.budget.share(0.7), math.inf))
        else:
            # Where starting up has used the whole limit, a moment more is better than no timetable.
            budget = self.budget.share(0.7) if self.budget.left > 0.5 else Budget.of(0.35)
            self.crew.finish(self.finder.place(budget, briefly=True))
        if board.timetable is None:
            self.explain()
        if board.timetable is None and not board.infeasible:
            self.persist()
            if board.infeasible:
                self.explain()

    def _valid(self) -> bool:
        return self.board.timetable is not None

    def _settled(self) -> bool:
        return self.board.settled or (self._valid() and "exhausted" in self.board.notes)

    def _prover(self, budget: Budget, patience: float) -> ThreadJob:
        return self.crew.solver(budget, prove, self.problem, self.settings.seed, patience)

    def explain(self) -> None:
        """Look for conflicts. Where there is a core for it, the placing goes on meanwhile."""
        logger.info("not every block has a place; looking for the reason")
        budget = self.budget.share(0.75 if self.board.infeasible or self.spare_cores else 0.5)
        placing = self.finder.place(budget, briefly=self.board.infeasible) if self.spare_cores else None
        self.crew.finish(self.crew.solver(budget, find_conflicts, self.problem, self.finder.probe), self._valid)
        self.crew.dismiss(placing)

    def persist(self) -> None:
        """No conflict was found, so go on looking for a timetable, with one model of all the hard rules too."""
        budget = self.budget.share(0.75)
        exact = self.crew.solver(
            budget.share(1 if self.spare_cores else 0.5), find_any, self.problem, self.settings.seed
        )
        if not self.spare_cores:
            self.crew.finish(exact)
        if not self._valid() and not self.board.infeasible:
            self.crew.finish(self.finder.place(budget), lambda: self._valid() or self.board.infeasible)
        self.crew.dismiss(exact)

    def salvage(self) -> None:
        """The best partial timetable. Conflicts share no meeting, so each costs at least one block."""
        board, floor = self.board, len(self.board.conflicts)
        budget = self.budget.at_most(max(10.0, 0.06 * self.problem.block_count))
        if self.problem.block_count <= FEW_BLOCKS:
            if self.crew.finish(self.crew.solver(budget.share(0.6), best_partial, self.problem)):
                return
            floor = max(floor, board.notes.get("fewest_unplaced", 0))
        if board.partial_rank[0] > floor or self.settings.search:
            self.crew.finish(self.finder.place(budget.share(0.5), floor))
        if board.partial_rank[0] <= floor:
            budget = budget.share(0.4)
        logger.info("{} left out; improving the rest", counted(self.problem.block_count - len(board.partial), "block"))
        self.improve(budget, self.spare_cores, lambda: False)

    def improve(self, budget: Budget, helpers: int, done: Callable[[], bool], prover: ThreadJob | None = None) -> None:
        """The prover's core goes to the finder once the prover has stopped."""
        crew, main = self.crew, self.finder.improve(budget)
        jobs = [self.finder.join(budget) for _ in range(helpers)]
        if prover:
            crew.wait(main, lambda: done() or not prover.running or self._hopeless())
            if not done() and main.running and not budget.spent:
                crew.dismiss(prover)
                logger.info("the bound has stopped rising; its core joins the search")
                jobs.append(self.finder.join(budget))
        crew.wait(main, done)
        crew.dismiss(main, *jobs)

    def _hopeless(self) -> bool:
        """A gap that the LP and the first parts leave wide will not close, and the search can use the core."""
        board, limit = self.board, self.settings.seconds
        late = board.seconds > limit * (0.3 if "relaxed" in board.notes else 0.6)
        stalled = time.monotonic() - board.risen > limit / 10
        return self.settings.search and late and stalled and board.bound < 0.5 * board.cost

    def optimise(self) -> None:
        crew, search, blocks = self.crew, self.settings.search, self.problem.block_count
        patience = self.settings.seconds / 4 if search else math.inf
        alone = not self.spare_cores or bool(self.settings.steps)
        prover = None if alone or self.small else self._prover(self.budget, patience)
        # Short coolings first: they give SCIP its starting point, and often the optimum.
        seconds = blocks / (1000 if self.small else 150)
        while not self._settled() and (search or alone) and not self.budget.spent:
            share = 0.05 if self.settings.steps else min(seconds / max(self.budget.left, 1e-3), 0.1)
            crew.finish(self.finder.improve(self.budget, share if search else 0.4), self._settled)
            self.finder.rematch(self.budget.share(0.02))
            seconds *= 8
            if not prover or seconds > self.budget.left / 8:
                break
        if not prover and not self._settled():
            prover = self._prover(self.budget.share(1 if not alone or (self.small and not search) else 0.4), patience)
            if alone:
                crew.finish(prover, self._settled)
                prover = None
        if not self._settled():
            last = min(0.02 * self.budget.left, 0.3 + blocks / 1000) if search else 0
            budget = self.budget.at_most(self.budget.left - last)
            self.improve(budget, max(0, self.spare_cores - bool(prover)), self._settled, prover)
        if not self._settled():
            self.finder.rematch(self.budget)
