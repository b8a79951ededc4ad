"""The Publish screen and Term's notices, on a plain project and on one with choices."""

import re
import zipfile
from datetime import date, timedelta

import openpyxl
import pytest
from playwright.sync_api import expect

from tests.helpers import CONFIG, TERM
from tests.pipeline.app.conftest import App, Refused, is_accessible
from tests.pipeline.app.test_screens import button, link, restart

MONDAY = date.today() + timedelta(14 - date.today().weekday())
TABLES = {
    "rooms": "id\nA1\nA2\nA3\n",
    "meetings": "id,blocks,course,lecturers,groups\nX,2,Algebra,K,G\n",
    "published": "meeting,day,start,end,room\nX,Mon,08:00,10:00,A3\n",
}


def term_from(first):
    return f"term: {{first_day: {first}, last_day: {first + timedelta(69)}, timezone: UTC}}\n"


def move_a_block(app):
    """To the first other start at which it breaks no rule."""
    for block in app.blocks():
        for cell in app.order("starts", block=block)["cells"]:
            (_, day, start, *_), reasons = cell[0], cell[2]
            if not reasons and day != block[1]:
                return app.order("move", block=block, day=day, start=start)
    raise AssertionError("no block can move")


def test_a_timetable_is_published_changed_from_a_date_and_downloaded(
    visit, project_of_each_kind, tmp_path
):
    config = project_of_each_kind
    text = re.sub(r"term: .*\n", term_from(MONDAY - timedelta(28)), config.read_text("utf-8"))
    config.write_text(text, "utf-8")
    app = App(tmp_path / "home", config)
    app.solve()
    page = visit(config)
    link(page, "Publish").click()
    button(page, "Publish").click()
    with page.expect_download() as download:
        button(page, "Download the zip").click()
    zipfile.ZipFile(download.value.path()).extractall(tmp_path / "site")
    students = page.context.new_page()
    students.goto((tmp_path / "site" / "index.html").as_uri())
    expect(students.locator(".block").first).to_be_visible()
    students.close()

    move_a_block(app)
    page.get_by_label("The changes hold from").fill(str(MONDAY))
    expect(page.locator("pre")).to_contain_text(f"from Monday {MONDAY.day} {MONDAY:%B %Y}")
    preview = page.locator("pre").inner_text()
    link(page, "Term").click()
    expect(page.get_by_text(f"shown here from Monday {MONDAY.day} {MONDAY:%B %Y}")).to_be_visible()
    link(page, "Publish").click()
    page.reload()
    expect(page.get_by_label("The changes hold from")).to_have_value(str(MONDAY))
    assert is_accessible(page)
    button(page, "Publish the changes").click()
    expect(page.get_by_label("Notice to send")).to_have_value(preview)


def test_a_booking_keeps_its_room_and_its_notice_and_a_red_message_its_screen(visit, write):
    page = visit(config := write(CONFIG + term_from(MONDAY), **TABLES))
    link(page, "Term").click()
    button(page, "Book a room").click()
    rooms = page.get_by_label("Free rooms")
    rooms.select_option("A3")
    page.get_by_label("From").fill("09:00")
    expect(page.get_by_text("A3 is not free then")).to_be_visible()
    expect(rooms).to_have_value("")
    page.get_by_label("From").fill("13:00")
    expect(page.get_by_text("a time that ends after it starts")).to_be_visible()
    page.get_by_label("Until").fill("15:00")
    expect(rooms).to_have_value("A3")
    page.get_by_label("What for?").fill("Open day")
    page.get_by_label("Students see what it is for").check()
    button(page, "Book it").click()
    notice = re.compile("Room A3 is booked for Open day")
    expect(page.get_by_label("Notice to send")).to_have_value(notice)
    assert App(config.parent / "home", config).rows("bookings")[2]["public"] == "yes"

    link(page, "Adjust").click()
    restart(page)
    link(page, "Publish").click()
    expect(page.get_by_label("Notice to send")).to_have_value(notice)
    button(page, "Put it away").click()
    expect(page.get_by_label("Notice to send")).to_have_count(0)

    page.route("**/file/office?*", lambda route: route.fulfill(status=400, body="Refused here"))
    button(page, "Download the office's workbook").click()
    expect(page.get_by_text("Refused here")).to_be_visible()
    link(page, "Term").click()
    expect(page.get_by_text("Refused here")).to_be_hidden()


