"""The way from any problem to its result."""

import math
from collections.abc import Callable
from typing import Any

from pipeline.run import schedule
from pipeline.run.clock import Clock
from pipeline.run.first_run import with_usable_search
from pipeline.run.model import Model
from pipeline.run.result import Result
from pipeline.run.run import Run
from pipeline.run.workers import Workers, budget_for
from pipeline.settings import Settings
from stages.explain.unplaced import out_of_time
from stages.support.budget import OutOfTime


def workers_for(kind: type[Model], problem: Any, settings: Settings, clock: Clock) -> Workers:
    budget = budget_for(settings, clock, kind.writing_seconds(problem, clock.began))
    return Workers(kind.incumbent_type(problem, clock.began), budget, clock.observer)


def too_late(workers: Workers) -> Result:
    result = Result.of(workers.incumbent, workers.interrupted)
    result.unplaced = out_of_time(result.problem, ())
    return result


def solve(
    kind: type[Model],
    problem: Any,
    settings: Settings,
    clock: Clock,
    start: Any = (),
    phases: Callable[[Run], None] = schedule.go,
) -> Result:
    """`start` is a timetable to go on from, which may lack blocks but breaks no rule."""
    workers = workers_for(kind, problem, settings, clock)
    try:
        model = kind(workers, settings, start)
    except OutOfTime:
        return too_late(workers)
    with workers:
        try:
            model.diagnose()
            if any(finding.fatal for finding in model.findings):
                workers.incumbent.proved("diagnosis", math.inf)
            model.settings = with_usable_search(settings)
            is_ready = model.prepare()
        except OutOfTime:
            return too_late(workers)
        if is_ready:
            phases(Run(model))
    return model.result()
