"""Importing a file by pointing at one of its classes."""

import random

import pytest
import urnik

from tests.helpers import command, rows_of, seeds
from tests.layouts import Layout, save, table

# Nothing but an example tells that the birds are rooms and the trees are groups.
LIST = table("""
    Winter term
    P       | Q     | R   | S   | T           | U
    Heron   | North | Oak | Mon | 08:00-09:30 | Algebra
    Swift   | East  | Elm | Mon | 10:00-11:30 | Botany
    Heron   | South | Elm | Tue | 08:00-09:30 | Drama
    Swift   | North | Oak | Wed | 10:00-11:30 | Ethics
""")
IN_LIST = "course=F3 day=D3 time=E3 room=A3 lecturers=B3 groups=C3"
LISTED = [
    "Algebra on Mon 08:00-09:30 in Heron by North for Oak",
    "Botany on Mon 10:00-11:30 in Swift by East for Elm",
    "Drama on Tue 08:00-09:30 in Heron by South for Elm",
    "Ethics on Wed 10:00-11:30 in Swift by North for Oak",
]
GRID = table("""
                | Mon                     | Tue                   | Wed
    08:00-09:30 | Heron / Algebra / North | Heron / Drama / South |
    10:00-11:30 | Swift / Botany / East   |                       | Swift / Ethics / North
""")
IN_GRID = "course=B2[Algebra] room=B2[Heron] lecturers=B2[North] day=B1 time=A2"
GRIDDED = [each.partition(" for ")[0] for each in LISTED]
OTHER_GRID = table("""
                | Mon | Tue                   | Wed
    08:00-09:30 |     | Swift / French / East |
    10:00-11:30 |     | Heron / Greek / West  | Heron / History / South
""")
OTHERS = [
    "French on Tue 08:00-09:30 in Swift by East",
    "Greek on Tue 10:00-11:30 in Heron by West",
    "History on Wed 10:00-11:30 in Heron by South",
]


def example(words):
    return dict(word.split("=") for word in words.split())


def said(reading):
    return sorted(map(str, reading.classes))


def of(group, classes):
    return [f"{each} for {group}" for each in classes]


@pytest.fixture
def read(tmp_path):
    def read(sheets, *examples, struck=()):
        path = save(
            tmp_path / "plan.xlsx", sheets if isinstance(sheets, dict) else {"Plan": sheets}
        )
        shown = [each if isinstance(each, dict) else example(each) for each in examples]
        return urnik.read_file(path, examples=shown, struck=struck)

    return read


@pytest.mark.parametrize("seed", seeds(60))
def test_one_example_gets_a_random_layout_back(seed, tmp_path):
    layout = Layout(random.Random(seed))
    reading = urnik.read_file(layout.save(tmp_path), examples=[layout.example])
    read = [(c.day, c.hours, c.course, c.lecturers, c.groups, c.rooms) for c in reading.classes]
    written = [
        (each.day, each.hours, each.course, (each.lecturer,), (each.group,), (each.room,))
        for each in layout.lessons
    ]
    assert sorted(read) == sorted(written), (reading.refusal, layout.habits, layout.example)


def test_a_list_is_read_as_shown(read):
    assert said(read(LIST, IN_LIST)) == LISTED


def test_a_cell_is_cut_as_marked(read):
    assert said(read(GRID, IN_GRID)) == GRIDDED


def test_grids_that_are_laid_out_alike_are_read_alike(read):
    sheets = {"Oak": GRID, "Elm": [["Second year"], [], *OTHER_GRID]}
    assert said(read(sheets, f"{IN_GRID} groups=Oak!")) == of("Oak", GRIDDED) + of("Elm", OTHERS)


def test_lists_that_are_laid_out_alike_are_read_alike(read):
    assert said(read({"One": LIST[:4], "Two": [LIST[1], *LIST[4:]]}, IN_LIST)) == LISTED


@pytest.mark.parametrize("name", ["New! Plan", "Plan!", "A1!B2"])
def test_a_sheets_name_is_all_before_the_last_mark(read, name):
    shown = {field: f"{name}!{cell}" for field, cell in example(IN_LIST).items()}
    assert said(read({"Notes": [["Ask at the office"]], name: LIST}, shown)) == LISTED