def test_a_notice_follows_undo_and_gives_way_to_the_publications(write, app_on, before_the_term):
    app = app_on(write(CONFIG + TERM, **TABLES))
    app("publish/now")
    app("term/book", name="Fair", room="A1", date="2027-03-03")
    booked = app("term")["unsent"]["text"]
    [event] = app("term")["page"]["term"]["events"]
    lesson = {"uid": event["uid"], "planned": "2027-03-01"}
    app("term/change", changes=[{"lesson": lesson, "cancelled": True}])
    both = app("publish")["unsent"]["text"]
    assert "Fair" in booked and booked in both and "Cancelled: Monday 1 March" in both
    app("undo")
    assert app("term")["unsent"]["text"] == booked
    app("redo")
    with pytest.raises(Refused, match="changed in another window"):
        app("notice/put-away", seen=booked)
    before_the_term.shift(60)
    app("publish/now")
    assert app("publish")["unsent"]["text"] == booked


def test_a_notice_leaves_out_a_booking_that_was_changed_under_data(write, app_on, before_the_term):
    app = app_on(write(CONFIG + TERM, **TABLES))
    app("term/book", name="Fair", room="A1", date="2027-03-03")
    app("term/book", name="Vote", room="A2", date="2027-03-03")
    app.edit("bookings", (2, "dates", "2027-03-10"))
    text, [outdated] = app("term")["unsent"].values()
    assert "Vote" in text and "Fair" not in text and "Fair" in outdated
    app("undo")
    assert "Fair" in app("term")["unsent"]["text"]


def test_term_and_the_workbook_go_by_the_date_of_the_changes(write, app_on, before_the_term):
    app = app_on(config := write(CONFIG + TERM, **TABLES))
    app("publish/now")
    app.order("move", block=["X", 0, 0, 2, "A3"], day=3, start=0)
    app("publish/since", since="2027-04-12")
    app = app_on(config)  # as after a restart
    term = app("term")["page"]["term"]
    dates = {day for event in term["events"] for day in term["dates"][event["dates"]]}
    assert {"2027-04-05", "2027-04-15"} <= dates and "2027-04-08" not in dates
    before_the_term.shift(60)
    app("publish/now")
    book = openpyxl.load_workbook(config.with_name("public") / "timetable.xlsx")
    cells = (cell for row in book["Groups"].values for cell in row if cell)
    assert any("Algebra" in cell and "from 12 Apr 2027" in cell for cell in cells)
    assert app("publish")["dates"]["since"] == "2027-02-22"


def test_a_notice_leaves_out_a_lesson_that_a_weekly_move_has_taken_along(
    write, app_on, before_the_term
):
    app = app_on(write(CONFIG + TERM, **TABLES))
    app("publish/now")
    [event] = app("term")["page"]["term"]["events"]
    lesson = {"uid": event["uid"], "planned": "2027-03-01"}
    app("term/change", changes=[{"lesson": lesson, "room": "A1"}])
    app("term/change", changes=[{"lesson": lesson, "cancelled": True}])
    told = app("term")["unsent"]
    assert "Cancelled: Monday 1 March" in told["text"] and not told["outdated"]
    app.order("move", block=["X", 0, 0, 2, "A3"], day=3, start=0)
    assert not app("term")["unsent"]["text"] and len(app("publish")["unsent"]["outdated"]) == 2
    app("publish/since", since="2027-04-12")
    assert app("term")["unsent"] == told


