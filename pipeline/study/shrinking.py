"""A part of a problem with few rooms and a short week, so that its costs conflict.

Nothing here looks at the clock, so a part shrinks alike on any machine and at any time limit.
"""

import math
import time
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from pipeline.run.incumbent import Incumbent
from pipeline.study.parts import with_end_of_week, with_rooms
from stages.domains import Domains
from stages.domains.options import all_options
from stages.domains.spaces import Spaces
from stages.explain.diagnosis import diagnose
from stages.formulations import measure
from stages.mip.relaxation import relax
from stages.problem import Problem
from stages.support.budget import Budget
from stages.times.model import TimeModel

SOMETHING = 0.05  # a bound above this rounds up to a cost
FILLED = (0.9, 0.6)  # of a room's or a person's slots, at most: in a first try, and in a second
CHOICE = 4  # rooms; with two, C7 has as many rows by pairs of rooms as without
PROBING = 5000  # simplex iterations in which to find a timetable


def fitting_rooms(problem: Problem) -> dict[str, list[str]]:
    spaces = Spaces(problem)
    return {each.id: spaces.room_ids(spaces.fitting(each)) for each in problem.meetings}


def _is_hopeless(problem: Problem) -> bool:
    return any(finding.fatal for finding in diagnose(Domains(problem)))


def has_a_timetable(problem: Problem) -> bool | None:
    """None where that is not settled soon."""
    if _is_hopeless(problem):
        return False
    problem = problem.without_costs()
    incumbent = Incumbent(problem, time.monotonic())
    budget = Budget(iterations=PROBING, effort=measure.Work(PROBING))
    measure.solve(incumbent, budget, problem, "two_phase", hard_first=False)
    return incumbent.timetable is not None if incumbent.settled else None


def shortened(problem: Problem, days: int, late: int = 0) -> Problem:
    """No meeting asks for more days than are left, which would only add a constant to the cost."""
    meetings = tuple(replace(each, min_days=min(each.min_days, days)) for each in problem.meetings)
    return with_end_of_week(replace(problem, meetings=meetings), days, late)


def _enough_rooms(problem: Problem, filled: float) -> set[str]:
    """The meetings with the least choice pick first, and take a room that is in use if they can."""
    fitting = fitting_rooms(problem)
    load = {row.room: 0 for row in problem.fixed if row.room}
    for meeting in sorted(problem.meetings, key=lambda each: len(fitting[each.id])):
        slots = sum(meeting.blocks)

        def appeal(id: str, slots: int = slots, size: int = meeting.size) -> tuple[float, ...]:
            room = problem.room[id]
            is_full = load.get(id, 0) + slots > filled * problem.calendar.slots
            # Where seats are only a cost, missing ones would drown all others.
            lacks_seats = room.capacity is not None and room.capacity < size
            return is_full, lacks_seats, id not in load, room.cost

        if room := min(fitting[meeting.id], key=appeal, default=""):
            load[room] = load.get(room, 0) + slots
    return set(load)


def _with_a_choice(problem: Problem, rooms: set[str]) -> set[str]:
    """More rooms, until each meeting that had a choice has one again, of up to `CHOICE`.

    Without it, C7 would have no rows, and the rooms stage nothing to decide.
    """
    rooms, choices = set(rooms), [own for own in fitting_rooms(problem).values() if len(own) > 1]
    while lacking := [
        own for own in choices if len(rooms.intersection(own)) < min(CHOICE, len(own))
    ]:
        wanted = Counter(id for own in lacking for id in own if id not in rooms)
        rooms.add(wanted.most_common(1)[0][0])
    return rooms


def _ever_larger(problem: Problem) -> Iterator[Problem]:
    calendar = problem.calendar
    loads = (sum(sum(m.blocks) for m in own) for own in problem.meetings_of.values())
    fewest = math.ceil(max(loads, default=1) / (FILLED[0] * calendar.slots_per_day))
    # With a single day, no rule about days would have anything to decide.
    for days in range(min(max(fewest, 2), len(calendar.days)), len(calendar.days) + 1):
        shorter = shortened(problem, days)
        enough = (_with_a_choice(shorter, _enough_rooms(shorter, each)) for each in FILLED)
        for rooms in dict.fromkeys(map(frozenset, enough)):
            yield with_rooms(shorter, set(rooms))


def _must_pay(problem: Problem) -> bool:
    """Also where there is no timetable at all."""
    if _is_hopeless(problem):
        return True
    domains = Domains(problem)
    linear = TimeModel(domains, all_options(domains), tight=True, lean=True).linear
    lp = relax(linear, linear.rows, Budget())
    return lp is None or lp.bound > SOMETHING


def _squeezed(problem: Problem) -> Problem:
    """The days begin as late as it takes for the LP to show a cost, if a timetable is left."""
    if problem == problem.without_costs() or _must_pay(problem):
        return problem
    days, longest = (
        len(problem.calendar.days),
        max(max(m.blocks, default=1) for m in problem.meetings),
    )
    shorter = [
        shortened(problem, days, late)
        for late in range(1, problem.calendar.slots_per_day - longest + 1)
    ]
    paying = bisect_left(shorter, True, key=_must_pay)
    return next(filter(has_a_timetable, reversed(shorter[: paying + 1])), problem)


def shrunk(problem: Problem) -> Problem:
    """The smallest for which a timetable is found soon, or else the largest that may have one."""
    undecided = problem
    for smaller in _ever_larger(problem):
        if found := has_a_timetable(smaller):
            return _squeezed(smaller)
        undecided = smaller if found is None else undecided
    return undecided
