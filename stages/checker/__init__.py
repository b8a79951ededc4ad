"""The independent checker: a plain statement of the rules and costs that shares no logic with the solvers."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from stages.checker.costs import TERMS, Charge, student_clashes
from stages.checker.rules import RULES, Broken
from stages.checker.table import hard_rows, soft_rows
from stages.checker.view import View
from stages.problem import Problem
from stages.timetable import Block, Timetable

__all__ = ["Broken", "Charge", "Verdict", "check", "price", "without_faults"]


@dataclass(frozen=True)
class Verdict:
    broken: tuple[Broken, ...]
    costs: dict[str, int]
    charges: tuple[Charge, ...]
    warnings: tuple[Any, ...] = ()  # the readers' doubts about the problem and the timetable

    @property
    def cost(self) -> int:
        return sum(self.costs.values())

    @property
    def valid(self) -> bool:
        return not self.broken

    @property
    def valid_as_partial(self) -> bool:
        """No rule is broken except by leaving blocks out."""
        return all(broken.by_absence for broken in self.broken)


def _views(problem: Problem, timetable: Timetable) -> tuple[list[View], View]:
    """A view of each distinct week, and one of all blocks whatever their weeks."""
    views = [View(problem, timetable, weeks) for weeks in problem.distinct_weeks]
    full = (view for view in views if len(view.meetings) == len(problem.meetings))
    return views, next(full, None) or View(problem, timetable)


def _broken(views: list[View], whole: View) -> tuple[Broken, ...]:
    """What is broken in several weeks is told once."""
    problem = whole.problem
    by_week = [[*(found for rule in RULES for found in rule(view)), *hard_rows(view, whole)] for view in views]
    by_week = [[found for found in some if found.requirement not in problem.waived] for some in by_week]
    if len(views) == 1:
        return tuple(by_week[0])
    weeks: dict[Broken, int] = defaultdict(int)
    for view, some in zip(views, by_week, strict=True):
        for found in some:
            weeks[found] |= view.weeks
    named = ((found, problem.calendar.in_weeks(mask)) for found, mask in weeks.items())
    return tuple(found._replace(text=found.text + f", in {when}" * bool(when)) for found, when in named)


def _charges(view: View, whole: View, terms: tuple[Any, ...]) -> Iterator[Charge]:
    for term in terms:
        weight = getattr(view.problem.weights, term.__name__)
        for count, role, id, blocks in term(view) if weight else ():
            if count > 0:
                yield Charge(term.__name__, weight * count, role, id, tuple(blocks))
    yield from soft_rows(view, whole)


def _priced(views: list[View], whole: View) -> tuple[dict[str, int], tuple[Charge, ...]]:
    """The terms of the rules and enrolments tables appear only where there are such tables."""
    problem, merged = whole.problem, dict[tuple, Charge]()
    terms = (*TERMS, *[student_clashes] * bool(problem.enrolments))
    costs = dict.fromkeys([term.__name__ for term in terms] + ["rules"] * bool(problem.rule_rows), 0)
    for view in views:
        times = view.weeks.bit_count()
        for charge in _charges(view, whole, terms):
            costs[charge.term] += times * charge.cost
            key = (charge.term, charge.role, charge.id, charge.blocks, id(charge.rule))
            cost, breaches = (merged[key].cost, merged[key].breaches) if key in merged else (0, 0)
            merged[key] = charge._replace(cost=cost + times * charge.cost, breaches=breaches + times * charge.breaches)
    return costs, tuple(merged.values())


def price(problem: Problem, timetable: Timetable) -> tuple[dict[str, int], tuple[Charge, ...]]:
    """The cost by term and its pieces, summed over the weeks."""
    return _priced(*_views(problem, timetable))


def check(problem: Problem, timetable: Timetable) -> Verdict:
    """Every rule that the timetable breaks in any week, and its cost by term."""
    views = _views(problem, timetable)
    return Verdict(_broken(*views), *_priced(*views))


def without_faults(problem: Problem, timetable: Timetable) -> Timetable:
    """The timetable less some blocks, so that it breaks no rule but by their absence."""
    hard = problem.without_costs()
    while faults := [broken for broken in check(hard, timetable).broken if not broken.by_absence]:
        dropped: set[Block] = set()
        for broken in (broken for broken in faults if dropped.isdisjoint(broken.blocks)):
            dropped.add((broken.blocks or [block for block in timetable if block.meeting in broken.ids])[-1])
        timetable = tuple(block for block in timetable if block not in dropped)
    return timetable
