"""Importing the kinds of list and grid that offices have. All are synthetic."""

import io
import sys

import openpyxl
import pytest
import urnik

from stages.messages import Words
from tests.helpers import command


@pytest.fixture
def read(tmp_path):
    def read(text, **answers):
        (tmp_path / "list.csv").write_text(text.replace("¶", "\n"), "utf-8")
        return urnik.read_file(tmp_path / "list.csv", answers)

    return read


def said(reading):
    assert not reading.refusal
    weeks = [reading.problem.meeting[block.meeting].weeks for block in reading.timetable]
    return [
        f"{each} {reading.problem.calendar.in_weeks(own)}".strip()
        for each, own in zip(reading.classes, weeks, strict=True)
    ]


def doubts(reading):
    return "\n".join(doubt.text for doubt in reading.warnings)


def asked(reading):
    return {question.key: question.answer for question in reading.questions if question.is_open}


LISTS = {
    "a term's dates beside the days": (
        "Course,Days,Start Time,End Time,Start Date,End Date"
        "¶Art,MW,09:00,09:50,2026-08-31,2026-12-11"
        "¶Law,M,10:00,10:50,2026-10-19,2026-12-11",
        ["Art on Mon 09:00-09:50", "Art on Wed 09:00-09:50", "Law on Mon 10:00-10:50 weeks 8-15"],
    ),
    "several dates": (
        "Course,Date,Start,End¶Art,1.3.2027 - 31.5.2027,9:00,11:00"
        '¶Law,"2.3.2027, 16.3.2027",9:00,11:00',
        ["Art on Mon 09:00-11:00", "Law on Tue 09:00-11:00 weeks 1, 3"],
    ),
    "date and time in one cell": (
        "Course,Start,End¶Art,2027-01-11 13:00:00+01:00,2027-01-11 15:00:00+01:00"
        "¶Art,2027-01-18 13:00:00+01:00,2027-01-18 15:00:00+01:00"
        "¶Law,2027-01-12 08:00:00+01:00,2027-01-12 10:00:00+01:00",
        ["Art on Mon 13:00-15:00", "Law on Tue 08:00-10:00 odd weeks"],
    ),
    "pm on the end only": (
        "Course,Day,Time¶Art,Mon,11:00-12:15pm¶Law,Tue,02:00-03:15 PM",
        ["Art on Mon 11:00-12:15", "Law on Tue 14:00-15:15"],
    ),
    "fractions of a day": ("Course,Day,Start,End¶Art,Mon,0.625,0.75", ["Art on Mon 15:00-18:00"]),
    "no colon": ("Course,Day,Time¶Art,Mon,0645-0910", ["Art on Mon 06:45-09:10"]),
    "the day in the time": (
        "Asignatura,Horario¶Arte,Ma 19:01:00 - 20:20:00¶Ley,Ju 8:31:00 - 9:50:00",
        ["Arte on Tue 19:01-20:20", "Ley on Thu 08:31-09:50"],
    ),
    "letters for days": (
        "Course,Day,Time¶Art,TT,9:00-10:00",
        ["Art on Tue 09:00-10:00", "Art on Thu 09:00-10:00"],
    ),
    "a column for each day": (
        "Course,Mon,Tue,Wed,Thu,Fri,Begin,End,Room¶Art,Y,N,Y,N,N,0900,0950,A1"
        "¶Law,N,Y,N,N,N,0900,0950,A1",
        [
            "Art on Mon 09:00-09:50 in A1",
            "Art on Wed 09:00-09:50 in A1",
            "Law on Tue 09:00-09:50 in A1",
        ],
    ),
    "times under the days": (
        "Course,Room,Monday,Tuesday,Wednesday,Thursday,Friday¶Art,A1,9:00-10:00,,10:00-11:00,,"
        "¶Law,A2,,9:00-11:00,,,",
        [
            "Art on Mon 09:00-10:00 in A1",
            "Art on Wed 10:00-11:00 in A1",
            "Law on Tue 09:00-11:00 in A2",
        ],
    ),
    "written once": (
        "Day,Time,Course,Room¶Monday,08:30-09:50,,¶,10:00-11:20,Art,A1¶,,Law,A2"
        "¶Tuesday,08:30-09:50,Art,A1",
        [
            "Art on Mon 10:00-11:20 in A1",
            "Art on Tue 08:30-09:50 in A1",
            "Law on Mon 10:00-11:20 in A2",
        ],
    ),
    "days as headings": (
        "Time,Course,Room¶Monday,,¶8:00-10:00,Art,A1¶10:00-11:30,Law,A1¶Tuesday,,"
        "¶8:00-10:00,Maths,A1",
        [
            "Art on Mon 08:00-10:00 in A1",
            "Law on Mon 10:00-11:30 in A1",
            "Maths on Tue 08:00-10:00 in A1",
        ],
    ),
    "lines in parallel": (
        'Course,Days,Start,End,Room¶Art,"M¶F","09:00¶13:00","09:50¶13:50","A1¶B2"',
        ["Art on Mon 09:00-09:50 in A1", "Art on Fri 13:00-13:50 in B2"],
    ),
    "a row for each hour": (
        "Activity Id,Day,Hour,Subject,Teachers¶1,Monday,08:00-09:00,Art,L1+L2"
        "¶1,Monday,09:00-10:00,Art,L1+L2"
        "¶2,Monday,10:00-11:00,Art,L1+L2",
        ["Art on Mon 08:00-10:00 by L1 and L2", "Art on Mon 10:00-11:00 by L1 and L2"],
    ),
    "odd weeks of a range": (
        "Course,Day,Time,Weeks¶Art,Mon,9:00-10:00,1-5 odd¶Law,Mon,9:00-10:00,2 - 8",
        ["Art on Mon 09:00-10:00 weeks 1, 3, 5", "Law on Mon 09:00-10:00 weeks 2-8"],
    ),
    "buildings": (
        "Course,Day,Time,Building,Room¶Art,Mon,9:00-10:00,Arts,101¶Law,Mon,9:00-10:00,Old,101",
        ["Art on Mon 09:00-10:00 in Arts 101", "Law on Mon 09:00-10:00 in Old 101"],
    ),
    "rooms that only look alike, or look online": (
        "Course,Day,Time,Room¶A,Mon,9:00-10:00,-1.05¶B,Mon,9:00-10:00,1.05"
        "¶C,Mon,9:00-10:00,Remote Sensing Lab¶D,Mon,9:00-10:00,MS Teams",
        [
            "A on Mon 09:00-10:00 in -1.05",
            "B on Mon 09:00-10:00 in 1.05",
            "C on Mon 09:00-10:00 in Remote Sensing Lab",
            "D on Mon 09:00-10:00",
        ],
    ),
    "a team without a room": (
        "Course,Section,Lecturer,Day,Time¶Art,S1,L1,Mon,9:00-10:00¶Art,S1,L2,Mon,9:00-10:00",
        ["Art on Mon 09:00-10:00 by L1 and L2 for S1"],
    ),
    "subgroups": (
        "Course,Group,Day,Time¶Art,111,Mon,9:00-10:00¶Law,111/1,Tue,9:00-10:00"
        "¶Law,111/2,Wed,9:00-10:00",
        [
            "Art on Mon 09:00-10:00 for 111/1 and 111/2",
            "Law on Tue 09:00-10:00 for 111/1",
            "Law on Wed 09:00-10:00 for 111/2",
        ],
    ),
    "a length": ("Course,Day,Start,Duration¶Art,Mon,9:00,90", ["Art on Mon 09:00-10:30"]),
    "two lines of header": (
        "Course,Day,Time,,Room¶,,from,to,¶Art,Mon,9:00,10:30,A1",
        ["Art on Mon 09:00-10:30 in A1"],
    ),
    "a grid with a column of rooms": (
        "Time,Monday,Tuesday,Wednesday,Room¶08:00-09:00,Art,,Law,A1¶09:00-10:00,Art,,,A1"
        "¶08:00-09:00,,Law,,A2",
        [
            "Art on Mon 08:00-10:00 in A1",
            "Law on Wed 08:00-09:00 in A1",
            "Law on Tue 08:00-09:00 in A2",
        ],
    ),
    "a grid with a column of rooms for each day": (
        "Time,Monday,,Tuesday,,Wednesday,¶,Course,Room,Course,Room,Course,Room"
        "¶08:00-09:00,Art,Room 1,,,Law,Room 2¶09:00-10:00,,,Maths,Room 1,,",
        [
            "Art on Mon 08:00-09:00 in Room 1",
            "Law on Wed 08:00-09:00 in Room 2",
            "Maths on Tue 09:00-10:00 in Room 1",
        ],
    ),
    "grids side by side": (
        "Group 1,,,,Group 2,,,¶,Mon,Tue,Wed,,Mon,Tue,Wed¶8:00-9:00,Art,,,8:00-9:00,,Law,"
        "¶9:00-10:00,,,Maths,9:00-10:00,,,",
        [
            "Art on Mon 08:00-09:00 for Group 1",
            "Maths on Wed 09:00-10:00 for Group 1",
            "Law on Tue 08:00-09:00 for Group 2",
        ],
    ),
    "several classes in a cell": (
        ',09:00-12:00,13:00-16:00¶Pazartesi,"Derslik 301: Sanat [1. Sınıf] - Dr. A'
        '¶Derslik 305: Hukuk [2. Sınıf] - Dr. B",'
        "¶Salı,,Derslik 301: Tarih [1. Sınıf] - Dr. A",
        [
            "Sanat on Mon 09:00-12:00 in Derslik 301 by Dr. A for 1. Sınıf",
            "Hukuk on Mon 09:00-12:00 in Derslik 305 by Dr. B for 2. Sınıf",
            "Tarih on Tue 13:00-16:00 in Derslik 301 by Dr. A for 1. Sınıf",
        ],
    ),
    "names with and without a title": (
        'Room,8:00-9:00,9:00-10:00,10:00-11:00¶Monday,,,¶R1,"Art¶Dr. A","Law¶Second Lecturer",'
        '¶Tuesday,,,¶R1,,"Maths¶Third Lecturer",',
        [
            "Art on Mon 08:00-09:00 in R1 by Dr. A",
            "Law on Mon 09:00-10:00 in R1 by Second Lecturer",
            "Maths on Tue 09:00-10:00 in R1 by Third Lecturer",
        ],
    ),
}


