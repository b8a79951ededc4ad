"""In the app, a second change leaves the first alone, and neither touches the past."""

import json
from datetime import timedelta

import icalendar
import openpyxl
import pytest
from playwright.sync_api import expect

from tests.helpers import command, rows_of
from tests.pipeline.app.conftest import Refused
from tests.pipeline.term.office import CONFIG, files_in, lessons_in, private_in

TODAY = "2026-12-25"
EXCEPTIONS = "meeting,date,cancelled,new_date,new_start,new_room,new_lecturers\n"


def dates(lessons):
    return [lesson[5:10] for lesson in lessons]


@pytest.mark.slow
@pytest.mark.parametrize(("day", "hour", "shift"), [("Mon", 10, 0), ("Tue", 9, 1)])
def test_single_changes_stay_with_their_lessons_when_the_block_moves(weekly, day, hour, shift):
    weekly.change("ALG", "2027-01-11", cancelled=True)
    weekly.change("ALG", "2027-01-18", lecturers=["L3"])
    weekly.change("ALG", "2027-01-25", date="2027-01-28", begins=8 * 60)
    weekly.publish()
    weekly.move("ALG", day, hour)
    notice = weekly.publish("2027-01-04")
    expected = [
        "2026-12-28 09:00 A L1",
        f"2027-01-0{4 + shift} {hour:02}:00 A L1",
        f"2027-01-{11 + shift} {hour:02}:00 A L1 cancelled",
        f"2027-01-{18 + shift} {hour:02}:00 A L3 changed",
        "2027-01-28 08:00 A L1 changed",
    ]
    assert weekly.lessons("ALG", TODAY) == expected
    assert "Cancelled" not in notice and "stays cancelled" in notice
    assert weekly.start().publish() == "" and weekly.lessons("ALG", TODAY) == expected


@pytest.mark.slow
def test_a_single_change_that_cannot_stay_is_named_before_and_in_the_notice(weekly):
    weekly.write({"config.yaml": CONFIG + "  holidays: [2027-01-12]\n"})
    weekly.change("ALG", "2027-01-11", lecturers=["L3"])
    weekly.publish()
    weekly.move("ALG", "Tue", 9)
    [cause] = weekly.app("publish")["withoutEffect"]
    assert cause == "there is no lesson of Algebra on Mon 2027-01-11"
    assert "Algebra (Third lecturer, G1)\n  Cancelled: Monday 11 January" in weekly.publish()


def test_an_exception_follows_a_move_before_the_first_publication(unpublished):
    unpublished.start().change("ALG", "2027-01-11", cancelled=True)
    unpublished.move("ALG", "Tue", 9)
    unpublished.publish()
    assert "2027-01-12 09:00 A L1 cancelled" in unpublished.lessons("ALG")


@pytest.mark.slow
def test_a_change_ahead_does_not_make_the_dates_before_it_past(weekly):
    weekly.move("ALG", "Tue", 9)
    weekly.publish("2027-01-18")
    away = {"first": "2027-01-06", "last": "2027-01-06"}
    weekly.app("term/away", name="Away", role="lecturer", id="L2", **away)
    assert weekly.app("term")["clashCount"] == 1
    [proposal] = weekly.app("term/propose")["proposals"]
    assert (proposal["course"], proposal["was"]["date"]) == ("Biology", "2027-01-06")
    assert weekly.command("reschedule", timetable="out/timetable.csv") == 0
    assert not lessons_in(weekly.out, "BIO", "2027-01-06", "2027-01-06")
    assert dates(lessons_in(weekly.out, "ALG", "2027")) == ["01-04", "01-11", "01-19", "01-26"]


