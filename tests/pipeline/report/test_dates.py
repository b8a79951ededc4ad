"""The term date by date: the tables, the commands, and what is published."""

import json
import random
from collections import Counter
from datetime import date, datetime, timedelta

import openpyxl
import pytest
import urnik
import xlsxwriter
from playwright.sync_api import expect

from pipeline.record.ledger import Ledger
from pipeline.report.doubts import is_about_the_record
from tests.helpers import command, faults, rows_of, seeds, summary_in
from tests.pipeline.app.conftest import is_accessible
from tests.pipeline.term.office import in_calendar, in_list, private_in

pytestmark = pytest.mark.usefixtures("before_the_term")

CONFIG = """calendar: {days: [Mon, Tue, Wed], slots_per_day: 6, weeks: 2}
term:
  first_day: 2027-03-01
  last_day: 2027-04-07
  timezone: Europe/Ljubljana
  holidays: [2027-03-17, 2027-03-22 to 2027-03-24]
  follows: {2027-03-11: Mon, 2027-03-30: Wed}
"""
TABLES = {
    "rooms": "id,made_of\nA,\nB,\nC,\nAB,A;B\n",
    "lecturers": "id,name\nK,Algebra Lecturer\nL,\nN,\n",
    "meetings": (
        "id,blocks,course,lecturers,groups,weeks\nX,2+1,Algebra,K,G,\n"
        "Y,1,Biology,L,G;H,odd\nZ,1,Drawing,L,H,\n"
    ),
}
GIVEN = """meeting,day,start,end,room
X,Mon,08:00,10:00,A
X,Wed,08:00,09:00,A
Y,Tue,10:00,11:00,AB
Z,Mon,11:00,12:00,C
"""
BOOKINGS = (
    "name,dates,time,rooms,lecturers\nSurgery,2027-03-08,,,K\nSecret "
    "talks,2027-03-02,10:30-12:15,B,\n"
)
EXCEPTIONS = "meeting,date,cancelled,new_date,new_start,new_lecturers,note,asked by\n"


@pytest.fixture
def project(write, tmp_path):
    def project(config=CONFIG, **tables):
        (tmp_path / "given").mkdir(exist_ok=True)
        (tmp_path / "given" / "week.csv").write_text(GIVEN)
        return write(config, **TABLES | tables), "--timetable", tmp_path / "given" / "week.csv"

    return project


def test_clashes_are_told_mended_and_published(project, tmp_path, capsys):
    own = EXCEPTIONS + "Z,2027-03-15,yes,,,,Funeral,the dean\n"
    given, out = project(bookings=BOOKINGS, exceptions=own), tmp_path / "out"
    assert command("check", *given, "--json") == 1
    printed = json.loads(capsys.readouterr().out)
    assert not printed["broken"]
    assert [(each["rule"], each["ids"], each["date"]) for each in printed["clashes"]] == [
        ("booking", ["Y", "Secret talks", "B"], "2027-03-02"),
        ("booking", ["X", "Surgery", "K"], "2027-03-08"),
    ]
    assert command("report", *given, "--out", out) == 0
    assert "urnik reschedule" in capsys.readouterr().out

    assert command("reschedule", *given, "--out", out, "--students") == 0
    assert summary_in(out)["clashes"] == []
    changes = [
        (row["meeting"], row["change"], row["old_date"], row["new_date"])
        for row in rows_of(out / "changes.csv")
    ]
    assert changes == [
        ("Y", "room", "2027-03-02", "2027-03-02"),
        ("X", "time", "2027-03-08", "2027-03-09"),
    ]
    table = (tmp_path / "out-office" / "exceptions.csv").read_text("utf-8-sig")
    assert "Z,2027-03-15,,yes,,,,,Funeral,the dean" in table
    assert not private_in(out, "Surgery", "Secret", "Funeral")
    assert "SUMMARY:Booked" in (out / "calendars/rooms/AB.ics").read_text()
    assert "Booked" not in (out / "calendars/lecturers/K.ics").read_text()

    (tmp_path / "exceptions.csv").write_text(table)
    assert command("check", *given) == 0
    assert command("report", *given, "--out", out) == 0
    assert "since the last publication" not in capsys.readouterr().out
    assert command("report", *given, "--out", tmp_path / "office") == 0
    sheet = openpyxl.load_workbook(tmp_path / "office" / "timetable.xlsx")["Hours"]
    hours = {row[1]: row[3:] for row in sheet.values}
    assert hours["Z"] == (6, 5, -1, 1)
    (tmp_path / "exceptions.csv").write_text(own)
    assert command("report", *given, "--out", out) == 0
    assert [row["new_date"] for row in rows_of(out / "changes.csv")] == ["2027-03-02", "2027-03-08"]


