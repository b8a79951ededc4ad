"""The study's experiments in their order, with their shares of the time, and what they find."""

import contextlib
from pathlib import Path
from typing import Any

from loguru import logger

from pipeline.study import changes, counting, ladder, split
from pipeline.study.full_size import NO_SEARCH, FullSize
from pipeline.study.lab import Lab
from pipeline.study.pool import Task
from pipeline.study.spread import is_finished, profiles, spreads
from pipeline.write.model import write_model_file
from stages.messages import Message

# Each is a share of the time that is left by then. The whole problem gets the rest.
GROWTH, LADDER, REDUCTIONS, SPLIT = 0.15, 0.35, 0.35, 0.5
MANY_BLOCKS = 600  # beyond so many, `--counts-only` counts each formulation once


class Experiment:
    def __init__(self, lab: Lab) -> None:
        self.lab, self.full_size = lab, FullSize(lab)
        self.growth: list[dict[str, Any]] = []
        self.climbed: list[str] = []
        self.reductions: list[dict[str, Any]] = []
        self.split: list[dict[str, Any]] = []
        self.models: dict[str, bytes] = {}

    def _export(self, folder: Path, suffix: str) -> None:
        lab = self.lab
        logger.info("exporting the models")
        paths = [folder / f"{name}.{suffix}" for name in reversed(lab.options.names)]
        tasks = [
            Task(write_model_file, (lab.problem, path.stem, path), memory=lab.options.memory)
            for path in paths
        ]
        for path, done in zip(paths, lab.pool.run(tasks, lab.share(0.8)), strict=True):
            what = Message("exporting {file}", file=path.name)
            if done and done.value:
                self.models[path.name] = path.read_bytes()
            elif done and done.killed_by == "memory":
                lab.leave_out(what, Message("It needs a higher --memory-limit."))
            else:
                lab.lacks_time(what)

    def _count_further(self) -> None:
        lab = self.lab
        if lab.problem.block_count > MANY_BLOCKS:
            why = Message("--counts-only leaves them out beyond {n} blocks.", n=MANY_BLOCKS)
            lab.leave_out(Message("the counts of growth, and those of each reduction"), why)
        else:
            self.reductions = changes.count_reductions(lab)
            self.growth = counting.growth(lab, 1)

    def _solve(self) -> None:
        lab = self.lab
        self.growth = counting.growth(lab, GROWTH)
        self.climbed = ladder.climb(lab, LADDER)
        self.reductions = changes.price_reductions(lab, self.climbed, REDUCTIONS)
        self.split = split.price_split(lab, SPLIT)
        self.full_size.measure()

    def run(self, counts_only: bool, export: str | None, scratch: Path) -> None:
        """Ctrl-C ends it, and leaves what has been measured."""
        with contextlib.suppress(KeyboardInterrupt):
            counting.count(self.lab)
            if export:
                self._export(scratch, export)
            if counts_only:
                return self._count_further()
            return self._solve()
        self.lab.budget.stop.set()
        return self.lab.lacks_time(Message("the rest of the study"))

    def _rung(self, name: str) -> dict[str, Any]:
        lab, rung = self.lab, self.lab.rungs[name]
        own = [run for solve, run in lab.runs.items() if solve.rung == name]
        proven = next(filter(is_finished, own), {})
        tried = {each: lab.runs_of(name, each) for each in lab.options.names}
        sizes = {each: lab.sizes.get((name, each)) for each in lab.options.names}
        return rung.facts() | {
            "unsaved": rung.unsaved or None,
            "status": proven.get("status", "unknown"),
            "optimum": proven.get("cost"),
            "sizes": {each: size._asdict() for each, size in sizes.items() if size},
            "spreads": {each: spreads(runs) for each, runs in tried.items() if runs},
        }

    def _formulation(self, name: str, attempts: list[dict[str, Any]]) -> dict[str, Any]:
        entry = self.full_size.entry(name)
        solved = [run["meetings"] for run in attempts if run["name"] == name and is_finished(run)]
        if any(map(is_finished, entry["runs"])):
            solved.append(len(self.lab.problem.meetings))
        if name == "pruned" and self.lab.saved_by_pruning:
            entry["saved"] = self.lab.saved_by_pruning
        return entry | {"largest_solved": max(solved, default=None)}

    def findings(self) -> dict[str, Any]:
        lab, names = self.lab, self.lab.options.names
        rungs = {name: self._rung(name) for name in lab.rungs}
        attempts = [
            {
                "name": name,
                **{key: rungs[rung][key] for key in ("rung", "meetings", "rooms", "days")},
            }
            | run
            for rung in self.climbed
            for name in names
            for run in lab.runs_of(rung, name)
        ]
        return {
            "formulations": [self._formulation(name, attempts) for name in names],
            "no_search": self.full_size.entry(NO_SEARCH),
            "rungs": list(rungs.values()),
            "ladder": attempts,
            "profiles": profiles(attempts, names, lab.options.measure),
            "reductions": self.reductions,
            "split": self.split,
            "growth": self.growth,
            "not_tried": lab.not_tried,
        }
