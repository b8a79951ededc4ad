"""Students whose group is booked during a lesson that they are enrolled in."""

import json

import pytest

from tests.helpers import command

pytestmark = pytest.mark.usefixtures("before_the_term")

CONFIG = """calendar: {days: [Mon, Tue], slots_per_day: 4}
term: {first_day: 2027-03-01, last_day: 2027-03-23, timezone: UTC}
"""
TABLES = {
    "rooms": "id\nA\nB\n",
    "groups": "id,size\nY1,4\nY2,2\n",
    "meetings": "id,blocks,course,groups,sections,limit\n"
    "LAB,2,Graphics,,2,3\nTUT,1,Calculus,Y1,2,\nALG,1,Algebra,Y2,,\n",
    "students": "id,group\nS1,Y1\nS2,Y1\nS3,Y1\nS4,Y2\n",
    "enrolments": "student,meeting\nS1,LAB;ALG\nS2,LAB\nS3,LAB\nS4,LAB\n",
}
GIVEN = """meeting,day,start,end,room
LAB/1,Mon,08:00,10:00,A
LAB/2,Mon,10:00,12:00,A
TUT/1,Tue,08:00,09:00,A
TUT/2,Tue,09:00,10:00,A
ALG,Tue,11:00,12:00,A
"""
SECTIONS = "student,section\nS1,LAB/1\nS2,LAB/1\nS3,LAB/2\nS4,LAB/1\nS1,Y1/1\nS2,Y1/2\nS3,Y1/2\n"
EXAM = "Exam,2027-03-01; 2027-03-08,09:00-10:00,Y1"


@pytest.fixture
def booked(write, tmp_path):
    (out := tmp_path / "out").mkdir()
    (out / "timetable.csv").write_text(GIVEN, encoding="utf-8")
    (out / "sections.csv").write_text(SECTIONS, encoding="utf-8")
    return lambda row, **more: write(
        CONFIG, bookings=f"name,dates,time,groups\n{row}\n", **TABLES, **more
    )


def test_term_and_publish_tell_of_the_lessons_to_come(booked, app_on, before_the_term):
    app = app_on(booked(EXAM))
    (told,) = app("term")["doubleBooked"]
    assert "'Exam' (09:00-10:00) takes 2 students of Graphics" in told
    assert told.count("08:00-10:00") == 2 and "S1" not in told
    assert not app("term")["clashes"] and not app("term/propose")["proposals"]
    app("publish/now")
    before_the_term.move_to("2027-03-02 12:00+00:00")
    assert app("term")["doubleBooked"][0].count("08:00-10:00") == 1
    before_the_term.move_to("2027-03-08 12:00+00:00")
    assert not app("term")["doubleBooked"]


@pytest.mark.parametrize(
    ("booking", "exception", "told"),
    [
        ("Trip,2027-03-01,,Y1", "", ["2 students of Graphics", "1 student of Graphics"]),
        ("Trip,2027-03-01,,Y1", "LAB/1,2027-03-01,yes,", ["1 student of Graphics"]),
        ("Trip,2027-03-02,10:00-11:00,Y2", "LAB/1,2027-03-01,,2027-03-02", []),
        ("Trip,2027-03-02,09:00-11:00,Y2", "LAB/1,2027-03-01,,2027-03-02", ["1 student of Gra"]),
        ("Trip,2027-03-02,11:00-12:00,Y1", "", ["1 student of Algebra"]),
        ("Trip,2027-03-02,08:00-10:00,Y1", "", []),  # which is a clash
    ],
)
def test_only_those_who_would_be_at_both_count(booked, app_on, booking, exception, told):
    config = booked(booking, exceptions=f"meeting,date,cancelled,new_date\n{exception}\n")
    found = [text for text in app_on(config)("term")["doubleBooked"] if "Trip" in text]
    assert all(words in text for words, text in zip(told, found, strict=True))


def test_a_command_that_publishes_tells_of_it_and_strict_lets_it_pass(booked, tmp_path, capsys):
    given = booked(EXAM), "--timetable", tmp_path / "out" / "timetable.csv", "--strict"
    assert command("check", *given, "--json") == 0
    assert not json.loads(capsys.readouterr().out)["clashes"]
    assert command("report", *given, "--out", public := tmp_path / "web", "--students") == 0
    assert "takes 2 students of LAB/1" in "".join(capsys.readouterr())
    assert not [path for path in public.rglob("*.*") if b"Exam" in path.read_bytes()]


def test_a_lesson_counts_until_the_date_from_which_a_student_or_the_meeting_leaves(
    booked, app_on, before_the_term
):
    app = app_on(booked("Exam,2027-03-08; 2027-03-22,09:00-10:00,Y1"))
    app("publish/now")
    before_the_term.move_to("2027-03-02 12:00+00:00")
    for student in ("S1", "S2"):
        app("students/move", student=student, place="LAB/2")
    app("publish/since", since="2027-03-15")
    [told] = app("publish")["doubleBooked"]
    assert "takes 2 students" in told and "03-08" in told and "03-22" not in told
    app("undo"), app("undo")
    stamp = app("table", table="meetings")["stamp"]
    row = [(2, column, "") for column in app.rows("meetings")[2]]
    app("table/edit", table="meetings", stamp=stamp, label="deleting", cells=row, others="delete")
    for _ in ("before", "after"):
        [told] = app("publish")["doubleBooked"]
        assert "takes 2 students" in told and "03-22" not in told
        app("publish/now")


def test_a_move_into_the_students_exam_is_marked(booked, app_on):
    app = app_on(booked("Other,2027-03-22,08:00-09:00,Y2"))
    app("term/book", name="Exam", room="B", date="2027-03-08", time="10:00-11:00", group="Y1")
    app("term/change", changes=[{"lesson": lesson_of(app, "LAB/2"), "cancelled": True}])
    times = app("term/options", lesson=lesson_of(app, "LAB/1"))["times"]
    clashes = {begins // 60: n for date, begins, _, n in times if date == "2027-03-08"}
    assert (clashes[9], clashes[10]) == (2, 2)
    # S1 has the tutorial at 8, S2 that at 9.
    assert [n for date, begins, _, n in times if (date, begins) == ("2027-03-09", 480)] == [2]


def lesson_of(app, meeting):
    [uid] = [
        each["uid"] for each in app("term")["page"]["term"]["events"] if each["meeting"] == meeting
    ]
    return {"uid": uid, "planned": "2027-03-08"}