def test_the_past_is_left_alone_and_an_invalid_week_is_not_rescheduled(
    project, tmp_path, before_the_term
):
    given, out = project(bookings=BOOKINGS), tmp_path / "out"
    assert command("reschedule", *given, "--out", out, "--from", "2027-03-08") == 1
    assert [each["date"] for each in summary_in(out)["clashes"]] == ["2027-03-02"]
    before_the_term.move_to(date(2027, 3, 3))
    assert command("reschedule", *given, "--out", out) == 1
    given = project(lecturers="id,unavailable\nK,Mon\nL,\n")
    assert command("reschedule", *given, "--out", tmp_path / "other") == 1
    assert not (tmp_path / "other").exists()


@pytest.mark.parametrize(
    ("row", "doubt"),
    [
        ("X,2027-03-02,yes,,,,,", "no lesson of X on Tue 2027-03-02"),
        ("Y,2027-03-09,yes,,,,,", "no lesson of Y"),
        ("Q,2027-03-01,yes,,,,,", "'Q' is no meeting"),
        ("Z,2027-03-01,yes,,,,,\nZ,1.3.2027,,,,N,,", "an earlier row changes Z"),
    ],
)
def test_an_exception_that_does_not_do_what_it_says_is_a_doubt(project, capsys, row, doubt):
    config = CONFIG + "read: {columns: {exceptions: {asked by: ignore}}}"
    assert command("check", *project(config, exceptions=EXCEPTIONS + row), "--strict") == 2
    assert doubt in capsys.readouterr().err


@pytest.mark.parametrize(
    ("tables", "fault"),
    [
        (
            {"exceptions": EXCEPTIONS + "X,2027-03-01,,2027-03-17,,,,"},
            "column new_date: '2027-03-17' is no date of the term",
        ),
        ({"exceptions": EXCEPTIONS + "X,2027-03-01,,,08:30,,,"}, "off the slot grid"),
        ({"bookings": "name,dates,rooms\nFair,3/4/2027,A"}, "its day or its month first; write it"),
        ({"bookings": "name,dates,rooms\nFair,27-03-16,A"}, "write it like 2027-03-09"),
        ({"bookings": "name,dates,rooms\nFair,after 2027-03-16,A"}, "is not a date"),
        ({"bookings": "name,dates,rooms\nFair,2027-03-09 to 2027-03-01,A"}, "runs backwards"),
        (
            {"bookings": BOOKINGS, "config": "calendar: {days: [Mon], slots_per_day: 6, weeks: 2}"},
            "needs a 'term'",
        ),
        ({"rooms": "id,unavailable\nA,2027-03-09\n"}, "dates belong in the table bookings"),
    ],
)
def test_bad_dates_are_named(project, tables, fault):
    assert fault in faults(project(**tables)[0])[0]


@pytest.mark.parametrize(
    "typed",
    [
        *("2027-03-16", "2027/3/16", "2027-03-16 00:00:00", "16. 3. 2027.", "16/03/2027"),
        *("3/16/2027", "16 Mar 2027", "16-Mar-2027", "March 16, 2027", "16. marec 2027"),
    ],
)
def test_a_date_with_one_reading_is_read(project, typed):
    config, *_ = project(
        bookings=f'name,dates,rooms\nFair,"{typed}, 2027-03-30",A',
        exceptions=f'meeting,date,cancelled\nX,"{typed}",yes',
    )
    problem = urnik.load(config).problem
    assert problem.bookings[0].dates == (date(2027, 3, 16), date(2027, 3, 30))
    assert problem.exceptions[0].date == date(2027, 3, 16)


def test_date_cells_are_dates_and_an_offices_own_sheet_of_that_name_is_left_alone(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "tables.xlsx", {"default_date_format": "d.m.yy"}) as book:
        sheets = {
            "rooms": [["id"], ["A"]],
            "meetings": [["id", "blocks"], ["M", 1]],
            "bookings": [["name", "dates", "rooms"], ["Fair", date(2027, 3, 9), "A"]],
            "Exceptions": [["who", "why"], ["the dean", "because"], ["the porter", "too"]],
        }
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    (tmp_path / "config.yaml").write_text("data: tables.xlsx\n" + CONFIG)
    loaded = urnik.load(tmp_path)
    assert loaded.problem.bookings[0].dates == (date(2027, 3, 9),)
    assert [doubt.ids for doubt in loaded.warnings] == [("Exceptions",)]


