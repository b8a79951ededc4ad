"""A run on an instance, and its result."""

import math
import time
from dataclasses import asdict, dataclass, field
from typing import Any, cast

from pipeline.run.clock import Clock
from pipeline.run.first_run import load_compiled, with_usable_search
from pipeline.run.incumbent import Incumbent, Moment, Stage
from pipeline.run.jobs import ThreadJob
from pipeline.run.result import FORMAT
from pipeline.run.workers import GRACE_SECONDS, Workers
from pipeline.settings import Settings
from stages.explain.diagnosis import Finding
from stages.itc19 import proving
from stages.itc19.checker import check
from stages.itc19.domains import Domains
from stages.itc19.instance import Instance, Schedule
from stages.messages import counted
from stages.problem import Problem
from stages.search.stopping import Cooling
from stages.support.budget import Budget
from stages.support.facts import StageName

PLACING = 0.15  # share of the time that is left, as are the next three
SHORT_COOLING = 0.04
BOUNDING = 0.25
PROVING_EXACTLY = 0.5
SECONDS_A_CLASS = 0.005  # of the short cooling, at most
PLACING_TURNS = 100  # in a small instance, or under a budget of steps
ITERATIONS = 2000  # of each SCIP solve under a budget of steps
SEATS_A_SECOND = 100_000  # that are checked and written at the end


class BestSchedule(Incumbent):
    """Its `timetable` is a schedule, and its `partial` the one that breaks the fewest rules."""

    def __init__(self, instance: Instance, began: float) -> None:
        super().__init__(
            cast(Problem, instance), began
        )  # it needs only the size and the cost's step
        self.instance = instance

    def found(self, stage: StageName, timetable: Any) -> None:
        verdict = check(self.instance, timetable)
        with self.lock:
            if verdict.valid and verdict.cost < self.cost:
                self._take(stage, timetable, verdict)
            elif verdict.broken and (len(verdict.broken), verdict.cost) < self.partial_rank:
                self.partial, self.partial_rank = timetable, (len(verdict.broken), verdict.cost)
                self.trouble = f"{counted(len(verdict.broken), 'hard rule')} broken"


@dataclass
class Result:
    problem: Instance = field(repr=False)
    status: str
    timetable: Schedule | None = field(repr=False)  # only ever a valid one
    partial: Schedule | None = field(repr=False)  # else the one that breaks the fewest rules
    cost: int | None
    costs: dict[str, int]
    bound: int | None
    seconds: float
    first_valid_seconds: float | None
    stages: list[Stage] = field(repr=False)
    history: list[Moment] = field(repr=False)
    cuts: int
    steps_per_second: int | None
    findings: list[Finding] = field(repr=False)
    interrupted: bool
    cores: int

    def summary(self) -> dict[str, Any]:
        lines = [
            {"rule": each.rule, "ids": list(each.ids), "text": each.text} for each in self.findings
        ]
        broken = check(self.problem, self.partial).broken if self.partial else ()
        nothing: dict[str, Any] = {
            key: [] for key in ("breaches", "unplaced", "clashes", "warnings")
        }
        return {
            "format": FORMAT,
            **{key: getattr(self, key) for key in ("status", "cost", "costs", "bound")},
            "seconds": round(self.seconds, 2),
            "first_valid_seconds": self.first_valid_seconds and round(self.first_valid_seconds, 3),
            "stages": [asdict(each) | {"seconds": round(each.seconds, 2)} for each in self.stages],
            "steps_per_second": self.steps_per_second,
            "cuts": self.cuts,
            "conflict": [
                line | {"way_out": "", "conflict": number, "minimal": False}
                for number, line in enumerate(lines, 1)
            ],
            "findings": [line | {"fatal": True} for line in lines],
            "broken": [
                {"rule": each.rule, "ids": list(each.ids), "text": each.text} for each in broken
            ],
            "interrupted": self.interrupted,
            "history": [moment._asdict() for moment in self.history],
            "measures": {},
            "hardest": {},
            "fingerprint": "",
            **nothing,
        }


