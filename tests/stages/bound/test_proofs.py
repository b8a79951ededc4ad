"""No claim beyond what is proven, at the limits of the weights and of the size.

MANY=500 runs the long version.
"""

import random
from dataclasses import replace

import pytest
import urnik

from benchmarks.scale import write_easy
from pipeline.read import limits
from pipeline.run.clock import Clock
from stages.domains import Domains
from stages.problem import Fixed, Meeting, Problem, Room, Weights
from stages.search.tables import empty_state
from stages.timetable import Block
from stages.week import Calendar, span
from tests.helpers import CONFIG, quickly, seeds
from tests.stages.repair.test_repair import moves, upset
from tests.tiny import optimum, random_problem, timetables


def enlarged(problem, chance):
    def large(value, most):
        return value and chance.choice([1, 3, most - 1, most, most, chance.randint(1, most)])

    def each(table, column, most):
        return tuple(
            replace(row, **{column: large(getattr(row, column), most)})
            for row in getattr(problem, table)
        )

    return replace(
        problem,
        weights=Weights(
            **{term: large(weight, limits.WEIGHT) for term, weight in vars(problem.weights).items()}
        ),
        rooms=each("rooms", "cost", limits.WEIGHT),
        preferences=each("preferences", "penalty", limits.WEIGHT),
        **{
            table: each(table, "priority", limits.PRIORITY)
            for table in ("lecturers", "groups", "meetings")
        },
    )


@pytest.mark.parametrize("seed", seeds(25))
def test_no_false_claim_at_huge_weights(seed):
    problem = enlarged(random_problem(seed, rooms=2, strict=0.7), random.Random(seed))
    best = optimum(problem)
    for search in (False, True):
        result = urnik.solve(problem, search=search, workers=1)
        assert (result.status == "infeasible") == (best is None)
        if best is not None:
            assert result.bound <= best <= result.cost and (
                result.status != "optimal" or result.cost == best
            )


@pytest.mark.parametrize("seed", seeds(40))
def test_no_false_claim_in_a_repair(seed):
    chance = random.Random(seed)
    problem, _ = upset(seed, True, rooms=2, blocks=3)
    if seed % 2:  # nothing then keeps a meeting's blocks apart
        alone = {
            "lecturers": (),
            "groups": (),
            "same_day": True,
            "blocks": chance.choice([(1, 1), (1, 1), (2, 1)]),
        }
        problem = replace(
            problem,
            meetings=(replace(problem.meetings[0], **alone), *problem.meetings[1:2]),
            fixed=(),
        )
        problem = replace(problem, forbidden=())
    old = quickly(replace(problem, rooms=tuple(Room(room.id) for room in problem.rooms)), 0, seed)
    meeting = chance.choice(problem.meetings[:2])
    row = Fixed(
        meeting.id,
        chance.choice([3, 4]),
        chance.randint(0, 1),
        meeting.blocks[0],
        chance.choice(["", "R0"]),
    )
    problem = replace(problem, fixed=(row,) * (seed % 3 > 0))
    problem, lacking = (
        enlarged(problem, chance) if seed % 4 == 0 else problem,
        problem.block_count - len(old),
    )
    everything = [(moves(old, new)[0] - lacking, cost) for new, cost in timetables(problem)]
    result = urnik.repair(problem, old)
    assert (result.status == "infeasible") == (not everything)
    if everything:
        assert result.bound <= min(cost for _, cost in everything)
        assert lacking or (result.moved, result.fewest_moves_proven) == (min(everything)[0], True)


@pytest.mark.parametrize("blocks, closed", [(2, 0), (2, 1), (3, 1)])
def test_a_fixed_block_may_be_any_of_the_old_ones(blocks, closed):
    room, meeting = (
        Room("A", unavailable=span(4 * closed, 4)),
        Meeting("M", (1,) * blocks, same_day=True),
    )
    problem = Problem(
        Calendar(("Mon", "Tue", "Wed", "Thu"), 4), (room,), (meeting,), fixed=(Fixed("M", 3, 2, 1),)
    )
    result = urnik.repair(problem, tuple(Block("M", day, 1, 1, "A") for day in range(blocks)))
    assert (result.moved, result.fewest_moves_proven) == (1, True)


@pytest.mark.parametrize(
    "days, charged",
    [("Sat, Sun, Mon, Tue, Wed, Thu", None), ("Thu, Fri, Sat, Sun, Mon", 1), ("A, B, C, D, E", 4)],
)
def test_only_a_friday_costs_friday_afternoon(write, days, charged):
    problem = urnik.load(
        write(f"calendar: {{days: [{days}], slots_per_day: 8, afternoon: 12:00-16:00}}")
    ).problem
    for day in range(5):
        result = urnik.solve(replace(problem, fixed=(Fixed("M", day, 5, 2),)), search=bool(day % 2))
        assert (result.status, result.cost) == ("optimal", 4 * (day == charged))


@pytest.mark.parametrize("column", ["location", "features", "id"])
def test_thousands_of_labels_are_not_compared_in_pairs(write, monkeypatch, column):
    monkeypatch.setattr(
        "pipeline.spelling.get_close_matches", lambda *_: pytest.fail("labels were compared")
    )
    header = "id" if column == "id" else f"id,{column}"
    rows = "".join(
        f"R{n}," * (column != "id") + f"Building {n // 100} door {n}\n" for n in range(3000)
    )
    assert len(urnik.load(write(CONFIG, rooms=f"{header}\n{rows}")).problem.rooms) == 3000


@pytest.mark.slow
def test_the_searchs_tables_grow_in_step_with_the_problem(tmp_path):
    def size(blocks):
        state = empty_state(Domains(urnik.load(write_easy(tmp_path / str(blocks), blocks)).problem))
        return sum(table.nbytes for table in state[1:])

    assert size(6000) < 11 * size(600)


@pytest.mark.slow
@pytest.mark.parametrize("search", [True, False])
def test_a_limit_that_has_passed_ends_the_work_on_a_large_problem(tmp_path, search):
    project = urnik.load(write_easy(tmp_path, 3000))
    result = urnik.solve(project, time_limit=1, search=search, clock=Clock(began=-100))
    assert (result.status, result.stages, len(result.unplaced)) == ("unknown", [], 3000)