def test_a_users_table_called_lessons_is_never_written_over(write, tmp_path, capsys):
    config = write(CONFIG + "read: {tables: {lessons: meetings}}", lessons="id,blocks\nM,1\n")
    (tmp_path / "meetings.csv").unlink()
    assert command("run", config, "--out", tmp_path) == 2
    assert "is an input" in capsys.readouterr().err


def random_exceptions(chance, lessons):
    dates = sorted({row["date"] for row in lessons})
    lines = ["meeting,date,start,cancelled,new_date,new_start,new_room,new_lecturers"]
    for row in chance.sample(lessons, 8):
        choices = (dates, ["08:00", "11:00", "12:00"], ["A", "C", "AB"], ["N", "K;N"])
        cells = ["", *(chance.choice(own) if chance.random() < 0.4 else "" for own in choices)]
        cells = ["yes", "", "", "", ""] if chance.random() < 0.25 else cells
        lines.append(",".join([row["meeting"], row["date"], row["start"], *cells]))
    return "\n".join(lines)


SHOWN = """blocks => blocks.map(block => [
    block.closest(".day").dataset.date + " " +
        block.querySelector("time").textContent.replace("–", "-"),
    block.dataset.meeting,
    block.querySelector('a[href^="#room"]')?.textContent,
    block.classList.contains("cancelled"),
])"""


def on_page(page, role, id):
    shown = Counter()
    for monday in (date(2027, 3, 1) + timedelta(7 * week) for week in range(6)):
        page.evaluate(f"location.hash = '{role}/{id}?week={monday}'")
        page.wait_for_function(f"() => document.querySelector('[data-date=\"{monday}\"]')")
        blocks = page.locator(".block").evaluate_all(SHOWN)
        shown.update((when, meeting, room or id, off) for when, meeting, room, off in blocks)
    return shown


@pytest.mark.parametrize("seed", seeds(6))
def test_calendars_the_list_and_the_page_hold_the_same_lessons(project, tmp_path, browser, seed):
    chance, out = random.Random(seed), tmp_path / "out"
    given = project(bookings=BOOKINGS)
    command("report", *given, "--out", out)
    past = [row for row in rows_of(out / "lessons.csv") if row["date"] < "2027-03-15"]
    given[2].write_text(GIVEN.replace("X,Mon,08:00,10:00,A", "X,Tue,12:00,14:00,B"))
    command("report", *given, "--out", out, "--from", "2027-03-15")
    assert rows_of(out / "lessons.csv")[: len(past)] == past
    uids = {
        line
        for path in out.glob("calendars/*/*")
        for line in path.read_text().splitlines()
        if line.startswith("UID")
    }
    (tmp_path / "exceptions.csv").write_text(
        random_exceptions(chance, rows_of(out / "lessons.csv"))
    )
    assert command("report", *given, "--out", out) == 0
    assert uids <= {
        line
        for path in out.glob("calendars/*/*")
        for line in path.read_text().splitlines()
        if line.startswith("UID")
    }
    lessons = rows_of(out / "lessons.csv")
    assert any(row["state"] for row in lessons)
    with browser.new_context() as context:
        page = context.new_page()
        page.goto((out / "timetable.html").as_uri())
        for path in out.glob("calendars/*/*.ics"):
            role, id = path.parent.name[:-1], path.stem
            expected = in_list(lessons, role, id)
            assert in_calendar(path) == expected
            assert on_page(page, role, id) == expected


