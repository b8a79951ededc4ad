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
from stages.bound.prove import find_any, prove
from stages.domains import Domains
from stages.explain.conflicts import find_conflicts
from stages.explain.diagnosis import Finding
from stages.feedback.partial import best_partial
from stages.support.budget import Budget
from stages.support.facts import Exhausted, FewestUnplaced, Relaxed
from stages.support.words import counted
from stages.times.size import LARGE, SMALL, model_size


class Run:
    def __init__(self, crew: Crew, domains: Domains, settings: Settings, pacing: Pacing | None = None) -> None:
        self.pacing = pacing or Pacing()
        self.crew, self.board, self.budget = crew, crew.board, crew.budget
        self.problem, self.settings = domains.problem, settings
        self.parts = ByParts(crew, domains, settings)
        self.finder = BySearch(crew, domains, settings) if settings.search else self.parts
        self.size = model_size(domains)
        self.small, self.large = self.size <= SMALL, self.size > LARGE
        self.patience = math.inf if self.small and not settings.search else settings.seconds * self.pacing.patience
        self.early_prover: ThreadJob | None = None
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
            if self.large and self.spare_cores and not (self.settings.search or self.settings.steps):
                self.early_prover = self._prover(self.budget, self.patience)  # the building takes long, on one core
            self.crew.finish(self.finder.place(budget, briefly=True))
        if board.timetable is None:
            self.crew.dismiss(self.early_prover)
            self.early_prover = None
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
        self.improve(budget, lambda: False)

    def improve(
        self, budget: Budget, done: Callable[[], bool], prover: ThreadJob | None = None, exactly: bool = False
    ) -> None:
        """On every core. The prover's joins in once it has stopped."""
        crew, finder = self.crew, self.parts if exactly else self.finder
        main = finder.improve(budget)
        jobs = [finder.join(budget) for _ in range(self.spare_cores - bool(prover))]
        if prover:
            crew.wait(main, lambda: done() or not prover.running or self._hopeless())
            if not done() and main.running and not budget.spent:
                crew.dismiss(prover)
                logger.info("the bound has stopped rising; its core goes to lowering the cost")
                jobs.append(finder.join(budget))
        crew.wait(main, done)
        crew.dismiss(main, *jobs)

    def _may_polish(self) -> bool:
        """The LP cannot guide a change of rooms, and parts that run beside the search would not repeat."""
        return not (self.small or self.problem.weights.room_changes or self.settings.steps)

    def _narrow(self) -> bool:
        """Where the LP is this close, exact parts find what the search misses."""
        return self._may_polish() and self.board.bound >= self.pacing.narrow_above * self.board.cost

    def _polish(self, prover: ThreadJob) -> None:
        board, pacing = self.board, self.pacing
        seconds = min(self.size / pacing.size_a_second, pacing.awaiting_lp * self.budget.left)
        self.crew.finish(self.finder.improve(self.budget.at_most(seconds)), self._settled)
        if self._narrow() and not self._near():
            began, patience = time.monotonic(), pacing.polishing_patience * self.settings.seconds
            done = lambda: self._near() or time.monotonic() > max(began, board.fallen) + patience  # noqa: E731
            self.improve(self.budget, done, prover, exactly=True)

    def _near(self) -> bool:
        gap = self.board.cost - self.board.bound
        return self._settled() or (self._narrow() and gap <= self.pacing.near * self.problem.least_weight)

    def _close_in(self, search: BySearch, first_prover: ThreadJob) -> None:
        """So little is wrong that many short coolings find it sooner than one long one."""
        board, crew, seconds = self.board, self.crew, self.problem.block_count / self.pacing.blocks_a_second
        prover: ThreadJob | None = first_prover
        began, aimed = 0.0, board.cost
        while not self._settled() and not self.budget.spent:
            # SCIP cannot look at the clock during an LP, so its patience is kept here too.
            if prover and (not prover.running or time.monotonic() > max(began, board.risen) + self.patience):
                crew.dismiss(prover)
                prover = None
            if not prover and board.cost < aimed:  # a better timetable shows the prover better parts
                prover, began, aimed = self._prover(self.budget, self.patience), time.monotonic(), board.cost
            budget = self.budget.at_most(seconds)
            main = search.improve(budget, warmth=self.pacing.warmth)
            jobs = [search.join(budget) for _ in range(self.spare_cores - bool(prover))]
            crew.wait(main, self._settled)
            crew.dismiss(main, *jobs)
        crew.dismiss(prover)

    def _hopeless(self) -> bool:
        """The LP and the first parts have left a wide gap, or SCIP is stuck in an LP. The search can use the core."""
        board, pacing, limit = self.board, self.pacing, self.settings.seconds
        late = board.seconds > limit * (pacing.late_with_lp if Relaxed in board.facts else pacing.late_without_lp)
        idle = time.monotonic() - board.risen
        wide = idle > limit * pacing.stalled and board.bound < pacing.hopeless_below * board.cost
        return self.settings.search and late and (wide or (self._may_polish() and idle > self.patience))

    def optimise(self) -> None:
        """Short coolings, the prover, exact parts, one long cooling, and last the rooms afresh."""
        pacing, search = self.pacing, self.settings.search
        patience = self.patience
        alone = not self.spare_cores or bool(self.settings.steps)
        prover = None if alone or self.small else self.early_prover or self._prover(self.budget, patience)
        if search or (alone and not self.small):
            self._cool_briefly(again=bool(prover))
        if not self.small and not self._settled():
            self.finder.start_afresh(self.budget.share(pacing.starting_afresh))
        if not prover and not self._settled():
            share = 1 if not alone or (self.small and not search) else pacing.proving_alone
            prover = self._prover(self.budget.share(share), patience)
            if alone:
                self.crew.finish(prover, self._settled)
                prover = None
        if isinstance(self.finder, BySearch) and prover and self._may_polish() and not self._settled():
            self._polish(prover)
            if self._near():
                self._close_in(self.finder, prover)
        if not self._settled() and not self.budget.spent:
            wanted = pacing.rematch_seconds + self.problem.block_count * pacing.rematch_seconds_a_block
            budget = self.budget.at_most(self.budget.left - search * min(pacing.rematching * self.budget.left, wanted))
            self.improve(budget, self._settled, prover)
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
