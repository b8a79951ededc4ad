"""Kinds of layout that are read with no example and no answer."""

from datetime import date, timedelta

import pytest
import time_machine
import urnik

from pipeline.read.listing.weeks import EVEN_WEEKS, ODD_WEEKS
from tests.layouts import save, table
from tests.pipeline.read.test_calendars import PARIS, calendar, event

WEEKS = {0: "", ODD_WEEKS | EVEN_WEEKS: "", ODD_WEEKS: ", odd", EVEN_WEEKS: ", even"}


@pytest.fixture
def read(tmp_path):
    def read(text="", merged="", **sheets):
        sheets = {name: table(own) for name, own in (sheets or {"Plan": text}).items()}
        return urnik.read_file(save(tmp_path / "plan.xlsx", sheets, {"Plan": merged.split()}))

    return read


@pytest.fixture
def read_calendar(tmp_path):
    def read(*lines):
        (tmp_path / "plan.ics").write_bytes(calendar(*lines).encode())
        return urnik.read_file(tmp_path / "plan.ics")

    return read


def said(reading):
    assert not reading.refusal
    return sorted(f"{each}{WEEKS.get(each.weeks.mask, ', some')}" for each in reading.classes)


def doubts(reading):
    return "\n".join(doubt.text for doubt in reading.warnings)


def clashes(reading):
    return len(urnik.check(reading.problem, reading.timetable).broken)


def test_a_row_has_a_set_of_columns_for_each_class(read):
    reading = read("""
        Course | Lecturer  | Group | Day 1 | Time 1      | Room 1 | Day 2 | Time 2      | Room 2
        Optics | Ada North | G1    | Tue   | 08:00-10:00 | R1     | Thu   | 10:00-12:00 | R2
        Law    | Ben East  | G2    | Mon   | 10:00-12:00 | R2     |       |             |
        Music  | Cy South  | G1    | Wed   | 08:00-10:00 | R3     | Fri   | 12:00-14:00 | R1
    """)
    assert said(reading) == [
        "Law on Mon 10:00-12:00 in R2 by Ben East for G2",
        "Music on Fri 12:00-14:00 in R1 by Cy South for G1",
        "Music on Wed 08:00-10:00 in R3 by Cy South for G1",
        "Optics on Thu 10:00-12:00 in R2 by Ada North for G1",
        "Optics on Tue 08:00-10:00 in R1 by Ada North for G1",
    ]


def test_namesakes_are_told_apart_by_their_ids(read):
    reading = read("""
        Course   | Lecturer | Lecturer ID | Department | Day | Time        | Room
        Optics   | Ben East | 501         | Physics    | Mon | 08:00-10:00 | R1
        Law      | Ben East | 502         | Law        | Mon | 08:00-10:00 | R2
        Lasers   | Ben East | 501         | Physics    | Tue | 08:00-10:00 | R1
        Music    | Di West  | 503         | Arts       | Wed | 08:00-10:00 | R2
    """)
    who = {each.course: each.lecturers for each in reading.classes}
    assert who["Optics"] == who["Lasers"] != who["Law"]
    assert (len(reading.problem.lecturers), clashes(reading)) == (3, 0)


def test_a_cell_of_a_grid_may_have_a_time_of_its_own(read):
    reading = read("""
        Time        | Monday                      | Tuesday                      | Wednesday
        09:00-11:00 | Optics¶Ada North¶R1         | Law¶Ben East¶R2              | Art¶Di West¶R1
        11:00-13:00 | Music¶Di West¶R2 from 11:30 | Logic¶Cy South¶R1 11.15-12.45 | Yoga¶Di West¶R2
    """)
    assert said(reading) == [
        "Art on Wed 09:00-11:00 in R1 by Di West",
        "Law on Tue 09:00-11:00 in R2 by Ben East",
        "Logic on Tue 11:15-12:45 in R1 by Cy South",
        "Music on Mon 11:30-13:00 in R2 by Di West",
        "Optics on Mon 09:00-11:00 in R1 by Ada North",
        "Yoga on Wed 11:00-13:00 in R2 by Di West",
    ]


