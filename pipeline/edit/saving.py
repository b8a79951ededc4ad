"""The editor's Save: publishing a draft as `repair` would, and never over something that it does
not know of.
"""

import contextlib
import time
from datetime import date
from pathlib import Path

from pipeline import api
from pipeline.edit.draft import Draft
from pipeline.edit.opening import blocks_of, load_for_editing
from pipeline.errors import InputError
from pipeline.read.project import Project
from pipeline.record.folder import record_in
from pipeline.run.result import Result
from pipeline.solution import Solution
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
    return Solution(saved, file=Path(draft.source) if draft.source else None).as_timetable()


def usual_since(project: Project, draft: Draft, out: Path) -> date | None:
    """From when changes hold unless the user says: today in a published term, and never before the
    last change.
    """
    term = project.problem.term
    folders = [out, Path(draft.source).parent] if draft.source else [out]
    records = [
        record for folder in folders if term and (record := record_in(folder, project.problem))
    ]
    dates = [record.settled for record in records if record.settled]
    if (
        term
        and any(record.events for record in records)
        and term.first_day < date.today() <= term.last_day
    ):
        dates.append(date.today())
    return max(dates, default=None)


def publish(
    project: Project,
    timetable: Timetable,
    former: Timetable,
    out: Path,
    since: date | None,
) -> list[str]:
    """The timetable must be valid.

    A folder that holds the students' copy gets the students' copy again.
    """
    api.check_since(project, since)
    result = Result.of_timetable(project.problem, timetable, time.monotonic())
    result.changes = changes(project.problem, former, timetable)
    there = record_in(out, project.problem)
    result = api.as_successor(result, project, former, since)
    return api.save(project, result, out, students=bool(there and there.for_students))
