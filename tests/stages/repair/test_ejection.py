"""Chains of moves against exhaustive search."""

import random

import pytest

from stages.checker import check
from stages.problem import Group, Meeting, Problem, Room
from stages.repair import ejection, making_room
from stages.repair.ejection import Ejection
from stages.repair.making_room import make_room, with_fixed
from stages.support.budget import Budget
from stages.support.changes import changes
from stages.timetable import Block
from stages.week import Calendar
from tests.helpers import quickly, seeds
from tests.terms import ruled_problem
from tests.tiny import random_problem, timetables


@pytest.mark.parametrize("make", [random_problem, ruled_problem])
@pytest.mark.parametrize("seed", seeds(25))
def test_an_offer_is_valid_and_proven_least_only_if_it_is(make, seed, monkeypatch):
    monkeypatch.setattr(making_room, "MANY_BLOCKS", 0)
    problem, chance = make(seed, blocks=3, rooms=2, slots=3, strict=0.5), random.Random(seed)
    valid = [timetable for timetable, _ in timetables(problem)]
    for _ in range(3 if valid else 0):
        old, other = chance.choice(valid), chance.choice(valid)
        lifted = chance.choice(old)
        there = next(b for b in other if (b.meeting, b.length) == (lifted.meeting, lifted.length))
        block = there._replace(room=lifted.room)
        rest = list(old)
        rest.remove(lifted)
        given = (*rest, block)
        moved = make_room(problem, given, block, (), Budget())
        fixed = with_fixed(problem, [block.roomless])
        assert check(fixed, moved.timetable).valid
        least = min(len(changes(problem, given, t)) for t in valid if check(fixed, t).valid)
        assert not moved.fewest_moves or len(changes(problem, given, moved.timetable)) == least


def test_a_block_leaves_the_room_that_a_later_one_needs():
    """Both that are pushed out can only go to the second slot, and one of them only to the lab."""
    rooms = (
        Room("Lab", features=frozenset(["lab"])),
        Room("Plain", cost=1),
        Room("Early", unavailable=0b10),
        Room("Own"),
    )
    meetings = (
        Meeting("A", (1,), groups=("G",), rooms=("Lab", "Plain", "Early")),
        Meeting("B", (1,), groups=("H",), features=frozenset(["lab"])),
        Meeting("Dropped", (1,), groups=("G", "H"), rooms=("Own",)),
    )
    problem = Problem(Calendar(("Mon",), 2), rooms, meetings, groups=(Group("G"), Group("H")))
    block = Block("Dropped", 0, 0, 1, "Own")
    given = (Block("A", 0, 0, 1, "Early"), Block("B", 0, 0, 1, "Lab"), block)
    moved = Ejection(with_fixed(problem, [block.roomless]), given, block, Budget()).timetable()
    assert set(moved) == {block, Block("A", 0, 1, 1, "Plain"), Block("B", 0, 1, 1, "Lab")}


@pytest.mark.slow
def test_a_block_takes_the_time_of_another_of_its_group_in_a_faculty(faculty, monkeypatch):
    monkeypatch.setattr(ejection, "LONGEST", 3)
    timetable = quickly(faculty)
    held = {row.meeting for row in faculty.fixed}
    found = []
    for meetings in (own for (role, _), own in faculty.meetings_of.items() if role == "group"):
        ids = {each.id for each in meetings if each.blocks == (2,)} - held
        blocks = [block for block in timetable if block.meeting in ids]
        if len(blocks) > 1:
            block = blocks[0]._replace(day=blocks[1].day, start=blocks[1].start)
            problem = with_fixed(faculty, [block.roomless])
            given = (*(each for each in timetable if each != blocks[0]), block)
            if moved := Ejection(problem, given, block, Budget()).timetable():
                assert check(problem, moved).valid and len(set(moved) - set(given)) <= 4
                found.append(moved)
    assert len(found) >= 5