def test_people_may_stand_in_the_courses_cell(read):
    reading = read("""
        Course                 | Day | Start | End   | Room
        Optics - Ben East - G1 | Tue | 08:00 | 10:00 | R1
        Law - Ben East - G2    | Tue | 08:00 | 10:00 | R2
        Music - Di West - G1   | Wed | 08:00 | 10:00 | R1
        Logic - Cy South - G2  | Thu | 08:00 | 10:00 | R2
    """)
    assert said(reading) == [
        "Law on Tue 08:00-10:00 in R2 by Ben East for G2",
        "Logic on Thu 08:00-10:00 in R2 by Cy South for G2",
        "Music on Wed 08:00-10:00 in R1 by Di West for G1",
        "Optics on Tue 08:00-10:00 in R1 by Ben East for G1",
    ]
    assert clashes(reading) == 1


def test_weeks_may_be_marked_after_the_course(read):
    reading = read("""
        Course              | Group | Day | Time        | Room
        Optics (even weeks) | G1    | Tue | 08:00-10:00 | R1
        Law (odd weeks)     | G1    | Tue | 08:00-10:00 | R1
        Music               | G1    | Wed | 08:00-10:00 | R2
    """)
    assert said(reading) == [
        "Law on Tue 08:00-10:00 in R1 for G1, odd",
        "Music on Wed 08:00-10:00 in R2 for G1",
        "Optics on Tue 08:00-10:00 in R1 for G1, even",
    ]
    assert clashes(reading) == 0


def test_a_day_holds_for_the_rows_under_it_in_any_column(read):
    reading = read("""
        Course | Group | Day | Time      | Room
        Optics | G1    | Tue | 0900-1030 | R1
        Law    | G1    |     | 1100-1230 | R1
        Music  | G2    | Wed | 0900-1030 | R2
        Logic  | G2    |     | 1100-1230 | R2
        Art    | G1    | Fri | 1300-1430 | R1
    """)
    assert said(reading) == [
        "Art on Fri 13:00-14:30 in R1 for G1",
        "Law on Tue 11:00-12:30 in R1 for G1",
        "Logic on Wed 11:00-12:30 in R2 for G2",
        "Music on Wed 09:00-10:30 in R2 for G2",
        "Optics on Tue 09:00-10:30 in R1 for G1",
    ]


def test_ditto_is_what_stands_above(read):
    reading = read("""
        Course | Lecturer  | Group | Day | Time        | Room
        Optics | Ada North | G1    | Mon | 08:00-10:00 | R1
        Law    | -do-      | -do-  | Tue | 08:00-10:00 | R2
        Music  | Ben East  | -do-  | Wed | -do-        | -do-
    """)
    assert said(reading) == [
        "Law on Tue 08:00-10:00 in R2 by Ada North for G1",
        "Music on Wed 08:00-10:00 in R2 by Ben East for G1",
        "Optics on Mon 08:00-10:00 in R1 by Ada North for G1",
    ]


def test_a_row_holds_a_lecture_and_its_lab(read):
    reading = read("""
        Autumn classes
        || 3      | 4       | 5           | 6       | 7    | 8          | 9               | 10
        || Course | Faculty | Time        | Day     | Room | LabFaculty | LabTimeDay      | LabRoom
        || OPT110 | ANO     | 08:00-09:20 | SUN,TUE | K101 | BEA,CSO    | 11:00-13:50/SUN | K301
        || LAW120 | BEA     | 09:30-10:50 | MON     | K102 |            |                 |
        || MUS130 |         |             |         |      | ANO        | 14:00-16:50/WED | K302
        || ART140 | CSO     | 08:00-09:20 | THU     | K101 | CSO        | 11:00-13:50/THU | K301
    """)
    assert said(reading) == [
        "ART140 on Thu 08:00-09:20 in K101 by CSO",
        "ART140 on Thu 11:00-13:50 in K301 by CSO",
        "LAW120 on Mon 09:30-10:50 in K102 by BEA",
        "MUS130 on Wed 14:00-16:50 in K302 by ANO",
        "OPT110 on Sun 08:00-09:20 in K101 by ANO",
        "OPT110 on Sun 11:00-13:50 in K301 by BEA and CSO",
        "OPT110 on Tue 08:00-09:20 in K101 by ANO",
    ]
    labs = [each for each in reading.classes if each.type.casefold() == "lab"]
    assert sorted(each.rooms[0] for each in labs) == ["K301", "K301", "K302"]


