"""The screen that lays a new study plan over the open project."""

from pathlib import Path
from typing import Any

from pipeline import api
from pipeline.app import Routes, uploads
from pipeline.app.import_found import found_in
from pipeline.edit.commands import Command, Outdated, carry_out
from pipeline.edit.folder import NeedsCleanCopy
from pipeline.edit.overlay.cells import cells_for, tried_out
from pipeline.edit.overlay.differences import Differences
from pipeline.edit.workspace import Workspace
from pipeline.errors import InputError, Refusal
from pipeline.importing import Importer
from pipeline.read.listing import Reading
from pipeline.read.listing.plan.untimed import NO_ROOMS, NO_TIMES, SOFT_RULES
from pipeline.read.listing.sheets import Cells
from pipeline.record.events import digest
from stages.messages import Message, counted

ONLY_FOR_A_NEW_PROJECT = (NO_TIMES, NO_ROOMS, SOFT_RULES)
OUTDATED = Message("The tables have been changed since. This is what the plan would do now.")


def _stamp(workspace: Workspace) -> str:
    return digest(workspace.reading().stamps)


def _read(workspace: Workspace, path: Path, answers: dict[str, str]) -> Reading:
    importer = Importer(path)
    importer.find_answers(workspace.path.absolute().parent.parent)
    return importer.read(answers)


def _remarks(plan: Reading) -> list[Message]:
    remarks = [each for each in plan.remarks if each.key not in ONLY_FOR_A_NEW_PROJECT]
    for cause, sources in plan.left_out:
        rows = str(Cells(sources=sources))
        remarks.append(Message("{rows}: left out, since {cause}", rows=rows, cause=cause))
    return remarks


def _names(differences: Differences) -> list[dict[str, Any]]:
    """Those that the user may put right, each with the project's names that are still free."""
    names = differences.names
    free = {role: sorted(set(known) - names.taken(role)) for role, known in names.known.items()}
    return [
        each._asdict() | {"free": free[each.role]}
        for each in names.matches.values()
        if each.is_given or not each.is_sure or (not each.ours and free[each.role])
    ]


def _outcome(
    workspace: Workspace, differences: Differences, ticks: dict[str, bool]
) -> list[Message]:
    reading = workspace.reading()
    cells, told = cells_for(reading, differences.chosen(ticks))
    try:
        findings = api.diagnose(tried_out(reading, cells))
    except NeedsCleanCopy:  # that is offered when the plan is applied
        return told
    except Refusal as error:
        return [*told, error.message]
    return [*told, *(each.message for each in findings if each.fatal)]


def show(
    workspace: Workspace,
    file: str,
    answers: dict[str, str],
    same: dict[str, str],
    ticks: dict[str, bool],
) -> dict[str, Any]:
    path = uploads.path_of(file)
    shown: dict[str, Any] = {"name": path.name, "stamp": _stamp(workspace), "faults": []}
    shown |= {"found": None, "changes": [], "names": [], "notes": [], "outcome": []}
    try:
        plan = _read(workspace, path, answers)
        shown["found"] = None if plan.timetable else found_in(plan)
        differences = Differences(plan, workspace.reading(), same)
    except InputError as error:
        return shown | {"faults": error.messages}
    except Refusal as error:
        return shown | {"faults": [error.message]}
    changes = [
        {"key": each.key, "kind": each.kind, "text": each.message, "isTicked": each.is_ticked}
        for each in differences.changes
    ]
    return shown | {
        "changes": changes,
        "names": _names(differences),
        "notes": [*differences.notes(), *_remarks(plan)],
        "outcome": _outcome(workspace, differences, ticks),
    }


def apply(
    workspace: Workspace,
    file: str,
    answers: dict[str, str],
    same: dict[str, str],
    ticks: dict[str, bool],
    stamp: str,
) -> dict[str, Any]:
    """`ticks` has those that the user has set or cleared, and `stamp` what they have seen."""
    reading, path = workspace.reading(afresh=True), uploads.path_of(file)
    if stamp != _stamp(workspace):
        raise Outdated(OUTDATED)
    changes = Differences(_read(workspace, path, answers), reading, same).chosen(ticks)
    cells, _ = cells_for(reading, changes)
    tried_out(reading, cells)
    carry_out(
        workspace, Command(Message("laying {file} over the project", file=path.name), cells=cells)
    )
    told = Message(
        "The plan is in the tables, with {changes}.", changes=counted(len(changes), "change")
    )
    return {"message": told}


ROUTES: Routes = {"plan": show, "plan/apply": apply}
