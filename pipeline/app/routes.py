"""What a page may ask for. A request's JSON gives the arguments, which their types check."""

import contextlib
from collections.abc import Callable
from typing import Any

from pipeline.app import (
    advice,
    bookings,
    coming,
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
    tables,
    term,
    wishes,
)
from pipeline.app.workspace import Workspace
from pipeline.errors import InputError
from pipeline.read.schema import TABLES
from pipeline.record.events import digest

MOST_NOTES = 500


def _row_counts(workspace: Workspace) -> dict[str, int]:
    counts, sheets = dict.fromkeys(TABLES, 0), workspace.reading().found_sheets
    for table in TABLES:
        with contextlib.suppress(InputError):  # it is among the notes
            counts[table] = len(sheets[table].rows) if sheets else 0
    return counts


def status(workspace: Workspace) -> dict[str, Any]:
    """What every screen shows. It is asked for often, so it reads nothing that has not changed."""
    workspace.take_up_the_import()
    reading, history = workspace.reading(), workspace.edits.history()
    errors = sum(not note.doubt for note in reading.notes)
    return {
        "name": workspace.folder.name,
        "stamp": digest(reading.stamps),
        "progress": solving.progress(workspace),
        "errors": errors,
        "doubts": len(reading.notes) - errors,
        "notes": [note._asdict() for note in reading.notes[:MOST_NOTES]],
        "rows": _row_counts(workspace),
        "hasTimetable": workspace.has_timetable,
        "hasStudents": bool(reading.sound_project and reading.project.problem.students),
        "undo": history.done[-1].label if history.done else "",
        "redo": history.undone[-1].label if history.undone else "",
    }


AT_HOME: dict[str, Callable[..., object]] = {
    "home": home.show,
    "home/open": home.open_folder,
    "home/example": home.example,
    "home/create": home.create,
    "home/next-term": next_term.create,
    "home/shortcut": shortcut.make,
    "home/quit": lambda home: home.quit(),
    "import": importing.show,
    "import/create": importing.create,
}
IN_A_PROJECT: dict[str, Callable[..., object]] = {
    "status": lambda workspace: None,  # every answer comes with it
    "table": tables.show,
    "table/edit": tables.edit,
    "table/undo": tables.undo,
    "table/redo": tables.redo,
    "table/column": tables.explain_column,
    "table/agree": tables.agree,
    "table/clean-copy": tables.clean_copy,
    "week": painting.show,
    "week/save": painting.save,
    "times/slots": painting.slots_of,
    "times/text": painting.text_of,
    "rules": rules.show,
    "settings": settings.show,
    "settings/save": settings.save,
    "settings/text": settings.save_text,
    "wishes": wishes.show,
    "wishes/preview": wishes.preview,
    "wishes/take": wishes.take,
    "solve": solving.show,
    "solve/start": solving.start,
    "solve/stop": solving.stop,
    "solve/closeness": solving.stay_close,
    "advice/accept": advice.accept,
    "versions/compare": solving.compare,
    "students": students.show,
    "students/options": students.options,
    "students/move": students.move,
    "term": term.show,
    "term/options": term.options,
    "term/change": term.change,
    "term/propose": term.propose,
    "term/rooms": bookings.free_rooms,
    "term/book": bookings.book,
    "term/away": bookings.mark_away,
    "versions": solving.versions,
    "versions/name": solving.name_version,
    "versions/restore": solving.bring_back,
    "publish": publishing.show,
    "publish/now": publishing.publish,
    "publish/correction": publishing.correction,
    "publish/correct": publishing.correct,
    "publish/withdraw": coming.withdraw,
    "publish/keep": coming.keep,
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
