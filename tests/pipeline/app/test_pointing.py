"""Pointing at a class on the Import screen, by mouse and by keyboard."""

import io
import re

import pytest
import urnik
from openpyxl import Workbook
from playwright.sync_api import expect

from benchmarks.pointing import a_grid, a_list
from tests.pipeline.app.conftest import is_accessible
from tests.pipeline.app.test_settings_screens import drop

GRID = [
    ["Autumn term"],
    ["", "", "G1", "G2"],
    ["Monday", "08:00-10:00", "Algebra Ada North A1", "Biology Ben East B2"],
    ["", "10:00-12:00", "Drawing Ben East B2", ""],
    ["Tuesday", "08:00-10:00", "Ecology Ada North A1", "Staff meeting"],
    ["", "10:00-12:00", "French Ben East B2", "Geology Ada North A1"],
]
MERGED = ["A3:A4", "A5:A6", "C4:D4"]
LECTURES = [
    ["Course", "Day", "Time", "Room", "Lecturer"],
    ["Algebra", "Mon", "08:00-10:00", "A1", "Ada North"],
    ["Biology", "Tue", "08:00-10:00", "A1", "Ben East"],
]
LABS = [["L1", "Algebra lab", "Thu", "12:00-14:00"], ["L2", "Biology lab", "Fri", "12:00-14:00"]]
WORD_BOX = """(node, words) => {
    const [text, range] = [node.firstChild.firstChild, new Range()];
    range.setStart(text, text.data.indexOf(words));
    range.setEnd(text, text.data.indexOf(words) + words.length);
    return range.getBoundingClientRect().toJSON();
}"""


def workbook(sheets, merged=()):
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for area in merged:
            sheet.merge_cells(area)
    book.save(content := io.BytesIO())
    return content.getvalue()


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def cell(page, name):
    return page.locator(f"#cell-{name}")


def held(page, meaning):
    return page.locator(f"#held-{meaning}")


def read(page):
    """Waits for the reading that follows the last step."""
    side = page.locator(".read-from-it:not([aria-busy])")
    expect(side.locator("#verdict")).to_be_visible()
    return side


def lit(page):
    read(page)
    return page.locator(".cells .lit").evaluate_all("all => all.map(node => node.id.slice(5))")


def select_text(page, name, words):
    box = cell(page, name).evaluate(WORD_BOX, words)
    middle = box["y"] + box["height"] / 2
    page.mouse.move(box["left"] + 1, middle)
    page.mouse.down()
    page.mouse.move(box["right"] - 1, middle, steps=3)
    page.mouse.up()


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)


def tab_to(page, target, key="Tab"):
    for _ in range(30):
        if target.evaluate("node => node === document.activeElement"):
            return
        press(page, key)
    raise AssertionError("it is not reached by keyboard")


def created(page, folder):
    page.get_by_role("link", name="Publish").wait_for()
    return urnik.load(folder).problem


@pytest.mark.slow
def test_pointing_marking_and_striking_out_by_mouse(visit, tmp_path):
    page = visit(tmp_path)
    drop(page, "autumn.xlsx", workbook({"Year 1": GRID}, MERGED))
    read(page)
    expect(cell(page, "C4")).to_have_attribute("aria-colspan", "2")
    expect(page.locator(".tile [aria-pressed=true]")).to_have_count(0)

    button(page, "Start afresh").click()
    select_text(page, "C3", "Algebra")
    expect(page.locator(".prompt")).to_contain_text("Click the day of “Algebra”")
    cell(page, "A3").click()
    cell(page, "B3").click()
    box = cell(page, "C3").evaluate(WORD_BOX, "A1")
    page.mouse.dblclick(box["x"] + 4, box["y"] + 4)
    select_text(page, "C3", "Ada North")
    cell(page, "C2").click()
    example = ["Algebra", "Monday", "08:00-10:00", "A1", "Ada North", "G1"]
    expect(page.locator(".tile span")).to_have_text(example)
    assert lit(page) == ["C3", "D3", "C4", "C5", "D5", "C6", "D6"]
    cell(page, "C4").click()
    said = "C4 gives Drawing · Mon 10:00-12:00 · B2 · Ben East · G1, G2"
    expect(page.locator("#about-cell")).to_have_text(said)

    cell(page, "D5").click()
    button(page, "This is no class").click()
    assert "D5" not in lit(page)
    expect(cell(page, "D5")).to_have_class("struck")
    expect(button(page, "Year 1 6 classes")).to_be_visible()
    assert is_accessible(page)
    page.reload()
    assert "D5" not in lit(page)
    expect(page.locator(".tile span")).to_have_text(example)
    button(page, "Undo").click()
    assert "D5" in lit(page)
    button(page, "Redo").click()
    read(page)
    button(page, "Create the project").click()
    meetings = created(page, tmp_path / "autumn").meetings
    courses = ["Algebra", "Biology", "Drawing", "Ecology", "French", "Geology"]
    assert sorted(meeting.course for meeting in meetings) == courses


