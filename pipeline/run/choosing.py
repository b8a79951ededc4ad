"""The model of a weekly timetable that also chooses lecturers, weeks and sections.

A share is of the time that is left.
"""

import math
import sys
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from pipeline.run import schedule
from pipeline.run.feasibility import MOST
from pipeline.run.finders import BRIEF_ROUNDS, ROUNDS_BY_STEPS
from pipeline.run.first_run import load_search, load_sectioning
from pipeline.run.incumbent import Incumbent
from pipeline.run.jobs import Work
from pipeline.run.model import Model
from pipeline.run.result import Result
from pipeline.run.run import Run
from pipeline.run.weekly import Weekly
from pipeline.run.workers import Workers
from pipeline.settings import Settings
from stages.choices.conflicts import find_conflicts_over_choices
from stages.choices.diagnosis import diagnose_choices
from stages.choices.parts import improve_by_parts, place_by_parts
from stages.choices.proving import Relaxations, bound_by_lp, cost_of_choices, solve_exactly
from stages.choices.resection import resection
from stages.choices.staffing import some_staffing
from stages.choices.telling import AtTheseChoices, tell_checked, within_limits
from stages.domains import Domains
from stages.explain.diagnosis import Finding
from stages.explain.unplaced import explain_unplaced
from stages.problem import Choices, Problem
from stages.support.budget import Budget
from stages.support.facts import Fact, StageName
from stages.support.listener import Listener
from stages.support.rounds import Round
from stages.timetable import NO_CHOICES, NO_TIMETABLE, Blocks, Timetable, missing_blocks

if TYPE_CHECKING:
    from stages.choices.search import ChoosingSearch

DIAGNOSING = 0.3  # share
FIRST_CHOICES = 0.2  # share, for any that keep the loads, and again for those that the LP favours
LP_GRACE_SECONDS = 1.0
AT_THE_FIRST_CHOICES = 0.5  # share
BOUNDING = 0.3  # share
SECTIONING = 0.04  # share
FINISHING_PLAINLY = 0.4  # share, where the search does not count every rule exactly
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

    def looped(self, told: Round) -> None:
        self.passing_on.looped(told)

    def noted(self, fact: Fact) -> None:
        super().noted(fact)
        if self.is_all:
            self.whole.noted(fact)


