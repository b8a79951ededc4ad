"""What the study's experiments share: the options, the solver processes, and the runs so far."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from pipeline.study.pool import Pool, Task
from pipeline.study.rungs import Rung
from pipeline.study.runs import Run, record, solve
from stages.formulations import measure
from stages.formulations.bundled import Size
from stages.messages import Message
from stages.problem import Problem
from stages.support.budget import Budget

# A solve of a rung may take the study's processor time for one seed, divided by so much.
SOLVES_AT_THE_LIMIT = 36
LEAST_SECONDS = 1.0


@dataclass(frozen=True)
class Options:
    names: tuple[str, ...]  # of the formulations
    seeds: tuple[int, ...]
    seconds: float  # for the whole study
    steps: int | None
    iterations: int | None  # for each solve, under a budget of steps
    cores: int
    memory: float  # bytes for a solve
    hard_first: bool

    @property
    def measure(self) -> str:
        """What runs are compared by."""
        return "work" if self.steps else "seconds"

    @property
    def solve_seconds(self) -> float:
        if self.steps:
            return math.inf
        for_a_seed = self.seconds * self.cores / len(self.seeds)
        return max(LEAST_SECONDS, round(for_a_seed / SOLVES_AT_THE_LIMIT, 1))


class Solve(NamedTuple):
    rung: str
    name: str
    seed: int
    series: str = ""  # tells a solve from the same one at another time


def rounded_up(number: float) -> int:
    """To two digits, since it is an estimate."""
    unit = 10 ** max(0, math.floor(math.log10(max(number, 1))) - 1)
    return math.ceil(number / unit) * unit


class Lab:
    def __init__(self, problem: Problem, options: Options, pool: Pool) -> None:
        self.problem, self.options, self.pool, self.budget = problem, options, pool, pool.budget
        self.rungs: dict[str, Rung] = {}
        self.runs: dict[Solve, Run] = {}
        # By rung and formulation. The whole problem's rung is "".
        self.sizes: dict[tuple[str, str], Size] = {}
        self.saved_by_pruning: dict[str, dict[str, int]] | None = None
        self.not_tried: list[dict[str, Any]] = []

    def share(self, part: float) -> Budget:
        """Of the time that is left. Under a budget of steps, the clock shares nothing out."""
        return self.budget if self.options.steps else self.budget.share(part)

    def count(self, wanted: Iterable[tuple[str, str]], budget: Budget) -> None:
        """Each (rung, formulation) that has not been counted yet."""
        new = [each for each in dict.fromkeys(wanted) if each not in self.sizes]
        tasks = [
            Task(measure.count, (self.rungs[rung].problem if rung else self.problem, name))
            for rung, name in new
        ]
        for key, done in zip(new, self.pool.run(tasks, budget), strict=True):
            if done and done.value:
                self.sizes[key], saved = done.value
                if saved and not key[0]:
                    self.saved_by_pruning = saved

    def solving(self, problem: Problem, name: str, seed: int, seconds: float) -> Task:
        options = self.options
        arguments = (problem, name, options.hard_first, seed, options.iterations)
        return Task(solve, arguments, seconds, options.memory)

    def solve(self, wanted: Iterable[Solve], budget: Budget) -> None:
        """Each that has not been solved yet. Seed after seed, so that all get their first."""
        new = [each for each in dict.fromkeys(wanted) if each not in self.runs]
        new.sort(key=lambda each: each.seed)
        seconds = self.options.solve_seconds
        tasks = [
            self.solving(self.rungs[each.rung].problem, each.name, each.seed, seconds)
            for each in new
        ]
        for each, done in zip(new, self.pool.run(tasks, budget), strict=True):
            if done:
                self.runs[each] = record(done, each.seed, self.options.iterations)

    def with_every_seed(self, rung: str, names: Iterable[str], series: str = "") -> list[Solve]:
        return [Solve(rung, name, seed, series) for name in names for seed in self.options.seeds]

    def runs_of(self, rung: str, name: str, series: str = "") -> list[Run]:
        wanted = self.with_every_seed(rung, [name], series)
        return [self.runs[each] for each in wanted if each in self.runs]

    def leave_out(self, what: Message, why: Message, **needs: int) -> None:
        """`needs` may give the `time_limit` or the `steps` with which it would be tried."""
        text = str(Message("Not tried: {what}. {why}", what=what, why=why))
        self.not_tried.append({"text": text, "time_limit": None, "steps": None} | needs)

    def lacks_time(self, what: Message, factor: float = 2) -> None:
        """It would take about `factor` times as long a study."""
        if self.budget.stop.is_set():
            self.leave_out(what, Message("The study was interrupted."))
        elif math.isfinite(self.options.seconds):
            needed = rounded_up(max(1.5, factor) * self.options.seconds)
            why = Message("It would need about --time-limit {needed}.", needed=needed)
            self.leave_out(what, why, time_limit=needed)
        else:
            self.leave_out(what, Message("Its process failed."))

    def note_the_missing(self, what: Message, wanted: Sequence[Solve], seconds: float) -> None:
        """Those of the solves for which their experiment's `seconds` were too few."""
        wanted = list(dict.fromkeys(wanted))
        if missing := sum(each not in self.runs for each in wanted):
            each = self.options.solve_seconds if not self.options.steps else LEAST_SECONDS
            part = Message("{n} of {all} solves {what}", n=missing, all=len(wanted), what=what)
            self.lacks_time(part, 1 + missing * each / self.options.cores / max(seconds, 1))
