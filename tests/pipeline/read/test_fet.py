"""FET's files, with the real FET as the judge where it is installed."""

import shutil
from dataclasses import replace

import pytest
import urnik

from benchmarks.fet import agreement, generate
from stages.timetable import Block
from tests.fet_files import constraint, fet_text, times
from tests.helpers import command, faults, summary_in

MONDAY = [(0, hour) for hour in range(4)]
CASES = {
    "times": [
        constraint("BreakTimes", **times("Break_Time", (1, 2))),
        constraint(
            "TeacherNotAvailableTimes", Teacher="T1", **times("Not_Available_Time", *MONDAY)
        ),
        constraint(
            "MinDaysBetweenActivities",
            95,
            Consecutive_If_Same_Day="true",
            Activity_Id=[1, 2, 3],
            MinDays=1,
        ),
        constraint(
            "ActivityPreferredStartingTime",
            12.5,
            Activity_Id=4,
            Preferred_Day="Mon",
            Preferred_Hour=" 1",
        ),
    ],
    "people": [
        constraint("TeachersMaxHoursDaily", 50, Maximum_Hours_Daily=2),
        constraint("TeacherMaxDaysPerWeek", Teacher_Name="T1", Max_Days_Per_Week=2),
        constraint("StudentsMaxGapsPerWeek", Max_Gaps=0),
        constraint("StudentsEarlyMaxBeginningsAtSecondHour", Max_Beginnings_At_Second_Hour=1),
        constraint("TwoActivitiesConsecutive", First_Activity_Id=1, Second_Activity_Id=4),
    ],
    "rooms": [
        constraint("SubjectPreferredRooms", Subject="Maths", Preferred_Room=["R1", "R2"]),
        constraint("ActivityPreferredRoom", 80, Activity_Id=5, Room="R1"),
        constraint("ActivityPreferredRoom", 90, Activity_Id=5, Room="R2"),
        constraint("ActivityPreferredRoom", Activity_Id=4, Room="V"),
        constraint("StudentsMaxBuildingChangesPerDay", Max_Building_Changes_Per_Day=0),
    ],
}
# With Monday out, a pair shares a day and 4 misses its wish. Five hours fit no two short days. 5
# has only one room.
LEAST = {"times": 1.075, "people": 0.5, "rooms": 0.8}


def saved(tmp_path, *constraints, **how):
    (path := tmp_path / "school.fet").write_text(fet_text(*constraints, **how), "utf-8")
    return path


@pytest.mark.slow
@pytest.mark.parametrize("case", CASES)
def test_we_minimise_fets_own_total_and_fet_agrees(tmp_path, case):
    path, out = saved(tmp_path, *CASES[case]), tmp_path / "out"
    assert command("run", path, "--out", out) == 0
    assert (summary_in(out)["status"], summary_in(out)["fet_total"]) == ("optimal", LEAST[case])
    assert command("check", path, "--timetable", out / "activities.xml") == 0
    assert (
        urnik.solve(urnik.load(out / "timetable.fet"), search=False).cost == summary_in(out)["cost"]
    )
    if not shutil.which("fet-cl"):
        pytest.skip("FET is not installed")
    assert generate(out / "timetable.fet", tmp_path / "locked", 100).total == pytest.approx(
        LEAST[case]
    )
    assert agreement(path, generate(path, tmp_path / "own", 100)) == "yes"


@pytest.mark.slow
@pytest.mark.parametrize("flags", [[], ["--csv"]])
@pytest.mark.parametrize("case", CASES)
def test_imported_tables_state_the_same_problem(tmp_path, case, flags):
    path = saved(tmp_path, *CASES[case])
    assert command("import", path, tmp_path / "tables", *flags) == 0
    project = urnik.load(tmp_path / "tables")
    assert (
        project.problem == replace(urnik.load(path).problem, fet_scale=0) and not project.warnings
    )
    assert command("import", path, tmp_path / "tables", *flags) == 2


