"""Putting a file's people and groups right on the Import screen."""

import re

import pytest
import urnik
from playwright.sync_api import expect

from tests.pipeline.app.conftest import is_accessible

LIST = """Course,Lecturer,Group,Day,Time,Room
Algebra,Ada North,G1,Mon,09:00-10:00,A1
Biology,Ada North,G2,Tue,09:00-10:00,A2
Chemistry,A. North,G1,Tue,11:00-12:00,A1
Drama,East South,G1,Wed,09:00-10:00,A1
Ethics,Di West,G2,Thu,09:00-10:00,A1
French,Dr Di West,G2,Thu,11:00-12:00,A2
German,Hill,G2,Fri,11:00-12:00,A2
"""
PUT_RIGHT = {
    "Algebra": ("Ada North",),
    "Biology": ("Ada North (2)",),
    "Chemistry": ("Ada North",),
    "Drama": ("Ben East", "Cy South"),
    "Ethics": ("Di West",),
    "French": ("Dr Di West",),
    "German": ("Cy South",),
}


@pytest.fixture
def page(visit, tmp_path):
    (tmp_path / "list.csv").write_text(LIST)
    page = visit(tmp_path / "home")
    page.locator("input[type=file]").set_input_files(tmp_path / "list.csv")
    page.get_by_text("2 names to check").wait_for()
    return page


def control(page, name):
    return page.get_by_role("button", name=re.compile(f"^{re.escape(name)}"))


def created(page, tmp_path):
    control(page, "Create the project").click()
    page.wait_for_url(lambda url: "#import" not in url)
    [config] = (tmp_path / "home").glob("*/config.yaml")
    return {each.course: each.lecturers for each in urnik.load(config).problem.meetings}


@pytest.mark.slow
def test_by_mouse(page, tmp_path):
    control(page, "Not the same: 'Di West'").click()
    control(page, "Undo: 'Di West' is not").click()
    control(page, "Not the same: 'Di West'").click()
    control(page, "Undo: 'Di West' is not").wait_for()
    control(page, "The same: 'A. North'").click()
    page.get_by_text("No name looks like another").wait_for()
    control(page, "Split: lecturer East South").click()
    page.get_by_role("dialog").get_by_role("button", name="Split").click()
    expect(page.get_by_role("dialog")).to_contain_text("two or more names")
    page.get_by_label("One name on each line").fill("Ben East\nCy South")
    page.get_by_role("dialog").get_by_role("button", name="Split").click()
    control(page, "Undo: 'East South'").wait_for()
    control(page, "Tell apart: lecturer Ada North").click()
    page.get_by_role("checkbox", name="Biology").check()
    assert is_accessible(page)
    page.get_by_role("dialog").get_by_role("button", name="Tell apart").click()
    control(page, "Undo: 'Ada North' in 'Biology'").wait_for()
    control(page, "Merge or rename: lecturer Hill").click()
    page.get_by_role("dialog").get_by_role("combobox").fill("cy")
    page.get_by_role("option", name="Cy South").click()
    page.get_by_role("dialog").get_by_role("button", name="Merge or rename").click()
    control(page, "Undo: 'Hill'").wait_for()
    page.reload()
    control(page, "Undo: 'Hill'").wait_for()
    assert is_accessible(page)
    assert created(page, tmp_path) == PUT_RIGHT


@pytest.mark.slow
def test_by_keyboard(page, tmp_path):
    def press(*keys):
        for key in keys:
            page.keyboard.press(key)

    def open_for(name, tabs):
        """From the search field, past the table's frame, to one of the name's buttons."""
        expect(search).to_be_focused()
        press("Control+a")
        page.keyboard.type(name)
        press(*["Tab"] * (1 + tabs), "Enter")

    search, summary = page.get_by_label("Find a name"), page.locator("#people-summary")
    summary.focus()
    press("Tab", "Tab", "Enter")
    control(page, "Undo: 'Di West' is not").wait_for()
    expect(summary).to_be_focused()
    press("Tab", "Enter")
    control(page, "Undo: 'A. North' is").wait_for()
    press("Tab", "Tab", "Tab")
    open_for("east", 2)
    press("Control+a")
    page.keyboard.type("Ben East\nCy South")
    press("Tab", "Enter")
    control(page, "Undo: 'East South'").wait_for()
    expect(search).to_have_value("east")
    open_for("ada", 3)
    press("Tab", "Space", "Enter")
    control(page, "Undo: 'Ada North' in 'Biology'").wait_for()
    open_for("hill", 1)
    page.keyboard.type("cy")
    press("ArrowDown", "Enter", "Enter")
    control(page, "Undo: 'Hill'").wait_for()
    assert created(page, tmp_path) == PUT_RIGHT


def test_an_answer_of_an_earlier_term_can_be_undone(app_on):
    def people(app, answers):
        file = app.upload("list.csv", LIST.encode())
        return app("import", file=file, answers=answers)["found"]["people"]

    app = app_on()
    file = app.upload("list.csv", LIST.encode())
    app("import/create", file=file, name="Autumn", answers={"lecturer:Hill": "Di West"})
    [change] = people(later := app_on(), {})["changes"]
    assert change["text"] == "'Hill' is 'Di West'"
    assert "Hill" in [each["name"] for each in people(later, dict([change["undo"]]))["entries"]]
