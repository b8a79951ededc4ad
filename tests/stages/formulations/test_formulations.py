"""The study's four formulations, and the thesis's reduction from Timetable Design."""

import random
from collections import Counter
from itertools import product

import pytest
import urnik

from pipeline.run.incumbent import Incumbent
from pipeline.study import FORMULATIONS
from stages.formulations import measure
from stages.formulations.models import formulate
from stages.mip.scip import Solver
from stages.problem import Group, Lecturer, Meeting, Problem, Room
from stages.support.budget import Budget
from stages.week import Calendar
from tests.helpers import Heard
from tests.tiny import optimum, random_problem


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(200, 250))
def test_all_formulations_reach_the_optimum(seed):
    problem = measure.with_objective(
        random_problem(seed, strict=0.7), ["all", "all", "all", "afternoon", "none"][seed % 5]
    )
    best = optimum(problem)
    for name in FORMULATIONS:
        incumbent = Incumbent(problem, 0)
        measure.solve(incumbent, Budget(), problem, name, hard_first=seed % 3 == 0)
        assert (name, incumbent.valid_cost, incumbent.settled) == (name, best, True)
        measure.lp_bound(heard := Heard(), Budget(), problem, name)
        assert best is None or heard.notes[measure.LpBound].value <= best


@pytest.mark.parametrize("seed", range(30))
@pytest.mark.parametrize("name", FORMULATIONS)
def test_counts_equal_the_model_that_scip_is_given(name, seed):
    model = formulate(name, random_problem(seed, blocks=6, open_days=3))
    size = model.size()
    with Solver(model.build()) as solver:
        solver.load(Budget())
        variables, rows = solver.scip.getVars(), solver.scip.getConss()
        assert size.variables == dict.fromkeys(size.variables, 0) | Counter(
            v.name.rsplit("_", 1)[0] for v in variables
        )
        assert size.rows == Counter(row.name.rsplit("_", 1)[0] for row in rows)
        assert size.nonzeros == sum(len(solver.scip.getValsLinear(row)) for row in rows)


@pytest.mark.slow
def test_the_savings_add_up(faculty):
    thesis, pruned = formulate("thesis", faculty), formulate("pruned", faculty)
    for family in "xy":
        saved = sum(cause[family] for cause in pruned.grid.saved.values())
        assert thesis.size().variables[family] - saved == pruned.size().variables[family]


def test_half_slots_keep_a_timetable_valid(department, published):
    finer = tuple(
        block._replace(start=2 * block.start, length=2 * block.length) for block in published
    )
    assert urnik.check(measure.halved(department), finer).valid


def test_counts_on_the_reference_faculty(reference):
    problem = urnik.load(reference / "faculty").problem
    thesis = formulate("thesis", problem).size()
    assert (thesis.variables["x"], thesis.variables["y"], thesis.rows["C7"]) == (
        129_415,
        13_065,
        1_787_400,
    )
    assert formulate("two_phase", problem).size().variables["start"] == 8_655


@pytest.mark.parametrize("seed", range(40))
def test_the_reduction_from_timetable_design_keeps_the_answer(seed):
    """Section 5.2: craftsmen become lecturers, projects groups, and each required pair a meeting
    with its own room.
    """
    chance, periods = random.Random(seed), range(3)
    free = {who: {h for h in periods if chance.random() < 0.85} for who in "abcXYZ"}
    required = [pair for pair in product("abc", "XYZ") if chance.random() < 0.6]
    possible = any(
        len({(who, h) for pair, h in zip(required, hours, strict=True) for who in pair})
        == 2 * len(required)
        for hours in product(*(free[c] & free[p] for c, p in required))
    )
    away = {who: sum(1 << h for h in periods if h not in hours) for who, hours in free.items()}
    meetings = [
        Meeting(
            c + p, (1,), lecturers=(c,), groups=(p,), rooms=(c + p,), unavailable=away[c] | away[p]
        )
        for c, p in required
    ]
    rooms = tuple(Room(c + p) for c, p in required)
    problem = Problem(
        Calendar(("Mon",), 3),
        rooms,
        tuple(meetings),
        tuple(map(Lecturer, "abc")),
        tuple(map(Group, "XYZ")),
    )
    assert urnik.solve(problem, search=bool(seed % 2)).status == (
        "optimal" if possible else "infeasible"
    )
