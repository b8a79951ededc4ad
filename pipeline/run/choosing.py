"""A run that also chooses lecturers, weeks and sections: the list of its phases, in order.

A share is of the time that is left when the phase begins.
"""

import math
import sys
import time
from collections.abc import Callable
from dataclasses import replace

from loguru import logger

from pipeline.run import schedule
from pipeline.run.finders import BRIEF_ROUNDS, BRIEF_TRIES, BRIEF_TRIES_A_BLOCK, ROUNDS_BY_STEPS
from pipeline.run.incumbent import Incumbent
from pipeline.run.jobs import ThreadJob
from pipeline.run.run import Run
from pipeline.run.workers import Workers
from pipeline.settings import Settings
from stages.choices.conflicts import find_conflicts_over_choices
from stages.choices.diagnosis import ON_ITS_OWN
from stages.choices.parts import improve_by_parts
from stages.choices.proving import Relaxations, bound_by_lp, cost_of_choices, solve_exactly
from stages.choices.resection import resection
from stages.choices.staffing import some_staffing
from stages.choices.telling import AtTheseChoices, construct_at, within_limits
from stages.domains import Domains
from stages.explain.diagnosis import Finding
from stages.problem import Choices, Problem
from stages.search.stopping import Cooling
from stages.support.budget import Budget
from stages.support.facts import Fact, StageName
from stages.support.listener import Listener
from stages.timetable import Blocks, Timetable, missing_blocks

FOLLOWING_THE_LP = 0.2  # share
LP_GRACE_SECONDS = 1.0
ROUNDING = 0.05  # share
AT_THE_FIRST_CHOICES = 0.5  # share
PLACING = 0.4  # share
EXPLAINING = 0.5  # share
PROVING_EXACTLY = 0.6  # share, where the proof has no core of its own
BOUNDING = 0.3  # share
SHORT_COOLING = 0.08  # share
BLOCKS_A_SECOND = 100  # in a short cooling
LONG_COOLING = 0.93  # share
LONG_COOLING_IF_INEXACT = 0.6
SECTIONING = 0.5  # share
SALVAGE_SECONDS = 10.0


class _Aside(Incumbent):
    """Of the plain problem that some choices make. It passes on what holds for the whole."""

    def __init__(self, whole: Incumbent, settled: Problem, is_all: bool) -> None:
        """`is_all` says that there are no other choices."""
        super().__init__(settled.plain, whole.began)
        self.whole, self.is_all = whole, is_all
        self.passing_on = AtTheseChoices(whole, settled)
        self.extra = cost_of_choices(settled)

    def found(self, stage: StageName, timetable: Blocks) -> None:
        super().found(stage, timetable)
        self.passing_on.found(stage, timetable)

    def proved(self, stage: StageName, bound: float) -> None:
        super().proved(stage, bound)
        if self.is_all:
            self.whole.proved(stage, self.bound + self.extra)

    def worked(self, stage: StageName, seconds: float) -> None:
        self.whole.worked(stage, seconds)

    def noted(self, fact: Fact) -> None:
        super().noted(fact)
        if self.is_all:
            self.whole.noted(fact)


