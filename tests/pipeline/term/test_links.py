"""A student's link stays right all term, or else the office is told whose does not."""

import csv

import icalendar
import pytest
from playwright.sync_api import expect

from tests.pipeline.term.office import CONFIG, HEADER, LECTURERS, ZONE, Office, private_in

MEETINGS = (
    "id,course,type,blocks,lecturers,groups,sections,limit\nALG,Algebra,lecture,1,L1,Year1,,\n"
    "TUT,Algebra,tutorial,1,L2,Year1,2,\nROB,Robotics,lecture,1,L3,,,\nLAB,Robotics,lab,1,L3,,2,2\n"
)
TIMETABLE = HEADER + (
    "ALG,Mon,08:00,09:00,A\nTUT/1,Tue,08:00,09:00,A\nTUT/2,Tue,09:00,10:00,A\n"
    "ROB,Wed,08:00,09:00,A\nLAB/1,Thu,08:00,09:00,A\nLAB/2,Thu,09:00,10:00,A\n"
)
SECTIONS = "student,section\nSTU1,Year1/1\nSTU1,LAB/2\nSTU2,Year1/2\n"
FILES = {
    "config.yaml": "data: tables\n" + CONFIG,
    "tables/rooms.csv": "id\nA\nB\n",
    "tables/lecturers.csv": LECTURERS,
    "tables/groups.csv": "id,size\nYear1,4\n",
    "tables/meetings.csv": MEETINGS,
    "tables/students.csv": "id,group,name\nSTU1,Year1,First student\nSTU2,Year1,Second student\n",
    "tables/enrolments.csv": "student,meeting\nSTU1,ROB\nSTU1,LAB\n",
    "published.csv": TIMETABLE,
    "sections.csv": SECTIONS,
}
LINK = "timetable.html#mine/group:Year1%2F1,LAB%2F2,ROB"
BOOKINGS = (
    "name,dates,time,rooms,groups,public\nMidterm exam,2027-01-12,10:00-12:00,B,Year1,yes\n"
    "Hearing,2027-01-13,10:00-11:00,,Year1,\nOther exam,2027-01-14,10:00-11:00,,Year1/2,yes\n"
)
A_LECTURE = {
    "tables/meetings.csv": MEETINGS + "NEW,Geometry,lecture,1,L1,Year1,,\n",
    "published.csv": TIMETABLE + "NEW,Fri,08:00,09:00,A\n",
}


@pytest.fixture
def office(tmp_path, clock):
    return Office(tmp_path / "autumn", FILES)


def report(office, capsys, *words, out="out", timetable="published.csv"):
    """Returns what it says of students."""
    assert office.command("report", *words, timetable=timetable, out=out) == 0
    return [line for line in capsys.readouterr().out.splitlines() if line.startswith("Tell ")]


