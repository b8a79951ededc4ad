"""The solvers against exhaustive search, and the feedback loop."""

from dataclasses import replace

import pytest
import urnik

from stages.domains import Domains
from stages.domains.options import all_options
from stages.feedback.construct import Builder
from stages.feedback.improve import Improver
from stages.feedback.loop import Loop
from stages.feedback.parts import Parts
from stages.problem import Lecturer, Meeting, Preference, Problem, Room, Weights
from stages.support.budget import Budget
from stages.times.model import TimeModel
from stages.timetable import Block
from stages.week import Calendar, span
from tests.helpers import Heard
from tests.tiny import optimum, random_problem


@pytest.mark.parametrize("seed", range(120))
def test_status_and_cost_equal_exhaustive_search(seed):
    problem = random_problem(seed)
    best = optimum(problem)
    for search in (True, False):
        result = urnik.solve(problem, search=search, workers=1 + seed % 2)
        assert (result.status, result.cost) == ("infeasible" if best is None else "optimal", best)
        if best is not None:
            assert urnik.check(problem, result.timetable).valid
            assert max(moment.bound for moment in result.history) == best


def pinched(spare_slots=0):
    """Each slot has rooms enough, but the long block would have to change from A to B halfway."""
    week = span(0, 2 + spare_slots)
    meetings = (
        Meeting("long", (2,)),
        Meeting("first", (1,), rooms=("B",), unavailable=week & ~0b01),
        Meeting("second", (1,), rooms=("A",), unavailable=week & ~0b10),
    )
    calendar = Calendar(("Mon",), 2 + spare_slots)
    return Problem(calendar, (Room("A"), Room("B")), meetings, weights=Weights.only(preference=1))


def test_a_room_failure_becomes_a_cut_and_the_next_round_succeeds():
    problem = pinched(spare_slots=1)
    problem = replace(
        problem,
        meetings=(replace(problem.meetings[0], lecturers=("L",)), *problem.meetings[1:]),
        lecturers=(Lecturer("L"),),
        preferences=(Preference("lecturer", "L", 0b100, 7),),
    )
    result = urnik.solve(problem, search=False)
    assert (result.status, result.cost, result.cuts) == ("optimal", 7, 1)
    assert next(block.start for block in result.timetable if block.meeting == "long") == 1


def test_cuts_prove_infeasibility_that_the_counts_miss():
    domains, heard = Domains(pinched()), Heard()
    assert Loop(TimeModel(domains, all_options(domains)), heard).run(Budget()).infeasible
    assert heard.cuts == 1


def test_rooms_dearer_than_estimated_are_fed_back():
    problem = pinched()
    problem = replace(
        problem, rooms=(*problem.rooms, Room("C", cost=5)), weights=Weights.only(room_cost=1)
    )
    result = urnik.solve(problem, search=False)
    assert (result.status, result.cost, result.cuts) == ("optimal", 10, 1)


@pytest.mark.parametrize("search", [True, False])
def test_a_problem_with_no_meetings_has_the_empty_timetable(search):
    result = urnik.solve(Problem(Calendar(("Mon",), 2), (Room("A"),), ()), search=search)
    assert (result.status, result.cost, result.timetable) == ("optimal", 0, ())


def test_the_default_run_credits_each_stage(department):
    result = urnik.solve(department, time_limit=120, workers=2)
    stages = {stage.stage: stage for stage in result.stages}
    assert result.status == "optimal"
    assert (
        stages["construction"].found
        > result.cost
        == min(s.found for s in result.stages if s.found is not None)
    )
    assert max(stage.proved or 0 for stage in result.stages) == result.bound > 0


@pytest.mark.slow
def test_scip_alone_solves_a_faculty_by_parts(faculty):
    half = faculty.with_meetings(list(faculty.meeting)[:70])
    builder = Builder(half, heard := Heard())
    timetable = builder.complete(builder.dive(Budget()), Budget(iterations=5000))
    assert urnik.check(half, timetable).valid
    Improver(half, heard, timetable).improve(Budget(iterations=500), rounds=1)
    assert urnik.check(half, heard.timetables[-1]).valid
    assert urnik.check(half, heard.timetables[-1]).cost < urnik.check(half, timetable).cost


def test_parts_free_whoever_sits_in_the_only_room_that_fits():
    meetings = (Meeting("needs lab", (2,), rooms=("Lab",)), Meeting("anywhere", (2,)))
    problem = Problem(Calendar(("Mon",), 2), (Room("Lab"), Room("A")), meetings)
    timetable = (Block("anywhere", 0, 0, 2, "Lab"),)
    assert Parts(Domains(problem), 0).rivals("needs lab", 4, timetable) == ["needs lab", "anywhere"]
