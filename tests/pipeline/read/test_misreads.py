"""Inputs that could be read as something else, or not at all, without a word."""

import os
import zipfile
from dataclasses import replace

import openpyxl
import pytest
import urnik
import xlsxwriter

from pipeline.read import limits
from pipeline.read.workbook import Workbook
from pipeline.write.starter import write_project
from stages.problem import Meeting, Problem, Room
from stages.timetable import Block
from tests.fet_files import constraint, fet_text
from tests.helpers import CONFIG, WEEK, command, faults, summary_in, urnik_command


def test_a_column_for_a_day_holds_on_that_day(write):
    config = CONFIG + "read: {columns: {lecturers: {Mon: available, Free on Wednesday: available}}}"
    header = "id,Mon,Free on Wednesday\n"
    lecturers = urnik.load(
        write(config, lecturers=header + "North,08:00-12:00,\nSouth,yes,10:00-14:00\n")
    ).problem.lecturers
    assert [WEEK.describe(~each.unavailable) for each in lecturers] == [
        "Mon 08:00-12:00",
        "Mon; Wed 10:00-14:00",
    ]
    assert "another day" in faults(write(config, lecturers=header + "North,Tue 08:00-12:00,\n"))[0]


@pytest.mark.parametrize(
    "typed, doubted", [("IF-1A dan IF-1B", True), ("IF-1A oraz IF-1B", True), ("IF-1A lab", False)]
)
def test_a_new_id_that_holds_two_known_ones_is_a_doubt(write, typed, doubted):
    project = urnik.load(
        write(meetings=f"id,blocks,groups\nM3,2,{typed}\nM1,2,IF-1A\nM2,2,IF-1B\n")
    )
    assert [doubt.rule for doubt in project.warnings] == ["joined_ids"] * doubted


@pytest.mark.parametrize(
    "typed, doubted", [("12.04-16.04", True), ("12.00-16.00", False), ("12:04-16:04", False)]
)
def test_hours_that_may_be_dates_are_a_doubt(write, typed, doubted):
    project = urnik.load(write(lecturers=f"id,unavailable\nNorth,{typed}\n"))
    assert ["may be dates" in doubt.text for doubt in project.warnings] == [True] * doubted


def test_locks_have_the_names_that_every_fet_reads(tmp_path):
    (tmp_path / "in.fet").write_text(fet_text(version="7.0.8"))
    assert command("run", tmp_path / "in.fet", "--out", tmp_path / "out") == 0
    assert (tmp_path / "out" / "timetable.fet").read_text().count("<Preferred_Day>") == 5


@pytest.mark.parametrize("search", [True, False])
@pytest.mark.parametrize("ids, total", [([5, 4], 1.5), ([4, 5], 1)])
def test_at_equal_starts_a_gap_counts_from_the_activity_listed_later(tmp_path, ids, total, search):
    rules = [
        constraint("ActivitiesSameStartingTime", Activity_Id=[4, 5]),
        constraint("MinGapsBetweenActivities", 50, Activity_Id=ids, MinGaps=1),
    ]
    (tmp_path / "in.fet").write_text(fet_text(*rules))
    summary = urnik.solve(urnik.load(tmp_path / "in.fet"), search=search).summary()
    assert (summary["status"], summary["fet_total"]) == ("optimal", total)


@pytest.mark.parametrize("as_csv", [True, False])
def test_written_tables_read_back_whole(tmp_path, as_csv):
    groups = [f"a group with a long name, no. {n:04d}".replace(",", "") for n in range(1102)]
    courses = ["@Home lab", "+Maths", "<r>R & D</r>"]
    meetings = [
        {"id": f"M{n}", "blocks": "1", "course": course} for n, course in enumerate(courses)
    ]
    meetings[0]["groups"] = ";".join(groups)
    tables = {
        "rooms": [{"id": "-1.05"}],
        "groups": [{"id": id} for id in groups],
        "meetings": meetings,
    }
    write_project(tmp_path, f"data: tables.xlsx\n{CONFIG}".encode(), tables, as_csv)
    project = urnik.load(tmp_path)
    assert [
        meeting.course for meeting in project.problem.meetings
    ] == courses and not project.warnings
    assert list(project.problem.meetings[0].groups) == groups and list(project.problem.room) == [
        "-1.05"
    ]
    urnik.report(project, (Block("M2", 0, 0, 1, "-1.05"),), tmp_path / "out")
    assert (
        openpyxl.load_workbook(tmp_path / "out" / "timetable.xlsx")["Blocks"]["F2"].value
        == courses[2]
    )


