"""The commands: each takes the parsed options and returns the exit status."""

import contextlib
import json
import math
import threading
import time
from argparse import Namespace
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar, cast

from loguru import logger

from pipeline import api
from pipeline.cli import show, show_publication
from pipeline.cli.progress import Progress
from pipeline.cli.signals import Signals
from pipeline.errors import InputError
from pipeline.read.project import Project
from pipeline.record.ledger import Ledger
from pipeline.report.doubts import about_the_tables
from pipeline.report.predecessor import published_in
from pipeline.report.publish import Publication, failure
from pipeline.report.succession import Succession
from pipeline.run.clock import Clock
from pipeline.storage.students import office_folder
from pipeline.write.checkpoint import Checkpoint
from pipeline.write.output import BEST_SO_FAR, RESULTS, Output, deliver, publishing_into
from stages.checker import Verdict, check
from stages.checker.judgement import judgement
from stages.messages import Doubt, counted
from stages.problem import Problem
from stages.support.budget import Budget
from stages.timetable import Timetable

if TYPE_CHECKING:
    from pipeline.run.incumbent import Incumbent
    from pipeline.run.result import Result

GRACE_SECONDS = 1.0  # by which the reports may outlast the time limit
LEAST_READING_SECONDS = 5.0
WEEKS_A_SECOND, BLOCKS_A_SECOND = 1200, 4000  # the pace at which reports are written
FILES_A_SECOND = 3000
PUBLISHING = ("run", "rooms", "repair", "section", "reschedule", "report")
Made = TypeVar("Made")


def _say(*lines: str) -> None:
    with contextlib.suppress(OSError):  # the terminal may have been closed
        for line in lines:
            print(line, flush=True)


def _doubts(options: Namespace, project: Project, timetable: Timetable) -> Sequence[Doubt]:
    """Those about the input, and about what it would do to the term that is published."""
    if options.command not in PUBLISHING:
        is_dated = timetable and project.problem.exceptions
        return (
            api.check(project, timetable).warnings if is_dated else api.doubts(project, timetable)
        )
    timetable = replace(timetable, since=getattr(options, "since", None))
    dated = about_the_tables(Succession(project, timetable, options.out)) if timetable else ()
    return [*api.doubts(project, timetable), *dated]


def _read(options: Namespace) -> tuple[Project, Timetable]:
    project = api.load(options.problem)
    timetable = Timetable()
    if path := getattr(options, "timetable", None):
        if options.command == "edit":
            from pipeline.edit.opening import load_for_editing

            timetable = load_for_editing(project, path, options.out)
        else:
            outdated = options.command in ("rooms", "repair")
            out = options.out if options.command in PUBLISHING else None
            timetable = api.load_timetable(project, path, outdated, out)
    if options.strict and (doubts := _doubts(options, project, timetable)):
        raise InputError(*(doubt.message for doubt in doubts))
    return project, timetable


def _size(project: Project) -> str:
    problem = project.problem
    counts = {
        "meeting": len(problem.meetings),
        "block": problem.block_count,
        "group": len(problem.groups),
    }
    counts |= {"lecturer": len(problem.lecturers), "room": len(problem.rooms)}
    return ", ".join(str(counted(number, noun)) for noun, number in counts.items())


def _grids(problem: Problem) -> int:
    return len(problem.groups) + len(problem.lecturers) + len(problem.rooms)


def _report_seconds(problem: Problem) -> float:
    """About how long the page, the workbook and the calendars take to write."""
    grids = _grids(problem)
    calendars = grids if problem.term else 0
    return 0.4 + (grids + calendars) / WEEKS_A_SECOND + problem.block_count / BLOCKS_A_SECOND


def _by(deadline: float, work: Callable[[], Made]) -> Made | None:
    """What the work makes, or None if it is not ready in time. It must have no other effect."""
    made: list[Made | Exception] = []

    def make() -> None:
        try:
            made.append(work())
        except Exception as error:
            made.append(error)

    if time.monotonic() < deadline:
        thread = threading.Thread(target=make, daemon=True)
        thread.start()
        while thread.is_alive() and time.monotonic() < deadline:
            thread.join(0.05)
    if made and isinstance(made[0], Exception):
        raise made[0]
    return cast(Made, made[0]) if made else None


def _reports(options: Namespace, publication: Publication, deadline: float) -> dict[str, bytes]:
    """Reports that are not ready in time are given up, since `report` can make them."""
    result = publication.result
    if options.no_report or not result or not result.blocks or publication.is_held_back:
        return {}
    if result.interrupted and publication.ledger.is_published:
        return {}  # whoever stops a command may not want its timetable
    if result.problem.term:  # the calendars must still be put on disk
        deadline -= _grids(result.problem) / FILES_A_SECOND
    if (files := _by(deadline, publication.reports)) is None:
        logger.warning(
            "the time limit leaves no room for the page, workbook and calendars;"
            " 'urnik report' writes them"
        )
    return files or {}


