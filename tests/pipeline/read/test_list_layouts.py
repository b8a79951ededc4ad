"""Lists as offices lay them out, with titles, notes, gaps and sets of columns."""

import pytest
import urnik

from tests.layouts import save, table

HEADER = ["Course", "Day", "Time", "Room", "Lecturer"]
ALGEBRA = ["Algebra", "Mon", "08:00-09:30", "R1", "Ada North"]
BOTANY = ["Botany", "Tue", "10:00-11:30", "R2", "Ben East"]
BOTH = [
    "Algebra on Mon 08:00-09:30 in R1 by Ada North",
    "Botany on Tue 10:00-11:30 in R2 by Ben East",
]


@pytest.fixture
def read(tmp_path):
    def read(rows, example=""):
        path = save(tmp_path / "plan.xlsx", rows if isinstance(rows, dict) else {"Plan": rows})
        shown = dict(word.split("=") for word in example.split())
        return urnik.read_file(path, examples=[shown] if shown else [])

    return read


def said(reading):
    return sorted(map(str, reading.classes))


def doubts(reading):
    return "\n".join(each.text for each in reading.warnings)


@pytest.mark.parametrize("column", range(5))
def test_a_note_under_a_list_is_no_part_of_a_class(read, column):
    reading = read([HEADER, ALGEBRA, BOTANY, [], [""] * column + ["Approved by the dean"]])
    assert said(reading) == BOTH
    assert "row 5: left out" in doubts(reading)


def test_a_booked_room_without_a_course_is_left_out(read):
    rows = [HEADER, ALGEBRA, ["", "Mon", "10:00-11:30", "R1", ""], BOTANY]
    reading = read([row[::-1] for row in rows])
    assert said(reading) == BOTH
    assert "row 3: left out, since it has no course" in doubts(reading)


def test_a_formula_without_a_value_loses_no_class(read):
    reading = read([[*HEADER, "Group"], [*ALGEBRA, "=Z1"], [*BOTANY, "G1"]])
    assert said(reading) == [BOTH[0], f"{BOTH[1]} for G1"]
    assert "F2" in doubts(reading)


def test_lists_side_by_side_are_each_under_their_title(read):
    rows = [["Oak", *[""] * 5, "Elm"], [*HEADER, "", *HEADER], [*ALGEBRA, "", *BOTANY]]
    reading = read(rows, "course=G3 day=H3 time=I3 room=J3 lecturers=K3 groups=G1")
    assert said(reading) == [f"{BOTH[0]} for Oak", f"{BOTH[1]} for Elm"]


def test_stacked_lists_may_differ_in_their_sets_of_columns(read):
    rows = table("""
        | Oak
        | What    | On 1 | At 1        | Course 1
        | Algebra | Mon  | 08:00-09:30 | R1
        | Elm
        | What    | On 1 | At 1        | Course 1 | On 2 | At 2        | Course 2
        | Botany  | Tue  | 08:00-09:30 | R2       | Wed  | 10:00-11:30 | R1
        |         | Thu  | 08:00-09:30 | R1
    """)
    assert said(read(rows, "course=B3 day=C3 time=D3 room=E3 groups=B1")) == [
        "Algebra on Mon 08:00-09:30 in R1 for Oak",
        "Botany on Thu 08:00-09:30 in R1 for Elm",
        "Botany on Tue 08:00-09:30 in R2 for Elm",
        "Botany on Wed 10:00-11:30 in R1 for Elm",
    ]


def test_a_block_without_a_day_has_the_one_that_is_skipped(read):
    def week(*days):
        rows = [["Day", "Course", "Time"]]
        for day in days:
            rows += [[day, "Algebra", "08:00-09:30"], [day, "Botany", "10:00-11:30"], []]
        return rows

    reading = read({"Oak": week("Mon", "Tue", "Wed"), "Elm": week("Mon", "", "Wed")})
    assert "sheet Elm, rows 5 and 6: it has no day, and is taken for Tue" in doubts(reading)
    assert not reading.left_out


def test_a_length_beside_a_first_period_counts_periods(read):
    rows = table("""
        Course  | Day | Period | Hours
        Algebra | Mon | 1      | 3
        Botany  | Tue | 2      | 1
    """)
    assert said(read(rows)) == ["Algebra on Mon 08:00-11:00", "Botany on Tue 09:00-10:00"]


def test_a_list_above_a_wider_one_is_read_too(read):
    further = [f"{header} {number}" for number in (2, 3) for header in HEADER[1:]]
    again = ["Wed", *BOTANY[2:], "Thu", *BOTANY[2:]]
    reading = read([HEADER, ALGEBRA, HEADER + further, BOTANY + again], "course=A4 day=B4 time=C4")
    assert sorted(each.course for each in reading.classes) == ["Algebra", *["Botany"] * 3]