def test_import_writes_no_project_that_is_past_the_limits(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(limits, "ROOMS", 1)
    (tmp_path / "list.csv").write_text(
        "Course,Group,Day,Time,Room\nArt,G,Mon,9:00-11:00,A1\nLaw,G,Tue,9:00-11:00,B2\n"
    )
    assert command("import", tmp_path / "list.csv", tmp_path / "in") == 2
    assert "has 2 rooms; the limit is 1" in capsys.readouterr().err and not list(
        (tmp_path / "in").iterdir()
    )


@pytest.mark.parametrize("date_1904", [True, False])
def test_a_strict_workbook_with_midnight(tmp_path, date_1904):
    with xlsxwriter.Workbook(tmp_path / "usual.xlsx", {"date_1904": date_1904}) as book:
        book.add_worksheet("S").write_row(
            0, 0, ["Art", 22 / 24, 1], book.add_format({"num_format": "hh:mm"})
        )
    with (
        zipfile.ZipFile(tmp_path / "usual.xlsx") as usual,
        zipfile.ZipFile(tmp_path / "strict.xlsx", "w") as strict,
    ):
        for name in usual.namelist():
            part = usual.read(name)
            for kind in (b"spreadsheetml", b"officeDocument"):
                part = part.replace(
                    b"schemas.openxmlformats.org/%s/2006/" % kind, b"purl.oclc.org/ooxml/%s/" % kind
                )
            strict.writestr(name, part)
    assert Workbook(tmp_path / "strict.xlsx").grid("S").rows == [(1, ["Art", "22:00", "00:00"])]


def test_a_second_timetable_is_refused(write):
    done = urnik_command("check", write(), "--timetable", "a.csv", "--timetable", "b.csv")
    assert done.returncode == 2 and "--timetable is given twice" in done.stderr


@pytest.mark.slow
def test_a_run_goes_on_where_numba_may_not_compile(write, tmp_path):
    done = urnik_command(
        "run", write(), "--out", tmp_path / "out", env=os.environ | {"NUMBA_DISABLE_JIT": "1"}
    )
    assert (
        summary_in(tmp_path / "out")["status"] == "optimal" and "NUMBA_DISABLE_JIT" in done.stderr
    )


def test_hundreds_of_clashes_name_every_block_in_few_lines():
    problem = Problem(WEEK, (Room("A"),), tuple(Meeting(f"M{n}", (1,)) for n in range(600)))
    broken = urnik.check(problem, tuple(Block(id, 0, 0, 1, "A") for id in problem.meeting)).broken
    assert (
        len(broken) < 3000
        and {block.meeting for each in broken for block in each.blocks} == problem.meeting.keys()
    )


def test_half_of_a_joined_room_is_as_full_as_the_whole(tmp_path):
    rooms = (Room("A", 50), Room("B", 50), Room("AB", 100, made_of=("A", "B")))
    urnik.report(
        Problem(WEEK, rooms, (Meeting("M", (1,), size=95),)), (Block("M", 0, 0, 1, "AB"),), tmp_path
    )
    assert (tmp_path / "timetable.html").read_text("utf-8").count('"filled":0.95') == 3


def test_a_changed_copy_may_lack_a_room_but_not_a_lecturer(department):
    [reserved] = department.reservations[0].rooms
    fewer = replace(
        department, rooms=tuple(room for room in department.rooms if room.id != reserved)
    )
    assert urnik.check(fewer, urnik.solve(fewer, steps=2000).timetable).valid
    with pytest.raises(urnik.InputError, match="names the lecturer 'ALG'"):
        urnik.solve(replace(department, lecturers=department.lecturers[1:]))