def test_the_usual_week_says_from_when_it_has_another_lecturer(write, app_on, browser):
    tables = TABLES | {"meetings": TABLES["meetings"] + "Y,1,Biology,K,G\n"}
    tables["published"] += "Y,Tue,08:00,09:00,A1\n"
    app = app_on(config := write(CONFIG + term_from(MONDAY - timedelta(28)), **tables))
    app("publish/now")
    app.edit("meetings", (2, "lecturers", "L"))
    app("publish/now", since=str(MONDAY))
    book = openpyxl.load_workbook(config.with_name("public") / "timetable.xlsx")
    later = f"from {MONDAY.day} {MONDAY:%b %Y}"
    cells = [cell for row in book["Lecturers"].values for cell in row if cell]
    assert any(cell.startswith("Lecturer K") and later in cell for cell in cells)
    assert [later in cell for cell in cells if "Algebra" in cell] == [True]
    assert [later in cell for cell in cells if "Biology" in cell] == [False]
    [(*about, how)] = list(book["From a later date"].values)[1:]
    assert about == [str(MONDAY), "Algebra", "X"] and "now L (was K)" in how
    page = browser.new_page()
    page.goto((config.with_name("public") / "timetable.html").as_uri() + "#lecturer/K?week=0")
    expect(page.locator(".heading p")).to_contain_text("From Mon")
    page.close()


def test_the_usual_week_says_until_when_a_block_that_is_overruled_holds(
    write, app_on, browser, before_the_term
):
    app = app_on(config := write(CONFIG + term_from(date(2027, 3, 1)), **TABLES))
    app("publish/now")
    before_the_term.move_to("2027-03-03 12:00+00:00")
    app.order("move", block=app.blocks()[0], day=1, start=0)
    app.edit("meetings", (2, "lecturers", "L"))
    app("publish/now", since="2027-04-12")
    app.order("move", block=app.blocks()[0], day=0, start=2)
    app.edit("meetings", (2, "lecturers", "K"))
    app("publish/now")
    book = openpyxl.load_workbook(config.with_name("public") / "timetable.xlsx")
    cells = [cell for row in book["Groups"].values for cell in row if cell]
    assert ["only until 11 Apr 2027" in cell for cell in cells if "Algebra" in cell] == [True]
    assert not any("from" in cell for cell in cells)
    [(since, _, _, how)] = list(book["From a later date"].values)[1:]
    assert since == "2027-04-12" and "Now Tue" in how and "now L (was K)" in how
    page = browser.new_page()
    page.goto((config.with_name("public") / "timetable.html").as_uri() + "#group/G?week=0")
    expect(page.locator(".block")).to_contain_text("Only until Sun")
    page.close()


def test_a_notice_names_the_lesson_that_keeps_its_old_time_in_the_week_of_a_change(
    write, app_on, before_the_term
):
    tables = TABLES | {"published": TABLES["published"].replace("Mon", "Tue")}
    app = app_on(write(CONFIG + term_from(date(2027, 3, 1)), **tables))
    app("publish/now")
    app.order("move", block=app.blocks()[0], day=0, start=0)
    notice = app("publish/since", since="2027-03-09")["notice"]
    assert "Still at the old time on Tuesday 9 March" in notice
    assert "For the first time on Monday 15 March" in notice
    for since in ("2027-03-08", "2027-03-10"):
        assert "old time" not in app("publish/since", since=since)["notice"]


