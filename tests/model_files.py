"""Another solver for the files of `urnik model`: SciPy's HiGHS, which is given only the file."""

from typing import NamedTuple

import numpy as np
from pyscipopt import Model
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import csr_array

READER = Model()  # SciPy reads no files
READER.hideOutput()


class Solved(NamedTuple):
    optimum: float | None
    values: dict[str, float]
    rows: list[str]

    def save(self, path):
        """As Gurobi would."""
        lines = [f"{name} {value}" for name, value in self.values.items()]
        path.write_text("\n".join([f"# Objective value = {self.optimum}", *lines]))
        return path


def solved(path):
    READER.readProblem(str(path))
    variables, rows = READER.getVars(), READER.getConss()
    column = {variable.name: at for at, variable in enumerate(variables)}
    cells = [
        (factor, at, column[name])
        for at, row in enumerate(rows)
        for name, factor in READER.getValsLinear(row).items()
    ]
    factors, *where = zip(*cells, strict=True)
    sides = [[side(row) for row in rows] for side in (READER.getLhs, READER.getRhs)]
    answer = milp(
        [variable.getObj() for variable in variables],
        constraints=LinearConstraint(csr_array((factors, where), (len(rows), len(column))), *sides),
        integrality=[variable.vtype() != "CONTINUOUS" for variable in variables],
        bounds=Bounds(*np.array([(v.getLbOriginal(), v.getUbOriginal()) for v in variables]).T),
        options={"mip_rel_gap": 0},
    )
    assert answer.status in (0, 2), answer.message  # optimal or infeasible
    names = [row.name for row in rows]
    if answer.status:
        return Solved(None, {}, names)
    return Solved(round(answer.fun, 4), dict(zip(column, answer.x, strict=True)), names)
