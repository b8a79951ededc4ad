"""Links, notices and calendars while a published change is still ahead."""

from datetime import datetime

import icalendar
import pytest
from playwright.sync_api import expect

from tests.helpers import rows_of
from tests.pipeline.app.conftest import Refused
from tests.pipeline.term.office import WEEKLY, ZONE, Office
from tests.pipeline.term.test_links import FILES, LINK, links_in, meetings_at, report, to_tell

LATER = "2027-01-18"
CHANGING = f"timetable.html#mine/group:Year1%2F1,LAB%2F1@from={LATER},LAB%2F2@before={LATER},ROB"


@pytest.fixture
def office(tmp_path, clock):
    return Office(tmp_path / "autumn", FILES)


def drop_robotics(office):
    office.change_file("tables/meetings.csv", "ROB,Robotics,lecture,1,L3,,,\n", "")
    office.change_file("tables/enrolments.csv", "STU1,ROB\n", "")
    office.change_file("published.csv", "ROB,Wed,08:00,09:00,A\n", "")


@pytest.mark.slow
def test_a_link_keeps_a_dropped_meeting_until_its_last_lesson(office, student, capsys, clock):
    report(office, capsys)
    drop_robotics(office)
    assert not report(office, capsys, "--from", LATER) and not report(office, capsys)
    assert links_in(office.out / "sections.csv")["STU1"] == LINK
    assert "ROB" in meetings_at(student, office.out, LINK)
    expect(student.locator(".caution")).to_have_count(0)

    after_the_last = datetime(2027, 1, 14, 9, tzinfo=ZONE)
    student.clock.set_fixed_time(after_the_last)
    student.reload()
    expect(student.locator(".caution")).to_have_text("No longer in the timetable: ROB")
    clock.move_to(after_the_last)
    assert not report(office, capsys)
    assert links_in(office.out / "sections.csv")["STU1"] == LINK.removesuffix(",ROB")


@pytest.mark.slow
def test_nobody_is_to_tell_of_sections_that_end_later(office):
    office.start().app("publish/now")
    office.change_file("tables/meetings.csv", "LAB,Robotics,lab,1,L3,,2,2\n", "")
    office.change_file("tables/enrolments.csv", "STU1,LAB\n", "")
    assert not office.app("publish/since", since=LATER)["students"]
    assert LINK.encode() in office.app.download("sections")
    office.app("publish/now")
    assert links_in(office.out / "sections.csv")["STU1"] == LINK
    assert not to_tell(office) and not (office.out / "section-changes").exists()


@pytest.mark.slow
@pytest.mark.parametrize("out", ["out", "another"])
def test_a_link_changes_section_on_the_date(office, student, capsys, out):
    report(office, capsys)
    office.change_file("out/sections.csv", "STU1,LAB/2", "STU1,LAB/1")
    given = {"timetable": "out/timetable.csv", "out": out}
    assert report(office, capsys, "--from", LATER, **given)
    given["timetable"] = f"{out}/timetable.csv"
    assert not report(office, capsys, **given)
    folder = office.folder / out
    assert links_in(folder / "student-links.csv")["STU1"] == CHANGING
    [told] = folder.glob("section-changes/*.csv")
    assert [row["since"] for row in rows_of(told)] == [LATER]
    assert meetings_at(student, folder, CHANGING) == ["ALG", "LAB/2", "ROB", "TUT/1"]
    week = meetings_at(student, folder, f"{CHANGING}?week={LATER}")
    assert week == ["ALG", "LAB/1", "ROB", "TUT/1"]
    with student.expect_download() as saved:
        student.get_by_role("button", name="Calendar").click()
    events = icalendar.Calendar.from_ical(saved.value.path().read_bytes()).walk("vevent")
    labs = sorted(each.start.astimezone(ZONE) for each in events if "(lab)" in each["summary"])
    assert [f"{at:%d %H}" for at in labs[-4:]] == ["07 09", "14 09", "21 08", "28 08"]
    student.get_by_text("Tick your courses").click()
    student.get_by_role("checkbox", name="ROB lecture").uncheck()
    assert CHANGING.removesuffix(",ROB") + "?" in student.url


def test_a_lesson_that_is_moved_across_the_date_stays_with_its_students(office, student, capsys):
    report(office, capsys)
    office.write({"tables/exceptions.csv": "meeting,date,new_date\nLAB/1,2027-01-21,2027-01-12\n"})
    report(office, capsys)
    week = meetings_at(student, office.folder / "out", f"{CHANGING}?week=2027-01-11")
    assert week == ["ALG", "LAB/1", "LAB/2", "ROB", "TUT/1"]


