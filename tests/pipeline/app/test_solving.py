"""Solving, versions and publishing, also at the second step."""

import errno
import io
import json
import platform
import shutil
import time
import zipfile

import psutil
import pytest

from tests.helpers import CONFIG, FACULTY, ROOT, TERM, command
from tests.pipeline.app.conftest import Refused

TABLES = {
    "rooms": "id\nA\nB\n",
    "lecturers": "id,name,unavailable\nL1,Algebra Lecturer,Fri\n",
    "meetings": "id,blocks,course,lecturers,groups\nM1,2,Algebra,L1,G\nM2,1,Biology,,G\n",
}


@pytest.fixture
def hard(tmp_path):
    """A project that no run finishes before it is stopped."""
    config = FACULTY.read_text().replace("../data", str(ROOT / "data"))
    config = config.replace("weights:", "weights:\n  isolated: 3\n  room_changes: 1")
    (tmp_path / "config.yaml").write_text(config)
    return tmp_path / "config.yaml"


def until_it_has_a_timetable(app, folder):
    app("solve/start", kind="solve", seconds=3000)
    while app("solve")["progress"].get("cost") is None or not list(folder.glob(".urnik/job/best*")):
        time.sleep(0.1)


@pytest.mark.slow
def test_stop_keeps_the_best_also_in_an_app_that_was_started_later(hard, app_on, tmp_path):
    until_it_has_a_timetable(app_on(hard), tmp_path)
    later = app_on(hard)
    with pytest.raises(Refused, match="at work already"):
        later("solve/start", kind="solve", seconds=1)
    later("solve/stop")
    shown = later.wait()
    assert shown["last"]["stopped"] and shown["working"]["valid"]
    assert shown["working"]["bound"] <= shown["working"]["cost"]


@pytest.mark.slow
def test_a_killed_solver_leaves_its_best_timetable(hard, app_on, tmp_path):
    app = app_on(hard)
    until_it_has_a_timetable(app, tmp_path)
    psutil.Process(app.home.workspace(app.site.project).job.task.process).kill()
    shown = app_on(hard).wait()
    assert shown["last"]["interrupted"] and shown["working"]["name"] in ("Solved", "Incomplete")


@pytest.mark.slow
def test_a_proof_ends_with_the_tables_that_it_was_for(write, app_on):
    app = app_on(write(rooms="id,cost\nA,3\n"))
    assert app.solve()["working"]["bound"] == 6
    app.edit("rooms", (3, "id", "B"))
    shown = app("solve")
    assert (shown["working"]["cost"], shown["working"]["bound"], shown["last"]) == (6, None, None)


@pytest.mark.slow
def test_a_job_leaves_no_edit_to_be_overwritten_and_every_screen_knows_of_it(
    hard, app_on, tmp_path
):
    app = app_on(hard)
    until_it_has_a_timetable(app, tmp_path)
    app("solve/stop")
    app.wait()
    last, *blocks = app.blocks()
    app.order("lift", block=last)
    app("solve/start", kind="improve", seconds=3000)
    try:
        other = app_on(hard)
        other("adjust")
        assert other.status["progress"]["kind"] == "improve"
        with pytest.raises(Refused, match="at work already"):
            other("solve/start", kind="solve", seconds=1)
        for refused in (
            lambda: other.order("lift", block=blocks[0]),
            lambda: other.order("pin", blocks=blocks[:1]),
            lambda: other("versions/restore", number=1),
            lambda: other("undo"),
            lambda: other.configure(calendar__days=["Pon", "Tor", "Sre", "Čet", "Pet"]),
        ):
            with pytest.raises(Refused, match="at work on the timetable"):
                refused()
        assert not other.configure(solver__seed="7")
    finally:
        app("solve/stop")
    assert app.wait()["working"]["valid"] and app("settings")["values"]["solver"]["seed"] == "7"


@pytest.mark.slow
def test_improve_puts_its_result_in_with_no_app_and_is_judged_by_todays_tables(write, app_on):
    published = "meeting,day,start,end,room\nM1,Mon,08:00,10:00,A\nM2,Mon,12:00,13:00,A\n"
    app = app_on(config := write(**TABLES, published=published))
    app("solve/start", kind="improve", seconds=600)
    app.home.workspace(app.site.project).job.child.wait()
    assert not (config.parent / ".urnik" / "job").exists()
    assert (config.parent / "versions" / "002" / "timetable.csv").exists()
    app("solve/start", kind="improve", seconds=600)
    app.edit("lecturers", (2, "unavailable", "Mon-Fri"))
    assert not app.wait()["working"]["valid"] and not app("publish")["working"]["valid"]


