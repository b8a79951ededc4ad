"""Choices in the app, and a student's own timetable on the published page."""

import csv
import re
from datetime import UTC, datetime

import icalendar
import pytest
from playwright.sync_api import expect

from tests.helpers import command
from tests.pipeline.app.conftest import is_accessible
from tests.pipeline.app.test_screens import button, link, restart
from tests.pipeline.cli.test_choices import CONFIG, TABLES


@pytest.mark.slow
def test_choices_are_changed_by_hand_and_survive_a_restart(visit, write, tmp_path):
    page = visit(write(CONFIG, **TABLES))
    link(page, "Solve").click()
    button(page, "Make a timetable").click()
    link(page, "Next: look at it").click()
    page.goto(page.url.split("#")[0] + "#lecturer/P")
    page.locator('[data-meeting="SEM"]').click()
    now = page.locator("#ways b").inner_text()
    other = now.replace("odd", "even") if "odd" in now else now.replace("even", "odd")
    button(page, other).click()
    expect(page.locator("#changes")).to_contain_text(f"→ {other.split(', ')[1]}")

    link(page, "Students").click()
    page.get_by_label("Find by id or name").fill("kx72")
    button(page, "Find").click()
    button(page, "Move kx72").click()
    assert is_accessible(page)
    page.get_by_role("button", name=re.compile("now")).wait_for()
    button(page, "Close").click()
    restart(page)
    link(page, "Publish").click()
    button(page, "Publish").click()
    expect(button(page, "Download the zip")).to_be_visible()
    assert other.split(", ")[1] in (tmp_path / "out" / "timetable.csv").read_text()
    assert command("check", tmp_path, "--timetable", tmp_path / "out" / "timetable.csv") == 0
    public = [path for path in (tmp_path / "public").rglob("*") if path.is_file()]
    assert public and not any(b"kx7" in path.read_bytes() for path in public)


@pytest.mark.slow
def test_a_student_is_moved_and_late_ones_are_sectioned(app_on, write):
    meetings = TABLES["meetings"].replace("2,2,", "2,3,")
    app = app_on(path := write(CONFIG, **TABLES | {"meetings": meetings}))
    assert app.solve()["working"]["valid"]
    [menu] = app("students/options", student="kx72")
    [other] = [each for each in menu["options"] if not each["isOwn"]]
    app("students/move", student="kx72", place=other["place"])
    app = app_on(path)
    assert app("students", search="kx72")["listed"][0][2] == other["place"]
    assert app("solve")["working"]["cost"] == other["change"]
    app("undo")
    assert app("solve")["working"]["number"] == 1
    pinned = app("students/options", student="kx73")[0]["options"]
    assert [each["obstacle"] for each in pinned] == ["pinned elsewhere", ""]

    app.edit("enrolments", (5, "student", "kx74"), (5, "meeting", "LAB"))
    assert app("solve")["working"]["lacksSections"] and app("students")["troubled"] == 1
    assert app.solve("section")["working"]["valid"] and b"kx74,LAB/" in app.download("sections")
    app.edit("lecturers", (3, "id", "Z"))
    assert app("solve")["working"]["valid"] and app.rows("meetings")[3]["lecturers"] == "Z|B"


def test_a_student_follows_their_link_ticks_and_saves_a_calendar(browser, write, tmp_path):
    out = tmp_path / "out"
    assert command("run", write(CONFIG, **TABLES), "--out", out, "--students") == 0
    with (tmp_path / "out-office" / "sections.csv").open(encoding="utf-8-sig") as file:
        own = next(csv.DictReader(file))
    page = browser.new_page()
    page.goto(f"{out.as_uri()}/{own['link']}?week=0")
    expect(page.locator(".block")).to_have_count(2)
    page.get_by_text("Tick your courses").click()
    page.get_by_role("checkbox", name=re.compile("^LAB"), checked=True).click()
    page.reload()
    expect(page.locator(".block")).to_have_count(1)
    assert is_accessible(page) and "#mine/LEC" in page.url
    page.goto(f"{out.as_uri()}/timetable.html#mine/LEC,GONE?week=2027-03-08")
    expect(page.locator(".block")).to_have_count(1)
    expect(page.get_by_text("No longer in the timetable: GONE")).to_be_visible()
    with page.expect_download() as download:
        button(page, "Calendar").click()
    events = icalendar.Calendar.from_ical(download.value.path().read_bytes()).walk("VEVENT")
    page.close()
    hour = int((out / "timetable.csv").read_text().splitlines()[1].split(",")[2][:2])
    starts = [event.start.astimezone(UTC) for event in events]
    assert len(starts) == 5 and starts[0] == datetime(2027, 3, 1, hour - 1, tzinfo=UTC)
    assert starts[-1] == datetime(2027, 3, 29, hour - 2, tzinfo=UTC)  # in summer time
