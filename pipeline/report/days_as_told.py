"""People's days in a timetable that may be older than the tables."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial

from stages.checker.people import TaughtDay, taught_days
from stages.problem import Group, Lecturer, Meeting, Problem
from stages.timetable import Block
from stages.told import Lesson, stored_weeks
from stages.week import Calendar


def _slots_between(calendar: Calendar, begins: int, ends: int) -> list[int]:
    """Those whose middle lies between these minutes, since the bells may have changed."""
    return [
        slot
        for slot in range(calendar.slots_per_day)
        if begins < (calendar.minute(slot) + calendar.end_minute(slot + 1)) / 2 <= ends
    ]


def _with_everybody(problem: Problem, lessons: Sequence[Lesson]) -> Problem:
    """Whoever the tables have lost counts as always free."""
    lecturers = {id for lesson in lessons for id in lesson.lecturers} - problem.lecturer.keys()
    groups = {id for lesson in lessons for id in lesson.groups} - problem.group.keys()
    return replace(
        problem,
        lecturers=(*problem.lecturers, *map(Lecturer, lecturers)),
        groups=(*problem.groups, *map(Group, groups)),
    )


def cycle_of(problem: Problem, lessons: Sequence[Lesson]) -> int:
    return max((lesson.cycle for lesson in lessons), default=problem.calendar.weeks)


def days_as_told(problem: Problem, lessons: Sequence[Lesson]) -> dict[str, list[TaughtDay]]:
    """By role. Each lesson has the people and weeks that it names, on today's days and slots."""
    calendar = replace(problem.calendar, weeks=cycle_of(problem, lessons))
    slots_between = cache(partial(_slots_between, calendar))
    placed = {lesson.meeting for lesson in lessons}
    # These have no blocks, but still tell which weeks are distinct.
    unplaced = (each for each in problem.meetings if each.id not in placed)
    meetings = [Meeting("", (), weeks=each.weeks) for each in unplaced]
    blocks = []
    for number, lesson in enumerate(lessons):
        id, weeks = str(number), stored_weeks(lesson.weeks, lesson.cycle)
        meetings.append(
            Meeting(id, (), lecturers=lesson.lecturers, groups=lesson.groups, weeks=weeks)
        )
        if lesson.day in calendar.days and (slots := slots_between(lesson.begins, lesson.ends)):
            blocks.append(Block(id, calendar.days.index(lesson.day), slots[0], len(slots)))
    told = replace(problem.plain, calendar=calendar, meetings=tuple(meetings))
    return taught_days(_with_everybody(told, lessons), tuple(blocks))
