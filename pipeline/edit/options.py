"""The other lecturers and weeks that can be chosen by hand, and what each would do."""

from dataclasses import replace
from typing import NamedTuple

from pipeline.record.events import names_of
from stages.checker import Verdict, check
from stages.choices.variants import Way, way_in, ways_of, with_ways
from stages.messages import Message, listed
from stages.problem import Choices, Problem
from stages.timetable import Timetable

MOST_WAYS = 30


class Alternative(NamedTuple):
    label: Message
    is_current: bool
    change: int  # in cost
    reasons: list[Message]  # the rules that it would newly break


def ways_to_offer(problem: Problem, choices: Choices, id: str) -> list[Way]:
    """Where there are too many, those that are most like the present one."""
    ways = ways_of(problem.meeting[id]) if problem.meeting[id].is_open else []
    team, weeks = way_in(choices, problem.meeting[id]) or ((), 0)
    nearest = sorted(ways, key=lambda way: len(set(way[0]) - set(team)) + (way[1] != weeks))
    return [way for way in ways if way in nearest[:MOST_WAYS]]


def label_of(problem: Problem, id: str, way: Way) -> Message:
    parts: list[object] = [listed(names_of(problem, way[0]))] if way[0] else []
    if problem.meeting[id].week_choices:
        parts.append(problem.calendar.in_weeks(way[1]) or Message("every week"))
    return Message("{parts}", parts=tuple(parts))


def with_way(problem: Problem, timetable: Timetable, id: str, way: Way) -> Timetable:
    return replace(timetable, choices=with_ways(problem, timetable.choices, {id: way}))


def ways_for(settled: Problem, timetable: Timetable, now: Verdict, id: str) -> list[Alternative]:
    known, choices, found = {each.message for each in now.broken}, timetable.choices, []
    for way in ways_to_offer(settled, choices, id):
        then = check(settled, with_way(settled, timetable, id, way))
        reasons = [each.message for each in then.broken if each.message not in known]
        is_current = way == way_in(choices, settled.meeting[id])
        found.append(
            Alternative(label_of(settled, id, way), is_current, then.cost - now.cost, reasons)
        )
    return found