def test_a_virtual_room_of_many_ways_takes_real_rooms_too(tmp_path, monkeypatch):
    monkeypatch.setattr("pipeline.read.fet.room_rules.MOST_WAYS", 1)
    rooms = [
        constraint("ActivityPreferredRooms", Activity_Id=id, Preferred_Room=names)
        for id, names in ((4, ["V"]), (5, ["R2"]))
    ]
    path = saved(tmp_path, *rooms, constraint("ActivitiesSameStartingTime", Activity_Id=[4, 5]))
    assert command("run", path, "--out", tmp_path / "out") == 0
    text = (tmp_path / "out" / "activities.xml").read_text()
    assert "<Real_Room>R1<" in text and "<Real_Room>R3<" in text
    assert command("check", path, "--timetable", tmp_path / "out" / "activities.xml") == 0


def test_home_rooms_and_no_room(tmp_path):
    project = urnik.load(
        saved(tmp_path, constraint("TeacherHomeRoom", 60, Teacher="T2", Room="R2"))
    )
    others = (*(Block(str(n), n - 1, 0, 1) for n in (1, 2, 3)), Block("4", 0, 1, 2))
    verdicts = [
        urnik.check(project, (*others, Block("5", 0, 1, 1, room))) for room in ("R2", "", "R1")
    ]
    assert [(verdict.valid, verdict.cost) for verdict in verdicts] == [
        (True, 0),
        (True, 60),
        (False, 60),
    ]


def test_both_spellings_of_the_tags(tmp_path):
    old = constraint(
        "ActivitiesPreferredTimeSlots",
        Teacher_Name="T1",
        Activity_Tag_Name="Lab",
        **times("Preferred_Time_Slot", *MONDAY, prefix="Preferred_"),
    )
    new = constraint(
        "ActivitiesPreferredTimeSlots",
        Teacher="T1",
        Activity_Tag="Lab",
        **times("Preferred_Time_Slot", *MONDAY),
    )
    first, second = (
        urnik.load(saved(tmp_path, each, version=version)).problem
        for each, version in ((old, "5.41"), (new, "7.2.5"))
    )
    assert first == second and [(rule.name, rule.tag, rule.when) for rule in first.rule_rows] == [
        ("within", "Lab", 15)
    ]


@pytest.mark.parametrize(
    "text, cause",
    [
        (
            fet_text(constraint("TeacherLikesTea")),
            "line 4, ConstraintTeacherLikesTea: Urnik does not know",
        ),
        (fet_text(constraint("TeachersMaxGapsPerDay", 90, Max_Gaps=1)), "only with the weight 100"),
        (
            fet_text(constraint("TeacherMaxDaysPerWeek", Teacher_Name="T9", Max_Days_Per_Week=2)),
            "unknown teacher 'T9'",
        ),
        (fet_text(mode="Mornings_Afternoons"), "mode 'Mornings_Afternoons'"),
        (fet_text()[:-40], "is not valid XML"),
        ('<!DOCTYPE fet [<!ENTITY a "b">]><fet>&a;</fet>', "line 1: has an entity"),
        ('<!DOCTYPE fet SYSTEM "fet.dtd"><fet>&a;</fet>', "line 1: has an entity"),
        ('<!DOCTYPE fet [<!ATTLIST a b CDATA "c">]><fet/>', "line 1: declares a default"),
        (
            fet_text().replace("<Number_of_Students>20", "<Number_of_Students>many"),
            "line 2, Group: number_of_students: 'many' is not a whole number",
        ),
        (
            fet_text("\n" * 70_000 + constraint("TeacherLikesTea").replace(">", "\n>\n", 1)),
            "line 70004, ConstraintTeacherLikesTea",
        ),
        ("<fet>" + "<a>" * 100, "the limit of 20 levels"),
    ],
    ids=range(11),
)
def test_what_cannot_be_read_is_refused_by_name(tmp_path, text, cause):
    (path := tmp_path / "bad.fet").write_text(text, "utf-8")
    assert cause in faults(path)[0]


def test_an_inactive_constraint_of_any_type_is_dropped(tmp_path):
    assert not urnik.load(
        saved(tmp_path, constraint("TeacherLikesTea", Active="false"))
    ).problem.rule_rows


@pytest.mark.parametrize("count", ["", "-1", "9" * 30])
def test_a_number_of_students_that_cannot_be_is_told_with_its_line(tmp_path, capsys, count):
    text = fet_text().replace("<Number_of_Students>40", f"<Number_of_Students>{count}")
    (path := tmp_path / "bad.fet").write_text(text, "utf-8")
    assert command("check", path) == 2
    assert "line 2, Year: number_of_students:" in capsys.readouterr().err
