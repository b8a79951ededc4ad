"""Undo and Redo, which stand on every screen."""

from typing import Any

from pipeline.edit.commands import refuse_if_changed, retrace
from pipeline.edit.workspace import Workspace
from stages.messages import Message


def _retraced(workspace: Workspace, seen: str | None, undoing: bool) -> dict[str, Any]:
    """`seen` is the project's stamp when the button said what it would do."""
    refuse_if_changed(workspace, {"timetable": seen} if seen else {})
    if not (step := retrace(workspace, undoing)):
        return {}
    told = Message("Undone: {step}." if undoing else "Redone: {step}.", step=step.label)
    project = workspace.reading().sound_project
    if project and not all(each.block_in(project.problem) for each in step.come.placements):
        told = Message(
            "{told} The tables no longer have that block or time, so it shows only once they do.",
            told=told,
        )
    return {"message": told, "cell": step.cells[0][:2] if step.cells else None}


def undo(workspace: Workspace, seen: str | None = None) -> dict[str, Any]:
    return _retraced(workspace, seen, undoing=True)


def redo(workspace: Workspace, seen: str | None = None) -> dict[str, Any]:
    return _retraced(workspace, seen, undoing=False)
