"""The command line, as a user meets it."""

import contextlib
import json
import os
import runpy
import signal
import subprocess
import sys
import time

import psutil
import pytest
import urnik

from pipeline.write.output import Output
from tests import contradictions
from tests.forms import write_problem
from tests.helpers import (
    COMMAND,
    DEPARTMENT,
    FACULTY,
    ROOT,
    at_work,
    rows_of,
    summary_in,
    urnik_command,
)
from tests.pipeline.term.office import files_in

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")


@pytest.fixture
def out(tmp_path, department, published):
    """A folder with the department's results."""
    urnik.save(department, urnik.repair(department, published), tmp_path / "out", publish=False)
    return tmp_path / "out"


@pytest.mark.slow
def test_run_writes_everything(tmp_path):
    done = urnik_command("run", DEPARTMENT, "--out", tmp_path, "--time-limit", 120)
    summary = summary_in(tmp_path)
    assert done.returncode == 0 and done.stdout.startswith("optimal") and "\r" not in done.stderr
    assert summary["bound"] == summary["cost"] == sum(summary["costs"].values())
    assert 0 < summary["first_valid_seconds"] <= summary["seconds"]
    assert {path.name for path in tmp_path.iterdir()} == {
        "timetable.csv",
        "summary.json",
        "timetable.html",
        "timetable.xlsx",
        "calendars",
        "lessons.csv",
        "ledger",
    }
    assert list(rows_of(tmp_path / "timetable.csv")[0])[:5] == [
        "meeting",
        "day",
        "start",
        "end",
        "room",
    ]
    checked = json.loads(
        urnik_command(
            "check", DEPARTMENT, "--timetable", tmp_path / "timetable.csv", "--json"
        ).stdout
    )
    assert (checked["broken"], checked["cost"], checked["costs"]) == (
        [],
        summary["cost"],
        summary["costs"],
    )


@pytest.mark.slow
def test_check_names_a_hand_made_clash(out):
    lines = (out / "timetable.csv").read_text().splitlines()
    (out / "edited.csv").write_text("\n".join([*lines, lines[1]]))
    done = urnik_command("check", DEPARTMENT, "--timetable", out / "edited.csv", "--json")
    assert done.returncode == 1 and {"complete", "no_overlap"} <= {
        each["rule"] for each in json.loads(done.stdout)["broken"]
    }


@pytest.mark.slow
@pytest.mark.parametrize(
    "words, cause",
    [
        (["run", "missing.yaml"], "missing.yaml: cannot be read"),
        (["run", DEPARTMENT, "--time-limit", "nan"], "not a number of seconds"),
        (["run", DEPARTMENT, "--out", DEPARTMENT], "is not a folder"),
        (["run", ROOT / "data" / "department" / "rooms.csv"], "is a table"),
        (["rooms", DEPARTMENT], "--timetable"),
        (["check", DEPARTMENT, "--timetable", DEPARTMENT], "no header row"),
    ],
)
def test_bad_input_is_status_two(words, cause):
    done = urnik_command(*words)
    assert (
        (done.returncode, done.stdout) == (2, "")
        and cause in done.stderr
        and "Traceback" not in done.stderr
    )


def test_help_and_check_load_no_solver():
    script = (
        "import sys, atexit; from pipeline.cli import execute; atexit.register(lambda:"
        " print(*sys.modules)); execute()"
    )
    for words in (["--help"], ["check", DEPARTMENT]):
        loaded = subprocess.run(
            [sys.executable, "-c", script, *words], capture_output=True, text=True, cwd=ROOT
        ).stdout.split()
        assert "pipeline.cli" in loaded and not {"pyscipopt", "numba", "networkx", "scipy"} & set(
            loaded
        )


@pytest.mark.slow
def test_a_run_that_finds_nothing_keeps_the_old_timetable_aside(tmp_path, out):
    before = (out / "timetable.csv").read_bytes()
    config = write_problem(
        tmp_path / "data", contradictions.too_many_students(urnik.load(FACULTY).problem)
    )
    done = urnik_command("run", config, "--out", out, "--steps", 5000)
    assert done.returncode == 1 and "XS-0 needs 999 seats" in done.stdout
    assert urnik_command("check", config).returncode == 1
    assert (
        not (out / "timetable.csv").exists()
        and (out / "previous" / "001" / "timetable.csv").read_bytes() == before
    )
    summary = summary_in(out)
    assert (summary["status"], [block["meeting"] for block in summary["unplaced"]]) == (
        "infeasible",
        ["XS-0"],
    )
    assert [(each["rule"], each["ids"]) for each in summary["conflict"]] == [
        ("complete", ["XS-0"]),
        ("room_fits", ["XS-0"]),
    ]
    assert len(rows_of(out / "partial.csv")) == urnik.load(FACULTY).problem.block_count


