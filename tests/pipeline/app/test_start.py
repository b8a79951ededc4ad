"""New projects: from a few answers, from a list, and from Urnik's own tables."""

import shlex
import shutil

import pytest
import urnik

from pipeline.shell import shell_word
from pipeline.write.starter import EXAMPLES, tables_workbook
from tests.helpers import command
from tests.pipeline.app.conftest import Refused

TITLE = "Zimski semester 2027/28"
WEEK = {"days": ["Mon", "Tue"], "start": "08:00", "end": "18:00", "slot_minutes": 90}
WITH_WEEKS = """Course,Day,Time,Room,Lecturer,Group,Weeks
Algebra,Mon,08:00-10:00,A1,L1,G1,1-7
Biology,Mon,08:00-10:00,A1,L2,G1,8-14
Drama for students of the second year of all programmes,Wed,08:00-10:00,A1,L2,G1,1-14
"""


def problem_of(app):
    return urnik.load(app.home.workspace(app.site.project).path).problem


def imported(app, tables, **answers):
    file = app.upload("tables.xlsx", tables_workbook(tables))
    found = app("import", file=file, answers=answers)["found"]
    app("import/create", file=file, name=TITLE, answers=answers)
    return found


def test_a_new_project_has_its_name_as_its_title(app_on):
    app = app_on()
    app("home/create", name=TITLE, **WEEK)
    [project] = app("home")["projects"]
    assert project["name"] == problem_of(app).name == TITLE
    assert project["folder"].endswith("Zimski semester 2027-28")
    assert not app.configure(title="Winter: #1")
    assert app("home")["projects"] == [project | {"name": "Winter: #1"}]


@pytest.mark.parametrize("hours, slots, said", [(None, None, "all day"), (8, 5, "(7.5 hours)")])
def test_what_follows_from_the_answers_is_shown_first(app_on, hours, slots, said):
    app = app_on()
    day, rest, lecturers, _ = app("home/foresee", **WEEK, lecturer_hours=hours)["follows"]
    assert day == "A day has 6 slots of 90 minutes, from 08:00 to 17:00."
    assert "would end at 18:30" in rest and said in lecturers
    app("home/create", name="Spring", **WEEK, lecturer_hours=hours)
    rules = problem_of(app).rules
    assert (rules.lecturer_max_slots, rules.group_max_slots) == (slots, 5)


@pytest.mark.parametrize(
    "answers, said",
    [
        ({"start": "18:00", "end": "08:00"}, "must end after it starts"),
        ({"end": "09:00"}, "shorter than one slot"),
        ({"end": ""}, "from when until when"),
        ({"slot_minutes": 5}, "120 slots a day"),
        ({"lecturer_hours": 1}, "at least one slot"),
        ({"days": []}, "at least one day"),
    ],
)
def test_answers_that_make_no_week(app_on, answers, said):
    app = app_on()
    with pytest.raises(Refused, match=said):
        app("home/create", name="Spring", **WEEK | answers)
    assert not app("home")["projects"]


@pytest.mark.slow
def test_urniks_own_tables_become_a_project_with_all_of_them(app_on):
    app = app_on()
    app("home/example")
    tables, example = {name: app.rows(name) for name in EXAMPLES}, problem_of(app)
    found = imported(app, EXAMPLES)
    assert found["isTables"] and not found["refusal"] and "not read" not in str(found["notes"])
    assert [each["key"] for each in found["questions"]] == ["days", "slot", "hours"]
    assert {name: app.rows(name) for name in EXAMPLES} == tables and not app.status["notes"]
    assert (problem_of(app).calendar, problem_of(app).name) == (example.calendar, TITLE)


@pytest.mark.slow
def test_the_week_fits_what_the_tables_name(app_on):
    tables = {
        "rooms": [{"id": "A", "unavailable": "petek"}],
        "meetings": [{"id": "M", "blocks": "1", "weeks": "1-7|8-14"}],
        "fixed": [{"meeting": "M", "day": "Sob", "start": "07:30", "end": "08:15"}],
    }
    imported(app := app_on(), tables)
    calendar = problem_of(app).calendar
    assert calendar.days == ("Pon", "Tor", "Sre", "Čet", "Pet", "Sob")
    assert (calendar.time(0), calendar.slot_minutes, calendar.weeks) == ("07:30", 45, 14)
    imported(app, tables, slot="15", hours="7:00-12:00", days="Pet, Sob")
    assert problem_of(app).calendar.slots == 2 * 20
    file = app.upload("tables.xlsx", tables_workbook(tables))
    for answers in ({"slot": "long"}, {"hours": "9"}, {"hours": "8:00-8:10"}, {"days": "A;A"}):
        assert app("import", file=file, answers=answers)["faults"]


@pytest.mark.slow
def test_own_tables_with_errors_are_mended_in_the_project(app_on):
    tables = {"rooms": [{"id": "A", "capacity": "many"}], "meetings": [{"id": "M", "blocks": "1"}]}
    found = imported(app := app_on(), tables)
    assert not found["size"] and "'many'" in str(found["notes"])
    assert app.rows("rooms")[2]["capacity"] == "many" and app.status["errors"] == 1


