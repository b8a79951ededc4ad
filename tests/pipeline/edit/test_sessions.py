"""The editor's second step: after a restart, a changed table, or an earlier publication."""

import datetime as dt
import os

import pytest
from werkzeug.test import Client

from pipeline.app.home import Home
from pipeline.app.site import Site
from stages.problem import Group, Lecturer, Meeting, Problem, Room
from stages.repair.making_room import make_room
from stages.support.budget import Budget
from stages.timetable import Block
from stages.week import Calendar
from tests.helpers import command, rows_of
from tests.pipeline.app.conftest import Editor, Refused
from tests.pipeline.report.test_record import published
from tests.pipeline.term.office import files_in

CONFIG = 'calendar: {days: [Mon, Tue], start: "08:00", slots_per_day: 6}\nsolver: {search: false}\n'
TERM = "term: {first_day: 2037-03-02, last_day: 2037-04-29, timezone: UTC}\n"
MEETINGS = "id,blocks,course,lecturers,groups\nX,4,Algebra,L,G\nY,1,Biology,,G\n"
X, MOVED = ["X", 0, 0, 4, "A"], ["X", 1, 1, 4, "A"]


@pytest.fixture
def sit(write, tmp_path):
    """Starts the editor anew, after writing the tables."""
    (given := tmp_path / "published.csv").write_text(
        "meeting,day,start,end,room\nX,Mon,08:00,12:00,A\nY,Mon,12:00,13:00,A\n"
    )

    def sit(config=CONFIG, timetable=True, out="out", **tables):
        path = write(config, **{"meetings": MEETINGS} | tables)
        return Editor(path, tmp_path / out, given if timetable else None)

    return sit


def test_save_goes_by_the_tables_on_disk(sit, tmp_path):
    editor = sit()
    (tmp_path / "lecturers.csv").write_text("id,unavailable\nL,Mon\n")
    with pytest.raises(Refused, match="breaks no rule"):
        editor.order("save")
    assert not (tmp_path / "out" / "timetable.csv").exists()


@pytest.mark.slow
@pytest.mark.parametrize("timetable", [True, False])
def test_changes_are_counted_from_the_last_publication(sit, tmp_path, timetable):
    editor = sit()
    editor.order("move", block=X, day=1, start=0)
    editor.order("save")
    editor = sit(timetable=timetable)
    editor.order("move", block=["X", 1, 0, 4, "A"], day=0, start=0)
    editor.order("save")
    assert [
        (row["from_day"], row["to_day"]) for row in rows_of(tmp_path / "out" / "changes.csv")
    ] == [("Tue", "Mon")]


def test_a_block_that_the_tables_lose_and_regain_keeps_its_place(sit, tmp_path):
    editor = sit()
    editor.order("move", block=X, day=1, start=1)
    for length in (3, 4):
        (tmp_path / "meetings.csv").write_text(MEETINGS.replace("X,4", f"X,{length}"))
        assert len(editor("adjust")["editing"]["tray"]) == (length == 3)
    assert MOVED in editor.blocks()
    editor("undo")
    assert X in editor.blocks()


@pytest.mark.slow
@pytest.mark.parametrize("timetable", [True, False])
@pytest.mark.parametrize(
    "config", [CONFIG, CONFIG.replace("08:00", "08:05"), CONFIG.replace("Tue]", "Tue, Wed]")]
)
@pytest.mark.parametrize("saved", [True, False])
def test_unsaved_moves_outlast_a_restart(sit, config, timetable, saved):
    editor = sit()
    if saved:
        editor.order("save")
    editor.order("move", block=X, day=1, start=1)
    editor = sit(config, timetable)
    assert MOVED in editor.blocks()
    assert editor.order("save")["message"].startswith("Saved")


def test_a_newer_run_is_not_overwritten_and_the_draft_is_offered(sit, tmp_path):
    editor = sit()
    editor.order("move", block=X, day=1, start=1)
    assert command("run", tmp_path, "--out", out := tmp_path / "out") == 0
    newer = (out / "timetable.csv").read_bytes()
    assert editor.order("save")["isOvertaken"] and (out / "timetable.csv").read_bytes() == newer

    later = sit(timetable=False)
    assert later("adjust")["editing"]["hasOtherDraft"] and MOVED not in later.blocks()
    later.order("other-draft", wanted=True)
    assert MOVED in later.blocks() and list(out.glob("previous/*/draft.json"))

    assert editor.order("save", overwrite=True)["message"].startswith("Saved")
    assert newer in [path.read_bytes() for path in out.glob("previous/*/timetable.csv")]


@pytest.mark.slow
def test_in_a_folder_apart_it_improves_and_leaves_the_project_alone(sit, tmp_path):
    editor = sit(out="apart")
    before = files_in(tmp_path)
    editor.order("move", block=["Y", 0, 4, 1, "A"], day=0, start=5)
    editor("solve/start", kind="improve", seconds=600)
    editor.workspace.job.child.wait()
    assert editor("solve/last")["isInUse"] and editor("adjust")["office"]["cost"] == 0
    editor("undo")
    assert ["Y", 0, 5, 1, "A"] in editor.blocks()
    # On Windows the solver cannot delete its log, which it has open.
    may_stay = {"apart/.urnik/job/log.txt"} if os.name == "nt" else set()
    assert files_in(tmp_path).keys() - before.keys() - may_stay == {"apart/draft.json"}
    with pytest.raises(Refused, match="no such page"):
        editor("table", table="rooms")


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
    sit().order("save")
    assert '"office":null' in (tmp_path / "out" / "timetable.html").read_text("utf-8")


@pytest.mark.parametrize("under_way", [True, False])
def test_save_keeps_the_past(sit, tmp_path, before_the_term, under_way):
    since = dt.date.today() if under_way else dt.date(2037, 4, 6)
    dates = f"first_day: {since - dt.timedelta(30)}, last_day: {since + dt.timedelta(30)}"
    config = CONFIG + f"term: {{{dates}, timezone: UTC}}"
    editor = sit(config)
    editor.order("save")
    past, whole = published(tmp_path / "out", since), published(tmp_path / "out")
    editor = sit(config, timetable=False)
    editor.order("move", block=X, day=1, start=1)
    editor.order("save", since=None if under_way else str(since))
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
