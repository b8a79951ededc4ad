"""No bound may exceed the optimum, however it was reached and wherever it was stopped."""

import math

import pytest
import scipy.optimize
import urnik
from loguru import logger

from pipeline.run.incumbent import Incumbent
from stages.bound import pieces, prove
from stages.bound.slack import Slacks
from stages.domains import Domains
from stages.domains.options import all_options, room_by_room
from stages.feedback.loop import Loop
from stages.mip.relaxation import relax
from stages.support.budget import Budget
from stages.times.model import TimeModel
from stages.times.size import model_size
from tests.helpers import Heard, quickly
from tests.tiny import random_problem


def middling(seed):
    """A problem too big to enumerate, with its optimum from the plain loop and a poor timetable."""
    for offset in range(100):
        problem = random_problem(
            100 * seed + offset, blocks=11, rooms=4, slots=6, people=6, open_days=3, strict=0.4
        )
        problem = problem.with_weights(
            type(problem.weights)(**vars(problem.weights) | {"room_changes": 0})
        )
        if urnik.check(problem, poor := quickly(problem, steps=0)).valid:
            domains = Domains(problem)
            outcome = Loop(TimeModel(domains, room_by_room(all_options(domains)))).run(Budget())
            assert outcome.proven
            return problem, outcome.value, poor
    raise AssertionError("no feasible problem")


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_parts_and_pieces_stay_below_the_optimum(seed, monkeypatch):
    problem, best, poor = middling(seed)
    domains, cost = Domains(problem), urnik.check(problem, poor).cost
    model = TimeModel(domains, all_options(domains))
    slacks = Slacks(model, lp := relax(model.linear, model.linear.rows, Budget()))
    slacks.aim_at(poor, cost, Budget())
    for size in (1, 3, 6):
        assert (
            min(
                cost, lp.bound + sum(slacks.least(part, Budget())[0] for part in slacks.parts(size))
            )
            <= best + 1e-3
        )
    monkeypatch.setattr(prove, "SMALL", 0)
    prove.prove(heard := Heard((poor, cost)), Budget(), problem, 0)
    assert max(heard.bounds) == best
    monkeypatch.setattr(pieces, "PIECE", 0)
    for large in (pieces.LARGE, model_size(domains) // 2):  # by programmes, and by groups
        monkeypatch.setattr(pieces, "LARGE", large)
        prove._by_pieces(heard := Heard(), Budget(), domains)
        assert max(heard.bounds, default=0) <= best


@pytest.mark.slow
def test_parts_raise_the_lp_bound(faculty):
    problem = faculty.with_meetings(
        m.id
        for m in faculty.meetings
        if any(g[:3] in ("P01", "P02", "P03", "P04") for g in m.groups)
    )
    domains, timetable = Domains(problem), quickly(problem)
    model, cost = TimeModel(domains, all_options(domains)), urnik.check(problem, timetable).cost
    slacks = Slacks(model, lp := relax(model.linear, model.linear.rows, Budget()))
    slacks.aim_at(timetable, cost + 1, Budget())
    assert (
        lp.bound + 0.1
        < lp.bound + sum(slacks.least(part, Budget())[0] for part in slacks.parts(12))
        <= cost
    )


def test_an_interrupted_solve_does_not_claim_its_start_as_the_bound(department):
    domains, poor = Domains(department), quickly(department, steps=0)
    better = urnik.check(department, quickly(department)).cost
    assert better < urnik.check(department, poor).cost
    heard = Heard()
    loop = Loop(TimeModel(domains, all_options(domains)), heard, whole=True)
    outcome = loop.run(Budget(), poor, style="prove", enough=lambda: bool(heard.bounds))
    assert heard.bounds and max(heard.bounds) <= better
    assert not outcome.proven


def test_the_incumbent_believes_only_the_checker(department, published):
    logger.disable("pipeline")
    incumbent = Incumbent(department, 0)
    incumbent.found("search", tuple(block._replace(day=0, start=0) for block in published))
    assert (incumbent.timetable, incumbent.partial) == (None, ())
    incumbent.proved("times", math.inf)
    incumbent.found("search", published)
    assert (incumbent.timetable, incumbent.bound, incumbent.settled) == (published, 0, False)


@pytest.mark.slow
def test_the_slack_is_found_where_highs_cannot_undo_its_presolving(monkeypatch):
    """On large models HiGHS ends undecided without crossover, which would leave no part to raise
    the bound.
    """
    solve = scipy.optimize.linprog

    def undecided_without_crossover(*arguments, options, **keywords):
        if options["run_crossover"] == "off":
            return scipy.optimize.OptimizeResult(status=4)
        return solve(*arguments, options=options, **keywords)

    problem, best, poor = middling(0)
    domains, cost = Domains(problem), urnik.check(problem, poor).cost
    model = TimeModel(domains, all_options(domains))
    expected = relax(model.linear, model.linear.rows, Budget()).bound
    monkeypatch.setattr(scipy.optimize, "linprog", undecided_without_crossover)
    slacks = Slacks(model, lp := relax(model.linear, model.linear.rows, Budget()))
    slacks.aim_at(poor, cost, Budget())
    assert lp.bound == pytest.approx(expected, abs=0.01) and lp.bound <= best < cost
    assert 0 < sum(part.slack for part in slacks.parts(3)) <= cost - lp.bound + 0.01


@pytest.mark.slow
def test_a_budget_of_steps_bounds_all_solves_together(faculty):
    budget = Budget.for_job(math.inf, iterations=100)
    allowed = budget.effort.left
    prove.prove(Heard(), budget, faculty, seed=0)
    assert budget.spent and -allowed < budget.effort.left <= 0
