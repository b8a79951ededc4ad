"""Choices from the tables to the files, and through each command after a change."""

import json
import zipfile

import pytest
import urnik

from tests.helpers import ROOT, command, faults, summary_in

CONFIG = """calendar: {days: [Mon], slots_per_day: 4, weeks: 2}
term: {first_day: 2027-03-01, last_day: 2027-03-29, timezone: Europe/Ljubljana}
"""
TABLES = {
    "rooms": "id,capacity\nR1,30\nR2,30\n",
    "lecturers": "id,unavailable\nP,\nA,\nB,Mon 08:00-10:00\n",
    "meetings": (
        "id,blocks,lecturers,sections,limit,weeks\n"
        "LEC,2,P,,,\nLAB,1,A|B,2,2,\nSEM,1,P; A|B,,,odd|even\n"
    ),
    "enrolments": "student,meeting\nkx71,LEC;LAB\nkx72,LAB;SEM\nkx73,LAB/2\n",
    "rules": "rule,lecturers,value\nmax_load,A;B,3\n",
}


def rows(path):
    return [line.split(",") for line in path.read_text("utf-8-sig").splitlines()[1:]]


@pytest.fixture
def solved(write, tmp_path):
    path, out = write(CONFIG, **TABLES), tmp_path / "out"
    assert command("run", path, "--out", out, "--workers", 1) == 0
    return path, out


def mend(verb, path, out, **tables):
    for name, text in tables.items():
        path.with_name(f"{name}.csv").write_text(text)
    return command(verb, path, "--timetable", out / "timetable.csv", "--out", out)


def test_the_files_say_what_was_chosen_and_read_back(solved):
    path, out = solved
    project = urnik.load(path)
    timetable = urnik.load_timetable(project, out / "timetable.csv")
    assert urnik.check(project, timetable).valid and not urnik.check(project, timetable).warnings
    assert summary_in(out)["status"] == "optimal" and timetable.choices.weeks["SEM"] in (1, 2)
    assert timetable.choices.lecturers["LAB/1"] != timetable.choices.lecturers["LAB/2"]
    student, section, *_ = rows(out / "sections.csv")[-1]
    assert (student, section) == ("kx73", "LAB/2")
    assert "timetable.html#mine/LAB%2F2" in (out / "sections.csv").read_text()


def test_no_student_is_named_outside_the_offices_two_files(solved):
    _, out = solved
    naming = {p.name for p in out.rglob("*") if p.is_file() and b"kx7" in p.read_bytes()}
    assert naming == {"sections.csv", "class-lists.csv"}
    with zipfile.ZipFile(out / "timetable.xlsx") as book:
        assert not any(b"kx7" in book.read(name) for name in book.namelist())


def test_a_late_student_gets_a_section_and_nobody_else_changes(solved, capsys):
    path, out = solved
    before, sections = (out / "timetable.csv").read_text(), rows(out / "sections.csv")
    late = TABLES["enrolments"] + "kx74,LAB\n"
    assert mend("section", path, out, enrolments=late) == 0
    assert (out / "timetable.csv").read_text() == before
    assert rows(out / "sections.csv")[:3] == sections and len(rows(out / "sections.csv")) == 4
    assert summary_in(out)["students_changed"] == 0
    assert mend("section", path, out, enrolments=late + "kx75,LAB\n") == 1
    assert "LAB has 5 students, but only 4 seats" in capsys.readouterr().out


def test_rooms_keeps_the_choices_and_sends_late_students_to_section(solved, capsys):
    path, out = solved
    chosen = [row[5:] for row in rows(out / "timetable.csv")]
    assert mend("rooms", path, out, rooms="id,capacity\nR3,30\nR4,30\n") == 0
    assert [row[5:] for row in rows(out / "timetable.csv")] == chosen
    assert mend("rooms", path, out, enrolments=TABLES["enrolments"] + "kx74,LAB\n") == 1
    assert "Run: urnik section " in capsys.readouterr().out


def test_repair_finds_another_lecturer_and_says_whom_to_tell(solved):
    path, out = solved
    had = sum("A" in row[7].split(";") for row in rows(out / "timetable.csv"))
    away = "id,unavailable\nP,\nA,Mon\nB,\n"
    assert mend("repair", path, out, lecturers=away, rules="rule,lecturers,value\n") == 0
    summary = summary_in(out)
    assert summary["moved"] == had and summary["fewest_moves_proven"]
    assert {row["to_lecturers"].removeprefix("P;") for row in summary["changes"]} == {"B"}
    assert (
        command(
            "compare", path, out / "previous/001/timetable.csv", out / "timetable.csv", "--out", out
        )
        == 0
    )


