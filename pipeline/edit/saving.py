"""Save under `urnik edit`: publishing the draft as `repair` would."""

import contextlib
import time
from dataclasses import replace
from datetime import date
from pathlib import Path

from pipeline import api
from pipeline.edit.commands import AT_WORK, keep_draft, note_saved
from pipeline.edit.opening import load_for_editing, stamp_of
from pipeline.edit.readable import EVERY_TABLE
from pipeline.edit.working import Working
from pipeline.edit.workspace import Workspace
from pipeline.errors import InputError, Refusal
from pipeline.record.clock import today
from pipeline.record.ledger import Ledger
from pipeline.run.result import Result
from pipeline.write.output import top_names
from stages.messages import Message, listed
from stages.support.changes import changes
from stages.timetable import Timetable


def _last_saved(working: Working) -> Timetable:
    """The timetable that the draft's changes are counted from, with what its file says of it."""
    saved = working.draft.saved.under(working.project.problem)
    source = working.draft.source
    with contextlib.suppress(InputError):
        if source:
            in_file = load_for_editing(working.project, Path(source))
            if set(saved) <= set(in_file):
                return in_file
    return replace(saved, file=Path(source) if source else None)


def is_overtaken(workspace: Workspace) -> bool:
    """Whether the folder has had another timetable since the draft began."""
    working = workspace.working()
    return stamp_of(workspace.out, working.problem) not in ("", working.draft.seen)


def _refuse_the_past(working: Working, out: Path, since: date) -> None:
    if since < today(working.problem.term) and Ledger(out).is_published:
        raise Refusal(
            Message(
                "{date} has passed, and what was taught stays as it was. Choose today or a later"
                " date. To correct the past, start the editor with --from.",
                date=since,
            )
        )


def save(workspace: Workspace, since: date | None = None) -> Message:
    """Under the tables as they are on disk now."""
    workspace.reading(afresh=True).require(EVERY_TABLE)
    if workspace.job.running:
        raise Refusal(AT_WORK)
    if not workspace.working().verdict.valid:
        raise Refusal(
            Message("Only a complete timetable that breaks no rule is saved. Your draft is kept.")
        )
    keep_draft(workspace)
    working, out = workspace.working(), workspace.out
    if since and since != workspace.since:
        _refuse_the_past(working, out, since)
    project = working.project
    former = _last_saved(working)
    since = since or workspace.since
    api.check_since(project, since)
    result = Result.of_timetable(project.problem, working.timetable, time.monotonic())
    result.changes = changes(project.problem, former, working.timetable)
    files = api.save(project, api.as_successor(result, project, former, since), out)
    with contextlib.suppress(Refusal):  # the publication stands, even if the draft is not told
        note_saved(workspace, working, out / files[0], {})
    names = listed(name.removesuffix("/") for name in top_names(files))
    saved = Message("Saved {files} in {out}.", files=names, out=str(out))
    if since:
        return Message("{saved} The calendars change from {date} on.", saved=saved, date=since)
    return saved