@pytest.mark.slow
def test_pointing_marking_and_striking_out_by_keyboard(visit, tmp_path):
    page = visit(tmp_path)
    drop(page, "autumn.xlsx", workbook({"Year 1": GRID}, MERGED))
    read(page)
    grid = page.get_by_role("grid")
    tab_to(page, button(page, "Start afresh"))
    press(page, "Enter", "Control+Home", "ArrowDown", "ArrowDown", "ArrowRight", "ArrowRight")
    expect(grid).to_have_attribute("aria-activedescendant", "cell-C3")

    def mark(*words):
        press(page, "Space")
        for word in words:
            tab_to(page, button(page.get_by_role("dialog"), word))
            press(page, "Space")
        tab_to(page, button(page, "Take this part"))
        press(page, "Enter")
        expect(grid).to_be_focused()

    mark("Algebra")
    press(page, "Home", "Enter", "ArrowRight", "Enter", "ArrowRight")
    mark("A1")
    mark("Ada", "North")
    read(page)
    expect(page.locator(".told")).to_contain_text("7 cells with classes")
    expect(page.locator(".told")).to_contain_text("Click the group")
    press(page, "ArrowUp", "Enter")
    example = ["Algebra", "Monday", "08:00-10:00", "A1", "Ada North", "G1"]
    expect(page.locator(".tile span")).to_have_text(example)

    read(page)
    press(page, "Control+End", "ArrowUp", "Enter")
    expect(button(page, "This is no class")).to_be_focused()
    press(page, "Enter")
    assert lit(page) == ["C3", "D3", "C4", "C5", "C6", "D6"]
    expect(grid).to_be_focused()
    press(page, "Control+z")
    assert "D5" in lit(page)
    press(page, "Space")
    assert is_accessible(page)


@pytest.mark.slow
def test_a_second_example_by_mouse_and_by_keyboard(visit, tmp_path):
    page = visit(tmp_path)
    drop(page, "autumn.xlsx", workbook({"Lectures": LECTURES, "Labs": LABS}))
    read(page)
    button(page, "Start afresh").click()
    for name in ("A2", "B2", "C2", "D2", "E2"):
        cell(page, name).click()
    button(page, "Skip").click()
    assert lit(page) == ["A2", "A3"]
    expect(page.locator(".legend")).to_contain_text("0 cells to check")

    button(page, "Labs 0 classes").click()
    cell(page, "B1").click()
    button(page, "This is a class too").click()
    for name in ("C1", "D1", "A1"):
        cell(page, name).click()
    button(page, "Done").click()
    assert lit(page) == ["B1", "B2"]
    button(page, "Remove this example").click()
    assert lit(page) == []

    tab_to(page, page.get_by_role("grid"))
    press(page, "Control+Home", "ArrowRight", "Enter")
    expect(button(page, "This is a class too")).to_be_focused()
    press(page, "Enter", *["ArrowRight", "Enter"] * 2, "Home", "Enter", "Escape")
    expect(read(page)).to_contain_text("Fri 12:00-14:00")
    assert is_accessible(page)
    button(page, "Example 1").click()
    expect(held(page, "course")).to_have_text("Algebra")


@pytest.mark.slow
def test_a_sheets_name_two_cells_and_a_bad_example(visit, tmp_path):
    page = visit(tmp_path)
    headers = ["Course", "Time", "Surname", "First name"]
    days = {
        "Monday": [headers, ["Algebra", "08:00-10:00", "North", "Ada"]],
        "Tuesday": [headers, ["Biology", "08:00-10:00", "East", "Ben"]],
    }
    drop(page, "days.xlsx", workbook(days))
    read(page)
    button(page, "Start afresh").click()
    cell(page, "A2").click()
    button(page, "It is the sheet's name").click()
    cell(page, "B2").click()
    button(page, "Skip").click()
    cell(page, "C2").click()
    cell(page, "D2").click(modifiers=["Shift"])
    expect(held(page, "lecturers")).to_have_text("North Ada")
    expect(read(page).get_by_role("row", name="Biology")).to_contain_text(
        re.compile("Tue 08:00-10:00.*Ben East")
    )

    button(page, "Course").click()
    button(page, "Clear").click()
    expect(page.locator(".prompt .fault")).to_contain_text("course")
    expect(held(page, "day")).to_have_text("Monday")
    cell(page, "A2").click()
    assert lit(page) == ["A2"]


@pytest.mark.slow
def test_a_large_sheet_is_drawn_in_part_and_keeps_its_place(visit, tmp_path):
    page = visit(tmp_path)
    sent = []
    page.on("request", lambda asked: '"cells"' in (asked.post_data or "") and sent.append(asked))
    drop(page, "list.csv", "\n".join(map(",".join, a_list(12))).encode())
    read(page)
    page.get_by_role("grid").focus()
    press(page, "Control+End")
    expect(cell(page, "F301")).to_be_in_viewport()
    expect(page.get_by_role("columnheader", name="Lecturer").first).to_be_in_viewport()
    assert page.get_by_role("gridcell").count() < 300

    choice = page.get_by_label("Room is")
    choice.focus()
    choice.select_option("ignore")
    expect(cell(page, "D301")).to_have_class("unread")
    read(page)
    expect(choice).to_be_focused()
    assert len(sent) == 1
    page.reload()
    expect(cell(page, "D301")).to_be_in_viewport()

    read(page)
    button(page, "Room").click()
    press(page, "Control+Home", "ArrowDown", *["ArrowRight"] * 3, "Enter")
    expect(page.locator("#toast")).to_contain_text("your answer about Room")
    expect(read(page).get_by_label("Room is")).to_have_value("room")


def test_an_answer_about_a_column_that_has_gone_is_set_aside(app_on):
    app = app_on()
    file = app.upload("grid.xlsx", workbook({"Year 1": a_grid(2)}))
    shown = {"examples": [{"course": "Year 1!C3", "day": "Year 1!A3", "time": "Year 1!B3"}]}
    answers = {"column:Gone": "room", "adjoining": "two"}
    reply = app("import", file=file, answers=answers, shown=shown)
    assert list(reply["unfit"]) == ["column:Gone"]
    assert len(reply["lighting"]["sheets"][0]["classes"]) == 50
