"""Putting what a job has found in use, and keeping the timetable that it replaces."""

import contextlib
from dataclasses import replace

from pipeline.edit.commands import Command, carry_out
from pipeline.edit.folder import Files, as_json, read_json
from pipeline.edit.job import OUTCOME, Kind, Outcome, Task
from pipeline.edit.opening import load_for_editing
from pipeline.edit.stored import Stored
from pipeline.edit.working import Working
from pipeline.edit.workspace import Workspace
from pipeline.errors import InputError, Refusal
from pipeline.write.output import BEST_SO_FAR
from stages.checker import check
from stages.messages import Message
from stages.support.sentences import block_named
from stages.timetable import Timetable

ADVICE = "advice.json"
NAMES = {
    "solve": Message("Solved"),
    "improve": Message("Improved"),
    "repair": Message("Repaired"),
    "rooms": Message("Rooms redone"),
    "cheaper_rooms": Message("Cheaper rooms"),
    "section": Message("Sections redone"),
}
INCOMPLETE = Message("Incomplete")
BY_HAND, AS_FOUND = Message("Adjusted by hand"), Message("As it was found")


def origin_of(working: Working) -> Message:
    """The name for a timetable in use that is no version yet."""
    return AS_FOUND if working.draft.timetable.is_same(working.draft.opened) else BY_HAND


def keep_in_use(workspace: Workspace, working: Working) -> Files:
    """The files that keep the timetable in use as a version, before anything takes its place."""
    files: Files = {}
    workspace.versions.keep(files, working, str(origin_of(working)))
    return files


def with_pins_in_use(working: Working, stored: Stored) -> Stored:
    """Blocks that stay where they are stay pinned."""
    pinned = set(working.timetable.pins)
    more = [each for each in stored.placements if each.block_in(working.problem) in pinned]
    return stored._replace(pins=tuple(dict.fromkeys([*stored.pins, *more])))


def _left_by_a_kill(workspace: Workspace, working: Working) -> Outcome:
    outcome = Outcome(working.about, report={"interrupted": True})
    problem = working.problem
    with contextlib.suppress(InputError):
        best = load_for_editing(working.project, workspace.job.folder / BEST_SO_FAR)
        outcome.placements = Stored.of(problem, best).entries
        if (verdict := check(problem, best)).valid:
            outcome.status, outcome.cost = "feasible", verdict.cost
    return outcome


def _is_better(working: Working, found: Timetable, kind: Kind) -> bool:
    """By today's tables, which may not be those that the job began with."""
    pins = working.held_pins if kind == "solve" else working.timetable.pins
    if not found or not set(pins) <= set(found):
        return False
    new, old = check(working.project.problem, found), working.verdict
    if not old.valid and kind == "solve":
        # A new timetable that fails too would only take the place of one that can be mended.
        return new.valid or len(found) > len(working.timetable)
    if not old.valid:
        return new.valid or len(found) >= len(working.timetable)
    return new.valid and (new.cost < old.cost if kind == "improve" else new.cost <= old.cost)


def _has_more_than_an_attempt(workspace: Workspace, working: Working) -> bool:
    """A job that fails leaves such a timetable in use, so that the next mending starts from it."""
    version = workspace.versions.in_use(working)
    return bool(working.timetable) and not (version and version.name == str(INCOMPLETE))


def _taking(workspace: Workspace, working: Working, task: Task, outcome: Outcome) -> Command:
    """A result that is not put in use is still kept as a version."""
    problem, files, kind = working.project.problem, workspace.job.ending, task.kind
    name = NAMES[kind] if outcome.cost is not None else INCOMPLETE
    found = with_pins_in_use(working, Stored(outcome.placements)).under(problem)
    is_better, draft, number = _is_better(working, found, kind), working.draft, 0
    if outcome.cost is None and _has_more_than_an_attempt(workspace, working):
        is_better = False
    if found and (is_better or kind != "improve") and not workspace.folder.apart:
        files |= keep_in_use(workspace, working)
        # Failing in the same way again makes no further version.
        if outcome.cost is not None or not (version := workspace.versions.having(problem, found)):
            version = workspace.versions.add(files, problem, replace(found, name=str(name)))
            version = replace(version, bound=outcome.bound, fingerprint=outcome.fingerprint)
            files |= workspace.versions.file_of(version)
        number = version.number
    if is_better:
        draft = replace(draft, timetable=Stored.of(problem, found))
    if is_better and kind != "improve" and not workspace.publishes:
        draft = replace(draft, saved=draft.timetable)
    # What it says of its result holds only if the tables are still those that it began with.
    if outcome.about != working.about:
        outcome = Outcome(report={"isOutdated": True})
    after = Working(working.reading, draft, "")
    pins = (pin for pin in working.timetable.pins if pin not in after.timetable.pins)
    dropped = [working.reading.words.say(block_named(problem.calendar, pin)) for pin in pins]
    facts = {"kind": kind, "status": outcome.status, "cost": outcome.cost, "version": number}
    effects = {"about": after.about, "isInUse": is_better, "droppedPins": dropped}
    label = Message("the solver's result, “{name}”", name=name)
    effects["label"] = str(label)
    notes = {
        "last_job": outcome.report | facts | effects | {"seconds": task.seconds},
        "saved": draft.saved,
    }
    return Command(label, timetable=draft.timetable, files=files, notes=notes)


def take_in(workspace: Workspace) -> None:
    """End the job with its outcome. While the tables have errors, that waits."""
    job = workspace.job
    if not (task := job.task) or not workspace.reading().sound_project:
        return
    working = workspace.working()
    outcome: Outcome | None = read_json(job.folder / OUTCOME, Outcome, None)
    outcome = outcome or _left_by_a_kill(workspace, working)
    if task.kind == "advise":
        advice = as_json({"about": outcome.about, "seconds": task.seconds} | outcome.report)
        files = job.ending | {workspace.folder.hidden(ADVICE): advice}
        carry_out(workspace, Command(Message("advice"), files=files))
    else:
        carry_out(workspace, _taking(workspace, working, task, outcome))
    job.clear()


def take_in_what_waits(workspace: Workspace) -> None:
    """The result of a solver that was killed, or that could not put it in itself."""
    if not workspace.job.running:
        take_in(workspace)


def recover(workspace: Workspace) -> None:
    """While nothing can be written, a result waits, and the other screens go on working."""
    with contextlib.suppress(InputError, Refusal):
        take_in_what_waits(workspace)
    left = workspace.out / BEST_SO_FAR
    if workspace.publishes or workspace.has_recovered or not workspace.reading().sound_project:
        return
    workspace.has_recovered, project = True, workspace.reading().project
    with contextlib.suppress(InputError, Refusal):
        best = load_for_editing(project, left)
        name = Message("Best of an interrupted run")
        if not workspace.versions.having(project.problem, best):
            files: Files = {}
            workspace.versions.add(files, project.problem, replace(best, name=str(name)))
            carry_out(workspace, Command(name, files=files))