def test_the_page_opens_on_this_week_on_a_phone_and_in_print(project, tmp_path, browser):
    changed = EXCEPTIONS + "X,2027-03-08,,2027-03-09,12:00,N,,\nX,2027-03-10,yes,,,,,\n"
    command(
        "report",
        *project(CONFIG + "language: sl", exceptions=changed),
        "--out",
        tmp_path / "out",
        "--students",
    )
    with browser.new_context(viewport={"width": 360, "height": 700}, is_mobile=True) as context:
        page = context.new_page()
        page.clock.set_fixed_time(datetime(2027, 3, 9, 12))
        page.goto((tmp_path / "out" / "timetable.html").as_uri() + "#group/G")
        expect(page.locator(".today")).to_contain_text("Prestavljeno s termina")
        expect(page.locator(".today")).to_contain_text("Nadomeščanje")
        expect(page.locator(".cancelled")).to_contain_text("Odpade")
        expect(page.locator('[data-date="2027-03-11"] h2')).to_contain_text("Velja urnik: pon.")
        expect(page.locator(".heading p")).to_contain_text("2 srečanji")
        assert (
            tmp_path / "out" / page.get_by_role("link", name="Koledar").get_attribute("href")
        ).is_file()
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
        assert is_accessible(page)
        page.get_by_role("button", name="Naslednji teden").click()
        assert page.url.endswith("#group/G?week=2027-03-15")
        expect(page.locator('[data-date="2027-03-17"] h2')).to_contain_text("Prost dan")
        assert page.pdf(prefer_css_page_size=True).count(b"/Type /Page\n") == 1
        page.get_by_label("Teden", exact=True).select_option("0")
        page.reload()
        expect(page.locator(".turn")).to_have_text("lihi tedni")


def test_weeks_are_in_the_faculty_s_words_whatever_braces_those_have(project, tmp_path, browser):
    reserved = "name,when,weeks,rooms\nChoir,Wed 12:00-13:00,even,C\n"
    (tmp_path / "sl.po").write_text('msgid "odd weeks"\nmsgstr "lihi :-} {"\n')
    given = project(CONFIG + "language: sl", reservations=reserved)
    assert command("report", *given, "--out", tmp_path / "out") == 0
    with browser.new_page() as page:
        page.goto((tmp_path / "out" / "timetable.html").as_uri() + "#room/C?week=0")
        expect(page.locator(".away")).to_contain_text("Choir · sodi tedni")
        page.goto((tmp_path / "out" / "timetable.html").as_uri() + "#group/G?week=0")
        expect(page.locator(".turn")).to_have_text("lihi :-} {")
    rooms = openpyxl.load_workbook(tmp_path / "out" / "timetable.xlsx")["Rooms"]
    assert any("Choir · even weeks" in row for row in rooms.iter_rows(values_only=True))


def test_the_ledger_keeps_no_place_of_an_exception_and_opens_an_entry_that_did(project, tmp_path):
    given = project(exceptions=EXCEPTIONS + "Z,2027-03-15,yes,,,,Funeral,the dean\n")
    command("report", *given, "--out", tmp_path / "out")
    entry = tmp_path / "out" / "ledger" / "0001.jsonl"
    stored, lessons = entry.read_text("utf-8"), rows_of(tmp_path / "out" / "lessons.csv")
    row = '{"meeting":"Z","date":"2027-03-15","cancelled":true'
    assert row + "}" in stored
    entry.write_text(stored.replace(row, row + ',"note":"","place":"","others":[]'), "utf-8")
    assert command("report", *given, "--out", tmp_path / "out") == 0
    assert rows_of(tmp_path / "out" / "lessons.csv") == lessons
    assert not (tmp_path / "out" / "changes.csv").exists()


def test_a_publication_keeps_the_subjects_of_its_notice(project, tmp_path):
    command("report", *project(), "--out", tmp_path / "out")
    config = CONFIG.replace("holidays: [", "holidays: [2027-04-06, ")
    cancelled = EXCEPTIONS + "Z,2027-03-15,yes,,,,,\nZ,2027-03-29,yes,,,,,\n"
    command("report", *project(config, exceptions=cancelled), "--out", tmp_path / "out")
    assert Ledger(tmp_path / "out").last.subjects == ("Holiday", "Drawing", "Biology")


def test_a_doubt_about_an_exception_has_its_row_and_is_saved_once(project, tmp_path):
    config, _, week = project(exceptions=EXCEPTIONS + "Z,2027-03-16,yes,,,,,\n")
    loaded = urnik.load(config)
    result = urnik.repair(loaded, urnik.load_timetable(loaded, week))
    [doubt] = filter(is_about_the_record, result.warnings)
    assert doubt.message.place.rows == (2,)
    assert doubt.text.endswith("has no effect, since there is no lesson of Z on Tue 2027-03-16")
    urnik.save(loaded, result, tmp_path / "out", publish=False)
    assert summary_in(tmp_path / "out")["warnings"] == [doubt.as_json()]
