"""What the release 331e867 offered and wrote.

Its folders have one term, from 2027-10-04 to 2027-12-08.

app/ was published four times:
- on 20 September, before the term;
- on 8 October, with a cancelled, a moved and a substituted lesson;
- on 15 October, with Wednesday's ALG an hour later from 18 October;
- on 28 October, with LAB/1 two hours later from 15 November, a booking and three more exceptions.

commands/ was run on 20 September, and repaired on 15 October with the same move of ALG.
"""

import datetime as dt
import json
import os
import shutil
import subprocess
import sys
from collections import Counter

import icalendar
import pytest
import recurring_ical_events
import time_machine
import urnik

from tests.helpers import ROOT, command, rows_of, summary_in
from tests.pipeline.app.conftest import App
from tests.pipeline.term.office import private_in

RELEASED = ROOT / "tests" / "released" / "331e867"
TODAY = dt.date(2027, 10, 29)  # the day after the last publication
LATER = dt.date(2027, 11, 22)  # after the move that is still ahead today
BLOCKS = [
    ["ALG", 0, 0, 1, "A"],
    ["ALG", 2, 1, 1, "A"],
    ["BIO", 1, 0, 2, "B"],
    ["CHE", 1, 0, 2, "B"],
    ["LAB/1", 0, 4, 1, "B"],
    ["LAB/2", 2, 3, 1, "B"],
]
CHEMISTRY = BLOCKS[3]
EVENT_TEXTS = ("summary", "location", "description", "status")
BOOKING = ("Booked", "Private hearing")  # as students and as the office see it


@pytest.fixture(autouse=True)
def in_mid_term():
    with time_machine.travel(dt.datetime.combine(TODAY, dt.time(12)).timestamp()):
        yield


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(RELEASED / "app", tmp_path / "app")


@pytest.fixture
def app(folder, tmp_path):
    return App(tmp_path / "home", folder / "config.yaml")


@pytest.fixture
def commands(tmp_path):
    return shutil.copytree(RELEASED / "commands", tmp_path / "commands")


def events(out):
    for path in out.glob("calendars/*/*.ics"):
        calendar = icalendar.Calendar.from_ical(path.read_bytes())
        for event in recurring_ical_events.of(calendar).between(2027, 2028):
            yield path.relative_to(out).as_posix(), event


def published(out, until=dt.date.max):
    """Every event that a subscriber sees before a date. The booking's UID has a test of its own."""
    found = Counter()
    for calendar, event in events(out):
        if event.start.date() < until:
            uid = "" if event["summary"] in BOOKING else event["uid"]
            texts = (str(event.get(name)) for name in EVENT_TEXTS)
            found[str(uid), calendar, str(event.start), str(event.end), *texts] += 1
    return found


def uids(out):
    return {uid for uid, *_ in published(out)}


def seen(out, until=dt.date.max):
    """The calendars' events with their UIDs, and the rows of lessons.csv, before a date."""
    lessons = [row for row in rows_of(out / "lessons.csv") if row["date"] < str(until)]
    for row in lessons:
        row.pop("course", None)  # which that release did not write
    in_calendars = published(out, until)
    assert in_calendars and lessons
    return in_calendars, lessons


def starts(out, meeting):
    rows = rows_of(out / "lessons.csv")
    return {row["date"]: row["start"] for row in rows if row["meeting"] == meeting}


def used_last(folder, name):
    """That release kept two histories. The one that was written last is undone first."""
    os.utime(folder / name, (later := (folder / "config.yaml").stat().st_mtime + 10**6, later))


@pytest.mark.slow
def test_a_program_of_the_third_release_runs(tmp_path):
    done = subprocess.run(
        [sys.executable, RELEASED / "program.py", tmp_path], capture_output=True, text=True
    )
    assert (done.stdout, done.stderr) == ("1 fault\n", "")


