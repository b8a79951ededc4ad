"""Text stays text, the students' copy stays clean, calendars can be followed, and Windows is lived
with.
"""

import codecs
import csv
import os
import subprocess
import sys
import tempfile
import zipfile

import icalendar
import psutil
import pytest
import urnik

from pipeline.run.jobs import ProcessJob
from pipeline.write.files import csv_bytes
from stages.compiling import cache
from stages.support.budget import Budget
from stages.support.listener import Listener
from stages.timetable import Block
from tests.helpers import CONFIG, TERM, at_work, command, summary_in

pytestmark = pytest.mark.usefixtures("before_the_term")


def events(out, room="A"):
    return icalendar.Calendar.from_ical(
        (out / "calendars" / "rooms" / f"{room}.ics").read_bytes()
    ).walk("vevent")


@pytest.mark.parametrize("course", ["Lab;=1+1;", "a\t@SUM(A1)", "x\n+1", '; "=2"'])
def test_no_cell_is_a_formula_under_any_separator(write, tmp_path, course):
    meetings = 'id,blocks,course\nM,2,"' + course.replace('"', '""') + '"\n'
    assert command("run", write(meetings=meetings), "--out", tmp_path / "out", "--no-report") == 0
    lines = (tmp_path / "out" / "timetable.csv").read_text().splitlines()
    for separator in ",;\t":
        cells = [
            cell.strip(' "')
            for line in lines
            for cell in next(csv.reader([line], delimiter=separator))
        ]
        assert not any(cell.startswith(tuple("=+@")) for cell in cells)


@pytest.mark.parametrize(
    "id, course", [("a_x0041_b", r"C:\New"), ("_x005F_", r"a\nb"), ("_x000D_x", "\\\\N;")]
)
def test_escapes_survive(write, tmp_path, id, course):
    project = urnik.load(write(CONFIG + TERM, meetings=f"id,blocks,course\n{id},2,{course}\n"))
    urnik.report(project, timetable := (Block(id, 0, 0, 2, "A"),), out := tmp_path / "out")
    assert urnik.load_timetable(project, out / "timetable.xlsx") == timetable
    escaped = course.replace("\\", "\\\\").replace(";", "\\;")
    assert f"SUMMARY:{escaped} (lecture)\n" in (out / "calendars" / "rooms" / "A.ics").read_text()


@pytest.mark.parametrize(
    "more, mark", [("B,3,L1", "Incomplete"), ("B,3,L2", ""), ("B,9,L2", "Incomplete")]
)
def test_the_students_copy_holds_nothing_private(write, tmp_path, more, mark):
    config = write(
        CONFIG + TERM,
        lecturers="id,unavailable,Diagnosis\nL1,Mon 12:00-16:00;Tue-Fri,Secret\nL2,,\n",
        meetings=f"id,blocks,lecturers\nA,2,L1\n{more}\n",
        reservations="name,when,room,lecturers\nSecret hearing,Fri 8-10,A,L2\n",
    )
    assert command("run", config, "--out", out := tmp_path / "out", "--students") == bool(mark)
    book = zipfile.ZipFile(out / "timetable.xlsx")
    texts = {
        path.name: path.read_text("utf-8") for path in out.rglob("*.*") if path.suffix != ".xlsx"
    }
    texts["book"] = "".join(book.read(name).decode() for name in book.namelist())
    assert not [
        name for name, text in texts.items() if "Secret" in text or "available only" in text
    ]
    assert all(mark in texts[name] for name in ("timetable.html", "book", "A.ics"))


@pytest.mark.slow
@pytest.mark.parametrize("blocks", ["2", "2+2", "1+2+2"])
def test_events_keep_their_ids_through_renaming_and_repairs(write, tmp_path, blocks):
    def publish(number, course, away, *words):
        config = write(
            CONFIG + TERM, meetings=f"id,blocks,course,unavailable\nM,{blocks},{course},{away}\n"
        )
        given = ["--timetable", tmp_path / f"{number - 1}" / "timetable.csv"] * bool(number)
        assert command(*words, config, *given, "--out", tmp_path / str(number)) == 0
        return {
            event.start.weekday(): str(event["uid"]) for event in events(tmp_path / str(number))
        }

    before = publish(0, "Algbera", "", "run")
    for number in (1, 2):
        after = publish(
            number, "Algebra", ["Mon", "Tue", "Wed", "Thu", "Fri"][min(before)], "repair"
        )
        assert set(after.values()) == set(before.values()) and after != before
        assert all(after[day] == before[day] for day in after.keys() & before.keys())
        before = after
    assert publish(3, "Algebra I", "", "report") == before