def test_a_worse_result_is_kept_but_not_put_in_use(write, app_on, tmp_path):
    published = "meeting,day,start,end,room\nM1,Mon,08:00,10:00,A\nM2,Mon,10:00,11:00,A\n"
    app = app_on(write(**TABLES, published=published))
    before = app.blocks()
    # This is what a solver leaves that is killed early.
    (job := tmp_path / ".urnik" / "job").mkdir()
    (job / "best-so-far.csv").write_text(published.replace("10:00,11:00", "14:00,15:00"))
    (job / "job.json").write_text(
        json.dumps({"kind": "solve", "seconds": 9, "machine": platform.node()})
    )
    last = app("solve")["last"]
    assert app.blocks() == before and not last["isInUse"]
    app("versions/restore", number=last["version"])
    assert app("solve")["working"]["cost"] == last["cost"] > 0 and app("solve")["last"] is None


FOUND = [["M1", 0, 0, 2, "A"], ["M2", 0, 2, 1, "A"]]


def leave_a_result(folder, was_killed):
    (job := folder / ".urnik" / "job").mkdir(parents=True)
    task = {"kind": "solve", "seconds": 9, "machine": platform.node()}
    (job / "job.json").write_text(json.dumps(task))
    if was_killed:
        best = "meeting,day,start,end,room\nM1,Mon,08:00,10:00,A\nM2,Mon,10:00,11:00,A\n"
        (job / "best-so-far.csv").write_text(best)
    else:
        placements = [["M1", "Mon", 480, 0, 2, "A"], ["M2", "Mon", 600, 2, 1, "A"]]
        (job / "outcome.json").write_text(json.dumps({"placements": placements, "cost": 0}))


@pytest.mark.parametrize("was_killed", [False, True])
def test_a_result_that_waits_for_an_error_follows_a_new_id(write, app_on, tmp_path, was_killed):
    app = app_on(write(**TABLES))
    app.edit("rooms", (2, "capacity", "many"))
    leave_a_result(tmp_path, was_killed)
    app.edit("meetings", (2, "id", "Alg"))
    app.edit("rooms", (2, "capacity", "30"))
    assert app.blocks() == [["Alg", *FOUND[0][1:]], FOUND[1]]


def test_a_result_waits_while_nothing_can_be_written(write, app_on, tmp_path, monkeypatch):
    def fail(*_):
        raise OSError(errno.EROFS, "Read-only file system")

    app = app_on(write(**TABLES))
    leave_a_result(tmp_path, was_killed=False)
    with monkeypatch.context() as read_only:
        read_only.setattr("pipeline.edit.folder.change_together", fail)
        assert len(app.rows("meetings")) == 2
        assert "cannot be written" in app("solve")["waiting"][0]
        with pytest.raises(Refused, match="cannot be written"):
            app("solve/start", kind="solve", seconds=1)
    assert app.blocks() == FOUND


@pytest.mark.parametrize("has_a_valid_one", [False, True])
def test_a_result_for_earlier_tables_says_so(write, app_on, tmp_path, has_a_valid_one):
    published = "meeting,day,start,end,room\nM1,Tue,08:00,10:00,B\nM2,Wed,10:00,11:00,B\n"
    app = app_on(write(**TABLES | ({"published": published} if has_a_valid_one else {})))
    app.edit("rooms", (2, "unavailable", "Mon"))
    leave_a_result(tmp_path, was_killed=False)
    shown = app("solve")
    assert shown["last"]["isOutdated"] and shown["last"]["isInUse"] != has_a_valid_one
    assert shown["working"]["valid"] == has_a_valid_one


def test_a_new_timetable_names_the_pins_that_it_drops(write, app_on):
    app = app_on(write(**TABLES, published=PINNED))
    app.order("pin", blocks=[pin := app.blocks()[0]])
    app.edit("lecturers", (2, "unavailable", "Mon"))
    assert app.solve()["last"]["droppedPins"] == ["Algebra (Mon 08:00-10:00)"]
    app("undo")
    assert app.pins() == [pin]


@pytest.mark.slow
def test_a_solver_stops_when_its_folder_is_gone(hard, app_on, tmp_path):
    until_it_has_a_timetable(app := app_on(hard), tmp_path)
    solver = app.home.workspace(app.site.project).job.child
    try:
        shutil.move(job := tmp_path / ".urnik" / "job", tmp_path / "elsewhere")
        solver.wait(120)
    finally:
        solver.kill()
    assert not job.exists()


PINNED = "meeting,day,start,end,room\nM1,Mon,08:00,10:00,A\nM2,Mon,09:00,10:00,B\n"


