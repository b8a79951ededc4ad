"""A study plan becomes meetings."""

import pytest
import urnik
import xlsxwriter

from pipeline.write.uncut import uncut

PLAN = """Study plan 2027/28,,,,,,,,
Programme,Year,Semester,Course,Lecturer,Assistants,Hours (L+T+Lab),ECTS,Students
Mathematics,1,winter,Algebra,North,East,3+2+0,6,60
Mathematics,1,winter,Programming,South,East; West,2+0+4,7,60
Computing,1,winter,Programming,South,East; West,2+0+4,7,45
Computing,1,winter,Logic,North,West,2+1+0,5,45
Computing,1,summer,Databases,South,West,3+0+2,6,45
,,,Total,,,,31,
"""
ART = {("Art", "lecture"): 3, ("Art", "tutorial"): 2}


@pytest.fixture
def read(tmp_path):
    def read(text, **answers):
        (path := tmp_path / "plan.csv").write_text(text.replace("¶", "\n"), "utf-8")
        given = {key.replace("_", "-"): value for key, value in answers.items()}
        return urnik.read_file(path, given)

    return read


def meetings(reading):
    return uncut(reading.problem).problem.meetings


def hours(reading):
    return {(each.course, each.type): sum(each.blocks) for each in meetings(reading)}


def asked(reading):
    return {each.key for each in reading.questions if each.is_open}


def doubts(reading):
    return "\n".join(each.text for each in reading.warnings)


def test_a_plan_gives_shared_lectures_and_sections(read):
    reading = read(PLAN, tutorial_size="30", lab_size="20", longest="4")
    typed, sections, _ = uncut(reading.problem)
    found = [
        (m.course, m.type, m.blocks, m.lecturers or m.one_of, m.groups, sections.get(m.id, 1))
        for m in typed.meetings
    ]
    maths, computing, either = "Mathematics 1", "Computing 1", (("East", "West"),)
    assert found == [
        ("Algebra", "lecture", (3,), ("North",), (maths,), 1),
        ("Algebra", "tutorial", (2,), ("East",), (maths,), 2),
        ("Programming", "lecture", (2,), ("South",), (maths, computing), 1),
        ("Programming", "lab", (4,), either, (maths,), 3),
        ("Programming", "lab", (4,), either, (computing,), 3),
        ("Logic", "lecture", (2,), ("North",), (computing,), 1),
        ("Logic", "tutorial", (1,), ("West",), (computing,), 2),
    ]
    assert asked(read(PLAN)) == {"semester", "tutorial-size", "lab-size", "longest"}
    assert set(hours(read(PLAN, semester="summer"))) == {
        ("Databases", "lecture"),
        ("Databases", "lab"),
    }


@pytest.mark.slow
def test_its_project_loads_without_doubts_and_solves(tmp_path):
    (tmp_path / "plan.csv").write_text(PLAN, "utf-8")
    urnik.import_file(tmp_path / "plan.csv", tmp_path / "new", csv=True)
    project = urnik.load(tmp_path / "new")
    assert not project.warnings
    timetable = urnik.solve(project, steps=2000, workers=1).timetable
    assert len(timetable.blocks) == 21 and not urnik.check(project, timetable).broken


def test_the_semester_is_asked_again_next_time(tmp_path):
    (path := tmp_path / "plan.csv").write_text(PLAN, "utf-8")
    urnik.import_file(path, tmp_path / "one", {"semester": "summer", "lab-size": "20"}, csv=True)
    questions = asked(urnik.import_file(path, tmp_path / "two", csv=True))
    assert "semester" in questions and "lab-size" not in questions


@pytest.mark.parametrize(
    "text",
    [
        "Course,L-T-P¶Art,3-2-0",
        "Course,Hours¶Art,3/2/0",
        "Course,Hours¶Art,45+30",
        "Course,Hours,ECTS¶Art,3+2,6",
        "Predmet,Fond¶Art,3P+2V",
        "Kolegij,P+S+V¶Art,45+0+30",
        "Code,Course,L,T,P,S,C¶,Art,3,2,0,4,5",
        "Predmet;P;S;V;ECTS¶Art;45;-;30;6",
        "Przedmiot;W;Ć;L¶Art;45;30;",
        "Ders;T;U;L;AKTS¶Art;3;2;0;6",
        "Modul;V;Ü;P¶Art;3;2;0",
        "Matière;CM;TD;TP¶Art;45h;30h;0",
        "Дисциплина;Лекции;Практические;Лабораторные¶Art;45;30;",
        "Course,Hours a week,,,ECTS¶,L,T,Lab,¶Art,3,2,,6",
        "Course,Hours,Weight¶Art,3+2+0,6E+00",
        "Course,Type,Hours¶Art,lecture,45¶,tutorial,30",
        "Course,Own,,Total,¶,L,T,L,T¶Art,2,1,3,2",
    ],
)
def test_hours_as_offices_write_them(read, text):
    assert hours(read(text)) == ART


def test_practicals_beside_tutorials_are_labs(read):
    reading = read("Course,Lectures,Tutorials,Practicals¶Art,3,2,1")
    assert hours(reading) == ART | {("Art", "lab"): 1}


def test_an_order_that_the_header_does_not_give_is_asked(read):
    text = "Course,Hours¶Art,3+0+2"
    assert "hours-order" in asked(read(text))
    assert hours(read(text, hours_order="lecture+lab+tutorial")) == ART


def test_two_plus_two_in_a_plain_list_is_two_blocks(read):
    (meeting,) = meetings(read("Course,Group,Hours¶Art,G1,2+2"))
    assert meeting.blocks == (2, 2)


