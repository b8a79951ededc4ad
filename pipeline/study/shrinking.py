"""A part of a problem with no more rooms and days than it needs, so that its costs conflict."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache
from typing import Any

from stages.domains import Domains
from stages.domains.options import all_options
from stages.domains.spaces import Spaces
from stages.explain.diagnosis import diagnose
from stages.feedback import construct
from stages.mip.first_order import FirstOrder
from stages.problem import Problem
from stages.support.budget import Budget
from stages.times.model import TimeModel
from stages.week import span

SOMETHING = 0.05  # a bound above this rounds up to a cost
FILLED = (0.9, 0.6)  # of a room's or a person's slots, at most: in a first try, and in a second


def with_last_days(problem: Problem, days: int) -> Problem:
    """The end of the week, where the thesis's term on Fridays lies."""
    calendar = problem.calendar
    first = len(calendar.days) - days

    def shifted(row: Any, name: str = "unavailable") -> Any:
        mask = getattr(row, name)
        return replace(row, **{name: mask >> first * calendar.slots_per_day}) if mask else row

    def timed(rows: tuple) -> tuple:
        return tuple(row for each in rows if (row := shifted(each, "when")).when)

    return replace(
        problem,
        calendar=replace(shifted(calendar, "closed"), days=calendar.days[first:]),
        term=None,
        rooms=tuple(map(shifted, problem.rooms)),
        lecturers=tuple(map(shifted, problem.lecturers)),
        groups=tuple(map(shifted, problem.groups)),
        meetings=tuple(shifted(shifted(each), "earlier_starts") for each in problem.meetings),
        preferences=timed(problem.preferences),
        reservations=timed(problem.reservations),
        forbidden=timed(problem.forbidden),
        fixed=tuple(replace(row, day=row.day - first) for row in problem.fixed if row.day >= first),
        rule_rows=tuple(shifted(row, "when") for row in problem.rule_rows),
        narrowed=tuple(scope._replace(row=shifted(scope.row, "when")) for scope in problem.scopes),
    )


def with_rooms(problem: Problem, ids: set[str]) -> Problem:
    """These rooms and their parts. Every meeting must still have one that fits."""
    ids = ids.union(*(problem.room[id].made_of for id in ids))

    def among(row: Any) -> Any:
        return replace(row, rooms=tuple(id for id in row.rooms if id in ids))

    return replace(
        problem,
        rooms=tuple(room for room in problem.rooms if room.id in ids),
        meetings=tuple(map(among, problem.meetings)),
        preferences=tuple(
            row for row in problem.preferences if row.role != "room" or row.id in ids
        ),
        reservations=tuple(map(among, problem.reservations)),
        forbidden=tuple(
            among(row) for row in problem.forbidden if not row.rooms or among(row).rooms
        ),
        rule_rows=tuple(map(among, problem.rule_rows)),
        waivers=tuple(w for w in problem.waivers if w.rule != "room_fits" or w.other in ids),
        narrowed=tuple(scope._replace(row=among(scope.row)) for scope in problem.scopes),
    )


def _enough_rooms(problem: Problem, filled: float) -> set[str]:
    """The meetings with the least choice pick first, and take a room that is in use if they can."""
    spaces = Spaces(problem)
    fitting = {each.id: spaces.room_ids(spaces.fitting(each)) for each in problem.meetings}
    load = {row.room: 0 for row in problem.fixed if row.room}
    for meeting in sorted(problem.meetings, key=lambda each: len(fitting[each.id])):
        slots = sum(meeting.blocks)

        def appeal(id: str, slots: int = slots) -> tuple[bool, bool, int]:
            is_full = load.get(id, 0) + slots > filled * problem.calendar.slots
            return is_full, id not in load, problem.room[id].cost

        if room := min(fitting[meeting.id], key=appeal, default=""):
            load[room] = load.get(room, 0) + slots
    return set(load)


def _ever_larger(problem: Problem) -> Iterator[Problem]:
    calendar = problem.calendar
    loads = (sum(sum(m.blocks) for m in own) for own in problem.meetings_of.values())
    fewest = math.ceil(max(loads, default=1) / (FILLED[0] * calendar.slots_per_day))
    for days in range(min(fewest, len(calendar.days)), len(calendar.days) + 1):
        shorter = with_last_days(problem, days)
        for rooms in dict.fromkeys(frozenset(_enough_rooms(shorter, each)) for each in FILLED):
            yield with_rooms(shorter, set(rooms))


@cache
def _quickest_probe() -> Callable[[Problem, Budget], dict[str, int] | None]:
    """The search answers far sooner than SCIP, but compiling it would take longer than both."""
    from stages.compiling.loading import is_switched_off, load_if_compiled  # slow to import
    from stages.search import annealer, placer

    is_ready = not is_switched_off() and load_if_compiled(annealer.warm_up)
    return placer.probe if is_ready else construct.probe


def _has_a_timetable(problem: Problem, budget: Budget) -> bool:
    """False too where none is found in time."""
    is_hopeless = budget.spent or any(finding.fatal for finding in diagnose(Domains(problem)))
    return not is_hopeless and _quickest_probe()(problem, budget.share(0.4)) is None


def _must_pay(problem: Problem, budget: Budget) -> bool:
    domains = Domains(problem)
    linear = TimeModel(domains, all_options(domains), tight=True, lean=True).linear
    lp = FirstOrder(linear, linear.rows).solve(budget.share(0.3), lambda lp: lp.bound > SOMETHING)
    return lp.bound > SOMETHING


def _squeezed(problem: Problem, budget: Budget) -> Problem:
    """The days open ever later, until the LP shows that a timetable must cost something."""
    calendar = problem.calendar
    for late in range(1, calendar.slots_per_day):
        if budget.spent or problem == problem.without_costs() or _must_pay(problem, budget):
            break
        closed = calendar.closed | calendar.every_day(span(0, late))
        shorter = replace(problem, calendar=replace(calendar, closed=closed))
        if not _has_a_timetable(shorter, budget):
            break
        problem = shorter
    return problem


def shrunk(problem: Problem, budget: Budget) -> Problem:
    """The smallest for which a timetable is found in time."""
    smaller = (each for each in _ever_larger(problem) if _has_a_timetable(each, budget))
    return _squeezed(next(smaller, problem), budget)
