"""The Python API, which the command line uses too.

Solvers are imported only when they are called.
"""

from dataclasses import replace
from datetime import date
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from loguru import logger

from pipeline.errors import Doubt, InputError
from pipeline.read.dangling import without_dangling_ids
from pipeline.read.project import Project, open_project
from pipeline.read.timetable import read_timetable
from pipeline.report.publish import Publication
from pipeline.report.succession import Succession
from pipeline.run.clock import Clock
from pipeline.settings import Settings
from pipeline.solution import Solution
from stages import checker
from stages.domains import Domains
from stages.explain import diagnosis
from stages.problem import Problem
from stages.timetable import Timetable

if TYPE_CHECKING:
    from pipeline.run.result import Result

Where = str | PathLike[str]


def _project(given: Project | Problem, to_solve: bool = False) -> Project:
    """A caller may have changed the problem, so that its rows name ids that it no longer has."""
    project = given if isinstance(given, Project) else Project(given, Settings(), ())
    problem = without_dangling_ids(project.problem, to_solve)
    return project if problem is project.problem else replace(project, problem=problem)


def doubts(project: Project | Problem, timetable: Timetable = ()) -> tuple[Doubt, ...]:
    """What was read by a guess or not at all, in the project's files and in the timetable's."""
    return (*_project(project).warnings, *Solution.of(timetable).warnings)


def as_successor(
    result: "Result", project: Project | Problem, old: Timetable, since: date | None
) -> "Result":
    """The result of mending an old timetable, with its changes and the doubts about its input."""
    result.warnings, result.since = list(doubts(project, old)), since
    if not result.blocks:
        return result
    solution = Solution.of(old).succeeded_by(result.blocks, since)
    if result.timetable is None:
        result.partial = solution.as_timetable()
    else:
        result.timetable = solution.as_timetable()
    succession = Succession(_project(project), solution, None)
    result.notices = succession.changes or []
    result.warnings += succession.doubts
    return result


def check_since(project: Project | Problem, since: date | None) -> None:
    term = _project(project).problem.term
    if since and not term:
        raise InputError("--from: the config has no 'term', so there are no dates to change from")
    if since and term and not term.first_day <= since <= term.last_day:
        raise InputError(
            f"--from: {since} is outside the term, {term.first_day} to {term.last_day}"
        )


def settings_of(project: Project | Problem, **given: Any) -> Settings:
    """The config's `solver` section, overridden by what is given.

    Steps replace the config's time limit.
    """
    given = {name: value for name, value in given.items() if value is not None}
    if "steps" in given:
        given.setdefault("time_limit", None)
    return replace(_project(project).settings, **given)


def load(path: Where) -> Project:
    """Read a config with its tables, or a FET or ITC file.

    Raises `InputError` with every fault found.
    """
    return open_project(Path(path))


def load_timetable(project: Project | Problem, path: Where, outdated: bool = False) -> Timetable:
    """Read a timetable.

    An `outdated` one, for `rooms` and `repair`, may name meetings and rooms that are gone.
    """
    project = _project(project)
    if Path(path).suffix.lower() == ".xml":
        if not project.fet:
            raise InputError(
                f"{path}: a timetable of FET's goes with its .fet file; for tables, give a CSV file"
            )
        return Solution(
            project.fet.read_activities(Path(path), outdated), file=Path(path)
        ).as_timetable()
    return read_timetable(Path(path), project, outdated).as_timetable()


def check(project: Project | Problem, timetable: Timetable) -> checker.Verdict:
    """The rules that a timetable breaks, and its cost by term."""
    verdict = checker.check(_project(project).problem, tuple(timetable))
    return replace(verdict, warnings=doubts(project, timetable))


def diagnose(project: Project | Problem) -> list[diagnosis.Finding]:
    """Contradictions that plain counting proves, which are `fatal`, and warnings."""
    problem = _project(project, to_solve=True).problem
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
    settings = settings_of(
        project, time_limit=time_limit, seed=seed, workers=workers, search=search, steps=steps
    )
    from pipeline.run import solving

    result = solving.solve(_project(project, to_solve=True).problem, settings, clock)
    result.warnings = list(doubts(project))
    return result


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
    check_since(project, since)
    clock, settings = (
        clock or Clock(),
        replace(settings_of(project, time_limit=time_limit), steps=None),
    )
    from pipeline.run import solving

    result = solving.redo_rooms(
        _project(project, to_solve=True).problem, tuple(timetable), settings, clock, free
    )
    return as_successor(result, project, timetable, since)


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
    check_since(project, since)
    clock, settings = (
        clock or Clock(),
        replace(settings_of(project, time_limit=time_limit), steps=None),
    )
    from pipeline.run import solving

    result = solving.repair(
        _project(project, to_solve=True).problem, tuple(timetable), settings, clock
    )
    return as_successor(result, project, timetable, since)


def save(
    project: Project | Problem,
    result: "Result",
    out: Where,
    publish: bool = True,
    students: bool = False,
) -> list[str]:
    """Write a result's files into a folder, with the page, workbook and calendars if `publish`.

    Returns their names.
    """
    publication = Publication.of_result(_project(project), result, Path(out), students)
    written = publication.write_result(result)
    if publish and result.blocks:
        written += publication.write_reports(publication.reports())
    return written


def publication_of(
    project: Project | Problem, timetable: Timetable, out: Path, students: bool, since: date | None
) -> Publication:
    check_since(project, since)
    solution = Solution.of(timetable)
    solution = replace(solution, since=since or solution.since)
    return Publication(_project(project), solution, out, students, with_result=False)


def report(
    project: Project | Problem,
    timetable: Timetable,
    out: Where,
    summary: dict[str, Any] | None = None,
    students: bool = False,
    since: date | None = None,
) -> list[str]:
    """Write the page, workbook and calendars of any timetable.

    A `summary` is shown only if it is of this timetable.
    """
    publication = publication_of(project, timetable, Path(out), students, since)
    publication.summary = summary
    for doubt in publication.succession.doubts:
        logger.warning(doubt.text)
    return publication.write_reports(publication.reports())
