"""The Import screen loses neither classes nor the user's work without a word."""

import pytest
import urnik
from playwright.sync_api import expect

from tests.layouts import save, table
from tests.pipeline.app.conftest import is_accessible
from tests.pipeline.app.test_pointing import LABS, LECTURES, button, cell, held, lit, read, workbook
from tests.pipeline.app.test_settings_screens import drop
from tests.pipeline.read.test_striking import GRID, PLAN

pytestmark = pytest.mark.slow

DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri")
COURSES = [
    "Algebra",
    "Botany",
    "Drama",
    "Ethics",
    "French",
    "Greek",
    "History",
    "Latin",
    "Music",
    "Optics",
]
LINES = table("""
    Day | Time        | R101           | R102
    Mon | 08:00-09:30 | Algebra        | Botany
        |             | Sem 1 / AN     | Sem 3 / BE
        | 10:00-11:30 | Drama          | Ethics
        |             | Sem 1 / BE     | Sem 3 / AN
    Tue | 08:00-09:30 | French         | Greek
        |             | Sem 3 / AN     | Sem 1 / BE
""")


def mark(page, name, words, meaning):
    cell(page, name).click()
    button(page, "Mark a part…").click()
    for word in words:
        button(page.get_by_role("dialog"), word).click()
    page.get_by_label("This part is the").select_option(meaning)
    button(page, "Take this part").click()
    expect(page.locator(".tile", has=held(page, meaning))).to_have_attribute(
        "title", " ".join(words)
    )
    read(page)


def test_strikes_are_put_back_and_kept_ones_are_done_without(visit, tmp_path):
    path = save(tmp_path / "winter.xlsx", {"Plan": GRID})
    urnik.import_file(path, tmp_path / "winter", struck=["D3"], learn=False)
    page = visit(tmp_path)
    page.goto(page.url.partition("#")[0] + "#start")
    drop(page, "summer.xlsx", workbook({"Plan": GRID}))
    expect(read(page)).to_contain_text("The answers from the project “winter” are used.")
    cell(page, "D2").click()
    button(page, "This is no class").click()
    assert lit(page) == ["B2", "C2", "B3", "B4", "C4", "D4"]
    expect(page.locator("#change-in-count")).to_have_text("8 → 6 classes")
    expect(page.locator(".callout.good")).to_contain_text("6 classes")
    cell(page, "C3").click()
    button(page, "It is a class after all").click()
    assert lit(page) == ["B2", "C2", "B3", "C3", "B4", "C4", "D4"]
    button(page, "Do without them").click()
    assert "D3" in lit(page)


def test_a_mark_never_drops_the_example(visit, tmp_path):
    page = visit(tmp_path)
    drop(page, "rooms.xlsx", workbook({"Plan": LINES}))
    read(page)
    button(page, "Start afresh").click()
    for name in ("C2", "A2", "B2", "C1"):
        cell(page, name).click()
    button(page, "Done").click()
    mark(page, "C3", ["AN"], "lecturers")
    mark(page, "C3", ["Sem", "1"], "groups")
    first = ["Algebra", "Mon", "08:00-09:30", "R101", "AN", "Sem 1"]
    expect(page.locator(".tile span")).to_have_text(first)
    expect(page.locator("#about-cell")).to_contain_text("the lecturer")
    expect(page.locator("#about-cell")).not_to_contain_text("the course")

    mark(page, "D7", ["BE"], "lecturers")
    second = ["Greek", "Tue", "08:00-09:30", "R102", "BE", "Sem 1"]
    expect(page.locator(".tile span")).to_have_text(second)
    button(page, "Example 1").click()
    expect(page.locator(".tile span")).to_have_text(first)
    expect(read(page)).not_to_contain_text(" in cell")


def test_a_mark_in_a_further_line_that_has_its_own_time_stays_with_the_class(app_on):
    rows = [["Day", "Time", "R101", "R102"]]
    for day, one, other in zip(DAYS, COURSES[::2], COURSES[1::2], strict=True):
        for first, hour in ((day, 10), ("", 13)):
            rows += [[first, f"{hour}:00-{hour}:50", f"{one} {hour}", f"{other} {hour}"]]
            rows += [["", f"{hour + 1}:00-{hour + 1}:50", "Sem 1 / AN / 3", "Sem 3 / BE / 3"]]
            rows += [["", f"{hour + 2}:00-{hour + 2}:50"]]
    app = app_on()
    example = {"course": "Plan!C2", "day": "Plan!A2", "time": "Plan!B2", "room": "Plan!C1"}
    said = {"file": app.upload("rooms.xlsx", workbook({"Plan": rows})), "answers": {}}
    said |= {"shown": {"examples": [example]}, "example": example}
    marked = app("import/mark", **said, meaning="lecturers", address="Plan!C3[AN]")
    assert marked == {"example": example | {"lecturers": "Plan!C3[AN]"}, "isAnother": False}


def test_a_lost_class_is_in_the_verdict_and_an_emptied_sheet_is_told(visit, tmp_path):
    page = visit(tmp_path)
    lectures = [["", *row] for row in [*LECTURES, ["Drama", "Wed", "soon", "A1", "Ada North"]]]
    drop(page, "autumn.xlsx", workbook({"Lectures": lectures, "Labs": LABS}))
    verdict = read(page).locator(".callout.doubt")
    expect(verdict).to_contain_text("1 place gave no class")
    expect(page.locator(".legend")).to_contain_text("1 cell to check")
    button(page, "Next cell to check").click()
    expect(page.locator(".told")).to_contain_text("B4: Drama")
    cell(page, "C2").click()
    verdict.get_by_role("button", name="Show").first.click()
    expect(page.locator("#about-cell")).to_contain_text("B4")
    assert is_accessible(page)

    button(page, "Start afresh").click()
    button(page, "Done").click()
    read(page)
    button(page, "Labs 0 classes").click()
    cell(page, "B1").click()
    button(page, "This is a class too").click()
    for name in ("C1", "D1"):
        cell(page, name).click()
    expect(page.locator("#change-in-count")).to_contain_text("sheet Lectures now has none")


def test_a_study_plan_asks_for_no_example(visit, tmp_path):
    page = visit(tmp_path)
    drop(page, "plan.xlsx", workbook({"Plan": PLAN}))
    assert lit(page) == ["C2", "C3", "C4"]
    expect(button(page, "Start afresh")).to_be_hidden()
    cell(page, "C3").click()
    expect(button(page, "Mark a part…")).to_be_hidden()
    button(page, "This is no class").click()
    assert lit(page) == ["C2", "C4"]
    cell(page, "D3").click()
    button(page, "It is a class after all").click()
    assert lit(page) == ["C2", "C3", "C4"]
