"""The editor's second step: after a restart, a changed table, or an earlier publication."""

import datetime as dt

import pytest
import urnik
from werkzeug.test import Client

from pipeline.app.home import Home
from pipeline.app.site import Site
from pipeline.edit.opening import load_for_editing
from pipeline.edit.session import Session
from stages.problem import Group, Lecturer, Meeting, Problem, Room
from stages.repair.making_room import make_room
from stages.support.budget import Budget
from stages.timetable import Block
from stages.week import Calendar
from tests.helpers import command, rows_of
from tests.pipeline.report.test_record import published

CONFIG = 'calendar: {days: [Mon, Tue], start: "08:00", slots_per_day: 6}\nsolver: {search: false}\n'
TERM = "term: {first_day: 2037-03-02, last_day: 2037-04-29, timezone: UTC}\n"
MEETINGS = "id,blocks,course,lecturers,groups\nX,4,Algebra,L,G\nY,1,Biology,,G\n"
X = Block("X", 0, 0, 4, "A")


@pytest.fixture
def sit(write, tmp_path):
    """Starts the editor anew, after writing the tables."""
    (given := tmp_path / "published.csv").write_text(
        "meeting,day,start,end,room\nX,Mon,08:00,12:00,A\nY,Mon,12:00,13:00,A\n"
    )

    def sit(config=CONFIG, timetable=True, **tables):
        project = urnik.load(path := write(config, **{"meetings": MEETINGS} | tables))
        return Session(
            path, project, load_for_editing(project, given) if timetable else None, tmp_path / "out"
        )

    return sit


def test_save_goes_by_the_tables_on_disk(sit, tmp_path):
    session = sit()
    (tmp_path / "lecturers.csv").write_text("id,unavailable\nL,Mon\n")
    session.save()
    assert "Not saved" in session.message and not session.view.verdict.valid
    assert not (tmp_path / "out" / "timetable.csv").exists()


@pytest.mark.parametrize("timetable", [True, False])
def test_changes_are_counted_from_the_last_publication(sit, tmp_path, timetable):
    session = sit()
    session.move(X, 1, 0, None)
    session.save()
    session = sit(timetable=timetable)
    session.move(X._replace(day=1), 0, 0, None)
    session.save()
    assert [
        (row["from_day"], row["to_day"]) for row in rows_of(tmp_path / "out" / "changes.csv")
    ] == [("Tue", "Mon")]


def test_a_block_that_the_tables_lose_and_regain_keeps_its_place(sit, tmp_path):
    session = sit()
    session.move(X, 1, 1, None)
    for length in (3, 4):
        (tmp_path / "meetings.csv").write_text(MEETINGS.replace("X,4", f"X,{length}"))
        session.reload()
        assert ("1 block in the tray" in session.message) == (length == 3)
    assert X._replace(day=1, start=1) in session.view.timetable
    session.undo()
    assert X in session.view.timetable


@pytest.mark.parametrize("timetable", [True, False])
@pytest.mark.parametrize(
    "config", [CONFIG, CONFIG.replace("08:00", "08:05"), CONFIG.replace("Tue]", "Tue, Wed]")]
)
@pytest.mark.parametrize("saved", [True, False])
def test_unsaved_moves_outlast_a_restart(sit, config, timetable, saved):
    session = sit()
    if saved:
        session.save()
    session.move(X, 1, 1, None)
    session = sit(config, timetable)
    assert X._replace(day=1, start=1) in session.view.timetable and session.view.verdict.valid
    session.save()
    assert session.message.startswith("Saved")


def test_a_newer_run_is_not_overwritten_and_the_draft_is_offered(sit, tmp_path):
    session = sit()
    session.move(X, 1, 1, None)
    assert command("run", tmp_path, "--out", out := tmp_path / "out") == 0
    newer = (out / "timetable.csv").read_bytes()
    session.save()
    assert session.status()["overtaken"] and (out / "timetable.csv").read_bytes() == newer

    later = sit(timetable=False)
    assert later.status()["otherDraft"] and not later.draft.done
    later.take_other_draft(wanted=True)
    assert later.view.timetable == session.view.timetable

    session.save(overwrite=True)
    assert session.message.startswith("Saved")
    assert newer in [path.read_bytes() for path in out.glob("previous/*/timetable.csv")]


def test_a_students_copy_stays_one(sit, tmp_path):
    sit()
    command(
        "report",
        tmp_path,
        "--timetable",
        tmp_path / "published.csv",
        "--out",
        tmp_path / "out",
        "--students",
    )
    sit().save()
    assert '"office":null' in (tmp_path / "out" / "timetable.html").read_text("utf-8")


@pytest.mark.parametrize("under_way", [True, False])
def test_save_keeps_the_past(sit, tmp_path, before_the_term, under_way):
    since = dt.date.today() if under_way else dt.date(2037, 4, 6)
    dates = f"first_day: {since - dt.timedelta(30)}, last_day: {since + dt.timedelta(30)}"
    config = CONFIG + f"term: {{{dates}, timezone: UTC}}"
    session = sit(config)
    session.save()
    past, whole = published(tmp_path / "out", since), published(tmp_path / "out")
    session = sit(config, timetable=False)
    session.move(X, 1, 1, None)
    session.save(None if under_way else since)
    assert (
        past and published(tmp_path / "out", since) == past and published(tmp_path / "out") != whole
    )


def test_an_offer_leaves_unrelated_faults_alone():
    meetings = [Meeting(id, (1,), groups=("G",)) for id in "XY"]
    meetings += [Meeting(f"F{n}", (1,), lecturers=(f"L{n // 2}",)) for n in range(4)]
    rooms = tuple(Room(f"R{n}") for n in range(6))
    problem = Problem(
        Calendar(("Mon",), 4),
        rooms,
        tuple(meetings),
        (Lecturer("L0"), Lecturer("L1")),
        (Group("G"),),
    )
    timetable = tuple(
        Block(meeting.id, 0, 0, 1, room.id) for meeting, room in zip(meetings, rooms, strict=True)
    )
    moved = make_room(problem, timetable, timetable[0], (), Budget())
    assert [block.meeting for block in set(moved.timetable) - set(timetable)] == [
        "Y"
    ] and moved.fewest_moves


def test_port_80_is_left_out_of_its_own_address(tmp_path):
    client = Client(Site(Home(tmp_path), 80, "secret").flask)
    answers = [
        client.get("/app?token=secret", headers={"Host": host}) for host in ("127.0.0.1", "a.b")
    ]
    assert [answer.status_code for answer in answers] == [200, 403]
