"""One solve with one seed: the task that makes it, and its record in study.json."""

import math
import time
from dataclasses import dataclass, replace

from pipeline.run import solving
from pipeline.run.clock import Clock
from pipeline.run.incumbent import Incumbent
from pipeline.run.weekly import Weekly
from pipeline.settings import Settings
from pipeline.study.pool import Done
from pipeline.study.spread import Run
from stages.formulations import measure
from stages.problem import Problem
from stages.support.budget import Budget
from stages.support.facts import Fact, Presolved
from stages.support.listener import Listener
from stages.support.rounds import Round

EARLY_SECONDS = 0.2  # a solve that ends with more left has not been stopped by its limit
NOT_TRIED = "not tried"
UNMEASURED: Run = {
    "status": NOT_TRIED,
    "stopped_by": "time",
    **dict.fromkeys(("seed", "time_limit", "work_limit", "cost", "bound", "cuts", "rounds")),
    **dict.fromkeys(("seconds", "build_seconds", "first_valid_seconds", "proof_seconds", "work")),
    **dict.fromkeys(("presolved", "peak_memory_mb")),
    "history": [],
}


@dataclass(frozen=True)
class SoFar(Fact):
    run: Run


def _measured(incumbent: Incumbent) -> Run:
    """Not by way of a `Result`, which would end the round that is running."""
    with incumbent.lock:
        built, presolved = incumbent.latest(measure.Built), incumbent.latest(Presolved)
        proven = max(incumbent.risen, incumbent.fallen) - incumbent.began
        rounds, first = incumbent.rounds, incumbent.first_valid
        return {
            "status": incumbent.status,
            "cost": incumbent.valid_cost,
            "bound": incumbent.finite_bound,
            "cuts": sum(len(each.cuts) for each in rounds.over),
            "rounds": len(rounds.over) + bool(rounds.running),
            "seconds": round(incumbent.seconds, 3),
            "build_seconds": built and built.seconds,
            "first_valid_seconds": first and max(0.001, round(first, 3)),
            "proof_seconds": max(0.001, round(proven, 3)) if incumbent.settled else None,
            "presolved": presolved and vars(presolved),
            "history": [moment._asdict() for moment in incumbent.history],
        }


class _Reporter(Incumbent):
    """Tells each step forward at once, since the process may be killed."""

    def __init__(self, problem: Problem, parent: Listener) -> None:
        super().__init__(problem, time.monotonic())
        self.parent = parent

    def _tell(self) -> None:
        self.parent.noted(SoFar(_measured(self)))

    def _record(self) -> None:
        super()._record()
        self._tell()

    def noted(self, fact: Fact) -> None:
        super().noted(fact)
        self._tell()

    def looped(self, told: Round) -> None:
        super().looped(told)
        if told.cuts:
            self._tell()


def solve(
    listener: Listener,
    budget: Budget,
    problem: Problem,
    name: str,
    hard_first: bool,
    seed: int,
    iterations: int | None,
) -> Run:
    reporter, work = _Reporter(problem, listener), measure.Work(iterations or math.inf)
    budget = replace(budget, iterations=iterations, effort=work)
    measure.solve(reporter, budget, problem, name, hard_first, seed)
    run = _measured(reporter) | {"work": work.done}
    if reporter.doubted:
        return run | {"stopped_by": "failure"}
    # At costs in the millions, SCIP's tolerances leave its bound just short of a proof.
    return run | {"stopped_by": "solver"} if budget.left > EARLY_SECONDS else run


def whole_run(listener: Listener, budget: Budget, problem: Problem, settings: Settings) -> Run:
    """`urnik run --no-search`."""
    last: list[Incumbent] = []
    told = 0

    def observe(incumbent: Incumbent, _: Budget) -> None:
        nonlocal told
        last[:] = [incumbent]
        if len(incumbent.history) > told:
            told = len(incumbent.history)
            listener.noted(SoFar(_measured(incumbent)))

    solving.solve(Weekly, problem, settings, Clock(observer=observe))
    return _measured(last[0]) if last else {}


def record(done: Done, seed: int, iterations: int | None) -> Run:
    so_far = done.facts[SoFar].run if SoFar in done.facts else {}
    run = UNMEASURED | {
        "status": "unknown",
        "stopped_by": done.killed_by or ("steps" if iterations else "time"),
        "seed": seed,
        "time_limit": done.task.seconds if math.isfinite(done.task.seconds) else None,
        "work_limit": iterations,
        "peak_memory_mb": round(done.peak_memory / 2**20),
    }
    run |= done.value or so_far
    return run | {"stopped_by": None} if run["proof_seconds"] is not None else run
