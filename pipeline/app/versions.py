"""The Versions screen."""

from dataclasses import replace
from typing import Annotated, Any

from pydantic import Field

from pipeline.app import Routes
from pipeline.app.solving import in_use
from pipeline.edit.commands import Command, carry_out
from pipeline.edit.folder import Files
from pipeline.edit.results import keep_in_use, with_pins_in_use
from pipeline.edit.workspace import Workspace
from pipeline.report.comparison import comparison, with_labels
from stages.messages import Message
from stages.timetable import Timetable

Name = Annotated[str, Field(min_length=1, max_length=200)]
NAMING = Message("naming a version")


def show(workspace: Workspace) -> dict[str, Any]:
    versions = [
        {key: getattr(version, key) for key in ("number", "name", "made", "cost", "valid")}
        for version in reversed(workspace.versions.all())
    ]
    return {"versions": versions, "working": in_use(workspace)}


def rename(workspace: Workspace, number: int, name: Name) -> None:
    version = replace(workspace.versions.get(number), name=name)
    carry_out(workspace, Command(NAMING, files=workspace.versions.file_of(version)))


def keep(workspace: Workspace, seen: str, name: Name) -> None:
    """The timetable in use gets the name, if it is still the one that the page showed."""
    files: Files = {}
    if version := workspace.versions.keep(files, workspace.working(), name):
        files |= workspace.versions.file_of(replace(version, name=name))
    carry_out(workspace, Command(NAMING, {"timetable": seen}, files=files))


def bring_back(workspace: Workspace, number: int) -> dict[str, Any]:
    working, version = workspace.working(), workspace.versions.get(number)
    label = Message("bringing back version {n}, “{name}”", n=number, name=version.name)
    stored = with_pins_in_use(working, version.stored)
    files = keep_in_use(workspace, working)
    carry_out(workspace, Command(label, timetable=stored, files=files, notes={"saved": stored}))
    return {"message": Message("You are now working on “{name}”.", name=version.name)}


def compare(workspace: Workspace, first: int, second: int) -> dict[str, Any]:
    """Under today's tables. Number 0 is the timetable in use."""
    working = workspace.working()

    def side(number: int) -> tuple[Timetable, str]:
        if not number:
            return working.timetable, str(Message("In use"))
        timetable = workspace.versions.get(number).under(working.problem)
        return timetable, f"{number}. {timetable.name}"

    (one, name), (other, other_name) = side(first), side(second)
    return with_labels(comparison(working.problem, (one, other), (name, other_name)))


ROUTES: Routes = {
    "versions": show,
    "versions/name": rename,
    "versions/keep": keep,
    "versions/restore": bring_back,
    "versions/compare": compare,
}
