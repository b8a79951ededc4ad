"""Changing as little of a timetable as new tables demand."""

from dataclasses import replace
from datetime import date, datetime
from pathlib import Path
from typing import TYPE_CHECKING

from pipeline.api.given import NO_TERM, Where, check_since, pinned, project_of, timed, timetable_of
from pipeline.api.judging import doubts
from pipeline.errors import InputError
from pipeline.read.project import Project
from pipeline.record.lessons import successor
from pipeline.record.mending import mendings
from pipeline.report.doubts import doubts_of
from pipeline.report.succession import Succession
from pipeline.run.clock import Clock
from pipeline.run.validity import cost_of_valid
from pipeline.settings import Settings
from stages.dated.dates import moment
from stages.messages import Message
from stages.problem import Problem
from stages.support.budget import Budget
from stages.timetable import Timetable

if TYPE_CHECKING:
    from pipeline.run.result import Result


def as_successor(
    result: "Result", project: Project | Problem, old: Timetable, since: date | None
) -> "Result":
    """The result of mending an old timetable, with its changes and the doubts about its input."""
    result.warnings, result.since = list(doubts(project, old, result.blocks)), since
    result.given = old.file
    if not result.blocks:
        return result
    new = successor(old, replace(result.blocks, pins=old.with_blocks(result.blocks).pins), since)
    if result.timetable is None:
        result.partial = new
    else:
        result.timetable = new
    succession = Succession(project_of(project), new, None)
    result.notices = succession.changes or []
    result.warnings += doubts_of(succession)
    result.clashes = succession.clashes
    return result


def _to_mend(
    project: Project | Problem, timetable: Timetable, time_limit: float | None, since: date | None
) -> tuple[Problem, Timetable, Settings]:
    """The problem has the timetable's pins as fixed blocks."""
    check_since(project, since)
    settings = timed(project, time_limit)
    old = timetable_of(project, timetable, outdated=True)
    return pinned(project, old), old, settings


def rooms(
    project: Project | Problem,
    timetable: Timetable,
    *,
    time_limit: float | None = None,
    free: bool = False,
    clock: Clock | None = None,
    since: date | None = None,
) -> "Result":
    """Redo the rooms and keep every time.

    With `free`, rooms change wherever that lowers the cost.
    """
    clock = clock or Clock()
    problem, old, settings = _to_mend(project, timetable, time_limit, since)
    if problem.has_choices:
        from pipeline.run.rechoosing import redo_rooms
    else:
        from pipeline.run.mending import redo_rooms
    result = redo_rooms(problem, old, settings, clock, free)
    return as_successor(result, project, old, since)


def repair(
    project: Project | Problem,
    timetable: Timetable,
    *,
    time_limit: float | None = None,
    clock: Clock | None = None,
    since: date | None = None,
) -> "Result":
    """Make a timetable valid again with the fewest moves.

    In the calendars, the moves hold from `since` on.
    """
    clock = clock or Clock()
    problem, old, settings = _to_mend(project, timetable, time_limit, since)
    if problem.has_choices:
        from pipeline.run.rechoosing import repair
    else:
        from pipeline.run.mending import repair
    result = repair(problem, old, settings, clock)
    return as_successor(result, project, old, since)


def section(
    project: Project | Problem,
    timetable: Timetable,
    *,
    time_limit: float | None = None,
    clock: Clock | None = None,
) -> "Result":
    """Redo the students' sections, and keep all else: the fewest clashes, and then the fewest
    students who change. The bound is for these times.
    """
    problem, clock = project_of(project, to_solve=True).problem, clock or Clock()
    if not problem.students:
        raise InputError(
            Message(
                "there are no students to section: no enrolment names a meeting that has sections,"
                " and there is no table 'students'"
            )
        )
    from pipeline.run.rechoosing import section

    old = timetable_of(project, timetable, outdated=True)
    result = section(problem, old, timed(project, time_limit), clock)
    return as_successor(result, project, old, None)


def reschedule(
    project: Project | Problem,
    timetable: Timetable,
    *,
    time_limit: float | None = None,
    since: date | None = None,
    out: Where | None = None,
    clock: Clock | None = None,
) -> "Result":
    """Mend the clashes on single dates. The weekly timetable, which must be valid, stays.

    The result has the `exceptions` that do it, and the `clashes` that are left. Name the folder
    `out` that it will be saved to, and the past that was published there is kept too.
    """
    project, clock = project_of(project, to_solve=True), clock or Clock()
    if not project.problem.term:
        raise InputError(Message("{cause}, so there are no dates to reschedule", cause=NO_TERM))
    check_since(project, since)
    timetable = timetable_of(project, timetable)
    cost_of_valid(project.problem, timetable)
    from pipeline.run.result import Result
    from stages.dated import rescheduling

    new = successor(timetable, timetable, since)
    before = Succession(project, new, None if out is None else Path(out))
    seconds = timed(project, time_limit).seconds
    budget = Budget(clock.began + max(seconds - clock.reserve, seconds / 2))
    earliest = max(before.when.past_until, moment(since) if since else datetime.min)
    mended = rescheduling.reschedule(before.term, earliest, budget)
    rows = before.term.rows_with(mended.changed)
    new = replace(new, rescheduled=mendings(project.problem.exceptions, rows))
    project = replace(project, problem=replace(project.problem, exceptions=rows))
    after = Succession(project, new, None if out is None else Path(out))
    return replace(
        Result.of_timetable(project.problem, new, clock.began),
        timetable=new,
        since=since,
        mended=mended,
        interrupted=mended.interrupted,
        changes=[],
        fewest_moves_proven=True,
        notices=after.changes or [],
        clashes=after.clashes,
        warnings=[*doubts(project, timetable), *doubts_of(after)],
    )