@pytest.mark.parametrize("kind", LISTS)
def test_what_the_file_says_is_read_without_a_doubt(read, kind):
    text, classes = LISTS[kind]
    reading = read(text)
    if reading.problem.term:  # the one thing that a file with dates does not say
        reading = read(text, timezone="Europe/Paris")
    assert (said(reading), doubts(reading)) == (classes, "")


QUESTIONS = {
    "afternoon": ("Course,Day,Time¶Art,Mon,1:00-2:50", "no", "13:00-14:50", "01:00-02:50"),
    "dash": ("Disciplina,Dias,Horario¶Arte,Seg-Qua,07:30-09:10", "range", "Wed", "Tue"),
    "bells": ("Course,Day,Period¶Art,Mon,1-2", "7:30-8:15,8:20-9:05", "08:00-10:00", "07:30-09:05"),
    "monday": (
        "Course,Day,Time¶A,2,8:00-9:00¶B,3,8:00-9:00¶C,6,8:00-9:00",
        "1",
        "A on Mon",
        "A on Tue",
    ),
    "term": (
        "Term,Course,Day,Time¶Fall,A,M,8:00-9:00¶Spring,B,M,8:00-9:00",
        "Spring",
        "A on",
        "B on",
    ),
    "length": ("Course,Day,Hour¶Art,Mon,20 h", "45", "20:00-21:00", "20:00-20:45"),
    "timezone": (
        "Course,Start,End¶Art,2027-01-11 13:00:00+00:00,2027-01-11 15:00:00+00:00",
        "Europe/Paris",
        "13:00-15:00",
        "14:00-16:00",
    ),
    "rows": (
        ",Mon,Tue,Wed¶8:00-9:30,Art,Law,¶,Room 1,Room 2,¶10:00-11:30,,Art,¶,,Room 1,",
        "classes",
        "Art on Mon 08:00-09:30 in Room 1",
        "Room 1 on Mon",
    ),
}


