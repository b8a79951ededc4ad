"""Waivers and `type_order` in a real browser."""

import pytest
from playwright.sync_api import expect

from tests.helpers import CONFIG
from tests.pipeline.app.conftest import is_accessible
from tests.pipeline.app.test_screens import button, cell, link, saved
from tests.pipeline.app.test_waivers import TABLES

pytestmark = pytest.mark.slow


def test_a_move_is_allowed_listed_and_asked_about_in_a_new_term(visit, write, tmp_path):
    page = visit(write(**TABLES | {"lecturers": "id,unavailable\nL1,Wed;Fri\nL2,\n"}))
    link(page, "Adjust").click()
    button(page, "Allow this once…").click()
    expect(page.get_by_label("Why?")).to_be_focused()
    expect(page.locator("#exception")).to_contain_text("This also pins C (Wed 08:00-09:00)")
    page.keyboard.type("a guest\n")
    expect(page.locator("#cost")).to_contain_text("valid")
    page.locator('[data-meeting="C"]').click()
    expect(page.locator("#waivers")).to_contain_text("Reason: a guest")
    expect(page.locator("#waivers .callout")).to_contain_text("This block rests on a waiver")
    page.locator('[data-day="0"] .cell[data-start="4"]').click()
    expect(page.locator("#exception")).to_contain_text("at most 3 slots a day")
    assert is_accessible(page)
    page.get_by_label("Why?").fill("the dean asked")
    button(page, "Allow this once").click()
    expect(page.locator("#notice")).to_contain_text("with a waiver. Pinned C")

    link(page, "Data").click()
    link(page, "Waivers").click()
    expect(cell(page, 0, 0)).to_have_text("not neededC may fall when lecturer L1 is unavailable")
    expect(cell(page, 1, 0).locator(".needed")).to_be_visible()
    cell(page, 1, 1).click()
    page.keyboard.type("L")
    expect(page.get_by_role("option")).to_have_text(["L1 lecturer", "L2 lecturer"])
    page.keyboard.press("Escape"), page.keyboard.press("Escape")

    link(page, "Versions").click()
    button(page, "Start a new term").click()
    page.get_by_label("What is it called?").fill("Next")
    page.get_by_label("the dean asked").check()
    expect(page.get_by_text("1 of 2 will be copied.")).to_be_visible()
    assert is_accessible(page)
    with page.expect_navigation():
        button(page, "Create it").click()
    link(page, "Data").click()
    expect(link(page, "Waivers")).to_have_text("Waivers1")


def test_types_are_ordered_in_one_sentence_and_a_way_out_is_allowed(visit, write, tmp_path):
    meetings = (
        "id,blocks,course,type,groups,available\nA,1,C,P,G,Tue\nB,1,C,V,G,Mon\nD,1,C,Lab,G,\n"
    )
    config = CONFIG + "types: {lecture: [P], tutorial: [V]}\n"
    rules = "rule,meetings,when,note\navoid,D,Fri,Learned: never\n"
    page = visit(write(config, meetings=meetings, rules=rules))
    link(page, "Rules").click()
    cell(page, 0, 0).dblclick()
    page.get_by_label("When").fill("Thu")
    button(page, "Change the rule").click()
    expect(cell(page, 0, 2)).to_have_text("Thu")
    expect(cell(page, 0, 3)).to_have_text("Learned: never")
    button(page, "New rule").click()
    button(page, "A further type").click()
    page.keyboard.type("Lab")
    dialog = page.get_by_role("dialog")
    expect(dialog.locator(".sentence")).to_contain_text("should have")
    expect(dialog).to_contain_text("Only each meeting's first class of the week counts")
    page.get_by_label("How strict").select_option("")
    expect(dialog.locator(".sentence")).to_contain_text("must have")
    expect(dialog).not_to_contain_text("weighs this cost")
    assert is_accessible(page)
    button(page, "Add the rule").click()
    expect(cell(page, 1, 0)).to_contain_text("must have P before V before Lab in each course")
    saved(page)

    link(page, "Solve").click()
    button(page, "Make a timetable").click()
    button(page, "Allow this once: ").click()
    page.get_by_label("Why?").fill("a guest")
    button(page, "Allow it").click()
    expect(page.get_by_text("Now solve again.")).to_be_visible()
    assert "type_order," in (tmp_path / "waivers.csv").read_text("utf-8")
