"""The independent checker: a plain statement of the rules and costs that shares no logic with the solvers."""

from dataclasses import dataclass
from typing import Any

from stages.checker.costs import TERMS, Charge
from stages.checker.rules import RULES, Broken
from stages.checker.view import View
from stages.problem import Problem
from stages.timetable import Timetable

__all__ = ["Broken", "Charge", "Verdict", "View", "check", "price"]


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


def check(problem: Problem, timetable: Timetable) -> Verdict:
    """Every rule that the timetable breaks, and its cost by term."""
    view = View(problem, timetable)
    broken = [found for rule in RULES for found in rule(view) if found.requirement not in problem.waived]
    return Verdict(tuple(broken), *price(view))


def price(view: View) -> tuple[dict[str, int], tuple[Charge, ...]]:
    problem, costs, charges = view.problem, {}, []
    for term in TERMS:
        weight = getattr(problem.weights, term.__name__)
        found = [
            Charge(term.__name__, weight * count, role, id, tuple(blocks))
            for count, role, id, blocks in (term(view) if weight else ())
            if count > 0
        ]
        costs[term.__name__] = sum(charge.cost for charge in found)
        charges += found
    return costs, tuple(charges)
