"""The costs that a user has added to a SCIP model of ours."""

import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Any

from pyscipopt import Expr, quicksum

from stages.messages import Message
from stages.mip.scip import INFINITE, LARGEST_COST, Solver


@dataclass(frozen=True)
class OwnCosts:
    terms: tuple[tuple[Any, float], ...]  # each variable with its factor
    constant: float

    @classmethod
    def of(cls, solver: Solver) -> "OwnCosts":
        """How the objective, which must be in the problem's own units, differs from ours."""
        ours = {variable.ptr(): cost for variable, cost in solver.costs()}
        terms = (
            (variable, variable.getObj() - ours.get(variable.ptr(), 0))
            for variable in solver.scip.getVars()
        )
        changed = tuple((variable, factor) for variable, factor in terms if abs(factor) > 1e-9)
        return cls(changed, solver.scip.getObjoffset())

    def __bool__(self) -> bool:
        return bool(self.terms or self.constant)

    @property
    def expression(self) -> Expr:
        return quicksum(factor * variable for variable, factor in self.terms) + self.constant

    @property
    def least(self) -> float:
        """No solution pays less. It is below 0 where there are rewards."""
        cheapest = (factor * _cheapest_value(variable, factor) for variable, factor in self.terms)
        return self.constant + sum(cheapest)

    def paid(self, scip: Any) -> int:
        """By SCIP's best solution."""
        best = scip.getBestSol()
        paid = (factor * round(scip.getSolVal(best, variable)) for variable, factor in self.terms)
        return round(self.constant + sum(paid))

    def faults(self, solver: Solver, open_columns: Collection[int]) -> Iterator[Message]:
        """Bounds are rounded up to whole costs, so whatever could be a fraction is refused.

        Of our variables, only the `open_columns` mean exactly what they say in every solution.
        """
        if solver.scip.getObjectiveSense() != "minimize":
            yield Message("the objective is a cost, so it cannot be maximised")
        if solver.scip.getObjlimit() < INFINITE:
            yield Message("the loop cannot keep a limit on the objective; say it as a row")
        if self.constant % 1:
            yield Message("costs are whole numbers, and {n} is not", n=self.constant)
        column_of = {variable.ptr(): column for column, variable in enumerate(solver.variables)}
        for variable, factor in self.terms:
            column = column_of.get(variable.ptr())
            if column is not None and column not in open_columns:
                changed = (
                    "the cost of Urnik's variable {name} has been changed; add costs with"
                    " add_cost, and change Urnik's own by the problem's weights"
                )
                yield Message(changed, name=variable.name)
                return
            yield from _faults_of_term(variable, factor, LARGEST_COST * solver.scale)


def _cheapest_value(variable: Any, factor: float) -> float:
    value = variable.getLbOriginal() if factor > 0 else variable.getUbOriginal()
    return value if abs(value) < INFINITE else math.copysign(math.inf, value)


def _faults_of_term(variable: Any, factor: float, largest: int) -> Iterator[Message]:
    name = variable.name
    if variable.vtype() == "CONTINUOUS":
        yield Message("costs are whole numbers, so {name} needs vtype='I' or 'B'", name=name)
    if abs(factor - round(factor)) > 1e-9:
        yield Message("costs are whole numbers, but {name} costs {n:g}", name=name, n=factor)
    if abs(factor) > largest:
        too_much = "{name} costs {n:,.0f}, but beyond {most:,} SCIP's proofs are not safe"
        yield Message(too_much, name=name, n=factor, most=largest)
    if math.isinf(_cheapest_value(variable, factor)):
        yield Message("{name} could lower the cost without end; give it a bound", name=name)
