"""Versions, comparing them, and a new term, as the page asks for them."""

import pytest

from tests.pipeline.app.conftest import Refused
from tests.pipeline.read.test_like_with_choices import CONFIG, TABLES

GIVEN = """meeting,day,start,end,room,lecturers,weeks
M,Mon,08:00,09:00,B,L3,even
N,Mon,09:00,10:00,B,L2,even
LAB/1,Tue,08:00,09:00,B,L2,
LAB/2,Tue,09:00,10:00,B,L3,
NEW,Tue,10:00,11:00,A,L2,even
"""
SECTIONS = "student,section\nS1,LAB/2\nS2,LAB/1\nS3,LAB/2\nS4,LAB/1\n"
M, MOVED = ["M", 0, 0, 1, "B"], ["M", 0, 2, 1, "B"]


@pytest.fixture
def app(app_on, write, tmp_path):
    """Its one version is in use."""
    config = write(CONFIG + "solver: {workers: 1}\n", **TABLES)
    (out := tmp_path / "out").mkdir()
    (out / "timetable.csv").write_text(GIVEN, encoding="utf-8")
    (out / "sections.csv").write_text(SECTIONS, encoding="utf-8")
    app = app_on(config)
    keep(app, "First")
    return app


def keep(app, name):
    app("versions/keep", seen=app("versions")["working"]["stamp"], name=name)


def names(app):
    return [each["name"] for each in app("versions")["versions"]]


def told(rows):
    return [(row["meeting"], row["change"]) for row in rows]


def test_a_tab_that_is_out_of_date_names_nothing(app, app_on, tmp_path):
    app.order("move", block=M, day=0, start=2)
    seen = app("versions")["working"]["stamp"]
    app_on(tmp_path / "config.yaml")("versions/restore", number=1)
    with pytest.raises(Refused, match="another tab"):
        app("versions/keep", seen=seen, name="Mine")
    assert names(app) == ["Adjusted by hand", "First"]


def test_a_pin_stays_with_its_version_and_that_is_told(app, app_on, tmp_path):
    app.order("move", block=M, day=0, start=2)
    keep(app, "Second")
    app.order("pin", blocks=[MOVED])
    assert "keeps its pins on Algebra" in app("versions/restore", number=1)["message"]
    assert app.pins() == []
    restarted = app_on(tmp_path / "config.yaml")
    restarted("versions/restore", number=2)
    assert restarted.pins() == [MOVED]


def test_a_pin_is_back_with_either_of_two_versions_that_are_alike(app, tmp_path):
    (twin := tmp_path / "versions" / "002").mkdir()
    (twin / "version.json").write_bytes((tmp_path / "versions/001/version.json").read_bytes())
    app.order("move", block=M, day=0, start=2)
    app("versions/restore", number=1)
    app.order("pin", blocks=[M])
    app("versions/restore", number=3)
    app("versions/restore", number=1)
    assert app.pins() == [M]


def test_a_lecturer_who_has_left_is_still_named_in_a_comparison(app):
    app.edit("meetings", [2, "lecturers", "L1|L2"])
    app.order("choose", block=M, way=0)
    [row] = app("versions/compare", first=1, second=0)["changes"]
    assert (row["from_lecturers"], row["to_lecturers"]) == ("L3", "L1")


@pytest.mark.slow
def test_adjust_counts_changes_from_the_version_that_undo_has_led_to(app):
    app.edit("lecturers", [4, "unavailable", "Mon 08:00-09:00"])
    app.solve("repair")
    editing = app("adjust")["editing"]
    assert [row["meeting"] for row in editing["changes"]] == ["M"]
    assert editing["countedFrom"] == "by the solver"
    app.order("move", block=["NEW", 1, 2, 1, "A"], day=0, start=2)
    [moved] = [block for block in app.blocks() if block[0] == "NEW"]
    app.order("move", block=moved, day=1, start=2, room="A")
    assert app("solve/last") and app("adjust")["editing"]["changes"] == []
    app("undo"), app("undo")
    app("undo")
    assert app("adjust")["editing"]["changes"] == []
    app.order("move", block=["NEW", 1, 2, 1, "A"], day=0, start=2)
    editing = app("adjust")["editing"]
    assert told(editing["changes"]) == [("NEW", "time")]
    assert editing["countedFrom"] == "since version 1, “First”"


@pytest.mark.slow
def test_a_new_term_keeps_its_choices_and_tells_what_has_changed(app):
    app("home/next-term", project=app.site.project, name="Autumn 2027/28", moves=2)
    assert (names(app), app("adjust")["name"]) == (["Last term"], "Autumn 2027/28")
    app.edit("lecturers", [3, "id", "Second"])
    app.edit("meetings", *([5, key, ""] for key in app.rows("meetings")[5]))
    app.edit("meetings", [2, "lecturers", "L1|Second"], [6, "id", "X"], [6, "blocks", "1"])
    assert app.solve()["working"]["cost"] == 0
    compared = app("versions/compare", first=1, second=0)
    assert told(compared["changes"]) == [("M", "lecturers"), ("NEW", "dropped"), ("X", "added")]
    assert [compared["changes"][1][key] for key in ("course", "type")] == ["Drawing", "lab"]
    assert not compared["changes"][0]["from_weeks"]
    counts = {key: count for key, count in app("versions")["lastTerm"].items() if count}
    assert counts == {"number": 1, "lecturers": 1, "dropped": 1, "added": 1}


def test_an_earlier_timetable_that_the_config_names_can_be_compared_with(app, tmp_path):
    (tmp_path / "earlier.csv").write_text(GIVEN + "GONE,Mon,10:00,11:00,A,L1,\n", encoding="utf-8")
    (tmp_path / "config.yaml").write_text(CONFIG + "like: earlier.csv\n", encoding="utf-8")
    compared = app("versions/compare", first=app("versions")["lastTerm"]["number"], second=0)
    assert (compared["first"]["name"], told(compared["changes"])) == (
        "Last term",
        [("GONE", "dropped")],
    )
