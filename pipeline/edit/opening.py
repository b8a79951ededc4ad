"""Which timetable is in use: the draft that an earlier sitting has left, or a newer one."""

import contextlib
import hashlib
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from pipeline import api
from pipeline.edit.draft import Draft
from pipeline.edit.steps import Step
from pipeline.edit.stored import Stored, likeness
from pipeline.errors import InputError
from pipeline.read.project import Project
from pipeline.read.timetable import read_timetable
from pipeline.record.ledger import Ledger
from pipeline.write.output import PARTIAL, TIMETABLE
from stages.messages import Message
from stages.problem import Problem
from stages.timetable import Timetable


class Opening(NamedTuple):
    """Opening writes nothing, so the draft may differ from its file until the first command."""

    draft: Draft
    is_on_disk: bool = False
    displaces: bool = False  # a file with another timetable, which then goes to previous/
    unsaved: Stored | None = None  # that timetable, if it has edits that were never saved


def load_for_editing(project: Project, path: Path, out: Path | None = None) -> Timetable:
    """Blocks whose day or time is gone wait in the tray, where other commands would refuse the
    file.
    """
    if path.suffix.lower() == ".xml":
        return api.load_timetable(project, path, outdated=True)
    return read_timetable(path, project, outdated=True, forgiving=True, out=out)


def timetable_in(out: Path) -> Path | None:
    return next((out / name for name in (TIMETABLE, PARTIAL) if (out / name).is_file()), None)


def stamp_of_content(timetable: bytes) -> str:
    return hashlib.sha256(timetable).hexdigest()


def stamp_of(out: Path, problem: Problem) -> str:
    """Changes whenever another timetable is written or published into the folder.

    Empty while there is none.
    """
    ledger, stamp = Ledger(out), ""
    with contextlib.suppress(OSError):
        if path := timetable_in(out):
            stamp = stamp_of_content(path.read_bytes())
    return stamp + ledger.outline(problem)


def _newest(project: Project, out: Path, imported: Path | None) -> Timetable:
    if path := timetable_in(out):
        return load_for_editing(project, path)
    with contextlib.suppress(InputError):
        if imported and imported.is_file():
            return load_for_editing(project, imported)
    return Timetable()


def _from(problem: Problem, stored: Opening, given: Timetable, out: Path, stamp: str) -> Opening:
    """A draft goes on if it is of this timetable. Else the timetable takes its place, as a step."""
    draft, new, file = stored.draft, Stored.of(problem, given), given.file
    source, wanted = str(file.resolve()) if file else "", likeness(new.under(problem))
    is_folders_own = bool(file and file.resolve().parent == out.resolve())
    if is_folders_own and likeness(draft.timetable.under(problem)) == wanted:
        draft = replace(draft, saved=draft.timetable)  # a kill came just after it was saved
    if wanted in (likeness(each.under(problem)) for each in (draft.opened, draft.saved)):
        seen = stamp if draft.seen is None or is_folders_own else draft.seen
        draft = replace(draft, source=draft.source or source, seen=seen)
        return Opening(draft, displaces=stored.displaces)
    old, unsaved = draft.timetable, draft.timetable if draft.has_unsaved_edits else None
    if old.entries:
        label = Message("opening {file}", file=Path(source).name)
        draft = replace(draft, undone=()).after(Step.between(str(label), old, new))
    draft = replace(draft, timetable=new, opened=new, saved=new, source=source, seen=stamp)
    return Opening(draft, displaces=stored.displaces or bool(old.entries), unsaved=unsaved)


def opening(
    project: Project, stored: Opening, out: Path, given: Timetable | None, imported: Path | None
) -> Opening:
    """Without a `given` timetable, the `stored` draft goes on, unless the folder has had a newer
    timetable since. A project that has neither starts from the one that was `imported` with it.
    """
    draft, stamp = stored.draft, stamp_of(out, project.problem)
    if given is None:
        has_begun = draft.timetable.entries or draft.opened.entries or draft.saved.entries
        if has_begun and (not stamp or draft.seen == stamp):
            return stored._replace(draft=replace(draft, seen=stamp))
        given = _newest(project, out, None if has_begun else imported)
    return _from(project.problem, stored, given, out, stamp)
