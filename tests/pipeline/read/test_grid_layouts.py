"""Grids whose labels, notes and legends stand in unusual places."""

import random

import pytest
import urnik

from tests.layouts import Layout, save, table

HARD_LAYOUTS = {
    "a note under the last day": 4,
    "labels repeated over a column for each field": 12,
    "a day in a title side by side": 59,
    "unknown captions": 66,
    "the outer margin second": 120,
    "lower lines before the next title": 160,
    "a day in a title, stacked": 190,
    "two header rows with the day repeated": 275,
    "day titles over times, side by side": 280,
    "day titles over rooms": 297,
    "an empty column between grids": 541,
}


@pytest.mark.parametrize("kind", HARD_LAYOUTS)
def test_one_example_reads(kind, tmp_path):
    layout = Layout(random.Random(HARD_LAYOUTS[kind]))
    reading = urnik.read_file(layout.save(tmp_path), examples=[layout.example])
    read = [(c.day, c.hours, c.course, *c.lecturers, *c.groups, *c.rooms) for c in reading.classes]
    written = [(c.day, c.hours, c.course, c.lecturer, c.group, c.room) for c in layout.lessons]
    assert sorted(read) == sorted(written)


def read(tmp_path, rows, merges=()):
    return urnik.read_file(save(tmp_path / "plan.xlsx", {"Plan": rows}, {"Plan": merges}))


def test_a_day_may_be_spelt_downwards(tmp_path):
    rows = [["", "", "G1", "G2"]]
    for day, course in (("MONDAY", "Algebra"), ("FRIDAY", "Botany")):
        for hour, letter in enumerate(day, 10):
            rows.append([letter, f"{hour}:00-{hour}:45", course * (hour == 10), ""])
        rows[-1][3] = "Drama"
        rows += [[], []]
    found = [(c.day, c.course) for c in read(tmp_path, rows).classes]
    assert sorted(found) == [(0, "Algebra"), (0, "Drama"), (4, "Botany"), (4, "Drama")]


def test_a_time_may_stand_in_the_middle_of_its_rows(tmp_path):
    rows = table("""
                    | Mon           | Tue          | Wed
                    | Algebra       | Botany       | Drama
        08:00-09:30 |               |              |
                    | Dr. Ada North | Dr. Ben East | Dr. Di West
                    | Ethics        |              | French
        10:00-11:30 |               |              |
                    | Dr. Ben East  |              | Dr. Ada North
    """)
    found = {c.course: (c.hours[0] // 60, *c.lecturers) for c in read(tmp_path, rows).classes}
    assert found["Algebra"] == (8, "Dr. Ada North")
    assert found["Ethics"] == (10, "Dr. Ben East")
    assert len(found) == 5


def test_a_legend_under_three_days_is_read_without_doubt(tmp_path):
    rows = table("""
        Day     | 08:00-09:30   | 10:00-11:30 | 12:00-13:30
        Mon     | Algebra       | Botany      |
        Tue     | Drama         |             | Algebra
        Wed     |               | Botany      | Drama
        Course  | Lecturer      |             |
        Algebra | Dr. Ada North |             |
        Botany  | Dr. Ben East  |             |
        Drama   | Dr. Di West   |             |
    """)
    reading = read(tmp_path, rows)
    assert len(reading.classes) == 6
    assert {(c.course, *c.lecturers) for c in reading.classes} == {tuple(r[:2]) for r in rows[5:]}
    assert not any("may be a class" in each.text for each in reading.warnings)


def test_two_sets_of_columns_in_two_rows_are_a_list(tmp_path):
    rows = table("""
        Course  | Day 1 | Time 1      | Room 1 | Day 2 | Time 2      | Room 2
        Algebra | Mon   | 08:00-09:30 | R1     | Wed   | 10:00-11:30 | R2
        Botany  | Tue   | 08:00-09:30 | R2     | Thu   | 10:00-11:30 | R1
    """)
    found = [(c.course, c.day) for c in read(tmp_path, rows).classes]
    assert sorted(found) == [("Algebra", 0), ("Algebra", 2), ("Botany", 1), ("Botany", 3)]


def test_the_rows_pointed_at_are_labels_whatever_they_hold(tmp_path):
    rows = table("""
            |             | Lab     | Lecture hall
            |             | Oak     | Elm
            |             | North   | East
        Mon | 08:00-09:30 | Algebra | Botany
        Tue | 08:00-09:30 | Drama   |
    """)
    example = {"course": "C4", "day": "A4", "time": "B4"}
    example |= {"room": "C1", "groups": "C2", "lecturers": "C3"}
    reading = urnik.read_file(save(tmp_path / "plan.xlsx", {"Plan": rows}), examples=[example])
    assert sorted(map(str, reading.classes)) == [
        "Algebra on Mon 08:00-09:30 in Lab by North for Oak",
        "Botany on Mon 08:00-09:30 in Lecture hall by East for Elm",
        "Drama on Tue 08:00-09:30 in Lab by North for Oak",
    ]