class Choosing(Model):
    search: "ChoosingSearch | None"

    def __init__(
        self, workers: Workers, settings: Settings, start: Timetable = NO_TIMETABLE
    ) -> None:
        super().__init__(workers, settings, Timetable.of(start))
        relaxations = Relaxations(self.problem, workers.overtime)
        self.requests, self.variants = relaxations.requests, relaxations.variants
        self.small = relaxations.is_small
        self.proving_share = 1 if self.small else BOUNDING
        self.has_variants = len(self.variants.family) > len(self.problem.meetings)
        self.moves_students = bool(len(self.requests.offer.open))

    def find_contradictions(self) -> list[Finding]:
        return diagnose_choices(self.variants, self.workers.budget.share(DIAGNOSING))

    def prepare(self) -> bool:
        workers, settings, start = self.workers, self.settings, self.start
        self.variants.domains.paced = Budget().paced
        if settings.search:
            load_search(workers)
        load_sectioning(workers)
        first = self._with_sections(self._staffing())
        self.incumbent.partial = Timetable((), first)
        if start:
            own = replace(start, choices=first) if start.choices == NO_CHOICES else start
            tell_checked(self.incumbent, "construction", self.problem, own)
        has_one_way = not (self.has_variants or self.moves_students)
        if has_one_way or any(finding.rule == "sections" for finding in self.findings):
            if self.incumbent.infeasible:
                workers.finish(workers.solver(workers.budget.share(MOST), self.finding_conflicts()))
                self._at_the_best_choices(workers.budget.at_most(SALVAGE_SECONDS))
            else:
                self._at_the_best_choices(workers.budget, is_all=True)
            return False
        if settings.search:
            from stages.choices.search import ChoosingSearch  # slow to import

            self.search = ChoosingSearch(self.problem, first, settings.seed, settings.cores)
        return True

    def _staffing(self) -> Choices:
        """Any lecturers and weeks that keep the loads. Without the search, the LP's favourites."""
        workers, budget = self.workers, self.workers.budget
        is_needless = self.settings.search or self.small or self.incumbent.infeasible
        if self.has_variants and not is_needless:
            job = workers.solver(budget.share(FIRST_CHOICES), bound_by_lp, self.problem)
            workers.wait(job)
            job.wait(min(LP_GRACE_SECONDS, budget.left))
            workers.dismiss(job)
            if taken := job.result:
                prices = {id: round(100 * (1 - share)) for id, share in taken.items()}
                return some_staffing(
                    self.variants, budget.share(FIRST_CHOICES / 4), prices.__getitem__
                )
        return some_staffing(self.variants, budget.share(FIRST_CHOICES), seed=self.settings.seed)

    def _with_sections(self, choices: Choices) -> Choices:
        """Any that keep the limits."""
        problem, budget = self.problem, self.workers.budget.share(FIRST_CHOICES)
        if not problem.students:
            return choices
        found = resection(self.requests, problem, (), {}, budget, exactly=False)
        if found.sections is not None:
            return replace(choices, sections=found.sections)
        if found.proven and not self.incumbent.infeasible:
            self.findings.append(found.lack(problem))
            self.incumbent.proved("diagnosis", math.inf)
        return within_limits(problem, replace(choices, sections=found.nearest))

    def _at_the_best_choices(self, budget: Budget, is_all: bool = False) -> None:
        """A plain run, which goes on from the best timetable."""
        best = self.incumbent.blocks
        aside = _Aside(self.incumbent, self.problem.with_choices(best.choices), is_all)
        aside.found("construction", best.blocks)
        own = Workers(aside, budget, lambda *_: self.workers.observe())
        with own.nested():
            model = Weekly(own, self.settings, domains=Domains(aside.problem))
            model.prepare()
            schedule.go(Run(model))

    def prover(self) -> Work:
        return partial(solve_exactly if self.small else bound_by_lp, problem=self.problem)

    def placing_by_parts(self, floor: int, rounds: int) -> Work:
        start, seed = self.incumbent.blocks, self.settings.seed
        return partial(place_by_parts, problem=self.problem, start=start, seed=seed, rounds=rounds)

    def improving_by_parts(self, seed: int, rounds: int) -> Work:
        start = self.incumbent.blocks
        return partial(
            improve_by_parts, problem=self.problem, start=start, seed=seed, rounds=rounds
        )

    def mending(self) -> Work | None:
        if self.small:
            return self.prover() if self.search else None
        return self.placing_by_parts(0, 3 * BRIEF_ROUNDS)

    def finding_conflicts(self) -> Work:
        missing = missing_blocks(self.problem, self.incumbent.blocks)
        troubled = list(dict.fromkeys(id for id, _ in missing))
        return partial(
            find_conflicts_over_choices,
            problem=self.problem,
            findings=self.findings,
            troubled=troubled,
        )

    def deciding(self) -> Work:
        return self.placing_by_parts(0, ROUNDS_BY_STEPS if self.settings.steps else sys.maxsize)

    def finding_the_best_partial(self) -> Work:
        place = self.placing_by_parts(0, BRIEF_ROUNDS)

        def work(listener: Listener, budget: Budget) -> bool:
            place(listener, budget)
            return True

        return work

    def begin(self) -> None:
        """Without the search, the plain two stages gain fastest, unless students must move."""
        if not (self.search or self.small or self.moves_students):
            self._at_the_best_choices(self.workers.budget.share(AT_THE_FIRST_CHOICES))

    def seconds_to_finish(self, left: float) -> float:
        if self.search and not self.search.is_exact:
            return FINISHING_PLAINLY * left
        return SECTIONING * left if self.moves_students else 0

    def finish(self, budget: Budget) -> None:
        """SCIP sections the students. Then the plain search counts every rule exactly."""
        is_inexact = self.search and not self.search.is_exact
        if self.moves_students and self.incumbent.costs.get("student_clashes"):
            job = self.workers.thread(budget.share(0.5 if is_inexact else 1), self._section)
            self.workers.finish(job)
        if is_inexact and not self.incumbent.settled:
            self._at_the_best_choices(budget)

    def _section(self, listener: Listener, budget: Budget) -> None:
        best = self.incumbent.blocks
        settled = self.problem.with_choices(best.choices)
        found = resection(self.requests, settled, best, best.choices.sections, budget)
        if found.sections is not None:
            listener.found("times", Timetable(best, replace(best.choices, sections=found.sections)))

    def result(self) -> Result:
        result = self.conclude()
        if result.partial is not None:
            domains, budget = Domains(result.problem), self.workers.overtime
            result.unplaced = explain_unplaced(domains, result.partial, result.conflicts, budget)
        return result
