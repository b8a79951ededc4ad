"""Bytes into text, and text into cells or settings and back."""

from datetime import date
from pathlib import Path

import pytest
import urnik

from pipeline.errors import Faults
from pipeline.read.config import read_config
from pipeline.read.encoding import decode
from pipeline.read.header import Headers
from pipeline.read.naming import setting
from pipeline.read.schema import TABLES
from pipeline.read.yaml_tree import Tree, changed
from pipeline.write.csv_cells import patched
from pipeline.write.tables import config_of
from stages.problem import Calendar, Problem, Rules, Term
from tests.helpers import CONFIG, faults

NAMES = {
    "cp1250": ["Učilnica", "Računalnica", "Knjižnica"],
    "cp1251": ["Учионица", "Свечана сала"],
    "cp1252": ["Køge", "Værksted"],
    "cp1253": ["Αίθουσα", "Αμφιθέατρο"],
    "cp1254": ["Büyük amfi", "Sınıf", "Doğu"],
    "gbk": ["揭放涵安"],
}


@pytest.mark.parametrize("page", NAMES)
def test_a_guessed_code_page_is_a_doubt_until_the_config_names_it(write, page):
    rooms = "\n".join(["id", *NAMES[page]]).encode(page)
    guessed = urnik.load(write(rooms=rooms))
    [doubt] = guessed.warnings
    assert doubt.rule == "encoding" and any(name in doubt.text for name in NAMES[page])
    named = urnik.load(write(f"{CONFIG}encoding: {page}", rooms=rooms))
    assert list(guessed.problem.room) == list(named.problem.room) == NAMES[page]
    assert not named.warnings


@pytest.mark.parametrize(("name", "page"), [("Žužek Č.", "cp1250"), ("Muñoz", "cp1252")])
def test_a_guess_from_one_name_shows_how_it_reads_that_name(write, name, page):
    project = urnik.load(write(lecturers=f"id\n{name}\n".encode(page)))
    [read], [doubt] = project.problem.lecturer, project.warnings
    assert f"it has '{read}'" in doubt.text and "like 'encoding: " in doubt.text


def test_the_code_page_of_a_config_is_a_doubt_too(write):
    config, text = write(), "calendar: {days: [Sreda, Četrtek], slots_per_day: 4}\n"
    config.write_bytes(text.encode("cp1250"))
    assert [doubt.rule for doubt in urnik.load(config).warnings] == ["encoding"]
    config.write_bytes(f"{text}encoding: cp1250".encode("cp1250"))
    project = urnik.load(config)
    assert project.problem.calendar.days[1] == "Četrtek" and not project.warnings


def test_a_guessed_code_page_shows_no_student(write):
    students = "id,name\n1,Kovačič\n".encode("cp1250")
    [doubt] = urnik.load(write(students=students)).warnings
    assert doubt.rule == "encoding" and "Kova" not in doubt.text


def test_the_config_overrules_the_guess_but_not_unicode(write):
    config = write(
        CONFIG + "encoding: cp1252",
        rooms="id\nUčilnica\n".encode("cp1250"),
        meetings="id,blocks\nRačun,2\n",
    )
    problem = urnik.load(config).problem
    assert (list(problem.room), list(problem.meeting)) == (["Uèilnica"], ["Račun"])


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be"])
def test_unicode_is_no_guess(write, encoding, mark):
    project = urnik.load(write(rooms=f"{mark}id,capacity\r\nЗала,30\r\n".encode(encoding)))
    assert list(project.problem.room) == ["Зала"] and not project.warnings


def test_names_in_a_unicode_table_tell_the_code_page_of_another(write):
    meetings = "id,blocks,lecturers\nM,2,Muñoz\n".encode("cp1252")
    project = urnik.load(write(lecturers="id\nMuñoz\n", meetings=meetings))
    assert project.problem.meetings[0].lecturers == ("Muñoz",)


def test_a_letter_at_the_end_of_a_long_file_decides_the_code_page():
    text = "M1;Algebra;2+1\n" * 20_000 + "M2;Računalništvo;2\n"
    assert decode(text.encode("cp1250"), Path()).text == text


def test_quotes_as_people_type_them(write):
    rooms = 'id,note\n"Old" hall,\n "A, B" ,"two\nlines"\n5" screen,\n"say ""C""",\n'
    assert list(urnik.load(write(rooms=rooms)).problem.room) == [
        '"Old" hall',
        "A, B",
        '5" screen',
        'say "C"',
    ]


@pytest.mark.parametrize("rest", ["C,5\n", '"C",5\n', "C,5\n" * 50_000], ids=len)
def test_an_open_quote_swallows_no_rows(write, rest):
    [fault] = faults(write(rooms='id,capacity\nA,10\n"B,20\n' + rest))
    assert fault.startswith("rooms.csv, line 3: a quote opens here")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1250"])
def test_a_patch_leaves_every_other_byte(encoding):
    text = 'id;capacity;note\r\n "Učilnica" ;30;"a;b\nc"\r\n\r\nRačunalnica;{};5" screen\nC\r\n'
    old = text.format(50).encode(encoding)
    new = patched(old, decode(old, Path()), Headers(TABLES["rooms"]), {(4, 1): "55"})
    assert new == text.format(55).encode(encoding)


def test_a_changed_config_reads_back_and_keeps_the_rest_as_typed():
    old = "# Ours\na: [TRUE, 007, 2027-02-30, 08:00]  # odd\nb: {Booked?: id}\nc: >\n  x\n  y\n"
    days = ["Sat?", "null", "NO", "a, b", "10:00"]
    new = changed(old, {("calendar", "days"): days})
    assert new.startswith(old)
    assert Tree(Path("config.yaml"), Faults(), new.encode()).value == {
        "a": ["TRUE", "007", "2027-02-30", "08:00"],
        "b": {"Booked?": "id"},
        "c": "x y",
        "calendar": {"days": days},
    }


def test_the_advice_for_a_header_in_brackets_can_be_put_in_the_config(tmp_path):
    line = setting("columns", "rooms", "[old] seats", "ignore")
    tree = Tree(tmp_path / "config.yaml", Faults(), line.encode())
    assert tree.value == {"read": {"columns": {"rooms": {"[old] seats": "ignore"}}}}


def test_a_written_config_reads_back(tmp_path):
    calendar = Calendar(("null", "No", "a: b", "Sat?"), 3, 495, 45, weeks=2, closed=1)
    first, last = date(2027, 2, 22), date(2027, 6, 4)
    holidays = frozenset(date(2027, 3, day) for day in (1, 2, 9))
    term = Term(first, last, "Europe/Ljubljana", (), holidays)
    problem = Problem(calendar, (), (), rules=Rules(one_location=False), term=term)
    content = config_of(problem, "From a list.")
    assert content.startswith(b"# From a list.\ndata: tables.xlsx\n")
    assert b"# where classes are held" in content
    (tmp_path / "tables.xlsx").touch()
    config = read_config(tmp_path / "config.yaml", Faults(), content)
    assert (config.calendar, config.rules, config.term) == (calendar, problem.rules, term)
