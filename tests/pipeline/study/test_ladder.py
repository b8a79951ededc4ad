from pipeline.study import ladder
from stages.times.size import programmes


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