def test_each_weekday_has_its_room_beside_it_after_the_exams(read):
    reading = read(
        """
        MATERIA || DOCENTE || Parcial ||| Final
        Asignatura|Sección|Apellido|Nombre|Día|Hora|AULA|Día|Hora|AULA|AULA|Lunes|AULA|Martes|AULA|Jueves
        Óptica|M1|North|Ada|Mar 07/10/31|08:00|E1|Mar 02/12/31|08:00|E1|C1|9:00-11:15|||C2|7:30-9:00
        Derecho|M2|East|Ben|Mie 08/10/31|15:00|E2|Mie 03/12/31|15:00|E2|||C2|13:00 - 15:15
        Tesis|M1|West|Di|Jue 09/10/31|15:00|E3|Jue 04/12/31|15:00|E3
        Música|M2|North¶East|Ada¶Ben|Vie 10/10/31|08:00|E1|Vie 05/12/31|08:00|E1|C3|18:00 - 19:30
        """,
        merged="A1:B1 C1:D1 E1:G1 H1:J1",
    )
    assert said(reading) == [
        "Derecho on Tue 13:00-15:15 in C2 by Ben East for M2",
        "Música on Mon 18:00-19:30 in C3 by Ada North and Ben East for M2",
        "Óptica on Mon 09:00-11:15 in C1 by Ada North for M1",
        "Óptica on Thu 07:30-09:00 in C2 by Ada North for M1",
    ]


def test_groups_run_down_and_hyphens_part_everything(read):
    reading = read(
        """
              |        | LUNI                 |                    | MARTI
        Grupa | Subgr. | 8-00-9-50            | 10-00-11-50        | 8-00-9-50 | 10-00-11-50
        31CD1 | A      | Opt-C-RA1- North_A   | Opt-S-RB2- East_B  | Law-C-RA1- South_C
              |        |                      |                    | Art-C-RA1- West_D
              | B      |                      |                    |  | Law-L-RC3- South_C
              |
        31CD2 | A      | Opt-C-RA1- North_A   |                    |  | Mus-S-RB2- East-West_E
              |
              | B      |                      | Art-L-RC3- West_D
              |
        """,
        merged="C1:D1 E1:F1 A3:A6 A7:A10 B3:B4 B5:B6 B7:B8 B9:B10"
        " C3:C6 D3:D6 F5:F6 C7:C10 F7:F10 D9:D10",
    )
    assert said(reading) == [
        "Art on Mon 10:00-11:50 in RC3 by West_D for 31CD2/B",
        "Art on Tue 08:00-09:50 in RA1 by West_D for 31CD1/A, even",
        "Law on Tue 08:00-09:50 in RA1 by South_C for 31CD1/A, odd",
        "Law on Tue 10:00-11:50 in RC3 by South_C for 31CD1/B",
        "Mus on Tue 10:00-11:50 in RB2 by East-West_E for 31CD2/A and 31CD2/B",
        "Opt on Mon 08:00-09:50 in RA1 by North_A for 31CD1/A, 31CD1/B, 31CD2/A and 31CD2/B",
        "Opt on Mon 10:00-11:50 in RB2 by East_B for 31CD1/A and 31CD1/B",
    ]