@pytest.mark.slow
@pytest.mark.parametrize("pinned", [0, 1])
def test_repair_keeps_a_pin_and_proves_no_bound_under_it(write, app_on, pinned):
    app = app_on(write(**TABLES, published=PINNED))
    app.order("pin", blocks=[pin := app.blocks()[pinned]])
    shown = app.solve("repair")
    assert (shown["working"]["valid"], shown["last"]["moved"]) == (True, 1)
    assert app.pins() == [pin] and shown["working"]["bound"] is None
    app("versions/restore", number=1)
    assert app("solve")["last"] is None


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["repair", "rooms", "improve"])
def test_a_pin_that_cannot_hold_is_named(write, app_on, kind):
    app = app_on(write(**TABLES, published=PINNED.replace("M2,Mon", "M2,Tue")))
    app.order("pin", blocks=[pin := app.blocks()[0]])
    app.edit("rooms", (2, "unavailable", "Mon"))
    last = app.solve(kind)["last"]
    assert (last["status"], last["isPinned"], app.pins()) == ("infeasible", True, [pin])
    assert last["lostPins"] == ["Algebra (Mon 08:00-10:00)"]
    if kind == "repair":
        assert app.solve(kind)["last"]["version"] == last["version"] > 0
    assert "fixed" not in str(last)
    if kind != "rooms":
        ways = [way["text"] for conflict in last["conflicts"] for way in conflict["ways"]]
        assert "unpin Algebra (Mon 08:00-10:00)" in ways
    app.edit("rooms", (2, "id", ""), (2, "unavailable", ""))
    with pytest.raises(Refused, match=r"Algebra \(Mon 08:00-10:00\) is pinned in room A"):
        app.solve(kind)


@pytest.mark.slow
def test_redoing_the_rooms_names_a_pin_whose_lecturer_is_away(write, app_on):
    app = app_on(write(**TABLES, published=PINNED.replace("M2,Mon", "M2,Tue")))
    app.order("pin", blocks=[pin := app.blocks()[0]])
    app.edit("lecturers", (2, "unavailable", "Mon"))
    assert app.solve("rooms")["last"]["lostPins"] == ["Algebra (Mon 08:00-10:00)"]
    assert app.pins() == [pin]


WITH_CHOICES = TABLES | {
    "lecturers": "id,unavailable\nL1,\nL2,\n",
    "meetings": "id,blocks,course,lecturers,sections,limit\n"
    "M1,2,Algebra,L1|L2,,\nM2,1,Biology,,2,2\nM3,1,Chemistry,,,\n",
    "enrolments": "student,meeting\nS1,M2\nS2,M2\nS3,M2\n",
}


@pytest.mark.slow
def test_versions_are_named_for_what_happened_and_a_failure_displaces_none(write, app_on):
    app = app_on(write(**WITH_CHOICES))
    app.solve()
    app.edit("meetings", *((4, key, "") for key in ("id", "blocks", "course")))
    app.solve()
    blocks = app.blocks()
    app.edit("meetings", (3, "limit", "1"))
    last = app.solve()["last"]
    assert (last["status"], last["isInUse"], app.blocks()) == ("infeasible", False, blocks)
    app("undo")
    [chosen] = app.home.workspace(app.site.project).working().timetable.choices.lecturers["M1"]
    other = {"L1": "L2", "L2": "L1"}[chosen]
    app.edit("lecturers", (int(chosen[1]) + 1, "unavailable", "Mon-Fri"))
    changes = app.solve("repair")["last"]["changes"]
    assert f"Algebra is taught by {other} in place of {chosen}" in changes
    names = [each["name"] for each in app("versions")["versions"]]
    assert names == ["Repaired", "Incomplete", "Solved", "Solved"]


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["repair", "solve"])
def test_a_failure_that_places_more_does_not_displace_a_timetable_either(write, app_on, kind):
    app = app_on(write(**WITH_CHOICES))
    app.solve()
    blocks = app.blocks()
    app.edit("lecturers", (4, "id", "L3"), (4, "unavailable", "Mon-Fri"))
    app.edit("meetings", (5, "id", "NEW"), (5, "blocks", "1"), (5, "lecturers", "L1|L2"))
    app.edit("meetings", (6, "id", "NEVER"), (6, "blocks", "1"), (6, "lecturers", "L3"))
    last = app.solve(kind)["last"]
    assert (last["status"], last["isInUse"], app.blocks()) == ("infeasible", False, blocks)
    assert last["version"]
    app("undo")
    app.edit("lecturers", (2, "unavailable", "Mon-Fri"))
    changes = app.solve("repair")["last"]["changes"]
    assert "NEW is taught by L2" in changes