@pytest.mark.slow
def test_each_change_has_its_own_first_date(weekly):
    weekly.move("ALG", "Tue", 9)
    weekly.publish("2027-01-18")
    weekly.move("DRA", "Thu", 10)
    notice = weekly.publish("2027-01-04")
    assert dates(weekly.lessons("ALG", "2027")) == ["01-04", "01-11", "01-19", "01-26"]
    assert [each[11:16] for each in weekly.lessons("DRA", TODAY)] == ["09:00"] + 4 * ["10:00"]
    assert "from Monday 4 January 2027" in notice and "Algebra" not in notice
    coming = weekly.app("publish")["coming"]
    assert [(each["since"], each["title"][:5]) for each in coming] == [
        ("2027-01-04", "Drama"),
        ("2027-01-18", "Algeb"),
    ]


@pytest.mark.slow
def test_a_change_holds_until_the_next_whatever_order_they_were_made_in(weekly, clock):
    weekly.move("ALG", "Tue", 9)
    weekly.publish("2027-01-18")
    weekly.move("ALG", "Wed", 8)
    assert "as was published before" in weekly.app("publish", since="2027-01-04")["overruled"][0]
    assert "Until Sunday 17 January 2027" in weekly.publish("2027-01-04")
    weekly.change_file("meetings.csv", "Algebra,1,L1", "Algebra,1,L3")
    weekly.publish("2027-01-11")
    clock.shift(timedelta(26))
    assert weekly.start().publish() == ""
    assert weekly.lessons("ALG", "2027") == [
        "2027-01-06 08:00 A L1",
        "2027-01-13 08:00 A L3",
        "2027-01-19 09:00 A L3",
        "2027-01-26 09:00 A L3",
    ]
    [overruling] = weekly.app("publish")["coming"]
    weekly.app("publish/withdraw", changes=[overruling["name"]])
    weekly.publish()
    assert dates(weekly.lessons("ALG", "2027-01-18")) == ["01-19", "01-27"]


@pytest.mark.slow
def test_a_change_that_is_still_ahead_can_be_withdrawn(weekly):
    before = weekly.lessons()
    weekly.move("ALG", "Tue", 9)
    weekly.publish("2027-01-18")
    names = [each["name"] for each in weekly.app("publish")["coming"]]
    weekly.app("publish/withdraw", changes=names)
    weekly.app("publish/keep", changes=names)
    assert weekly.app("publish")["changes"] == 0
    weekly.app("publish/withdraw", changes=names)
    assert "announced for Monday 18 January 2027 is withdrawn" in weekly.start().publish()
    assert weekly.lessons() == before and ["ALG", 0, 1, 1, "A"] in weekly.app.blocks()
    shown = weekly.app("publish")
    assert (shown["coming"], shown["changes"], len(shown["notices"])) == ([], 0, 2)


def test_a_place_that_is_left_only_later_clashes_until_then(weekly):
    weekly.move("ALG", "Tue", 9)
    weekly.publish("2027-01-18")
    weekly.move("CHE", "Mon", 9)
    assert len(weekly.app("publish", since="2027-01-04")["clashes"]) == 2


def test_the_past_changes_only_in_a_step_that_says_what_it_rewrites(weekly):
    weekly.move("ALG", "Tue", 9)
    before = files_in(weekly.public)
    with pytest.raises(Refused, match="16 November 2026 has passed"):
        weekly.app("publish/now", since="2026-11-16")
    assert files_in(weekly.public) == before
    shown = weekly.app("publish/correction", since="2026-11-16", moves_too=True)
    assert [was[:18] for _, was, _ in shown["rewritten"]][::5] == [
        "Monday 16 November",
        "Monday 21 December",
    ]
    weekly.app("publish/correct", since="2026-11-16", moves_too=True, seen=shown["notice"])
    assert dates(weekly.lessons("ALG"))[:4] == ["11-02", "11-09", "11-17", "11-24"]
    assert weekly.app("publish")["notices"][0]["notice"].startswith("Corrections")


