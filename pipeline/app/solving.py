"""The Solve and Versions screens."""

import contextlib
from dataclasses import replace
from typing import Annotated, Any

from pydantic import Field

from pipeline import api
from pipeline.app import advice, settings
from pipeline.app.folder import read_json, write_json
from pipeline.app.job import OUTCOME, Kind, Outcome, Task
from pipeline.app.versions import Version, proven_bound
from pipeline.app.workspace import Workspace
from pipeline.edit.draft import placements_of
from pipeline.edit.opening import blocks_of, load_for_editing
from pipeline.errors import InputError, Refusal
from pipeline.report.comparison import comparison, with_labels
from pipeline.run.fingerprint import fingerprint
from pipeline.settings import DEFAULT_SECONDS
from pipeline.write.output import BEST_SO_FAR
from stages.checker import check
from stages.timetable import Timetable, missing_blocks

NAMES = {
    "solve": "Solved",
    "repair": "Repaired",
    "rooms": "Rooms redone",
    "section": "Sections redone",
}
MOST_FAULTS = 20


def _left_by_a_kill(workspace: Workspace, task: Task) -> Outcome:
    project = workspace.reading().project
    outcome = Outcome(task.kind, report={"interrupted": True})
    with contextlib.suppress(InputError):
        blocks = load_for_editing(project, workspace.job.folder / BEST_SO_FAR)
        outcome.placements = placements_of(project.problem, blocks)
        if (verdict := check(project.problem, blocks)).valid:
            outcome.status, outcome.cost = "feasible", verdict.cost
    outcome.report["tables"] = fingerprint(project.problem, ())
    return outcome


def _keep(workspace: Workspace, outcome: Outcome) -> None:
    """A result that lacks blocks does not take the place of a timetable that has more."""
    session = workspace.session()
    blocks = blocks_of(session.problem, outcome.placements)
    if not blocks:
        return
    workspace.keep("Adjusted by hand" if session.draft.done else "As it was found")
    name = NAMES[outcome.kind] if outcome.cost is not None else "Incomplete"
    version = workspace.versions.add(name, session.problem, blocks)
    workspace.versions.update(
        replace(version, bound=outcome.bound, fingerprint=outcome.fingerprint)
    )
    outcome.version = version.number
    if outcome.cost is not None or len(blocks) >= len(session.view.timetable):
        workspace.work_on(version)


def progress(workspace: Workspace) -> dict[str, Any] | None:
    """How far the solver is, if it is at work. A result that has come is taken in."""
    job = workspace.job
    if not (task := job.task):
        return None
    if job.is_running(task):
        return job.progress() | {"kind": task.kind}
    is_improving = workspace.open_session and workspace.open_session.status()["progress"]
    if workspace.reading().sound_project and not is_improving:  # else the result waits
        outcome: Outcome | None = read_json(job.folder / OUTCOME, Outcome, None)
        outcome = outcome or _left_by_a_kill(workspace, task)
        if task.kind == "advise":
            advice.keep(workspace, outcome.report)
        else:
            _keep(workspace, outcome)
            write_json(workspace.folder.hidden(OUTCOME), vars(replace(outcome, placements=())))
        job.clear()
    return None


def start(
    workspace: Workspace, kind: Kind, seconds: Annotated[float, Field(gt=0, le=86_400)]
) -> None:
    session = workspace.session()
    if progress(workspace) or session.status()["progress"]:
        raise Refusal("The solver is at work already.")
    if not session.problem.meetings:
        raise Refusal("There is nothing to teach yet. Add some meetings under Data.")
    if kind == "section" and not session.problem.students:
        raise Refusal("There are no students to put into sections.")
    if kind == "advise" and not session.view.verdict.valid:
        raise Refusal("Advice needs a valid timetable. Solve or repair first.")
    old = () if kind == "solve" else placements_of(session.problem, session.view.timetable)
    workspace.job.start(Task(kind, seconds, old, session.draft.pins))


def stop(workspace: Workspace) -> None:
    workspace.job.stop()


def working(workspace: Workspace) -> dict[str, Any] | None:
    """How the working timetable stands under today's tables."""
    session = workspace.session()
    view, problem = session.view, session.problem
    if not view.timetable:
        return None
    version = workspace.versions.having(problem, view.timetable)
    return {
        "name": version.name if version else "",
        "number": version.number if version else 0,
        "valid": view.verdict.valid,
        "cost": view.verdict.cost,
        "costs": view.verdict.costs,
        "bound": proven_bound(version, problem) if version else None,
        "faultCount": len(view.faults),
        "faults": [session.in_names(text) for text in sorted(view.faults)[:MOST_FAULTS]],
        "lacksSections": any(each.rule == "sections" for each in view.verdict.broken),
        "unplaced": len(missing_blocks(problem, view.timetable)),
    }


def show(workspace: Workspace) -> dict[str, Any]:
    running = progress(workspace)
    project, in_names = workspace.reading().project, workspace.session().in_names
    problem = project.problem
    last: Outcome | None = read_json(workspace.folder.hidden(OUTCOME), Outcome, None)
    if last and last.report.get("tables") != fingerprint(problem, ()):
        last = None  # what it proved was about other tables
    findings = [] if running else api.diagnose(project)
    return {
        "progress": running,
        "size": {
            "meeting": len(problem.meetings),
            "lecturer": len(problem.lecturers),
            "group": len(problem.groups),
            "room": len(problem.rooms),
        },
        "seconds": project.settings.time_limit or DEFAULT_SECONDS,
        "moves": problem.weights.moves if problem.is_like_another else None,
        "findings": [(in_names(each.text), each.fatal) for each in findings[:MOST_FAULTS]],
        "working": working(workspace),
        "advice": advice.show(workspace),
        "last": last and last.report | {"kind": last.kind, "status": last.status},
    }


def _about(version: Version) -> dict[str, Any]:
    return {key: getattr(version, key) for key in ("number", "name", "made", "cost", "valid")}


def versions(workspace: Workspace) -> dict[str, Any]:
    progress(workspace)
    current = working(workspace)
    return {"versions": list(map(_about, reversed(workspace.versions.all()))), "working": current}


def name_version(
    workspace: Workspace, number: int, name: Annotated[str, Field(min_length=1, max_length=200)]
) -> None:
    """Number 0 is the working timetable."""
    if version := workspace.versions.get(number) if number else workspace.keep(name):
        workspace.versions.update(replace(version, name=name))


def bring_back(workspace: Workspace, number: int) -> dict[str, Any]:
    version = workspace.versions.get(number)
    workspace.work_on(version)
    return {"message": f"You are now working on “{version.name}”."}


def stay_close(workspace: Workspace, moves: Annotated[int, Field(ge=0, le=1000)]) -> None:
    settings.write(workspace, {("weights", "moves"): str(moves)})


def compare(workspace: Workspace, first: int, second: int) -> dict[str, Any]:
    """Under today's tables. Number 0 is the working timetable."""
    session = workspace.session()

    def side(number: int) -> tuple[Timetable, str]:
        if not number:
            return session.view.timetable, "In use"
        version = workspace.versions.get(number)
        return version.blocks(session.problem), f"{number}. {version.name}"

    (one, name), (other, other_name) = side(first), side(second)
    return with_labels(comparison(session.problem, (one, other), (name, other_name)))