def test_a_cell_may_be_named_for_several_fields(read):
    rows = table("""
        Algebra, Dr. Ada North, Room 1 | Mon 08:00-09:30
        Botany, Dr. Ben East, Room 2   | Mon 10:00-11:30
        Drama, Dr. Ada North, Room 2   | Tue 08:00-09:30
    """)
    assert said(read(rows, "course=A2 lecturers=A2 room=A2 day=B2 time=B2")) == [
        "Algebra on Mon 08:00-09:30 in Room 1 by Dr. Ada North",
        "Botany on Mon 10:00-11:30 in Room 2 by Dr. Ben East",
        "Drama on Tue 08:00-09:30 in Room 2 by Dr. Ada North",
    ]


def test_a_field_may_have_several_cells(read):
    rows = table("""
        Algebra | Ada | North | Mon | 08:00-09:30
        Botany  | Ben | East  | Mon | 10:00-11:30
        Drama   | Ada | South | Tue | 08:00-09:30
    """)
    reading = read(rows, "course=A1 lecturers=B1+C1 day=D1 time=E1")
    assert [each.lecturers for each in sorted(reading.classes)] == [
        ("Ada North",),
        ("Ben East",),
        ("Ada South",),
    ]


def test_a_second_example_shows_another_form_of_cell(read):
    rows = [*GRID, ["12:00-13:30", "West: French (Swift)", "East: Greek (Heron)"]]
    second = "course=B4[French] room=B4[Swift] lecturers=B4[West] day=B1 time=A4"
    assert said(read(rows, IN_GRID, second)) == [
        *GRIDDED,
        "French on Mon 12:00-13:30 in Swift by West",
        "Greek on Tue 12:00-13:30 in Heron by East",
    ]


def test_a_second_example_shows_another_sheets_layout(read):
    first = f"{IN_LIST} course=Day!F3"
    second = "course=Evening!C2[French] room=C2[Swift] lecturers=C2[East] day=C1 time=A2"
    assert said(read({"Day": LIST, "Evening": OTHER_GRID}, first, second)) == LISTED + OTHERS


def test_a_sheet_that_the_example_does_not_fit_is_read_or_named(read):
    reading = read({"Day": LIST, "Evening": OTHER_GRID}, f"{IN_LIST} course=Day!F3")
    assert set(LISTED) <= set(said(reading))
    assert said(reading) == LISTED + OTHERS or any("Evening" in d.text for d in reading.warnings)


def test_a_second_example_shows_a_lower_part_with_other_columns(read):
    lower = table("""
        Evening classes
        U      | S   | T           | R   | P     | Q
        French | Thu | 18:00-19:30 | Oak | Swift | West
        Greek  | Fri | 18:00-19:30 | Elm | Heron | East
    """)
    second = "course=A10 day=B10 time=C10 groups=D10 room=E10 lecturers=F10"
    assert said(read([*LIST, [], *lower], IN_LIST, second)) == [
        *LISTED,
        "French on Thu 18:00-19:30 in Swift by West for Oak",
        "Greek on Fri 18:00-19:30 in Heron by East for Elm",
    ]


STAFF_MEETINGS = ["12:00-13:30", "Heron / Staff meeting / All", "", "Heron / Staff meeting / All"]


def test_striking_out_a_cell_of_a_grid_takes_those_with_its_text_too(read):
    reading = read([*GRID, STAFF_MEETINGS], IN_GRID, struck=["B4"])
    assert said(reading) == GRIDDED
    left_out = [(each.row, each.column) for _, own in reading.left_out for each in own]
    assert left_out == [(4, 1), (4, 3)]


@pytest.mark.parametrize("cell", ["F5", "A5", "Plan!D5"])
def test_any_cell_of_a_row_strikes_it_out_of_a_list(read, cell):
    assert said(read(LIST, IN_LIST, struck=[cell])) == [*LISTED[:2], LISTED[3]]