def test_an_exception_or_a_holiday_in_the_past_waits_for_a_correction(weekly):
    before = weekly.lessons(last=TODAY)
    assert weekly.change("ALG", "2026-12-14", cancelled=True) == ""
    weekly.write({"config.yaml": CONFIG + "  holidays: [2026-12-16]\n"})
    assert weekly.publish() == "" and weekly.lessons(last=TODAY) == before
    past = weekly.app("publish")["past"]
    assert (past["since"], len(past["texts"])) == ("2026-12-14", 2)
    weekly.move("CHE", "Tue", 9)  # it has nothing to do with the past
    shown = weekly.app("publish/correction", since=past["since"])
    weekly.app("publish/correct", since=past["since"], seen=shown["notice"])
    assert len(shown["rewritten"]) == 2 and dates(weekly.lessons("CHE", TODAY))[1] == "12-29"
    assert set(before) - set(weekly.lessons(last=TODAY)) == {
        "ALG 2026-12-14 09:00 A L1",
        "BIO 2026-12-16 10:00 B L2",
    }
    assert weekly.app("publish")["past"] is None


def test_a_cancelled_lesson_of_the_past_can_be_made_up_for(weekly, clock):
    weekly.change("ALG", "2026-12-28", cancelled=True)
    weekly.publish()
    clock.shift(timedelta(10))
    weekly.change("ALG", "2026-12-28", date="2027-01-05", begins=8 * 60)
    assert "Held after all: Tuesday 5 January" in weekly.publish()
    assert dates(weekly.lessons("ALG", TODAY))[:2] == ["01-04", "01-05"]


@pytest.mark.slow
def test_a_lesson_is_held_from_its_start_by_the_terms_clock(weekly, clock):
    clock.shift(timedelta(days=2, hours=18, minutes=59))  # Monday, 08:59 in Ljubljana
    weekly.move("ALG", "Mon", 9, "B")
    weekly.publish()
    clock.shift(timedelta(minutes=1))
    weekly.move("ALG", "Tue", 9, "A")
    weekly.publish()
    assert weekly.lessons("ALG", TODAY)[:2] == ["2026-12-28 09:00 B L1", "2027-01-05 09:00 A L1"]


def test_each_block_is_taught_once_in_the_week_of_its_change(weekly):
    weekly.move("ALG", "Thu", 8)
    weekly.move("DRA", "Mon", 8)
    notice = weekly.publish("2027-01-06")
    week = weekly.lessons(None, "2027-01-04", "2027-01-07")
    assert week[::2] == ["ALG 2027-01-04 09:00 A L1", "DRA 2027-01-07 09:00 B L2"]
    assert len(week) == 3
    assert "For the first time on Thursday 14 January" in notice
    assert "For the first time on Monday 11 January" in notice


def test_the_app_goes_on_from_what_a_command_has_published(unpublished):
    assert unpublished.command("report", timetable="published.csv") == 0
    past = lessons_in(unpublished.out, last=TODAY)
    unpublished.start().move("ALG", "Tue", 9)
    assert "from Friday 25 December 2026" in unpublished.publish()
    assert unpublished.lessons(last=TODAY) == past
    assert dates(unpublished.lessons("ALG", TODAY))[0] == "12-29"


def test_an_open_app_does_not_undo_a_command(weekly):
    weekly.change_file("published.csv", "ALG,Mon", "ALG,Tue")
    assert weekly.command("report", "--from", "2027-01-18", timetable="published.csv") == 0
    shown = weekly.app("publish")
    assert (shown["changes"], shown["looksDifferent"], len(shown["notices"])) == (0, True, 1)
    weekly.publish()
    assert dates(weekly.lessons("ALG", "2027")) == ["01-04", "01-11", "01-19", "01-26"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("table", "old", "new"),
    [("meetings", "ALG", "ALG1"), ("rooms", "B", "Hall"), ("lecturers", "L3", "X3")],
)
def test_a_new_id_is_no_change_of_a_lesson(unpublished, table, old, new):
    rows = "ALG,2026-11-09,yes,,,,\nALG,2026-11-16,,,,B,\nALG,2026-11-23,,,,,L3\n"
    unpublished.write({"exceptions.csv": EXCEPTIONS + rows})
    office = unpublished.start()
    office.publish()
    before = office.lessons()
    uids = {line for line in (office.public / "calendars/groups/G1.ics").open() if "UID" in line}
    office.rename(table, old, new)
    assert office.app("publish")["looksDifferent"]
    assert office.start().publish() == ""
    assert office.lessons() == [
        " ".join(new if word == old else word for word in lesson.split()) for lesson in before
    ]
    assert uids == {
        line for line in (office.public / "calendars/groups/G1.ics").open() if "UID" in line
    }
    office.app("undo")
    assert office.publish() == "" and office.lessons() == before


