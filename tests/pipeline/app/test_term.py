"""The Term screen, comparing versions, and next term."""

import re
from datetime import date, timedelta

import pytest
import urnik
from playwright.sync_api import expect

from pipeline.app.home import Home
from tests.helpers import rows_of
from tests.pipeline.app.conftest import App, Refused, is_accessible
from tests.pipeline.app.test_screens import button, link, restart

# Nothing is proposed for the past, so the term lies ahead.
MONDAY = date.today() + timedelta(14 - date.today().weekday())
CONFIG = f"""calendar: {{days: [Mon, Tue], slots_per_day: 4}}
term: {{first_day: {MONDAY}, last_day: {MONDAY + timedelta(15)}, timezone: UTC}}
"""
TABLES = {
    "rooms": "id,capacity\nA,30\nB,30\n",
    "lecturers": "id,name\nK,Algebra Lecturer\nL,Biology Lecturer\n",
    "meetings": "id,blocks,course,lecturers,groups\nX,2,Algebra,K,G\nY,1,Biology,L,G\n",
    "published": "meeting,day,start,end,room\nX,Mon,08:00,10:00,A\nY,Tue,08:00,09:00,A\n",
}


def act(page, course, action):
    page.locator("#dated .block", has_text=course).press("Enter")
    page.get_by_role("radio", name=action).check()


def save(page, notice):
    button(page, "Save").click()
    expect(page.get_by_label("Notice to send")).to_have_value(re.compile(notice))


@pytest.mark.slow
def test_lessons_are_changed_rooms_booked_and_an_absence_mended(visit, write, tmp_path):
    page = visit(write(CONFIG, **TABLES))
    link(page, "Publish").click()
    button(page, "Publish").click()
    expect(button(page, "Download the zip")).to_be_visible()
    link(page, "Term").click()
    act(page, "Algebra", "A substitute")
    save(page, r"now Biology Lecturer \(was Algebra Lecturer\)")
    act(page, "Algebra", "Another room")
    save(page, r"Now Monday .* in B")
    page.locator('#dated [data-meeting="Y"]').click()
    page.get_by_role("radio", name="Move it").check()
    assert is_accessible(page)
    assert not page.get_by_role("radio", name=re.compile("Mon.* 09:00")).count()
    page.get_by_role("radio", name=re.compile("Tue.* 11:00")).check()
    save(page, "11:00-12:00 in A")
    restart(page)
    expect(page.locator("#dated .changed")).to_have_count(2)
    assert is_accessible(page)

    button(page, "Book a room").click()
    page.get_by_label("What for?").fill("Open day")
    page.get_by_label("From").fill("09:30")
    expect(page.get_by_label("Free rooms").locator("option")).to_have_text(["A · 30 seats"])
    assert is_accessible(page)
    button(page, "Book it").click()
    expect(page.get_by_label("Notice to send")).to_have_value(
        re.compile("Room A is booked for Open day")
    )

    button(page, "The week after").click()
    button(page, "Mark an absence").click()
    page.get_by_label("Who, or which room?").select_option("group/G")
    page.get_by_label("Last day").fill(str(MONDAY + timedelta(8)))
    button(page, "Save, and propose").click()
    expect(page.get_by_text("Urnik proposes")).to_be_visible()
    expect(page.locator(".callout.bad li").first).to_be_visible()
    assert is_accessible(page)
    button(page, "Something else for Biology").click()
    page.get_by_role("radio", name="Cancel it").check()
    save(page, "Cancelled: Tuesday")
    button(page, "Accept all").click()
    expect(page.get_by_text("on single dates")).to_be_hidden()

    link(page, "Next: publish").click()
    expect(page.get_by_text("4 changes not yet published")).to_be_visible()
    button(page, "Publish the changes").click()
    expect(page.get_by_label("Notice to send")).to_have_count(2)
    states = [row["state"] for row in rows_of(tmp_path / "public" / "lessons.csv")]
    assert sorted(states) == ["", "", "cancelled", "changed", "changed", "changed"]


def test_a_place_that_has_been_taken_meanwhile_is_refused_and_a_change_can_be_taken_back(
    write, app_on
):
    app = app_on(write(CONFIG, **TABLES))
    app("status")
    event = app("term")["page"]["term"]["events"][0]
    lesson = {"uid": event["uid"], "planned": str(MONDAY)}
    assert app("term/options", lesson=lesson)["rooms"] == ["B"]
    app("term/book", name="Fair", room="B", date=str(MONDAY))
    with pytest.raises(Refused, match="not free.*'Fair'"):
        app("term/change", changes=[{"lesson": lesson, "room": "B"}])
    app("term/change", changes=[{"lesson": lesson, "lecturers": ["L"]}])
    app.edit("lecturers", (3, "id", "M"))
    assert app.rows("exceptions")[2]["new_lecturers"] == "M"
    app("term/change", changes=[{"lesson": lesson}])
    assert not app.rows("exceptions")


