"""A typing error in one table blocks only what needs that table."""

import pytest
from playwright.sync_api import expect

from tests.helpers import CONFIG, TERM
from tests.pipeline.app.conftest import Refused, is_accessible
from tests.pipeline.app.test_screens import button, link, saved

pytestmark = pytest.mark.usefixtures("before_the_term")
TABLES = {
    "rooms": "id,capacity\nA,30\nB,30\n",
    "lecturers": "id,unavailable\nK,Fri\nL,\nM,\n",
    "meetings": "id,blocks,lecturers,groups\nX,2,K,G\nY,1,L|M,G\n",
    "preferences": "lecturer,when,penalty\nK,Thu,1\n",
    "bookings": "name,dates,rooms\nFair,2027-03-03,B\n",
    "rules": "rule,lecturers,value\nmax_days,K,2\n",
    "published": "meeting,day,start,end,room,lecturers\n"
    "X,Mon,08:00,10:00,A,K\nY,Tue,08:00,09:00,A,M\n",
}
X = ["X", 0, 0, 2, "A"]
WEEKLY_ERRORS = [
    ("rooms", "capacity", "3o"),
    ("lecturers", "unavailable", "Frj"),
    ("meetings", "lecturers", "K;Kk"),
    ("rules", "rule", "max_dayz"),
]


@pytest.fixture
def app(write, app_on):
    return app_on(write(CONFIG + TERM, **TABLES))


def lecturers_of(app):
    return {block["meeting"]: block["lecturers"] for block in app("adjust")["blocks"]}


@pytest.mark.parametrize(("table", "column", "typed"), WEEKLY_ERRORS)
def test_the_timetable_can_be_seen_and_adjusted_but_is_not_called_valid(
    app, app_on, tmp_path, table, column, typed
):
    was = app.rows(table)[2][column]
    app.edit(table, (2, column, typed))
    app = app_on(tmp_path / "config.yaml")  # as after a restart
    assert app("term")["page"] and not app("versions")["working"]["valid"]
    [fault] = app("adjust")["editing"]["faults"]
    assert f"cannot be checked until this is mended under Data. {table}, row 2" in fault["text"]
    assert not app("publish")["working"]["valid"]
    app.order("move", block=X, day=2, start=0)
    for route, values in [("solve/start", {"kind": "solve", "seconds": 9}), ("publish/now", {})]:
        with pytest.raises(Refused, match=f"First mend this under Data. {table}, row 2"):
            app(route, **values)
    app.edit(table, (2, column, was))
    assert ["X", 2, 0, 2, "A"] in app.blocks() and app("publish")["working"]["valid"]


def test_a_meeting_that_cannot_be_read_keeps_its_place_and_its_lecturer(app):
    before = lecturers_of(app)
    app.edit("meetings", (3, "blocks", "one"))
    assert app.blocks() == [X]
    app.order("move", block=X, day=2, start=0)
    with pytest.raises(Refused, match="meetings, row 3"):
        app.order("save")
    app.edit("meetings", (3, "blocks", "1"))
    assert ["Y", 1, 0, 1, "A"] in app.blocks() and lecturers_of(app) == before


def test_a_room_or_lecturer_with_an_error_is_not_offered(app):
    [event] = [each for each in app("term")["page"]["term"]["events"] if each["meeting"] == "X"]
    lesson = {"uid": event["uid"], "planned": "2027-03-01"}
    assert app("term/options", lesson=lesson)["rooms"] == ["B"]
    app.edit("rooms", (3, "capacity", "1o"))
    app.edit("lecturers", (3, "unavailable", "Mno"))
    offered = app("term/options", lesson=lesson)
    assert not offered["rooms"] and [each["id"] for each in offered["substitutes"]] == ["M"]
    assert app("term/rooms", date="2027-03-05", time="")["rooms"] == [["A", 30]]


def test_a_wish_that_cannot_be_read_does_not_hold_up_a_cancellation(app, tmp_path):
    app.edit("preferences", (2, "penalty", "much"))
    [event] = [each for each in app("term")["page"]["term"]["events"] if each["meeting"] == "X"]
    lesson = {"uid": event["uid"], "planned": "2027-03-01"}
    app("term/change", changes=[{"lesson": lesson, "cancelled": True}])
    app("publish/now")
    assert "cancelled" in (tmp_path / "public" / "lessons.csv").read_text("utf-8")
    with pytest.raises(Refused, match="preferences, row 2"):
        app("solve")


@pytest.mark.slow
@pytest.mark.parametrize("content", ["name,dates\nFair,soon\n", "name,dates\n\0\0\0"])
def test_a_booking_that_cannot_be_read_blocks_publishing_but_not_solving(app, tmp_path, content):
    (tmp_path / "bookings.csv").write_text(content)
    assert app.solve()["last"]["status"] == "optimal" and app.status["errors"] == 1
    assert "bookings" in app("publish")["unread"]
    with pytest.raises(Refused, match="First mend this under Data. bookings"):
        app("publish/now")


def test_a_file_is_not_opened_without_the_meetings_that_cannot_be_read(app, tmp_path):
    (tmp_path / "meetings.csv").write_text(TABLES["meetings"].replace("Y,1", "Y,one"))
    with pytest.raises(Refused, match="meetings, row 3"):
        app("adjust")
    app.edit("meetings", (3, "blocks", "1"))
    assert len(app.blocks()) == 2


def test_every_screen_says_what_is_left_out_and_leads_to_the_cell(app, visit, tmp_path):
    app.edit("rooms", (3, "capacity", "3o"))
    page = visit(tmp_path / "config.yaml")
    link(page, "Term").click()
    expect(page.get_by_text("The data has 1 error. This screen leaves out")).to_be_visible()
    expect(page.locator("#dated .block").first).to_be_visible()
    assert is_accessible(page)
    link(page, "Adjust").click()
    expect(page.get_by_text("cannot be checked until").first).to_be_visible()
    link(page, "Solve").click()
    link(page, "Go to the error").click()
    expect(page.locator("#saved")).to_be_visible()
    page.keyboard.type("40\n")
    saved(page)
    link(page, "Solve").click()
    expect(button(page, "Make a new timetable")).to_be_visible()
