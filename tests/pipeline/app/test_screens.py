"""Each screen in a real browser, against the real server."""

import re
import zipfile

import pytest
import urnik
from playwright.sync_api import expect

from tests.helpers import CONFIG
from tests.pipeline.app.conftest import is_accessible

LIST = """Course,Day,Start,End,Room,Lecturer,Group
<img src=x>Algebra,Mon,09:00,11:00,A,L1,G1
Biology,Mon,11:00,12:00,A,L2,G1
Chemistry,Tue,09:00,11:00,B,L1,G2
Drawing,Wed,10:00,12:00,B,L2,G2
"""
TABLES = {
    "rooms": "id,capacity\nB,50\nA,30\n",
    "lecturers": "id,name\nL1,Algebra Lecturer\nL2,Biology Lecturer\n",
    "meetings": "id,blocks,course,lecturers,groups\nM1,2,Algebra,L1,G\nM2,1,Biology,L2,G\n",
}
expect.set_options(timeout=100_000)


def button(page, name):
    """Undo and Redo may have any words in them."""
    others = page.locator("#steps button" if name in ("Undo", "Redo") else ":not(#steps > *)")
    return page.get_by_role("button", name=name).and_(others).first


def link(page, name):
    return page.get_by_role("link", name=name).first


def cell(page, row, column):
    return page.locator(f'[data-row="{row}"][data-column="{column}"]')


def saved(page):
    expect(page.locator("#saved")).to_have_text("Saved")


def restart(page):
    """The tab says that the server is gone, and then goes on by itself."""
    page.server.kill()
    stopped = page.get_by_text("Urnik has stopped").first
    expect(stopped).to_be_visible()
    page.server.start()
    expect(stopped).to_be_hidden()


@pytest.mark.slow
def test_from_a_dropped_file_to_a_zip_with_a_kill_at_each_step(visit, tmp_path):
    page = visit(tmp_path)
    expect(page.locator(".drop")).to_be_visible()
    assert is_accessible(page)
    dropped = page.evaluate_handle(
        """text => {
            const transfer = new DataTransfer();
            transfer.items.add(new File([text], "autumn.csv"));
            return transfer;
        }""",
        LIST,
    )
    page.locator(".drop").dispatch_event("drop", {"dataTransfer": dropped})
    button(page, "Chemistry").click()
    expect(page.locator(".cells .marked").first).to_have_text("Chemistry")
    page.get_by_label("Group is").select_option("ignore")
    expect(page.get_by_text("0 groups")).to_be_visible()
    assert is_accessible(page)
    restart(page)
    page.reload()
    expect(page.get_by_label("Group is")).to_have_value("ignore")
    button(page, "Forget my answers").click()
    expect(page.get_by_text("2 groups")).to_be_visible()
    button(page, "Create the project").click()

    expect(cell(page, 0, 2)).to_have_text("<img src=x>Algebra")
    link(page, "Lecturers").click()
    expect(cell(page, 0, 0)).to_have_text("L1")
    page.server.kill()
    cell(page, 0, 3).click()
    page.keyboard.type("Tue\n")
    expect(page.locator("#saved")).to_have_text("Not saved yet")
    page.server.start()
    saved(page)

    link(page, "Solve").click()
    expect(page.get_by_text("The timetable breaks 1 rule")).to_be_visible()
    assert is_accessible(page)
    button(page, "Repair").click()
    expect(page.get_by_text(re.compile("Urnik is at work|A valid timetable"))).to_be_visible()
    restart(page)
    expect(page.get_by_text("moved 2 blocks, and no fewer would do")).to_be_visible()
    assert is_accessible(page)

    link(page, "Next: look at it").click()
    page.locator("[data-meeting]", has_text="Biology").click()
    button(page, "To tray").click()
    expect(page.locator("#cost")).to_contain_text("1 unplaced")
    assert is_accessible(page)
    restart(page)
    button(page, "Undo").click()
    expect(page.locator("#cost")).to_contain_text("valid")

    link(page, "Versions").click()
    button(page, "Rename version 2").click()
    page.keyboard.type("For the dean\n")
    expect(page.get_by_role("cell", name="For the dean")).to_be_visible()
    assert is_accessible(page)
    restart(page)

    link(page, "Next: publish").click()
    button(page, "Publish").click()
    expect(button(page, "Download the zip")).to_be_visible()
    restart(page)
    assert is_accessible(page)
    with page.expect_download() as download:
        button(page, "Download the zip").click()
    assert download.value.suggested_filename == "autumn timetable.zip"
    assert sorted(zipfile.ZipFile(download.value.path()).namelist()) == [
        "index.html",
        "timetable.html",
        "timetable.xlsx",
    ]
    link(page, "Urnik").click()
    expect(link(page, "autumn")).to_be_visible()