class ChoosingRun:
    def __init__(
        self,
        workers: Workers,
        relaxations: Relaxations,
        settings: Settings,
        findings: list[Finding],
    ) -> None:
        self.workers, self.incumbent, self.budget = workers, workers.incumbent, workers.budget
        self.problem, self.settings, self.findings = relaxations.problem, settings, findings
        self.requests, self.variants = relaxations.requests, relaxations.variants
        self.is_small = relaxations.is_small
        self.has_variants = len(self.variants.family) > len(self.problem.meetings)
        self.side_by_side = settings.cores > 1 and not settings.steps
        self.rounds = ROUNDS_BY_STEPS if settings.steps else sys.maxsize
        self.prover: ThreadJob | None = None
        self.first = self._first_choices()
        self.search = None
        if settings.search and not self.is_all_settled:
            from stages.choices.search import ChoosingSearch  # slow to import

            self.search = ChoosingSearch(self.problem, self.first, settings.seed, settings.cores)

    @property
    def has_one_way(self) -> bool:
        return not (self.has_variants or len(self.requests.offer.open))

    @property
    def is_all_settled(self) -> bool:
        """Whether there is only one way to choose, or the students have too few seats in any."""
        return self.has_one_way or any(finding.rule == "sections" for finding in self.findings)

    def _first_choices(self) -> Choices:
        """Any that keep the loads and the limits."""
        problem, budget = self.problem, self.budget.share(0.2)
        choices = some_staffing(self.variants, budget, seed=self.settings.seed)
        if not problem.students:
            return choices
        found = resection(self.requests, problem, (), {}, budget, exactly=False)
        if found.sections is not None:
            return replace(choices, sections=found.sections)
        if found.proven and not self.incumbent.infeasible:
            self.findings.append(found.lack(problem))
            self.incumbent.proved("diagnosis", math.inf)
        return within_limits(problem, replace(choices, sections=found.nearest))

    @property
    def best(self) -> Timetable:
        return self.incumbent.blocks or Timetable((), self.first)

    def has_timetable(self) -> bool:
        return self.incumbent.timetable is not None

    def is_settled(self) -> bool:
        return self.incumbent.settled

    def at_these_choices(self, budget: Budget, is_all: bool = False) -> None:
        """A plain run, which goes on from the best timetable."""
        aside = _Aside(self.incumbent, self.problem.with_choices(self.best.choices), is_all)
        aside.found("construction", tuple(self.best))
        observer = self.workers.observer
        watch = observer and (lambda *_: observer(self.incumbent, self.budget))
        with Workers(aside, budget, watch) as own:
            schedule.go(Run(own, Domains(aside.problem), self.settings))
        if own.interrupted:
            raise KeyboardInterrupt

    def by_parts(self, budget: Budget, rounds: int, done: Callable[[], bool]) -> None:
        """On every core. The prover's joins in once the prover is done."""

        def start(number: int) -> ThreadJob:
            arguments = self.problem, self.best, self.settings.seed + number, rounds
            return self.workers.solver(budget, improve_by_parts, *arguments)

        self._on_every_core(start, done)

    def cool(self, share: float, seconds: float = math.inf) -> None:
        search, budget = self.search, self.budget.share(share).at_most(seconds)
        assert search
        steps = self.settings.steps and math.ceil(self.settings.steps * share)
        cooling = Cooling(time.monotonic(), budget.deadline, steps)

        def start(number: int) -> ThreadJob:
            search.load(self.best, number)
            return self.workers.thread(budget, search.cool, cooling, number)

        self._on_every_core(start, self.is_settled if self.has_timetable() else self.has_timetable)

    def _on_every_core(self, start: Callable[[int], ThreadJob], done: Callable[[], bool]) -> None:
        cores, prover = self.settings.cores if self.side_by_side else 1, self.prover
        is_proving = prover is not None and prover.running
        jobs = [start(number) for number in range(cores - 1 if is_proving else cores)]
        if prover and is_proving:
            self.workers.wait(jobs[0], lambda: done() or not prover.running or prover.budget.spent)
            if jobs[0].running and not done() and (not prover.running or prover.budget.spent):
                self.workers.dismiss(prover)
                jobs.append(start(cores - 1))
        self.workers.wait(jobs[0], done)
        self.workers.dismiss(*jobs)


def follow_the_lp(run: ChoosingRun) -> None:
    """Without the search, the first lecturers and weeks are those that the LP favours."""
    if run.search or run.is_small or run.incumbent.infeasible or not run.has_variants:
        return
    job = run.workers.solver(run.budget.share(FOLLOWING_THE_LP), bound_by_lp, run.problem)
    run.workers.wait(job)
    job.wait(min(LP_GRACE_SECONDS, run.budget.left))
    run.workers.dismiss(job)
    if taken := job.result:
        budget = run.budget.share(ROUNDING)
        choices = some_staffing(run.variants, budget, lambda id: round(100 * (1 - taken[id])))
        run.first = replace(choices, sections=run.first.sections)


def place(run: ChoosingRun) -> None:
    budget, problem = run.budget.share(PLACING), run.problem
    if run.search:
        patience = BRIEF_TRIES_A_BLOCK + BRIEF_TRIES / max(1, problem.block_count)
        run.workers.finish(run.workers.thread(budget, run.search.place, patience))
    elif not run.is_small or run.incumbent.infeasible:
        settled, seed = problem.with_choices(run.first), run.settings.seed
        run.workers.finish(run.workers.solver(budget, construct_at, settled, seed, BRIEF_ROUNDS))