@pytest.mark.slow
@pytest.mark.parametrize("flags", [[], ["--csv"]])
def test_the_command_imports_own_tables(tmp_path, capsys, flags):
    command("init", tmp_path / "old")
    old = urnik.load(tmp_path / "old").problem
    assert command("import", tmp_path / "old/tables.xlsx", tmp_path / "new", *flags) == 0
    assert urnik.load(tmp_path / "new").problem == old
    shutil.copy(tmp_path / "old/tables.xlsx", tmp_path)
    assert command("import", tmp_path / "tables.xlsx", tmp_path / "alone", *flags) == 0
    alone = urnik.load(tmp_path / "alone").problem
    assert (alone.meetings, alone.forbidden) == (old.meetings, old.forbidden)
    assert "Taken: 60 minutes" in capsys.readouterr().out
    assert command("import", tmp_path / "tables.xlsx", tmp_path / "alone", *flags) == 2


@pytest.mark.parametrize(
    "text, when",
    [
        (WITH_WEEKS, ["Mon 08:00-10:00, weeks 1-7", "Mon 08:00-10:00, weeks 8-14"]),
        ("Course,Hours,Weeks\nAlgebra,2,odd\nBiology,3,\n", ["odd weeks", ""]),
    ],
    ids=["timetable", "what to teach"],
)
def test_the_classes_are_shown_with_their_weeks(app_on, text, when):
    app = app_on()
    found = app("import", file=app.upload("list.csv", text.encode()), answers={})["found"]
    assert [each["cells"][1] for each in found["classes"][:2]] == when


def test_a_list_without_days_is_told_to_add_them(app_on):
    text = b"Course,Time,Room\nAlgebra,08:00-10:00,A1\nBiology,10:00-12:00,A1\n"
    app = app_on()
    refusal = app("import", file=app.upload("list.csv", text), answers={})["found"]["refusal"]
    assert "the day or date. If the file lacks such a column, add one" in refusal


def test_a_dropped_config_is_known(app_on):
    app = app_on()
    [fault] = app("import", file=app.upload("config.yaml", b"data: .\n"), answers={})["faults"]
    assert "open its folder" in fault


@pytest.mark.parametrize("text", ["a b", "it's", 'a "b"', "$HOME", "a\\", "a&b", "~", "Čet", ""])
def test_a_printed_word_comes_through_a_posix_shell(text):
    assert shlex.split(shell_word(text, on_windows=False)) == [text]


def test_words_are_quoted_as_their_shell_needs():
    assert shell_word("$HOME", on_windows=False) == "'$HOME'"
    texts = ["C:\\term", "C:\\my term\\", "R&D", 'a "b"']
    assert [shell_word(text, on_windows=True) for text in texts] == [
        "C:\\term",
        '"C:\\my term\\\\"',
        '"R&D"',
        '"a ""b"""',
    ]


def test_the_hint_of_init_quotes_its_path(tmp_path, capsys):
    command("init", tmp_path / "my term", "--csv")
    assert f'Next: urnik run "{tmp_path / "my term" / "config.yaml"}"' in capsys.readouterr().out


@pytest.mark.parametrize(("tutorial", "kept_apart"), [("10:00-12:00", 2), ("08:00-10:00", 1)])
def test_groups_that_are_named_as_parts_of_a_year_are_kept_from_its_classes(
    app_on, tutorial, kept_apart
):
    text = f"""Course,Day,Time,Room,Group
Algebra,Mon,08:00-10:00,Hall,L1
Biology,Mon,{tutorial},A,L1 G1
Biology,Mon,10:00-12:00,B,L1 G2
Drawing,Tue,08:00-10:00,Hall,L10
"""
    app = app_on()
    file = app.upload("list.csv", text.encode())
    assert "L1 G2 of L1" in " ".join(app("import", file=file, answers={})["found"]["notes"])
    app("import/create", file=file, answers={}, name="Year")
    rules = [row for row in app.rows("rules").values() if row["rule"] == "no_clash"]
    assert len(rules) == kept_apart and not any("penalty" in row for row in rules)
    assert app("solve")["working"]["valid"]


def test_a_column_of_kinds_of_class_is_the_type_whatever_its_header(app_on):
    text = b"""Module Title,Activity,Day,Time,Room
Calculus,Lecture,Mon,09:00-11:00,Hall
Calculus,Tutorial,Tue,10:00-11:00,A
Programming,Lab,Wed,10:00-12:00,B
"""
    app = app_on()
    app("import/create", file=app.upload("list.csv", text), answers={}, name="Year")
    meetings = {(row["course"], row.get("type")) for row in app.rows("meetings").values()}
    assert {("Calculus", "tutorial"), ("Programming", "lab")} <= {
        (course, type and type.lower()) for course, type in meetings
    }
