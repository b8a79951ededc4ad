"""The parts of the data that the study solves."""

from dataclasses import replace

import pytest
import urnik

from pipeline.study.parts import with_end_of_week, with_meetings
from pipeline.study.rungs import make_rung, meetings_in_order, rung_sizes, saved
from pipeline.study.scarcity import kinds_of_room, make_levels, occupancy
from pipeline.study.shrinking import has_a_timetable, shrunk
from stages.formulations.measure import with_objective
from stages.formulations.models import formulate
from stages.problem import Meeting, Problem, Room, RuleRow, Weights
from stages.week import Calendar
from tests.helpers import ROOT, seeds
from tests.tiny import optimum, random_problem, timetables


def test_rungs_grow_by_a_third_and_stop_short_of_all(faculty):
    assert rung_sizes(faculty) == [3, 4, 5, 7, 9, 12, 16, 21, 28, 37, 49, 65, 87, 116, 155]
    assert sorted(meetings_in_order(faculty)) == sorted(faculty.meeting)


@pytest.mark.slow
@pytest.mark.parametrize("size", [3, 12])
def test_a_rung_keeps_a_choice_of_rooms_and_costs_something(faculty, size):
    rung = make_rung(None, None, faculty, size)
    assert rung.facts()["with_a_choice"] == size and rung.facts()["days"] < 5
    assert formulate("thesis", rung.problem).size().rows["C7"] > 0
    solved = urnik.solve(rung.problem, search=False, steps=10**6)
    assert solved.status == "optimal" and solved.cost > 0


@pytest.mark.parametrize("path", ["configs/faculty.yaml", "tests/released/itc/toy.ctt"])
def test_a_saved_rung_is_the_part_that_was_cut(path):
    problem = urnik.load(ROOT / path).problem
    part = shrunk(with_meetings(problem, meetings_in_order(problem)[:3]))
    rung = saved("part", part)
    assert rung.files and rung.problem == part


@pytest.mark.parametrize("seed", seeds(6))
def test_a_saved_part_has_the_same_optimum(seed):
    problem = random_problem(seed)
    part = with_meetings(problem, list(problem.meeting))
    rung = saved("part", part)
    assert not rung.unsaved and optimum(rung.problem) == optimum(problem)


@pytest.mark.parametrize("seed", seeds(20))
def test_the_last_days_keep_their_rules_and_costs(seed):
    problem = random_problem(seed, open_days=5, blocks=2)
    shorter = with_end_of_week(problem, 3)
    for timetable, cost in timetables(problem):
        if all(block.day >= 2 for block in timetable):
            moved = tuple(block._replace(day=block.day - 2) for block in timetable)
            verdict = urnik.check(shorter, moved)
            assert verdict.valid and verdict.cost == cost


def test_a_part_without_rooms_is_saved():
    problem = Problem(Calendar(("Mon",), 2), (), (Meeting("M", (1,), no_room=True),))
    assert saved("part", problem).files


def test_a_later_day_keeps_its_hours():
    calendar = Calendar(("Thu", "Fri"), 4, morning=0b0011, afternoon=0b1100)
    problem = Problem(calendar, (Room("A", unavailable=0b0110_1001),), (Meeting("M", (1,)),))
    later = with_end_of_week(problem, 2, late=1)
    assert later.calendar.describe(later.rooms[0].unavailable) == "Thu 11:00-12:00; Fri 09:00-11:00"
    assert (later.calendar.morning, later.calendar.afternoon) == (0b001, 0b110)


def test_rooms_get_scarcer_until_there_is_no_timetable(faculty):
    levels = [level.problem for level in make_levels(None, None, faculty)]
    shares = [occupancy(level) for level in levels]
    assert len(levels) == 6 and shares == sorted(set(shares))
    assert [has_a_timetable(level) for level in levels] == [True] * 5 + [False]
    assert all(kinds_of_room(level) > 1 for level in levels)
    assert len({tuple(level.meeting) for level in levels}) == 1


def test_the_objective_thesis_has_its_terms_alone(department):
    rows = (RuleRow("max_days", lecturers=("*",), value=0, penalty=3),)
    problem = with_objective(replace(department, rule_rows=rows, weights=Weights()), "thesis")
    kept = {"room_cost": 1, "split_day": 2, "afternoon": 4, "friday_afternoon": 2, "overload": 5}
    assert problem.weights == Weights.only(**kept, preference=1)
    assert not problem.scopes
