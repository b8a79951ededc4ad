"""What the editor starts from: a timetable, or the draft that an earlier sitting has left."""

import contextlib
import hashlib
from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from pipeline import api
from pipeline.edit.choices import choices_in, entries_of
from pipeline.edit.draft import Draft, Placements, only_blocks, placements_of, read_draft
from pipeline.read.project import Project
from pipeline.read.timetable import read_timetable
from pipeline.record.ledger import Ledger
from stages.problem import Problem
from stages.timetable import Timetable

TIMETABLES = ("timetable.csv", "partial.csv")


class Opening(NamedTuple):
    draft: Draft
    resumed: bool = False
    other: Draft | None = None  # one with unsaved edits to another timetable


def load_for_editing(project: Project, path: Path, out: Path | None = None) -> Timetable:
    """Blocks whose day or time is gone wait in the tray, where other commands would refuse the
    file.
    """
    if path.suffix.lower() == ".xml":
        return api.load_timetable(project, path, outdated=True)
    return read_timetable(path, project, outdated=True, forgiving=True, out=out)


def timetable_in(out: Path) -> Path | None:
    return next((out / name for name in TIMETABLES if (out / name).is_file()), None)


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


def blocks_of(problem: Problem, placements: Placements) -> Timetable:
    blocks = tuple(block for each in only_blocks(placements) if (block := each.block_in(problem)))
    if not problem.has_choices:
        return Timetable(blocks)
    return Timetable(blocks, choices_in(problem, placements, {block.meeting for block in blocks}))


def likeness(problem: Problem, placements: Placements) -> Counter[object]:
    """Equal for two timetables that today's tables show alike."""
    timetable = blocks_of(problem, placements)
    return Counter([*timetable, *entries_of(timetable.choices)])


def _is_draft_of(draft: Draft, problem: Problem, given: Placements) -> bool:
    known = (likeness(problem, each) for each in (draft.opened, draft.saved))
    return likeness(problem, given) in known


def opening(project: Project, given: Timetable | None, out: Path) -> Opening:
    """Without a `given` timetable, the folder's draft goes on, unless the folder has had a newer
    timetable since.
    """
    problem = project.problem
    stamp, earlier = stamp_of(out, problem), read_draft(out)
    if given is None:
        if earlier and (not stamp or earlier.seen == stamp):
            return Opening(replace(earlier, seen=stamp), resumed=True)
        path = timetable_in(out)
        given = load_for_editing(project, path) if path else Timetable()
    file = given.file
    source = str(file.resolve()) if file else ""
    placements = placements_of(problem, given)
    is_folders_own = bool(file and file.resolve().parent == out.resolve())
    if (
        earlier
        and is_folders_own
        and likeness(problem, earlier.blocks) == likeness(problem, placements)
    ):
        earlier = replace(earlier, saved=earlier.blocks)  # a kill came just after it was saved
    if earlier and _is_draft_of(earlier, problem, placements):
        if earlier.seen is None or is_folders_own:
            earlier = replace(earlier, seen=stamp)
        return Opening(replace(earlier, source=earlier.source or source), resumed=True)
    draft = Draft(placements, placements, placements, source=source, seen=stamp)
    return Opening(draft, other=earlier if earlier and earlier.has_unsaved_edits else None)
