"""The first-order LP against the interior-point one, and day patterns against exhaustive search."""

from dataclasses import replace

import pytest

from stages.domains import Domains
from stages.domains.options import all_options
from stages.feedback.loop import Loop
from stages.mip.first_order import FirstOrder
from stages.mip.relaxation import relax
from stages.problem import Group, Meeting, Problem, Room, Weights
from stages.support.budget import Budget
from stages.times.model import TimeModel
from stages.week import Calendar
from tests.helpers import seeds
from tests.tiny import optimum, random_problem


def model_of(problem, tight=True):
    domains = Domains(problem)
    return TimeModel(domains, all_options(domains), tight=tight)


def test_every_iterate_proves_a_bound_and_the_last_is_the_lps(department):
    linear, told = model_of(department).linear, []
    exact = relax(linear, linear.rows, Budget()).bound
    lp = FirstOrder(linear, linear.rows).solve(Budget(), lambda lp: told.append(lp.bound))
    assert told == sorted(told) and exact - 0.05 < lp.bound == told[-1] <= exact + 1e-4
    assert FirstOrder(linear, linear.rows).solve(Budget(iterations=80)).bound <= exact


def test_a_course_cannot_keep_itself_company_on_every_day():
    course = Meeting("M", (1, 1, 1), groups=("G",), same_day=True, min_days=3)
    weights = Weights.only(few_days=5, isolated=2)
    problem = Problem(
        Calendar(("Mon", "Tue", "Wed"), 4),
        (Room("A"),),
        (course,),
        groups=(Group("G"),),
        weights=weights,
    )
    loose, tight = (model_of(problem, tight).linear for tight in (False, True))
    assert relax(loose, loose.rows, Budget()).bound < 0.01
    assert (
        relax(tight, tight.rows, Budget()).bound == pytest.approx(optimum(problem), abs=0.01) == 6
    )


def test_a_lecture_has_two_sides_for_all_its_groups():
    """Each two of three lectures share a group, and only two of the pairs can touch."""
    groups = {"A": ("AB", "AC"), "B": ("AB", "BC"), "C": ("AC", "BC")}
    problem = Problem(
        Calendar(("Mon",), 3),
        (Room("R"),),
        tuple(Meeting(id, (1,), groups=own) for id, own in groups.items()),
        groups=tuple(map(Group, ("AB", "AC", "BC"))),
        weights=Weights.only(isolated=2),
    )
    linear = model_of(problem).linear
    assert relax(linear, linear.rows, Budget()).bound == pytest.approx(4, abs=0.01)
    assert optimum(problem) == 4


@pytest.mark.parametrize("seed", seeds(40))
def test_day_patterns_keep_the_optimum(seed):
    problem = random_problem(seed)
    meetings = tuple(
        replace(m, same_day=bool(n % 3), min_days=1 + n % 2)
        for n, m in enumerate(problem.meetings, seed)
    )
    problem = replace(
        problem,
        meetings=meetings,
        weights=replace(problem.weights, isolated=2, few_days=1 + seed % 5),
    )
    problem = problem.with_weights(replace(problem.weights, room_changes=0))
    outcome, best = Loop(model_of(problem)).run(Budget()), optimum(problem)
    assert outcome.infeasible if best is None else outcome.bound == outcome.value == best
