"""Every cell of the editor's grid against the full checker."""

import random

import pytest
import urnik

from stages.domains import Domains
from stages.repair.preview import Preview
from tests.helpers import quickly, seeds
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
