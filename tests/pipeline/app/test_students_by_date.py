"""What the weekly timetable cannot know of students: full sections and overlaps on some dates."""

import pytest

from tests.helpers import command
from tests.pipeline.app.test_double_booked import CONFIG, GIVEN, SECTIONS, TABLES, lesson_of

pytestmark = pytest.mark.usefixtures("before_the_term")


@pytest.fixture
def project(write, tmp_path):
    (out := tmp_path / "out").mkdir()
    (out / "timetable.csv").write_text(GIVEN, encoding="utf-8")
    (out / "sections.csv").write_text(SECTIONS, encoding="utf-8")
    return lambda **more: write(CONFIG, **TABLES, **more)


@pytest.fixture
def in_term(project, app_on, before_the_term):
    app = app_on(project())
    app("publish/now")
    before_the_term.move_to("2027-03-02 12:00+00:00")
    return app


def trouble_of(app):
    return {id: trouble for id, _, _, trouble in app("students")["listed"]}


def test_a_place_that_is_left_from_a_later_date_is_not_free_until_then(in_term, before_the_term):
    app = in_term
    app("students/move", student="S1", place="LAB/2")
    app("publish/now", since="2027-03-16")
    assert not app("students")["overfull"]
    app("students/move", student="S3", place="LAB/1")
    for screen in ("students", "term", "publish"):
        [told] = app(screen)["overfull"]
        assert "has 4 students on Mon 2027-03-08 and Mon 2027-03-15" in told
        assert "its limit is now 3" in told and "S1" not in told
    assert not app("publish/since", since="2027-03-16")["overfull"]
    app("publish/now", since="2027-03-02")
    assert app("students")["overfull"]
    before_the_term.move_to("2027-03-15 12:00+00:00")
    assert not app("students")["overfull"]


def test_a_student_who_leaves_sooner_than_was_announced_is_told_what_they_leave(in_term):
    app = in_term
    app("students/move", student="S1", place="LAB/2")
    app("publish/now", since="2027-03-16")
    app.edit("meetings", (2, "sections", "3"))
    app.order("move", block=["LAB/3", -1, 0, 2, ""], day=0, start=2, room="B")
    app("students/move", student="S1", place="LAB/3")
    [told] = app("publish/since", since="2027-03-02")["students"]
    assert (told[0], *told[2:4]) == ("S1", "LAB/1;LAB/2", "LAB/3")


def test_a_moved_lesson_is_a_clash_for_the_students_who_have_another_then(in_term):
    app = in_term
    move = {"lesson": lesson_of(app, "LAB/2"), "date": "2027-03-09", "begins": 600, "room": "B"}
    app("term/change", changes=[move])
    assert not app("term")["doubleBooked"] and not trouble_of(app)
    app("students/move", student="S1", place="LAB/2")
    clash = "ALG and LAB/2 on Tue 2027-03-09"
    assert trouble_of(app) == {"S1": clash}
    shown = app("publish")
    assert [(each[0], each[5]) for each in shown["students"]] == [("S1", clash)]
    [told] = shown["doubleBooked"]
    assert "overlap for 1 student on Tue 2027-03-09" in told
    # From a later date on, they miss the lesson that was moved.
    assert not app("publish/since", since="2027-03-10")["doubleBooked"]
    assert not trouble_of(app)


def test_a_command_tells_of_an_overlap_but_not_twice_of_a_weekly_one(project, tmp_path, capsys):
    header = "meeting,date,new_date,new_start,new_room\n"
    config = project(exceptions=f"{header}LAB/1,2027-03-08,2027-03-09,10:00,B\n")
    given = tmp_path / "out" / "timetable.csv"
    assert command("report", config, "--timetable", given, "--strict") == 0
    assert "ALG and LAB/1 overlap for 2 students on Tue 2027-03-09" in "".join(capsys.readouterr())
    weekly = GIVEN.replace("ALG,Tue,11:00,12:00,A", "ALG,Mon,08:00,09:00,B")
    given.write_text(weekly, encoding="utf-8")
    config = project(
        exceptions=f"{header}LAB/1,2027-03-08,,,A\nTUT/1,2027-03-09,2027-03-08,11:00,B"
    )
    assert command("report", config, "--timetable", given) == 0
    assert "ALG and LAB/1 overlap" not in "".join(capsys.readouterr())


def test_a_student_who_changes_group_is_told_which_and_from_when(in_term):
    app = in_term
    app.edit("students", (4, "group", "Y2"))
    [(id, _, left, joined, *_, since)] = app("publish/since", since="2027-03-15")["students"]
    assert (id, left, joined, since) == ("S3", "Y1/2", "Y2", "2027-03-15")
    app("publish/now")
    [kept] = app("publish")["notices"][0]["students"]
    assert (kept[3], kept[-1]) == ("Y2", "2027-03-15")