def test_the_lessons_that_a_dropped_meeting_has_left_can_be_moved(write, app_on, before_the_term):
    tables = {
        "rooms": "id,capacity,features\nA1,40,\nA2,20,lab\nA3,50,lab\nA4,10,lab\n",
        "groups": "id,size\nG,20\n",
        "meetings": "id,blocks,course,type,lecturers,groups\n"
        "X,2,Algebra,lecture,K,G\nY,1,Algebra,lab,L,G\n",
        "published": TABLES["published"] + "Y,Tue,08:00,09:00,A1\n",
    }
    app = app_on(config := write(CONFIG + term_from(date(2027, 3, 1)), **tables))
    app("publish/now")
    app.edit("meetings", *((2, column, "") for column in app.rows("meetings")[2]))
    assert "Algebra, lecture (K, G)" in app("publish")["notice"]
    app("publish/now", since="2027-04-12")
    book = openpyxl.load_workbook(config.with_name("public") / "timetable.xlsx")
    [(since, course, _, how)] = list(book["From a later date"].values)[1:]
    assert (since, course) == ("2027-04-12", "Algebra") and how.startswith("No longer held on Mon")
    app("term/away", name="Ill", role="group", id="G", first="2027-03-08", last="2027-03-08")
    [proposal] = app("term/propose")["proposals"]
    assert (proposal["course"], proposal["now"]["room"]) == ("Algebra", "A3")
    app("term/change", changes=[proposal["change"]])
    options = app("term/options", lesson=proposal["change"]["lesson"])
    assert options["rooms"] == ["A2"] and options["times"]
    assert not app("term")["clashes"] and "Now Tuesday 9 March" in app("publish")["notice"]


def test_a_lesson_that_would_go_back_into_the_past_is_named_by_that_date(
    write, app_on, before_the_term
):
    app = app_on(write(CONFIG + term_from(date(2027, 3, 1)), **TABLES))
    [event] = app("term")["page"]["term"]["events"]
    lesson = {"uid": event["uid"], "planned": "2027-03-01"}
    app("term/change", changes=[{"lesson": lesson, "date": "2027-03-09"}])
    app("publish/now")
    before_the_term.move_to("2027-03-02 12:00+00:00")
    app("term/change", changes=[{"lesson": lesson}])
    assert app("term")["past"]["texts"] == ["Algebra on Monday 1 March 2027"]


def test_a_notice_says_that_a_move_brings_no_lesson_and_which_it_loses(
    write, app_on, before_the_term
):
    term = term_from(date(2027, 3, 1)).replace("timezone", "holidays: [2027-03-09], timezone")
    app = app_on(write(CONFIG + term, **TABLES))
    app("publish/now")
    app.order("move", block=app.blocks()[0], day=0, start=2)
    app("publish/now", since="2027-03-15")
    app.order("move", block=app.blocks()[0], day=1, start=0)
    notice = app("publish/since", since="2027-03-03")["notice"]
    assert "Until then, no lesson falls at the new time" in notice
    assert "No lesson takes the place of that on Monday 8 March" in notice
    assert "no lesson" not in app("publish/since", since="2027-03-01")["notice"]


def test_lessons_before_a_later_change_are_held_against_todays_tables(
    write, app_on, before_the_term
):
    app = app_on(write(CONFIG + TERM, lecturers="id\nK\nL\n", **TABLES))
    app("publish/now")
    app.edit("meetings", (2, "lecturers", "L"))
    app("publish/now", since="2027-03-08")
    assert not app("publish")["outdatedLessons"]
    app.edit("lecturers", (2, "unavailable", "Mon"))
    [told] = app("publish")["outdatedLessons"]
    assert "2027-02-22 and Mon 2027-03-01" in told and "K is unavailable" in told
    assert app("term")["outdatedLessons"] == [told] and not app("term")["clashes"]
    before_the_term.move_to("2027-03-02 12:00+00:00")
    assert not app("term")["outdatedLessons"]


def test_a_moved_lesson_was_where_it_had_been_published(write, app_on, before_the_term):
    app = app_on(write(CONFIG + TERM, **TABLES))
    app("publish/now")
    [event] = app("term")["page"]["term"]["events"]
    lesson = {"uid": event["uid"], "planned": "2027-03-01"}
    app("term/change", changes=[{"lesson": lesson, "date": "2027-03-02"}])
    app.order("move", block=["X", 0, 0, 2, "A3"], day=3, start=0)
    assert re.search(r"Now Tuesday 2 March .* \(was Monday 1 March", app("publish")["notice"])