def links_in(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return {row["student"]: row["link"] for row in csv.DictReader(file)}


def meetings_at(page, folder, link):
    page.goto(f"{folder.as_uri()}/{link}")
    page.reload()
    return sorted(each.get_attribute("data-meeting") for each in page.locator(".block").all())


def to_tell(office):
    return [tuple(row[:1]) + tuple(row[2:5]) for row in office.app("publish")["students"]]


@pytest.mark.slow
def test_a_link_has_the_groups_events_and_later_classes(office, student, capsys):
    report(office, capsys)
    assert links_in(office.out / "sections.csv")["STU1"] == LINK
    office.write(A_LECTURE | {"tables/bookings.csv": BOOKINGS})
    assert not report(office, capsys)
    report(office, capsys, "--students", out="public")
    assert not private_in(office.public, "STU", "First student", "Hearing")
    assert not (office.folder / "public-office").exists()

    assert meetings_at(student, office.public, LINK) == ["ALG", "LAB/2", "NEW", "ROB", "TUT/1"]
    booked = ["Midterm exam · B 10:00–12:00", "Booked 10:00–11:00"]
    expect(student.locator(".booked")).to_have_text(booked)
    with student.expect_download() as saved:
        student.get_by_role("button", name="Calendar").click()
    events = icalendar.Calendar.from_ical(saved.value.path().read_bytes()).walk("vevent")
    starts = ((each.start.astimezone(ZONE), each["summary"]) for each in events)
    assert [f"{at:%d %H} {title}" for at, title in sorted(starts) if f"{at:%V}" == "02"] == [
        "11 08 Algebra (lecture)",
        "12 08 Algebra (tutorial)",
        "12 10 Midterm exam",
        "13 08 Robotics (lecture)",
        "13 10 Booked",
        "14 09 Robotics (lab)",
        "15 08 Geometry (lecture)",
    ]
    assert len({each["uid"] for each in events}) == len(events)


@pytest.mark.slow
def test_links_and_bookmarks_survive_renamings(office, student):
    office.start().app("publish/now")
    for old, new in [("LAB", "PRA"), ("ROB", "R"), ("R", "RO")]:
        office.rename("meetings", old, new)
        office.app("publish/now")
    office.rename("groups", "Year1", "Y1")
    office.rename("rooms", "A", "Hall")
    assert not to_tell(office)
    office.app("publish/now")
    assert meetings_at(student, office.public, LINK) == ["ALG", "PRA/2", "RO", "TUT/1"]
    expect(student.locator(".caution")).to_have_count(0)
    assert len(meetings_at(student, office.public, "timetable.html#room/A")) == 6
    assert len(meetings_at(student, office.public, "timetable.html#group/Year1")) == 3

    # The first link would now lead to Algebra in place of Robotics.
    office.rename("meetings", "ALG", "ROB")
    assert to_tell(office) == [("STU1", "", "RO", "timetable.html#mine/group:Y1%2F1,PRA%2F2,RO")]
    office.app("publish/now")
    assert not to_tell(office)


@pytest.mark.slow
@pytest.mark.parametrize("term", [True, False])
def test_a_link_survives_an_id_that_is_changed_in_the_files(office, student, capsys, term):
    if not term:
        office.write({"config.yaml": FILES["config.yaml"].partition("term:")[0]})
    report(office, capsys)
    for name in ("tables/meetings.csv", "tables/enrolments.csv", "published.csv"):
        office.change_file(name, "ROB", "RO")
    assert not report(office, capsys) and not report(office, capsys)
    assert meetings_at(student, office.out, LINK) == ["ALG", "LAB/2", "RO", "TUT/1"]


def test_the_office_is_told_once_whose_enrolments_have_changed(office):
    office.start().app("publish/now")
    office.app.edit("enrolments", (4, "student", "STU2"), (4, "meeting", "ROB"))
    told = [("STU2", "", "ROB", "timetable.html#mine/group:Year1%2F2,ROB")]
    assert to_tell(office) == told
    office.app("publish/now")
    shown = office.start().app("publish")
    assert not shown["students"] and shown["notices"][0]["students"][0][4] == told[0][3]
    assert not private_in(office.public, "STU", "Second student")


def test_the_terminal_names_them(office, capsys):
    report(office, capsys)
    report(office, capsys, "--students", out="public")
    office.change_file("tables/enrolments.csv", "STU1,ROB", "STU2,ROB")
    told = ["Tell 2 students of another section or a new link: STU1 and STU2."]
    assert report(office, capsys, out="public", timetable="out/timetable.csv") == told
    assert report(office, capsys) == told and not report(office, capsys)
    [changes] = (office.out / "section-changes").iterdir()
    assert links_in(changes) == links_in(office.out / "student-links.csv")


@pytest.mark.slow
@pytest.mark.parametrize("change", [A_LECTURE, {"tables/bookings.csv": BOOKINGS}])
def test_a_link_that_lists_meetings_opens_and_is_told_of_once_it_lacks_something(
    office, student, capsys, change
):
    report(office, capsys)
    listed = "timetable.html#mine/ALG,LAB%2F2,ROB,TUT%2F1"
    sections = office.out / "sections.csv"
    sections.write_bytes(sections.read_bytes().replace(LINK.encode(), listed.encode()))
    assert not report(office, capsys)
    assert meetings_at(student, office.out, listed) == ["ALG", "LAB/2", "ROB", "TUT/1"]
    office.write(change)
    assert report(office, capsys) == ["Tell 1 student of another section or a new link: STU1."]


@pytest.mark.slow
def test_ticks_are_still_there_after_another_tab_and_on_the_next_visit(office, student, capsys):
    report(office, capsys, "--students", out="public")
    assert not meetings_at(student, office.public, "timetable.html#mine")
    student.get_by_role("checkbox", name="ROB lecture").check()
    student.get_by_role("checkbox", name="Year1/2").check()
    expect(student.get_by_role("checkbox", name="TUT/2", checked=True)).to_be_disabled()
    for is_next_visit in (False, True):
        student.get_by_role("link", name="Rooms").click()
        expect(student.locator("h1")).to_have_text("A")
        if is_next_visit:
            student.reload()
        student.get_by_role("link", name="My timetable").click()
        expect(student.locator(".course")).to_have_text(["Algebra", "Algebra", "Robotics"])
        assert student.url.endswith("#mine/group:Year1%2F2,ROB")
