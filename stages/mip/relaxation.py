"""The LP relaxation, by an interior-point method: several times faster than simplex on these
degenerate models.
"""

import warnings
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from stages.mip.linear import Linear, Row
from stages.mip.scip import whole_bound
from stages.support.budget import Budget
from stages.support.listener import Listener

if TYPE_CHECKING:
    from scipy.sparse import csr_array

Vector = Any
UNDECIDED = 4  # SciPy's status for numerical trouble
SIMPLEX_ITERATIONS = 200  # that take about as long as a whole solve by this method


class Relaxation(NamedTuple):
    rows: list[Row]
    matrix: "csr_array"
    values: Vector
    prices: Vector  # of the rows; any prices give a valid bound, and the LP's duals give the best
    reduced: Vector  # each variable's cost less what its rows pay
    worth: Vector  # each row's price times its binding side
    upper: Vector
    noise: float  # the most that rounding can have added to the bound

    @property
    def bound(self) -> float:
        """Computed from the prices alone, so it does not rest on the LP solver's tolerances."""
        return float(self.worth.sum() + np.minimum(self.reduced, 0) @ self.upper) - self.noise


class Program(NamedTuple):
    """Some rows of a `Linear`, as arrays."""

    rows: list[Row]
    matrix: "csr_array"
    cost: Vector
    upper: Vector
    low: Vector
    high: Vector

    @classmethod
    def of(cls, linear: Linear, rows: list[Row]) -> "Program":
        cost, upper = np.array(linear.cost, float), np.array(linear.upper, float)
        low = np.array([row.lower for row in rows], float)
        high = np.array([row.upper for row in rows], float)
        return cls(rows, linear.matrix(rows), cost, upper, low, high)

    def priced(self, values: Vector, prices: Vector) -> Relaxation:
        """What these prices prove.

        One whose sign would need a side that its row lacks counts as 0.
        """
        sides: Vector = np.where(prices > 0, self.low, self.high)
        usable = np.isfinite(sides) & np.isfinite(prices)
        prices, sides = np.where(usable, prices, 0.0), np.where(usable, sides, 0.0)
        matrix, cost, upper = self.matrix, self.cost, self.upper
        noise = 1e-14 * float(
            np.abs(prices * sides).sum() + (np.abs(cost) + abs(matrix).T @ np.abs(prices)) @ upper
        )
        reduced, worth = cost - matrix.T @ prices, prices * sides
        return Relaxation(self.rows, matrix, values, prices, reduced, worth, upper, noise)


def tell_bound(listener: Listener, lp: Relaxation, beside: float = 0) -> bool:
    """That of a piece is `beside` what the rest has. True once it meets the best cost."""
    bound = whole_bound(lp.bound) + beside
    listener.proved("bound", bound)
    return bound >= listener.best()[1]


def relax(
    linear: Linear, rows: list[Row], budget: Budget, banned: Vector = None
) -> Relaxation | None:
    """The LP over some of the rows, with the `banned` variables at 0. None if infeasible, or not
    solved in time.
    """
    from scipy.optimize import linprog  # slow to import
    from scipy.sparse import diags_array

    if budget.spent or not linear.cost:
        return None
    _, matrix, cost, upper, low, high = program = Program.of(linear, rows)
    if banned is not None:
        upper[banned] = 0
    equal, sign = low == high, np.where(np.isfinite(high), 1.0, -1.0)
    side = np.where(np.isfinite(high), high, low)
    signed = (diags_array(sign) @ matrix).tocsr()
    # SciPy passes run_crossover on, and says so.
    warnings.filterwarnings("ignore", "Unrecognized options detected")
    parts = (signed[~equal], (sign * side)[~equal], matrix[equal], side[equal])
    bounds = np.c_[np.zeros_like(upper), upper]
    # Without crossover, HiGHS may fail to undo its presolving. With variables banned, presolving is
    # most of the work.
    for crossover in ("off", "on") if banned is None else ("on",):
        options = {
            "run_crossover": crossover,
            "time_limit": min(budget.left, 1e9),
            "ipm_optimality_tolerance": 1e-6,
        }
        answer = linprog(cost, *parts, bounds=bounds, method="highs-ipm", options=options)
        if answer.status != UNDECIDED or budget.spent:
            break
    budget.charge(SIMPLEX_ITERATIONS, len(rows))
    if answer.status != 0:
        return None
    prices = np.zeros(len(rows))
    prices[equal] = answer.eqlin.marginals
    prices[~equal] = np.minimum(answer.ineqlin.marginals, 0) * sign[~equal]
    return program.priced(answer.x, prices)