def test_ids_and_days_that_are_renamed_in_the_files_are_known_by_their_names(unpublished):
    unpublished.command("report", timetable="published.csv")
    before = lessons_in(unpublished.out)
    for name in ("meetings.csv", "published.csv"):
        unpublished.change_file(name, "ALG", "AL")
    for name in ("meetings.csv", "lecturers.csv"):
        unpublished.change_file(name, "L1", "X1")
    for name in ("config.yaml", "published.csv"):
        unpublished.change_file(name, "Mon", "Monday")
    assert unpublished.command("report", timetable="published.csv") == 0
    renamed = [lesson.replace("ALG", "AL").replace("L1", "X1") for lesson in before]
    assert lessons_in(unpublished.out) == renamed
    assert not (unpublished.out / "changes.csv").exists()


def test_a_lesson_that_was_held_early_is_not_taught_again(unpublished):
    unpublished.write({"exceptions.csv": EXCEPTIONS + "ALG,2027-01-11,,2026-12-15,08:00,,\n"})
    unpublished.start().publish()
    unpublished.move("ALG", "Tue", 9)
    assert "Cancelled" not in unpublished.publish()
    assert dates(unpublished.lessons("ALG", "2026-12-14")) == (
        ["12-14", "12-15", "12-21", "12-29", "01-05", "01-19", "01-26"]
    )


def test_a_substitute_stays_when_the_room_changes(weekly):
    weekly.change("ALG", "2027-01-11", lecturers=["L3"])
    weekly.publish()
    weekly.move("ALG", "Mon", 9, "B")
    notice = weekly.publish("2027-01-04")
    assert "2027-01-11 09:00 B L3 changed" in weekly.lessons("ALG")
    assert "Cancelled" not in notice and "Still" not in notice
    assert "(Third lecturer, G1)\n  Now Monday 11 January 2027 09:00-10:00 in B" in notice


def test_every_file_of_a_version_follows_a_new_id(sections):
    sections.publish()
    sections.rename("meetings", "LAB", "LAB9")
    sections.rename("lecturers", "L1", "L9")
    for folder in (sections.folder / "versions" / "001", sections.out):
        assert command("check", sections.folder, "--timetable", folder / "timetable.csv") == 0
        assert {row["lecturers"] for row in rows_of(folder / "timetable.csv")} == {"L9", "L2"}
        for name in ("timetable.csv", "sections.csv", "class-lists.csv"):
            text = (folder / name).read_text()
            assert "LAB9/1" in text and "LAB/" not in text and "LAB%" not in text
    assert sections.start().app("publish")["changes"] == 0


@pytest.mark.slow
@pytest.mark.parametrize("by_hand", [False, True])
def test_a_moved_lesson_is_cancelled_where_people_expect_it(weekly, by_hand):
    weekly.change("ALG", "2027-01-11", date="2027-01-14", begins=8 * 60)
    weekly.publish()
    if by_hand:
        weekly.write({"exceptions.csv": EXCEPTIONS + "ALG,2027-01-11,yes,,,,\n"})
    else:
        weekly.change("ALG", "2027-01-11", cancelled=True)
    assert "Cancelled: Thursday 14 January" in weekly.publish()
    assert weekly.lessons("ALG", "2027-01-11", "2027-01-15") == ["2027-01-14 08:00 A L1 cancelled"]