@pytest.mark.parametrize("zone", ["Europe/Ljubljana", "America/New_York", "Australia/Sydney"])
def test_time_zones_have_yearly_rules(write, tmp_path, zone):
    urnik.report(
        urnik.load(write(CONFIG + TERM.replace("Europe/Ljubljana", zone))),
        (Block("M", 0, 0, 2, "A"),),
        tmp_path,
    )
    [own] = icalendar.Calendar.from_ical((tmp_path / "calendars/rooms/A.ics").read_bytes()).walk(
        "vtimezone"
    )
    assert sorted((part.name, "rrule" in part, "rdate" in part) for part in own.subcomponents) == [
        ("DAYLIGHT", True, False),
        ("STANDARD", True, False),
    ]


@pytest.mark.parametrize("name", ["timetable.csv", "timetable.xlsx", "summary.json"])
def test_a_file_that_is_open_in_excel_gets_a_neighbour(write, tmp_path, monkeypatch, name):
    words, replace = ("run", write(), "--out", out := tmp_path / "out"), os.replace
    assert command(*words) == 0
    before = (out / name).read_bytes()

    def refuse(source, target):
        if out / name in (source, target):
            raise PermissionError(13, "The file is being used by another process")
        replace(source, target)

    monkeypatch.setattr(os, "replace", refuse)
    assert command(*words) == 0
    assert (out / name).read_bytes() == before and (out / name.replace(".", ".new.")).stat().st_size


def test_no_private_or_endlessly_retried_temporary_file_is_used(write, tmp_path, monkeypatch):
    for name in ("mkdtemp", "mkstemp", "TemporaryFile", "NamedTemporaryFile"):
        monkeypatch.setattr(tempfile, name, lambda *_, **__: pytest.fail("tempfile was used"))
    assert command("run", write(CONFIG + TERM), "--out", tmp_path / "out") == 0
    assert (tmp_path / "out" / "calendars").stat().st_mode == (tmp_path / "out").stat().st_mode

    class Locator(cache.caching._CacheLocator):
        get_cache_path = get_source_stamp = get_disambiguator = lambda _: str(
            tmp_path / "rooms.csv" / "cache"
        )

    with pytest.raises(OSError):
        Locator().ensure_cache_path()


def _standard_input(listener, budget):
    return os.path.samestat(os.fstat(0), os.stat(os.devnull))


def _hoard(listener, budget):
    held = b"x" * 300_000_000
    budget.stop.wait()
    return held


@pytest.mark.slow
def test_nothing_waits_on_the_solvers_standard_input():
    (job := ProcessJob(Listener(), Budget(), _standard_input)).wait(100)
    assert job.result is True


@pytest.mark.slow
def test_the_memory_cap_sees_through_a_launcher(monkeypatch):
    start, launcher = (
        subprocess.Popen,
        "import subprocess, sys; sys.exit(subprocess.call(sys.argv[1:]))",
    )
    monkeypatch.setattr(
        subprocess,
        "Popen",
        lambda words, **how: start([sys.executable, "-c", launcher, *words], **how),
    )
    job = ProcessJob(Listener(), Budget.of(100), _hoard, memory=250e6)
    while job.running and not job.budget.spent:
        job.tend()
        job.wait(0.05)
    job.wait(100)
    psutil.wait_procs([each for each in job.family if at_work(each)], timeout=1)
    # Windows adds a process for the console.
    assert job.peak_memory > 250e6 and len(job.family) >= 2 and not any(map(at_work, job.family))


@pytest.mark.slow
def test_tables_to_edit_have_a_byte_order_mark_and_the_timetable_has_none(tmp_path):
    (
        command("init", tmp_path, "--csv"),
        command("run", tmp_path, "--out", tmp_path / "out", "--no-report"),
    )
    assert all(path.read_bytes().startswith(codecs.BOM_UTF8) for path in tmp_path.glob("*.csv"))
    assert (tmp_path / "out" / "timetable.csv").read_bytes().startswith(b"meeting,")
    assert not summary_in(tmp_path / "out")["warnings"]


def test_a_csv_cell_is_quoted_only_where_it_must_be():
    rows = [["a\rb", "a\r\nb"], ['say "a"', "a, b"], [None, ""], [0, " č "]]
    expected = 'x,y\n"a\rb","a\r\nb"\n"say ""a""","a, b"\n,\n0, č \n'
    assert csv_bytes(["x", "y"], rows) == expected.encode()


def test_a_timetable_with_an_unknown_meeting_leaves_the_publication(write, tmp_path):
    project, out = urnik.load(write(meetings="id,blocks\nM,2\n")), tmp_path / "out"
    assert urnik.report(project, [Block("M", 0, 0, 2, "A")], out)
    assert urnik.report(project, [Block("gone", 0, 0, 2, "A")], out) == []
