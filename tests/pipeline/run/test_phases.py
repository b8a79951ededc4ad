"""The two phases from Python, with rows and costs of the user's own."""

import gc
import json
import random
import re
from collections import Counter
from dataclasses import replace

import pytest
import urnik
from pyscipopt import quicksum

from tests import tiny
from tests.helpers import ROOT, seeds, summary_in
from tests.pinched import pinched_problem

STEPS = 100_000
PAGE = (ROOT / "docs" / "how-to" / "extend-the-model.md").read_text("utf-8")
EXAMPLES = re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL)


@pytest.fixture
def phases():
    return urnik.Phases(urnik.load(ROOT / "configs" / "rounds.yaml"))


def at(phases, meeting, start):
    (taken,) = (
        taken
        for block, taken in phases.starts.items()
        if (block.meeting, block.start) == (meeting, start)
    )
    return taken


def most_at_once(timetable):
    return max(Counter(block.moment for block in timetable).values())


@pytest.mark.slow
def test_the_pages_own_rule_is_kept(tmp_path, monkeypatch):
    assert len(EXAMPLES[0].splitlines()) < 30
    monkeypatch.chdir(tmp_path)
    code = EXAMPLES[0].replace("configs/", f"{ROOT.as_posix()}/configs/")
    exec(code.replace("time_limit=20", f"steps={10 * STEPS}"), names := {})
    project, result = names["project"], names["result"]

    verdict = urnik.check(project, urnik.load_timetable(project, "out/timetable.csv"))
    on_monday = sum(block.day == 0 for block in result.timetable)
    assert verdict.valid
    assert (result.cost, result.costs["own"]) == (verdict.cost + on_monday, on_monday)
    assert most_at_once(result.timetable) <= 2
    assert most_at_once(urnik.solve(project, steps=20_000).timetable) > 2


