"""Tied sections, rules that the weeks switch off, emptied tables, and an import's time zone."""

import json
import os
from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import icalendar
import openpyxl
import pytest
import urnik
from playwright.sync_api import expect

from tests.helpers import command, summary_in, urnik_command
from tests.pipeline.app.conftest import App, Running

WEEK = "calendar: {days: [Mon, Tue, Wed, Thu, Fri], slots_per_day: 4}\n"
TWO_WEEKS = WEEK.replace("4}", "4, weeks: 2}")
PUBLISHED = (
    "meeting,day,start,end,room\n"
    "LAB/1,Mon,08:00,09:00,A\nLAB/2,Tue,08:00,09:00,A\n"
    "TUT/1,Wed,08:00,09:00,A\nTUT/2,Thu,08:00,09:00,A\n"
    "SEM/1,Mon,08:00,09:00,B\nSEM/2,Tue,08:00,09:00,B\n"
)
THREE_STUDENTS = "S1,LAB;TUT\nS2,LAB;TUT\nS3,LAB;TUT\n"
THEIR_SECTIONS = "S1,LAB/1\nS1,TUT/2\nS2,LAB/2\nS2,TUT/1\nS3,LAB/1\nS3,TUT/1\n"
LIST = "Course,Date,Time,Room\nArt,2027-01-11,09:00-10:00,A\nArt,2027-01-18,09:00-10:00,A\n"


@pytest.fixture
def sections(write, tmp_path):
    """Writes LAB, TUT and SEM, in two sections of two seats. Returns a command's arguments."""

    def sections(enrolments, had="", **ties):
        rows = (f"{id},1,2,2,{ties.get(id, '')}\n" for id in ("LAB", "TUT", "SEM"))
        config = write(
            WEEK,
            rooms="id\nA\nB\n",
            meetings="id,blocks,sections,limit,sections_with\n" + "".join(rows),
            enrolments="student,meeting\n" + enrolments,
        )
        (old := tmp_path / "old").mkdir()
        (old / "timetable.csv").write_text(PUBLISHED)
        if had:
            (old / "sections.csv").write_text("student,section\n" + had)
        return config, "--timetable", old / "timetable.csv"

    return sections


def sectioned(arguments):
    project = urnik.load(arguments[0])
    return urnik.section(project, urnik.load_timetable(project, arguments[-1]))


def test_a_meeting_that_a_student_does_not_take_ties_nothing(sections):
    result = sectioned(sections("S1,LAB;SEM\n", LAB="TUT", SEM="TUT"))
    assert (result.status, result.cost, result.bound) == ("optimal", 0, 0)


def test_pins_to_unequal_sections_are_valid_without_the_meeting_between(sections):
    arguments = sections("S1,LAB/1;SEM/2\n", LAB="TUT", SEM="TUT")
    assert command("check", arguments[0]) == 0
    assert command("check", *arguments) == 0


@pytest.mark.slow
def test_the_app_moves_a_student_in_the_tied_meetings_only(sections, tmp_path):
    config, *_ = sections("S1,LAB;SEM\n", LAB="TUT", SEM="TUT")
    app = App(tmp_path / "home", config)
    assert app.solve()["working"]["valid"]
    app("students/move", student="S1", place="LAB/1")
    app("students/move", student="S1", place="SEM/2")
    assert app("students", search="S1")["listed"][0][2] == "LAB/1, SEM/2"


def test_a_student_of_all_three_gets_one_number(sections):
    result = sectioned(sections("S1,LAB;TUT;SEM\n", LAB="TUT", SEM="TUT"))
    assert (result.status, result.cost) == ("optimal", 10)
    assert len({id[-1] for id in result.timetable.choices.sections["S1"]}) == 1


def test_pins_that_contradict_through_the_meeting_between_are_named(sections):
    result = sectioned(sections("S1,LAB/1;TUT;SEM/2\n", LAB="TUT", SEM="TUT"))
    assert result.status == "infeasible"
    assert "unequal sections of LAB and SEM" in result.conflicts[0].statements[0].text


def test_those_who_must_change_anyway_make_room_for_the_others(sections):
    result = sectioned(sections(THREE_STUDENTS, THEIR_SECTIONS, LAB="TUT"))
    assert result.students_changed == 2
    assert result.timetable.choices.sections["S3"] == ("LAB/1", "TUT/1")


def test_a_student_who_must_change_keeps_their_other_sections(sections):
    result = sectioned(sections("S1,LAB/2;TUT\n", "S1,LAB/1\nS1,TUT/2\n"))
    assert result.students_changed == 1
    assert result.timetable.choices.sections["S1"] == ("LAB/2", "TUT/2")