def press(page, name):
    """Tab to the control that has this text, and press Enter."""
    expect(page.locator("a, button", has_text=name).first).to_be_visible()
    for _ in range(200):
        page.keyboard.press("Tab")
        if page.locator(":is(a, button):focus", has_text=name).count():
            return page.keyboard.press("Enter")
    raise AssertionError(f"Tab does not reach {name}")


@pytest.mark.slow
def test_an_empty_project_is_filled_solved_and_published_by_keyboard(visit, tmp_path):
    page = visit(tmp_path)
    press(page, "Start from nothing")
    assert is_accessible(page)
    page.keyboard.type("Spring\n")
    for table, typed, following in [
        ("Rooms", "A\t30\n", "Next: lecturers"),
        ("Lecturers", "L1\tAlgebra Lecturer\n", "Next: groups"),
        ("Groups", "G\t20\n", "Next: meetings"),
        ("Meetings", "M\t2\tAlgebra\t\tL1\tG\n", "Next: wishes"),
    ]:
        expect(page.locator("h1")).to_have_text(table)
        press(page, "Add a row")
        page.keyboard.type(typed.split("\t")[0])
        for text in typed.split("\t")[1:]:
            page.keyboard.press("Tab")
            page.keyboard.type(text)
        saved(page)
        press(page, following)
    press(page, "Algebra Lecturer")
    press(page, "Mon")
    assert is_accessible(page)
    press(page, "Save")
    expect(page.get_by_role("cell", name="Mon", exact=True)).to_be_visible()
    for name in ("Next: solve", "Make a timetable", "Next: look at it"):
        press(page, name)
    expect(page.locator("[data-meeting]")).to_contain_text("Algebra")
    press(page, "Publish")
    expect(page.get_by_text("Ready to publish")).to_be_visible()
    press(page, re.compile("^Publish$"))
    problem = urnik.load(tmp_path / "Spring").problem
    assert problem.meetings[0].lecturers == ("L1",)
    assert problem.calendar.describe(problem.lecturers[0].unavailable) == "Mon"


@pytest.mark.slow
def test_a_table_works_as_a_spreadsheet(visit, write, tmp_path):
    page = visit(write(**TABLES))
    link(page, "Rooms").click()
    expect(cell(page, 0, 0)).to_have_text("B")
    cell(page, 2, 0).click()
    page.evaluate(
        """navigator.clipboard.writeText('Capacity\\tID\\r\\n9\\tC\\r\\nmany\\tD\\r\\n')"""
    )
    page.keyboard.press("Control+v")
    expect(cell(page, 3, 1)).to_have_attribute("aria-invalid", "true")
    assert is_accessible(page)
    page.get_by_role("link", name="Rooms, row 5:").click()
    expect(page.locator("#cell")).to_contain_text("'many' is not a whole number")
    page.keyboard.type("12\n")
    expect(page.locator("#notes")).to_contain_text("No errors")
    page.get_by_role("columnheader", name="capacity").click()
    expect(page.locator('[data-column="0"]')).to_have_text(["C", "D", "A", "B", ""])
    page.get_by_label("Filter the rows").fill("30")
    cell(page, 0, 0).click()
    button(page, "Copy rows").click()
    expect(page.locator('[data-column="0"]')).to_have_text(["A", "A-2", ""])
    cell(page, 0, 0).click()
    page.keyboard.press("Shift+ArrowRight")
    page.keyboard.press("Control+c")
    assert page.evaluate("navigator.clipboard.readText()") == "A\t30"
    button(page, "Delete rows").click()
    saved(page)
    assert list(urnik.load(tmp_path).problem.room) == ["B", "C", "D", "A-2"]
    page.keyboard.press("Control+z")
    expect(page.get_by_role("gridcell", name="A", exact=True)).to_be_visible()

    (lock := tmp_path / "~$rooms.csv").touch()
    cell(page, 0, 1).click()
    page.keyboard.type("77\n")
    expect(page.get_by_text("1 edit (77) not saved")).to_be_visible()
    lock.unlink()
    button(page, "Try again").click()
    saved(page)
    (tmp_path / "rooms.csv").write_text("id,capacity\nFrom Excel,30\n")
    expect(cell(page, 0, 0)).to_have_text("From Excel")


