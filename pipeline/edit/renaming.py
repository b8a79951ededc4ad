"""All that names an id beside the tables: the draft, versions, a job, the replies, the ledgers."""

import codecs
import contextlib
from collections.abc import Callable
from dataclasses import replace
from itertools import chain, count
from pathlib import Path

import polars as pl

from pipeline.edit.choices import Way
from pipeline.edit.draft import Draft
from pipeline.edit.folder import Files, as_json, read_json
from pipeline.edit.job import OUTCOME, Outcome
from pipeline.edit.opening import stamp_of_content
from pipeline.edit.stored import Entry, Placement, Stored
from pipeline.edit.workspace import Workspace
from pipeline.importing import PUBLISHED
from pipeline.read.cells import as_text, from_text
from pipeline.record.ledger import Ledger
from pipeline.record.renaming import Renaming
from pipeline.report.links import kept_apart
from pipeline.storage.students import SECTIONS_FILE, office_folder, sections_of
from pipeline.write.files import for_excel
from pipeline.write.output import BEST_SO_FAR, CLASS_LISTS, STUDENT_LINKS, TIMETABLE
from pipeline.write.students import Link

REPLIES = "replies.json"


def _columns(renaming: Renaming) -> dict[str, Callable[[str], str]]:
    """What becomes of a cell, by its column in a timetable, its sections or its class lists."""

    def listed(role: str, separator: str = ";") -> Callable[[str], str]:
        return lambda cell: separator.join(renaming.many(role, cell.split(separator)))

    return {
        "meeting": lambda cell: renaming.one("meeting", cell),
        "day": lambda cell: renaming.one("day", cell),
        "room": lambda cell: renaming.one("room", cell),
        "student": lambda cell: renaming.one("student", cell),
        "lecturers": listed("lecturer"),
        "groups": listed("group"),
        "section": lambda cell: renaming.one("group", renaming.one("meeting", cell)),
        "link": lambda cell: str(Link.read(cell).renamed(renaming.one)),
        "clashes": lambda cell: "; ".join(map(listed("meeting", " and "), cell.split("; "))),
    }


def _in_table(path: Path, renaming: Renaming) -> Files:
    """A file that is no longer as Urnik wrote it is its user's, and stays as it is."""
    with contextlib.suppress(OSError, pl.exceptions.PolarsError):
        content = path.read_bytes()
        old = new = pl.read_csv(content, infer_schema=False)
        for name, rename in _columns(renaming).items():
            if name in old.columns:
                cells = [cell and as_text(rename(from_text(cell))) for cell in old[name]]
                new = new.with_columns(pl.Series(name, cells, dtype=pl.String))
        if not new.equals(old):
            text = new.write_csv().encode()
            return {path: for_excel(text) if content.startswith(codecs.BOM_UTF8) else text}
    return {}


def _in_timetable(folder: Path, office: Path, renaming: Renaming) -> Files:
    files = _in_table(folder / TIMETABLE, renaming)
    for name in (SECTIONS_FILE, CLASS_LISTS):
        files |= _in_table(office / name, renaming)
    return files


def _in_links(office: Path, renaming: Renaming) -> Files:
    """The links that students were given stay as they are, and the page follows them."""
    if renaming.role == "student":
        return _in_table(office / STUDENT_LINKS, renaming)
    return {**kept_apart(office)} if renaming.role in ("meeting", "group") else {}


def _in_versions(workspace: Workspace, renaming: Renaming) -> Files:
    files: Files = {}
    for version in workspace.versions.all():
        folder = workspace.versions.path_of(version.number).parent
        if (stored := version.stored.renamed(renaming)) != version.stored:
            renamed = replace(version, placements=stored.entries, pins=stored.pins)
            files |= workspace.versions.file_of(renamed)
        files |= _in_timetable(folder, folder, renaming)
    return files