@pytest.fixture
def ruled(write):
    """Writes ALG, which is on Fridays of even weeks, and BIO, which is on Mondays."""

    def ruled(rule, weeks="odd|even", config=TWO_WEEKS):
        return write(
            config,
            lecturers="id,available\nL1,Fri\nL2,Mon\n",
            meetings=f"id,blocks,lecturers,weeks\nALG,1,L1,even\nBIO,1,L2,{weeks}\nCHE,1,,\n",
            rules=f"rule,meetings\n{rule}\n",
        )

    return ruled


def test_weeks_that_switch_a_rule_off_are_a_doubt_of_the_result(ruled, tmp_path, capsys):
    config, out = ruled("before,ALG;BIO"), tmp_path / "out"
    assert not urnik.load(config).warnings
    assert command("run", config, "--out", out, "--workers", 1, "--steps", 1000) == 0
    [doubt] = summary_in(out)["warnings"]
    assert (doubt["rule"], doubt["ids"]) == ("rule", ["ALG", "BIO"])
    assert "'before' binds nothing between ALG (even weeks) and BIO (odd weeks)" in doubt["text"]
    assert doubt["text"] in " ".join(capsys.readouterr().out.split())
    assert command("check", config, "--timetable", out / "timetable.csv", "--json") == 0
    assert json.loads(capsys.readouterr().out)["warnings"] == [doubt]


@pytest.mark.slow
@pytest.mark.parametrize("accepted, named", [("[]", 1), ("[rule]", 0)])
def test_the_app_names_such_a_rule_before_publishing(ruled, tmp_path, accepted, named):
    config = ruled("before,ALG;BIO", config=f"{TWO_WEEKS}read: {{accept: {accepted}}}\n")
    app = App(tmp_path / "home", config)
    assert app.solve()["working"]["valid"]
    texts = app("publish")["idleRules"]
    assert ["ALG (even weeks) and BIO (odd weeks)" in text for text in texts] == [True] * named


def in_weeks(config, weeks):
    """The project, and a timetable that has BIO in these weeks."""
    (folder := config.with_name("old")).mkdir(exist_ok=True)
    (folder / "timetable.csv").write_text(
        "meeting,day,start,end,room,weeks\n"
        f"ALG,Fri,08:00,09:00,A,even\nBIO,Mon,08:00,09:00,A,{weeks}\nCHE,Tue,08:00,09:00,A,\n"
    )
    project = urnik.load(config)
    return project, urnik.load_timetable(project, folder / "timetable.csv")


@pytest.mark.parametrize(
    "rule, is_doubted",
    [
        ("before,ALG;BIO", True),
        ("before,ALG;BIO;CHE", True),
        ("consecutive,ALG;BIO", True),
        ("max_days_apart,ALG;BIO", True),
        ("same_day,ALG;BIO", True),
        ("grouped,ALG;BIO", True),
        ("max_blocks_a_day,ALG;BIO", True),
        ("max_days_apart,ALG;BIO;CHE", False),
        ("before,BIO;CHE", False),
        ("together,ALG;BIO", False),
        ("same_time,ALG;BIO", False),
    ],
)
def test_only_a_rule_that_is_left_nothing_to_bind_is_doubted(ruled, rule, is_doubted):
    apart = urnik.check(*in_weeks(ruled(rule), "odd")).warnings
    assert [doubt.ids for doubt in apart] == [("ALG", "BIO")] * is_doubted
    assert not urnik.check(*in_weeks(ruled(rule), "even")).warnings


def test_a_repair_doubts_the_weeks_that_it_has_chosen(ruled):
    mended = urnik.repair(*in_weeks(ruled("before,ALG;BIO"), "even"))
    assert [doubt.ids for doubt in mended.warnings] == [("ALG", "BIO")]


def test_the_doubt_about_the_weeks_can_be_agreed_to(ruled):
    config = ruled("before,ALG;BIO", config=TWO_WEEKS + "read: {accept: [rule]}\n")
    assert not urnik.check(*in_weeks(config, "odd")).warnings


def test_a_rule_that_the_tables_weeks_switch_off_is_doubted_on_reading(ruled):
    [doubt] = urnik.load(ruled("before,ALG;BIO", "odd")).warnings
    assert "this before has no effect: its meetings are taught in different weeks" in doubt.text


@pytest.mark.parametrize("content", [b"", b"\n \r\n", b"\xef\xbb\xbf", b",,\n"])
@pytest.mark.parametrize("table", ["enrolments", "students", "rules", "bookings", "exceptions"])
def test_a_table_without_even_a_header_is_a_doubt(write, table, content):
    [doubt] = urnik.load(write(**{table: content})).warnings
    assert (doubt.rule, doubt.ids) == ("table", (table,)) and "is empty" in doubt.text


@pytest.mark.parametrize("emptied", ["enrolments.csv", "old/sections.csv"])
def test_a_strict_repair_refuses_an_emptied_file(sections, tmp_path, emptied, capsys):
    arguments, out = sections(THREE_STUDENTS, THEIR_SECTIONS), tmp_path / "out"
    assert command("repair", *arguments, "--strict", "--out", out) == 0
    before = (out / "sections.csv").read_bytes()
    (tmp_path / emptied).write_bytes(b"")
    assert command("repair", *arguments, "--strict", "--out", out) == 2
    assert "is empty, without even a header" in capsys.readouterr().err
    assert (out / "sections.csv").read_bytes() == before