def _result(options: Namespace, project: Project, old: Timetable, clock: Clock) -> "Result":
    if options.command == "rooms":
        return api.rooms(
            project,
            old,
            time_limit=options.time_limit,
            free=options.free,
            clock=clock,
            since=options.since,
        )
    if options.command == "repair":
        return api.repair(
            project, old, time_limit=options.time_limit, clock=clock, since=options.since
        )
    if options.command == "section":
        return api.section(project, old, time_limit=options.time_limit, clock=clock)
    if options.command == "reschedule":
        limits = {"time_limit": options.time_limit, "since": options.since}
        return api.reschedule(project, old, out=options.out, clock=clock, **limits)
    flags = {name: getattr(options, name) for name in ("time_limit", "seed", "workers", "steps")}
    return api.solve(project, search=False if options.no_search else None, clock=clock, **flags)


def _unread(options: Namespace, began: float) -> int:
    """The result of a run whose time ended before its input was read."""
    nothing: dict[str, Any] = {"cost": None, "first_valid_seconds": None}
    nothing |= {"stages": [], "unplaced": [], "conflict": [], "warnings": [], "clashes": []}
    summary = {
        "status": "unknown",
        "costs": {},
        "bound": 0,
        "cuts": 0,
        "seconds": round(time.monotonic() - began, 2),
    }
    # Either may be the input.
    ours = [name for name in RESULTS if name not in ("timetable.xlsx", "timetable.fet")]
    with publishing_into(options.out):
        given = getattr(options, "timetable", None)
        delivery = failure(Output(options.out, ours), {}, summary | nothing, given)
        [files] = deliver(options.out, [delivery])
    _say(
        "unknown: The time limit ended while the input was being read.",
        show.written(options.out, files),
    )
    return 1


def _solve(options: Namespace, began: float, progress: Progress, signals: Signals) -> int:
    read = _by(
        began + max(LEAST_READING_SECONDS, options.time_limit or math.inf), lambda: _read(options)
    )
    if read is None:
        return _unread(options, began)
    project, old = read
    if options.command == "reschedule" and not (verdict := check(project.problem, old)).valid:
        _say(show.verdict(project.problem, old, verdict), "Run 'urnik repair' first.")
        return 1
    Output(options.out, (*RESULTS, BEST_SO_FAR), project.inputs)
    with publishing_into(options.out):
        return _solve_and_write(options, project, old, began, progress, signals)


def _solve_and_write(
    options: Namespace,
    project: Project,
    old: Timetable,
    began: float,
    progress: Progress,
    signals: Signals,
) -> int:
    # A ledger that cannot be read is told of before the work, and not after it.
    published_in(Ledger(options.out), project.problem)
    checkpoint = Checkpoint(project.problem, options.out, options.students)
    logger.info("{}: {}", project.problem.name, _size(project))

    def observe(incumbent: "Incumbent", budget: Budget) -> None:
        signals.safe_point()
        checkpoint.offer(incumbent.worth_keeping, incumbent.problem)
        progress.observe(incumbent, budget)

    limit = api.settings_of(
        project, time_limit=options.time_limit, steps=getattr(options, "steps", None)
    ).seconds
    reporting = 0 if options.no_report else _report_seconds(project.problem)
    clock = Clock(began, reporting if reporting < limit / 3 + GRACE_SECONDS else 0, observe)
    result = _result(options, project, old, clock)
    signals.deferred = True
    progress.clear()
    deadline = time.monotonic() + limit + GRACE_SECONDS - result.seconds
    publication = Publication.of_result(project, result, options.out, options.students)
    files = publication.write(_reports(options, publication, deadline))
    checkpoint.discard()
    return _tell(options, result, publication, files, progress)


def _tell(
    options: Namespace,
    result: "Result",
    publication: Publication,
    files: list[str],
    progress: Progress,
) -> int:
    if result.mended:
        _say(show.rescheduled(result))
    else:
        _say(show.result(result, progress.conflicts_shown), *show.clashes(result.clashes))
    if result.changes is None and result.timetable is not None:
        _say(*show_publication.changes(publication))
    _say(*show_publication.outcome(publication, files))
    if result.mended and result.mended.changed:
        _say("Make exceptions.csv your table 'exceptions'.")
    if publication.students:
        _say(show_publication.for_upload(options.problem, options.out, files))
    _say(*show.doubts(publication.timetable.warnings))
    if result.mended:
        return int(bool(result.clashes))
    return 130 if result.interrupted else int(result.timetable is None)