def test_the_apps_project_opens_with_its_choices_and_its_last_notice(app):
    assert sorted(app.blocks()) == BLOCKS
    shown = app("publish")
    assert (app.status["errors"], app.status["doubts"]) == (0, 0) and not shown["changes"]
    assert "Now Mon 12:00-13:00 in B (was Mon 10:00-11:00 in B)" in json.dumps(shown)
    assert "Cancelled: Wednesday 10 November 2027" in json.dumps(shown)
    assert app("versions")["working"]["valid"]
    students = app("students", search="student")["listed"]
    assert [section for _, _, section, _ in students] == ["LAB/2", "LAB/1", "LAB/1", "LAB/2"]


def test_its_versions_come_back(app):
    versions = [(each["number"], each["name"]) for each in app("versions")["versions"]]
    assert versions == [
        (4, "Published"),
        (3, "Published"),
        (2, "Adjusted by hand"),
        (1, "First draft"),
    ]
    app("versions/restore", number=1)
    working = app("versions")["working"]
    assert (working["number"], working["valid"], working["cost"]) == (1, True, 0)
    moved = [["ALG", 2, 0, 1, "A"], ["LAB/1", 0, 2, 1, "B"], ["LAB/2", 2, 2, 1, "B"]]
    assert [block for block in sorted(app.blocks()) if block not in BLOCKS] == moved


def test_its_tables_are_redone_and_undone(app, folder):
    used_last(folder, ".urnik/undo.json")
    app("redo")
    assert app.rows("rooms")[2] == {"id": "A", "capacity": "40"}
    exceptions = app.rows("exceptions")
    for _ in range(8):  # that edit, six exceptions and the booking
        app("undo")
    assert app.rows("rooms")[2]["capacity"] == "30"
    assert not app.rows("exceptions") and not app.rows("bookings")
    assert app.status["undo"] == "renaming a room"
    app("undo")
    assert app.rows("rooms")[3]["id"] == "Annex"
    assert {block[4] for block in app.blocks()} == {"A", "Annex"}
    for _ in range(9):
        app("redo")
    assert app.rows("exceptions") == exceptions and len(exceptions) == 6
    assert sorted(app.blocks()) == BLOCKS


def test_its_editor_has_the_pin_and_the_steps(app, folder):
    used_last(folder, "out/draft.json")
    assert app.pins() == [BLOCKS[0]]
    app("redo")
    assert ["CHE", 1, 2, 2, "B"] in app.blocks()
    app("undo")
    app("undo")
    assert sorted(app.blocks()) == BLOCKS and not app.pins()
    app("undo")
    assert ["LAB/1", 0, 2, 1, "B"] in app.blocks()


@pytest.mark.slow
@pytest.mark.parametrize("last", [".urnik/undo.json", "out/draft.json"])
def test_both_its_histories_become_one(app, folder, last):
    used_last(folder, last)
    backups, steps = set(folder.glob("backups/*/*")), 0
    while app("undo"):
        steps += 1
    assert steps == 9 + 5 and not app.blocks() and len(app.rows("fixed")) == 6
    assert not (folder / ".urnik" / "undo.json").exists()
    assert backups and backups <= set(folder.glob("backups/*/*"))
    for _ in range(steps):
        app("redo")
    assert sorted(app.blocks()) == BLOCKS and app.pins() == [BLOCKS[0]]
    app("redo"), app("redo")
    assert ["CHE", 1, 2, 2, "B"] in app.blocks() and app.rows("rooms")[2]["capacity"] == "40"


@pytest.mark.parametrize("since", [None, str(LATER)])
def test_publishing_it_again_changes_nothing(app, folder, since):
    app("publish/now", since=since)
    for name in ("public", "out"):
        assert seen(folder / name) == seen(RELEASED / "app" / name)
    assert not app("publish")["changes"]
    room = "calendars/rooms/A.ics"
    assert "Private hearing" in (folder / "out" / room).read_text("utf-8")
    assert "Private hearing" not in (folder / "public" / room).read_text("utf-8")


