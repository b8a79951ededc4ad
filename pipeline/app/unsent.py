"""The notices of the Term screen. Each is kept with its step, so Undo takes it back too."""

import contextlib
from collections import defaultdict
from dataclasses import replace
from typing import Any

from pipeline.app import Routes
from pipeline.app.coming import last_published, planned_publication
from pipeline.edit.commands import Command, carry_out
from pipeline.edit.steps import Step, Unsent
from pipeline.edit.workspace import Workspace
from pipeline.errors import InputError, Refusal
from pipeline.record.events import digest
from pipeline.report.succession import Succession
from stages.dated.lessons import DatedLesson
from stages.messages import Message


def _waiting(workspace: Workspace) -> list[tuple[Step, Unsent]]:
    published = last_published(workspace)
    told = ((step, step.notice) for step in workspace.draft.done if step.notice)
    return [(step, notice) for step, notice in told if notice.after in (None, published)]


def _changed_rows(workspace: Workspace) -> set[tuple[str, int]]:
    """Those in which a cell is no longer as the Term screen left it."""
    cells = (cell for step in workspace.draft.done if step.notice for cell in step.cells)
    left = {(cell.table, cell.row, cell.column): cell.new for cell in cells}
    changed = set()
    for (table, row, column), text in left.items():
        with contextlib.suppress(InputError):
            if workspace.reading().sheets[table].cell(row, column) == text:
                continue
        changed.add((table, row))
    return changed


def as_told(lesson: DatedLesson) -> str:
    now = lesson.now
    return digest(lesson.course, str(now.start), now.room, now.lecturers, lesson.cancelled)


def _untrue_rows(
    waiting: list[tuple[Step, Unsent]], succession: Succession
) -> set[tuple[str, int]]:
    """Those whose lesson is no longer as it was last told."""
    last_told = {(cell.table, cell.row): notice for step, notice in waiting for cell in step.cells}
    if not any(notice.lessons for notice in last_told.values()):
        return set()
    lessons = set(map(as_told, succession.term.lessons))
    return {row for row, notice in last_told.items() if not lessons.issuperset(notice.lessons)}


def show(workspace: Workspace, succession: Succession) -> dict[str, Any]:
    """They add up, so one mail can tell of several changes. What may be untrue is set apart."""
    waiting = _waiting(workspace)
    changed = _changed_rows(workspace) | _untrue_rows(waiting, succession)
    outdated: list[str] = []
    by_title: dict[str, list[str]] = defaultdict(list)
    for step, notice in waiting:
        if any((cell.table, cell.row) in changed for cell in step.cells):
            outdated += notice.paragraphs
        elif notice.paragraphs:
            by_title[notice.title] += notice.paragraphs
    parts = (part for title, paragraphs in by_title.items() for part in (title, *paragraphs))
    return {"text": "\n\n".join(filter(None, parts)), "outdated": outdated}


def put_away(workspace: Workspace, seen: str) -> None:
    succession = planned_publication(workspace).succession
    if seen != show(workspace, succession)["text"]:
        raise Refusal(Message("The notice has changed in another window. Look at it again."))
    done = tuple(replace(step, notice=None) for step in workspace.draft.done)
    carry_out(workspace, Command(Message("putting the notice away"), notes={"done": done}))


ROUTES: Routes = {"notice/put-away": put_away}