class _Run:
    def __init__(self, workers: Workers, domains: Domains, settings: Settings) -> None:
        from stages.itc19.search import annealer, cooling  # slow to import

        load_compiled(workers, annealer.warm_up)
        self.workers, self.settings, self.instance = workers, settings, domains.instance
        self.incumbent, self.budget = workers.incumbent, workers.budget
        self.cores = 1 if settings.steps else settings.cores
        self.team = cooling.Team(domains, settings.seed, self.cores)
        self.is_small = proving.is_small(domains)
        self.prover: ThreadJob | None = None

    def is_settled(self) -> bool:
        return self.incumbent.settled

    def place(self) -> None:
        turns = PLACING_TURNS if self.is_small or self.settings.steps else math.inf
        job = self.workers.thread(self.budget.share(PLACING), self.team.place, turns)
        self.workers.wait(job)
        job.wait(self.budget.left + GRACE_SECONDS)  # its last turn must end before the next begins
        self.workers.dismiss(job)

    def prove(self) -> None:
        """On a core of its own, if there is one."""
        work = proving.solve_exactly if self.is_small else proving.bound
        share = PROVING_EXACTLY if self.is_small else BOUNDING
        self.prover = self.workers.solver(self.budget.share(share), work, self.instance)
        if self.cores == 1:
            self.workers.finish(self.prover, self.is_settled)

    def cool(self, share: float, seconds: float = math.inf) -> None:
        """On every core. The prover's joins in once the prover is done."""
        budget, prover = self.budget.share(share).at_most(seconds), self.prover
        steps = self.settings.steps and math.ceil(share * self.settings.steps)
        cooling = Cooling(time.monotonic(), budget.deadline, steps)

        def start(number: int) -> ThreadJob:
            return self.workers.thread(budget, self.team.cool, cooling, number)

        def prover_is_done() -> bool:
            return not prover or not prover.running or prover.budget.spent

        jobs = [start(each) for each in range(self.cores if prover_is_done() else self.cores - 1)]
        self.workers.wait(jobs[0], lambda: self.is_settled() or prover_is_done())
        if len(jobs) < self.cores and prover_is_done():
            self.workers.dismiss(prover)
            jobs.append(start(len(jobs)))
        self.workers.wait(jobs[0], self.is_settled)
        self.workers.dismiss(*jobs)
        self.team.tell(self.incumbent, now=True)

    def go(self) -> None:
        self.place()
        short = SECONDS_A_CLASS * len(self.instance.classes)
        for phase in (lambda: self.cool(SHORT_COOLING, short), self.prove, lambda: self.cool(1)):
            if not self.is_settled() and not self.budget.spent:
                phase()


def _result(workers: Workers, instance: Instance, findings: list[Finding], cores: int) -> Result:
    best = workers.incumbent
    with best.lock:
        is_valid, searched = best.timetable is not None, best.searched
        proven, unproven = ("optimal", "feasible") if is_valid else ("infeasible", "unknown")
        if best.infeasible and not findings:
            text = (
                "SCIP has proven that the classes' times and rooms, the limits and the required "
                "distributions cannot all hold"
            )
            findings = [Finding("complete", (), text, ("",))]
        return Result(
            problem=instance,
            status=proven if best.settled else unproven,
            timetable=cast(Schedule | None, best.timetable),
            partial=None if is_valid else cast(Schedule, best.partial) or None,
            cost=best.valid_cost,
            costs=best.costs,
            bound=None if best.infeasible else int(best.bound),
            seconds=best.seconds,
            first_valid_seconds=best.first_valid,
            stages=[Stage(**asdict(stage)) for stage in best.stages.values()],
            history=list(best.history),
            cuts=best.cuts,
            steps_per_second=round(searched.steps / searched.seconds) if searched.steps else None,
            findings=findings,
            interrupted=workers.interrupted,
            cores=cores,
        )


def solve(instance: Instance, settings: Settings, clock: Clock) -> Result:
    seats = sum(len(each.courses) for each in instance.students) + 10 * len(instance.classes)
    reserve = min(clock.reserve + GRACE_SECONDS + 2 * seats / SEATS_A_SECOND, settings.seconds / 3)
    budget = Budget(
        clock.began + settings.seconds - reserve, iterations=ITERATIONS if settings.steps else None
    )
    workers = Workers(BestSchedule(instance, clock.began), budget, clock.observer)
    findings, run = [], None
    with workers:
        with workers.incumbent.timing("diagnosis"):
            domains = Domains(instance)
            findings = list(domains.findings())
        workers.incumbent.proved(
            "diagnosis", math.inf if findings else proving.certain_bound(domains)
        )
        if not findings and not with_usable_search(settings).search:
            workers.finish(workers.solver(budget, proving.solve_exactly, instance))
        elif not findings:
            (run := _Run(workers, domains, settings)).go()
    if run and workers.interrupted and run.team.told[0] < math.inf:
        run.team.tell(workers.incumbent, now=True)
    return _result(workers, instance, findings, settings.cores)
