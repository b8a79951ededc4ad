"""The Python API, which the command line uses too. Solvers are imported only when they are called."""

from dataclasses import replace
from datetime import date
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pipeline.edition import Edition
from pipeline.errors import Doubt, InputError
from pipeline.read import timetable as timetables
from pipeline.read.project import Project, open_project
from pipeline.report.publish import Publication
from pipeline.run.clock import Clock
from pipeline.settings import Settings
from stages import checker
from stages.domains import Domains
from stages.explain import diagnosis
from stages.problem import Problem
from stages.timetable import Timetable

if TYPE_CHECKING:
    from pipeline.run.result import Result

Where = str | PathLike[str]


def _project(given: Project | Problem) -> Project:
    return given if isinstance(given, Project) else Project(given, Settings(), ())


def doubts(project: Project | Problem, timetable: Timetable = ()) -> tuple[Doubt, ...]:
    """What was read by a guess or not at all, in the project's files and in the timetable's."""
    return (*_project(project).warnings, *getattr(timetable, "warnings", ()))


def _concluded(
    result: "Result", project: Project | Problem, old: Timetable = (), since: date | None = None
) -> "Result":
    """The result with the doubts about its input, and with each block the calendar event that it was."""
    result.warnings, result.since = list(doubts(project, old)), since
    for name in ("timetable", "partial") if old else ():
        if blocks := getattr(result, name):
            setattr(result, name, Edition.of(old).succeeded_by(blocks, since))
    return result


def _check_since(project: Project | Problem, since: date | None) -> None:
    term = _project(project).problem.term
    if since and not term:
        raise InputError("--from: the config has no 'term', so there are no dates to change from")
    if since and term and not term.first_day <= since <= term.last_day:
        raise InputError(f"--from: {since} is outside the term, {term.first_day} to {term.last_day}")


def settings_of(project: Project | Problem, **given: Any) -> Settings:
    """The config's `solver` section, overridden by what is given. Steps replace the config's time limit."""
    given = {name: value for name, value in given.items() if value is not None}
    if "steps" in given:
        given.setdefault("time_limit", None)
    return replace(_project(project).settings, **given)


def load(path: Where) -> Project:
    """Read a config with its tables, or a FET or ITC file. Raises `InputError` with every fault found."""
    return open_project(Path(path))


def load_timetable(project: Project | Problem, path: Where, outdated: bool = False) -> Timetable:
    """Read a timetable. An `outdated` one, for `rooms` and `repair`, may name meetings and rooms that are gone."""
    project = _project(project)
    if Path(path).suffix.lower() == ".xml":
        if not project.fet:
            raise InputError(f"{path}: a timetable of FET's goes with its .fet file; for tables, give a CSV file")
        return project.fet.read_activities(Path(path), outdated)
    return timetables.read_timetable(Path(path), project.problem, project.encoding, project.naming, outdated)


def check(project: Project | Problem, timetable: Timetable) -> checker.Verdict:
    """The rules that a timetable breaks, and its cost by term."""
    verdict = checker.check(_project(project).problem, tuple(timetable))
    return replace(verdict, warnings=doubts(project, timetable))


def diagnose(project: Project | Problem) -> list[diagnosis.Finding]:
    """Contradictions that plain counting proves, which are `fatal`, and warnings."""
    problem = _project(project).problem
    return [*diagnosis.diagnose(Domains(problem)), *diagnosis.oddities(problem)]


def solve(
    project: Project | Problem,
    *,
    time_limit: float | None = None,
    seed: int | None = None,
    workers: int | None = None,
    search: bool | None = None,
    steps: int | None = None,
    clock: Clock | None = None,
) -> "Result":
    """Build a timetable. Ctrl-C returns the best so far, marked `interrupted`."""
    clock = clock or Clock()
    settings = settings_of(project, time_limit=time_limit, seed=seed, workers=workers, search=search, steps=steps)
    from pipeline.run import solving

    return _concluded(solving.solve(_project(project).problem, settings, clock), project)


def rooms(
    project: Project | Problem,
    timetable: Timetable,
    *,
    time_limit: float | None = None,
    free: bool = False,
    clock: Clock | None = None,
    since: date | None = None,
) -> "Result":
    """Redo the rooms and keep every time. With `free`, rooms change wherever that lowers the cost."""
    _check_since(project, since)
    clock, settings = clock or Clock(), replace(settings_of(project, time_limit=time_limit), steps=None)
    from pipeline.run import solving

    old = Edition.of(timetable)
    return _concluded(
        solving.redo_rooms(_project(project).problem, tuple(old), settings, clock, free), project, old, since
    )


def repair(
    project: Project | Problem,
    timetable: Timetable,
    *,
    time_limit: float | None = None,
    clock: Clock | None = None,
    since: date | None = None,
) -> "Result":
    """Make a timetable valid again with the fewest moves. In the calendars, the moves hold from `since` on."""
    _check_since(project, since)
    clock, settings = clock or Clock(), replace(settings_of(project, time_limit=time_limit), steps=None)
    from pipeline.run import solving

    old = Edition.of(timetable)
    return _concluded(solving.repair(_project(project).problem, tuple(old), settings, clock), project, old, since)


def save(
    project: Project | Problem, result: "Result", out: Where, publish: bool = True, students: bool = False
) -> list[str]:
    """Write a result's files into a folder, with the page, workbook and calendars if `publish`. Returns their names."""
    project = replace(_project(project), problem=result.problem, warnings=tuple(result.warnings))
    publication = Publication(project, result.blocks, Path(out), students, with_result=True)
    written = publication.write_result(result)
    return written + (publication.write_reports(publication.reports()) if publish and result.blocks else [])


def report(
    project: Project | Problem,
    timetable: Timetable,
    out: Where,
    summary: dict[str, Any] | None = None,
    students: bool = False,
    since: date | None = None,
) -> list[str]:
    """Write the page, workbook and calendars of any timetable. A `summary` is shown only if it is of this timetable."""
    _check_since(project, since)
    publication = Publication(_project(project), timetable, Path(out), students, False, since)
    publication.summary = summary
    return publication.write_reports(publication.reports())