def test_columns_of_unknown_names_can_be_told(read):
    told = {"column:Aa": "lecture_hours", "column:Bb": "tutorial_hours"}
    assert hours(read("Course,Aa,Bb¶Art,3,2", **told)) == ART


@pytest.mark.parametrize(
    "text",
    [
        "Course,L,P,U,Day,Time,Room¶Art,3,2,4,Mon,9:00-10:00,A¶Law,3,0,3,Tue,9:00-10:00,B",
        "Course,L,P,U,Days and hours¶Art,3,2,4,M W 3¶Law,3,0,3,T Th 4¶Music,1,0,1,F 2",
        "Course,Date,Hour¶Art,2027-03-01,14¶Law,2027-03-02,16",
        "Course,L,T,Slot¶Art,3,2,11:00-13:50/SAT¶Law,3,0,08:00-09:50/MON",
    ],
)
def test_a_timetable_with_hours_by_type_is_no_plan(read, text):
    assert "study plan" not in str(read(text).shape)


def test_what_does_not_add_up_is_told(read):
    reading = read(
        "Course;Group;Lectures;Tutorials;Total¶Art;G1;45;30;75¶Law;G1;20;15;40¶Thesis;G1;;;"
        "¶Music;G1;some;15;15¶Total;;70;45;115",
        term_weeks="15",
    )
    assert hours(reading) == ART | {("Law", "lecture"): 1, ("Law", "tutorial"): 1}
    for told in (
        "row 3: 20 hours in 15 weeks are taken as 1 a week",
        "row 3: the total is 40",
        "row 4: left out, since it has no hours",
        "row 5: left out, since its hours under 'Lectures' are no number",
        "row 6: this total is not",
    ):
        assert told in doubts(reading)


@pytest.mark.parametrize(
    "text",
    [
        "Programme: Maths,,¶Course,L,T¶Semester 1,,¶Art,3,2"
        "¶Semester 2,,¶Law,1,1¶Semester 3,,¶Logic,2,0",
        "Programme,Year,Semester,Course,L,T¶Maths,I,fall,Art,3,2¶,,spring,Law,1,1¶,II,fall,Logic,2,0",
        "Programme,Course,1st semester,,2nd semester,,3rd semester,¶,,L,T,L,T,L,T"
        "¶Maths,Art,3,2,,,,¶Maths,Law,,,1,1,,¶Maths,Logic,,,,,2,",
    ],
)
def test_programmes_years_and_semesters_wherever_they_stand(read, text):
    found = {(each.course, each.groups) for each in meetings(read(text))}
    assert found == {("Art", ("Maths 1",)), ("Logic", ("Maths 2",))}
    assert {each.course for each in meetings(read(text, semester="summer"))} == {"Law"}


def test_a_semester_in_the_corner_of_each_table(read):
    text = "S1,Hours,Hours¶Course,L,T¶Art,3,2¶S2,Hours,Hours¶Course,L,T¶Law,1,0"
    assert hours(read(text)) == ART


def test_a_misspelt_semester_is_told(read):
    reading = read("Course,Semester,L,T¶Art,winter,3,2¶Law,wniter,1,0")
    assert hours(reading) == ART and "row 3: left out, since its semester" in doubts(reading)


def test_a_heading_above_a_first_year_is_a_programme(read):
    reading = read("Course,L,T¶Maths,,¶Year 1,,¶Art,3,0¶Physics,,¶Year 1,,¶Law,1,0")
    assert [each.groups for each in meetings(reading)] == [("Maths 1",), ("Physics 1",)]


def test_semesters_side_by_side(read):
    text = "Fall,,,,Spring,,¶Course,L,T,,Course,L,T¶Art,3,2,,Law,1,0"
    assert hours(read(text)) == ART
    assert hours(read(text, semester="summer")) == {("Law", "lecture"): 1}


def test_a_sheet_for_each_programme_under_merged_headers(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "plan.xlsx") as book:
        for name in ("Maths", "Physics"):
            sheet = book.add_worksheet(name)
            sheet.merge_range("A1:F1", "2. letnik")
            sheet.merge_range("A2:A4", "Predmet")
            sheet.merge_range("B2:B4", "Nosilec")
            sheet.merge_range("C2:F2", "Kontaktne ure")
            sheet.merge_range("C3:D3", "Zimski semester")
            sheet.merge_range("E3:F3", "Letni semester")
            sheet.write_row("C4", ["P", "V", "P", "V"])
            sheet.write_row("A5", ["Art", "North", 45, 30])
            sheet.write_row("A6", ["Law", "South", "", "", 30, 30])
            sheet.write_row("A7", ["Skupaj", "", 45, 30, 30, 30])
    reading = urnik.read_file(tmp_path / "plan.xlsx")
    assert [(each.type, each.lecturers, each.groups) for each in meetings(reading)] == [
        ("lecture", ("North",), ("Maths 2", "Physics 2")),
        ("tutorial", ("North",), ("Maths 2",)),
        ("tutorial", ("North",), ("Physics 2",)),
    ]
    assert hours(reading) == ART and "total" not in doubts(reading)


def test_a_row_that_sums_up_its_module_gives_no_classes(read):
    reading = read("Course,L,T¶Module 1,5,2¶Art,3,2¶Law,2,0")
    assert hours(reading) == ART | {("Law", "lecture"): 2}
    assert "sums up" in doubts(reading)


def test_a_size_that_is_no_number_is_refused(read):
    with pytest.raises(urnik.InputError, match="not a number from 1"):
        read(PLAN, lab_size="0")