@pytest.mark.slow
def test_rules_and_settings_are_forms(visit, write, tmp_path):
    page = visit(write(CONFIG.replace("Mon, Tue, Wed, Thu, Fri", "Pon, Tor, Sre"), **TABLES))
    link(page, "Rules").click()
    button(page, "New rule").click()
    page.get_by_label("Which meetings").press_sequentially("bio")
    page.keyboard.press("ArrowDown")
    page.keyboard.type(";alg")
    assert is_accessible(page)
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    expect(page.get_by_label("Which meetings")).to_have_value("M2;M1")
    page.keyboard.press("Enter")
    expect(cell(page, 0, 0)).to_have_text(
        "Biology and Algebra should begin in this order each week"
    )
    link(page, "The term").click()
    page.get_by_label("First day").fill("2027-02-22")
    page.get_by_label("Last day").fill("2027-02-01")
    button(page, "Add a holiday").click()
    page.get_by_label("From").fill("2027-03-01")
    button(page, "Save").click()
    expect(page.get_by_label("Last day")).to_have_attribute("aria-invalid", "true")
    assert is_accessible(page)
    page.get_by_label("Last day").fill("2027-06-04")
    button(page, "Save").click()
    expect(page.locator("#toast")).to_have_text("Saved.")
    link(page, "The week").click()
    page.get_by_label("Periods").fill("08:15-09:45, 10:00-11:30")
    button(page, "Save").click()
    expect(page.get_by_label("Slots in a day")).to_have_value("")
    problem = urnik.load(tmp_path).problem
    expect(button(page, "Undo")).to_have_attribute(
        "title", "Undo: changing “Slots in a day” and “Periods”"
    )
    button(page, "Undo").click()
    expect(page.get_by_label("Periods")).to_have_value("")
    assert (problem.term.weekdays, len(problem.term.holidays)) == ((0, 1, 2), 1)
    assert problem.calendar.periods == ((495, 585), (600, 690))


def test_a_wish_from_a_phone_makes_a_conflict_whose_way_out_is_a_cell(
    visit, write, browser, tmp_path
):
    page = visit(write(**TABLES))
    link(page, "Wishes").click()
    page.get_by_label("Replies go to").fill("office@example.org")
    with page.expect_download() as download:
        button(page, "Download the page").click()
    download.value.save_as(tmp_path / "wishes.html")
    screen = {"width": 360, "height": 700}
    with browser.new_context(viewport=screen, has_touch=True, is_mobile=True) as context:
        phone = context.new_page()
        phone.goto((tmp_path / "wishes.html").as_uri())
        phone.get_by_label("Who are you?").select_option("L1")
        for day in ("Mon", "Tue", "Wed", "Thu", "Fri"):
            phone.get_by_role("button", name=day, exact=True).tap()
        phone.get_by_role("radio", name="Rather not").check()
        button(phone, "Mon 09:00").tap()
        assert is_accessible(phone)
        assert phone.evaluate("document.documentElement.scrollWidth") <= 360
        assert link(phone, "Send by mail").get_attribute("href").startswith("mailto:office@")
        reply = phone.get_by_label("Your reply").input_value()
    page.get_by_label("Paste any number").fill(reply)
    expect(page.locator("#replies")).to_contain_text("Now rather not: Mon 09:00-10:00")
    assert is_accessible(page)
    button(page, "Take in 1 reply").click()
    button(page, "Not answered (1)").click()
    expect(page.locator("tbody tr")).to_have_text([re.compile("Biology Lecturer")])
    link(page, "Next: solve").click()
    button(page, "Make a timetable").click()
    expect(page.get_by_text("No timetable exists with this data")).to_be_visible()
    assert is_accessible(page)
    link(page, "Make Algebra Lecturer available").click()
    expect(page.locator("#cursor")).to_contain_text("Tue; Wed")
    expect(page.get_by_role("grid")).to_be_focused()


def test_an_error_leads_to_its_cell_and_undo_names_the_column(visit, write):
    page = visit(write(**TABLES | {"rooms": "id,capacity\nA,many\n"}))
    page.locator("#menu").get_by_text("Meetings").click()
    expect(cell(page, 0, 0)).to_have_text("M1")
    page.locator("#notes").get_by_text("is not a whole number").click()
    expect(page.locator("#cell h2")).to_have_text("Capacity")
    page.keyboard.type("30\n")
    expect(button(page, "Undo")).to_have_text("Undo: typing under “capacity” in row 2 of rooms")


@pytest.mark.slow
def test_the_example_opens_and_quit_ends_the_app(visit, tmp_path):
    page = visit(tmp_path)
    button(page, "Try an example").click()
    expect(cell(page, 0, 2)).to_have_text("Algebra")
    link(page, "Adjust").click()
    button(page, "Improve").click()
    expect(page.locator("#cost")).to_contain_text("valid")
    link(page, "Versions").click()
    expect(page.get_by_role("cell", name="Improved")).to_be_visible()
    link(page, "Urnik").click()
    button(page, "Quit Urnik").click()
    assert page.server.process.wait() == 0