@pytest.mark.parametrize("key", QUESTIONS)
def test_what_the_file_does_not_say_is_a_question(read, key):
    text, answer, guessed, told = QUESTIONS[key]
    first, second = read(text), read(text, **{key: answer})
    assert key in asked(first) and f'--answer "{key}=' in doubts(first)
    assert guessed in "".join(said(first)) and told not in "".join(said(first))
    assert told in "".join(said(second)) and key not in asked(second)


@pytest.mark.parametrize(
    "rows, doubt",
    [
        ("Art,L1,Mon,10:30AM-11:45PM,A", "row 2: Art on Mon 10:30-23:45 in A by L1 lasts 13 hours"),
        ("Art,L1,Mon,2:00AM-3:15AM,A", "row 2: 'Art' starts at 02:00"),
        ("Art,L1,Mon,8:00-9:00,A¶Law,L2,Mon,8:00-9:00,A", "rows 2 and 3: 'Art' and 'Law' share A"),
        ("Art,L1,Mon,8:00-9:00,A¶Law,L2,,8:00-9:00,A", "row 3: left out, since it has no day"),
        ("¶".join(f"C{n},L1,Mon,8:00-9:00,R{n}" for n in range(9)), "not look like a timetable"),
    ],
)
def test_what_is_unlike_a_timetable_is_doubted(read, rows, doubt):
    assert doubt in doubts(read(f"Course,Lecturer,Day,Time,Room¶{rows}"))