def test_a_holiday_and_a_language_are_not_yet_published(weekly):
    assert not weekly.app("publish")["looksDifferent"]
    weekly.write({"config.yaml": CONFIG + "language: sl\n"})
    assert weekly.app("publish")["looksDifferent"] and weekly.publish() == ""
    weekly.change_file("config.yaml", "language", "  holidays: [2027-01-11]\nlanguage")
    assert weekly.app("publish")["changes"] == 1
    notice = weekly.publish()
    assert "Holiday: there is no teaching on Monday 11 January 2027" in notice
    assert "Algebra (First lecturer, G1)\n  Cancelled: Monday 11 January 2027" in notice
    weekly.write({"config.yaml": CONFIG})
    assert "New: Monday 11 January 2027" in weekly.publish()


def test_only_times_that_are_still_to_come_are_offered(weekly):
    away = {"first": "2026-12-28", "last": "2026-12-31"}
    weekly.app("term/away", name="Away", role="lecturer", id="L1", **away)
    [proposal] = weekly.app("term/propose")["proposals"]
    assert proposal["now"]["date"] == "2027-01-01"
    times = weekly.app("term/options", lesson=weekly.lesson("ALG", "2026-12-28"))["times"]
    assert times[0][0] == "2027-01-01"
    assert weekly.command("reschedule", timetable="out/timetable.csv") == 0
    assert dates(lessons_in(weekly.out, "ALG", TODAY))[0] == "01-01"


def test_a_room_that_has_been_booked_since_is_refused(weekly):
    booking = {"room": "A", "date": "2027-01-12", "time": "10:00-12:00"}
    weekly.app("term/book", name="Open day", **booking)
    with pytest.raises(Refused, match="Room A has been taken since"):
        weekly.app("term/book", name="Fair", **booking)
    assert len(weekly.app.rows("bookings")) == 1


def test_no_notice_gives_a_private_reason(weekly):
    closed = {"first": "2027-01-13", "last": "2027-01-13"}
    weekly.app("term/away", name="Bedbugs", role="room", id="B", **closed)
    notice = weekly.sends_the_notice()
    assert notice == "Room B is closed: Wednesday 13 January 2027, all day."
    notice = weekly.change("BIO", "2027-01-13", room="A", note="Bedbugs") + weekly.publish()
    assert "in A" in notice and "Bedbugs" not in notice
    assert not private_in(weekly.public, "Bedbugs") and private_in(weekly.out, "Bedbugs")


def test_the_notice_names_the_section_and_the_office_is_told_of_students(sections):
    sections.publish()
    sections.move("LAB/1", "Fri", 8)
    assert "Lab, section LAB/1 (First lecturer)" in sections.publish()
    sections.app("students/move", student="STU1", place="LAB/2")
    assert sections.app("publish")["changes"] == 1
    sections.publish()
    shown = sections.start().app("publish")
    assert shown["changes"] == 0
    assert shown["notices"][0]["students"] == [
        ["STU1", "", "LAB/1", "LAB/2", "timetable.html#mine/LAB%2F2,TUT%2F2", "", ""]
    ]
    table = sections.app.download("section-changes", number=shown["notices"][0]["number"])
    assert b"STU1,,LAB/1,LAB/2" in table and not private_in(sections.public, "STU")


def test_a_notice_that_was_not_previewed_is_not_sent(weekly):
    weekly.move("ALG", "Tue", 9)
    preview = weekly.app("publish")["notice"]
    weekly.move("DRA", "Thu", 10)
    with pytest.raises(Refused, match="no longer those that you saw"):
        weekly.app("publish/now", seen=preview)


