"""A row that picks meetings by `lecturers` sees those that the lecturer was chosen for."""

import pytest
import urnik

from stages.choices.proving import is_impossible
from stages.explain.parts import part_of
from stages.problem import Group, Lecturer, Meeting, Problem, Room, RuleRow
from stages.support.budget import Budget
from stages.week import Calendar
from tests.helpers import command, rows_of, summary_in
from tests.pipeline.app.conftest import Editor

CONFIG = (
    'calendar: {days: [Mon, Tue], start: "08:00", slots_per_day: 2}\n'
    "solver: {search: false, workers: 1}\n"
)
ON_MONDAY = "meeting,day,start,end,room,lecturers\nLEC,Tue,08:00,09:00,A,L1\nTUT,Mon,08:00,09:00,A,"


@pytest.fixture
def monday_tutorial(write):
    """TUT must be on Monday, which L1 must avoid."""

    def monday_tutorial(l2_away="", penalty="", **tables):
        return write(
            CONFIG,
            lecturers=f"id,unavailable\nL1,\nL2,{l2_away}\n",
            meetings="id,blocks,lecturers,available\nLEC,1,L1,\nTUT,1,L1|L2,Mon\n",
            rules=f"rule,lecturers,when,penalty\navoid,L1,Mon,{penalty}\n",
            **tables,
        )

    return monday_tutorial


def taught_by(lecturer, folder):
    (path := folder / "given.csv").write_text(f"{ON_MONDAY}{lecturer}\n", encoding="utf-8")
    return path


def lecturers_in(out):
    return {row["meeting"]: row["lecturers"] for row in rows_of(out / "timetable.csv")}


@pytest.mark.parametrize("flags", [["--no-search"], []], ids=["scip", "search"])
def test_a_hard_rule_that_leaves_no_candidate_is_a_conflict(monday_tutorial, tmp_path, flags):
    config = monday_tutorial(l2_away="Mon")
    config.write_text(CONFIG.replace("search: false, ", ""), encoding="utf-8")
    assert command("run", config, "--out", tmp_path / "out", *flags) == 1
    assert summary_in(tmp_path / "out")["status"] == "infeasible"
    [conflict] = urnik.solve(urnik.load(config), search=False).conflicts
    assert {each.rule for each in conflict.requirements} == {"avoid", "availability"}
    assert conflict.meetings == ("TUT",) and conflict.minimal


def test_the_meeting_goes_to_someone_whom_the_rule_does_not_name(monday_tutorial, tmp_path):
    assert not command("run", monday_tutorial(), "--out", tmp_path / "out")
    assert lecturers_in(tmp_path / "out") == {"LEC": "L1", "TUT": "L2"}


def test_a_soft_rule_is_paid_for_by_whoever_is_chosen(monday_tutorial, tmp_path):
    assert not command("run", monday_tutorial("Mon", penalty=7), "--out", tmp_path / "out")
    summary = summary_in(tmp_path / "out")
    assert (summary["status"], summary["cost"], summary["bound"]) == ("optimal", 7, 7)


@pytest.mark.parametrize("name", ["check", "rooms", "section"])
def test_commands_that_keep_the_choices_refuse_one_that_breaks_it(monday_tutorial, tmp_path, name):
    config = monday_tutorial(students="id\nS1\n", enrolments="student,meeting\nS1,TUT\n")
    words = [name, config, *(["--out", tmp_path / "out"] if name != "check" else [])]
    assert command(*words, "--timetable", taught_by("L1", tmp_path)) == 1
    assert not command(*words, "--timetable", taught_by("L2", tmp_path))


def test_repair_chooses_someone_else(monday_tutorial, tmp_path):
    old, out = taught_by("L1", tmp_path), tmp_path / "out"
    assert not command("repair", monday_tutorial(), "--timetable", old, "--out", out)
    assert lecturers_in(out) == {"LEC": "L1", "TUT": "L2"}


def test_adjust_shows_the_rule_for_another_lecturer_and_then_for_other_times(write, tmp_path):
    config = write(
        CONFIG,
        lecturers="id\nL1\nL2\n",
        meetings="id,blocks,lecturers\nLEC,1,L1\nTUT,1,L1|L2\n",
        rules="rule,lecturers,when\navoid,L1,Mon\n",
    )
    app = Editor(config, tmp_path / "out", taught_by("L2", tmp_path))
    [block] = (each for each in app.blocks() if each[0] == "TUT")

    def objections():
        shown = app.order("starts", block=block)
        return [["must avoid" in str(each) for each in shown[key]] for key in ("ways", "cells")]

    assert objections() == [[True, False], [False] * 4]
    app.order("choose", block=block, way=0)
    assert objections()[1] == [True, True, False, False]


def test_a_row_whose_lecturer_is_only_a_candidate_is_kept_without_a_doubt(write):
    """Also where it binds only if the meeting in the middle goes to someone else."""
    project = urnik.load(
        write(
            "calendar: {days: [Mon], slots_per_day: 4, weeks: 2}\n",
            lecturers="id\nL1\nL2\n",
            meetings="id,blocks,lecturers,weeks\nA,1,L1,odd\nB,1,L1|L2,even\nC,1,L1,odd\n",
            rules="rule,meetings,lecturers,when\nbefore,A;B;C,L1,\navoid,,L2,Mon 08:00\n",
        )
    )
    assert [row.name for row in project.problem.rule_rows] == ["before", "avoid"]
    assert not project.warnings


def test_a_part_drops_a_chain_that_a_section_outside_it_may_join():
    """Only B/2 can come between A and C, and it is in the chain only if L2 takes B/1."""

    def at(slot, id, **cells):
        return Meeting(id, (1,), no_room=True, unavailable=0b1111 & ~(1 << slot), **cells)

    problem = Problem(
        Calendar(("Mon",), 4),
        (Room("R"),),
        (
            at(0, "A", lecturers=("L1",), groups=("G1",)),
            at(1, "B/2", lecturers=("L1",), groups=("G2",), section_of="B"),
            at(2, "C", lecturers=("L1",), groups=("G1",)),
            at(3, "B/1", one_of=(("L1", "L2"),), groups=("G1",), section_of="B"),
        ),
        (Lecturer("L1"), Lecturer("L2")),
        (Group("G1"), Group("G2")),
        rule_rows=(RuleRow("consecutive", ("A", "B", "C"), ("L1",)),),
    )
    assert is_impossible(problem, Budget()) is False
    assert is_impossible(part_of(problem, ["A", "B/1", "C"]), Budget()) is False
