"""The rows that bind several blocks, as the counts that the solvers keep: one for each scope and
distinct week.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from stages.problem import Meeting, Problem, Reservation, people, weeks_meet
from stages.problem.catalogue import TableRule
from stages.problem.scopes import Person, Scope
from stages.week import span


@dataclass(eq=False)
class Tally:
    """A running count of one scope's breaches. Weeks and people that are alike share one."""

    scope: Scope
    meetings: tuple[Meeting, ...]
    others: tuple[Meeting, ...]
    when: int  # the slots that count
    # Those that can be idle: open ones, and for a person's rule, those in which they could be
    # taught.
    usable: int
    price: int = 0  # of a breach, over all the weeks and people that are alike. 0 is hard

    @property
    def rule(self) -> TableRule:
        return self.scope.rule

    @property
    def value(self) -> int:
        return self.scope.value


def _usable(problem: Problem, scope: Scope, reservations: Iterable[Reservation]) -> int:
    calendar = problem.calendar
    away = calendar.closed
    if scope.person and scope.rule.idle:
        role, id = scope.person
        away |= getattr(problem, role)[id].unavailable
        if role == "lecturer" and problem.lecturer[id].commuter:
            away |= calendar.first_and_last_slots
        for row in reservations:
            away |= row.when
    return span(0, calendar.slots) & ~away


def _in_weeks(
    problem: Problem, scope: Scope, weeks: int, reservations: list[Reservation]
) -> Tally | None:
    """The scope's tally for some weeks that are alike, unless it has nothing to count in them."""

    def taught(ids: tuple[str, ...]) -> tuple[Meeting, ...]:
        meetings = (problem.meeting[id] for id in ids)
        return tuple(
            each for each in meetings if scope.rule.timeless or weeks_meet(each.weeks, weeks)
        )

    meetings, others = taught(scope.meetings), taught(scope.others)
    if not meetings or (scope.rule.shape == "ordered" and not others):
        return None
    when = span(0, problem.calendar.slots) if scope.row.when is None else scope.row.when
    usable = _usable(problem, scope, (row for row in reservations if weeks_meet(row.weeks, weeks)))
    return Tally(scope, meetings, others, when, usable)


def _likeness(tally: Tally) -> tuple:
    """Tallies for which this is equal always count the same."""
    row = tally.scope.row
    meetings, others = (tuple(each.id for each in side) for side in (tally.meetings, tally.others))
    # A fragile rule is excused by any missing block of its scope, so there the scopes must be equal
    # too.
    excused_by = tally.scope.everything if tally.rule.fragile else ()
    asked = row.name, tally.value, row.when, row.hard
    return asked, meetings, others, tally.usable, excused_by, tally.scope.unless


def tallies(problem: Problem, paced: Callable[[Iterable[Scope]], Iterator[Scope]]) -> list[Tally]:
    reserved: dict[Person | None, list[Reservation]] = defaultdict(list)
    for row in problem.reservations:
        for person in people(row):
            reserved[person].append(row)
    found: dict[tuple, Tally] = {}
    for scope in paced(scope for scope in problem.scopes if scope.binds and scope.row.penalty != 0):
        for weeks in problem.distinct_weeks:
            if tally := _in_weeks(problem, scope, weeks, reserved[scope.person]):
                shared = found.setdefault(_likeness(tally), tally)
                shared.price += problem.weights.rules * (scope.row.penalty or 0) * weeks.bit_count()
    return list(found.values())
