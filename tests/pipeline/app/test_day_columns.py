"""Columns that are for one day, when the week's days change."""

import openpyxl
import pytest
import urnik
import xlsxwriter

CONFIG = """calendar: {days: [Pon, Tor, Sre], slots_per_day: 4}
read:
  columns:
    lecturers: {available on Pon: available, available on Tor: available}
"""
LECTURERS = "id,available on Pon,available on Tor\nL1,08:00-09:00,10:00-12:00\n"


@pytest.fixture
def config(write):
    return write(CONFIG, lecturers=LECTURERS, meetings="id,blocks,lecturers\nM,2,L1\n")


@pytest.mark.parametrize("days", [["Mon", "Tue", "Wed"], ["First", "Second", "Third"]], ids=str)
def test_headers_follow_the_days_and_undo_takes_them_back(config, app_on, tmp_path, days):
    before, app, table = urnik.load(config).problem, app_on(config), tmp_path / "lecturers.csv"
    assert not app.configure(calendar__days=days)
    assert f"available on {days[0]},available on {days[1]}" in table.read_text(encoding="utf-8")
    after = urnik.load(config)
    assert (after.problem.lecturers, after.warnings) == (before.lecturers, ())
    app("undo")
    assert table.read_text(encoding="utf-8") == LECTURERS
    assert config.read_text(encoding="utf-8") == CONFIG
    app("redo")
    assert urnik.load(config).problem.lecturers == before.lecturers


def test_an_excel_table_keeps_its_columns_called_as_their_headers(config, app_on, tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "tables.xlsx") as book:
        for name in ("rooms", "meetings", "lecturers"):
            lines = (tmp_path / f"{name}.csv").read_text(encoding="utf-8").splitlines()
            header, row = (line.split(",") for line in lines)
            table = {"columns": [{"header": each} for each in header], "data": [row]}
            book.add_worksheet(name).add_table(0, 0, 1, len(header) - 1, table)
    config.write_text(CONFIG + "data: tables.xlsx\n", encoding="utf-8")
    before = urnik.load(config).problem
    assert not app_on(config).configure(calendar__days=["Mon", "Tue", "Wed"])
    assert urnik.load(config).problem.lecturers == before.lecturers
    (table,) = openpyxl.load_workbook(path)["lecturers"].tables.values()
    assert table.column_names == ["id", "available on Mon", "available on Tue"]


def test_names_that_a_header_would_not_tell_are_refused(config, app_on):
    before = urnik.load(config).problem
    faults = app_on(config).configure(calendar__days=["A", "B", "C"])
    assert [key for key, *_ in faults] == ["calendar.days"] * 2
    assert "'available on Pon'" in faults[0][1]
    assert urnik.load(config).problem.lecturers == before.lecturers


@pytest.mark.parametrize("days", [["Pon", "Sre"], ["Pon", "Tor", "Sre", "Čet"]], ids=str)
def test_days_may_come_and_go(config, app_on, tmp_path, days):
    assert not app_on(config).configure(calendar__days=days)
    assert (tmp_path / "lecturers.csv").read_text(encoding="utf-8") == LECTURERS


def test_headers_that_a_renaming_in_the_file_has_left_behind_are_a_doubt(config):
    assert not urnik.load(config).warnings
    config.write_text(CONFIG.replace("[Pon, Tor, Sre]", "[Mon, Tue, Wed]"), encoding="utf-8")
    [doubt] = urnik.load(config).warnings
    assert "'available on Pon' and 'available on Tor' name none of the days" in doubt.text
