"""All that names an id beside the tables: the draft, versions, a job, the replies, the ledgers."""

import codecs
import contextlib
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from urllib.parse import unquote

import polars as pl

from pipeline.edit.draft import Draft
from pipeline.edit.folder import Files, as_json, read_json
from pipeline.edit.job import OUTCOME, Outcome
from pipeline.edit.opening import stamp_of_content
from pipeline.edit.stored import Stored
from pipeline.edit.workspace import Workspace
from pipeline.read.cells import as_text, from_text
from pipeline.record.ledger import Ledger
from pipeline.record.renaming import Renaming
from pipeline.storage.students import SECTIONS_FILE, office_folder, sections_of
from pipeline.write.files import for_excel
from pipeline.write.output import BEST_SO_FAR, CLASS_LISTS, TIMETABLE
from pipeline.write.students import link_to


def _columns(renaming: Renaming) -> dict[str, Callable[[str], str]]:
    """What becomes of a cell, by its column in a timetable, its sections or its class lists."""

    def listed(role: str, separator: str = ";") -> Callable[[str], str]:
        return lambda cell: separator.join(renaming.many(role, cell.split(separator)))

    def link(cell: str) -> str:
        meetings = map(unquote, cell.partition("#mine/")[2].split(","))
        return link_to(sorted(renaming.many("meeting", meetings)))

    return {
        "meeting": lambda cell: renaming.one("meeting", cell),
        "day": lambda cell: renaming.one("day", cell),
        "room": lambda cell: renaming.one("room", cell),
        "lecturers": listed("lecturer"),
        "groups": listed("group"),
        "section": lambda cell: renaming.one("group", renaming.one("meeting", cell)),
        "link": link,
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


def _in_replies(workspace: Workspace, renaming: Renaming) -> Files:
    path = workspace.folder.hidden("replies.json")
    replies = read_json(path, dict[str, dict[str, str]], {})
    renamed = {renaming.one("lecturer", id): each for id, each in replies.items()}
    return {path: as_json(renamed)} if renamed != replies else {}


def followed(workspace: Workspace, draft: Draft, renaming: Renaming) -> tuple[Draft, Files]:
    """The draft and the other files that must change together with the tables."""
    out = workspace.out
    files = _in_timetable(out, office_folder(out), renaming)
    if draft.seen and (new := files.get(out / TIMETABLE)):  # it is still the one that it knows
        old = (out / TIMETABLE).read_bytes()
        seen = draft.seen.replace(stamp_of_content(old), stamp_of_content(new))
        draft = replace(draft, seen=seen)
    ledgers = [Ledger(folder) for folder in (out, workspace.public)]
    made = max(ledger.next_time for ledger in ledgers)
    for ledger in ledgers:
        files |= ledger.noting(renaming, made)
    files |= _in_versions(workspace, renaming) | _in_replies(workspace, renaming)
    return draft.renamed(renaming), files | _in_job(workspace.job.folder, renaming)
