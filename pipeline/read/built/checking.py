"""Checking a problem, a timetable or the settings. Each comes back in Urnik's own form."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from pipeline.errors import Faults, InputError
from pipeline.read import limits
from pipeline.read.across import day_faults
from pipeline.read.built.fields import EXTENT, blocks_in, problem_in, timetable_in
from pipeline.read.built.kinds import at, checked
from pipeline.read.built.relations import faults_between_fields
from pipeline.read.dangling import check_fixed_rooms, missing_ids, without_dangling_ids
from pipeline.read.project import is_sound, vouched_for
from pipeline.read.size import check_whole
from stages.messages import Message
from stages.problem import Problem
from stages.timetable import Timetable
from stages.week import Calendar

# What the other fields are judged by where the calendar is itself at fault.
_WIDEST = Calendar(("",) * limits.DAYS, limits.SLOTS_PER_DAY, weeks=limits.WEEKS)


def _extent(given: Any, faults: Faults) -> Calendar:
    calendar = checked(given, EXTENT, "calendar", faults)
    if not faults.found:
        for key, cause in day_faults(calendar.days):
            faults.add(at(f"calendar.{key}"), cause)
    return _WIDEST if faults.found else calendar


def _checked_problem(given: Problem) -> Problem:
    faults = Faults()
    try:
        problem = checked(given, problem_in(_extent(given.calendar, faults)), "", faults)
        if not faults.found:
            for field, cause in (*faults_between_fields(problem), *missing_ids(problem)):
                faults.add(at(field), cause)
    except InputError as error:  # there are too many
        faults.take(error)
    faults.raise_any()
    check_whole(problem, at("problem"))
    return problem


def sound_problem(given: Problem, to_solve: bool) -> Problem:
    """Raises `InputError` with every fault. A problem that has passed is not checked again."""
    problem = (
        given if is_sound(given) else vouched_for(without_dangling_ids(_checked_problem(given)))
    )
    if to_solve:  # the checker just finds that the block is not there
        check_fixed_rooms(problem)
    return problem


def sound_timetable(given: Any, calendar: Calendar, field: str) -> Timetable:
    """From any blocks, which may be plain tuples."""
    if not isinstance(given, Iterable):
        key = "{what} is not a timetable; give blocks or a frame, like a result's `timetable`"
        what = "None" if given is None else Message("a {type}", type=type(given).__name__)
        raise InputError(Message(key, what=what).at(at(field)))
    faults, timetable = Faults(), Timetable.of(given)
    try:
        blocks = checked(timetable.blocks, blocks_in(calendar), field, faults)
        if blocks is not timetable.blocks:
            timetable = replace(timetable, blocks=blocks)
        timetable = checked(timetable, timetable_in(calendar), field, faults)
    except InputError as error:  # there are too many
        faults.take(error)
    faults.raise_any()
    return timetable
