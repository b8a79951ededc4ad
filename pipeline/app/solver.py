"""The process that solves for the app: `python -m pipeline.app.solver CONFIG JOB_FOLDER`."""

import contextlib
import gc
import os
import sys
import time
from pathlib import Path
from typing import Any

import psutil
from loguru import logger

from pipeline import api
from pipeline.app.folder import read_json, write_json
from pipeline.app.job import OUTCOME, PROGRESS, STOP, TASK, Outcome, Task
from pipeline.app.memory import Memory
from pipeline.app.offers import about, report_of
from pipeline.app.reading import Reading
from pipeline.app.ways_out import conflicts_of
from pipeline.edit.draft import placements_of
from pipeline.edit.names import InNames, meeting_names
from pipeline.edit.opening import blocks_of
from pipeline.run.clock import Clock
from pipeline.run.fingerprint import fingerprint
from pipeline.run.incumbent import Incumbent
from pipeline.run.result import Result
from pipeline.write.checkpoint import Checkpoint
from stages.support.budget import Budget

TELLING_SECONDS = 0.4
MOST_MOMENTS = 200


class Watch:
    """Tells the app how far the run is, keeps its best timetable, and listens for Stop."""

    def __init__(self, reading: Reading, folder: Path, seconds: float) -> None:
        self.folder, self.seconds = folder, seconds
        self.checkpoint = Checkpoint(reading.project.problem, folder)
        self.due = 0.0

    def __call__(self, incumbent: Incumbent, budget: Budget) -> None:
        self.checkpoint.offer(incumbent.worth_keeping, incumbent.problem)
        if time.monotonic() < self.due:
            return
        self.due = time.monotonic() + TELLING_SECONDS
        history = list(incumbent.history)
        thinned = history[:: 1 + len(history) // MOST_MOMENTS] + history[-1:]
        progress = {
            "cost": incumbent.valid_cost,
            "bound": None if incumbent.infeasible else int(incumbent.bound),
            "impossible": incumbent.infeasible,
            "compiling": incumbent.compiling,
            "seconds": incumbent.seconds,
            "limit": self.seconds,
            "history": [moment._asdict() for moment in thinned],
        }
        with contextlib.suppress(OSError):  # on Windows, while the app is reading it
            write_json(self.folder / PROGRESS, progress)
        if (self.folder / STOP).exists() or not self.folder.exists():
            raise KeyboardInterrupt  # which the solvers take for "return the best so far"


def _result(reading: Reading, task: Task, clock: Clock) -> Result:
    if task.kind == "solve":
        return api.solve(reading.project, time_limit=task.seconds, clock=clock)
    mend, old = getattr(api, task.kind), blocks_of(reading.project.problem, task.start)
    return mend(reading.project, old, time_limit=task.seconds, clock=clock)


def _report(reading: Reading, result: Result) -> dict[str, Any]:
    in_names, names = InNames(result.problem), meeting_names(result.problem)
    return {
        "costs": result.costs,
        "seconds": result.seconds,
        "history": [moment._asdict() for moment in result.history],
        "stopped": result.interrupted,
        "moved": result.moved,
        "studentsChanged": result.students_changed,
        "fewestMoves": result.fewest_moves_proven,
        "conflicts": conflicts_of(reading, result.conflicts),
        "unplaced": [
            {"name": names[each.meeting], "reason": in_names(each.reason)}
            for each in result.unplaced
        ],
    }


def _advice(reading: Reading, task: Task, clock: Clock) -> Outcome:
    problem = reading.project.problem
    given, pins = blocks_of(problem, task.start), blocks_of(problem.plain, task.pins)
    advice = api.advise(reading.project, given, time_limit=task.seconds, pins=pins, clock=clock)
    report = report_of(reading, advice) | {"about": about(problem, given, pins)}
    return Outcome(task.kind, report=report)


def _make_way() -> None:
    """The page must stay quick while every core is solving."""
    with contextlib.suppress(psutil.Error, OSError):
        psutil.Process().nice(getattr(psutil, "BELOW_NORMAL_PRIORITY_CLASS", 10))


def work(config: Path, folder: Path) -> None:
    task: Task | None = read_json(folder / TASK, Task, None)
    assert task
    reading = Reading(config, Memory())
    clock = Clock(observer=Watch(reading, folder, task.seconds))
    if task.kind == "advise":
        write_json(folder / OUTCOME, vars(_advice(reading, task, clock)))
        return
    result = _result(reading, task, clock)
    problem = result.problem
    outcome = Outcome(
        kind=task.kind,
        status=result.status,
        placements=placements_of(problem, result.blocks),
        cost=result.cost,
        # What these two prove holds only for the times that they were given.
        bound=None if task.kind in ("rooms", "section") else result.bound,
        fingerprint=fingerprint(problem, result.blocks),
        report=_report(reading, result) | {"tables": fingerprint(reading.project.problem, ())},
    )
    write_json(folder / OUTCOME, vars(outcome))


if __name__ == "__main__":
    gc.set_threshold(200_000, 20, 100)
    logger.enable("pipeline")
    _make_way()
    logger.catch(work)(Path(sys.argv[1]), Path(sys.argv[2]))
    os._exit(0)  # a thread that is still inside SCIP must not hold it up
