import pytest
import urnik

from pipeline.study import ladder
from pipeline.study.shrinking import shrunk, with_last_days
from stages.support.budget import Budget
from stages.times.size import programmes
from stages.timetable import Block
from tests.helpers import seeds
from tests.tiny import random_problem, timetables


@pytest.mark.slow
def test_rungs_grow_from_one_programme_and_contain_each_other(faculty):
    rungs = [set(rung.meeting) for rung in ladder.rungs(faculty)]
    assert rungs[0] in [set(ids) for ids in programmes(faculty)] and len(rungs) >= 4
    assert all(
        small < large
        for small, large in zip(rungs, [*rungs[1:], set(faculty.meeting)], strict=True)
    )


def test_a_bound_above_another_formulations_cost_is_a_disagreement():
    def attempts(cost, bound):
        return [
            {"meetings": 5, "cost": 7, "bound": 7},
            {"meetings": 5, "cost": cost, "bound": bound},
        ]

    assert ladder.disagreements(attempts(7, 7)) == ladder.disagreements(attempts(None, 3)) == []
    assert ladder.disagreements(attempts(8, 8)) == ladder.disagreements(attempts(None, None)) == [5]


@pytest.mark.slow
def test_the_lower_rungs_are_smaller_all_round_and_cost_something(faculty):
    for part in ladder.rungs(faculty)[:3]:
        rung = shrunk(part, Budget())
        assert len(rung.rooms) < 5 and len(rung.calendar.days) < 5
        solved = urnik.solve(rung, search=False, time_limit=600)
        assert solved.status == "optimal" and solved.cost > 0


@pytest.mark.parametrize("seed", seeds(20))
def test_the_last_days_keep_their_rules_and_costs(seed):
    problem = random_problem(seed, open_days=5, blocks=2)
    shorter = with_last_days(problem, 3)
    for timetable, cost in timetables(problem):
        if all(block.day >= 2 for block in timetable):
            moved = tuple(Block(*block)._replace(day=block.day - 2) for block in timetable)
            verdict = urnik.check(shorter, moved)
            assert verdict.valid and verdict.cost == cost


def test_each_step_gets_a_sentence_whoever_proves_what():
    names = ("thesis", "pruned", "block_start", "two_phase")
    sizes = ((1000, 9000), (780, 9000), (800, 100), (80, 50))
    entries = [
        {"name": name, "variables": {"x": variables}, "rows": {"C": rows}}
        for name, (variables, rows) in zip(names, sizes, strict=True)
    ]
    proofs = (("block_start", 6, 2.0), ("two_phase", 6, 0.5), ("pruned", 6, None))
    attempts = [{"name": n, "meetings": size, "proof_seconds": took} for n, size, took in proofs]
    assert [text.partition(", ")[2] for text in ladder.gains(attempts, entries)] == [
        "pruned has 22% fewer variables and as many rows, and proves no part in the time,"
        " any more than thesis does.",
        "block_start has 3% more variables and 90 times fewer rows, and proves 6 meetings in"
        " 2.0 s, where pruned proves no part in the time.",
        "two_phase has 10 times fewer variables and 50% fewer rows, and proves 6 meetings in"
        " 0.5 s, where block_start takes 2.0 s.",
    ]
