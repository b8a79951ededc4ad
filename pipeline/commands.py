"""The commands: each takes the parsed options and returns the exit status."""

import contextlib
import json
import signal
import threading
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from loguru import logger

from pipeline import api, show
from pipeline.clock import Clock
from pipeline.output import Output
from pipeline.progress import Progress
from pipeline.read.project import Project
from stages.problem import Problem
from stages.words import counted

GRACE_SECONDS = 1.0


@contextlib.contextmanager
def _undisturbed() -> Iterator[None]:
    """A second Ctrl-C must not cost the user the timetable that the first one asked for."""
    numbers = (signal.SIGINT, signal.SIGTERM) if threading.current_thread() is threading.main_thread() else ()
    handlers = [signal.signal(number, signal.SIG_IGN) for number in numbers]
    try:
        yield
    finally:
        for number, handler in zip(numbers, handlers, strict=True):
            signal.signal(number, handler)


def _size(project: Project) -> str:
    problem = project.problem
    counts = {"meeting": len(problem.meetings), "block": problem.block_count, "group": len(problem.groups)}
    counts |= {"lecturer": len(problem.lecturers), "room": len(problem.rooms)}
    return ", ".join(counted(number, noun) for noun, number in counts.items())


def _report_seconds(problem: Problem) -> float:
    weeks = len(problem.groups) + len(problem.lecturers) + len(problem.rooms)
    return 0.4 + weeks * (2 if problem.term else 1) / 1200 + problem.block_count / 4000


def _solve(options: Namespace, began: float, progress: Progress) -> int:
    project = api.load(options.problem)
    old = api.load_timetable(project, options.timetable, outdated=True) if options.command != "run" else ()
    Output(options.out, inputs=project.inputs)
    logger.info("{}: {}", project.problem.name, _size(project))
    clock = Clock(began, 0 if options.no_report else _report_seconds(project.problem), progress.observe)
    if options.command == "rooms":
        result = api.rooms(project, old, time_limit=options.time_limit, free=options.free, clock=clock)
    elif options.command == "repair":
        result = api.repair(project, old, time_limit=options.time_limit, clock=clock)
    else:
        flags = {name: getattr(options, name) for name in ("time_limit", "seed", "workers", "steps")}
        result = api.solve(project, search=False if options.no_search else None, clock=clock, **flags)
    progress.clear()
    limit = api.settings_of(project, time_limit=options.time_limit, steps=getattr(options, "steps", None)).seconds
    if (publish := not options.no_report) and result.seconds + clock.reserve > limit + GRACE_SECONDS:
        logger.warning("the time limit leaves no room for the page, workbook and calendars; 'urnik report' writes them")
        publish = False
    with _undisturbed():
        files = api.save(project, result, options.out, publish, options.students)
    print(show.result(result, progress.conflicts_shown), show.written(options.out, files), sep="\n")
    return 130 if result.interrupted else int(result.timetable is None)


def _check(options: Namespace) -> int:
    project = api.load(options.problem)
    verdict = api.check(project, api.load_timetable(project, options.timetable)) if options.timetable else None
    findings = [] if verdict else api.diagnose(project)
    broken: list[Any] = list(verdict.broken) if verdict else [finding for finding in findings if finding.fatal]
    if options.json:
        answer = {"broken": broken, "warnings": [finding for finding in findings if not finding.fatal]}
        plain = {key: [{"rule": r.rule, "ids": r.ids, "text": r.text} for r in rows] for key, rows in answer.items()}
        print(
            json.dumps(plain | {"cost": verdict and verdict.cost, "costs": verdict.costs if verdict else {}}, indent=2)
        )
    else:
        print(show.verdict(verdict) if verdict else show.findings(_size(project), findings))
    return int(bool(broken))


def _summary_beside(timetable: Path) -> dict[str, Any] | None:
    with contextlib.suppress(OSError, ValueError, RecursionError):
        summary = json.loads(timetable.with_name("summary.json").read_bytes())
        return summary if isinstance(summary, dict) else None
    return None


def _report(options: Namespace) -> int:
    project = api.load(options.problem)
    timetable = api.load_timetable(project, options.timetable)
    files = api.report(project, timetable, options.out, _summary_beside(options.timetable), options.students)
    verdict = api.check(project, timetable)
    print(show.verdict(verdict), show.written(options.out, files), sep="\n")
    return int(not verdict.valid)


def _init(options: Namespace) -> int:
    from pipeline.starter import write_starter

    print(show.written(options.folder, write_starter(options.folder, options.csv)))
    print(f"Next: urnik run {options.folder / 'config.yaml'}")
    return 0


def dispatch(options: Namespace, began: float) -> int:
    with Progress(began) as progress:
        if options.command == "study":
            from pipeline.study.command import study

            return study(options, began)
        simple = {"check": _check, "report": _report, "init": _init}.get(options.command)
        return simple(options) if simple else _solve(options, began, progress)