@pytest.mark.slow
def test_a_dropped_section_is_kept_until_the_date_and_an_enrolment_does_not_wait(office, capsys):
    office.write({"tables/meetings.csv": FILES["tables/meetings.csv"].replace(",2,2\n", ",3,2\n")})
    office.change_file("published.csv", "LAB/2,", "LAB/3,Fri,09:00,10:00,A\nLAB/2,")
    office.change_file("sections.csv", "LAB/2", "LAB/3")
    report(office, capsys)
    office.write(FILES)
    office.change_file("sections.csv", "LAB/2", "LAB/1")
    office.change_file("tables/enrolments.csv", "STU1,ROB\n", "STU1,ROB\nSTU2,ROB\n")
    assert report(office, capsys, "--from", LATER)
    [changes] = (office.out / "section-changes").iterdir()
    assert links_in(changes) == links_in(office.out / "sections.csv")
    assert links_in(changes) == {
        "STU1": CHANGING.replace("LAB%2F2", "LAB%2F3"),
        "STU2": "timetable.html#mine/group:Year1%2F2,ROB",
    }


@pytest.mark.slow
@pytest.mark.parametrize(
    ("row", "first"),
    [
        ("", "put this block of ALG back"),
        ("ALG,Algebra,1,L3,G1\n", "change Algebra back"),
        ("ALG,Algebra,1,L1,G1;G2\n", "change Algebra back"),
    ],
)
def test_withdrawing_never_brings_a_change_forward(weekly, row, first):
    def change():
        weekly.change_file("meetings.csv", "ALG,Algebra,1,L1,G1\n", row)

    def put_back():
        weekly.write({"meetings.csv": WEEKLY["meetings.csv"]})

    before = weekly.lessons()
    change()
    weekly.publish(LATER)
    [coming] = weekly.app("publish")["coming"]
    assert first in coming["obstacle"]
    with pytest.raises(Refused, match=first):
        weekly.app("publish/withdraw", changes=[coming["name"]])
    put_back()
    weekly.app("publish/withdraw", changes=[coming["name"]])
    change()
    shown = weekly.app("publish")
    assert not shown["notice"] and shown["coming"] == [coming]
    put_back()
    notice = weekly.publish()
    assert "is withdrawn\n  Stays Mon 09:00-10:00 in A" in notice
    assert "New:" not in notice and "(was" not in notice
    assert weekly.lessons() == before


@pytest.mark.slow
@pytest.mark.parametrize(
    ("exception", "first"), [("yes,", "Tuesday 12 January"), (",2027-01-07", "Thursday 7 January")]
)
def test_the_first_time_is_the_first_lesson_that_is_held(unpublished, exception, first):
    unpublished.command("report", timetable="published.csv")
    unpublished.change_file("meetings.csv", "BIO,", "NEW,Geometry,1,L3,G1\nBIO,")
    unpublished.change_file("published.csv", "BIO,", "NEW,Tue,08:00,09:00,A\nBIO,")
    table = f"meeting,date,cancelled,new_date\nNEW,2027-01-05,{exception}\n"
    unpublished.write({"exceptions.csv": table})
    unpublished.command("report", "--from", "2027-01-04", timetable="published.csv")
    notice = (unpublished.out / "notice.txt").read_text(encoding="utf-8")
    assert f"For the first time on {first}" in notice


@pytest.mark.slow
def test_a_heading_does_not_make_a_team_of_a_lecturer_and_a_substitute(weekly):
    weekly.write({"exceptions.csv": "meeting,date,new_lecturers\nALG,2027-01-04,L3\n"})
    weekly.change_file("meetings.csv", "BIO,Biology,1,L2", "BIO,Biology,1,L3")
    notice = weekly.publish()
    assert "Algebra (First lecturer, G1)" in notice and "Biology (Third lecturer, G1)" in notice
    assert "now Third lecturer (was First lecturer)" in notice


@pytest.mark.slow
def test_a_calendar_is_still_written_at_its_old_address(office):
    def calendar(name):
        return (office.public / "calendars" / f"{name}.ics").read_bytes()

    office.start().app("publish/now")
    for renaming in [("rooms", "A", "Hall"), ("groups", "Year1", "Y1"), ("lecturers", "L1", "L9")]:
        office.rename(*renaming)
    office.move("ALG", "Fri", 10)
    office.app("publish/now", since=LATER)
    for old, new in [("rooms/A", "rooms/Hall"), ("groups/Year1", "groups/Y1")]:
        assert calendar(old) == calendar(new) and b"20270122T100000" in calendar(old)
    assert calendar("lecturers/L1") == calendar("lecturers/L9")
    office.rename("rooms", "B", "A")
    office.app("publish/now")
    assert b"VEVENT" not in calendar("rooms/A")