def test_each_group_has_a_set_of_columns(read):
    fields = "Предмет | Вид | Преподаватель | Ауд."
    reading = read(
        f"""
        День | Группа |||| ФИЗ-01-31 |||| ФИЗ-02-31
        | Пара | Начало | Конец | Неделя | {fields} | {fields}
        ПОНЕДЕЛЬНИК |1|09-00|10-30|I |Оптика|ЛК|North A.A.|А-1|Оптика|ЛК|North A.A.|А-1
                    | |     |     |II|Оптика|ЛК|North A.A.|А-1|Оптика|ЛК|North A.A.|А-1
                    |2|10-40|12-10|I |Право |ПР|East B.B. |А-2
                    | |     |     |II|      |  |          |   |Право |ПР|East B.B. |А-2
        ВТОРНИК     |1|09-00|10-30|I |Логика¶Музыка|ПР¶ПР|South C.C.¶West D.D.|А-1¶А-2
                    | |     |     |II
                    |2|10-40|12-10|I |      |  |          |   |3,7 н. Логика|ЛАБ|South C.C.|А-3
                    | |     |     |II
        """,
        merged="A3:A6 A7:A10 "
        + " ".join(f"{at}{row}:{at}{row + 1}" for at in "BCD" for row in (3, 5, 7, 9)),
    )
    assert said(reading) == [
        "Логика on Tue 09:00-10:30 in А-1 by South C.C. for ФИЗ-01-31, odd",
        "Логика on Tue 10:40-12:10 in А-3 by South C.C. for ФИЗ-02-31, some",
        "Музыка on Tue 09:00-10:30 in А-2 by West D.D. for ФИЗ-01-31, odd",
        "Оптика on Mon 09:00-10:30 in А-1 by North A.A. for ФИЗ-01-31 and ФИЗ-02-31",
        "Право on Mon 10:40-12:10 in А-2 by East B.B. for ФИЗ-01-31, odd",
        "Право on Mon 10:40-12:10 in А-2 by East B.B. for ФИЗ-02-31, even",
    ]


def test_dated_weekends_stand_side_by_side_with_initials_explained(read):
    reading = read(
        """
        | sobota | 11 | 12 | | sobota | 21
        2031-10-04|8.00-10.30|Optyka¶wykład     dr A. North     s. 5||2031-10-04|8.00-10.30|WOLNE
        |10.45-13.15|Optyka     ćw.¶AN     s. 6|Prawo¶ćw.     mgr B. East     s. 7||10.45-13.15
        | niedziela | 11 | 12 | | niedziela | 21
        2031-10-05|8.00-10.30|Prawo¶lab.     BE     s.7||2031-10-05|8.00-10.30
        |10.45-13.15||||10.45-13.15|Logika¶wykład     dr A. North     ZDALNIE

        || Prowadzący
        || dr Ada North
        || mgr Ben East
        """,
        merged="A2:A3 E2:E3 A5:A6 E5:E6 C2:D2",
    )
    held = [
        (each.course, *map(str, each.dates), each.hours[0], each.groups, each.rooms)
        for each in reading.classes
    ]
    assert sorted(held) == [
        ("Logika", "2031-10-05", 645, ("21",), ()),
        ("Optyka", "2031-10-04", 480, ("11", "12"), ("s. 5",)),
        ("Optyka", "2031-10-04", 645, ("11",), ("s. 6",)),
        ("Prawo", "2031-10-04", 645, ("12",), ("s. 7",)),
        ("Prawo", "2031-10-05", 480, ("11",), ("s. 7",)),
    ]
    who = {(each.course, each.lecturers[0].split()[-1]) for each in reading.classes}
    assert who == {("Logika", "North"), ("Optyka", "North"), ("Prawo", "East")}
    assert len(reading.problem.lecturers) == 2


def test_a_legend_under_a_grid_gives_each_courses_lecturer(read):
    reading = read("""
        Day | 09:00-10:00 | 10:00-11:00 | 11:00-12:00
        Mon | OPT         | LAW         |
        Tue | MUS         |             | OPT
        Wed |             | MUS         | LAW

        Code | Subject | Faculty
        OPT  | Optics  | Dr. Ada North
        LAW  | Law     | Dr. Ben East
        MUS  | Music   | Dr. Cy South
    """)
    assert said(reading) == [
        "LAW on Mon 10:00-11:00 by Dr. Ben East",
        "LAW on Wed 11:00-12:00 by Dr. Ben East",
        "MUS on Tue 09:00-10:00 by Dr. Cy South",
        "MUS on Wed 10:00-11:00 by Dr. Cy South",
        "OPT on Mon 09:00-10:00 by Dr. Ada North",
        "OPT on Tue 11:00-12:00 by Dr. Ada North",
    ]


