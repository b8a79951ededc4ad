"""The whole study, on a problem so small that every formulation proves it."""

import hashlib
import json

import pytest
import urnik

from pipeline.api.studying import study
from pipeline.errors import InputError
from pipeline.study import FORMULATIONS, pool
from tests.helpers import command, rows_of

CONFIG = """
data: .
calendar: {days: [Thu, Fri], start: "08:00", slots_per_day: 4, afternoon: "10:00-12:00"}
"""
TABLES = {
    "rooms": "id,capacity,cost,unavailable\nA,50,1,\nB,30,0,Thu 08:00-09:00\n",
    "lecturers": "id,unavailable\nL1,Fri 08:00-09:00\nL2,\n",
    "groups": "id,size\nG1,25\nG2,20\n",
    "meetings": "id,blocks,lecturers,groups\nM1,2,L1,G1\nM2,1+1,L2,G1\nM3,3,L2,G2\nM4,2,L1,G1;G2\n",
}
STEPS = 200_000


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("small")
    (folder / "config.yaml").write_text(CONFIG)
    for name, text in TABLES.items():
        (folder / f"{name}.csv").write_text(text)
    return folder


@pytest.fixture(scope="module")
def first(folder):
    flags = {"steps": STEPS, "seed": 3, "seeds": 2, "workers": 2, "export": "lp"}
    return study(urnik.load(folder), out=folder / "out", **flags)


def repeatable(value):
    """Without the seconds, the memory and the date."""
    if isinstance(value, dict):
        varying = ("seconds", "memory_mb", "date", "flags")
        return {key: repeatable(own) for key, own in value.items() if not key.endswith(varying)}
    return list(map(repeatable, value)) if isinstance(value, list) else value


@pytest.mark.slow
def test_a_study_by_steps_repeats_on_other_cores(folder, first):
    again = study(urnik.load(folder), steps=STEPS, seed=3, seeds=2, workers=1)
    assert repeatable(again.findings) == repeatable(first.findings)
    assert first.findings["measure"] == "work" and not first.findings["not_tried"]


@pytest.mark.slow
def test_every_solve_has_each_seed_and_the_optimum(folder, first):
    found, best = first.findings, urnik.solve(urnik.load(folder), search=False, steps=STEPS).cost
    for entry in (*found["formulations"], found["no_search"]):
        runs = [(run["seed"], run["status"], run["cost"]) for run in entry["runs"]]
        assert runs == [(3, "optimal", best), (4, "optimal", best)]
    assert all(0 <= each["lp_bound"] <= best for each in found["formulations"])
    assert {each["largest_solved"] for each in found["formulations"]} == {4}
    assert len(found["ladder"]) == 2 * 4 * 2 and all(run["work"] > 0 for run in found["ladder"])
    assert {row["slots"] for row in found["growth"]} == {8, 16}
    assert "fault" not in str(first.verdicts)


@pytest.mark.slow
def test_a_change_that_alters_nothing_is_not_solved(first):
    by_key = {entry["key"]: entry for entry in first.findings["reductions"]}
    assert by_key["f2"]["outcome"] == "changes nothing here" and not by_key["f2"]["after"]["runs"]
    assert by_key["c7"]["before"]["rung_size"]["rows"]["C7"] > 0
    assert [run["seed"] for run in by_key["c7"]["after"]["runs"]] == [3, 4]


@pytest.mark.slow
def test_the_files_hold_the_findings(folder, first):
    out = folder / "out"
    assert json.loads((out / "study.json").read_bytes()) == first.findings
    assert [row["name"] for row in rows_of(out / "study.csv")] == list(FORMULATIONS)
    for name, frame in first.tables.items():
        rows = rows_of(out / "study-tables" / f"{name}.csv")
        assert (len(rows), list(rows[0])) == (frame.height, frame.columns)
        assert r"\toprule" in (out / "study-tables" / f"{name}.tex").read_text(encoding="utf-8")
    plots = list(out.glob("*.svg"))
    assert len(plots) == 7
    assert all(plot.with_suffix(".pdf").read_bytes().startswith(b"%PDF") for plot in plots)
    assert (out / "study.html").read_text(encoding="utf-8").count("<svg") == 2 * 7
    assert "C7" in (out / "pruned.lp").read_text()
    digest = hashlib.sha256((folder / "rooms.csv").read_bytes()).hexdigest()
    assert {"name": "rooms.csv", "sha256": digest} in first.findings["input"]["files"]
    assert str(folder) not in (out / "study.json").read_text(encoding="utf-8")


@pytest.mark.slow
def test_each_rung_opens_to_its_problem_and_optimum(folder, first):
    assert [each["status"] for each in first.findings["rungs"]][-1] == "infeasible"
    for rung in first.findings["rungs"]:
        project = urnik.load(folder / "out" / rung["folder"])
        assert project.problem == first.rungs[rung["rung"]]
        solved = urnik.solve(project, search=False, steps=STEPS)
        assert (solved.status, solved.cost) == (rung["status"], rung["optimum"])


@pytest.mark.slow
def test_counts_only_solves_nothing_and_leaves_no_stale_file(folder, first, tmp_path, capsys):
    for name in first.files:
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text("of the first study")
    flags = "--counts-only", "--formulations", "thesis", "--steps", 1
    assert command("study", folder, "--out", tmp_path, *flags) == 0
    left = (path for path in tmp_path.rglob("*.*") if "previous" not in path.parts)
    assert b"of the first study" not in [path.read_bytes() for path in left]
    found = json.loads((tmp_path / "study.json").read_bytes())
    [thesis] = found["formulations"]
    # Three meetings fit both rooms, and one only A. Each has one length of block.
    assert (thesis["variables"]["x"], thesis["variables"]["y"]) == (7 * 8, 4 * 8)
    assert (thesis["status"], thesis["runs"], found["ladder"]) == ("not tried", [], [])
    assert "C7 without pairs of rooms, alone" in capsys.readouterr().out


def test_too_little_time_is_not_a_failure(folder):
    found = study(urnik.load(folder), time_limit=0.001).findings
    assert {each["status"] for each in found["formulations"]} == {"not tried"}
    assert found["not_tried"] and all(each["time_limit"] >= 1 for each in found["not_tried"])


@pytest.mark.slow
def test_a_cap_on_memory_is_a_result(folder):
    found = study(urnik.load(folder), steps=STEPS, formulations=["two_phase"], memory_limit=0.01)
    assert found.findings["formulations"][0]["stopped_by"] == "memory"


@pytest.mark.slow
def test_ctrl_c_leaves_what_was_measured(folder, monkeypatch):
    tend = pool.Pool._tend

    def interrupt_the_first_solve(self, worker, deadline):
        if worker.current.task.work.__name__ == "solve":
            raise KeyboardInterrupt
        tend(self, worker, deadline)

    monkeypatch.setattr(pool.Pool, "_tend", interrupt_the_first_solve)
    result = study(urnik.load(folder), steps=STEPS, workers=1)
    assert result.interrupted and "The study was interrupted" in result.verdicts[-1]
    assert all(each["nonzeros"] for each in result.findings["formulations"])
    assert "either finished" not in str(result.verdicts)


@pytest.mark.parametrize(
    "flags", [{"seeds": 0}, {"objective": "gaps"}, {"formulations": ["x"]}, {"export": "lp"}]
)
def test_a_wrong_argument_is_named(folder, flags):
    with pytest.raises(InputError, match=next(iter(flags))):
        study(urnik.load(folder), **flags)
