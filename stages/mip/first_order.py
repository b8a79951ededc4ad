"""The LP by a first-order method: restarted Halpern PDHG, after Lu and Yang (2024).

It is written out here because its callers need what LP libraries do not give: the prices of every
iterate, since any prices prove a bound, and costs and limits that change while it runs.
"""

import math
from collections.abc import Callable

import numpy as np

from stages.mip.linear import Linear, Row
from stages.mip.relaxation import Program, Relaxation, Vector
from stages.support.budget import Budget

STEP = 0.995  # the scaling leaves the matrix a norm of at most 1
SUFFICIENT, NECESSARY, ARTIFICIAL = 0.2, 0.8, 0.36  # when to restart, as in PDLP
TOLERANCE = 2e-4  # of the bound
NEGLIGIBLE = 0.02  # of the smallest cost
PATIENCE = 3000  # iterations in which it may fail to rise, besides as many as it has risen for
STRIDE = 40  # iterations between two looks at the progress
SIMPLEX_ITERATIONS = 0.05  # that take as long as one iteration of this method


class FirstOrder:
    def __init__(self, linear: Linear, rows: list[Row]) -> None:
        self.program = program = Program.of(linear, rows)
        matrix, self.by_row, self.by_column = _equilibrated(program.matrix)
        self.matrix = _narrow(matrix.tocsr())
        self.transposed = _narrow(matrix.T.tocsr())
        self.low = _single(program.low * self.by_row)
        self.high = _single(program.high * self.by_row)
        self.cost = _single(program.cost * self.by_column)
        self.lower, self.upper = np.zeros_like(self.cost), _single(program.upper / self.by_column)
        # The values and the prices.
        self.x, self.y = (np.zeros_like(self.cost), np.zeros_like(self.low))

        sides = np.where(np.isfinite(self.high), self.high, self.low)
        # The primal weight, which shares the step between values and prices.
        self.weight = float((1 + np.linalg.norm(self.cost)) / (1 + np.linalg.norm(sides)))
        sizes = np.abs(program.cost)
        self.grain = NEGLIGIBLE * float(sizes[sizes > 0].min(initial=sizes.max(initial=1)))
        self.iterations = 0
        self.steady = False  # whether the primal weight stays as it is
        self._restart()

    @property
    def values(self) -> Vector:
        return self.x * self.by_column

    @property
    def reduced(self) -> Vector:
        return (self.cost - self.transposed @ self.y) / self.by_column

    def relaxation(self) -> Relaxation:
        return self.program.priced(self.values, self.y * self.by_row)

    def shift_costs(self, changes: Vector) -> None:
        """From now on the first variables cost so much more than they do in the program."""
        first = slice(len(changes))
        self.cost[first] = (self.program.cost[first] + changes) * self.by_column[first]
        self.steady = True
        self._restart()

    def solve(
        self, budget: Budget, tell: Callable[[Relaxation], bool | None] = lambda _: None
    ) -> Relaxation:
        """The best prices found. Each better set is told, and a true answer ends the solve."""
        best, most = self.relaxation(), budget.iterations or math.inf
        risen = 0
        while not budget.spent and self.iterations < most:
            self.advance(max(2, self.iterations // STRIDE // 12), budget)
            lp = self.relaxation()
            small = TOLERANCE * abs(lp.bound) + self.grain
            if lp.bound > best.bound + small:
                risen = self.iterations
            if lp.bound > best.bound:
                best = lp
                if tell(best):
                    break
            gap = abs(self.program.cost @ lp.values - best.bound)
            has_converged = gap <= small and self.violation() < 0.01
            if has_converged or self.iterations > 2 * risen + PATIENCE:
                break
        return best._replace(values=self.values)

    def violation(self) -> float:
        taken = self.program.matrix @ self.values
        return float(np.maximum(taken - self.program.high, self.program.low - taken).max(initial=0))

    def _restart(self) -> None:
        self.anchor = self.x.copy(), self.y.copy()
        self.point = self.x.copy(), self.y.copy()
        self.since, self.first_error, self.last_error = 0, 0.0, np.inf

    def _step(self, x: Vector, y: Vector) -> tuple[Vector, Vector, Vector, Vector]:
        """One plain step, and its reflection."""
        primal, dual = np.float32(STEP / self.weight), np.float32(STEP * self.weight)
        new_x = self.transposed @ y
        new_x -= self.cost
        new_x *= primal
        new_x += x
        np.minimum(np.maximum(new_x, self.lower, out=new_x), self.upper, out=new_x)
        far_x = new_x + new_x
        far_x -= x
        wanted = self.matrix @ far_x
        wanted -= y * (1 / dual)
        new_y = np.minimum(np.maximum(wanted, self.low), self.high)
        new_y -= wanted
        new_y *= dual
        far_y = new_y + new_y
        far_y -= y
        return new_x, new_y, far_x, far_y

    def advance(self, strides: int, budget: Budget) -> None:
        for _ in range(strides):
            if not budget.spent:
                self._stride()
                budget.charge(STRIDE * SIMPLEX_ITERATIONS, len(self.y))

    def _distance(self, x: Vector, y: Vector) -> float:
        """How far one step has led from this point. At the optimum it is 0."""
        in_values, in_prices = np.square(self.x - x).sum(), np.square(self.y - y).sum()
        return float(self.weight * in_values + in_prices / self.weight) ** 0.5

    def _stride(self) -> None:
        x, y = self.point
        for number in range(STRIDE):
            self.x, self.y, far_x, far_y = self._step(x, y)
            if number == STRIDE - 1 or not self.since:
                error = self._distance(x, y)
            if not self.since:
                self.first_error = error
            self.since += 1
            for far, anchor in zip((far_x, far_y), self.anchor, strict=True):
                far -= anchor
                far *= np.float32(self.since / (self.since + 1))
                far += anchor
            x, y = far_x, far_y
        self.point, self.iterations = (x, y), self.iterations + STRIDE
        stalled = self.last_error < error <= NECESSARY * self.first_error
        self.last_error = error
        is_overdue = self.since >= ARTIFICIAL * self.iterations
        if error <= SUFFICIENT * self.first_error or stalled or is_overdue:
            moved = np.linalg.norm(self.x - self.anchor[0]), np.linalg.norm(self.y - self.anchor[1])
            if min(moved) > 1e-6 and not self.steady:
                self.weight = float(np.sqrt(self.weight * moved[1] / moved[0]))
            self._restart()


def _equilibrated(matrix: Vector) -> tuple[Vector, Vector, Vector]:
    """The matrix with rows and columns of like size, and their factors: two Ruiz passes, and one of
    Pock-Chambolle.
    """
    from scipy.sparse import diags_array  # slow to import

    by_row, by_column = np.ones(matrix.shape[0]), np.ones(matrix.shape[1])
    for last in (False, False, True):
        sizes = [
            abs(matrix).sum(axis=axis) if last else abs(matrix).max(axis=axis).toarray().ravel()
            for axis in (1, 0)
        ]
        row, column = (1 / np.sqrt(np.where(size > 0, size, 1)) for size in sizes)
        matrix = diags_array(row) @ matrix @ diags_array(column)
        by_row, by_column = by_row * row, by_column * column
    return matrix, by_row, by_column


def _single(vector: Vector) -> Vector:
    """Single precision halves the memory traffic.

    Bounds are worked out afresh in double precision.
    """
    return vector.astype(np.float32)


def _narrow(matrix: Vector) -> Vector:
    parts = (_single(matrix.data), matrix.indices.astype(np.int32), matrix.indptr.astype(np.int32))
    return type(matrix)(parts, shape=matrix.shape)
