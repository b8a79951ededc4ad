"""Solve in a real browser, against the real server."""

import json
import os
import platform

import pytest
import urnik
from playwright.sync_api import expect

from pipeline.edit.stored import Stored
from pipeline.run import schedule, solving
from pipeline.run.choosing import Choosing
from pipeline.run.clock import Clock
from pipeline.run.weekly import Weekly
from pipeline.settings import Settings
from tests.helpers import command
from tests.pipeline.app.conftest import is_accessible
from tests.pipeline.app.test_screens import TABLES, button, link

AMPLE = "600"  # seconds; these jobs end by themselves


@pytest.fixture
def solved(project_of_each_kind, app_on):
    """The app on a project that has a good timetable."""
    config = project_of_each_kind
    assert command("run", config, "--out", config.parent / "out", "--steps", 20_000) == 0
    app = app_on(config)
    assert not app.configure(solver__time_limit=AMPLE)
    return app, config


def row_of(app, table, id):
    return next(number for number, cells in app.rows(table).items() if cells["id"] == id)


def leave_a_worse_result(app, config):
    """As a solver does that is stopped at its first timetable."""
    workspace, problem = app.home.workspace(app.site.project), urnik.load(config).problem
    model, settings = Choosing if problem.has_choices else Weekly, Settings(steps=20_000)
    worse = solving.solve(model, problem, settings, Clock(), phases=schedule.find_valid)
    outcome = {
        "about": workspace.working().about,
        "placements": Stored.of(problem, worse.timetable).entries,
        "status": "feasible",
        "cost": worse.cost,
    }
    (job := workspace.job.folder).mkdir()
    (job / "outcome.json").write_text(json.dumps(outcome))
    task = {"kind": "solve", "seconds": 9, "machine": platform.node()}
    (job / "job.json").write_text(json.dumps(task))
    return worse.cost


@pytest.mark.slow
def test_a_worse_result_a_repair_and_an_earlier_version(solved, visit):
    app, config = solved
    cost = app("solve")["working"]["cost"]
    page = visit(config)
    expect(page.locator(".figures")).to_contain_text("As it was found")
    assert leave_a_worse_result(app, config) > cost
    page.reload()
    expect(page.get_by_text("so the one that you had stays in use")).to_be_visible()
    expect(page.locator(".figures dd").first).to_have_text(str(cost))

    problem = urnik.load(config).problem
    id, day, start, length, _ = app.blocks()[0]
    meeting, away = problem.meeting[id], problem.calendar.when(day, start, length)
    row = row_of(app, "lecturers", meeting.lecturers[0])
    app.edit("lecturers", (row, "unavailable", away))
    button(page, "Repair").click()
    mended = page.locator(".callout.good")
    expect(mended).to_contain_text("The last mending moved")
    expect(mended.get_by_role("listitem").filter(has_text=f"moves from {away}")).to_contain_text(
        meeting.course
    )
    assert is_accessible(page)

    app("versions/restore", number=1)
    expect(page.get_by_text("The timetable breaks")).to_be_visible()
    expect(mended).to_be_hidden()


@pytest.mark.slow
def test_from_a_finding_and_too_little_time_to_a_way_out(project_of_each_kind, app_on, visit):
    app = app_on(config := project_of_each_kind)
    course = app.rows("meetings")[2]["course"]
    app.edit("meetings", (2, "size", "999"))
    page = visit(config)
    link(page, "Solve").click()
    link(page, "No room fits").click()
    expect(page.locator("#cursor")).to_contain_text("999")

    link(page, "Solve").click()
    app("solve/start", kind="solve", seconds=0.001)
    expect(page.get_by_text("Time ran out before a way out was found.")).to_be_visible()
    expect(link(page, "No room fits")).to_be_visible()
    assert is_accessible(page)
    asked = []

    def without_a_race(route):
        asked.append(route.request.post_data_json)
        route.continue_(post_data=json.dumps(asked[0] | {"seconds": int(AMPLE)}))

    page.route("**/solve/start*", without_a_race)
    button(page, "Try again for up to 10 seconds").click()
    way = page.locator(".conflict").get_by_role("link", name=f"Lower the size of {course}")
    expect(way).to_be_visible()
    assert asked == [{"kind": "solve", "seconds": 10}]
    way.click()
    expect(page.locator("#cursor")).to_contain_text("999")


def test_a_pin_that_cannot_hold_leads_to_its_block(visit, write, app_on):
    published = "meeting,day,start,end,room\nM1,Tue,08:00,10:00,A\nM2,Mon,09:00,10:00,B\n"
    app = app_on(config := write(**TABLES, published=published))
    app.order("pin", blocks=[block for block in app.blocks() if block[0] == "M2"])
    app.edit("lecturers", (3, "unavailable", "Mon"))
    page = visit(config)
    button(page, "Repair").click()
    expect(page.get_by_text("are still pinned")).to_be_visible()
    expect(page.locator(".conflict")).to_contain_text("Biology is pinned at Mon 09:00-10:00 in B")
    page.get_by_role("link", name="Unpin Biology").click()
    badge = "node => getComputedStyle(node, '::before').content"
    expect(title := page.locator(".marked.pinned.faulty b")).to_contain_text("Biology")
    assert title.evaluate(badge) == '"pinned, fault"'


def test_a_refusal_ends_with_the_job_whose_report_tells_of_an_edit(visit, write, app_on, tmp_path):
    published = "meeting,day,start,end,room\nM1,Tue,08:00,10:00,A\nM2,Mon,09:00,10:00,B\n"
    app = app_on(config := write(**TABLES, published=published))
    app.order("pin", blocks=app.blocks())
    # A job on another machine, which has begun with other tables.
    (job := tmp_path / ".urnik" / "job").mkdir()
    (job / "outcome.json").write_text('{"about": "other tables"}')
    (job / "job.json").write_text('{"kind": "solve", "seconds": 9, "machine": "another"}')
    page = visit(config)
    button(page, "Undo").click()
    expect(page.locator("#toast")).to_contain_text("at work")
    os.utime(job, (0, 0))
    expect(page.get_by_text("as they were before your edit")).to_be_visible()
    expect(page.locator("#toast")).to_be_empty()
