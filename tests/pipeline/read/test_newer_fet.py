"""The constraints that FET has had since 6.8, which the installed FET may not know."""

import pytest
import urnik

from stages.timetable import Block
from tests.fet_files import constraint, fet_text

# T1 teaches 1 to 4. Activity 4 is a lab of two hours; the others are talks of one.
APART = {"1": (0, 0), "2": (0, 1), "3": (2, 0), "4": (2, 2), "5": (1, 0)}
MORNING = {"Interval_Start_Hour": "1", "Interval_End_Hour": "3"}
CASES = {
    "hours in an interval": (
        constraint(
            "TeacherMaxHoursDailyInInterval", Teacher="T1", Maximum_Hours_Daily=1, **MORNING
        ),
        {"2": (0, 2)},
        {},
    ),
    "two days in a row": (
        constraint("TeacherNoTwoConsecutiveDays", Teacher="T1"),
        {},
        {"2": (1, 1)},
    ),
    "one tag a day": (
        constraint(
            "TeachersMaxActivityTagsPerDayFromSet",
            Maximum_Allowed_Activity_Tags=1,
            Number_of_Activity_Tags=2,
            Activity_Tag=["Talk", "Lab"],
        ),
        {"3": (0, 3)},
        {},
    ),
    "gaps within a tag": (
        constraint("TeachersMinGapsBetweenActivityTag", Activity_Tag="Talk", MinGaps=1),
        {"2": (0, 2)},
        {},
    ),
    "a preferred day": (
        constraint("ActivityPreferredDay", Activity_Id=5, Day="Tue"),
        {},
        {"5": (0, 3)},
    ),
    "an hourly span": (
        constraint("ActivitiesMaxHourlySpan", Activity_Id=[1, 2], MaxHourlySpan=2),
        {},
        {"2": (0, 2)},
    ),
}


def opened(tmp_path, *constraints):
    (tmp_path / "school.fet").write_text(fet_text(*constraints, version="7.0.8"), "utf-8")
    return urnik.load(tmp_path / "school.fet")


def timetable(moves, rooms=None):
    return tuple(
        Block(id, *place, 2 if id == "4" else 1, (rooms or {}).get(id, ""))
        for id, place in (APART | moves).items()
    )


@pytest.mark.parametrize("case", CASES)
def test_it_allows_one_timetable_and_forbids_another(tmp_path, case):
    text, allowed, forbidden = CASES[case]
    assert urnik.check(opened(tmp_path), timetable(forbidden)).valid
    project = opened(tmp_path, text)
    assert urnik.check(project, timetable(allowed)).valid
    assert not urnik.check(project, timetable(forbidden)).valid
    for search in (True, False):
        assert urnik.solve(project, steps=2000, workers=1, search=search).timetable


def test_room_changes_count_only_within_their_interval(tmp_path):
    rooms = {"1": "R1", "2": "R3"}
    project = opened(
        tmp_path,
        constraint("TeachersMaxRoomChangesPerDayInInterval", Max_Room_Changes_Per_Day=0, **MORNING),
        *(constraint("ActivityPreferredRoom", Activity_Id=id, Room=rooms[id]) for id in rooms),
    )
    assert not urnik.check(project, timetable({}, rooms)).valid
    assert urnik.check(project, timetable({"2": (0, 2)}, rooms)).valid
    assert urnik.solve(project, steps=2000, workers=1).timetable


def test_a_room_for_a_tag_that_is_gone_is_a_doubt(tmp_path):
    project = opened(
        tmp_path, constraint("ActivityTagPreferredRoom", Activity_Tag="Gone", Room="R1")
    )
    assert "has no effect" in project.warnings[0].text and "Gone" in project.warnings[0].text
