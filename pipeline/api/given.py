"""What a caller gives, as the other functions need it."""

from dataclasses import replace
from datetime import date
from os import PathLike
from typing import Any

from pipeline.errors import InputError
from pipeline.read.built import kinds
from pipeline.read.built.checking import sound_problem, sound_timetable
from pipeline.read.built.fields import SETTINGS
from pipeline.read.frames import is_a_frame
from pipeline.read.project import Project, vouched_for
from pipeline.read.timetable import read_frame
from pipeline.settings import Settings
from stages.itc19.instance import Instance
from stages.messages import HowTo, Message, Place, listed, quoted
from stages.problem import Problem
from stages.timetable import Blocks, Timetable

Where = str | PathLike[str]
NO_TERM = HowTo(Message("the config has no 'term'"), Message("the term has no dates yet"))


def competition_of(given: Any) -> Any:
    """An ITC-2019 instance has files of its own formats. None for any other problem."""
    if not isinstance(getattr(given, "problem", given), Instance):
        return None
    from pipeline.itc19.competition import Competition

    return given if isinstance(given, Competition) else Competition(given)


def project_of(given: Project | Problem, to_solve: bool = False) -> Project:
    """A problem that did not come unchanged from a reader is checked here."""
    if competition_of(given):
        raise InputError(
            Message("an ITC-2019 instance can only be solved, checked, saved and reported")
        )
    project = given if isinstance(given, Project) else Project(given, Settings(), ())
    if not isinstance(project.problem, Problem):
        key = "{value} is not a project or a problem; urnik.load reads one from its files"
        raise InputError(Message(key, value=kinds.shown(project.problem)))
    problem = sound_problem(project.problem, to_solve)
    return project if problem is project.problem else replace(project, problem=problem)


def without_choices(given: Project | Problem) -> Project:
    """For the functions that hand out integer programs, or compare them."""
    project = project_of(given, to_solve=True)
    if project.problem.has_choices:
        refusal = Message(
            "leaves lecturers, weeks or sections to Urnik, or limits loads;"
            " these models state only times and rooms"
        )
        name = str(project.inputs[0]) if project.inputs else "the problem"
        raise InputError(refusal.at(Place(name)))
    return project


def timetable_of(
    project: Project | Problem, given: Any, outdated: bool = False, field: str = "timetable"
) -> Timetable:
    """From blocks or a frame. An `outdated` frame may name meetings and rooms that are gone."""
    project = project_of(project)
    if is_a_frame(given):
        return read_frame(given, project, outdated)
    if isinstance(given, str | PathLike):
        cause = Message("is a path; urnik.load_timetable reads a timetable from its file")
        raise InputError(cause.at(kinds.at(field)))
    return sound_timetable(given, project.problem.calendar, field)


def check_meetings(problem: Problem, blocks: Blocks, field: str = "timetable") -> None:
    """For the functions that have nothing to say of a meeting that is gone."""
    if unknown := sorted({block.meeting for block in blocks} - problem.meeting.keys()):
        cause = Message("the problem has no meeting {ids}", ids=listed(map(quoted, unknown), 5))
        raise InputError(cause.at(kinds.at(field)))


def pinned(project: Project | Problem, timetable: Timetable) -> Problem:
    from stages.repair.making_room import with_fixed

    problem = project_of(project, to_solve=True).problem
    check_meetings(problem, timetable.pins, "timetable.pins")
    if early := [quoted(pin.meeting) for pin in timetable.pins if pin.start < 0]:
        cause = Message("{ids} cannot be pinned before the day's first slot", ids=listed(early, 5))
        raise InputError(cause.at(kinds.at("timetable.pins")))
    return vouched_for(with_fixed(problem, timetable.pins))


def settings_of(project: Project | Problem, **given: Any) -> Settings:
    """The config's `solver` section, overridden by what is given.

    Steps replace the config's time limit.
    """
    given = {name: value for name, value in given.items() if value is not None}
    if "steps" in given:
        given.setdefault("time_limit", None)
    own = (competition_of(project) or project_of(project)).settings
    return kinds.sound(replace(kinds.sound(own, SETTINGS, "settings"), **given), SETTINGS, "")


def timed(project: Project | Problem, time_limit: float | None) -> Settings:
    """For the commands that go by the clock alone."""
    return replace(settings_of(project, time_limit=time_limit), steps=None)


def check_since(project: Project | Problem, since: date | None) -> None:
    if since is not None and type(since) is not date:
        raise InputError(kinds.wrong(since, Message("a datetime.date")).cause.at(kinds.at("since")))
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