@pytest.mark.parametrize(("room", "between"), [("({})", "; "), ("{}", "¶"), ("[{}]", ", ")])
def test_one_cell_has_all_of_a_courses_classes_with_their_rooms(read, room, between):
    one, two = room.format("R1"), room.format("R2")
    reading = read(f"""
        Course | Lecturer  | Schedule
        Optics | Ada North | Mon 9:00-10:00 {one}{between}Wed 11:00-12:00 {two}
        Law    | Ben East  | Tue 9:00-11:00 {two}
        Music  | Cy South  | Thu 10:00-11:00 {two}{between}Fri 9:00-10:00 {one}
    """)
    assert said(reading) == [
        "Law on Tue 09:00-11:00 in R2 by Ben East",
        "Music on Fri 09:00-10:00 in R1 by Cy South",
        "Music on Thu 10:00-11:00 in R2 by Cy South",
        "Optics on Mon 09:00-10:00 in R1 by Ada North",
        "Optics on Wed 11:00-12:00 in R2 by Ada North",
    ]


def test_a_sheet_explains_the_codes_of_slots(read):
    reading = read(
        Courses="""
        Course | Instructor | Slot  | Room
        Optics | Ada North  | A1,A2 | R101
        Law    | Ben East   | B1    | R102
        Music  | Cy South   | C2    | R101
        Logic  | Ada North  | D1    | R102
        """,
        Slots="""
                    | Monday | Tuesday | Wednesday
        09:00-10:00 | A1     | C1      | A2
        10:00-11:00 | B1     | D1      | B2
        11:00-12:00 | E1     | E2      | C2
        """,
    )
    assert said(reading) == [
        "Law on Mon 10:00-11:00 in R102 by Ben East",
        "Logic on Tue 10:00-11:00 in R102 by Ada North",
        "Music on Wed 11:00-12:00 in R101 by Cy South",
        "Optics on Mon 09:00-10:00 in R101 by Ada North",
        "Optics on Wed 09:00-10:00 in R101 by Ada North",
    ]


@pytest.mark.parametrize("today", ["2031-09-01", "2032-01-20", "2033-06-01"])
@pytest.mark.parametrize("form", ["%a %d %b", "%A %d.%m."])
def test_the_days_of_the_week_tell_a_dates_year(read, today, form):
    mondays = [date(2031, 12, 8) + timedelta(weeks=week) for week in (0, 1, 4, 5, 6)]
    held = {"Optics": mondays, "Law": [day + timedelta(days=2) for day in mondays[:4]]}
    rows = [f"{day:{form}} | 09:00-11:00 | {name} | R1" for name in held for day in held[name]]
    with time_machine.travel(today):
        reading = read("\n".join(["", "Date | Time | Course | Room", *rows, ""]))
    assert {each.course: sorted(each.dates) for each in reading.classes} == held


@pytest.mark.parametrize(
    "runs", [("123", "456", "7890"), ("123-------", "---456----", "------7890")]
)
def test_a_run_of_digits_is_a_run_of_periods(tmp_path, runs):
    rows = [["Course", "Day", "Periods", "Room"]]
    rows += [
        [name, "Mon", run, "R1"] for name, run in zip(["Art", "Law", "Yoga"], runs, strict=True)
    ]
    bells = ",".join(f"{hour}:00-{hour}:50" for hour in range(8, 18))
    reading = urnik.read_file(save(tmp_path / "plan.xlsx", {"Plan": rows}), {"bells": bells})
    assert said(reading) == [
        "Art on Mon 08:00-10:50 in R1",
        "Law on Mon 11:00-13:50 in R1",
        "Yoga on Mon 14:00-17:50 in R1",
    ]


def test_section_a_of_one_programme_is_not_that_of_another(read):
    reading = read("""
        Programme | Section | Course  | Day | Time        | Room
        Physics   | A       | Optics  | Mon | 08:00-10:00 | R1
        Physics   | A       | Lasers  | Tue | 08:00-10:00 | R1
        Physics   | B       | Optics  | Mon | 10:00-12:00 | R1
        Physics   | B       | Lasers  | Tue | 10:00-12:00 | R1
        Arts      | A       | Music   | Mon | 08:00-10:00 | R2
        Arts      | A       | Drawing | Tue | 08:00-10:00 | R2
        Arts      | B       | Music   | Mon | 10:00-12:00 | R2
        Arts      | B       | Drawing | Tue | 10:00-12:00 | R2
    """)
    courses = [
        sorted(each.course for each in reading.classes if each.groups == groups)
        for groups in {each.groups for each in reading.classes}
    ]
    assert sorted(courses) == [["Drawing", "Music"]] * 2 + [["Lasers", "Optics"]] * 2
    assert clashes(reading) == 0


