"""A timetable is one value, whatever is done with it."""

import copy
import pickle
from dataclasses import FrozenInstanceError, replace

import pytest
import urnik

from stages.problem import Calendar, Choices, Lecturer, Meeting, Problem, Room
from stages.timetable import Block, Timetable

FIRST, SECOND = Block("A", 0, 0, 1, "R"), Block("B", 0, 1, 1, "R")
CHOICES = Choices(lecturers={"A": ("L",)})
WHOLE = Timetable((FIRST, SECOND), CHOICES, pins=(SECOND,), name="Mine")


def test_it_is_the_tuple_of_its_blocks():
    assert isinstance(WHOLE, tuple)
    assert (tuple(WHOLE), WHOLE[1], hash(WHOLE)) == ((FIRST, SECOND), SECOND, hash((FIRST, SECOND)))
    assert replace(WHOLE, choices=Choices()) != WHOLE
    with pytest.raises(FrozenInstanceError):
        WHOLE.pins = ()


@pytest.mark.parametrize(
    "copied", [copy.copy, copy.deepcopy, replace, lambda each: pickle.loads(pickle.dumps(each))]
)
def test_a_copy_loses_nothing(copied):
    same = copied(WHOLE)
    assert (tuple(same), same.choices) == ((FIRST, SECOND), CHOICES)
    assert (same.pins, same.name) == ((SECOND,), "Mine")


def test_a_slice_or_a_sum_keeps_the_choices_and_the_pins_that_stay():
    assert (WHOLE[:1].choices, WHOLE[:1].pins, WHOLE[1:].pins) == (CHOICES, (), (SECOND,))
    assert WHOLE[:1] + (SECOND,) == WHOLE


@pytest.mark.parametrize("pinned", ["A", "B"])
def test_repair_moves_the_block_that_is_not_pinned(pinned):
    meetings = tuple(Meeting(id, (1,), lecturers=("L",)) for id in "AB")
    problem = Problem(Calendar(("Mon",), 2), (Room("R"), Room("S")), meetings, (Lecturer("L"),))
    clashing = {"A": Block("A", 0, 0, 1, "R"), "B": Block("B", 0, 0, 1, "S")}
    result = urnik.repair(problem, Timetable(tuple(clashing.values()), pins=(clashing[pinned],)))
    assert result.moved == 1
    assert clashing[pinned] in result.timetable
    assert result.timetable.pins == (clashing[pinned],)
