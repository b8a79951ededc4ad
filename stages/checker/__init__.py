"""The checker: a plain statement of the rules and costs, against which every solver's answer is
held.

It counts by itself. All that it shares with the solvers is the problem, and so also which meetings
a row is about.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from stages.checker.broken import HAS_BOTH, IN_WEEKS, Broken
from stages.checker.choices import broken_choices, charges_for_choices
from stages.checker.costs import TERMS, Charge, moves, student_clashes
from stages.checker.rules import RULES
from stages.checker.table import hard_rows, soft_rows
from stages.checker.view import View, views_of
from stages.messages import Message
from stages.problem import Problem
from stages.problem.catalogue import ON_CHOICES
from stages.timetable import Block, Blocks, Timetable, as_chosen

__all__ = [
    "HAS_BOTH",
    "IN_WEEKS",
    "Broken",
    "Charge",
    "Verdict",
    "check",
    "price",
    "without_faults",
]


@dataclass(frozen=True)
class Verdict:
    broken: tuple[Broken, ...]
    costs: dict[str, int]
    charges: tuple[Charge, ...]
    warnings: tuple[Any, ...] = ()  # the readers' doubts about the problem and the timetable
    clashes: tuple[Any, ...] = ()  # faults on single dates, which leave the timetable valid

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


def _broken_in(view: View, whole: View) -> list[Broken]:
    found = [broken for rule in RULES for broken in rule(view)]
    found += hard_rows(view, whole)
    return [broken for broken in found if broken.requirement not in whole.problem.set_aside]


def _broken(views: list[View], whole: View) -> tuple[Broken, ...]:
    """What is broken in several weeks is told once."""
    if len(views) == 1:
        return tuple(_broken_in(views[0], whole))
    weeks_of: dict[Broken, set[int]] = {}
    for view in views:
        for broken in _broken_in(view, whole):
            weeks_of.setdefault(broken, set()).add(view.weeks)  # hashes the message only once
    told = []
    for broken, weeks in weeks_of.items():
        if when := whole.calendar.weeks_named(sum(weeks)):
            broken = broken._replace(message=Message(IN_WEEKS, fault=broken.message, weeks=when))
        told.append(broken)
    return tuple(told)


def _charges(view: View, whole: View, terms: tuple[Any, ...]) -> Iterator[Charge]:
    for term in terms:
        weight = getattr(view.problem.weights, term.__name__)
        if not weight:
            continue
        for count, role, id, blocks in term(view):
            if count > 0:
                yield Charge(term.__name__, weight * count, role, id, tuple(blocks))
    yield from soft_rows(view, whole)


def _priced(views: list[View], whole: View) -> tuple[dict[str, int], tuple[Charge, ...]]:
    """The terms of the rules and enrolments tables, and of `like`, appear only with those."""
    terms: tuple[Any, ...] = TERMS
    if whole.problem.enrolments:
        terms += (student_clashes,)
    if whole.problem.is_like_another:
        terms += (moves,)
    costs = {term.__name__: 0 for term in terms}
    if whole.problem.rule_rows:
        costs["rules"] = 0
    merged: dict[tuple, Charge] = {}
    for view in views:
        weeks = view.weeks.bit_count()
        for charge in _charges(view, whole, terms):
            cost, breaches = weeks * charge.cost, weeks * charge.breaches
            costs[charge.term] += cost
            key = (charge.term, charge.role, charge.id, charge.blocks, id(charge.rule))
            if earlier := merged.get(key):
                cost += earlier.cost
                breaches += earlier.breaches
            merged[key] = charge._replace(cost=cost, breaches=breaches)
    for_choices = tuple(charges_for_choices(whole)) if whole.problem.has_choices else ()
    for charge in for_choices:
        costs[charge.term] += charge.cost
    return costs, (*merged.values(), *for_choices)


def price(problem: Problem, timetable: Blocks) -> tuple[dict[str, int], tuple[Charge, ...]]:
    """The cost by term and its pieces, summed over the weeks."""
    return _priced(*views_of(problem, timetable))


def check(problem: Problem, timetable: Blocks) -> Verdict:
    """Every rule that the timetable breaks in any week, and its cost by term."""
    views = views_of(problem, timetable)
    of_choices = tuple(broken_choices(views[1])) if problem.has_choices else ()
    return Verdict(_broken(*views) + of_choices, *_priced(*views))


def without_faults(problem: Problem, timetable: Blocks) -> Timetable:
    """The timetable less some blocks, so that it breaks no rule but by their absence."""
    hard, given = as_chosen(problem, timetable).without_costs(), timetable
    if hard.has_choices:  # no block is to blame for a student's section, or for too low a load
        too_low = [name for name, rule in ON_CHOICES.items() if rule.at_least]
        rows = tuple(row for row in hard.rule_rows if row.name not in too_low)
        hard = replace(hard, students=(), rule_rows=rows)
    while faults := [broken for broken in check(hard, timetable).broken if not broken.by_absence]:
        dropped: set[Block] = set()
        for broken in faults:
            if dropped.isdisjoint(broken.blocks):
                named = (block for block in timetable if block.meeting in broken.ids)
                culprits = broken.blocks or tuple(named)
                dropped.add(culprits[-1])
        timetable = tuple(block for block in timetable if block not in dropped)
    return Timetable.of(given).with_blocks(timetable)
