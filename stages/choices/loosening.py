"""A problem without choices whose lack of a timetable proves that no choices allow one."""

from dataclasses import replace
from functools import reduce
from operator import and_

from stages.explain.parts import needs_all_its_meetings, part_of
from stages.problem import Meeting, Problem
from stages.week import span


def what_is_sure(problem: Problem) -> Problem:
    """A plain problem: each meeting with its sure lecturers, in the weeks that it is sure of."""
    every_week = span(0, problem.calendar.weeks)
    meetings: list[Meeting] = []
    for meeting in problem.meetings:
        options = [weeks or every_week for weeks in meeting.week_choices or [meeting.weeks]]
        if common := reduce(and_, options):
            weeks = 0 if common == every_week else common
            meetings.append(replace(meeting, lecturers=meeting.sure_lecturers, weeks=weeks))
    part = part_of(problem, [meeting.id for meeting in meetings])
    rows = tuple(row for row in part.rule_rows if not needs_all_its_meetings(row))
    return replace(part, meetings=tuple(meetings), rule_rows=rows).plain