@pytest.mark.parametrize("header", ["Weekly hours", "FacultyLoad", "Faculty Department", "Faculty"])
def test_a_column_that_only_sounds_like_one_of_ours_is_not_read(read, header):
    reading = read(f"Course,{header},Lecturer,Day,Time¶Art,4,L1,Mon,9:00-11:00")
    assert said(reading) == ["Art on Mon 09:00-11:00 by L1"] and header in doubts(reading)


def test_a_date_that_is_not_its_day_is_doubted(read):
    rows = "A,Mon,2027-03-01,9:00-11:00¶B,Fri,2027-03-02,9:00-11:00¶C,Wed,2027-03-03,9:00-11:00"
    assert "row 3: 2027-03-02 is no Fri" in doubts(read(f"Course,Day,Date,Time¶{rows}"))


def test_a_list_without_headers_and_with_rows_that_go_on(read):
    reading = read(
        "GEO F120,FIELD METHODS,P1,Instructor A,7214,M  6 7¶,,,Instructor B,,"
        "¶GEO F121,EARTH SYSTEMS,L1,Instructor C,8101,T Th  3¶,Tutorial,T1,Instructor A,8251,W  1"
        '¶GEO F340,SEISMIC DATA,L1,Instructor B,"8253(M)¶8102(F)",M  5  F  2'
    )
    assert said(reading) == [
        "GEO F120 FIELD METHODS on Mon 13:00-15:00 in 7214 by Instructor A and Instructor B for P1",
        "GEO F121 EARTH SYSTEMS on Tue 10:00-11:00 in 8101 by Instructor C for L1",
        "GEO F121 EARTH SYSTEMS on Thu 10:00-11:00 in 8101 by Instructor C for L1",
        "GEO F121 EARTH SYSTEMS on Wed 08:00-09:00 in 8251 by Instructor A for T1",
        "GEO F340 SEISMIC DATA on Mon 12:00-13:00 in 8253 by Instructor B for L1",
        "GEO F340 SEISMIC DATA on Fri 09:00-10:00 in 8102 by Instructor B for L1",
    ]
    assert [source.row for source in reading.classes[0].sources] == [1, 2]


def test_rows_that_a_later_one_ties_together_keep_their_order(read):
    rows = ("Law,lecture,North", "Art,lab,South", "Law,lab,South")
    lines = [f"{row},Mon,8:00-9:00,A1" for row in rows]
    [one] = read("¶".join(["Course,Type,Lecturer,Day,Time,Room", *lines])).classes
    assert (one.course, one.type) == ("Art / Law", "lecture")
    assert [source.row for source in one.sources] == [2, 3, 4]


