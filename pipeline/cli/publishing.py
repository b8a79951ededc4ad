"""The commands that write a timetable or its reports into the output folder."""

import contextlib
import json
import math
import threading
import time
from argparse import Namespace
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar, cast

from loguru import logger

from pipeline import api
from pipeline.cli import show, show_publication
from pipeline.cli.progress import Progress
from pipeline.cli.show import say
from pipeline.cli.signals import Signals
from pipeline.errors import InputError
from pipeline.read.project import Project
from pipeline.record.ledger import Ledger
from pipeline.report.predecessor import published_in
from pipeline.report.publish import Publication, failure
from pipeline.run.clock import Clock
from pipeline.shell import shell_word
from pipeline.write.checkpoint import Checkpoint
from pipeline.write.output import BEST_SO_FAR, RESULTS, Output, deliver, publishing_into
from stages.checker import check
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
Made = TypeVar("Made")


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
    timing: dict[str, Any] = {"time_limit": options.time_limit, "clock": clock}
    match options.command:
        case "rooms":
            return api.rooms(project, old, free=options.free, since=options.since, **timing)
        case "repair":
            return api.repair(project, old, since=options.since, **timing)
        case "section":
            return api.section(project, old, **timing)
        case "reschedule":
            return api.reschedule(project, old, out=options.out, since=options.since, **timing)
    flags = {name: getattr(options, name) for name in ("seed", "workers", "steps")}
    return api.solve(project, search=False if options.no_search else None, **flags, **timing)


def _to_paste(options: Namespace, command: str) -> str:
    """Another mending command for the same files."""
    words = ["urnik", command, options.problem, "--timetable", options.timetable]
    words += ["--out", options.out]
    if options.since and command != "section":
        words += ["--from", options.since]
    if options.time_limit:
        words += ["--time-limit", f"{options.time_limit:g}"]
    switches = {
        "--free": options.free and command == "rooms",
        "--students": options.students,
        "--no-report": options.no_report,
        "--strict": options.strict,
    }
    words += [flag for flag, is_on in switches.items() if is_on]
    return " ".join(map(shell_word, words))


def _exit_status(result: "Result") -> int:
    if result.interrupted:
        return 130
    return int(bool(result.clashes) if result.mended else result.timetable is None)


def _unread(options: Namespace, began: float) -> int:
    """The result of a run whose time ended before its input was read."""
    nothing: dict[str, Any] = {"cost": None, "first_valid_seconds": None}
    nothing |= {"stages": [], "unplaced": [], "conflict": [], "warnings": [], "clashes": []}
    nothing |= {"rounds": []}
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
    say(
        "unknown: The time limit ended while the input was being read.",
        show.written(options.out, files),
    )
    return 1


@dataclass
class Solving:
    """`run`, or a command that mends a timetable."""

    options: Namespace
    progress: Progress
    signals: Signals

    def run(self, read: Callable[[], tuple[Project, Timetable]]) -> int:
        options, began = self.options, self.progress.began
        if api.is_itc19(options.problem):
            return self._compete(*read())
        reading_seconds = max(LEAST_READING_SECONDS, options.time_limit or math.inf)
        if not (given := _by(began + reading_seconds, read)):
            return _unread(options, began)
        project, old = given
        if options.command == "reschedule" and not (verdict := check(project.problem, old)).valid:
            say(show.verdict(project.problem, old, verdict), show.REPAIR_FIRST)
            return 1
        Output(options.out, (*RESULTS, BEST_SO_FAR), project.inputs)  # fails before the work
        with publishing_into(options.out):
            return self._solve_and_publish(project, old)

    def _watch(
        self, project: Project, old: Timetable, checkpoint: Checkpoint, reserve: float = 0.0
    ) -> "Result":
        """Solves, while it shows the progress and keeps the best timetable on disk."""

        def observe(incumbent: "Incumbent", budget: Budget) -> None:
            self.signals.safe_point()
            checkpoint.offer(incumbent.worth_keeping, incumbent.problem)
            self.progress.observe(incumbent, budget)

        logger.info("{}: {}", project.problem.name, show.size(project.problem))
        result = _result(self.options, project, old, Clock(self.progress.began, reserve, observe))
        self.signals.deferred = True
        self.progress.clear()
        return result

    def _compete(self, project: Any, old: Timetable) -> int:
        """An ITC-2019 instance has files of its own, and no ledger."""
        out = self.options.out
        checkpoint = project.checkpoint(out, self.progress.began)
        result = self._watch(project, old, checkpoint)
        files = api.save(project, result, out, publish=not self.options.no_report)
        checkpoint.discard()
        say(*show.solution(result), show.written(out, files))
        return _exit_status(result)

    def _solve_and_publish(self, project: Project, old: Timetable) -> int:
        options = self.options
        # A ledger that cannot be read is told of before the work, and not after it.
        published_in(Ledger(options.out), project.problem)
        checkpoint = Checkpoint(project.problem, options.out, options.students)
        steps = getattr(options, "steps", None)
        limit = api.settings_of(project, time_limit=options.time_limit, steps=steps).seconds
        reporting = 0 if options.no_report else _report_seconds(project.problem)
        reserve = reporting if reporting < limit / 3 + GRACE_SECONDS else 0
        result = self._watch(project, old, checkpoint, reserve)
        crowded = [doubt.message for doubt in result.warnings if doubt.rule == "seats"]
        if options.strict and crowded:  # which is known only once there are rooms
            raise InputError(*crowded)
        if step := result.next_step:
            result.next_step = step._replace(line=_to_paste(options, step.command))
        deadline = time.monotonic() + limit + GRACE_SECONDS - result.seconds
        publication = Publication.of_result(project, result, options.out, options.students)
        files = publication.write(_reports(options, publication, deadline))
        checkpoint.discard()
        self._tell(result, publication, files)
        return _exit_status(result)

    def _tell(self, result: "Result", publication: Publication, files: list[str]) -> None:
        if result.mended:
            say(show.rescheduled(result))
        else:
            say(show.result(result, self.progress.conflicts_shown), *show.clashes(result.clashes))
        if result.changes is None and result.timetable is not None:
            say(*show_publication.changes(publication))
        say(*show_publication.outcome(publication, files))
        if result.mended and result.mended.changed:
            say("Make exceptions.csv your table 'exceptions'.")
        if publication.students:
            say(show_publication.for_upload(self.options.problem, self.options.out, files))
        say(*show.next_step(result), *show.doubts(publication.timetable.warnings))


def _summary_beside(timetable: Path) -> dict[str, Any] | None:
    with contextlib.suppress(OSError, ValueError, RecursionError):
        summary = json.loads(timetable.with_name("summary.json").read_bytes())
        return summary if isinstance(summary, dict) else None
    return None


def report(options: Namespace, project: Project, timetable: Timetable) -> int:
    out = options.out
    if api.is_itc19(options.problem):
        files = api.report(project, timetable, out)
        verdict = api.check(project, timetable)
        say(show.verdict(project.problem, timetable, verdict), show.written(out, files))
        return int(not verdict.valid)
    with publishing_into(out):
        publication = api.publication_of(project, timetable, out, options.students, options.since)
        publication.summary = _summary_beside(options.timetable)
        files = [] if publication.is_held_back else publication.write(publication.reports())
    say(show.verdict(project.problem, timetable, publication.verdict))
    if files:
        say(*show.clashes(publication.succession.clashes), *show_publication.changes(publication))
    say(*show_publication.outcome(publication, files), *show.doubts(publication.timetable.warnings))
    return int(not publication.verdict.valid)
