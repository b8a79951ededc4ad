"""Last term's timetable in a project that follows it, and what has changed since."""

import contextlib
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from pipeline.edit.opening import load_for_editing
from pipeline.edit.workspace import Workspace
from pipeline.errors import InputError, Refusal
from pipeline.record.lessons import ChangeRow
from pipeline.report.comparison import differences
from pipeline.report.section_changes import moves_of_students
from stages.messages import Message
from stages.timetable import Timetable

NAME = Message("Last term")
NO_VERSION = -1  # in place of a number, for an earlier timetable that the config names elsewhere


def number_of(workspace: Workspace) -> int | None:
    """Of the version that the config's `like` names."""
    if not (config := workspace.reading().config) or not config.like:
        return None
    versions, like = workspace.versions, config.like.resolve()
    numbers = (each.number for each in versions.all())
    return next((each for each in numbers if versions.path_of(each).resolve() == like), NO_VERSION)


def as_it_was(workspace: Workspace, number: int) -> Timetable:
    """A version under today's tables. It still lists the lessons that those have lost."""
    project, config = workspace.working().project, workspace.reading().config
    if number == NO_VERSION:
        if not (config and config.like):
            raise Refusal(Message("There is no such version."))
        return replace(load_for_editing(project, config.like), name=str(NAME))
    timetable = workspace.versions.get(number).under(project.problem)
    with contextlib.suppress(InputError):  # the version is whole without that file
        file = load_for_editing(project, workspace.versions.path_of(number))
        return replace(timetable, listed=file.listed)
    return timetable


def _has_another_room(row: ChangeRow) -> bool:
    """Whatever else has changed about the block."""
    return bool(row["from_room"] and row["to_day"]) and row["from_room"] != row["to_room"]


def changes_since(workspace: Workspace) -> dict[str, Any] | None:
    """How the timetable in use differs from last term's, in a few numbers."""
    working, number = workspace.working(), number_of(workspace)
    if number is None or not working.timetable:
        return None
    problem = working.project.problem
    try:
        old = as_it_was(workspace, number)
    except InputError:
        return None  # comparing with it says what is wrong
    rows = differences(problem, old, working.timetable)

    def meetings(is_meant: Callable[[ChangeRow], object]) -> int:
        return len({row["meeting"] for row in rows if is_meant(row)})

    moves = moves_of_students(problem, old, working.timetable)
    return {
        "number": number,
        "times": sum(row["change"] == "time" for row in rows),
        "rooms": sum(map(_has_another_room, rows)),
        "lengths": sum(bool(row["from_length"]) for row in rows),
        "added": sum(row["change"] == "added" for row in rows),
        "dropped": sum(row["change"] == "dropped" for row in rows),
        "lecturers": meetings(lambda row: row["from_lecturers"] or row["to_lecturers"]),
        "weeks": meetings(lambda row: row["from_weeks"]),
        "students": sum(move.is_a_change for move in moves),
    }
