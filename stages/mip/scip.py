"""The bridge to SCIP."""

import contextlib
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from pyscipopt import SCIP_EVENTTYPE, SCIP_PARAMSETTING, Eventhdlr, Expr, ExprCons, Model
from pyscipopt.scip import Term

from stages.mip.interrupts import interrupts_passed_to
from stages.mip.linear import Linear, Names, Row
from stages.support.budget import Budget

Values = Sequence[float]
INFINITE = 1e19
LARGEST_INT = 2**31 - 1
LARGEST_COST = 2**20  # SCIP's tolerances are absolute, and mean little beside larger numbers
MARGIN = 1e-3
ITERATIONS_TO_LOAD = 500  # building, loading and presolving a model take about as long as so many


def whole_bound(bound: float) -> float:
    """Costs are whole numbers, so a bound rounds up, but only past the solver's tolerance."""
    return math.ceil(bound - MARGIN - 1e-6 * abs(bound)) if math.isfinite(bound) else bound


@dataclass(frozen=True)
class Answer:
    proven: bool  # optimal within SCIP's tolerances if there are values, else infeasible
    values: Values | None
    objective: float
    bound: float


@dataclass
class Watch:
    """What to do while SCIP runs."""

    solution: Callable[[Values, float], None] | None = None
    bound: Callable[[float], None] | None = None
    enough: Callable[[], bool] | None = None
    presolved: Callable[[int, int], None] | None = None  # told the variables and rows that are left


class _Events(Eventhdlr):
    def __init__(self, solver: "Solver") -> None:
        self.solver = solver

    def eventinit(self) -> None:
        kinds = SCIP_EVENTTYPE
        for kind in (
            kinds.BESTSOLFOUND,
            kinds.LPEVENT,
            kinds.NODEFOCUSED,
            kinds.NODESOLVED,
            kinds.PRESOLVEROUND,
            kinds.DUALBOUNDIMPROVED,
        ):
            self.model.catchEvent(kind, self)

    def eventexec(self, event: Any) -> None:
        # An exception must not unwind through SCIP; it is raised again once SCIP has stopped.
        stop = False
        try:
            stop = self.solver.notice(event.getType())
        except Exception as error:
            self.solver.fail(error)
        is_over = stop or self.solver.failure
        if is_over and self.model.getStageName() in ("PRESOLVING", "SOLVING"):
            self.model.interruptSolve()


