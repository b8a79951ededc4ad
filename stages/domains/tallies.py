"""The rows that bind several blocks, as the counts that the solvers keep: one for each scope and distinct week."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from stages.problem import Meeting, Problem, Reservation, weeks_meet
from stages.problem.catalogue import Entry
from stages.problem.scopes import Scope
from stages.week import span


@dataclass(eq=False)
class Tally:
    scope: Scope
    meetings: tuple[Meeting, ...]
    others: tuple[Meeting, ...]
    when: int  # the slots that count
    usable: int  # those that can be idle: open ones, and for a person's rule, those in which they could be taught
    price: int = 0  # of a breach, over all the weeks and people that are alike. 0 is hard

    @property
    def entry(self) -> Entry:
        return self.scope.entry

    @property
    def value(self) -> int:
        return self.scope.rule.value


def _usable(problem: Problem, scope: Scope, reservations: Iterable[Reservation]) -> int:
    calendar, away = problem.calendar, problem.calendar.closed
    if scope.person and "idle" in scope.entry.traits:
        person = getattr(problem, scope.person[0])[scope.person[1]]
        away |= person.unavailable | getattr(person, "commuter", 0) * calendar.every_day(
            1 | 1 << calendar.slots_per_day - 1
        )
        for row in reservations:
            away |= row.when
    return span(0, calendar.slots) & ~away


def tallies(problem: Problem, paced: Callable[[Iterable[Scope]], Iterator[Scope]]) -> list[Tally]:
    found: dict[tuple, Tally] = {}
    reserved, week = defaultdict(list), span(0, problem.calendar.slots)
    for row in problem.reservations:
        for person in [*(("lecturer", id) for id in row.lecturers), *(("group", id) for id in row.groups)]:
            reserved[person].append(row)
    for scope in paced(scope for scope in problem.scopes if scope.binds and scope.rule.penalty != 0):
        rule, entry = scope.rule, scope.entry
        for weeks in problem.distinct_weeks:
            own, others = (
                tuple(id for id in ids if entry.timeless or weeks_meet(problem.meeting[id].weeks, weeks))
                for ids in (scope.meetings, scope.others)
            )
            if own and (others or entry.shape != "ordered"):
                theirs = reserved[scope.person] if scope.person else []
                usable = _usable(problem, scope, (row for row in theirs if weeks_meet(row.weeks, weeks)))
                # A hard rule that is fragile is excused by any block of its scope, so scopes that differ stay apart.
                key = (
                    rule.name,
                    rule.value,
                    rule.when,
                    rule.hard,
                    own,
                    others,
                    usable,
                    entry.fragile and scope.everything,
                )
                if key not in found:
                    sides = (tuple(problem.meeting[id] for id in ids) for ids in (own, others))
                    found[key] = Tally(
                        scope, next(sides), next(sides), week if rule.when is None else rule.when, usable
                    )
                found[key].price += problem.weights.rules * (rule.penalty or 0) * weeks.bit_count()
    return list(found.values())
