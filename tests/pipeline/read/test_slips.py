"""Slips, holidays and namesakes in a timetable, and the questions that they raise."""

import pytest
import urnik

from tests.layouts import save, table

HEADER = ["Course", "Day", "Time", "Room", "Lecturer", "Group"]
DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri")


@pytest.fixture
def read(tmp_path):
    def read(rows, merges=(), **options):
        sheets = rows if isinstance(rows, dict) else {"Plan": rows}
        return urnik.read_file(save(tmp_path / "plan.xlsx", sheets, {"Plan": merges}), **options)

    return read


def row(course="Algebra", day="Mon", time="08:00-09:30", room="R1", lecturer="North", group="G1"):
    return [course, day, time, room, lecturer, group]


def by_course(reading, field):
    return {each.course: getattr(each, field) for each in reading.classes}


def doubts(reading):
    return "\n".join(each.text for each in reading.warnings)


@pytest.mark.parametrize("typed", ["11:00 pm - 12:30 pm", "11:00 pm - 12:30 am"])
def test_a_wrong_half_of_the_day_around_noon_is_mended_with_a_doubt(read, typed):
    reading = read([HEADER, row(time="9:00 am - 10:00 am"), row("Botany", time=typed)])
    assert by_course(reading, "hours")["Botany"] == (11 * 60, 12 * 60 + 30)
    assert "midnight=night" in doubts(reading)


def test_a_late_class_among_evening_classes_stays_late(read):
    rows = [HEADER, row(time="8:00 pm - 9:30 pm"), row("Botany", time="9:30 pm - 11:00 pm")]
    assert by_course(read(rows), "hours")["Botany"] == (21 * 60 + 30, 23 * 60)


def test_hours_to_is_an_end_and_no_length(read):
    rows = table("""
        Course  | Day | Hrs From | Hrs To | Room
        Algebra | Mon | 08:00    | 09:20  | R1
        Botany  | Tue | 10:00    | 10:50  | R2
    """)
    assert by_course(read(rows), "hours") == {"Algebra": (480, 560), "Botany": (600, 650)}


def test_a_lecturer_who_stands_in_several_columns_is_one_person(read):
    rows = table("""
        Course  | Day | Time        | Lecturer surname | Lecturer with titles
        Algebra | Mon | 08:00-09:30 | North            | Dr. Ada North
        Botany  | Tue | 10:00-11:30 | East             | Dr. Ben East
    """)
    assert by_course(read(rows), "lecturers")["Algebra"] == ("Dr. Ada North",)


def test_the_room_that_was_asked_for_is_not_the_room(read):
    rows = table("""
        Course  | Day | Time        | Requested room features | Room given
        Algebra | Mon | 08:00-09:30 | Hall 100                | R1
        Botany  | Tue | 10:00-11:30 | Lab 20                  | R2
    """)
    assert by_course(read(rows), "rooms") == {"Algebra": ("R1",), "Botany": ("R2",)}


@pytest.mark.parametrize("place", ["lab on-line", "Zajęcia zdalne", "online class"])
def test_a_remote_class_has_no_room(read, place):
    assert by_course(read([HEADER, row(room=place), row("Botany", "Tue")]), "rooms") == {
        "Algebra": (),
        "Botany": ("R1",),
    }


@pytest.mark.parametrize(
    ("cell", "groups"), [("2D-17 3D-18", ("2D-17", "3D-18")), ("L3 G1", ("L3 G1",))]
)
def test_a_space_parts_only_groups_with_long_numbers(read, cell, groups):
    reading = read([HEADER, row(group=cell), row("Botany", "Tue")])
    assert by_course(reading, "groups")["Algebra"] == groups


def year(name, time):
    rows = (row(f"{name} {day}", day, time, f"R {name}", f"Dr. {name}", "1") for day in DAYS)
    return [HEADER, *rows]


def test_group_one_of_each_sheet_is_another_if_their_classes_clash(read):
    sheets = {"First": year("North", "08:00-09:30"), "Second": year("East", "08:00-09:30")}
    assert set(by_course(read(sheets), "groups").values()) == {("First 1",), ("Second 1",)}


def test_group_one_is_the_same_on_sheets_whose_classes_fit_together(read):
    sheets = {"First": year("North", "08:00-09:30"), "Second": year("East", "10:00-11:30")}
    assert set(by_course(read(sheets), "groups").values()) == {("1",)}


def test_a_day_long_cell_without_people_is_a_holiday_until_the_user_says_otherwise(read):
    rows = [["", *DAYS[:3]]]
    for hour, course in ((8, "Algebra"), (11, "Botany"), (14, "Drama")):
        cells = [f"{course}\nDr. Ada North\nRoom 1", f"{course}\nDr. Ben East\nRoom 2"]
        rows.append([f"{hour}:00-{hour + 3}:00", *cells, "Labour Day" * (hour == 8)])
    reading = read(rows, ["D2:D4"])
    assert sorted(by_course(reading, "day")) == ["Algebra", "Botany", "Drama"]
    assert "'Labour Day' is taken for a day without classes" in doubts(reading)
    kept = read(rows, ["D2:D4"], answers={"whole-days": "yes"})
    assert by_course(kept, "hours")["Labour Day"] == (8 * 60, 17 * 60)


def test_numerals_beside_dates_are_groups_and_a_doubled_dot_is_one(read):
    rows = table("""
                             |    | 08:00-09:30 | 10:00-11:30 | 12:00-13:30
        Saturday 06.03.2027  | I  | Algebra     | Botany      |
                             | II | Drama       |             | Ethics
        Sunday 07.03..2027   | I  | French      |             |
                             | II |             | Greek       |
    """)
    groups = by_course(read(rows, ["A2:A3", "A4:A5"]), "groups")
    assert (groups["Algebra"], groups["Drama"], groups["Greek"]) == (("I",), ("II",), ("II",))


def test_the_course_is_not_the_room_that_a_marked_lecturer_leaves(read):
    rows = [
        ["", *DAYS[:3]],
        ["08:00-09:30", "Art\nRoom F-216\nAda North", "", "Law\nRoom F-217\nBen East"],
        ["10:00-11:30", "", "Latin\nRoom F-216\nBen East", ""],
    ]
    example = {"course": "B2", "day": "B1", "time": "A2", "lecturers": "B2[Ada North]"}
    assert sorted(by_course(read(rows, examples=[example]), "day")) == ["Art", "Latin", "Law"]


def test_a_title_over_one_of_a_groups_grids_makes_no_second_group(read):
    def sheet(name):
        def grid(day):
            cells = [f"{name} {day} {n}\nDr. Ada {name}\nRoom {len(name)}{n}" for n in range(3)]
            return [["", "", "08:00-09:30", "10:00-11:30", "12:00-13:30"], [day, "G1", *cells], []]

        return [[f"Programme {name}"], *grid("Mon"), *grid("Tue"), *grid("Wed")]

    reading = read({"A": sheet("North"), "B": sheet("East")})
    assert len({each.groups for each in reading.classes}) == 2
