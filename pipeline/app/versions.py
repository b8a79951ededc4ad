"""The Versions screen."""

from dataclasses import replace
from typing import Annotated, Any

from pydantic import StringConstraints

from pipeline.app import Routes, last_term
from pipeline.app.solving import in_use
from pipeline.edit.commands import Command, carry_out
from pipeline.edit.folder import Files
from pipeline.edit.results import keep_in_use, with_pins_in_use
from pipeline.edit.workspace import Workspace
from pipeline.report.comparison import comparison, with_labels
from pipeline.report.section_changes import moves_of_students
from stages.messages import Message, listed
from stages.support.sentences import block_named
from stages.timetable import Timetable

Name = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=200)]
NAMING = Message("naming a version")


def show(workspace: Workspace) -> dict[str, Any]:
    versions = [
        {key: getattr(version, key) for key in ("number", "name", "made", "cost", "valid")}
        for version in reversed(workspace.versions.all())
    ]
    return {
        "versions": versions,
        "working": in_use(workspace),
        "lastTerm": last_term.changes_since(workspace),
    }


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
    told = Message("You are now working on “{name}”.", name=version.name)
    pins = workspace.working().timetable.pins
    if left := [pin for pin in working.timetable.pins if pin not in pins]:
        told = Message(
            "{told} The version that you have left keeps its pins on {blocks}.",
            told=told,
            blocks=listed((block_named(working.problem.calendar, pin) for pin in left), 3),
        )
    return {"message": told}


def compare(workspace: Workspace, first: int, second: int) -> dict[str, Any]:
    """Under today's tables. Number 0 is the timetable in use."""
    working = workspace.working()
    problem = working.project.problem

    def side(number: int) -> tuple[Timetable, str]:
        if not number:
            return working.timetable, str(Message("In use"))
        timetable = last_term.as_it_was(workspace, number)
        return timetable, f"{number}. {timetable.name}" if number > 0 else timetable.name

    (one, name), (other, other_name) = side(first), side(second)
    compared = with_labels(comparison(problem, (one, other), (name, other_name)))
    return compared | {"students": moves_of_students(problem, one, other)}


ROUTES: Routes = {
    "versions": show,
    "versions/name": rename,
    "versions/keep": keep,
    "versions/restore": bring_back,
    "versions/compare": compare,
}
