"""The Solve screen, and starting the solver from any screen."""

from typing import Annotated, Any

from pydantic import Field

from pipeline import api
from pipeline.app import Routes, advice, last_term, settings, solver, students
from pipeline.app.waivers import in_full
from pipeline.app.ways_out import finding_shown
from pipeline.edit.commands import Command, carry_out, keep_draft
from pipeline.edit.job import Kind, Task
from pipeline.edit.results import origin_of, take_in_what_waits
from pipeline.edit.waivers import tried_out
from pipeline.edit.working import Working
from pipeline.edit.workspace import Workspace
from pipeline.errors import InputError, Refusal
from pipeline.settings import DEFAULT_SECONDS
from stages.messages import Message
from stages.problem import Problem, Waiver
from stages.support.sentences import block_named
from stages.timetable import missing_blocks

MOST_FAULTS = 20


def _refuse_pins_in_lost_rooms(working: Working, kind: Kind) -> None:
    for pin in working.held_pins if kind == "solve" else working.timetable.pins:
        if pin.room and pin.room not in working.problem.room:
            raise Refusal(
                Message(
                    "{block} is pinned in room {room}, which is gone. Unpin it under Adjust.",
                    block=block_named(working.problem.calendar, pin),
                    room=pin.room,
                )
            )


def start(
    workspace: Workspace, kind: Kind, seconds: Annotated[float, Field(gt=0, le=86_400)]
) -> None:
    if workspace.job.running:
        raise Refusal(Message("The solver is at work already."))
    take_in_what_waits(workspace)  # a result that still waits must not be cleared away
    working = workspace.working()
    if not working.problem.meetings:
        raise Refusal(Message("There is nothing to teach yet. Add some meetings under Data."))
    if kind == "section" and not working.problem.students:
        raise Refusal(Message("There are no students to put into sections."))
    if kind == "advise" and not working.verdict.valid:
        raise Refusal(Message("Advice needs a valid timetable. Solve or repair first."))
    if kind != "section":
        _refuse_pins_in_lost_rooms(working, kind)
    keep_draft(workspace)
    out = workspace.out.absolute() if workspace.publishes else None
    workspace.job.start(Task(kind, seconds), solver.work, workspace.path.absolute(), out)


def last_job(workspace: Workspace) -> dict[str, Any] | None:
    """How it ended, for as long as the tables and the timetable are those that it left."""
    last = workspace.draft.last_job
    return last if last and last["about"] == workspace.working().about else None


def in_use(workspace: Workspace) -> dict[str, Any] | None:
    """How the timetable in use stands under today's tables."""
    working = workspace.working()
    if not working.timetable:
        return None
    version, verdict = workspace.versions.in_use(working), working.verdict
    faults = list(dict.fromkeys(each.message for each in working.faults))
    return {
        "stamp": working.stamp,
        "name": version.name if version else "",
        "origin": origin_of(working),
        "number": version.number if version else 0,
        "valid": verdict.valid,
        "cost": verdict.cost,
        "costs": verdict.costs,
        "bound": version and version.proven_bound(working.problem),
        "heldPins": len(working.held_pins),
        "faultCount": len(faults),
        "faults": faults[:MOST_FAULTS],
        "lacksSections": any(each.rule == "sections" for each in verdict.broken),
        "notYetPlaced": students.not_yet_placed(working),
        "crowded": students.crowded(working),
        "unplaced": len(missing_blocks(working.problem, working.timetable)),
    }


def size_of(problem: Problem) -> dict[str, int]:
    roles = ("meeting", "lecturer", "group", "room")
    return {role: len(getattr(problem, f"{role}s")) for role in roles}


def _why_a_result_waits(workspace: Workspace) -> tuple[Message, ...]:
    try:
        take_in_what_waits(workspace)
    except Refusal as refusal:
        return (refusal.message,)
    except InputError as error:
        return error.messages
    return ()


def show(workspace: Workspace) -> dict[str, Any]:
    running, reading = workspace.job.progress(), workspace.reading()
    project, problem = reading.project, reading.project.problem
    findings = [] if running else api.diagnose(project)
    fatal = [each for each in findings if each.fatal]
    odd = [each for each in findings if not each.fatal]
    return {
        "progress": running,
        "waiting": _why_a_result_waits(workspace),
        "size": size_of(problem),
        "seconds": project.settings.time_limit or DEFAULT_SECONDS,
        "moves": problem.weights.moves if problem.is_like_another else None,
        "findings": [finding_shown(reading, each) for each in fatal[:MOST_FAULTS]],
        "oddities": [finding_shown(reading, each) for each in odd[:MOST_FAULTS]],
        "working": in_use(workspace),
        "advice": advice.show(workspace),
        "lastTerm": None if running else last_term.changes_since(workspace),
        "last": last_job(workspace),
    }


def stay_close(workspace: Workspace, moves: Annotated[int, Field(ge=0, le=1000)]) -> None:
    label = Message("how closely the earlier timetable is followed")
    settings.write(workspace, label, {("weights", "moves"): str(moves)})


def allow(workspace: Workspace, waiver: dict[str, Any], reason: str) -> dict[str, Message]:
    """Take a way out of one of the last job's conflicts."""
    reading = workspace.reading(afresh=True)
    last = last_job(workspace) or {}
    conflicts = last.get("conflicts", ())
    if waiver not in (way.get("waiver") for conflict in conflicts for way in conflict["ways"]):
        raise Refusal(Message("The tables or the timetable have changed since. Solve again."))
    wanted = Waiver(**waiver)
    cells, _ = tried_out(reading, [wanted], reason)
    label = Message("Allowed: {waivers}", waivers=in_full(reading.project.problem, wanted))
    carry_out(workspace, Command(label, cells=cells))
    if last["kind"] == "rooms":
        return {"message": Message("{done}. Now redo the rooms.", done=label)}
    return {"message": Message("{done}. Now solve again.", done=label)}


ROUTES: Routes = {
    "solve": show,
    "solve/allow": allow,
    "solve/closeness": stay_close,
}
