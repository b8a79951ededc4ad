"""The whole problem: each formulation's solve and LP bound, and Urnik itself without its search."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from loguru import logger

from pipeline.run.workers import FEW_BLOCKS, STEPS_AN_ITERATION
from pipeline.settings import Settings
from pipeline.study.lab import LEAST_SECONDS, Lab, rounded_up
from pipeline.study.pool import Task
from pipeline.study.runs import UNMEASURED, Run, record, whole_run
from pipeline.study.spread import spreads
from stages.formulations import measure
from stages.messages import Message, listed

NO_SEARCH = "run --no-search"
STARTING_SECONDS = 2.0  # for a process to start, and to be killed
A_FAIR_TRY = 30.0  # seconds; further seeds get no time before the first has so many
USUAL_SHARE = 0.12  # of the time limit, which the other experiments leave
SECONDS_A_NONZERO = 5e-6  # to build a model and hand it to SCIP
NONZEROS_AN_ITERATION = 200  # under a budget of steps, a larger model is not tried


class FullSize:
    def __init__(self, lab: Lab) -> None:
        self.lab, self.options = lab, lab.options
        self.runs: dict[str, list[Run]] = defaultdict(list)
        self.lp_bounds: dict[str, float] = {}
        # A small problem takes little more memory than an idle process.
        self.is_large = lab.problem.block_count > FEW_BLOCKS

    def _turns(self, formulations: int, seeds: int) -> int:
        """Each has a solve for each seed and an LP. `run --no-search` takes all the cores."""
        return math.ceil(formulations * (seeds + 1) / self.options.cores) + seeds

    def _seconds_each(self, formulations: int) -> float:
        if self.options.steps:
            return math.inf

        def with_seeds(seeds: int) -> float:
            return self.lab.budget.left / self._turns(formulations, seeds) - STARTING_SECONDS

        seconds = max(with_seeds(len(self.options.seeds)), min(with_seeds(1), A_FAIR_TRY))
        return max(LEAST_SECONDS, round(seconds, 1))

    def _fits(self, name: str, beside: int) -> bool:
        """Whether it could at least be built. If not, the study says what that would take."""
        lab, iterations = self.lab, self.options.iterations
        nonzeros = lab.sizes["", name].nonzeros
        what = Message("{name} at full size, with {n:,} nonzeros", name=name, n=nonzeros)
        if iterations and nonzeros > NONZEROS_AN_ITERATION * iterations:
            steps = rounded_up(STEPS_AN_ITERATION * nonzeros / NONZEROS_AN_ITERATION)
            lab.leave_out(what, Message("It would need --steps {steps}.", steps=steps), steps=steps)
            return False
        needed, seconds = SECONDS_A_NONZERO * nonzeros, self._seconds_each(beside + 1)
        if needed > seconds:
            turns = self._turns(beside + 1, 1 if needed < A_FAIR_TRY else len(self.options.seeds))
            limit = turns * (needed + STARTING_SECONDS) / USUAL_SHARE
            lab.lacks_time(what, limit / self.options.seconds)
        return needed <= seconds

    def _worth_trying(self) -> list[str]:
        counted = [name for name in self.options.names if ("", name) in self.lab.sizes]
        names: list[str] = []
        for name in sorted(counted, key=lambda name: self.lab.sizes["", name].nonzeros):
            if self._fits(name, len(names)):
                names.append(name)
        return names

    def _solve(self, names: Sequence[str], seeds: Sequence[int], seconds: float, lps: bool) -> None:
        lab, options = self.lab, self.options
        cases = [(name, seed) for seed in seeds for name in names]
        tasks = [
            lab.solving(lab.problem, *case, seconds)._replace(fresh=lps and self.is_large)
            for case in cases
        ]
        if lps:
            memory = options.memory / 2
            tasks += [
                Task(measure.lp_bound, (lab.problem, name), seconds, memory) for name in names
            ]
        done = lab.pool.run(tasks, lab.budget)
        for (name, seed), each in zip(cases, done, strict=False):
            if each:
                self.runs[name].append(record(each, seed, options.iterations))
        for name, each in zip(names, done[len(cases) :], strict=False):
            if each and measure.LpBound in each.facts:
                self.lp_bounds[name] = each.facts[measure.LpBound].value

    def _run_urnik(self, seeds: Sequence[int], seconds: float) -> None:
        lab, options = self.lab, self.options
        for seed in seeds:
            limit = None if options.steps else seconds
            settings = Settings(limit, seed, options.cores, search=False, steps=options.steps)
            task = Task(
                whole_run,
                (lab.problem, settings),
                seconds,
                1.5 * options.memory,
                fresh=self.is_large,
            )
            if done := lab.pool.run([task], lab.budget)[0]:
                run = record(done, seed, options.iterations)
                self.runs[NO_SEARCH].append(run | {"work_limit": None})  # its work is not counted

    def measure(self) -> None:
        names, (first, *others) = self._worth_trying(), self.options.seeds
        seconds = self._seconds_each(len(names))
        logger.info("solving the whole problem by {}", listed([*names, f"'urnik {NO_SEARCH}'"]))
        self._solve(names, [first], seconds, lps=True)
        self._run_urnik([first], seconds)
        # Where time is short, it goes to those that have something to show.
        hopeful = [
            name for name in names if any(run["cost"] is not None for run in self.runs[name])
        ]
        self._solve(hopeful, others, seconds, lps=False)
        self._run_urnik(others, seconds)
        self._solve([name for name in names if name not in hopeful], others, seconds, lps=False)
        wanted = (len(names) + 1) * len(self.options.seeds)
        if missing := wanted - (tried := sum(map(len, self.runs.values()))):
            what = Message("{n} of {all} solves at full size", n=missing, all=wanted)
            self.lab.lacks_time(what, wanted / max(tried, 2))

    def entry(self, name: str) -> dict[str, Any]:
        """The measurements are those of the first seed, and `runs` has them all."""
        size, runs = self.lab.sizes.get(("", name)), self.runs[name]
        counts = size._asdict() if size else {"variables": {}, "rows": {}, "nonzeros": None}
        entry = {"name": name, **counts, **(runs[0] if runs else UNMEASURED)}
        if not runs and (self.lab.budget.stop.is_set() or self.options.steps):
            entry["stopped_by"] = "interrupt" if self.lab.budget.stop.is_set() else "steps"
        return entry | {"lp_bound": self.lp_bounds.get(name), "runs": runs, "spread": spreads(runs)}
