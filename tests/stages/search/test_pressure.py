"""The weights that rise must never show in a cost, and the second way of placing must hand over."""

import math
from dataclasses import replace

import pytest

from stages.bound.expectation import expectation
from stages.checker import check
from stages.domains import Domains
from stages.domains.options import all_options
from stages.mip.first_order import FirstOrder
from stages.problem import Group, Lecturer, Meeting, Preference, Problem, Room, Weights
from stages.search import placer
from stages.search.pressure import STUCK, Pressing, Pressure
from stages.search.stopping import Cooling
from stages.search.weekly import WeeklySearch
from stages.support.budget import Budget
from stages.support.facts import Expectation
from stages.times.model import TimeModel
from stages.timetable import Block
from stages.week import Calendar
from tests.helpers import Heard, quickly, seeds
from tests.terms import ruled_problem
from tests.tiny import optimum


def expected_of(domains):
    model = TimeModel(domains, all_options(domains), tight=True, lean=True)
    lp = FirstOrder(model.linear, model.linear.rows).solve(Budget(iterations=1000))
    return expectation(model, lp)


@pytest.mark.parametrize("seed", seeds(30))
def test_the_cost_under_pressure_is_the_checkers(seed):
    problem = ruled_problem(seed, more=2, strict=0.5)
    timetable, domains = quickly(problem, steps=0), Domains(problem)
    if not check(problem, timetable).valid:
        assert optimum(problem) is None
        return
    # Expecting nothing puts everybody who pays under pressure.
    pressure = Pressure(domains, replace(expected_of(domains), paid={}, premiums_paid={}), seed)
    for turn in range(3):
        pressure.begin(timetable, turn)
        for _ in range(30):
            cost, verdict = pressure.round(), check(problem, pressure.timetable())
            assert cost == (verdict.cost if verdict.valid else None)


@pytest.mark.slow
def test_pressure_lowers_a_faculty(faculty):
    timetable, domains = quickly(faculty, steps=5000), Domains(faculty)
    pressure = Pressure(domains, expected_of(domains), 0)
    pressure.begin(timetable, 0)
    costs = [pressure.round() for _ in range(200)]
    assert min(costs) < check(faculty, timetable).cost
    assert costs[-1] == check(faculty, pressure.timetable()).cost


def test_a_start_that_costs_more_than_the_lp_pays_is_pressed():
    meetings = tuple(Meeting(id, (1,), lecturers=(id,)) for id in "AB")
    problem = Problem(
        Calendar(("Mon",), 2),
        (Room("R"), Room("S")),
        (*meetings, Meeting("Long", (2,))),
        lecturers=(Lecturer("A"), Lecturer("B")),
        preferences=(Preference("lecturer", "A", 0b01, 3),),
        weights=Weights.only(preference=1),
    )
    domains = Domains(problem)
    expected = replace(expected_of(domains), reduced={})
    assert expected.premiums[0, 0] == 3 and expected.premiums_paid[0] < 0.1
    pressure, long = Pressure(domains, expected, 0), Block("Long", 0, 0, 2, "S")
    pressure.begin((Block("A", 0, 0, 1, "R"), Block("B", 0, 1, 1, "R"), long), 0)
    assert pressure.annealer.run["pressed"] == 1 and pressure.annealer.state.pressed[0] == 0
    assert min(pressure.round() for _ in range(50)) == 0


def test_after_a_new_start_only_a_record_takes_its_place(faculty):
    poor, good = quickly(faculty, steps=0), quickly(faculty, steps=20_000)
    pressing, heard = Pressing(faculty, Expectation({}, {}, {}, {}), 0), Heard()
    pressing.offer(good)
    for _ in range(STUCK):
        assert not pressing.is_stuck
        pressing.spell(heard, Budget.of(0), 0)
    assert pressing.is_stuck
    pressing.start_from(poor)
    pressing.offer(good)
    pressing.start_from(good[1:])
    assert pressing.best[1] == poor and not pressing.is_stuck
    assert pressing.record == check(faculty, good).cost < pressing.best[0]


def courses():
    meetings = tuple(
        Meeting(f"M{n}", (1, 1, 1), groups=(f"G{n // 2}",), same_day=True, min_days=3)
        for n in range(8)
    )
    return Problem(
        Calendar(("Mon", "Tue", "Wed"), 3),
        tuple(Room(f"R{n}") for n in range(4)),
        meetings,
        groups=tuple(Group(f"G{n}") for n in range(4)),
        weights=Weights.only(few_days=5, isolated=2, room_changes=1),
    )


def test_times_that_were_cooled_alone_get_their_rooms_gathered():
    searching, heard = WeeklySearch(Domains(problem := courses()), 0), Heard()
    searching.place(heard, Budget(), 0, math.inf)
    searching.cool(heard, Budget(iterations=1), Cooling(0, 0, steps=1_600_000), 0)
    assert searching.twins[0].best == (0, 0)
    assert min(check(problem, each).cost for each in heard.timetables) == 0


@pytest.mark.parametrize("seed", seeds(20))
def test_the_second_way_of_placing_finds_a_timetable_by_itself(seed, monkeypatch):
    problem = ruled_problem(seed, more=2, strict=0.5)
    problem = replace(problem, rule_rows=tuple(replace(r, penalty=None) for r in problem.rule_rows))
    monkeypatch.setattr(placer, "TURNS_ALONE", 0)
    searching, heard = WeeklySearch(Domains(problem), seed), Heard()
    first = searching.annealers[0]
    first.tightly_constrained, first.place, first.construct = True, lambda _: None, lambda _: None
    searching.placer.place(heard, Budget(), patience=1000)
    is_valid = check(problem, first.best_timetable()).valid
    assert is_valid == (optimum(problem) is not None)