def link_of(app, student):
    return next(row for row in app.download("sections").decode().splitlines() if student in row)


@pytest.mark.parametrize("change", [{"date": "2027-03-22", "room": "B"}, {"cancelled": True}])
def test_a_link_keeps_its_dates_while_an_earlier_lesson_is_owed(in_term, before_the_term, change):
    app = in_term
    app("students/move", student="S2", place="LAB/2")
    app("term/change", changes=[{"lesson": lesson_of(app, "LAB/1")} | change])
    app("publish/now", since="2027-03-15")
    before_the_term.move_to("2027-03-16 12:00+00:00")
    assert "LAB%2F1@before=2027-03-15" in link_of(app, "S2")
    assert not app("publish")["students"]
    before_the_term.move_to("2027-03-23 12:00+00:00")
    assert ("@before" in link_of(app, "S2")) == ("cancelled" in change)


def test_what_holds_at_once_is_told_apart_from_what_waits(in_term):
    app = in_term
    app.edit("enrolments", (4, "meeting", ""), (4, "student", ""))
    app("publish/now")
    app.edit("enrolments", (6, "student", "S3"), (6, "meeting", "LAB/2"))
    app("students/swap", student="S3", place="Y1/1", partner="S1")
    rows = app("publish/since", since="2027-03-15")["students"]
    told = [(left, joined, since) for id, _, left, joined, _, _, since in rows if id == "S3"]
    assert told == [("", "LAB/2", ""), ("Y1/2", "Y1/1", "2027-03-15")]


def test_a_proposal_counts_its_clashes_as_they_are_once_all_are_accepted(project, app_on):
    away = "name,dates,time,groups\nA,2027-03-02,08:00-11:00,Y1\nB,2027-03-02,,Y2\n"
    proposals = app_on(project(bookings=away))("term/propose")["proposals"]
    # S1 has this tutorial, and Algebra, which leaves that hour.
    [tutorial] = [each for each in proposals if each["was"]["begins"] == 480]
    assert (tutorial["now"]["date"], tutorial["now"]["begins"]) == ("2027-03-02", 660)
    assert tutorial["clashes"] == 0


def test_a_change_at_once_leaves_a_make_up_lesson_with_those_who_missed_it(
    in_term, before_the_term
):
    app = in_term
    move = {"lesson": lesson_of(app, "LAB/1"), "date": "2027-03-22", "room": "B"}
    app("term/change", changes=[move])
    app("publish/now")
    before_the_term.move_to("2027-03-10 12:00+00:00")
    app("students/swap", student="S3", place="LAB/1", partner="S2")
    app("publish/now")
    assert "LAB%2F1@before=2027-03-10,LAB%2F2@from=2027-03-10" in link_of(app, "S2")
    assert "LAB%2F1@from=2027-03-10,LAB%2F2@before=2027-03-10" in link_of(app, "S3")


def test_another_room_must_seat_the_class_list_whatever_the_size_says(project, app_on):
    app = app_on(project())
    app.edit("rooms", (3, "capacity", "1"), (2, "capacity", "9"))
    app.edit("groups", (3, "size", "1"))
    lesson = lesson_of(app, "ALG") | {"planned": "2027-03-09"}
    assert app("term/options", lesson=lesson)["rooms"] == []
    app("term/change", changes=[{"lesson": lesson, "room": "B"}])
    [told] = app("term")["shortOfSeats"]
    assert "has 2 students on its list, but its room B has 1 seat" in told


def test_a_groups_meetings_change_on_its_date_and_every_newcomer_is_told(write, app_on):
    tables = {
        "rooms": "id\nA\n",
        "meetings": "id,blocks,groups\nX,1,G\nY,1,H\n",
        "students": "id,group\nS1,G\nS2,H\n",
        "published": "meeting,day,start,end,room\nX,Mon,08:00,09:00,A\nY,Tue,08:00,09:00,A\n",
    }
    app = app_on(write(CONFIG, **tables))
    app("publish/now")
    app.edit("students", (2, "group", "H"), (4, "id", "S3"), (4, "group", "G"))
    rows = app("publish/since", since="2027-03-15")["students"]
    told = [(id, left, joined, since) for id, _, left, joined, _, _, since in rows]
    assert told == [("S1", "G;X", "H;Y", "2027-03-15"), ("S3", "", "G", "")]
    app("publish/now")
    assert not app("publish")["students"]