def test_the_pages_loop_by_hand_has_the_four_rounds(monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    exec(EXAMPLES[2], names := {"urnik": urnik})
    rounds = ["0 ['no_good']", "1 ['no_good']", "2 ['cost']", "4 []"]
    assert capsys.readouterr().out.splitlines() == rounds
    assert {block.room for block in names["times"].timetable} == {""}
    assert urnik.check(names["phases"].project, names["rooms"].timetable).cost == 4


def own_wishes(phases, chance, unit):
    """Two starts may not both be taken, and some starts have a cost or a reward."""
    blocks = list(phases.starts)
    not_both = set(chance.sample(blocks, min(2, len(blocks))))
    prices = {block: unit * chance.randint(-6, 6) for block in blocks if chance.random() < 0.5}
    if len(not_both) == 2:
        phases.scip.addCons(quicksum(phases.starts[block] for block in not_both) <= 1)
    phases.add_cost(quicksum(price * phases.starts[block] for block, price in prices.items()) + 2)

    def own_cost(timetable):
        times = [block.roomless for block in timetable]
        if sum(block in not_both for block in times) > 1 and len(not_both) == 2:
            return None
        return 2 + sum(prices.get(block, 0) for block in times)

    return own_cost


def least_with(problem, own_cost):
    costs = ((cost, own_cost(timetable)) for timetable, cost in tiny.timetables(problem))
    return min((cost + own for cost, own in costs if own is not None), default=None)


@pytest.mark.parametrize("make", [pinched_problem, lambda seed: tiny.random_problem(seed, 3)])
def test_own_rows_and_costs_agree_with_exhaustive_search(make):
    statuses = Counter()
    for seed in seeds(25):
        phases = urnik.Phases(problem := make(seed))
        own_cost = own_wishes(phases, random.Random(seed), unit=1)
        least, result = least_with(problem, own_cost), phases.run(steps=STEPS)
        status = "infeasible" if least is None else "optimal"
        assert (result.status, result.cost, result.bound) == (status, least, least), seed
        assert least is None or result.costs["own"] == own_cost(result.timetable), seed
        statuses[status] += 1
    assert statuses["optimal"] >= 10


def test_costs_in_the_millions_are_the_problems_own():
    for seed in seeds(8):
        problem = pinched_problem(seed, weight=10**5)
        dearer = (replace(row, penalty=10 * row.penalty) for row in problem.preferences)
        phases = urnik.Phases(problem := replace(problem, preferences=tuple(dearer)))
        least = least_with(problem, own_wishes(phases, random.Random(seed), unit=10**5))
        for _ in range(2):  # scaling for SCIP must leave the objective as it was
            result = phases.run(steps=STEPS)
            assert result.cost == least, seed
            assert least is None or least - 100 <= result.bound <= least, seed


def test_a_row_that_is_added_after_a_run_holds_in_the_next(phases):
    assert phases.run(steps=STEPS).cost == 4
    phases.scip.addCons(at(phases, "Coding", 3) == 0)
    assert phases.run(steps=STEPS).cost == 8
    phases.add_cost(at(phases, "Seminar", 2))
    phases.add_cost(2 * at(phases, "Seminar", 2))
    again = phases.run(steps=STEPS)
    assert (again.status, again.cost, again.costs["own"]) == ("optimal", 11, 3)


def test_a_start_that_breaks_an_own_row_is_not_the_result(phases):
    start = urnik.solve(phases.project, steps=STEPS).timetable
    phases.scip.addCons(at(phases, "Coding", 3) == 0)
    result = phases.run(steps=STEPS, start=start)
    assert (result.status, result.cost) == ("optimal", 8)
    assert not result.rounds[0].whole


def test_an_own_variable_may_have_a_cost(phases):
    late = phases.scip.addVar("late", vtype="I")
    phases.scip.addCons(late >= at(phases, "Coding", 3))
    phases.add_cost(3 * late)
    result = phases.run(steps=STEPS)
    assert (result.status, result.cost, result.costs["own"]) == ("optimal", 7, 3)


def test_rows_that_leave_no_timetable_are_blamed(phases, tmp_path):
    phases.scip.addCons(at(phases, "Algebra", 1) == 0)
    urnik.save(phases.project, phases.run(steps=STEPS), tmp_path)
    summary = summary_in(tmp_path)
    assert summary["status"] == "infeasible"
    assert [line["rule"] for line in summary["conflict"]] == ["own_rows"]


def test_a_report_does_not_take_an_own_optimum_for_the_problems(phases, tmp_path):
    phases.scip.addCons(at(phases, "Coding", 3) == 0)
    urnik.save(phases.project, phases.run(steps=STEPS), tmp_path / "own")
    urnik.save(phases.project, urnik.solve(phases.project, steps=STEPS), tmp_path / "plain")
    claim = json.dumps({"status": "optimal"}, separators=(",", ":"))[1:-1]
    assert claim in (tmp_path / "plain" / "timetable.html").read_text("utf-8")
    assert claim not in (tmp_path / "own" / "timetable.html").read_text("utf-8")
    assert "added in Python" in summary_in(tmp_path / "own")["least_with"]


@pytest.mark.parametrize(
    ("add", "cause"),
    [
        (lambda phases: phases.add_cost(0.5 * at(phases, "Coding", 0)), "costs 0.5"),
        (lambda phases: phases.add_cost(0.5), "0.5 is not"),
        (lambda phases: phases.add_cost(phases.scip.addVar("idle")), "idle needs vtype"),
        (lambda phases: phases.add_cost(-phases.scip.addVar("n", "I")), "n could lower the cost"),
        (lambda phases: phases.add_cost(1e9 * at(phases, "Coding", 0)), "proofs are not safe"),
        (lambda phases: phases.add_cost(at(phases, "Coding", 0) ** 2), "a linear expression"),
        (lambda phases: phases.add_cost("3"), "a linear expression"),
        (lambda phases: phases.scip.setMaximize(), "cannot be maximised"),
        (lambda phases: phases.scip.setObjective(at(phases, "Coding", 0)), "add_cost"),
        (lambda phases: phases.scip.setObjlimit(3), "say it as a row"),
        (lambda phases: phases.run(on_round=True), "on_round: give a function"),
        (lambda phases: urnik.save(phases.project, phases.times(), "out"), "report publishes"),
        (lambda phases: urnik.load_timetable(phases.project, "m.lp"), "m.lp: is a model"),
        (lambda phases: phases.rooms(), r"call times\(\) first"),
    ],
)
def test_what_would_spoil_a_proof_is_refused(phases, add, cause):
    with pytest.raises(urnik.InputError, match=cause):
        add(phases)
        phases.run(steps=STEPS)


def test_a_variable_of_an_earlier_model_is_refused(phases):
    earlier = at(urnik.Phases(phases.project), "Coding", 3)
    gc.collect()
    with pytest.raises(urnik.InputError, match="another model"):
        phases.add_cost(3 * earlier)
    row = phases.scip.addCons(earlier <= 0)
    with pytest.raises(urnik.InputError, match="another model"):
        phases.run(steps=STEPS)
    phases.scip.delCons(row)
    assert phases.run(steps=STEPS).cost == 4


def test_a_second_run_starts_from_the_first_ones_timetable(phases):
    first, second = phases.run(steps=STEPS), phases.run(steps=STEPS)
    assert (first.history[-1].cost, second.rounds[0].cost) == (4, 4)
    assert sum(stage.seconds for stage in second.stages) <= second.seconds


def test_no_times_have_no_rooms(phases):
    phases.scip.addCons(at(phases, "Algebra", 1) == 0)
    assert (phases.times(steps=STEPS), phases.rooms()) == ((None, None, None), (None, ()))


def test_a_problem_with_choices_is_refused():
    with pytest.raises(urnik.InputError, match="only times and rooms"):
        urnik.Phases(urnik.load(ROOT / "configs" / "department-choices.yaml"))


def test_scips_parameters_hold_and_its_log_can_be_read(phases, tmp_path):
    phases.scip.setLogfile(str(tmp_path / "scip.log"))
    statuses = []
    phases.run(steps=STEPS, on_round=lambda _: statuses.append(phases.scip.getStatus()))
    assert statuses[:3] == ["optimal"] * 3
    assert "problem is solved" in (tmp_path / "scip.log").read_text()

    phases.scip.setParam("limits/time", 0)
    phases.scip.addCons(at(phases, "Coding", 3) == 0)
    assert phases.run(steps=STEPS).status != "optimal"
    assert phases.scip.getParam("limits/time") == 0


def test_ctrl_c_returns_the_best_so_far(phases):
    def interrupt(told):
        if told.cuts[0].kind == "cost":
            raise KeyboardInterrupt

    result = phases.run(steps=STEPS, on_round=interrupt)
    assert (result.status, result.cost, result.bound, result.interrupted) == (
        "feasible",
        8,
        2,
        True,
    )
    assert phases.run(steps=STEPS).cost == 4


def test_stage_two_alone_takes_anyones_times_as_a_frame(phases):
    times = urnik.frame(phases.project, phases.run(steps=STEPS).timetable).drop("room")
    seated = urnik.rooms(phases.project, times.with_columns(room=None))
    assert (seated.status, seated.cost) == ("optimal", 4)
    assert urnik.repair(phases.project, urnik.frame(phases.project, seated.timetable)).moved == 0
