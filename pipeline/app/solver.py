"""What the solver's process does: one job, whose result it then puts in by itself."""

import contextlib
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import psutil
from loguru import logger

from pipeline import api
from pipeline.api.given import pinned
from pipeline.app.mended import changes_in_words
from pipeline.app.offers import report_of
from pipeline.app.ways_out import conflicts_shown
from pipeline.edit import results
from pipeline.edit.folder import as_json
from pipeline.edit.job import OUTCOME, PROGRESS, STOP, Outcome, Task
from pipeline.edit.stored import Stored
from pipeline.edit.working import Working
from pipeline.edit.workspace import Workspace
from pipeline.read.project import Project
from pipeline.report.section_changes import moves_of_students
from pipeline.run.clock import Clock
from pipeline.run.fingerprint import fingerprint
from pipeline.run.incumbent import Incumbent
from pipeline.run.result import Result
from pipeline.storage.whole import replace_whole
from pipeline.write.checkpoint import Checkpoint
from stages.messages import Message, Named, listed
from stages.problem import Problem
from stages.problem.pins import Pin
from stages.support.budget import Budget
from stages.support.listener import Listener
from stages.support.sentences import block_named
from stages.timetable import Blocks, Timetable

TELLING_SECONDS = 0.4
MOST_MOMENTS = 200


def _afresh(project: Project, timetable: Timetable, **limits: Any) -> Result:
    """Of the timetable, only its pins count."""
    if timetable.pins:
        project = replace(project, problem=pinned(project, timetable))
    return api.solve(project, **limits)


SOLVERS: dict[str, Callable[..., Result]] = {
    "solve": _afresh,
    "improve": api.improve,
    "repair": api.repair,
    "rooms": api.rooms,
    "cheaper_rooms": partial(api.rooms, free=True),
    "section": api.section,
}


class Watch:
    """Tells the app how far the run is, keeps its best timetable, and listens for Stop."""

    def __init__(self, problem: Problem, folder: Path, seconds: float) -> None:
        self.folder, self.seconds = folder, seconds
        self.checkpoint = Checkpoint(problem, folder)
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
            replace_whole(self.folder / PROGRESS, as_json(progress))
        if (self.folder / STOP).exists() or not self.folder.exists():
            raise KeyboardInterrupt  # which the solvers take for "return the best so far"


def _fails_without_pins(result: Result) -> bool:
    """Whether a conflict shows that the pins are not to blame."""
    return any(
        conflict.requirements
        and not any(isinstance(each.subject, Pin) for each in conflict.requirements)
        for conflict in result.conflicts
    )


def _lost_pins(working: Working, held: Blocks, found: Timetable) -> list[Message]:
    """Where the solver could not even begin, they are those that break a rule by themselves."""
    pins = set(held)
    lost = pins - set(found)
    if not found:
        lost = {
            pin for each in working.faults if pins.issuperset(each.blocks) for pin in each.blocks
        }
    return [block_named(working.problem.calendar, pin) for pin in sorted(lost)]


def _solved(working: Working, task: Task, clock: Clock) -> Outcome:
    solve, timetable, problem = SOLVERS[task.kind], working.timetable, working.project.problem
    if task.kind == "repair":
        timetable = working.draft.timetable.with_resized(problem, timetable)
    if task.kind == "solve":
        timetable = replace(timetable, pins=working.held_pins)
    result = solve(working.project, timetable, time_limit=task.seconds, clock=clock)
    pins = () if task.kind == "section" else timetable.pins
    # A new timetable changes everything, and that is for Versions to compare.
    has_mended = task.kind != "solve" and result.timetable is not None
    report: dict[str, Any] = {
        "stopped": result.interrupted,
        "bound": result.bound,
        "isPinned": bool(pins) and not _fails_without_pins(result),
        "lostPins": _lost_pins(working, pins, result.blocks) if pins else [],
        "moved": result.moved,
        "changes": changes_in_words(problem, timetable, result.blocks) if has_mended else [],
        "studentMoves": moves_of_students(problem, timetable, result.blocks) if has_mended else [],
        "fewestMoves": result.fewest_moves_proven,
        "fewestMovesWith": listed(result.fewest_moves_with),
        "moreMoves": result.more_moves and result.more_moves.message,
        "nextStep": result.next_step and result.next_step.message,
        "conflicts": conflicts_shown(working.reading, result.conflicts, timetable),
        "unplaced": [
            {"name": Named("meeting", each.meeting), "reason": each.message}
            for each in result.unplaced
        ],
    }
    # A proof that takes some times or pins as given says nothing of other timetables.
    bound = None if pins or result.least_with else result.bound
    found = Stored.of(result.problem, result.blocks).entries
    proven_for = fingerprint(result.problem, result.blocks)
    return Outcome(working.about, found, result.status, result.cost, bound, proven_for, report)


def _advised(working: Working, task: Task, clock: Clock) -> Outcome:
    advice = api.advise(working.project, working.timetable, time_limit=task.seconds, clock=clock)
    return Outcome(working.about, report=report_of(working.reading, advice))


def work(_: Listener, __: Budget, config: Path, out: Path | None) -> None:
    """It opens the project as a second app would."""
    logger.enable("pipeline")
    with contextlib.suppress(psutil.Error, OSError):  # the page must stay quick meanwhile
        psutil.Process().nice(getattr(psutil, "BELOW_NORMAL_PRIORITY_CLASS", 10))
    with logger.catch():
        workspace = Workspace(config, out)
        with workspace.alone():
            task = workspace.job.task
            working = workspace.working()
            folder = workspace.job.folder
        assert task
        clock = Clock(observer=Watch(working.project.problem, folder, task.seconds))
        outcome = (_advised if task.kind == "advise" else _solved)(working, task, clock)
        replace_whole(folder / OUTCOME, as_json(vars(outcome), working.reading.words.of))
        with workspace.alone():
            results.take_in(workspace)