@pytest.mark.slow
def test_a_new_term_stays_close_and_versions_are_compared(visit, write, tmp_path):
    more = {
        "bookings": f"name,dates,rooms\nFair,{MONDAY},B\n",
        "preferences": "lecturer,when,penalty\nK,Mon,2\n",
    }
    page = visit(write(CONFIG, **TABLES, **more))
    link(page, "Versions").click()
    button(page, "Start a new term").click()
    page.get_by_label("What is it called?").fill("Next year")
    page.get_by_label("First day").fill(str(MONDAY + timedelta(364)))
    page.get_by_label("Last day").fill(str(MONDAY + timedelta(400)))
    page.get_by_label("How closely").select_option("10")
    assert is_accessible(page)
    button(page, "Create it").click()
    expect(page.locator("#steps")).to_contain_text("Next year")
    config = Home().folder / "Next year" / "config.yaml"
    problem = urnik.load(config).problem
    assert (problem.bookings, problem.term.first_day) == ((), MONDAY + timedelta(364))
    assert urnik.load(tmp_path).problem.bookings

    link(page, "Solve").click()
    button(page, "Make a timetable").click()
    expect(page.locator(".figures dd").first).to_have_text("4")
    expect(page.get_by_text("none is better")).to_be_visible()
    page.get_by_label("Follow the earlier").select_option("0")
    expect(page.get_by_text("none is better")).to_be_hidden()
    expect(page.get_by_text("None can cost less than")).to_be_hidden()
    button(page, "Make a new timetable").click()
    expect(page.get_by_text("none is better")).to_be_visible()
    link(page, "Versions").click()
    button(page, "Compare").click()
    expect(page.get_by_role("cell", name="Algebra Lecturer (lecturer)")).to_be_visible()
    assert is_accessible(page)


@pytest.mark.slow
def test_a_move_is_dated_and_withdrawn_and_the_past_is_corrected(visit, write, tmp_path):
    past, ahead = MONDAY - timedelta(28), MONDAY + timedelta(7)
    page = visit(write(CONFIG.replace(f"first_day: {MONDAY}", f"first_day: {past}"), **TABLES))
    link(page, "Publish").click()
    button(page, "Publish").click()
    expect(button(page, "Download the zip")).to_be_visible()
    before = rows_of(tmp_path / "public" / "lessons.csv")
    App(tmp_path / "home", tmp_path / "config.yaml").order(
        "move", block=["Y", 1, 0, 1, "A"], day=1, start=3
    )
    page.reload()
    page.get_by_label("The changes hold from").fill(str(past))
    expect(page.get_by_text("has passed, and what was taught stays")).to_be_visible()
    page.get_by_label("The changes hold from").fill(str(ahead))
    expect(page.locator("pre")).to_contain_text(f"from Monday {ahead.day} {ahead:%B %Y}")
    preview = page.locator("pre").inner_text()
    button(page, "Publish the changes").click()
    expect(page.get_by_label("Notice to send")).to_have_value(preview)
    assert is_accessible(page)
    students = page.context.new_page()
    students.goto((tmp_path / "public" / "timetable.html").as_uri() + "#group/G?week=0")
    expect(students.locator(".turn")).to_contain_text("From")

    button(page, "Withdraw Biology").click()
    button(page, "Publish the changes").click()
    expect(page.get_by_label("Notice to send")).to_have_value(re.compile("Stays Tue 08:00"))
    assert rows_of(tmp_path / "public" / "lessons.csv") == before

    link(page, "Term").click()
    page.get_by_label("Week", exact=True).select_option(str(past))
    act(page, "Algebra", "Cancel it")
    button(page, "Save").click()
    link(page, "Correct it under Publish").click()
    button(page, "Correct the past").click()
    expect(page.get_by_text("This rewrites 1 lesson in the past")).to_be_visible()
    assert is_accessible(page) and rows_of(tmp_path / "public" / "lessons.csv") == before
    button(page, "Rewrite them").click()
    expect(page.get_by_label("Notice to send")).to_have_value(re.compile("^Corrections"))
    assert rows_of(tmp_path / "public" / "lessons.csv")[0]["state"] == "cancelled"
    expect(page.get_by_text(re.compile("Published .*: Biology"))).to_have_count(2)