def _check(options: Namespace) -> int:
    project, timetable = _read(options)
    doubts = api.doubts(project, timetable)
    if options.timetable:
        verdict = api.check(project, timetable)
        return _check_timetable(project.problem, timetable, verdict, options.json)
    findings = api.diagnose(project)
    fatal = [finding for finding in findings if finding.fatal]
    if options.json:
        worth_a_look = [finding for finding in findings if not finding.fatal]
        _say_as_json(fatal, [*doubts, *worth_a_look], cost=None, costs={}, clashes=[])
    else:
        _say(show.findings(_size(project), findings, bool(doubts)), *show.doubts(doubts))
    return 1 if fatal else 0


def _check_timetable(
    problem: Problem, timetable: Timetable, verdict: Verdict, as_json: bool
) -> int:
    if as_json:
        more = judgement(problem, timetable, verdict.charges)
        more["clashes"] = [clash.as_json() for clash in verdict.clashes]
        _say_as_json(
            verdict.broken, verdict.warnings, cost=verdict.cost, costs=verdict.costs, **more
        )
    else:
        _say(show.verdict(problem, timetable, verdict), *show.clashes(verdict.clashes))
        _say(*show.doubts(verdict.warnings))
    return 1 if verdict.broken or verdict.clashes else 0


def _compare(options: Namespace) -> int:
    project, _ = _read(options)
    first, second = (
        api.load_timetable(project, path, outdated=True) for path in (options.first, options.second)
    )
    doubts = list(dict.fromkeys([*api.doubts(project, first), *api.doubts(project, second)]))
    if options.strict and doubts:
        raise InputError(*(doubt.message for doubt in doubts))
    compared = api.compare(project, first, second, options.out)
    if options.json:
        _say(json.dumps(compared | {"warnings": [doubt.as_json() for doubt in doubts]}, indent=2))
    else:
        _say(show.comparison(compared), show.written(office_folder(options.out), ["compare.html"]))
        _say(*show.doubts(doubts))
    return 0


def _advise(options: Namespace, began: float, signals: Signals) -> int:
    project, timetable = _read(options)
    if not (verdict := check(project.problem, timetable)).valid:
        _say(show.verdict(project.problem, timetable, verdict), "Run 'urnik repair' first.")
        return 1
    logger.info("{}: {}", project.problem.name, _size(project))
    clock = Clock(began, observer=lambda *_: signals.safe_point())
    advice = api.advise(
        project, timetable, time_limit=options.time_limit, out=options.out, clock=clock
    )
    _say(*show.advice(advice), show.written(options.out, advice.files))
    _say(*show.doubts(advice.warnings))
    return 130 if advice.interrupted else 0


def _say_as_json(broken: Sequence[Any], warnings: Sequence[Any], **more: object) -> None:
    def plain(rows: Sequence[Any]) -> list[dict[str, object]]:
        return [row.as_json() for row in rows]

    _say(json.dumps({"broken": plain(broken), "warnings": plain(warnings), **more}, indent=2))


def _summary_beside(timetable: Path) -> dict[str, Any] | None:
    with contextlib.suppress(OSError, ValueError, RecursionError):
        summary = json.loads(timetable.with_name("summary.json").read_bytes())
        return summary if isinstance(summary, dict) else None
    return None


def _report(options: Namespace) -> int:
    project, timetable = _read(options)
    with publishing_into(options.out):
        publication = api.publication_of(
            project, timetable, options.out, options.students, options.since
        )
        publication.summary = _summary_beside(options.timetable)
        files = [] if publication.is_held_back else publication.write(publication.reports())
    verdict = publication.verdict
    _say(show.verdict(project.problem, timetable, verdict))
    if files:
        _say(*show.clashes(publication.succession.clashes), *show_publication.changes(publication))
    _say(
        *show_publication.outcome(publication, files), *show.doubts(publication.timetable.warnings)
    )
    return int(not verdict.valid)


def _init(options: Namespace) -> int:
    from pipeline.write.starter import write_starter

    print(show.written(options.folder, write_starter(options.folder, options.csv)))
    print(f"Next: urnik run {options.folder / 'config.yaml'}")
    return 0


def dispatch(options: Namespace, began: float, signals: Signals) -> int:
    with Progress(began) as progress:
        if api.is_itc19(getattr(options, "problem", "")):
            from pipeline.cli import itc19

            return itc19.dispatch(options, began, progress, signals)
        if options.command == "study":
            from pipeline.cli.study import study

            return study(options, _read(options)[0], began)
        if options.command == "advise":
            return _advise(options, began, signals)
        if options.command == "edit":
            from pipeline.cli.serving import edit

            return edit(options, *_read(options))
        if options.command == "app":
            from pipeline.cli.serving import app

            return app(options)
        if options.command == "import":
            from pipeline.cli.importing import import_file

            return import_file(options)
        simple = {"check": _check, "compare": _compare, "report": _report, "init": _init}.get(
            options.command
        )
        return simple(options) if simple else _solve(options, began, progress, signals)
