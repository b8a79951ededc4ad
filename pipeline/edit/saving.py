"""The editor's Save: publishing a draft as `repair` would, and never over something that it does
not know of.
"""

import contextlib
import time
from dataclasses import replace
from datetime import date
from pathlib import Path

from pipeline import api
from pipeline.edit.draft import Draft
from pipeline.edit.opening import blocks_of, load_for_editing
from pipeline.errors import InputError, Refusal
from pipeline.read.project import Project
from pipeline.record.clock import today
from pipeline.record.ledger import Ledger
from pipeline.run.result import Result
from stages.problem import Problem
from stages.support.changes import changes
from stages.timetable import Timetable


def last_saved(project: Project, draft: Draft) -> Timetable:
    """The timetable that the draft's changes are counted from, with what its file says of it."""
    saved = blocks_of(project.problem, draft.saved)
    with contextlib.suppress(InputError):
        if draft.source:
            in_file = load_for_editing(project, Path(draft.source))
            if set(saved) <= set(in_file):
                return in_file
    return replace(saved, file=Path(draft.source) if draft.source else None)


def refuse_the_past(problem: Problem, out: Path, since: date) -> None:
    if since < today(problem.term) and Ledger(out).is_published:
        raise Refusal(
            f"{since} has passed, and what was taught stays as it was. Choose today or a later"
            " date. To correct the past, start the editor with --from."
        )


def publish(
    project: Project,
    timetable: Timetable,
    former: Timetable,
    out: Path,
    since: date | None,
) -> list[str]:
    """The timetable must be valid."""
    api.check_since(project, since)
    result = Result.of_timetable(project.problem, timetable, time.monotonic())
    result.changes = changes(project.problem, former, timetable)
    result = api.as_successor(result, project, former, since)
    return api.save(project, result, out)
