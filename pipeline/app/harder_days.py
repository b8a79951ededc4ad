"""Whose days get harder if the timetable in use is published."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from pipeline.app import last_term
from pipeline.edit.opening import load_for_editing
from pipeline.edit.workspace import Workspace
from pipeline.errors import InputError
from pipeline.importing import PUBLISHED
from pipeline.record.ledger import Ledger
from pipeline.record.lessons import lessons_as_told
from pipeline.report.days_compared import DaysCompared
from pipeline.report.days_in_words import lesser_in_words, usual_in_words, whose_get_harder
from pipeline.report.succession import Succession
from stages.messages import Message
from stages.timetable import Timetable
from stages.told import Lesson

AS_IMPORTED = Message("As imported")  # the name of a version
LAST_PUBLISHED = Message("the timetable last published")
MEANING = Message(
    "A day's length is its classes, its time from first class to last, or its longest stretch"
    " without a break. “Usual” is what nine days in ten kept to."
)


def _told_to_students(workspace: Workspace, succession: Succession) -> Sequence[Lesson]:
    """A command may have written a later timetable for the office, which they have not seen."""
    public = Ledger(workspace.public)
    if not public.is_published:
        return ()
    if not (succession.base and public.last and succession.base.entry.made == public.last.made):
        unfiled = replace(succession.timetable, file=None)
        succession = Succession(succession.project, unfiled, workspace.public)
    return succession.before.lessons


def _imported(workspace: Workspace) -> Timetable | None:
    """Its version is better than its file, because that follows every renaming."""
    for version in workspace.versions.all():
        if version.name == str(AS_IMPORTED):
            return last_term.as_it_was(workspace, version.number)
    file = workspace.path.with_name(PUBLISHED)
    return load_for_editing(workspace.working().project, file) if file.is_file() else None


def _known_to_people(
    workspace: Workspace, succession: Succession
) -> tuple[Message, Sequence[Lesson]]:
    """The timetable that people know, each lesson with the people who had it then."""
    problem = workspace.working().project.problem
    if lessons := _told_to_students(workspace, succession):
        return LAST_PUBLISHED, lessons
    if imported := _imported(workspace):
        return Message("the imported timetable"), lessons_as_told(problem, imported)
    if (number := last_term.number_of(workspace)) is not None:
        earlier = last_term.as_it_was(workspace, number)
        return Message("last term's timetable"), lessons_as_told(problem, earlier)
    return LAST_PUBLISHED, succession.before.lessons  # by a command, if at all


def show(workspace: Workspace, succession: Succession) -> dict[str, Any] | None:
    """None while there is nothing to publish, or nothing to compare it with."""
    working = workspace.working()
    if not working.timetable or not working.verdict.valid:
        return None
    try:
        name, earlier = _known_to_people(workspace, succession)
    except InputError as error:
        title = Message("Whose days get longer is not known")
        why = Message("The earlier timetable cannot be read. {fault}", fault=error.messages[0])
        return {"title": title, "about": [why], "people": [], "lesser": [], "isGood": False}
    if not earlier:
        return None
    days = DaysCompared(working.project.problem, earlier, succession.lessons)
    harder, lesser = days.harder(), days.lesser_changes()
    title = Message("{whose}, compared with {name}", whose=whose_get_harder(harder), name=name)
    roles = dict.fromkeys(person["role"] for person in harder + lesser["longer_day"])
    about = [MEANING, *(usual_in_words(role, days.usual[role], days.unit) for role in roles)]
    return {
        "title": title,
        "about": about,
        "people": harder,
        "lesser": lesser_in_words(lesser),
        "isGood": not harder and not any(lesser.values()),
    }
