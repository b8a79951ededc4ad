"""What the study may conclude from its runs."""

from pipeline.study.runs import UNMEASURED
from pipeline.study.spread import Spread, disagree, outcome, profile
from pipeline.study.table import Column, Table
from pipeline.study.verdicts import of_the_formulations


def runs(*seconds, **more):
    """None is a run that did not finish within its 5 s."""
    common = UNMEASURED | {"time_limit": 5, "work": 1000}
    return [
        common
        | {"seed": seed, "proof_seconds": took, "stopped_by": None if took else "time"}
        | more
        for seed, took in enumerate(seconds)
    ]


def test_an_unfinished_run_counts_as_its_limit():
    assert Spread.of(runs(1, None, 2), "seconds") == Spread(2, 1, 5, finished=2, tried=3)
    shown = [runs(1, 3, 2), runs(1, None, 2), runs(1, None, None), runs(None, None), runs(0.25)]
    assert [str(Spread.of(each, "seconds")) for each in shown] == [
        "2 (1 to 3)",
        "2 (1 to over 5)",
        "over 5 (1 to over 5)",
        "over 5",
        "0.25",
    ]


def test_a_proof_beyond_the_limit_on_work_is_unfinished():
    late, stopped = runs(1, work=2355, work_limit=2000), runs(None, work=2786, work_limit=2000)
    assert str(Spread.of(late + stopped, "work")) == "over 2,000"


def test_an_interrupted_run_has_not_failed():
    assert Spread.of(runs(None, stopped_by="interrupt"), "seconds") is None


def test_a_gain_needs_ranges_that_are_apart():
    assert outcome(runs(3, 4), runs(1, 2), "seconds") == "gain"
    assert outcome(runs(None, None), runs(1, 2), "seconds") == "gain"
    assert outcome(runs(1, 2), runs(3, None), "seconds") == "loss"
    assert outcome(runs(3, 4, 4), runs(2, 2.5, 2.5), "seconds") == "too few seeds"
    assert outcome(runs(3, 4, 4, 4, 4), runs(2, 2.5, 2.5, 2.5, 2.5), "seconds") == "gain"
    assert outcome(runs(2, 4, 4), runs(1, 1, 2), "seconds") == "ranges overlap"
    assert outcome(runs(None, None), runs(1, None), "seconds") == "ranges overlap"
    assert outcome(runs(4), runs(1, 1), "seconds") == "one run"
    assert outcome(runs(None, None), runs(None, None), "seconds") == "neither finished"
    assert outcome(runs(3, 4, work=2), runs(1, 2, work=2), "seconds") == "too easy"
    assert outcome(runs(1, 2), [], "seconds") == "not tried"


def test_a_bound_above_another_runs_cost_is_a_disagreement():
    def beside_seven(**other):
        return disagree(runs(1, cost=7, bound=7) + runs(1, **other))

    assert not beside_seven(cost=7, bound=7) and not beside_seven(bound=3)
    assert not beside_seven(status="unknown")  # killed before it had told anything
    assert beside_seven(cost=8, bound=8) and beside_seven(status="infeasible")


def test_the_profile_has_the_pairs_that_all_were_tried_on():
    ladder = runs(1, 4, None, name="a", rung="r") + runs(2, 1, None, name="b", rung="r")
    found = profile(ladder + runs(1, name="b", rung="larger"), ["a", "b"], "seconds")
    assert (found["pairs"], found["ratios"]) == (3, {"a": [1, 4, None], "b": [2, 1, None]})


def test_what_was_not_tried_is_not_called_equal():
    entries = [
        {"name": "thesis", "variables": {"x": 1000}, "rows": {"C": 9000}, "nonzeros": 1},
        {"name": "pruned", "variables": {"x": 780}, "rows": {"C": 100}, "nonzeros": 1},
    ]
    ladder = runs(1, name="pruned", rung="r", meetings=4)
    findings = {"formulations": entries, "ladder": ladder, "flags": {"counts_only": False}}
    assert list(map(str, of_the_formulations(findings))) == [
        "Against thesis, pruned has 22% fewer variables and 90 times fewer rows at full size."
        " Their times are not compared: not tried on a common rung."
    ]


def test_a_table_as_csv_and_latex():
    columns = [Column("name", "a & b"), Column("time", "time", is_spread=True)]
    rows = [{"name": "two_phase 5%", "time": Spread(2, 1, 5, 2, 3)}, {"name": "[x]"}]
    table = Table("t", "Title", columns, rows)
    assert table.csv().decode().splitlines() == [
        "name,time,time_least,time_most,time_over",
        "two_phase 5%,2,1,5,1",
        "[x],,,,",
    ]
    assert table.latex().decode().splitlines()[2:] == [
        r"\begin{tabular}{lr}",
        r"\toprule",
        r"a \& b & time \\",
        r"\midrule",
        r"two\_phase 5\% & 2 (1 to over 5) \\",
        r"{[}x] & -- \\",
        r"\bottomrule",
        r"\end{tabular}",
    ]
