"""`urnik learn`, and what `urnik import` learns by itself."""

import csv
import shutil

import openpyxl
import pytest
import urnik

from benchmarks.planted import faculty
from pipeline.read.yaml_tree import changed
from pipeline.write.files import csv_bytes, timetable_table
from pipeline.write.starter import write_project
from pipeline.write.tables import config_of, tables_of
from stages.learning.habit import with_habits
from tests.helpers import ROOT, command, quickly

PLANTED = ["lunch", "labs by name", "room's days", "lectures first"]


@pytest.fixture(scope="module")
def last_year():
    return faculty(0, PLANTED, programmes=8)


def project_in(folder, last_year, as_csv=True):
    problem, timetable = last_year
    last = {"last.csv": csv_bytes(*timetable_table(problem, timetable))}
    write_project(folder, config_of(problem, "Our faculty"), tables_of(problem), as_csv, last)
    return folder


def learned_into(folder, copy, *flags):
    assert command("learn", folder, "--timetable", folder / "last.csv", copy, *flags) == 0
    project = urnik.load(copy)
    verdict = urnik.check(project, urnik.load_timetable(project, folder / "last.csv"))
    assert verdict.valid and not verdict.warnings
    return project


def rows_in(path, **dialect):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file, **dialect))


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize("as_csv, flags", [(True, []), (False, []), (False, ["--csv"])])
def test_the_copy_is_the_project_with_its_habits(tmp_path, last_year, as_csv, flags):
    folder = project_in(tmp_path / "old", last_year, as_csv)
    before, project = contents(folder), urnik.load(folder)
    habits = urnik.learn(project, last_year.timetable, tmp_path / "by Python")
    copy = learned_into(folder, tmp_path / "new", *flags)
    assert copy.problem == with_habits(project.problem, habits) != project.problem
    assert (tmp_path / "new" / "rules.csv").exists() == (as_csv or bool(flags))
    assert "# Our faculty" in (tmp_path / "new" / "config.yaml").read_text("utf-8")
    assert contents(folder) == before


def test_it_only_adds_and_every_row_has_its_evidence(tmp_path, last_year):
    folder = project_in(tmp_path / "old", last_year)
    own = "Our rules\nPenalty;Rule;Comment;Lecturers;Value\n4;max_days;the dean;*;0\n"
    (folder / "rules.csv").write_text(own, "utf-8")
    learned_into(folder, copy := tmp_path / "new")
    title, *lines = (copy / "rules.csv").read_text("utf-8").splitlines()
    mine, *added = csv.DictReader(lines, delimiter=";")
    assert title.startswith("Our rules") and lines[1].startswith("4;max_days;the dean;*;0")
    assert not mine["note"] and all(row["note"].startswith("Learned: ") for row in added)
    lunch = next(row for row in added if row["Rule"] == "avoid")
    assert (lunch["when"], lunch["Penalty"]) == ("12:00-14:00", "")
    assert "None of the 200 classes of the faculty fell in 12:00-14:00" in lunch["note"]
    [room] = [row for row in rows_in(copy / "rooms.csv") if row["note"]]
    assert (room["id"], room["available"]) == ("101", "Mon; Tue")
    assert (copy / "meetings.csv").read_bytes() == (folder / "meetings.csv").read_bytes()


def test_a_workbook_keeps_the_offices_own_sheet(tmp_path, last_year):
    folder = project_in(tmp_path / "old", last_year, as_csv=False)
    book = openpyxl.load_workbook(folder / "tables.xlsx")
    book.create_sheet("budget")["A1"] = "=1+1"
    book.save(folder / "tables.xlsx")
    learned_into(folder, tmp_path / "new")
    assert openpyxl.load_workbook(tmp_path / "new" / "tables.xlsx")["budget"]["A1"].value == "=1+1"


