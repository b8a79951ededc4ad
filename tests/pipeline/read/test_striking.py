"""What goes with a class that is struck out, and what never does."""

import pytest
import urnik

from pipeline.importing import Importer
from pipeline.read.listing.shown import Shown
from tests.layouts import save, table

GRID = table("""
                | Mon     | Tue     | Fri
    08:00-09:30 | Algebra | Drama   | Easter
    10:00-11:30 | Botany  | Easter  | May Day
    12:00-13:30 | French  | Greek   | Ethics
""")
LIST = table("""
    Day | Time        | Course  | Room
    Mon | 08:00-09:30 | Algebra | R1
        | 10:00-11:30 | Botany  | R2
    Tue | 08:00-09:30 | Lunch   | R3
        | 10:00-11:30 | Drama   | R1
    Wed | 08:00-09:30 | Lunch   | R3
        | 10:00-11:30 | Lunch   | R3
""")
PLAN = table("""
    Programme | Year | Course  | Lecturer | Hours (L+T+Lab) | Students
    Maths     | 1    | Algebra | North    | 3+2+0           | 95
    Maths     | 1    | Botany  | East     | 2+0+0           | 60
    Physics   | 1    | Drama   | South    | 2+0+0           | 20
              |      | Total   |          |                 |
""")


def read(tmp_path, rows, answers=None, **shown):
    importer = Importer(save(tmp_path / "file.xlsx", {"Plan": rows}))
    return importer.read(answers or {}, shown=Shown(**shown))


def courses(reading):
    return " ".join(sorted({each.course for each in reading.classes}))


def test_two_strikes_in_a_column_leave_its_other_classes(tmp_path):
    reading = read(tmp_path, GRID, struck=("D2", "D3"))
    assert courses(reading) == "Algebra Botany Drama Ethics French Greek"
    assert reading.lighting.struck_texts == ("Easter", "May Day")


def test_a_spared_cell_is_a_class_and_its_text_is_not_kept(tmp_path):
    reading = read(tmp_path, GRID, struck=("D2",), spared=("C3",))
    assert [each.day for each in reading.classes if each.course == "Easter"] == [1]
    assert not reading.lighting.struck_texts


def test_struck_rows_take_no_others_and_still_hand_down_their_day(tmp_path):
    reading = read(tmp_path, LIST, struck=("C4", "C6"))
    days = sorted((each.course, each.day) for each in reading.classes)
    assert days == [("Algebra", 0), ("Botany", 0), ("Drama", 1), ("Lunch", 2)]


def test_a_row_of_a_study_plan_is_struck_out(tmp_path):
    assert courses(read(tmp_path, PLAN, struck=("C3",))) == "Algebra Drama"


@pytest.mark.parametrize(("rows", "cell"), [(GRID, "B1"), (GRID, "A2"), (LIST, "C1"), (PLAN, "C5")])
def test_a_strike_that_hits_no_class_is_an_error(tmp_path, rows, cell):
    with pytest.raises(urnik.InputError, match=f"{cell} holds no class"):
        read(tmp_path, rows, struck=(cell,))


def test_kept_strikes_stay_beside_a_new_example_until_they_are_done_without(tmp_path):
    path = save(tmp_path / "file.xlsx", {"Plan": GRID})
    urnik.import_file(path, tmp_path / "winter", struck=["D2"], learn=False)
    importer = Importer(path)
    importer.find_answers(tmp_path)
    shown = Shown(({"course": "B2", "day": "B1", "time": "A2"},))
    assert "Easter" not in courses(importer.read({}, shown=shown))
    assert "Easter" in courses(importer.without_kept().read({}, shown=shown))


def test_a_plans_groups_are_renamed_and_merged(tmp_path):
    answers = {"group:Maths 1": "Science 1", "group:Physics 1": "Science 1"}
    reading = read(tmp_path, PLAN, answers)
    assert {group for each in reading.classes for group in each.groups} == {"Science 1"}


def test_two_sizes_for_a_plans_group_are_told(tmp_path):
    doubts = [each.text for each in read(tmp_path, PLAN).warnings]
    assert any("rows 2 and 3: the rows give 'Maths 1' from 60 to 95" in each for each in doubts)
