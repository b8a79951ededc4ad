"""What a page may ask for. A request's JSON gives the arguments, which their types check."""

import contextlib
from collections.abc import Callable, Set
from typing import Any

from pipeline.app import (
    Routes,
    adjust,
    advice,
    bookings,
    coming,
    history,
    home,
    importing,
    next_term,
    notices,
    painting,
    publishing,
    rules,
    settings,
    shortcut,
    solving,
    students,
    study_plan,
    tables,
    term,
    unsent,
    versions,
    wishes,
)
from pipeline.app.habits import screen as habits
from pipeline.app.habits.newcomers import newcomers
from pipeline.app.habits.noted import has_habits
from pipeline.edit.opening import timetable_in
from pipeline.edit.readable import EVERY_TABLE, FOR_CHOICES, FOR_PUBLISHING, FOR_THE_WEEK
from pipeline.edit.reading import Reading
from pipeline.edit.workspace import Workspace
from pipeline.errors import InputError
from pipeline.read.schema import TABLES

MOST_NOTES = 500


def _row_counts(workspace: Workspace) -> dict[str, int]:
    counts, sheets = dict.fromkeys(TABLES, 0), workspace.reading().found_sheets
    for table in TABLES:
        with contextlib.suppress(InputError):  # it is among the notes
            counts[table] = len(sheets[table].rows) if sheets else 0
    return counts


def _has_students(reading: Reading, rows: dict[str, int]) -> bool:
    if reading.errors:
        return bool(rows["students"] or rows["enrolments"])
    return bool(reading.project.problem.students)


def status(workspace: Workspace) -> dict[str, Any]:
    """What every screen shows. It is asked for often, so it reads nothing that has not changed."""
    # First, so that a job is never said to have ended while the rest is from before its result.
    progress = workspace.job.progress()
    reading, draft = workspace.reading(), workspace.draft
    errors, rows = len(reading.errors), _row_counts(workspace)
    return {
        "name": reading.config.name if reading.config else workspace.folder.name,
        "stamp": workspace.stamp,
        "progress": progress,
        "errors": errors,
        "doubts": len(reading.notes) - errors,
        "notes": [note._asdict() for note in reading.notes[:MOST_NOTES]],
        "rows": rows,
        "hasTimetable": bool(draft.timetable.entries or timetable_in(workspace.out)),
        "hasStudents": _has_students(reading, rows),
        "hasHabits": has_habits(reading),
        "newcomers": sum(map(len, newcomers(reading))),
        "undo": draft.done[-1].label if draft.done else "",
        "redo": draft.undone[-1].label if draft.undone else "",
    }


AT_HOME: Routes = {
    **home.ROUTES,
    **next_term.ROUTES,
    "home/shortcut": shortcut.make,
    "home/quit": lambda home: home.quit(),
    "import": importing.show,
    "import/mark": importing.mark,
    "import/create": importing.create,
}
# All that `urnik edit` has in an output folder apart from the project.
IN_ADJUST: Routes = {
    "status": lambda workspace: None,  # every answer comes with it
    "undo": history.undo,
    "redo": history.redo,
    "solve/start": solving.start,
    "solve/stop": lambda workspace: workspace.job.stop(),
    "solve/last": solving.last_job,
    **adjust.ROUTES,
}
IN_A_PROJECT: Routes = {
    **IN_ADJUST,
    **habits.ROUTES,
    **tables.ROUTES,
    **study_plan.ROUTES,
    **painting.ROUTES,
    **rules.ROUTES,
    **settings.ROUTES,
    **wishes.ROUTES,
    **solving.ROUTES,
    **advice.ROUTES,
    **students.ROUTES,
    **term.ROUTES,
    **unsent.ROUTES,
    **bookings.ROUTES,
    **versions.ROUTES,
    **publishing.ROUTES,
    **coming.ROUTES,
}
# Each gives a file's name and content.
FILES: dict[str, Callable[..., tuple[str, bytes]]] = {
    "wishes": wishes.page,
    "students": publishing.students_zip,
    "office": publishing.office_workbook,
    "sections": students.sections_file,
    "class-lists": students.class_lists,
    "changes": notices.changes_file,
    "section-changes": notices.section_changes_file,
}
# The tables that must have no errors. All else works on what can be read.
NEEDS: dict[str, Set[str]] = {
    "solve": FOR_THE_WEEK,
    "solve/start": FOR_THE_WEEK,
    "advice/accept": FOR_THE_WEEK,
    "habits/rule": {"rules", "waivers"},
    "habits/soften": {"rules", "waivers"},
    "habits/drop": {"rules", "waivers"},
    "habits/new-room": EVERY_TABLE,
    "habits/new-meeting": EVERY_TABLE,
    "wishes/preview": {"lecturers", "preferences"},
    "wishes/take": {"lecturers", "preferences"},
    "file/wishes": {"lecturers", "preferences"},
    "adjust/choose": FOR_CHOICES,
    "adjust/export": FOR_CHOICES,
    "adjust/save": FOR_CHOICES,
    "versions/keep": FOR_CHOICES,
    "versions/restore": FOR_CHOICES,
    "versions/compare": FOR_THE_WEEK,
    "students/move": FOR_CHOICES,
    "students/swap": FOR_CHOICES,
    "file/sections": FOR_CHOICES,
    "file/class-lists": FOR_CHOICES,
    "term/change": {"meetings", "exceptions"},
    "term/propose": FOR_PUBLISHING,
    "term/book": {"meetings", "bookings", "exceptions"},
    "publish/now": FOR_PUBLISHING,
    "publish/correction": FOR_PUBLISHING,
    "publish/correct": FOR_PUBLISHING,
    "publish/withdraw": FOR_PUBLISHING,
    "publish/keep": FOR_PUBLISHING,
    "file/office": EVERY_TABLE,
}
