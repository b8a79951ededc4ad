"""What the first release, commit d048559, offered and wrote. The files in released/ must never be changed."""

import os
import subprocess
import sys

import pytest
import urnik

from tests.helpers import ROOT, command, summary_in

RELEASED = ROOT / "tests" / "released"


def test_a_program_of_the_first_release_runs(tmp_path):
    done = subprocess.run([sys.executable, RELEASED / "program.py", tmp_path], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("1 fault\n", "")


@pytest.mark.parametrize("problem", ["csv/config.yaml", "workbook/config.yaml", "itc/toy.ctt"])
def test_projects_and_timetables_of_the_first_release_open_whole(tmp_path, problem):
    project, written = urnik.load(RELEASED / problem), (RELEASED / problem).parent / "written"
    then = summary_in(written)
    for path in written.glob("timetable.*"):
        verdict = urnik.check(project, timetable := urnik.load_timetable(project, path))
        assert (verdict.valid, verdict.costs, verdict.warnings) == (True, then["costs"], ())
    now = urnik.repair(project, timetable).summary()
    assert now["fingerprint"] == then["fingerprint"] and then.keys() <= now.keys()
    assert urnik.solve(project).cost == then["cost"]
    assert command("report", RELEASED / problem, "--timetable", written / "timetable.csv", "--out", tmp_path) == 0
    assert '"status":"optimal"' in (tmp_path / "timetable.html").read_text("utf-8")


@pytest.mark.parametrize(
    "words",
    [
        "run P --out O --time-limit 100 --seed 1 --workers 1 --no-search --steps 1000 --no-report --students",
        "rooms P --timetable T --out O --time-limit 100 --free --no-report --students",
        "repair P --timetable T --out O --time-limit 100 --no-report --students",
        "check P --timetable T --json",
        "report P --timetable T --out O --students",
        "study P --out O --objective none --formulations two_phase --no-hard-first --memory-limit 2 --export mps",
        "init O --csv",
    ],
)
def test_the_flags_of_the_first_release(tmp_path, words):
    meant = {"P": RELEASED / "csv", "T": RELEASED / "csv" / "written" / "timetable.csv", "O": tmp_path}
    assert command(*(meant.get(word, word) for word in words.split())) == 0
    assert words.startswith("check") or os.listdir(tmp_path)


@pytest.mark.parametrize("name", ["pipeline", "stages"])
def test_a_users_own_module_of_the_same_name(tmp_path, name):
    def run(script):
        (tmp_path / script).write_text("import urnik; print(urnik.Block.__name__)")
        return subprocess.run([sys.executable, script], capture_output=True, text=True, cwd=tmp_path)

    (tmp_path / name).mkdir()
    assert run("script.py").stdout == run(f"{name}.py").stdout == "Block\n"
    assert f"{name}.py is in the way" in run("script.py").stderr
