"""Late enrolments in the app: seats, sections, class lists, and moving students by hand."""

import csv
import re
import shutil
import time

import pytest
from playwright.sync_api import expect

from pipeline.app import solving, students
from pipeline.errors import Refusal
from tests.pipeline.app.conftest import App, Refused, is_accessible, shipped
from tests.pipeline.app.test_screens import button, link

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def solved(tmp_path_factory):
    """The department with choices, and a timetable in which ROB has just its 30 seats."""
    folder = tmp_path_factory.mktemp("solved")
    config = shipped("department-choices", folder / "project")
    with (config.parent / "data" / "forbidden.csv").open("w", encoding="utf-8") as file:
        file.write("meeting,when,room\nROB,Mon-Fri,Hall\n")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("URNIK_STATE", str(folder / "state"))
        app = App(folder / "home", config)
        app("solve/start", kind="solve", seconds=600)
        while app("status") or (app.status["progress"] or {"cost": 0}).get("cost") is None:
            time.sleep(0.1)
        app("solve/stop")
        assert app.wait()["working"]["valid"]
    return config.parent


@pytest.fixture
def config(solved, tmp_path):
    return shutil.copytree(solved, tmp_path / "project") / "config.yaml"


def add(app, table, *rows):
    first = max(app.rows(table)) + 1
    cells = [(at, *cell) for at, row in enumerate(rows, first) for cell in row.items()]
    app.edit(table, *cells)


def overbook(app):
    add(app, "enrolments", *({"student": f"X{n}", "meeting": "ROB"} for n in range(8)))


def sections_of(app, student):
    return app("students", search=student)["listed"][0][2].split(", ")


def full_subgroup(app, student):
    menus = app("students/options", student=student)
    return next(each for each in menus[-1]["options"] if not each["isOwn"])


def test_more_students_than_seats_are_told_on_every_screen(app_on, config):
    app = app_on(config)
    assert app("solve")["working"]["crowded"] == []
    overbook(app)
    [told] = app("solve")["working"]["crowded"]
    assert "34 students" in told and "30 seats" in told and "Robotics" in told
    assert app("adjust")["editing"]["crowded"] == app("students")["crowded"] == [told]


def test_a_newcomer_is_named_until_placed_and_then_among_the_moves(app_on, config):
    app = app_on(config)
    app.edit("groups", (2, "size", "26"))
    add(app, "students", {"id": "S41", "group": "Year1"})
    rows = csv.reader(app.download("class-lists").decode("utf-8-sig").splitlines())
    assert [row[0] for row in rows if row[2] == "S41"] == ["CALC", "CALC-T (not yet placed)"]
    waiting = {"count": 1, "lines": ["S41 needs a subgroup of Year1"]}
    assert app("solve")["working"]["notYetPlaced"] == app("students")["notYetPlaced"] == waiting
    moves = app.solve("section")["last"]["studentMoves"]
    assert ["S41", "", [], sections_of(app, "S41")] in moves
    assert app("students")["notYetPlaced"] is None


def test_a_pin_in_a_full_section_moves_one_student_who_is_named(app_on, config):
    app = app_on(config)
    app.solve("section")
    fills = {id: count for id, _, count, _ in app("students")["fills"]}
    # One more than the section has seats for. The course has only three seats for newcomers.
    students = (f"S{n:02}" for n in range(1, 41))
    from_the_other = next(id for id in students if "GFX-L/1" in sections_of(app, id))
    late = ["S03", "X0", "X1", from_the_other][: 15 - fills["GFX-L/2"]]
    add(app, "enrolments", *({"student": id, "meeting": "GFX-L/2"} for id in late))
    moves = app.solve("section")["last"]["studentMoves"]
    assert {id for id, _, _, joined in moves if "GFX-L/2" in joined} == set(late)
    leavers = [(left, joined) for id, _, left, joined in moves if "GFX-L/2" in left]
    assert len(leavers) == 1 and "GFX-L/1" in leavers[0][1]