def test_a_lesson_that_passes_its_neighbour_is_an_event_of_its_own(weekly):
    weekly.change("ALG", "2027-01-04", date="2027-01-05", begins=8 * 60)
    weekly.change("ALG", "2027-01-11", date="2027-01-19", begins=9 * 60)
    weekly.publish()
    content = (weekly.public / "calendars/groups/G1.ics").read_bytes()
    events = icalendar.Calendar.from_ical(content).walk("vevent")
    series, near, far = (event for event in events if "Algebra" in event["summary"])
    assert [str(each.dt.date()) for each in series["exdate"].dts] == ["2027-01-11"]
    assert near["uid"] == series["uid"] and "recurrence-id" in near
    assert far["uid"] != series["uid"] and "recurrence-id" not in far


def test_a_students_own_calendar_marks_what_is_cancelled(weekly, browser):
    weekly.write({"enrolments.csv": "student,meeting\nSTU1,ALG\n"})
    weekly.change("ALG", "2027-01-11", cancelled=True)
    weekly.publish()
    with browser.new_context() as context:
        page = context.new_page()
        page.goto((weekly.public / "timetable.html").as_uri() + "#mine/ALG")
        with page.expect_download() as saved:
            page.get_by_role("button", name="Calendar").click()
        events = icalendar.Calendar.from_ical(saved.value.path().read_bytes()).walk("vevent")
    content = (weekly.public / "calendars/groups/G1.ics").read_bytes()
    sequence = icalendar.Calendar.from_ical(content).walk("vevent")[0]["sequence"]
    assert {event["sequence"] for event in events} == {sequence}
    cancelled = [event["summary"] for event in events if event["status"] == "CANCELLED"]
    assert cancelled == ["Cancelled: Algebra (lecture)"]


def test_the_hours_of_the_past_stay_whatever_the_tables_become(weekly):
    weekly.change_file("meetings.csv", "Algebra,1,L1", "Algebra,1,L3")
    weekly.change_file("meetings.csv", "CHE,Chemistry,1,L1,G2\n", "")
    weekly.change_file("lecturers.csv", "L1,First lecturer\n", "")
    weekly.publish()
    sheet = openpyxl.load_workbook(weekly.out / "timetable.xlsx")["Hours"]
    hours = {row[1]: (row[2], row[4]) for row in sheet.values}
    assert (hours["L1"], hours["L3"]) == (("First lecturer", 16), ("Third lecturer", 5))


@pytest.mark.slow
def test_the_ledger_is_only_ever_added_to(weekly):
    kept = {}
    for step in (
        lambda: weekly.move("ALG", "Tue", 9),
        lambda: weekly.rename("rooms", "A", "Hall"),
        lambda: weekly.command("run"),
    ):
        step()
        weekly.publish()
        ledger = files_in(weekly.out / "ledger")
        assert kept.items() < ledger.items()
        kept = ledger
    kinds = [json.loads(content.splitlines()[0])["kind"] for _, content in sorted(kept.items())]
    assert kinds == ["published", "published", "renamed", *3 * ["published"]]


def test_the_page_has_the_weeks_outside_the_term_in_which_there_is_something(weekly, student):
    weekly.change_file("config.yaml", "2026-11-02", "2026-11-16")
    bookings = "Final exam,2027-02-16,G1,yes\nTrip,2027-03-02,G1,\n"
    weekly.write({"bookings.csv": "name,dates,groups,public\n" + bookings})
    weekly.start().publish()
    assert weekly.lessons("ALG")[0] == "2026-11-02 09:00 A L1"
    student.goto((weekly.public / "timetable.html").as_uri() + "#group/G1?week=2026-11-02")
    week = student.locator("main")
    expect(student.locator("[name=week]")).to_have_value("2026-11-02")
    expect(week).to_contain_text("Algebra")
    expect(week).not_to_contain_text("No teaching")
    student.select_option("[name=week]", "2027-01-25")
    student.get_by_label("The week after").click()
    expect(week).to_contain_text("Final exam")
    expect(student.get_by_label("The week after")).to_be_disabled()
