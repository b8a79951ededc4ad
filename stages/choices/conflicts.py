"""Conflicts that no choice of lecturers and weeks gets round."""

from stages.choices.proving import is_impossible
from stages.explain.conflicts import Methods, note_conflicts, proven_around
from stages.explain.deciding import impossible
from stages.problem import Problem
from stages.support.budget import Budget
from stages.support.listener import Listener


def _decide(part: Problem, budget: Budget) -> bool | None:
    """A part that has no choices left may have narrowed rules, which the variants would not see."""
    return is_impossible(part, budget) if part.has_choices else impossible(part, budget)


def find_conflicts_over_choices(
    listener: Listener,
    budget: Budget,
    problem: Problem,
    proven: list[list[str]],
    troubled: list[str],
) -> None:
    """`proven` are sets of meetings that have no timetable. Without any, it looks for one around
    the `troubled` meetings.
    """

    def troubled_parts(rest: Problem, budget: Budget) -> list[list[str]]:
        if proven:
            return [meetings for meetings in proven if rest.meeting.keys() >= set(meetings)]
        hardness = {id: 1 for id in troubled if id in rest.meeting}
        if rest.meetings == problem.meetings:  # every block may have a place, but a load be unmet
            hardness = hardness or dict.fromkeys(rest.meeting, 1)
        return proven_around(problem, rest, hardness, _decide, budget)

    note_conflicts(listener, budget, problem, Methods(troubled_parts, _decide, _decide))