def test_two_students_swap_between_full_groups(app_on, config):
    app = app_on(config)
    option = full_subgroup(app, "S01")
    place, swap, cost = option["place"], option["swaps"][-1], app("solve")["working"]["cost"]
    assert option["obstacle"] == "full" and len(option["swaps"]) == 12
    app("students/swap", student="S01", place=place, partner=swap["partner"])
    app = app_on(config)
    assert place in sections_of(app, "S01") and place not in sections_of(app, swap["partner"])
    working = app("solve")["working"]
    assert working["valid"] and working["cost"] == cost + swap["change"]
    with pytest.raises(Refused, match="cannot take the seat"):  # as from a second tab
        app("students/swap", student="S01", place=place, partner=swap["partner"])
    app("undo")
    assert place in sections_of(app, swap["partner"]) and place not in sections_of(app, "S01")


def test_a_student_who_is_pinned_is_not_offered_for_a_swap(app_on, config):
    app = app_on(config)
    option = full_subgroup(app, "S01")
    partner = option["swaps"][0]["partner"]
    row = next(number for number, cells in app.rows("students").items() if cells["id"] == partner)
    app.edit("students", (row, "group", option["place"]))
    assert partner not in [each["partner"] for each in full_subgroup(app, "S01")["swaps"]]


def test_no_student_is_moved_while_repair_runs(app_on, config):
    app = app_on(config)
    option, before = full_subgroup(app, "S01"), sections_of(app, "S01")
    workspace = app.home.workspaces[app.site.project]
    swap = {"student": "S01", "place": option["place"], "partner": option["swaps"][0]["partner"]}
    with workspace.alone():  # so the solver cannot end meanwhile
        solving.start(workspace, "repair", 600)
        with pytest.raises(Refusal, match="solver is at work"):
            students.swap(workspace, **swap)
    app.wait()
    assert sections_of(app, "S01") == before


def test_sections_stay_when_a_spreadsheet_drops_the_zeros(app_on, write):
    tables = {"meetings": "id,blocks,sections\nLAB,1,2\n"}
    app = app_on(write(enrolments="student,meeting\n007,LAB\n008,LAB\n", **tables))
    app.solve()
    before = sections_of(app, "007")
    app = app_on(write(enrolments="student,meeting\n7,LAB\n8,LAB\n", **tables))
    assert app("solve")["working"]["valid"] and sections_of(app, "7") == before


def test_the_screens_show_seats_newcomers_and_swaps(app_on, config, visit):
    app = app_on(config)
    overbook(app)
    add(app, "enrolments", {"student": "X0", "meeting": "GFX-L"})
    page = visit(config)
    for screen, title in (("Adjust", "Year1"), ("Students", "Students"), ("Solve", "Solve")):
        link(page, screen).click()
        page.get_by_role("heading", name=title, exact=True).wait_for()
        expect(page.get_by_text("34 students on its list")).to_be_visible()
    expect(page.get_by_text("X0 needs a section of")).to_be_visible()
    button(page, "Redo the sections").click()
    expect(page.get_by_role("row", name="X0 newly placed")).to_be_attached(timeout=100_000)

    link(page, "Students").click()
    page.get_by_label("Find by id or name").fill("S01")
    button(page, "Find").click()
    button(page, "Move S01").click()
    button(page, re.compile("Year1.*swap")).click()
    assert is_accessible(page)
    button(page, re.compile("^Swap$")).click()
    expect(page.get_by_text("has their old seat")).to_be_visible()


def test_a_pinned_newcomer_is_among_the_moves_once(app_on, write):
    enrolments = "student,meeting\nA,LAB\nB,LAB\nP,LAB/1\n"
    app = app_on(write(meetings="id,blocks,sections,limit\nLAB,1,2,3\n", enrolments=enrolments))
    app.solve()
    add(app, "enrolments", {"student": "N", "meeting": "LAB/2"})
    assert app.solve("section")["last"]["studentMoves"] == [["N", "", [], ["LAB/2"]]]
    assert app.solve("section")["last"]["studentMoves"] == []