def _in_job(folder: Path, renaming: Renaming) -> Files:
    """What the solver has left waits there while the tables have errors."""
    files: Files = {}
    for name in (BEST_SO_FAR, sections_of(BEST_SO_FAR)):
        files |= _in_table(folder / name, renaming)
    if outcome := read_json(folder / OUTCOME, Outcome, None):
        outcome.placements = Stored(outcome.placements).renamed(renaming).entries
        files[folder / OUTCOME] = as_json(vars(outcome))
    return files


def _replies(workspace: Workspace) -> dict[str, object]:
    return read_json(workspace.folder.hidden(REPLIES), dict[str, object], {})


def _in_replies(workspace: Workspace, renaming: Renaming) -> Files:
    path, replies = workspace.folder.hidden(REPLIES), _replies(workspace)
    renamed = {renaming.one("lecturer", id): each for id, each in replies.items()}
    return {path: as_json(renamed)} if renamed != replies else {}


def _in_ledgers(workspace: Workspace, renaming: Renaming) -> Files:
    if renaming.role == "student":  # a ledger names none, and one of the two is public
        return {}
    files: Files = {}
    ledgers = [Ledger(folder) for folder in (workspace.out, workspace.public)]
    made = max(ledger.next_time for ledger in ledgers)
    for ledger in ledgers:
        files |= ledger.noting(renaming, made)
    return files


def _remembered(workspace: Workspace, role: str) -> set[str]:
    """The ids that some timetable or reply has, whether or not the tables still do."""
    draft = workspace.draft
    stored = [draft.timetable, draft.opened, draft.saved]
    stored += (part for step in (*draft.done, *draft.undone) for part in (step.gone, step.come))
    stored += (version.stored for version in workspace.versions.all())
    ids = set(_replies(workspace)) if role == "lecturer" else set()
    for entry in {entry for each in stored for entry in each.entries}:
        ids.update(_ids_in(entry).get(role, ()))
    return ids | {id.rpartition("/")[0] for id in ids if role in ("meeting", "group")}


def _ids_in(entry: Entry) -> dict[str, tuple[str, ...]]:
    if isinstance(entry, Placement):
        return {"meeting": (entry.meeting,), "room": (entry.room,)}
    if isinstance(entry, Way):
        return {"meeting": (entry.meeting,), "lecturer": entry.lecturers}
    return {"student": (entry.student,), "meeting": (entry.place,), "group": (entry.place,)}


def apart_from_the_deleted(workspace: Workspace, renaming: Renaming) -> Renaming:
    """Where a new id was that of something deleted, what is left of that gets an id of its own.

    So the two are never merged, and Undo gives each its own back.
    """
    role, new_ids = renaming.role, dict(renaming.new_ids)
    remembered = _remembered(workspace, role)
    for old, new in renaming.new_ids.items():
        if new not in remembered or new in renaming.new_ids:
            continue
        if role in ("meeting", "room", "student") and old not in remembered:
            # It has no past of its own, so it takes up that one, as a new row does.
            del new_ids[old]
        else:
            numbered = (f"{new} (deleted {number})" for number in count(2))
            names = chain([f"{new} (deleted)"], numbered)
            new_ids[new] = next(name for name in names if name not in remembered)
    return Renaming(role, new_ids)


def followed(workspace: Workspace, draft: Draft, renaming: Renaming) -> tuple[Draft, Files]:
    """The draft and the other files that must change together with the tables."""
    out = workspace.out
    files = _in_timetable(out, office_folder(out), renaming)
    files |= _in_links(office_folder(out), renaming)
    files |= _in_table(workspace.path.with_name(PUBLISHED), renaming)
    if draft.seen and (new := files.get(out / TIMETABLE)):  # it is still the one that it knows
        old = (out / TIMETABLE).read_bytes()
        seen = draft.seen.replace(stamp_of_content(old), stamp_of_content(new))
        draft = replace(draft, seen=seen)
    files |= _in_ledgers(workspace, renaming)
    files |= _in_versions(workspace, renaming) | _in_replies(workspace, renaming)
    return draft.renamed(renaming), files | _in_job(workspace.job.folder, renaming)