def test_merged_cells_give_groups_lengths_and_weeks(tmp_path):
    book = openpyxl.Workbook()
    sheet = book.active
    sheet.title = "Orar"
    for row in [
        [None, None, "GE-311", "GE-312"],
        ["Luni", "8.00-9.30", "c. Mecanica Lectorescu A.\n4-1"],
        [],
        [None, "9.45-11.15", "sem. Cartografie Profesorescu B. 231"],
        [None, None, None, "sem. Cartografie\nProfesorescu B.\n231"],
        ["Marți", "8.00-9.30", "lab. Chimia Lectorescu A. 140"],
        [],
        [None, "9.45-11.15"],
    ]:
        sheet.append(row)
    for area in ("A2:A5", "A6:A9", "B2:B3", "B4:B5", "B6:B7", "B8:B9", "C2:D3", "C6:C9"):
        sheet.merge_cells(area)
    book.save(tmp_path / "orar.xlsx")
    reading = urnik.read_file(tmp_path / "orar.xlsx")
    assert said(reading) == [
        "c. Mecanica on Mon 08:00-09:30 in 4-1 by Lectorescu A. for GE-311 and GE-312",
        "sem. Cartografie on Mon 09:45-11:15 in 231 by Profesorescu B. for GE-311 odd weeks",
        "sem. Cartografie on Mon 09:45-11:15 in 231 by Profesorescu B. for GE-312 even weeks",
        "lab. Chimia on Tue 08:00-11:15 in 140 by Lectorescu A. for GE-311",
    ]
    assert str(reading.classes[3].sources[0]) == "sheet Orar, cell C6"


def test_of_two_readings_the_one_without_clashes_is_taken(read):
    """By its looks the second column is the room, but then every room is taken twice."""
    rows = [
        f"{course},{floor},{day},8:00-9:00,{room}"
        for day in ("Mon", "Tue", "Wed")
        for course, floor, room in (
            ("Algebra", 101, "A1"),
            ("Biology", 101, "A2"),
            ("Drawing", 102, "A3"),
            ("Finance", 102, "A4"),
        )
    ]
    reading = read("¶".join(rows))
    assert [room.id for room in reading.problem.rooms] == ["A1", "A2", "A3", "A4"]


def test_a_list_of_what_to_teach_gives_meetings_and_no_timetable(tmp_path):
    (tmp_path / "list.csv").write_text(
        "Course,Group,Hours,Lecturer,Size\nArt,G1,5,L1,30\nLaw,G1,2,L2,30"
    )
    assert command("import", tmp_path / "list.csv", tmp_path / "in") == 0
    project = urnik.load(tmp_path / "in")
    assert [meeting.blocks for meeting in project.problem.meetings] == [(3, 2), (2,)]
    assert not (tmp_path / "in" / "published.csv").exists()
    assert urnik.solve(project, steps=1000, workers=1).timetable


def test_a_new_timetable_keeps_the_days_and_the_room_of_a_meeting(read):
    reading = read(
        "Course,Lecturer,Days,Time,Room¶Art,L1,MW,9:00-10:00,A¶Law,L2,TR,9:00-10:00,B"
        "¶Maths,L3,F,10:00-11:00,A"
    )
    blocks = urnik.solve(reading.problem, steps=50_000, workers=1).timetable
    art = [block for block in blocks if block.meeting == "M1"]
    assert sorted(block.day for block in art) == [0, 2] and len({block.room for block in art}) == 1


@pytest.mark.slow
def test_our_own_timetable_comes_back_without_a_doubt(tmp_path):
    project = urnik.load("configs/department-term.yaml")
    result = urnik.solve(project, steps=20_000, workers=1)
    urnik.save(project, result, tmp_path, publish=False)
    reading = urnik.read_file(tmp_path / "timetable.csv")

    def places(problem, blocks):
        return sorted((b.meeting, problem.calendar.when(*b[1:4]), b.room) for b in blocks)

    assert not reading.warnings
    assert places(reading.problem, reading.timetable) == places(project.problem, result.timetable)


