"""Solve in a real browser, against the real server."""

import os

from playwright.sync_api import expect

from tests.pipeline.app.test_screens import TABLES, button


def test_a_pin_that_cannot_hold_leads_to_its_block(visit, write, app_on):
    published = "meeting,day,start,end,room\nM1,Tue,08:00,10:00,A\nM2,Mon,09:00,10:00,B\n"
    app = app_on(config := write(**TABLES, published=published))
    app.order("pin", blocks=[block for block in app.blocks() if block[0] == "M2"])
    app.edit("lecturers", (3, "unavailable", "Mon"))
    page = visit(config)
    button(page, "Repair").click()
    expect(page.get_by_text("are still pinned")).to_be_visible()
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