def weekly(course, day, *lines):
    return event(course, "RRULE:FREQ=WEEKLY;COUNT=4", *lines, start=f";{PARIS}:203110{day}T080000")


def test_a_calendars_description_has_captions(read_calendar):
    about = r"DESCRIPTION:Type: Lecture\nStaff: {}\nGroups: {}\nRoom: {}\nNote: bring a pen"
    reading = read_calendar(
        weekly("Optics", 20, about.format("North", "Oak", "Heron")),
        weekly("Law", 21, about.format("East", "Elm", "Swift")),
        weekly("Music", 22, r"DESCRIPTION:Groups: Oak\nRoom: Swift"),
    )
    assert said(reading) == [
        "Law on Tue 08:00-09:30 in Swift by East for Elm",
        "Music on Wed 08:00-09:30 in Swift for Oak",
        "Optics on Mon 08:00-09:30 in Heron by North for Oak",
    ]


def test_a_calendar_that_names_its_zone_is_not_asked_for_it(read_calendar):
    starts = [":20311020T060000Z", ":20311027T070000Z"]  # summer time ends between them
    events = [event("Optics", "LOCATION:R1", start=start) for start in starts]
    reading = read_calendar("X-WR-TIMEZONE:Europe/Paris", *events)
    assert said(reading) == ["Optics on Mon 08:00-09:30 in R1"]
    assert str(reading.problem.term.timezone) == "Europe/Paris"
    assert "zone" not in doubts(reading)


@pytest.mark.parametrize(
    "left_out",
    [weekly("Yoga", 22, "STATUS:CANCELLED"), event("Yoga", start=";VALUE=DATE:20311022")],
    ids=["cancelled", "all day"],
)
def test_an_event_that_is_left_out_is_a_doubt(read_calendar, left_out):
    reading = read_calendar(weekly("Optics", 20), weekly("Law", 21), left_out)
    assert said(reading) == ["Law on Tue 08:00-09:30", "Optics on Mon 08:00-09:30"]
    assert "Yoga" in doubts(reading)


GRID = """
    Time        | Monday              | Tuesday          | Wednesday
    09:00-11:00 | Optics¶Ada North¶R1 | Law¶Ben East¶R2  | {cell}
    11:00-13:00 | Music¶Di West¶R2    |                  | Art¶Ben East¶R1

                | {under}
"""
IN_GRID = [
    "Art on Wed 11:00-13:00 in R1 by Ben East",
    "Law on Tue 09:00-11:00 in R2 by Ben East",
    "Music on Mon 11:00-13:00 in R2 by Di West",
    "Optics on Mon 09:00-11:00 in R1 by Ada North",
]


def grid(cell="", under=""):
    return GRID.format(cell=cell, under=under)


@pytest.mark.parametrize("error", ["#REF!", "#N/A"])
def test_an_error_in_a_grid_is_no_class_but_a_doubt(read, error):
    reading = read(grid(cell=error))
    assert said(reading) == IN_GRID
    assert "D2" in doubts(reading)


def test_a_class_under_a_grid_that_is_not_read_is_a_doubt(read):
    reading = read(grid(under="Logic¶Ada North¶R2"))
    assert said(reading) == IN_GRID
    assert "B5" in doubts(reading)


@pytest.mark.parametrize(
    "first",
    [
        """
        Course | Lecturer  | Day | Time  | Room
        Optics | Ada North | TBA | TBA   | R1
        Law    | Ben East  | TBA | TBA   | R2
        Music  | Di West   | TBA | TBA   | R2
        Art    | Ben East  | TBA | TBA   | R1
        Logic  | Ada North | TBA | TBA   | R1
        """,
        """
        Office  | Opens
        Library | 08:00-20:00
        Canteen | 11:00-14:00
        Porter  | 06:00-22:00
        """,
    ],
    ids=["without times", "without days"],
)
def test_a_first_sheet_that_is_refused_gives_way_to_the_second(read, first):
    assert said(read(First=first, Second=grid())) == IN_GRID