def test_reschedule_keeps_the_choices(solved):
    path, out = solved
    before = (out / "timetable.csv").read_text(), (out / "sections.csv").read_text()
    assert mend("reschedule", path, out, bookings="name,dates,lecturers\nAway,2027-03-08,B\n") == 0
    assert ((out / "timetable.csv").read_text(), (out / "sections.csv").read_text()) == before
    assert (
        summary_in(out)["rescheduled"]["cancelled"] + summary_in(out)["rescheduled"]["other_times"]
    )


@pytest.mark.parametrize(
    ("table", "text", "rule", "said"),
    [
        ("rules", "rule,lecturers,value\nmax_load,A;B,2\n", "max_load", "cannot be met"),
        ("rules", "rule,lecturers,value\nmin_load,A,6\n", "min_load", "at least 6 slots"),
        (
            "enrolments",
            "student,meeting\n" + "".join(f"{n},LAB\n" for n in range(5)),
            "sections",
            "a limit of 3",
        ),
        ("enrolments", "student,meeting\n1,LAB/1\n2,LAB/1\n3,LAB/1\n", "sections", "LAB/1 has 3"),
    ],
)
def test_loads_and_seats_are_named_at_once(write, tmp_path, table, text, rule, said):
    path = write(CONFIG, **TABLES | {table: text})
    [finding] = urnik.diagnose(urnik.load(path))
    assert finding.fatal and finding.rule == rule and said in finding.text
    assert command("run", path, "--out", tmp_path / "out", "--steps", 2000) == 1
    summary = summary_in(tmp_path / "out")
    assert summary["status"] == "infeasible" and summary["conflict"][0]["rule"] == rule


@pytest.mark.parametrize(
    ("old", "new", "rule"),
    [
        ("P;A", "P;P", "complete"),
        ("odd weeks", "", "complete max_load"),
        ("LAB/1,Mon", "LAB/1,Mon", ""),
    ],
)
def test_check_judges_the_choices_in_a_file(write, tmp_path, capsys, old, new, rule):
    path = write(CONFIG, **TABLES)
    text = (
        "meeting,day,start,end,room,lecturers,weeks\nLEC,Mon,08:00,10:00,R1,P,\n"
        "LAB/1,Mon,10:00,11:00,R1,A,\nLAB/2,Mon,10:00,11:00,R2,B,\n"
        "SEM,Mon,11:00,12:00,R1,P;A,odd weeks\n"
    )
    (given := tmp_path / "given").mkdir()
    (given / "t.csv").write_text(text.replace(old, new))
    (given / "sections.csv").write_text("student,section\nKX71,LAB/1\nkx72,LAB/2\n")
    command("check", path, "--timetable", given / "t.csv", "--json")
    assert [each["rule"] for each in json.loads(capsys.readouterr().out)["broken"]] == rule.split()


@pytest.mark.parametrize(
    ("row", "said"),
    [
        ("X,1,A|B; A|B; A|B,,,,,", "would have to take someone twice"),
        ("X,1,A|C,,,,,", "unknown lecturer 'C'"),
        ("X,1,A,,,odd|3,,", "column weeks"),
        ("X,1,A,2,5,,G,", "only for a meeting that has no groups"),
        ("X,1,A,3,,,,LAB", "needs as many sections"),
    ],
)
def test_bad_cells_are_named(write, row, said):
    meetings = (
        f"id,blocks,lecturers,sections,limit,weeks,groups,sections_with\nLAB,1,A,2,,,,\n{row}\n"
    )
    tables = TABLES | {"meetings": meetings, "enrolments": "student,meeting\n"}
    assert any("row 3" in fault and said in fault for fault in faults(write(CONFIG, **tables)))


def test_a_listed_id_with_a_bar_stays_an_id(write):
    path = write(
        CONFIG,
        rooms="id\nR\n",
        lecturers="id\nA|B\nA\nB\n",
        meetings="id,blocks,lecturers\nX,1,A|B\n",
    )
    problem = urnik.load(path).problem
    assert problem.meetings[0].lecturers == ("A|B",) and not problem.has_choices


@pytest.mark.slow
@pytest.mark.parametrize("search", [True, False])
def test_the_example_is_solved_and_repeats(search):
    project = urnik.load(ROOT / "configs" / "department-choices.yaml")
    one, other = (urnik.solve(project, steps=4000, workers=1, search=search) for _ in range(2))
    assert urnik.check(project, one.timetable).valid and not project.warnings
    assert (one.timetable, one.timetable.choices) == (other.timetable, other.timetable.choices)
