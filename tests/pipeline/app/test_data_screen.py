"""Typing, pasting and deleting in a real browser."""

import pytest
import urnik
from playwright.sync_api import expect

from tests.helpers import CONFIG
from tests.pipeline.app.conftest import is_accessible
from tests.pipeline.app.test_screens import button, cell, link, saved

pytestmark = pytest.mark.slow
TABLES = {
    "rooms": "id,capacity,features\nHall,80,projector\n101,30,\nLab,20,projector\n",
    "lecturers": "id\nKovačič\nL2\n",
    "meetings": "id,blocks,lecturers,groups\nALG,1,L2,G\nALG-T,1,L2,G\n",
    "rules": "rule,lecturers,groups,tag,value,when,note\nmax_slots,L2,G,lecture,5,Mon,ours\n",
    "students": "id\nS1\nS2\n",
    "enrolments": "student,meeting\nS1,ALG\nS2,ALG\n",
}


def go(page, table):
    page.locator("#menu").get_by_text(table, exact=True).click()
    expect(page.get_by_role("grid", name=table)).to_be_focused()


def paste(page, text):
    page.evaluate("text => navigator.clipboard.writeText(text)", text)
    page.keyboard.press("Control+v")


def test_what_is_typed_or_pasted_lands_where_it_was_meant(visit, write, tmp_path):
    page = visit(write(**TABLES))
    dialog = page.get_by_role("dialog")
    cell(page, 0, 2).click()
    page.keyboard.type("Kovač\n")
    saved(page)
    expect(cell(page, 0, 2)).to_have_text("Kovač")
    cell(page, 0, 2).click()
    page.keyboard.type("L2|Kov")
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    expect(cell(page, 0, 2)).to_have_text("L2|Kovačič")

    go(page, "Rooms")
    paste(page, "id\tcapacity\tComment\nB1\t20\tsink\n")
    expect(dialog).to_contain_text("1 new row")
    assert is_accessible(page)
    dialog.get_by_label("Comment").select_option("features")
    expect(dialog.get_by_role("cell", name="sink")).to_be_visible()
    dialog.get_by_role("button", name="Paste").click()
    expect(cell(page, 3, 2)).to_have_text("sink")
    page.get_by_label("Filter the rows").fill("projector")
    cell(page, 0, 1).click()
    paste(page, "81\n31\n21\n")
    expect(dialog).to_contain_text("The filter hides 2 rows")
    page.keyboard.press("Escape")
    expect(page.get_by_role("grid")).to_be_focused()
    paste(page, "capacity\tid\n21\tLab\n31\t101\n")
    expect(page.locator("#toast")).to_have_text("Pasted: 2 changed rows.")
    rooms = urnik.load(tmp_path).problem.rooms
    assert [room.capacity for room in rooms] == [80, 31, 21, 20]


def test_a_question_about_other_rows_takes_no_keys_and_loses_no_edit(visit, write, tmp_path):
    page = visit(write(**TABLES))
    go(page, "Students")
    page.keyboard.type("S9\n")
    expect(page.get_by_text("Change S1 to S9 in the enrolments too?")).to_be_visible()
    page.keyboard.press("ArrowDown")
    page.keyboard.type("S3\n")
    link(page, "Solve").click()
    expect(page.locator("#toast")).to_contain_text("An edit in students is not saved")
    page.go_back()
    button(page, "Change there too").click()
    saved(page)
    cell(page, 1, 0).click()
    button(page, "Delete rows").click()
    page.get_by_role("dialog").get_by_role("button", name="Cancel").click()
    expect(cell(page, 1, 0)).to_have_text("S2")
    saved(page)
    button(page, "Delete rows").click()
    expect(page.get_by_role("dialog")).to_contain_text("1 row of enrolments would be deleted")
    page.keyboard.press("Enter")
    expect(page.locator("#toast")).to_contain_text("Deleted 1 row")
    students = urnik.load(tmp_path).problem.students
    assert {each.id: each.picks for each in students} == {"S9": ("ALG",), "S3": ()}


def test_a_rule_is_added_only_when_whole_and_opens_as_a_sentence_again(visit, write, tmp_path):
    page = visit(write(**TABLES))
    dialog = page.get_by_role("dialog")
    go(page, "Rules")
    button(page, "Edit the rule").click()
    dialog.get_by_label("How many").fill("4")
    expect(dialog).to_contain_text("(4 hours)")
    assert is_accessible(page)
    page.keyboard.press("Enter")
    expect(cell(page, 0, 4)).to_have_text("4")
    button(page, "New rule").click()
    page.get_by_label("Which meetings").press_sequentially("ALG\n")
    expect(dialog.get_by_role("alert")).to_contain_text("needs two or more")
    page.keyboard.type(";ALG-T\n")
    expect(cell(page, 1, 0)).to_contain_text("ALG and ALG-T should begin in this order")
    rows = (tmp_path / "rules.csv").read_text(encoding="utf-8").splitlines()
    assert rows[1].startswith("max_slots,L2,G,lecture,4,Mon,ours")


def test_the_offer_of_a_clean_copy_takes_no_keys(visit, write, tmp_path):
    write(**TABLES)
    (config := tmp_path / "configs" / "ours.yaml").parent.mkdir()
    config.write_text(f"data: ..\n{CONFIG}", encoding="utf-8")
    page = visit(config)
    go(page, "Rooms")
    page.keyboard.type("Aula\nSemi")
    expect(button(page, "Use a clean copy")).to_be_visible()
    page.keyboard.type("nar\n")
    button(page, "Use a clean copy").click()
    saved(page)
    assert list(urnik.load(config).problem.room) == ["Aula", "Seminar", "Lab"]


def test_the_focus_goes_into_the_table_and_stays_through_a_save(visit, write, tmp_path):
    page = visit(write(rooms="id\nA\n", meetings="id,blocks\n"))
    link(page, "Next: lecturers").focus()
    (tmp_path / "rooms.csv").write_text("id\nA\nB\n", encoding="utf-8")
    expect(cell(page, 1, 0)).to_have_text("B")
    page.keyboard.press("Enter")
    expect(page.get_by_role("grid", name="lecturers")).to_be_focused()
    link(page, "Lecturers").focus()
    (tmp_path / "lecturers.csv").write_text("id\nL1\n", encoding="utf-8")
    expect(link(page, "Lecturers")).to_contain_text("1")
    expect(link(page, "Lecturers")).to_be_focused()


def test_closing_the_page_over_a_half_typed_cell_is_asked_about(visit, write):
    page = visit(write(**TABLES))
    go(page, "Rooms")
    may_close = "dispatchEvent(new Event('beforeunload', {cancelable: true}))"
    assert page.evaluate(may_close)
    page.keyboard.type("Aul")
    assert not page.evaluate(may_close)


def test_a_groups_new_size_reaches_its_meetings(visit, write, tmp_path):
    page = visit(write(groups="id,size\nG,\n", meetings="id,blocks,groups,size\nM,1,G,10\n"))
    go(page, "Groups")
    cell(page, 0, 1).click()
    page.keyboard.type("25\n")
    button(page, "Follow the groups").click()
    saved(page)
    assert urnik.load(tmp_path).problem.meeting["M"].size == 25
