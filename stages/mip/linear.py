"""An integer program as plain data, so that it can be counted, split or handed to SCIP."""

import math
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from itertools import chain
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

if TYPE_CHECKING:
    from scipy.sparse import csr_array

Terms = list[tuple[int, float]]


def total(columns: Iterable[int], factor: float = 1) -> Terms:
    return [(column, factor) for column in columns]


class Row(NamedTuple):
    family: str
    terms: dict[int, float]
    lower: float
    upper: float
    owner: Hashable  # whose rule it is, for bounding parts apart
    lazy: bool  # seldom binding, so kept out of the LP until it is violated


class Linear:
    """Minimise `cost` over variables between 0 and `upper`."""

    def __init__(self) -> None:
        self.cost: list[float] = []
        self.upper: list[float] = []
        self.integer: list[bool] = []
        self.family: list[str] = []
        self.rows: list[Row] = []
        self.owner: Hashable = None  # stamped on the rows that follow
        # Variables that hold a cost, so that their rows are in units of cost too.
        self.priced: set[int] = set()
        self.dearest = 0  # about the largest factor in those rows

    def variable(self, family: str, cost: float = 0, upper: float = 1, integer: bool = True) -> int:
        self.cost.append(cost)
        self.upper.append(upper)
        self.integer.append(integer)
        self.family.append(family)
        return len(self.cost) - 1

    def amount(self, family: str, cost: float = 0, upper: float = 1) -> int:
        """A variable that needs no branching: it takes a whole value once the starts do."""
        return self.variable(family, cost, upper, integer=False)

    def row(
        self, family: str, terms: Terms, lower: float, upper: float, lazy: bool = False
    ) -> None:
        merged = dict(terms)
        if len(merged) < len(terms):
            merged = dict.fromkeys(merged, 0)
            for column, factor in terms:
                merged[column] += factor
        if not all(merged.values()):
            merged = {column: factor for column, factor in merged.items() if factor}
        self.rows.append(Row(family, merged, lower, upper, self.owner, lazy))

    def at_most(self, family: str, terms: Terms, limit: float, lazy: bool = False) -> None:
        self.row(family, terms, -math.inf, limit, lazy)

    def equal(self, family: str, terms: Terms, value: float) -> None:
        self.row(family, terms, value, value)

    def value_of(self, values: Sequence[float]) -> float:
        """The objective without the `priced` variables.

        A large cost must not multiply a solver's rounding error.
        """
        paid = (
            (cost, values[column])
            for column, cost in enumerate(self.cost)
            if cost and column not in self.priced
        )
        return sum(
            cost * (round(value) if abs(value - round(value)) < 1e-4 else value)
            for cost, value in paid
        )

    def variable_counts(self) -> dict[str, int]:
        return dict(Counter(self.family))

    def row_counts(self) -> dict[str, int]:
        return dict(Counter(row.family for row in self.rows))

    def nonzeros(self) -> int:
        return sum(len(row.terms) for row in self.rows)

    def matrix(self, rows: list[Row]) -> "csr_array":
        from scipy.sparse import csr_array  # slow to import

        ends = np.cumsum([0] + [len(row.terms) for row in rows])
        columns = np.fromiter(chain.from_iterable(row.terms for row in rows), np.int64, ends[-1])
        factors = np.fromiter(
            chain.from_iterable(row.terms.values() for row in rows), np.float64, ends[-1]
        )
        return csr_array((factors, columns, ends), shape=(len(rows), len(self.cost)))


class Names:
    """What SCIP calls the variables and rows. These cost nothing, and say little."""

    def __init__(self, linear: Linear) -> None:
        self.linear = linear

    def variable(self, column: int) -> str:
        return f"{self.linear.family[column]}_{column}"

    def row(self, number: int) -> str:
        return f"{self.linear.rows[number].family}_{number}"
