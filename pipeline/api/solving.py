"""Making a timetable, and looking for a cheaper one."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pipeline.api.given import (
    Where,
    competition_of,
    pinned,
    project_of,
    settings_of,
    timed,
    timetable_of,
)
from pipeline.api.judging import doubts, with_doubts
from pipeline.read.project import Project
from pipeline.run.clock import Clock
from pipeline.run.on_round import OnRound, telling
from pipeline.run.outlook import pins_of
from pipeline.settings import Settings
from pipeline.write.output import Output
from stages import checker
from stages.itc19.instance import Instance
from stages.problem import Problem
from stages.timetable import Blocks, Timetable

if TYPE_CHECKING:
    from pipeline.run.advising import Advice
    from pipeline.run.model import Model
    from pipeline.run.result import Result


def _solve(problem: Any, settings: Settings, clock: Clock, start: Blocks = ()) -> "Result":
    """Every kind of problem takes the same run, over its own model."""
    from pipeline.run import solving

    kind: type[Model]
    if isinstance(problem, Instance):
        from pipeline.itc19.model import Competing as kind
    elif problem.has_choices:
        from pipeline.run.following import Following as kind
    else:
        from pipeline.run.weekly import Weekly as kind
    return solving.solve(kind, problem, settings, clock, start)


def solve(
    project: Project | Problem,
    *,
    time_limit: float | None = None,
    seed: int | None = None,
    workers: int | None = None,
    search: bool | None = None,
    steps: int | None = None,
    on_round: OnRound | None = None,
    clock: Clock | None = None,
) -> "Result":
    """Build a timetable. Ctrl-C returns the best so far, marked `interrupted`."""
    clock = clock or Clock()
    settings = settings_of(
        project, time_limit=time_limit, seed=seed, workers=workers, search=search, steps=steps
    )
    if competition := competition_of(project):
        return telling(on_round, clock, partial(_solve, competition.problem, settings))
    project = project_of(project, to_solve=True)
    start = project.like  # a run with choices drops its faults itself, once it has chosen
    if start and not project.problem.has_choices:
        start = checker.without_faults(project.problem, start)
    result = telling(on_round, clock, partial(_solve, project.problem, settings, start=start))
    return with_doubts(project, result)


def improve(
    project: Project | Problem,
    timetable: Timetable,
    *,
    time_limit: float | None = None,
    clock: Clock | None = None,
) -> "Result":
    """Go on from a timetable, around its pins. The bound is for these pins."""
    clock, timetable = clock or Clock(), timetable_of(project, timetable, outdated=True)
    problem = pinned(project, timetable)
    settings = timed(project, time_limit)
    start = checker.without_faults(problem, timetable)
    return replace(_solve(problem, settings, clock, start), least_with=pins_of(problem))


def advise(
    project: Project | Problem,
    timetable: Timetable,
    *,
    time_limit: float | None = None,
    pins: Blocks = (),
    out: Where | None = None,
    clock: Clock | None = None,
) -> "Advice":
    """The single concessions that would make a valid timetable cheapest, each with a timetable.

    Blocks among the `pins` stay. With `out`, it is also written there as advice.json.
    """
    project, clock = project_of(project, to_solve=True), clock or Clock()
    from pipeline.run.advising import advice_on
    from pipeline.write.advice import FOLDER, SUMMARY, advice_files

    settings, given = timed(project, time_limit), timetable_of(project, timetable)
    pins = timetable_of(project, pins, field="pins")
    output = None if out is None else Output(Path(out), [SUMMARY, FOLDER], project.inputs)
    advice = advice_on(project.problem, given, settings, clock, (*given.pins, *pins))
    advice.warnings = list(doubts(project, given))
    if output:
        advice.files = output.write(advice_files(project.problem, given, advice))
    return advice
