"""However the data is saved, it loads the same."""

import shutil
import subprocess
from dataclasses import replace

import openpyxl
import pytest
import urnik

from pipeline.write.files import TIMETABLE_COLUMNS, timetable_rows
from tests.forms import FORMS, TEXT_FORMS, save_text, save_workbook, write_problem
from tests.tiny import random_problem

NAME = "Žužek Č."  # letters that code pages disagree on


def renamed(problem, old):
    def ids(row):
        return replace(row, lecturers=tuple(NAME if id == old else id for id in row.lecturers))

    return replace(
        problem,
        lecturers=tuple(
            replace(row, id=NAME) if row.id == old else row for row in problem.lecturers
        ),
        meetings=tuple(map(ids, problem.meetings)),
        reservations=tuple(map(ids, problem.reservations)),
        preferences=tuple(
            replace(row, id=NAME) if row.id == old else row for row in problem.preferences
        ),
    )


def through_libreoffice(path):
    if not (office := shutil.which("soffice")):
        pytest.skip("LibreOffice is not installed")
    profile = f"-env:UserInstallation={(path.parent / 'profile').as_uri()}"
    subprocess.run(
        [
            office,
            profile,
            "--headless",
            "--convert-to",
            "xlsx",
            "--outdir",
            path.parent / "saved",
            path,
        ],
        check=True,
        capture_output=True,
    )
    (path.parent / "saved" / path.name).replace(path)


@pytest.mark.parametrize("seed", range(15))
@pytest.mark.parametrize("form", FORMS)
def test_any_problem_loads_back_equal(tmp_path, form, seed):
    problem = renamed(random_problem(seed, blocks=10, slots=8, people=3, strict=2), "L0")
    assert urnik.load(write_problem(tmp_path, problem, form, seed)).problem == problem


@pytest.mark.parametrize("form", [*FORMS, "libreoffice"])
def test_the_reference_faculty_costs_the_same_in_every_form(reference, tmp_path, form):
    problem = renamed(urnik.load(reference / "faculty").problem, "L007")
    config = write_problem(tmp_path, problem, form.replace("libreoffice", "workbook"))
    if form == "libreoffice":
        through_libreoffice(tmp_path / "tables.xlsx")
    project = urnik.load(config)
    verdict = urnik.check(
        project, urnik.load_timetable(project, reference / "faculty" / "example.csv")
    )
    assert NAME in project.problem.lecturer and verdict.valid and verdict.cost == 921


@pytest.mark.slow
def test_libreoffice_formulas_and_merged_cells(tmp_path):
    problem = random_problem(1)
    config = write_problem(tmp_path, problem, "workbook")
    save_workbook(
        tmp_path / "tables.xlsx",
        {
            "rooms": [["id", "capacity", "location"], ["007", "=6*2", "Main"], [7, 12, ""]],
            "meetings": [["id", "blocks"], ["M", 2]],
        },
    )
    book = openpyxl.load_workbook(tmp_path / "tables.xlsx")
    book["Rooms"].merge_cells("C2:C3")
    book.save(tmp_path / "tables.xlsx")
    with pytest.raises(
        urnik.InputError, match="row 2, column capacity: the formula .* has no saved value"
    ):
        urnik.load(config)
    through_libreoffice(tmp_path / "tables.xlsx")
    rooms = urnik.load(config).problem.rooms
    assert [(room.id, room.capacity, room.location) for room in rooms] == [
        ("007", 12, "Main"),
        ("7", 12, "Main"),
    ]


@pytest.mark.parametrize("form", FORMS)
def test_a_timetable_that_has_been_through_a_spreadsheet(tmp_path, department, published, form):
    rows = [["Timetable"], [name.title() for name in TIMETABLE_COLUMNS]]
    rows += [
        [id, day, f"{start}:00", end.lstrip("0"), *rest]
        for id, day, start, end, *rest in timetable_rows(department, published)
    ]
    if form == "workbook":
        save_workbook(path := tmp_path / "t.xlsx", {"blocks": rows})
    else:
        save_text(path := tmp_path / "t.csv", rows, **TEXT_FORMS[form])
    assert urnik.load_timetable(department, path) == published