@pytest.mark.parametrize("examples", [[], ["course=A2 day=B2 time=C2 room=D2"]])
def test_striking_out_a_rows_second_class_leaves_its_first(read, examples):
    rows = table("""
        Course  | Day 1 | Time 1      | Room 1 | Day 2 | Time 2      | Room 2
        Algebra | Mon   | 08:00-09:30 | R1     | Wed   | 10:00-11:30 | R2
        Botany  | Tue   | 08:00-09:30 | R2     | Thu   | 10:00-11:30 | R1
    """)
    assert said(read(rows, *examples, struck=["F3"])) == [
        "Algebra on Mon 08:00-09:30 in R1",
        "Algebra on Wed 10:00-11:30 in R2",
        "Botany on Tue 08:00-09:30 in R2",
    ]


@pytest.mark.parametrize(
    ("rows", "words", "told"),
    [
        (LIST, f"{IN_LIST} course=F1", ["F1", "no course"]),
        (LIST, f"{IN_LIST} course=ZZ900", ["ZZ900", "no course"]),
        (LIST, f"{IN_LIST} room=ZZ3", ["ZZ3"]),
        (LIST, f"{IN_LIST} room=A900", ["A900"]),
        (LIST, f"{IN_LIST} room=A0", ["A0"]),
        (LIST, f"{IN_LIST} room=3A", ["3A", "not a cell"]),
        (LIST, f"{IN_LIST} rom=A3", ["rom", "room"]),
        (LIST, f"{IN_LIST} room=Plna!A3", ["Plna", "Plan"]),
        (LIST, f"{IN_LIST} room=A3[Swift]", ["Swift", "Heron"]),
        (LIST, f"{IN_LIST} course=Plan!F3 room=Notes!A1", ["different sheets"]),
        (LIST, f"{IN_LIST} room=A6", ["A6", "F3"]),
        (LIST, "day=D3 time=E3", ["course"]),
        (GRID, f"{IN_GRID} course=D2", ["D2", "no course"]),
        (GRID, f"{IN_GRID} lecturers=D3", ["D3", "B2"]),
        (GRID, f"{IN_GRID} groups=H40", ["H40"]),
    ],
)
def test_a_wrong_example_is_told_and_nothing_is_written(tmp_path, capsys, rows, words, told):
    path = save(tmp_path / "plan.xlsx", {"Plan": rows, "Notes": [["Ask at the office"]]})
    pairs = [f"{field}={cell}" for field, cell in example(words).items()]
    assert command("import", path, tmp_path / "new", "--example", *pairs) == 2
    error = capsys.readouterr().err
    assert all(each in error for each in ["--example", *told]), error
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize(
    ("cell", "told"), [("D2", "holds no class"), ("2D", "not a cell"), ("B2", "struck out")]
)
def test_a_wrong_strike_is_told_and_nothing_is_written(tmp_path, cell, told):
    path = save(tmp_path / "plan.xlsx", {"Plan": GRID})
    with pytest.raises(urnik.InputError, match=f"{cell}.*{told}"):
        urnik.import_file(path, tmp_path / "new", examples=[example(IN_GRID)], struck=[cell])
    assert list(tmp_path.iterdir()) == [path]


def test_the_command_takes_several_examples_and_strikes(tmp_path):
    path = save(tmp_path / "plan.xlsx", {"Day": LIST, "Late evening": OTHER_GRID})
    second = ["course=Late evening!C2[French]", "room=C2[Swift]", "lecturers=C2[East]"]
    flags = ["--example", *IN_LIST.split(), "--example", *second, "day=C1", "time=A2"]
    flags += ["--strike", "Day!F4", "--strike", "Late evening!D3", "--csv", "--no-learn"]
    assert command("import", path, tmp_path / "new", *flags) == 0
    assert published(tmp_path / "new") == [
        ("Algebra", "Heron", "North"),
        ("Drama", "Heron", "South"),
        ("Ethics", "Swift", "North"),
        ("French", "Swift", "East"),
        ("Greek", "Heron", "West"),
    ]


def published(folder):
    rows = rows_of(folder / "published.csv")
    return sorted((row["course"], row["room"], row["lecturers"]) for row in rows)


