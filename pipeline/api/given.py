"""What a caller gives, as the other functions need it: the project, settings and a date."""

from dataclasses import replace
from datetime import date
from os import PathLike
from typing import Any

from pipeline.errors import InputError
from pipeline.read.dangling import without_dangling_ids
from pipeline.read.project import Project
from pipeline.settings import Settings
from stages.itc19.instance import Instance
from stages.messages import HowTo, Message
from stages.problem import Problem
from stages.timetable import Timetable

Where = str | PathLike[str]
NO_TERM = HowTo(Message("the config has no 'term'"), Message("the term has no dates yet"))


def competition_of(given: Any) -> Any:
    """An ITC-2019 instance has files of its own formats. None for any other problem."""
    if not isinstance(getattr(given, "problem", given), Instance):
        return None
    from pipeline.itc19.competition import Competition

    return given if isinstance(given, Competition) else Competition(given)


def project_of(given: Project | Problem, to_solve: bool = False) -> Project:
    """A caller may have changed the problem, so that its rows name ids that it no longer has."""
    if competition_of(given):
        raise InputError(
            Message("an ITC-2019 instance can only be solved, checked, saved and reported")
        )
    project = given if isinstance(given, Project) else Project(given, Settings(), ())
    problem = without_dangling_ids(project.problem, to_solve)
    return project if problem is project.problem else replace(project, problem=problem)


def pinned(project: Project | Problem, timetable: Timetable) -> Problem:
    from stages.repair.making_room import with_fixed

    return with_fixed(project_of(project, to_solve=True).problem, timetable.pins)


def settings_of(project: Project | Problem, **given: Any) -> Settings:
    """The config's `solver` section, overridden by what is given.

    Steps replace the config's time limit.
    """
    given = {name: value for name, value in given.items() if value is not None}
    if "steps" in given:
        given.setdefault("time_limit", None)
    return replace((competition_of(project) or project_of(project)).settings, **given)


def timed(project: Project | Problem, time_limit: float | None) -> Settings:
    """For the commands that go by the clock alone."""
    return replace(settings_of(project, time_limit=time_limit), steps=None)


def check_since(project: Project | Problem, since: date | None) -> None:
    term, flag = project_of(project).problem.term, HowTo(Message("--from: "))
    if since and not term:
        raise InputError(
            Message("{flag}{cause}, so there are no dates to change from", flag=flag, cause=NO_TERM)
        )
    if since and term and not term.first_day <= since <= term.last_day:
        outside = "{flag}{date} is outside the term, {first} to {last}"
        raise InputError(
            Message(outside, flag=flag, date=since, first=term.first_day, last=term.last_day)
        )