def test_an_emptied_sheet_is_a_doubt(tmp_path):
    assert command("init", tmp_path) == 0
    book = openpyxl.load_workbook(tmp_path / "tables.xlsx")
    book["enrolments"].delete_rows(1, 100)
    book.save(tmp_path / "tables.xlsx")
    assert [doubt.ids for doubt in urnik.load(tmp_path).warnings] == [("enrolments",)]


@pytest.mark.slow
@pytest.mark.parametrize("flags", [(), ("--csv",)])
def test_the_tables_that_urnik_writes_raise_no_doubt(tmp_path, flags):
    (tmp_path / "list.csv").write_text(LIST)
    assert command("init", tmp_path / "new", *flags) == 0
    assert command("import", tmp_path / "list.csv", tmp_path / "imported", *flags) == 0
    for folder in (tmp_path / "new", tmp_path / "imported"):
        assert not urnik.load(folder).warnings
        app = App(tmp_path / "home", folder / "config.yaml")
        app.edit("students", (50, "id", "S1"))
        app.edit("students", (50, "id", ""))
        assert not urnik.load(folder).warnings


def imported(tmp_path, own_zone, text, *flags):
    """What the command says on a computer in that zone, and the term's zone."""
    (tmp_path / "list.csv").write_text(text)
    words = "import", tmp_path / "list.csv", tmp_path / "new", *flags
    done = urnik_command(*words, env=os.environ | {"TZ": own_zone})
    assert done.returncode == 0, done.stderr
    return " ".join(done.stdout.split()), urnik.load(tmp_path / "new").problem.term.timezone


@pytest.mark.slow
def test_nine_in_the_list_is_nine_on_the_phone(tmp_path):
    said, _ = imported(tmp_path, "Europe/Ljubljana", LIST)
    assert "In which time zone are classes held? Taken: Europe/Ljubljana" in said
    new, out = tmp_path / "new", tmp_path / "out"
    assert command("report", new, "--timetable", new / "published.csv", "--out", out) == 0
    [event] = icalendar.Calendar.from_ical(next(out.rglob("*.ics")).read_bytes()).events
    assert event.start == datetime(2027, 1, 11, 9, tzinfo=ZoneInfo("Europe/Ljubljana"))


@pytest.mark.skipif(os.name == "nt", reason="every zone has a name on Windows")
def test_a_computer_whose_zone_has_no_name_takes_utc_and_says_so(tmp_path):
    said, zone = imported(tmp_path, "CET-1CEST", LIST)
    assert zone == "UTC" and "Taken: UTC" in said and '--answer "timezone=' in said


@pytest.mark.slow
def test_a_zone_that_is_given_leaves_no_doubt(tmp_path):
    said, zone = imported(tmp_path, "Europe/Ljubljana", LIST, "--answer", "timezone=Asia/Tokyo")
    assert zone == "Asia/Tokyo" and "In which time zone" not in said


@pytest.mark.slow
@pytest.mark.parametrize("own_zone", ["Europe/Ljubljana", "America/New_York"])
def test_times_with_an_offset_keep_their_hour_and_their_moment(tmp_path, own_zone):
    text = (
        "Course,Start,End\n"
        "Art,2027-03-22 09:00:00+01:00,2027-03-22 10:00:00+01:00\n"
        "Art,2027-03-29 09:00:00+02:00,2027-03-29 10:00:00+02:00\n"
    )
    said, zone = imported(tmp_path, own_zone, text)
    nines = (datetime(2027, 3, day, 9, tzinfo=ZoneInfo(zone)) for day in (22, 29))
    assert [nine.astimezone(UTC).hour for nine in nines] == [8, 7] and "Mon 09:00-10:00" in said
    assert ("In which time zone" in said) == (own_zone == "America/New_York")


def test_the_app_takes_the_browsers_zone(browser, tmp_path):
    (home := tmp_path / "home").mkdir()
    (tmp_path / "list.csv").write_text(LIST)
    server, context = Running(home), browser.new_context(timezone_id="Pacific/Auckland")
    try:
        context.set_default_timeout(100_000)
        (page := context.new_page()).goto(server.address)
        page.locator("input[type=file]").set_input_files(tmp_path / "list.csv")
        create = page.get_by_role("button", name="Create the project")
        create.wait_for()
        question = page.get_by_label("In which time zone are classes held?", exact=True)
        expect(question).to_have_value("Pacific/Auckland")
        create.click()
        page.get_by_role("link", name="Publish").wait_for()
    finally:
        context.close()
        server.kill()
    assert urnik.load(home / "list").problem.term.timezone == "Pacific/Auckland"
