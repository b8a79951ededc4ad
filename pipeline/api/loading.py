"""Reading a project or a timetable from its files."""

from pathlib import Path
from typing import cast

from pipeline.api.given import Where, competition_of, project_of, timed
from pipeline.errors import InputError
from pipeline.read.project import Project, open_project
from pipeline.read.solver_file import is_a_solvers
from pipeline.read.timetable import read_timetable
from stages.messages import Message, Place
from stages.problem import Problem
from stages.support.budget import Budget
from stages.timetable import Timetable

ROOMS_SECONDS = 30.0  # for a solution without rooms; most need under one


def is_itc19(path: Where) -> bool:
    return Path(path).suffix.lower() == ".xml"


def load(path: Where) -> Project:
    """Read a config with its tables, or a FET or ITC file.

    Raises `InputError` with every fault found.
    """
    if is_itc19(path):
        from pipeline.itc19.competition import Competition

        return cast(Project, Competition.read(Path(path)))
    return open_project(Path(path))


def load_timetable(
    project: Project | Problem,
    path: Where,
    outdated: bool = False,
    out: Where | None = None,
    time_limit: float | None = None,
) -> Timetable:
    """Read a timetable.

    An `outdated` one, for `rooms` and `repair`, may name meetings and rooms that are gone. One that
    has no sections beside it gets those that were published in the folder `out`.

    Another solver's solution that has no rooms gets the cheapest that `time_limit` lets stage two
    find.
    """
    if competition := competition_of(project):
        return competition.read_solution(Path(path))
    project = project_of(project)
    if Path(path).suffix.lower() in (".lp", ".mps"):
        cause = Message("is a model; give the solution that a solver has written for it")
        raise InputError(cause.at(Place(str(path))))
    if is_a_solvers(Path(path), project.itc):
        from pipeline.read.solution import read_solvers_solution  # it imports SCIP

        budget = Budget.of(timed(project, time_limit).seconds if time_limit else ROOMS_SECONDS)
        return read_solvers_solution(Path(path), project.problem, outdated, budget)
    if Path(path).suffix.lower() == ".xml":
        if not project.fet:
            raise InputError(
                Message(
                    "a timetable of FET's goes with its .fet file; for tables, give a CSV file"
                ).at(Place(str(path)))
            )
        return Timetable(project.fet.read_activities(Path(path), outdated), file=Path(path))
    return read_timetable(Path(path), project, outdated, out=Path(out) if out else None)
