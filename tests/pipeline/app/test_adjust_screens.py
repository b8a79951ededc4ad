"""Adjust and Versions in a real browser, on a plain project and on one with choices."""

import contextlib
import re
from dataclasses import replace
from functools import cache

import psutil
import pytest
import urnik
from playwright.sync_api import expect

from pipeline.app.home import Home
from pipeline.edit.commands import carry_out, rearranging
from stages.messages import Message
from stages.problem import Choices
from tests.helpers import ROOT
from tests.pipeline.app.conftest import Refused, is_accessible

pytestmark = pytest.mark.slow
expect.set_options(timeout=100_000)


@cache
def solved(name):
    return urnik.solve(urnik.load(ROOT / "configs" / f"{name}.yaml"), steps=30_000, workers=1)


@pytest.fixture
def config(project_of_each_kind):
    path = project_of_each_kind
    urnik.save(urnik.load(path), solved(path.parent.name), path.parent / "out", publish=False)
    return path


@pytest.fixture
def other_tab(app_on, config):
    """It has kept the timetable as version 1."""
    app = app_on(config)
    app("versions/keep", seen=app("versions")["working"]["stamp"], name="First")
    return app


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def go_to(page, step):
    page.locator("#steps").get_by_role("link", name=step).click()


def middle(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def click_and_then_drag(page):
    """The first block goes to a free start on another day. Returns its meeting."""
    block = page.locator(".block").first
    meeting, box = block.get_attribute("data-meeting"), block.bounding_box()
    day = block.evaluate("node => node.closest('.day').dataset.day")
    held_at = box["x"] + box["width"] / 2, box["y"] + 5
    page.mouse.click(*held_at)
    target = middle(page.locator(f'.day:not([data-day="{day}"]) .cell.free').first)
    page.mouse.move(*held_at)
    page.mouse.down()
    page.mouse.move(*target, steps=5)
    page.mouse.up()
    expect(page.locator("#changes")).to_contain_text("1 change since version 1, “First”")
    expect(page.locator("#changes code")).to_have_text(meeting)
    return meeting


def test_a_clicked_block_is_dragged_and_compared_and_a_new_term_follows(visit, config, other_tab):
    page = visit(config.parent)
    page.set_viewport_size({"width": 1024, "height": 768})
    go_to(page, "Adjust")
    meeting = click_and_then_drag(page)
    assert page.locator("#tabs").evaluate("node => node.scrollWidth <= node.clientWidth")
    assert is_accessible(page)

    go_to(page, "Versions")
    press(page, "Keep it as a version…")
    other_tab("versions/restore", number=1)
    page.get_by_label("Name", exact=True).fill("Mine")
    press(page, "Save")
    expect(page.get_by_role("dialog")).to_contain_text("another tab")
    press(page, "Cancel")
    expect(page.locator(".versions tbody b")).to_have_text(["Adjusted by hand", "First"])
    press(page, "Compare")
    expect(page.locator(".differences code")).to_have_text(meeting)
    assert is_accessible(page)

    go_to(page, "Versions")
    press(page, "Start a new term…")
    expect(page.get_by_role("dialog")).to_contain_text(f"of that name in {Home().folder}.")
    page.get_by_label("What is it called?").fill("Next")
    press(page, "Create it")
    expect(page.locator("#steps .project")).to_have_text("Next")
    assert (Home().folder / "Next" / "config.yaml").is_file()
    go_to(page, "Versions")
    press(page, "Bring back version 1")
    expect(page.get_by_text("Nothing has changed.")).to_be_visible()
    page.get_by_role("link", name="Compare with last term").click()
    expect(page.get_by_text("0 blocks differ")).to_be_visible()


@contextlib.contextmanager
def solver_held(app, kind):
    """A job that cannot end before the block does, however soon it has its proof."""
    app("solve/start", kind=kind, seconds=600)
    workspace = app.home.workspace(app.site.project)
    solver = psutil.Process(workspace.job.task.process)
    with workspace.alone():  # or it might be held with the project's lock
        solver.suspend()
    try:
        yield
    finally:
        solver.resume()


def test_adjust_says_that_solve_is_running_and_what_becomes_of_edits(visit, config, other_tab):
    page = visit(config.parent)
    with solver_held(other_tab, "solve"):
        go_to(page, "Adjust")
        expect(page.locator("#solver")).to_contain_text("Solve is making a new timetable")
        expect(page.locator("#solver")).to_contain_text("This one stays under Versions")
        expect(page.get_by_role("button", name="Improve")).to_have_count(0)
        page.locator(".block").first.click(position={"x": 5, "y": 5})
        expect(page.locator("#notice")).to_contain_text("No block can be moved")
        with pytest.raises(Refused, match="at work"):
            other_tab.order("lift", block=other_tab.blocks()[0])
        with pytest.raises(Refused, match="at work"):
            other_tab("solve/start", kind="improve", seconds=10)
        press(page, "Stop")
    expect(page.get_by_role("button", name="Improve", exact=True)).to_be_visible()


def test_improve_ends_by_itself_and_is_judged_by_todays_tables(config, other_tab):
    app = other_tab
    lecturer = app.rows("meetings")[2]["lecturers"]
    [row] = [row for row, cells in app.rows("lecturers").items() if cells["id"] == lecturer]
    app("solve/start", kind="improve", seconds=1)
    app.edit("lecturers", [row, "unavailable", "Mon; Tue; Wed; Thu; Fri"])
    assert not app("solve")["working"]["valid"]
    assert not app.wait()["working"]["valid"]
    assert not app("versions")["working"]["valid"]
    assert not app("publish")["working"]["valid"]
    assert app("adjust")["editing"]["faults"]


@pytest.mark.parametrize("project_of_each_kind", ["department-choices"], indirect=True)
def test_a_comparison_shows_lecturers_weeks_and_students(visit, config, other_tab):
    old = solved("department-choices").timetable
    lecturer = "A3" if old.choices.lecturers["ALG-T"] == ("A2",) else "A2"
    student, places = next(iter(old.choices.sections.items()))
    elsewhere = places[0][:-1] + ("1" if places[0].endswith("2") else "2")
    choices = Choices(
        old.choices.lecturers | {"ALG-T": (lecturer,)},
        old.choices.weeks | {"STAT-T": old.choices.weeks["STAT-T"] ^ 0b11},
        old.choices.sections | {student: (elsewhere, *places[1:])},
    )
    workspace = other_tab.home.workspace(other_tab.site.project)
    changed = replace(old, choices=choices)
    carry_out(workspace, rearranging(Message("choosing"), workspace.working(), changed))
    page = visit(config.parent)
    go_to(page, "Versions")
    press(page, "Compare")
    rows = [
        re.compile(rf"Algorithms \(tutorial\) ALG-T.*Lecturers: A\d.*Lecturers: {lecturer}"),
        re.compile(r"Statistics \(tutorial\) STAT-T.*Weeks: (odd.*Weeks: even|even.*Weeks: odd)"),
    ]
    expect(page.locator(".differences tbody tr")).to_have_text(rows)
    expect(page.get_by_text("1 student changed section")).to_be_visible()
    expect(page.get_by_role("row", name=student)).to_contain_text(elsewhere)
    go_to(page, "Adjust")
    expect(page.locator("#changes")).to_contain_text("3 changes since version 1")