class Solver:
    """A SCIP model that follows a `Linear` as it grows.

    Use it in a `with` block, which frees SCIP's memory.
    """

    def __init__(
        self,
        linear: Linear,
        seed: int = 0,
        style: str = "default",
        names: Names | None = None,
        scaled: bool = True,
    ) -> None:
        """A model that is only written to a file need not be `scaled`."""
        self.linear, self.names = linear, names or Names(linear)
        largest = max(linear.dearest, *map(abs, linear.cost), 1) if scaled else 1
        # SCIP's unit of cost.
        self.scale = 2 ** max(0, math.ceil(math.log2(largest / LARGEST_COST)))
        self.scip = Model()
        self.scip.hideOutput()
        self.variables: list[Any] = []
        self.terms: list[Any] = []
        self.rows_loaded = 0
        self.start: list[tuple[int, float]] = []
        self.budget, self.watch = Budget(), Watch()
        self.failure: BaseException | None = None
        self._configure(seed, style)
        self.scip.includeEventhdlr(_Events(self), "watch", "reports progress and stops on request")

    def __enter__(self) -> "Solver":
        return self

    def __exit__(self, *_: object) -> None:
        with self._calling_back():
            self.scip.free()  # now, since the collector does not see how much SCIP holds

    def fail(self, error: BaseException) -> None:
        self.failure = error

    @contextlib.contextmanager
    def _calling_back(self) -> Iterator[None]:
        """For a call in which SCIP calls us. What went wrong there is raised afterwards."""
        self.failure = None
        with interrupts_passed_to(self.fail):
            yield
        if self.failure:
            raise self.failure

    def _configure(self, seed: int, style: str) -> None:
        scip = self.scip
        if style != "default":
            # Probing and general cuts cost these models far more time than they save.
            scip.setPresolve(SCIP_PARAMSETTING.FAST)
            scip.setSeparating(SCIP_PARAMSETTING.FAST)
            scip.setParams({"misc/usesymmetry": 0, "separating/aggregation/freq": -1})
        if style in ("prove", "part", "slack"):
            scip.setHeuristics(SCIP_PARAMSETTING.FAST)
        if style == "slack":
            # Strong branching learns little where so many starts are alike; many cheap nodes prove
            # more.
            scip.setParams({"branching/pscost/priority": 10**6, "separating/maxroundsroot": 5})
        if style == "part":
            scip.setSeparating(SCIP_PARAMSETTING.OFF)
        scip.setParams(
            {
                "misc/catchctrlc": False,
                "limits/maxorigsol": 1000,
                "presolving/maxrestarts": 0,  # a restart frees the tree too; see `solve`
                "estimation/restarts/restartpolicy": "n",
                "randomization/randomseedshift": seed % 2**20,
                "heuristics/completesol/freq": 0,
                "heuristics/completesol/maxunknownrate": 1.0,
                "heuristics/completesol/solutions": 1,
            }
        )

    def load(self, budget: Budget) -> bool:
        """Hand SCIP what it does not have yet. False if time ran out first."""
        linear, scip = self.linear, self.scip
        with self._calling_back():
            scip.freeTransform()  # or SCIP would drop what is added after a solve
        for column in range(len(self.variables), len(linear.cost)):
            unit = self.scale if column in linear.priced else 1
            upper = linear.upper[column] / unit
            cost = linear.cost[column] * unit / self.scale
            kind = "C"  # SCIP's letters for continuous, binary and integer
            if linear.integer[column]:
                kind = "B" if upper == 1 else "I"
            name = self.names.variable(column)
            variable = scip.addVar(name, kind, 0, upper if math.isfinite(upper) else None, cost)
            self.variables.append(variable)
            self.terms.append(Term(variable))
        for row in linear.rows[self.rows_loaded :]:
            if self.rows_loaded % 512 == 0 and budget.spent:
                return False
            self.add_row(row, self.rows_loaded)
            self.rows_loaded += 1
        return True

    def costs(self) -> Iterator[tuple[Any, float]]:
        """Each variable with its cost, in the model's units and not in SCIP's."""
        for column, variable in enumerate(self.variables):
            unit = self.scale if column in self.linear.priced else 1
            yield variable, self.linear.cost[column] * unit

    def add_row(self, row: Row, number: int) -> None:
        terms, priced = self.terms, self.linear.priced
        if self.scale > 1 and not priced.isdisjoint(row.terms):
            factors = {
                column: factor / (1 if column in priced else self.scale)
                for column, factor in row.terms.items()
            }
            row = row._replace(
                terms=factors, lower=row.lower / self.scale, upper=row.upper / self.scale
            )
        sides = [side if math.isfinite(side) else None for side in (row.lower, row.upper)]
        left = Expr({terms[column]: factor for column, factor in row.terms.items()})
        name = self.names.row(number)
        self.scip.addCons(ExprCons(left, *sides), name, initial=not row.lazy, removable=row.lazy)

    def _suggest(self, start: list[tuple[int, float]]) -> None:
        if not start or start == self.start:  # SCIP keeps the earlier ones
            return
        self.start = start
        partial = self.scip.createPartialSol()
        for column, value in start:
            self.scip.setSolVal(partial, self.variables[column], value)
        self.scip.addSol(partial)

    def _optimise(self, budget: Budget, watch: Watch) -> None:
        scip = self.scip
        limits: dict[str, float] = {"limits/time": min(budget.left, INFINITE)}
        if budget.iterations is not None:  # no event comes from inside an LP
            by_steps = ("lp/iterlim", "lp/rootiterlim", "limits/totalnodes")
            limits |= dict.fromkeys(by_steps, min(budget.iterations, LARGEST_INT))
        # A user who holds the model may have set tighter ones. SCIP writes no limit as -1.
        before = {name: scip.getParam(name) for name in limits}
        scip.setParams(
            {name: most for name, most in limits.items() if not 0 <= before[name] < most}
        )
        self.budget, self.watch = budget, watch
        try:
            with self._calling_back():
                scip.optimizeNogil()
            budget.charge(ITERATIONS_TO_LOAD + self._iterations(), len(self.linear.rows))
            if scip.getStageName() == "SOLVED":
                self._tell_size(watch)
        finally:
            # Freeing an unfinished tree makes SCIP announce its best solution as its bound. Nobody
            # may hear that.
            self.budget, self.watch = Budget(), Watch()
            scip.setParams(before)

    def solve(
        self, budget: Budget, start: Iterable[tuple[int, float]] = (), watch: Watch | None = None
    ) -> Answer:
        """Solve within the budget.

        `start` gives some variables of a known solution; SCIP completes it.
        """
        if not self.load(budget) or budget.spent:
            return Answer(proven=False, values=None, objective=math.inf, bound=-math.inf)
        self._suggest(list(start))
        self._optimise(budget, watch or Watch())
        status = self.scip.getStatus()
        if status == "infeasible":
            return Answer(proven=True, values=None, objective=math.inf, bound=math.inf)
        if not self.scip.getNSols():
            return Answer(proven=False, values=None, objective=math.inf, bound=self._bound())
        values, objective = self._best()
        proven = status == "optimal"
        return Answer(proven, values, objective, self._bound(objective if proven else None))

    def _iterations(self) -> int:
        if self.scip.getStageName() not in ("SOLVING", "SOLVED"):
            return 0
        return self.scip.getNLPIterations() + self.scip.getNStrongbranchLPIterations()

    def _best(self) -> tuple[Values, float]:
        best = self.scip.getBestSol()
        values = [self.scip.getSolVal(best, variable) for variable in self.variables]
        for column in self.linear.priced:
            values[column] *= self.scale
        return values, self.scip.getSolObjVal(best) * self.scale

    def _bound(self, optimum: float | None = None) -> float:
        """In the model's units.

        Scaling enlarges what the tolerances may hide, and so the margin too.
        """
        bound = self.scip.getDualbound() if optimum is None else optimum / self.scale
        if abs(bound) >= INFINITE:
            return -math.inf
        return bound * self.scale - MARGIN * (self.scale - 1)

    def _tell_size(self, watch: Watch) -> None:
        if watch.presolved:
            watch.presolved(self.scip.getNVars(), self.scip.getNConss())
            watch.presolved = None

    def notice(self, event: int) -> bool:
        """Pass an event on, and say whether to stop."""
        scip, watch = self.scip, self.watch
        solving = scip.getStageName() == "SOLVING"
        if solving:
            self._tell_size(watch)
        if event == SCIP_EVENTTYPE.BESTSOLFOUND:
            if watch.solution:
                watch.solution(*self._best())
        elif solving and watch.bound and scip.getDualbound() < scip.getPrimalbound() - 1e-6:
            # One that closes the gap is believed only from SCIP's final status.
            watch.bound(self._bound())
        most = self.budget.iterations
        if solving and most is not None and self._iterations() > most:
            return True
        return self.budget.spent or bool(watch.enough and watch.enough())


def solve_once(
    linear: Linear, budget: Budget, start: Iterable[tuple[int, float]] = (), style: str = "quick"
) -> Answer:
    with Solver(linear, style=style) as solver:
        return solver.solve(budget, start)