def test_its_booking_keeps_its_uid(app, folder):
    app("publish/now")
    now, then = (
        [event["uid"] for _, event in events(each / "public") if event["summary"] in BOOKING]
        for each in (folder, RELEASED / "app")
    )
    assert now == then and len(then) == 1


@pytest.mark.slow
@pytest.mark.parametrize("since, kept_until", [(None, TODAY), (str(LATER), LATER)])
def test_a_further_move_in_the_app_keeps_the_past(app, folder, since, kept_until):
    app.order("move", block=CHEMISTRY, day=1, start=2)
    assert app("publish")["changes"]
    app("publish/now", since=since)
    for name in ("public", "out"):
        out, then = folder / name, RELEASED / "app" / name
        assert seen(out, kept_until) == seen(then, kept_until)
        assert starts(out, "CHE")["2027-11-23"] == "10:00"
        assert uids(out) > uids(then)
        # Its move was published for a date that is still ahead, and must not come sooner.
        assert starts(out, "LAB/1") == starts(then, "LAB/1")


# Both folders were written from the same timetables, so one shows what the other would publish.
STUDENTS = RELEASED / "commands" / "students"
FOLDERS = pytest.mark.parametrize(
    "name, flags", [("students", ["--students"]), ("without-reports", [])]
)


def in_place(out):
    return [out.parent, "--timetable", out / "timetable.csv", "--out", out]


@pytest.mark.parametrize("name", ["students", "without-reports"])
def test_a_commands_folder_opens_with_its_choices(name):
    project, out = urnik.load(RELEASED / "commands"), RELEASED / "commands" / name
    timetable = urnik.load_timetable(project, out / "timetable.csv")
    verdict, then = urnik.check(project, timetable), summary_in(out)
    assert (verdict.valid, verdict.costs, verdict.warnings) == (True, then["costs"], ())
    assert timetable.choices.lecturers["BIO"] == ("L3",)
    sections = {"S1": ("LAB/2",), "S2": ("LAB/1",), "S3": ("LAB/1",), "S4": ("LAB/2",)}
    assert timetable.choices.sections == sections
    assert urnik.repair(project, timetable).summary()["fingerprint"] == then["fingerprint"]


@FOLDERS
@pytest.mark.parametrize("verb", ["report", "repair"])
def test_a_command_publishes_the_same_again(commands, verb, name, flags):
    assert command(verb, *in_place(out := commands / name), *flags) == 0
    assert seen(out) == seen(STUDENTS)


def test_its_students_folder_stays_one_and_loses_the_students_names(commands):
    assert private_in(out := commands / "students", "First student")
    assert command("repair", *in_place(out)) == 0 and seen(out) == seen(STUDENTS)
    assert not private_in(out, "First student")
    assert command("check", commands, "--timetable", out / "timetable.csv") == 0


@FOLDERS
def test_a_further_repair_keeps_the_past(commands, name, flags):
    fixed, out = commands / "fixed.csv", commands / name
    fixed.write_text(fixed.read_text().replace("CHE,Tue,08:00,10:00", "CHE,Tue,10:00,12:00"))
    assert command("repair", *in_place(out), "--from", LATER, *flags) == 0
    assert seen(out, LATER) == seen(STUDENTS, LATER) and uids(out) > uids(STUDENTS)
    assert starts(out, "CHE")["2027-11-23"] == "10:00"
    changes = rows_of(out / "changes.csv")
    assert [(row["meeting"], row["from_date"]) for row in changes] == [("CHE", str(LATER))]


def test_a_folder_without_a_term_knows_what_it_published(tmp_path):
    folder = shutil.copytree(RELEASED / "no-term", tmp_path / "no-term")
    out, meetings = folder / "out", folder / "meetings.csv"
    assert command("report", *in_place(out)) == 0 and not (out / "changes.csv").exists()
    meetings.write_text(meetings.read_text().replace("Biology,2,L2", "Biology,2,L1"))
    assert command("repair", *in_place(out)) == 0
    changes = rows_of(out / "changes.csv")
    assert [(row["change"], row["lecturers"]) for row in changes] == [("lecturers", "L2;L1")]