@pytest.mark.slow
def test_rooms_may_read_its_timetable_from_the_output_folder(out, tmp_path):
    (tmp_path / "rooms.csv").write_text("id\nA\nB\n")
    (tmp_path / "meetings.csv").write_text("id,blocks,lecturers,groups\nM,2,L,G\n")
    (tmp_path / "config.yaml").write_text("calendar: {days: [Mon], slots_per_day: 4}")
    (out / "timetable.csv").write_text(
        old := "meeting,day,start,end,room\nM,Mon,09:00,11:00,Gone\n"
    )
    done = urnik_command(
        "rooms", tmp_path / "config.yaml", "--timetable", out / "timetable.csv", "--out", out
    )
    assert done.returncode == 0 and "M: Mon 09:00-11:00 Gone -> A (tell L and G)" in done.stdout
    [change] = rows_of(out / "changes.csv")
    assert (
        change["from_room"],
        change["to_room"],
        change["lecturers"],
        summary_in(out)["moved"],
    ) == (
        "Gone",
        "A",
        "L",
        1,
    )
    assert (out / "previous" / "001" / "timetable.csv").read_text() == old


def test_output_never_displaces_an_input(tmp_path):
    (book := tmp_path / "timetable.xlsx").write_text("mine")
    with pytest.raises(urnik.InputError, match="is an input"):
        Output(tmp_path, inputs=[book])


def test_a_failed_write_leaves_the_old_files_whole(out, monkeypatch):
    before = files_in(out)

    def full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(urnik.InputError, match="No space left"):
        Output(out).write({"timetable.csv": b"new"})
    assert files_in(out) == before and not list(out.glob(".*"))


@pytest.mark.slow
@posix
@pytest.mark.parametrize("stops", ["SIGINT", "SIGINT SIGINT", "SIGHUP", "SIGTERM", "SIGKILL"])
def test_stopping_a_run_leaves_a_timetable_and_no_process(tmp_path, stops):
    words = [
        "run",
        FACULTY,
        "--out",
        tmp_path,
        "--time-limit",
        "300",
        "--workers",
        "2",
        "--no-report",
    ]
    run = psutil.Popen(
        [*COMMAND, *words], cwd=ROOT, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True
    )
    next(line for line in run.stderr if "cost" in line)
    while not (children := run.children(recursive=True)):
        time.sleep(0.02)
    # A killed run leaves only what it has already saved.
    while stops == "SIGKILL" and not (tmp_path / "best-so-far.csv").exists():
        time.sleep(0.02)
    for stop in stops.split():
        run.send_signal(getattr(signal, stop))
        time.sleep(0.03)
    run.communicate()
    psutil.wait_procs([child for child in children if at_work(child)], timeout=3)
    assert not any(map(at_work, children)) or not psutil.wait_procs(children, timeout=30)[1]
    left = "best-so-far.csv" if stops == "SIGKILL" else "timetable.csv"
    assert [path.name for path in tmp_path.glob("*.csv")] == [left]
    assert urnik_command("check", FACULTY, "--timetable", tmp_path / left).returncode == 0
    if stops != "SIGKILL":
        assert run.returncode == 130 and summary_in(tmp_path)["interrupted"]


@pytest.mark.slow
@posix
def test_a_terminal_gets_a_live_line(tmp_path):
    ours, theirs = os.openpty()
    words = ["run", FACULTY, "--out", tmp_path, "--time-limit", "3000", "--no-report"]
    run = subprocess.Popen([*COMMAND, *words], cwd=ROOT, stdout=subprocess.DEVNULL, stderr=theirs)
    os.close(theirs)
    shown = ""
    while "bound" not in shown.rpartition("\n")[2] or not shown.rstrip().endswith("s left"):
        shown += os.read(ours, 1 << 16).decode()
    run.send_signal(signal.SIGINT)
    with contextlib.suppress(OSError):  # the terminal's end, once the run has closed it
        while os.read(ours, 1 << 16):
            pass
    run.wait()
    assert any(
        "bound" in part and "s left" in part and "\n" not in part for part in shown.split("\r")
    )


@pytest.mark.slow
@pytest.mark.parametrize("flags", [[], ["--no-search"]])
def test_a_budget_of_steps_repeats_whatever_the_hash_seed(tmp_path, faculty, flags):
    config = write_problem(
        tmp_path / "data", faculty.with_meetings(list(faculty.meeting)[: 30 if flags else 70])
    )
    for seed in "12":
        words = [
            "--out",
            tmp_path / seed,
            "--workers",
            1,
            "--steps",
            20_000,
            "--seed",
            5,
            "--no-report",
            *flags,
        ]
        assert (
            urnik_command(
                "run", config, *words, env=os.environ | {"PYTHONHASHSEED": seed}
            ).returncode
            == 0
        )
    assert (tmp_path / "1" / "timetable.csv").read_bytes() == (
        tmp_path / "2" / "timetable.csv"
    ).read_bytes()


@pytest.mark.slow
@pytest.mark.parametrize("flags", [[], ["--csv"]])
def test_init_runs_as_it_stands_and_overwrites_nothing(tmp_path, flags):
    assert urnik_command("init", tmp_path, *flags).returncode == 0
    done = urnik_command("run", tmp_path / "config.yaml", "--out", tmp_path / "out")
    assert done.returncode == 0 and "warning" not in done.stderr
    (tmp_path / "config.yaml").write_text("mine")
    assert urnik_command("init", tmp_path, *flags).returncode == 2
    assert (tmp_path / "config.yaml").read_text() == "mine"


def test_the_synthetic_faculty_comes_from_its_generator(tmp_path):
    runpy.run_path(str(ROOT / "data" / "generate.py"))["generate"](tmp_path)
    made, kept = (
        {path.name: path.read_text() for path in folder.iterdir()}
        for folder in (tmp_path, ROOT / "data" / "faculty")
    )
    assert made == kept
