"""Smaller problems whose lack of a timetable proves that the whole has none, whatever is chosen."""

from collections.abc import Collection
from dataclasses import replace
from functools import reduce
from operator import and_

from stages.problem import Meeting, Problem, RuleRow
from stages.problem.catalogue import ALL_RULES
from stages.problem.scopes import Selector
from stages.week import span


def _needs_all_its_meetings(row: RuleRow) -> bool:
    return ALL_RULES[row.name].fragile or ALL_RULES[row.name].shape == "ordered"


def part_of(problem: Problem, ids: Collection[str]) -> Problem:
    """The hard rules on these meetings alone, with their choices still open."""
    kept, widest = set(ids), problem.widest
    selector = Selector(widest.meetings, problem.lecturers, problem.groups)

    def stays(row: RuleRow) -> bool:
        if not _needs_all_its_meetings(row):
            return True
        return all(kept.issuperset(scope.everything) for scope in selector.scopes(row))

    return replace(
        problem.without_costs(),
        meetings=tuple(each for each in problem.meetings if each.id in kept),
        fixed=tuple(row for row in problem.fixed if row.meeting in kept),
        forbidden=tuple(row for row in problem.forbidden if row.meeting in kept),
        rule_rows=tuple(row for row in problem.rule_rows if row.hard and stays(row)),
        enrolments=(),
        students=(),
        reluctances=(),
    )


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
    rows = tuple(row for row in part.rule_rows if not _needs_all_its_meetings(row))
    return replace(part, meetings=tuple(meetings), rule_rows=rows).plain