def decide(run: ChoosingRun) -> None:
    """In a small problem, SCIP tells whether there is a timetable."""
    if run.is_small and not run.incumbent.infeasible:
        job = run.workers.solver(run.budget.share(PROVING_EXACTLY), solve_exactly, run.problem)
        run.workers.finish(job, run.is_settled)


def persist(run: ChoosingRun, rounds: int = 3 * BRIEF_ROUNDS) -> None:
    if not run.incumbent.infeasible:
        run.by_parts(run.budget.share(PLACING), min(rounds, run.rounds), run.has_timetable)


def explain(run: ChoosingRun) -> None:
    fatal = [finding for finding in run.findings if finding.fatal]
    proven = [list(finding.meetings) for finding in fatal if finding.rule not in ON_ITS_OWN]
    if fatal and not proven:
        return
    logger.info("not every block has a place; looking for the reason")
    troubled = list(dict.fromkeys(id for id, _ in missing_blocks(run.problem, run.best)))
    arguments = run.problem, proven, troubled
    budget = run.budget.share(EXPLAINING)
    run.workers.finish(run.workers.solver(budget, find_conflicts_over_choices, *arguments))


def persist_longer(run: ChoosingRun) -> None:
    if run.search and not run.incumbent.infeasible:
        run.cool(PLACING)
    if not run.has_timetable():
        persist(run, sys.maxsize)


def cool_briefly(run: ChoosingRun) -> None:
    """Without the search, the plain two stages gain fastest at first, unless students must move."""
    if run.search:
        run.cool(SHORT_COOLING, run.problem.block_count / BLOCKS_A_SECOND)
    elif not (run.is_small or len(run.requests.offer.open)):
        run.at_these_choices(run.budget.share(AT_THE_FIRST_CHOICES))


def prove(run: ChoosingRun) -> None:
    """On a core of its own, if there is one."""
    work = solve_exactly if run.is_small else bound_by_lp
    share = PROVING_EXACTLY if run.is_small else BOUNDING
    if run.is_small and run.side_by_side:
        share = 1
    run.prover = run.workers.solver(run.budget.share(share), work, run.problem)
    if not run.side_by_side:
        run.workers.finish(run.prover, run.is_settled)


def cool_slowly(run: ChoosingRun) -> None:
    """Or without the search, one part after another."""
    if not run.search:
        run.by_parts(run.budget.share(LONG_COOLING), run.rounds, run.is_settled)
    else:
        run.cool(LONG_COOLING if run.search.is_exact else LONG_COOLING_IF_INEXACT)


def _section(listener: Listener, budget: Budget, run: ChoosingRun) -> None:
    choices = run.best.choices
    settled = run.problem.with_choices(choices)
    found = resection(run.requests, settled, run.best, choices.sections, budget)
    if found.sections is not None:
        listener.found("times", Timetable(run.best, replace(choices, sections=found.sections)))


def section_exactly(run: ChoosingRun) -> None:
    if len(run.requests.offer.open) and run.incumbent.costs.get("student_clashes"):
        run.workers.finish(run.workers.thread(run.budget.share(SECTIONING), _section, run))


def finish_plainly(run: ChoosingRun) -> None:
    """With the choices made, the plain search counts every rule exactly."""
    if run.search and not run.search.is_exact:
        run.at_these_choices(run.budget)
    elif not run.budget.spent:
        run.by_parts(run.budget, min(run.rounds, 100), run.is_settled)


Phase = Callable[[ChoosingRun], None]
FINDING: list[Phase] = [follow_the_lp, place, decide, persist, explain, persist_longer]
OPTIMISING: list[Phase] = [cool_briefly, prove, cool_slowly, section_exactly, finish_plainly]


def find_valid(run: ChoosingRun) -> None:
    for phase in FINDING:
        if not run.has_timetable():
            phase(run)


def go(run: ChoosingRun) -> None:
    if run.is_all_settled:
        is_proven = run.incumbent.infeasible
        budget = run.budget.at_most(SALVAGE_SECONDS) if is_proven else run.budget
        run.at_these_choices(budget, is_all=run.has_one_way)
        return
    find_valid(run)
    for phase in OPTIMISING:
        if run.has_timetable() and not run.is_settled():
            phase(run)
    if not run.has_timetable():
        budget = run.budget.at_most(SALVAGE_SECONDS)
        run.by_parts(budget, BRIEF_ROUNDS, run.has_timetable)