def test_nothing_is_overwritten(tmp_path, last_year, capsys):
    folder = project_in(tmp_path / "old", last_year)
    before = contents(folder)
    assert command("learn", folder, "--timetable", folder / "last.csv", folder) == 2
    assert "is already there" in capsys.readouterr().err and contents(folder) == before


def test_a_project_with_choices_and_students_is_copied_whole(tmp_path):
    text = (ROOT / "configs" / "department-choices.yaml").read_text("utf-8")
    data = {("data",): str(ROOT / "data" / "department-choices")}
    (config := tmp_path / "ours.yaml").write_text(changed(text, data), "utf-8")
    result = urnik.solve(urnik.load(config), steps=20_000, workers=1)
    urnik.save(urnik.load(config), result, tmp_path / "out", publish=False)
    config.write_text(changed(text, data | {("like",): "out/timetable.csv"}), "utf-8")
    project = urnik.load(config)
    habits = urnik.learn(project, result.timetable, tmp_path / "new")
    copy = urnik.load(tmp_path / "new")
    assert copy.problem == with_habits(project.problem, habits) and not copy.warnings
    assert copy.like == project.like and copy.like.choices.sections
    assert urnik.check(copy, result.timetable).valid


def test_an_import_learns_unless_it_is_told_not_to(tmp_path, last_year, capsys):
    shutil.copy(project_in(tmp_path / "old", last_year) / "last.csv", file := tmp_path / "list.csv")
    assert command("import", file, tmp_path / "plain", "--csv", "--no-learn") == 0
    assert "Learned" not in capsys.readouterr().out
    assert "note" not in rows_in(tmp_path / "plain" / "rules.csv")[0]
    assert command("import", file, tmp_path / "new") == 0
    said = capsys.readouterr().out
    assert "hard  P came before V in all 40 courses" in said and "breaks no rule" in said
    reading = urnik.import_file(file, tmp_path / "by Python", csv=True)
    for folder in ("new", "by Python"):
        project = urnik.load(tmp_path / folder)
        assert project.problem.rule_rows == reading.problem.rule_rows and not project.warnings
        assert project.problem.room["101"] == reading.problem.room["101"]
        assert {meeting.load_type for meeting in project.problem.meetings} == {
            "lecture",
            "tutorial",
        }


def test_a_class_keeps_its_lab_though_the_rest_of_its_course_has_none(tmp_path):
    rows = [
        f"C{n},L{n},G{n},{day},{8 + n % 8}:00,{9 + n % 8}:00,{room} {n // 8}"
        for n in range(16)
        for day, room in (("Mon", "Hall"), ("Wed", "Lab"), ("Fri", "Hall"))
    ]
    file = tmp_path / "list.csv"
    file.write_text("\n".join(["course,lecturers,groups,day,start,end,room", *rows]), "utf-8")
    assert len(urnik.import_file(file, tmp_path / "plain", learn=False).problem.meetings) == 16
    urnik.import_file(file, tmp_path / "new")
    project = urnik.load(tmp_path / "new")
    published = urnik.load_timetable(project, tmp_path / "new" / "published.csv")
    assert urnik.check(project, published).valid and not project.warnings
    assert [project.problem.meeting[id].blocks for id in ("M01", "M01-2")] == [(1, 1), (1,)]
    new = quickly(project.problem)
    assert urnik.compare(project, published, new)["other_kind_of_room"] == 0
    assert len({each.day for each in new if each.meeting.startswith("M01")}) == 3


def test_a_room_with_a_long_name_is_not_taken_for_a_note(tmp_path):
    rows = ["A,L1,G1;G2,Mon,08:00,10:00,Hall", "B,L2,G1,Tue,08:00,10:00,Room 7 of the old school"]
    file = tmp_path / "list.csv"
    file.write_text("\n".join(["course,lecturers,groups,day,start,end,room", *rows]), "utf-8")
    urnik.import_file(file, tmp_path / "new", csv=True)
    assert list(urnik.load(tmp_path / "new").problem.room) == ["Hall", "Room 7 of the old school"]