@pytest.mark.slow
@pytest.mark.parametrize(
    ("tables", "place"),
    [
        ({"lecturers": "id,available\nX,\nL1,Mon 08:00-09:00\n"}, ("lecturers", 3, "available")),
        ({"rules": "rule,meetings,when\n\nwithin,M1,08:00-09:00\n"}, ("rules", 3, "penalty")),
        ({"forbidden": "meeting,when\nM2,Mon\nM1,Mon-Fri\n"}, ("forbidden", 3, "")),
        ({"reservations": "when,groups,room\nMon,,A\nMon-Fri,G,\n"}, ("reservations", 3, "")),
    ],
)
def test_a_way_out_leads_to_its_cell(write, app_on, tables, place):
    last = app_on(write(**TABLES | tables)).solve()["last"]
    assert last["status"] == "infeasible"
    ways = [way for conflict in last["conflicts"] for way in conflict["ways"]]
    assert place in [tuple(way["place"].values()) for way in ways]
    assert "M1" not in str([*(way["text"] for way in ways), *last["conflicts"][0]["reasons"]])


@pytest.mark.slow
def test_moves_by_hand_are_kept_before_anything_takes_their_place(write, app_on):
    app = app_on(write(**TABLES))
    app.solve()
    app.order("move", block=app.blocks()[0], day=3, start=5)
    by_hand = app.blocks()
    app("versions/restore", number=1)
    app("versions/name", number=2, name="Mine")
    assert [each["name"] for each in app("versions")["versions"]] == ["Mine", "Solved"]
    app.edit("meetings", (4, "id", "M3"), (4, "blocks", "1"))
    app("versions/restore", number=2)
    assert (app.blocks(), app("solve")["working"]["unplaced"]) == (by_hand, 1)
    with pytest.raises(Refused, match="Only a complete"):
        app("publish/now")
    assert app.solve("repair")["last"]["moved"] == 0
    assert all(block in app.blocks() for block in by_hand)


@pytest.mark.slow
@pytest.mark.usefixtures("before_the_term")
def test_a_second_publication_tells_its_changes_and_keeps_the_past(write, app_on, tmp_path):
    config = write(CONFIG + TERM, **TABLES)
    app = app_on(config)
    app.solve()
    app("publish/now")
    [algebra] = [block for block in app.blocks() if block[0] == "M1"]
    app.order("move", block=algebra, day=3, start=5, room="B")
    app = app_on(config)
    assert app("publish")["changes"] == 1
    app("publish/now", since="2027-04-12")
    shown = app("publish")
    assert (shown["changes"], shown["coming"][0]["since"]) == (0, "2027-04-12")
    [notice] = (each["notice"] for each in shown["notices"])
    assert "from Monday 12 April 2027" in notice
    assert "Algebra (Algebra Lecturer, G)\n  Now Thu 13:00-15:00 in B" in notice
    assert b"M1,time" in app.download("changes")

    (tmp_path / "public" / "private.txt").write_text("not for students")
    archive = zipfile.ZipFile(io.BytesIO(app.download("students")))
    tops = {name.split("/")[0] for name in archive.namelist()}
    assert tops - {"lessons.csv"} == {"index.html", "timetable.html", "timetable.xlsx", "calendars"}
    assert {path.name for path in (tmp_path / "public").iterdir()} == tops | {
        "private.txt",
        "ledger",
    }
    assert b'"office":null' in archive.read("timetable.html")
    assert archive.read("calendars/lecturers/L1.ics").count(b"BEGIN:VEVENT") == 2
    assert command("check", config, "--timetable", tmp_path / "out" / "timetable.csv") == 0


@pytest.mark.slow
@pytest.mark.usefixtures("before_the_term")
def test_a_project_that_the_commands_have_published_goes_on(write, app_on, tmp_path):
    config = write(CONFIG + TERM, **TABLES)
    assert command("run", config, "--out", tmp_path / "out") == 0

    def uids(folder):
        lines = (tmp_path / folder / "calendars/groups/G.ics").read_text().splitlines()
        return {line for line in lines if line.startswith("UID")}

    before, app = uids("out"), app_on(config)
    app.edit("rooms", (2, "id", "Hall"), (3, "id", "Lab"))
    app("publish/now")
    assert uids("public") == before


@pytest.mark.slow
@pytest.mark.parametrize(("length", "moved"), [(1, 0), (3, 0), (4, 1)])
def test_a_repair_keeps_a_block_of_another_length_at_its_start(write, app_on, length, moved):
    published = "meeting,day,start,end,room\nM1,Thu,10:00,12:00,B\nM2,Thu,13:00,14:00,A\n"
    app = app_on(write(**TABLES, published=published))
    app.edit("meetings", (2, "blocks", str(length)))
    last = app.solve("repair")["last"]
    assert (last["moved"], last["isInUse"]) == (moved, True)
    assert moved or ["M1", 3, 2, length, "B"] in app.blocks()
    assert any("Thu 10:00" in line or "Thu 13:00" in line for line in last["changes"])
