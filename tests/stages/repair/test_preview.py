"""Every cell of the editor's grid against the full checker."""

import random

import pytest
import urnik

from stages.domains import Domains
from stages.problem import Group, Meeting, Problem, Room
from stages.repair.preview import Preview
from stages.timetable import Block
from tests.helpers import WEEK, quickly, seeds
from tests.terms import ruled_problem


@pytest.mark.parametrize("seed", seeds(50))
def test_each_cell_equals_the_full_checker(seed):
    chance, problem = (
        random.Random(seed),
        ruled_problem(7 * seed, more=6, blocks=12, rooms=3, slots=5, people=3, open_days=3),
    )
    timetable = quickly(problem, 500)
    before = urnik.check(problem, timetable)
    for block in chance.sample(timetable, min(2, len(timetable))):
        rest = list(timetable)
        rest.remove(block)
        for cell in Preview(Domains(problem), timetable, block).cells():
            verdicts = {
                room: urnik.check(problem, (*rest, cell.block._replace(room=room)))
                for room in [*problem.room, ""]
            }
            costs = {
                room: verdict.cost for room, verdict in verdicts.items() if verdict.valid_as_partial
            }
            assert bool(cell.reasons) == (not costs)
            if costs:
                assert (
                    before.cost + cell.change
                    == costs[cell.block.room]
                    == costs.get(block.room, min(costs.values()))
                )


def test_a_clash_that_several_would_have_is_said_once():
    groups = ("G1", "G2")
    meetings = Meeting("one", (1,), groups=groups), Meeting("two", (1,), groups=groups)
    problem = Problem(WEEK, (Room("A"), Room("B")), meetings, groups=tuple(map(Group, groups)))
    blocks = Block("one", 0, 0, 1, "A"), Block("two", 0, 1, 1, "B")
    cell = Preview(Domains(problem), blocks, blocks[1]).cell(0, 0)
    assert cell.only_clashes and list(map(str, cell.reasons)) == [
        "group G1 and group G2 would have both one (Mon 08:00-09:00) and two (Mon 08:00-09:00)"
    ]
