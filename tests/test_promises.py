"""What the releases d048559 and e8bf9e9 offered and wrote.

The files in released/ must never be changed.
"""

import datetime as dt
import os
import shutil
import subprocess
import sys

import pytest
import urnik

from tests.helpers import ROOT, command, rows_of, summary_in
from tests.pipeline.app.conftest import Editor
from tests.pipeline.report.test_record import published, uids

pytestmark = pytest.mark.usefixtures("before_the_term")

RELEASED = ROOT / "tests" / "released"


@pytest.mark.slow
def test_a_program_of_the_first_release_runs(tmp_path):
    done = subprocess.run(
        [sys.executable, RELEASED / "program.py", tmp_path], capture_output=True, text=True
    )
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
    assert (
        command(
            "report",
            RELEASED / problem,
            "--timetable",
            written / "timetable.csv",
            "--out",
            tmp_path,
        )
        == 0
    )
    assert '"status":"optimal"' in (tmp_path / "timetable.html").read_text("utf-8")


@pytest.mark.slow
@pytest.mark.parametrize(
    "words",
    [
        "run P --out O --time-limit 100 --seed 1 --workers 1 --no-search --steps 1000"
        " --no-report --students",
        "rooms P --timetable T --out O --time-limit 100 --free --no-report --students",
        "repair P --timetable T --out O --time-limit 100 --no-report --students",
        "check P --timetable T --json",
        "report P --timetable T --out O --students",
        "study P --out O --objective none --formulations two_phase --no-hard-first"
        " --memory-limit 2 --export mps",
        "init O --csv",
    ],
)
def test_the_flags_of_the_first_release(tmp_path, words):
    meant = {
        "P": RELEASED / "csv",
        "T": RELEASED / "csv" / "written" / "timetable.csv",
        "O": tmp_path,
    }
    assert command(*(meant.get(word, word) for word in words.split())) == 0
    assert words.startswith("check") or os.listdir(tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["pipeline", "stages"])
def test_a_users_own_module_of_the_same_name(tmp_path, name):
    def run(script):
        (tmp_path / script).write_text("import urnik; print(urnik.Block.__name__)")
        return subprocess.run(
            [sys.executable, script], capture_output=True, text=True, cwd=tmp_path
        )

    (tmp_path / name).mkdir()
    assert run("script.py").stdout == run(f"{name}.py").stdout == "Block\n"
    assert f"{name}.py is in the way" in run("script.py").stderr


def test_the_first_releases_calendars_keep_their_uids_and_their_past(tmp_path):
    shutil.copytree(RELEASED / "csv", tmp_path, dirs_exist_ok=True)
    out, given = tmp_path / "public", ["--timetable", tmp_path / "written" / "timetable.csv"]
    known, past = uids(out), published(out, since := dt.date(2027, 4, 5))
    assert command("report", tmp_path, *given, "--out", out, "--from", since) == 0
    assert published(out, since) == past and not (out / "changes.csv").exists()
    shutil.copytree(RELEASED / "csv" / "public", again := tmp_path / "again")
    assert command("report", tmp_path, *given, "--out", again) == 0 and uids(again) == known


@pytest.mark.parametrize("folder", ["mid-term", "without-reports"])
def test_a_term_of_the_second_release_goes_on(tmp_path, folder):
    shutil.copytree(RELEASED / "e8bf9e9" / "term", tmp_path, dirs_exist_ok=True)
    whole, out = published(tmp_path / "mid-term"), tmp_path / folder
    past = published(tmp_path / "mid-term", since := dt.date(2027, 4, 19))
    words = [tmp_path, "--timetable", out / "timetable.csv", "--out", out]
    assert command("report", *words) == 0 and published(out) == whole
    assert (
        summary_in(out)["fingerprint"]
        == urnik.repair(
            tmp := urnik.load(tmp_path), urnik.load_timetable(tmp, out / "timetable.csv")
        ).summary()["fingerprint"]
    )
    meetings = tmp_path / "meetings.csv"
    meetings.write_text(meetings.read_text().replace("Biology,2,L2", "Biology,2,L1"))
    assert command("repair", *words, "--from", since) == 0 and published(out, since) == past
    assert [(row["change"], row["lecturers"]) for row in rows_of(out / "changes.csv")] == [
        ("lecturers", "L2;L1")
    ]


def test_a_draft_of_the_second_release_opens_whole(tmp_path, before_the_term):
    before_the_term.move_to(today := dt.date(2027, 4, 12))
    shutil.copytree(RELEASED / "e8bf9e9" / "term", tmp_path, dirs_exist_ok=True)
    editor = Editor(tmp_path, tmp_path / "mid-term")
    assert ["M1", 1, 2, 1, "A"] in editor.blocks() and len(editor.pins()) == 1
    editor("undo"), editor("undo")
    assert ["M1", 1, 0, 1, "A"] in editor.blocks() and not editor.pins()
    past = published(tmp_path / "mid-term", today)
    editor("redo")
    assert editor.order("save")["message"].startswith("Saved")
    assert published(tmp_path / "mid-term", today) == past


def test_a_list_that_the_second_release_imported_opens_whole():
    project = urnik.load(folder := RELEASED / "e8bf9e9" / "list" / "imported")
    verdict = urnik.check(project, urnik.load_timetable(project, folder / "published.csv"))
    assert (verdict.valid, verdict.warnings, project.problem.block_count) == (True, (), 3)
