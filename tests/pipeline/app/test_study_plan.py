"""Laying a study plan over the open project."""

import pytest
import urnik
from playwright.sync_api import expect

from tests.pipeline.app.conftest import Refused, is_accessible
from tests.pipeline.edit.test_overlay import LAST_YEAR, NEW


@pytest.fixture
def config(tmp_path):
    (tmp_path / "old.csv").write_text(LAST_YEAR, "utf-8")
    urnik.import_file(tmp_path / "old.csv", tmp_path / "old")
    return tmp_path / "old" / "config.yaml"


def courses(config):
    return {each.course for each in urnik.load(config).problem.meetings}


def test_a_plan_is_not_applied_to_tables_that_have_changed(app_on, config):
    app = app_on(config)
    said = {"file": app.upload("plan.csv", NEW.encode()), "answers": {}, "same": {}, "ticks": {}}
    stamp = app("plan", **said)["stamp"]
    app.edit("meetings", [7, "course", "Greek"])
    with pytest.raises(Refused, match="changed since"):
        app("plan/apply", **said, stamp=stamp)
    app("plan/apply", **said, stamp=app("plan", **said)["stamp"])
    assert "Greek" not in courses(config) and not app.status["errors"]
    assert app("plan", **said)["changes"] == []


@pytest.mark.slow
def test_a_plan_is_dropped_answered_applied_and_undone(visit, config, tmp_path):
    (tmp_path / "plan.csv").write_text(NEW, "utf-8")
    page, before = visit(config.parent), courses(config)
    page.get_by_role("link", name="Data", exact=True).click()
    page.get_by_role("link", name="New study plan…").click()
    page.locator(".drop input").set_input_files(tmp_path / "plan.csv")
    expect(page.get_by_label("The plan's group Maths 1 is")).to_have_value("MA1a;MA1b")
    page.get_by_label("How many students has a group like Maths 1?", exact=True).select_option("60")
    expect(page.get_by_label("Group MA1a and MA1b: 60 students")).to_be_checked()
    page.get_by_label("Latin, P (M6)").press("Space")
    expect(page.locator("#apply")).to_have_text("Make 5 changes")
    page.reload()
    expect(page.get_by_label("Latin, P (M6)")).not_to_be_checked()
    assert is_accessible(page)
    page.locator("#apply").click()
    expect(page.locator("#toast")).to_contain_text("The plan is in the tables")
    assert courses(config) == before | {"Statistics"}
    page.get_by_role("button", name="Undo: laying plan.csv over the project").click()
    expect(page.get_by_role("button", name="Redo: laying")).to_be_enabled()
    assert courses(config) == before


def test_a_new_meeting_whose_size_adds_up_by_chance_is_no_total(tmp_path):
    (tmp_path / "old.csv").write_text(LAST_YEAR, "utf-8")
    urnik.import_file(tmp_path / "old.csv", tmp_path / "old", csv=True)
    rows = [f"M{number},Algebra,1,{size}" for number, size in enumerate([5, 5, 5, 5, 20], 1)]
    (tmp_path / "old" / "meetings.csv").write_text("\n".join(["id,course,blocks,size", *rows]))
    doubts = urnik.load(tmp_path / "old" / "config.yaml").warnings
    assert not any("total" in each.text for each in doubts)
