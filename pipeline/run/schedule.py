"""The schedule of a run: which stage gets which core, and when."""

import math
import time
from collections.abc import Callable

from loguru import logger

from pipeline.run.crew import FEW_BLOCKS, Crew
from pipeline.run.finders import ByParts, BySearch
from pipeline.run.jobs import ThreadJob
from pipeline.run.pacing import Pacing
from pipeline.settings import Settings
from stages.bound.prove import SMALL, find_any, model_size, prove
from stages.domains import Domains
from stages.explain.conflicts import find_conflicts
from stages.explain.diagnosis import Finding
from stages.feedback.partial import best_partial
from stages.support.budget import Budget
from stages.support.facts import Exhausted, FewestUnplaced, Relaxed
from stages.support.words import counted


class Run:
    def __init__(self, crew: Crew, domains: Domains, settings: Settings, pacing: Pacing | None = None) -> None:
        self.pacing = pacing or Pacing()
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
        board, pacing = self.board, self.pacing
        if impossible:
            board.proved("diagnosis", math.inf)
        elif self._valid():
            return
        elif self.small and not self.settings.search:
            self.crew.finish(self._prover(self.budget.share(pacing.first_try), math.inf))
        else:
            # Where starting up has used the whole limit, a moment more is better than no timetable.
            budget = (
                self.budget.share(pacing.first_try)
                if self.budget.left > pacing.too_little
                else Budget.of(pacing.moment)
            )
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
        return self.board.settled or (self._valid() and Exhausted in self.board.facts)

    def _prover(self, budget: Budget, patience: float) -> ThreadJob:
        return self.crew.solver(budget, prove, self.problem, self.settings.seed, patience)

    def explain(self) -> None:
        """Look for conflicts. Where there is a core for it, the placing goes on meanwhile."""
        logger.info("not every block has a place; looking for the reason")
        unhurried = self.board.infeasible or self.spare_cores
        budget = self.budget.share(self.pacing.explaining if unhurried else self.pacing.explaining_alone)
        placing = self.finder.place(budget, briefly=self.board.infeasible) if self.spare_cores else None
        self.crew.finish(self.crew.solver(budget, find_conflicts, self.problem, self.finder.probe), self._valid)
        self.crew.dismiss(placing)

    def persist(self) -> None:
        """No conflict was found, so go on looking for a timetable, with one model of all the hard rules too."""
        budget = self.budget.share(self.pacing.persisting)
        exact = self.crew.solver(
            budget.share(1 if self.spare_cores else self.pacing.exact_alone), find_any, self.problem, self.settings.seed
        )
        if not self.spare_cores:
            self.crew.finish(exact)
        if not self._valid() and not self.board.infeasible:
            self.crew.finish(self.finder.place(budget), lambda: self._valid() or self.board.infeasible)
        self.crew.dismiss(exact)

    def salvage(self) -> None:
        """The best partial timetable. Conflicts share no meeting, so each costs at least one block."""
        board, pacing, floor = self.board, self.pacing, len(self.board.conflicts)
        budget = self.budget.at_most(
            max(pacing.salvage_seconds, pacing.salvage_seconds_a_block * self.problem.block_count)
        )
        if self.problem.block_count <= FEW_BLOCKS:
            if self.crew.finish(self.crew.solver(budget.share(pacing.salvage_exactly), best_partial, self.problem)):
                return
            floor = max(floor, (board.latest(FewestUnplaced) or FewestUnplaced(0)).blocks)
        if board.partial_rank[0] > floor or self.settings.search:
            self.crew.finish(self.finder.place(budget.share(pacing.salvage_placing), floor))
        if board.partial_rank[0] <= floor:
            budget = budget.share(pacing.salvage_polishing)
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
        board, pacing, limit = self.board, self.pacing, self.settings.seconds
        late = board.seconds > limit * (pacing.late_with_lp if Relaxed in board.facts else pacing.late_without_lp)
        stalled = time.monotonic() - board.risen > limit * pacing.stalled
        return self.settings.search and late and stalled and board.bound < pacing.hopeless_below * board.cost

    def optimise(self) -> None:
        """Short coolings, the prover, one long cooling, and last the rooms afresh."""
        pacing, search = self.pacing, self.settings.search
        patience = self.settings.seconds * pacing.patience if search else math.inf
        alone = not self.spare_cores or bool(self.settings.steps)
        prover = None if alone or self.small else self._prover(self.budget, patience)
        if search or alone:
            self._cool_briefly(again=bool(prover))
        if not prover and not self._settled():
            share = 1 if not alone or (self.small and not search) else pacing.proving_alone
            prover = self._prover(self.budget.share(share), patience)
            if alone:
                self.crew.finish(prover, self._settled)
                prover = None
        if not self._settled():
            wanted = pacing.rematch_seconds + self.problem.block_count * pacing.rematch_seconds_a_block
            budget = self.budget.at_most(self.budget.left - search * min(pacing.rematching * self.budget.left, wanted))
            self.improve(budget, max(0, self.spare_cores - bool(prover)), self._settled, prover)
        if not self._settled():
            self.finder.rematch(self.budget)

    def _cool_briefly(self, again: bool) -> None:
        pacing, settings = self.pacing, self.settings
        seconds = self.problem.block_count / (pacing.blocks_a_second_small if self.small else pacing.blocks_a_second)
        while not self._settled() and (left := self.budget.left):
            share = pacing.short_by_steps if settings.steps else min(seconds / left, pacing.short_at_most)
            share = share if settings.search else pacing.parts_before_proving
            self.crew.finish(self.finder.improve(self.budget, share), self._settled)
            self.finder.rematch(self.budget.share(pacing.rematching))
            seconds *= pacing.growth
            if not again or seconds > self.budget.left / pacing.growth:
                break
