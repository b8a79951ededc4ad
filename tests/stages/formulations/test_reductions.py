"""Each reduction changes one thing, and keeps the optimum."""

from dataclasses import replace

import pytest

from pipeline.run.incumbent import Incumbent
from stages.formulations.bundled import Size
from stages.formulations.models import can_state, formulate
from stages.formulations.reductions import CAUSES, NAMES, REDUCTIONS
from stages.mip.scip import solve_once
from stages.problem import Forbidden, Group, Lecturer, Meeting, Problem, Reservation, Room, Weights
from stages.support.budget import Budget
from stages.week import Calendar
from tests.tiny import optimum, random_problem


def test_every_formulation_is_in_a_pair():
    assert {name for each in REDUCTIONS for name in (each.before, each.after)} == set(NAMES)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(300, 312))
def test_both_models_of_each_pair_reach_the_optimum(seed):
    problem = random_problem(seed, strict=0.8)
    best = optimum(problem)
    for name in NAMES:
        model, incumbent = formulate(name, problem), Incumbent(problem, 0)
        counted, built = model.size(), Size.of(model.build())
        assert counted._replace(variables={}) == built._replace(variables={})
        assert sum(counted.variables.values()) == sum(built.variables.values())
        model.solve(incumbent, Budget(), None, seed)
        assert (name, incumbent.valid_cost, incumbent.settled) == (name, best, True)


def _triangle() -> Problem:
    """Each two of three meetings share a person. One has equal blocks, and one is elsewhere."""
    meetings = (
        Meeting("M1", (2, 2), lecturers=("L1",), groups=("G1",), location="A"),
        Meeting("M2", (1,), lecturers=("L1", "L2"), location="A"),
        Meeting("M3", (1,), lecturers=("L2",), groups=("G1",), location="B"),
    )
    rooms = tuple(Room(id, location=id[0]) for id in ("A1", "A2", "A3", "B1"))
    people = (Lecturer("L1"), Lecturer("L2")), (Group("G1"),)
    return Problem(Calendar(("Mon", "Tue"), 3), rooms, meetings, *people, weights=Weights.only())


@pytest.mark.parametrize(
    ("key", "rows"),
    [
        ("c7", {"C7": (48, 24)}),
        ("f2", {"F2": (12, 0), "present": (0, 4), "one_location": (0, 2)}),
        ("merge", {"complete": (4, 3)}),
        ("cliques", {"no_overlap": (18, 6)}),
    ],
)
def test_a_reduction_changes_only_its_own_rows(key, rows):
    pair = next(each for each in REDUCTIONS if each.key == key)
    before, after = (formulate(name, _triangle()).size().rows for name in pair[2:])
    counts = {family: (before.get(family, 0), after.get(family, 0)) for family in before | after}
    assert {family: both for family, both in counts.items() if both[0] != both[1]} == rows


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("cause", CAUSES)
def test_one_cause_alone_removes_at_least_its_share_of_all(cause, seed):
    problem = random_problem(seed, strict=2)
    alone, together = (
        formulate(name, problem).grid.saved for name in (f"pruned_{cause}", "pruned")
    )
    assert all(alone[cause][family] >= together[cause][family] for family in "xy")
    assert not any(sum(alone[other].values()) for other in CAUSES if other != cause)


def test_only_the_models_over_starts_can_state_weeks():
    problem = _triangle()
    problem = replace(problem, calendar=replace(problem.calendar, weeks=2))
    able = [name for name in NAMES if can_state(name, problem)]
    assert able == ["blocks_apart", "rows_per_person", "block_start", "two_phase"]
    assert [formulate(name, problem).exact for name in able] == [True, True, True, False]


def test_two_equal_blocks_cannot_share_their_only_start():
    meeting = Meeting("M", (1, 1), lecturers=("L1",), same_day=True)
    problem = Problem(Calendar(("Mon",), 1), (Room("A"), Room("B")), (meeting,), (Lecturer("L1"),))
    for name in NAMES:
        assert solve_once(formulate(name, problem).build(), Budget()).values is None


def test_a_cause_removes_nothing_that_is_anothers():
    """Each of the three closes one room in one slot."""
    problem = Problem(
        Calendar(("Mon",), 3),
        (Room("A", unavailable=0b001), Room("B")),
        (Meeting("M", (1,)),),
        reservations=(Reservation(when=0b010, rooms=("A",)),),
        forbidden=(Forbidden("M", 0b100, ("A",)),),
    )
    names = "thesis", "pruned_room", "pruned_reservation", "pruned_meeting", "pruned"
    assert [formulate(name, problem).size().variables["x"] for name in names] == [6, 5, 5, 5, 3]