NEXT_LIST = table("""
    Summer term
    Second version
    P     | Q     | R   | S   | T           | U
    Swift | East  | Ash | Tue | 08:00-09:30 | French
    Heron | West  | Elm | Tue | 10:00-11:30 | Greek
    Heron | South | Ash | Wed | 10:00-11:30 | History
""")
TERMS = {  # this term's rows, what is shown in them, and next term's rows
    "list": (LIST, IN_LIST, NEXT_LIST),
    "list without a header": (
        [[], [], *LIST[2:]],
        IN_LIST,
        [["Summer term"], [], [], *NEXT_LIST[3:]],
    ),
    "grid": (GRID, IN_GRID, OTHER_GRID),
    "grid under a title": (GRID, IN_GRID, [["Summer term"], *OTHER_GRID]),
    "grid with a cell struck out": (
        [*GRID, STAFF_MEETINGS],
        f"{IN_GRID} --strike B4",
        [*OTHER_GRID, ["12:00-13:30", "", STAFF_MEETINGS[1]]],
    ),
}
NEXT_TERM = [("French", "Swift", "East"), ("Greek", "Heron", "West"), ("History", "Heron", "South")]


def imported(rows, folder, *flags):
    folder.parent.mkdir(exist_ok=True)
    path = save(folder.with_suffix(".xlsx"), {folder.name: rows})
    return command("import", path, folder, "--csv", "--no-learn", *flags)


@pytest.mark.parametrize("is_beside", [True, False])
@pytest.mark.parametrize("kind", TERMS)
def test_what_was_shown_reads_next_terms_file(tmp_path, kind, is_beside):
    rows, words, next_rows = TERMS[kind]
    winter = tmp_path / "winter"
    assert imported(rows, winter, "--example", *words.split()) == 0
    summer = tmp_path / "summer" if is_beside else tmp_path / "elsewhere" / "summer"
    assert imported(next_rows, summer, *([] if is_beside else ["--answers", winter])) == 0
    assert published(summer) == NEXT_TERM


def test_what_was_shown_is_handed_on_to_the_term_after_next(tmp_path):
    assert imported(GRID, tmp_path / "first", "--example", *IN_GRID.split()) == 0
    assert imported(GRID, tmp_path / "second") == 0
    third = tmp_path / "elsewhere" / "third"
    assert imported(OTHER_GRID, third, "--answers", tmp_path / "second") == 0
    assert published(third) == NEXT_TERM


def test_what_was_shown_is_not_forced_on_another_offices_grid(tmp_path):
    rows = table("""
                    | Mon                            | Tue                           | Wed
        08:00-09:30 | French / Dr. Ben East / Room 1 |                               |
        10:00-11:30 |                                | Greek / Dr. Di West / Room 2  |
        12:00-13:30 |                                |   | History / Dr. Di West / Room 1
    """)
    assert imported(GRID, tmp_path / "ours", "--example", *IN_GRID.split()) == 0
    path = save(tmp_path / "theirs.xlsx", {"Plan": rows})
    reading = urnik.import_file(path, tmp_path / "theirs", learn=False)
    assert sorted(each.course for each in reading.classes) == ["French", "Greek", "History"]


DAMAGES = {
    "empty": lambda text: "",
    "no YAML": lambda text: text + "\n]: {",
    "a list": lambda text: "- one\n- two\n",
    "a word for the examples": lambda text: "shown: Algebra\n",
    "an example without fields": lambda text: "shown:\n- fields: []\n",
    "an unknown meaning": lambda text: text.replace("lecturers", "lectures"),
}


@pytest.mark.parametrize("damage", DAMAGES)
def test_damaged_answers_are_refused_if_named_and_else_passed_over(tmp_path, capsys, damage):
    assert imported(GRID, tmp_path / "winter", "--example", *IN_GRID.split()) == 0
    answers = tmp_path / "winter" / "answers.yaml"
    answers.write_text(DAMAGES[damage](answers.read_text("utf-8")), "utf-8")
    assert imported(OTHER_GRID, tmp_path / "summer", "--answers", answers) == 2
    assert "answers.yaml" in capsys.readouterr().err
    assert not (tmp_path / "summer").exists()
    assert imported(OTHER_GRID, tmp_path / "summer") == 0
    assert "Earlier answers" not in capsys.readouterr().out