def test_next_terms_file_needs_no_answers(tmp_path, capsys):
    for name, course in (("autumn", "Art"), ("spring", "Law")):
        (tmp_path / f"{name}.csv").write_text(f"Was,Wann,Zeit\n{course},Montag,1:00-2:00\n")
    flags = ["--columns", "Was=course", "--answer", "afternoon=yes"]
    assert command("import", tmp_path / "autumn.csv", tmp_path / "autumn", *flags) == 0
    assert command("import", tmp_path / "spring.csv", tmp_path / "spring") == 0
    far = tmp_path / "far" / "away"
    assert command("import", tmp_path / "spring.csv", far) == 2
    assert command("import", tmp_path / "spring.csv", far, "--answers", tmp_path / "autumn") == 0
    said = capsys.readouterr().out
    assert said.count("Law on Mon 13:00-14:00") == 2 and "am or pm" not in said


def test_answers_that_an_earlier_release_kept_are_taken(tmp_path):
    (tmp_path / "autumn").mkdir()
    (tmp_path / "autumn" / "answers.yaml").write_text(
        "layout:\n- a list with a row for each class\n- Was\n- Wann\n- Zeit\n"
        "answers:\n  column:Was: course\n  afternoon: 'no'\n"
    )
    (tmp_path / "spring.csv").write_text("Was,Wann,Zeit\nLaw,Montag,1:00-2:00\n")
    reading = urnik.import_file(tmp_path / "spring.csv", tmp_path / "spring")
    assert said(reading) == ["Law on Mon 01:00-02:00"]


class OnScreen(Words):
    def how_to(self, ways):
        return ways.on_screen


def test_a_screen_gets_no_flag_and_nothing_twice(read):
    reading = read("Course,Day,Time,Room,Notes¶Art,Mon,1:00-2:00,Online,x¶Law,,8:00-9:00,A,y")
    assert "afternoon" in asked(reading) and "left out, since it has no day" in doubts(reading)
    shown = "\n".join(map(OnScreen().say, reading.remarks))
    assert "'Notes' is not read." in shown and "It is taken for none." in shown
    assert "--" not in shown and "am or pm" not in shown and "it has no day" not in shown
    refused = read("Course,Day,Time¶Art,xx,8:00-9:00").refused
    assert "--days xx" in str(refused) and "--days" not in OnScreen().say(refused)


@pytest.mark.slow
def test_a_guessed_code_page_is_a_doubt(tmp_path):
    text = "Predmet,Dan,Ura\nRačunalništvo,pon,8:00-9:00\n"
    (path := tmp_path / "list.csv").write_text(text, "cp1250")
    assert [doubt.rule for doubt in urnik.read_file(path).warnings] == ["encoding"]
    told = urnik.read_file(path, encoding="cp1250")
    assert told.classes[0].course == "Računalništvo" and not told.warnings


def test_on_a_terminal_it_asks(tmp_path, monkeypatch, capsys):
    (tmp_path / "list.csv").write_text("Course,Day,Time\nArt,Mon,1:00-2:00\n")
    typed = io.StringIO("maybe\n2\n")
    typed.isatty = lambda: True
    monkeypatch.setattr(sys, "stdin", typed)
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    assert command("import", tmp_path / "list.csv", tmp_path / "in") == 0
    said = capsys.readouterr().out
    assert "2. at night" in said and "Art on Mon 01:00-02:00" in said


@pytest.mark.parametrize(
    "flags, cause",
    [
        (["--answer", "afternon=yes"], "did you mean 'afternoon'"),
        (["--answer", "afternoon=perhaps"], "'perhaps' is not one of yes or no"),
        (["--columns", "Cource=course"], "did you mean 'Course'"),
        (["--columns", "Course=corse"], "did you mean 'course'"),
    ],
)
def test_a_wrong_answer_is_refused(tmp_path, capsys, flags, cause):
    (tmp_path / "list.csv").write_text("Course,Day,Time\nArt,Mon,1:00-2:00\n")
    assert command("import", tmp_path / "list.csv", tmp_path / "in", *flags) == 2
    assert cause in capsys.readouterr().err and not (tmp_path / "in").exists()
