"""Importing last term's published list."""

import datetime as dt

import pytest
import urnik

from benchmarks.lists import write_dated
from pipeline.read.listing.bells import bells
from tests.forms import save_workbook
from tests.helpers import command, rows_of
from tests.pipeline.report.test_terms import taught


@pytest.fixture
def imported(tmp_path):
    def imported(source, *flags):
        if isinstance(source, str):
            (tmp_path / "list.csv").write_text(source, "utf-8")
        assert (
            command(
                "import",
                tmp_path / "list.csv" if isinstance(source, str) else source,
                tmp_path / "in",
                *flags,
            )
            == 0
        )
        project = urnik.load(tmp_path / "in")
        timetable = urnik.load_timetable(project, tmp_path / "in" / "published.csv")
        assert not project.warnings
        return project.problem, timetable

    return imported


def places(problem, timetable):
    return sorted(
        (problem.meeting[b.meeting].course, problem.calendar.when(*b[1:4]), b.room)
        for b in timetable
    )


def test_rows_of_one_class_become_one_and_a_row_of_days_several(imported):
    problem, timetable = imported(
        "Autumn term\nCourse,Instructor,Days,Start Time,End Time,Room,Enrolled\n"
        'CS 101,"Lecturer, A",MWF,9:00 AM,9:50 AM,H1,30\nMA 101,"Lecturer,'
        ' A",MWF,9:00 AM,9:50 AM,H1,12\n'
        "CS 200,TBA,TR,9:30 AM,10:45 AM,Online,8\n"
    )
    assert places(problem, timetable) == sorted(
        [("CS 101 / MA 101", f"{day} 09:00-09:50", "H1") for day in ("Mon", "Wed", "Fri")]
        + [("CS 200", f"{day} 09:30-10:45", "") for day in ("Tue", "Thu")]
    )
    assert (list(problem.lecturer), problem.rooms[0].capacity) == (["Lecturer, A"], 42)
    assert [rule.name for rule in problem.rule_rows].count("same_time") == 2 and urnik.check(
        problem, timetable
    ).valid


def test_where_unsure_it_shows_what_to_add(imported, tmp_path, capsys):
    text = "Was;Wer;Wann;Von-Bis;Wo\nAlgebra;L1;1;8:00-9:30;A\nAlgebra;L1;3;10:00-11:30;A\n"
    (tmp_path / "list.csv").write_text(text)
    assert command("import", tmp_path / "list.csv", tmp_path / "in") == 2
    said = capsys.readouterr().err
    assert "'Von-Bis', like '8:00-9:30': time" in said and '--columns "Was=COLUMN"' in said
    flags = ["--columns", "Was=course", "Wer=lecturers", "Wann=day", "Wo=room"]
    assert (
        command("import", tmp_path / "list.csv", tmp_path / "in", *flags) == 2
        and "--days 1 3" in capsys.readouterr().err
    )
    assert [place[1] for place in places(*imported(text, *flags, "--days", "1", "2", "3"))] == [
        "Day1 08:00-09:30",
        "Day3 10:00-11:30",
    ]


def test_clashes_and_unreadable_rows_are_told_and_refuse_nothing(imported, capsys):
    problem, _ = imported(
        "Predmet,Izvajalec,Dan,Ura,Prostor,Tedni\nA,L,pon,8-10:00,P1,\nB,L,pon,9-11:00,P2,1-7\n"
        "C,L,tor,?,P1,\nD,L,sre,8-10:00,P1,8-14\n"
    )
    said = capsys.readouterr().out
    assert (
        "lecturer L has both" in said and "row 4: left out" in said and problem.calendar.weeks == 14
    )


@pytest.mark.parametrize("workbook", [False, True])
def test_dated_rows_become_weeks_and_lose_no_date(imported, tmp_path, workbook):
    mondays = [dt.date(2027, 3, 1) + dt.timedelta(weeks=week) for week in (0, 1, 3, 4)]
    held = {"Weekly": mondays, "Other": mondays[1::2], "Once": [dt.date(2027, 3, 13)]}
    rows = [["Datum", "Beginn", "Ende", "Fach", "Gruppe", "Raum"]]
    for number, (course, days) in enumerate(held.items()):
        rows += [
            [
                day if workbook else f"{day:%d.%m.%Y}",
                f"{8 + number}:00",
                f"{8 + number}:45",
                course,
                "G",
                "R",
            ]
            for day in days
        ]
    save_workbook(tmp_path / "list.xlsx", {"Plan": rows})
    problem, timetable = imported(
        tmp_path / "list.xlsx" if workbook else "\n".join(";".join(row) for row in rows)
    )
    urnik.report(problem, timetable, tmp_path / "out")
    assert {
        course: [event.start.date() for event in taught(tmp_path / "out", course)]
        for course in held
    } == held


@pytest.mark.slow
def test_a_long_dated_list_loses_no_class(imported, tmp_path):
    problem, timetable = imported(write_dated(tmp_path / "long.csv", 1500), "--csv")
    assert sum(problem.times_taught(problem.meeting[block.meeting]) for block in timetable) == 1500


@pytest.mark.parametrize(
    "hours, periods",
    [
        ({(555, 660), (675, 840)}, [(start, start + 45) for start in range(555, 840, 60)]),
        ({(480, 570), (585, 675), (720, 810), (480, 675)}, [(480, 570), (585, 675), (720, 810)]),
        ({(480, 600)}, [(480, 600)]),
    ],
)
def test_bell_times(hours, periods):
    assert bells(hours) == periods


def test_the_reference_list_keeps_its_true_times(reference, imported):
    problem, timetable = imported(reference / "belgrade" / "list.csv")
    theirs = sorted(
        (row["start"], row["end"], row["room"])
        for row in rows_of(reference / "belgrade" / "published.csv")
    )
    assert (
        sorted(
            (problem.calendar.time(b.start), problem.calendar.end_time(b.end), b.room)
            for b in timetable
        )
        == theirs
    )
