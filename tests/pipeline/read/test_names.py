"""The lecturers, groups and rooms that an office's cells name."""

import csv

import pytest
import urnik

from pipeline.read.listing import names
from pipeline.read.listing.questions import Interview


@pytest.fixture
def read(tmp_path):
    """Each row is a course and its further cells, with a day and an hour to itself."""

    def read(headers, *rows, **answers):
        with (tmp_path / "list.csv").open("w", encoding="utf-8", newline="") as file:
            writer = csv.writer(file)
            writer.writerow(["Day", "Time", "Course", *headers.split(",")])
            for at, row in enumerate(rows):
                hour = 8 + 2 * (at // 3)
                writer.writerow([("Mon", "Tue", "Wed")[at % 3], f"{hour}:00-{hour + 1}:00", *row])
        return urnik.read_file(tmp_path / "list.csv", answers)

    return read


def of_classes(reading, role):
    in_order = sorted(reading.classes, key=lambda each: each.sources)
    return [";".join(getattr(each, role)) for each in in_order]


def asked(reading):
    return [question.key for question in reading.questions if question.is_open]


# A column's cells, parted by ¶, and the names of the first.
LECTURERS = {
    "North A.B. East C.D.": "North A.B.;East C.D.",
    "Северова Г.Г. Востоков В.В.": "Северова Г.Г.;Востоков В.В.",
    "Северова Г.Г.,Востоков В.В.": "Северова Г.Г.;Востоков В.В.",
    "Северова Г.Г,Востоков В.В": "Северова Г.Г;Востоков В.В",
    "доц. Северова Г.Г. ст.пр. Востоков В.В.": "доц. Северова Г.Г.;ст.пр. Востоков В.В.",
    "доц., к.т.н. Северова Г.Г.": "доц., к.т.н. Северова Г.Г.",
    "Северова Г.Г., доцент": "Северова Г.Г., доцент",
    "A. North B. East¶C. South": "A. North;B. East",
    "Ada B. North C.¶Ben East": "Ada B. North C.",
    "Ada North Ben East¶Ada North¶Ben East": "Ada North;Ben East",
    "Ada North y Ben East¶Ada North¶Ben East": "Ada North;Ben East",
    "Ada North y East¶Ben East": "Ada North y East",
    "Dr. Ada North Dr. Ben East": "Dr. Ada North;Dr. Ben East",
    "dr hab. A. North dr inż. B. East": "dr hab. A. North;dr inż. B. East",
    "dr hab. Ada North, prof. UW": "dr hab. Ada North, prof. UW",
    "Prof. Madya Dr. Ada North": "Prof. Madya Dr. Ada North",
    "Prof. Univ. Dr. Ada North": "Prof. Univ. Dr. Ada North",
    "doc. Ing. Ada North, Ph.D., CSc., Mgr. Ben East": (
        "doc. Ing. Ada North, Ph.D., CSc.;Mgr. Ben East"
    ),
    "Ada North, S.Kom., M.T.": "Ada North, S.Kom., M.T.",
    "Ada North, S.Pd.I., M.Hum.": "Ada North, S.Pd.I., M.Hum.",
    "Ada North, Assoc. Prof.": "Ada North, Assoc. Prof.",
    "North, Ada, PhD": "North, Ada, PhD",
    "Ada a/p North / Ben s/o East": "Ada a/p North;Ben s/o East",
    "A/Prof Ada North": "A/Prof Ada North",
    "Middle-Hill_E": "Middle-Hill_E",
    "North_A, Middle-Hill_E": "North_A;Middle-Hill_E",
    "ABC,DEF": "ABC;DEF",
    "MAn, MaN": "MAn;MaN",
    "NORTH,ADA¶EAST,BEN¶SOUTH,CYRIL": "NORTH,ADA",
    "North, East¶South¶West": "North;East",
    "Ada North (60%), Ben East (40%)": "Ada North;Ben East",
    "North, Ada (60%); East, Ben (40%)": "North, Ada;East, Ben",
    "North, Ada [Primary, 100%]": "North, Ada",
    "North, Ada (Primary), East, Ben": "North, Ada;East, Ben",
    "Ada North (10432), Ben East (10433)": "Ada North (10432);Ben East (10433)",
    "North, Ada (10432)": "North, Ada (10432)",
    "Ada North, TBA": "Ada North",
    "Staff [Primary]": "",
    "Por asignar": "",
    "Ａｄａ Ｎｏｒｔｈ¶Ada North¶Ada North": "Ada North",
    "北一、东二": "北一;东二",
}
GROUPS = {
    "G1-G3": "G1;G2;G3",
    "G08 – G10": "G08;G09;G10",
    "1-3¶1¶2¶3": "1;2;3",
    "gr. 1-3": "gr. 1;gr. 2;gr. 3",
    "1A-C¶1B": "1A;1B;1C",
    "1-3¶1-1¶2-1": "1-3",
    "1-2¶1-1¶1¶2": "1-2",
    "ГРУП-01-31": "ГРУП-01-31",
    "CS-1-2¶CS-1": "CS-1-2",
    "Y2G(1+2+3)": "Y2G1;Y2G2;Y2G3",
    "Y2G(1-3,10)": "Y2G1;Y2G2;Y2G3;Y2G10",
    "Y2G(4)¶Y2G4": "Y2G4",
    "CS-1 (A,B)¶CS-1/A": "CS-1/A;CS-1/B",
    "Physics (BSc)": "Physics (BSc)",
    "CS-1 A,B": "CS-1 A;CS-1 B",
    "CS-1 A & B": "CS-1 A;CS-1 B",
    "CS 1A, 1B": "CS 1A;CS 1B",
    "gr. 1, 2": "gr. 1;gr. 2",
    "gr. 9, 10": "gr. 9;gr. 10",
    "101,102": "101;102",
    "A,B": "A;B",
    "CS1, A¶A": "CS1;A",
    "IF-1A/B": "IF-1A;IF-1B",
    "IF-1A/B¶IF-1A/A": "IF-1A/B",
    "20AB11/A": "20AB11/A",
    "Physics, year 1": "Physics, year 1",
    "Year 1, Year 2": "Year 1;Year 2",
    "G1 (25)": "G1",
    "G1, 25 students": "G1",
    "ГРУП-01-31 (25 чел.), ГРУП-02-31 (9 чел.)": "ГРУП-01-31;ГРУП-02-31",
    "CS (21)¶CS (22)": "CS (21)",
    "G1 (2)": "G1 (2)",
    "Year 1 st": "Year 1 st",
    "Year 2 Statistics": "Year 2 Statistics",
    "Year 2 students": "Year 2 students",
}
ROOMS = {
    "s.31¶s. 31¶s. 31": "s. 31",
    "ZDALNIE¶A1": "",
    "Д¶А-1": "",
    "Д¶А¶Б": "Д",
    "Aula 1/2": "Aula 1/2",
}


@pytest.mark.parametrize(
    "reader, cases",
    [
        (names.read_lecturers, LECTURERS),
        (names.read_groups, GROUPS),
        (names.read_rooms, ROOMS),
    ],
    ids=["lecturers", "groups", "rooms"],
)
def test_the_names_in_a_cell(reader, cases):
    def first(column):
        cells = column.split("¶")
        return ";".join(reader(cells, Interview({}, {}, {}))[cells[0]])

    assert {column: first(column) for column in cases if first(column) != cases[column]} == {}


def test_only_sure_spellings_are_one_and_a_note_says_which(read):
    cells = ["Ada North", "Ada North", "NORTH, Ada", "MAn", "MaN", "Lee, Kim", "Kim, Lee"]
    reading = read("Lecturer", *((f"Course {at}", cell) for at, cell in enumerate(cells)))
    assert of_classes(reading, "lecturers") == ["Ada North"] * 3 + cells[3:]
    assert "'NORTH, Ada' is 'Ada North'" in "".join(reading.account())
    assert [offer.yes for offer in reading.people.offers] == [("lecturer:Kim, Lee", "Lee, Kim")]


def test_subgroups_of_a_column_of_their_own(read):
    rows = [("G1", "LAB/1|LAB/2"), ("G1", "lab/1"), ("G1", ""), ("G2, G3", "a"), ("1", "1")]
    reading = read("Group,Subgroup", *((f"Course {at}", *row) for at, row in enumerate(rows)))
    both = "G1/LAB/1;G1/LAB/2"
    assert of_classes(reading, "groups") == [both, "G1/LAB/1", both, "G2/a;G3/a", "1/1"]


def test_a_lecture_is_for_all_groups_of_its_course(read):
    rows = [("Art", "lecture"), ("Art", "1"), ("Art", "2"), ("Law", "1"), ("Zoo", "lecture")]
    reading = read("Group", *rows)
    assert of_classes(reading, "groups") == ["1;2", "1", "2", "1", "Zoo"]
    assert asked(reading) == ["sections"]
    own = of_classes(read("Group", *rows, sections="own"), "groups")
    assert own == ["Art 1;Art 2", "Art 1", "Art 2", "Law 1", "Zoo"]


@pytest.mark.parametrize("answer, groups", [("", "G1;G2"), ("course", "G1"), ("name", "All")])
def test_who_all_is_is_asked(read, answer, groups):
    reading = read("Group", ("Art", "All"), ("Art", "G1"), ("Law", "G2"), all=answer)
    assert of_classes(reading, "groups")[0] == groups
    assert asked(reading) == ([] if answer else ["all"])


def test_a_range_with_groups_that_are_nowhere_else_is_asked(read):
    rows = ("Art", "G1-G3"), ("Law", "G1")
    assert asked(read("Group", *rows)) == ["ranges"]
    assert of_classes(read("Group", *rows, ranges="name"), "groups") == ["G1-G3", "G1"]


def test_sizes_in_the_names_of_groups(read):
    reading = read("Group", ("Art", "G1 (25), G2 (20)"), ("Law", "G1"))
    assert [(each.groups, each.size) for each in reading.classes] == [
        (("G1", "G2"), 45),
        (("G1",), 25),
    ]


def test_ids_tell_namesakes_apart_and_departments_ask(read):
    rows = [
        ("Art", "Ada North", "L1", "Arts"),
        ("Law", "Ada North", "L2", "Laws"),
        ("Zoo", "Ada North", "L1", "Life"),
        ("Maths", "Ben East", "L3", "Arts"),
    ]
    headers, ids = "Lecturer,Lecturer ID,Department", {"column:Department": "lecturer_id"}
    reading = read(headers, *rows, **ids, **{"column:Lecturer ID": "lecturer_id"})
    first, second = "Ada North (L1)", "Ada North (L2)"
    assert of_classes(reading, "lecturers") == [first, second, first, "Ben East"]
    assert not reading.warnings
    reading = read(headers, *rows, **ids, **{"column:Lecturer ID": "ignore"})
    assert len(reading.problem.lecturers) == 2 and asked(reading) == ["namesakes"]
