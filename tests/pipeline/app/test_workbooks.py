"""Workbooks as Excel saves them stay sound when the app edits them."""

import shutil
import subprocess
import zipfile

import openpyxl
import pytest
import urnik
import xlsxwriter

from tests.helpers import CONFIG
from tests.pipeline.app.conftest import Refused

ROOMS, BOOK = "xl/worksheets/sheet1.xml", "xl/workbook.xml"
COLUMNS = [{"header": "id"}, {"header": "capacity"}]
NEW_ROOM = (4, "id", "C"), (4, "capacity", "10")
RULE = (2, "rule", "same_day"), (2, "meetings", "M;N")
DROPDOWN = """<extLst><ext uri="{CCE6A557-97BC-4b89-ADB6-D9C93CAAB3DF}"
 xmlns:x14="http://schemas.microsoft.com/office/spreadsheetml/2009/9/main">
<x14:dataValidations count="1" xmlns:xm="http://schemas.microsoft.com/office/excel/2006/main">
<x14:dataValidation type="list"><x14:formula1><xm:f>meetings!$A$2:$A$50</xm:f></x14:formula1>
<xm:sqref>C2:C3</xm:sqref></x14:dataValidation></x14:dataValidations></ext></extLst>"""


@pytest.fixture
def path(tmp_path):
    return tmp_path / "ours.xlsx"


@pytest.fixture
def app_with(app_on, path):
    """The app on a small workbook, which `dress` adds to."""

    def make(dress=lambda book, rooms: None, config=""):
        with xlsxwriter.Workbook(path) as book:
            rooms, meetings = map(book.add_worksheet, ("rooms", "meetings"))
            for number, row in enumerate([("id", "capacity"), ("A", 30), ("B", 50)]):
                rooms.write_row(number, 0, row)
            for number, row in enumerate([("id", "blocks"), ("M", 1), ("N", 1)]):
                meetings.write_row(number, 0, row)
            dress(book, rooms)
        path.with_name("config.yaml").write_text(f"data: ours.xlsx\n{CONFIG}{config}", "utf-8")
        return app_on(path.with_name("config.yaml"))

    return make


def text_of(path, part):
    with zipfile.ZipFile(path) as archive:
        return archive.read(part).decode()


def rewrite(path, part, old, new):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    assert old in parts[part]
    parts[part] = parts[part].replace(old, new)
    with zipfile.ZipFile(path, "w") as archive:
        for name, text in parts.items():
            archive.writestr(name, text)


def as_table(book, rooms):
    rooms.add_table("A1:B3", {"name": "Rooms", "columns": COLUMNS})


def with_chart_sheet(name):
    def dress(book, rooms):
        chart = book.add_chart({"type": "bar"})
        chart.add_series({"values": "=rooms!$B$2:$B$3"})
        book.add_chartsheet(name).set_chart(chart)

    return dress


def test_dropdowns_as_excel_saves_them_are_no_formulas(app_with, path):
    app = app_with()
    rewrite(path, ROOMS, "</worksheet>", f"{DROPDOWN}</worksheet>")
    app.edit("rooms", *NEW_ROOM)
    assert app.rows("rooms")[4] == {"id": "C", "capacity": "10"}
    assert "<xm:f>meetings!$A$2:$A$50</xm:f>" in text_of(path, ROOMS)
    assert "<xm:sqref>C2:C4</xm:sqref>" in text_of(path, ROOMS)


def test_sparklines_and_newer_conditional_formats_are_no_formulas(app_with, path):
    def dress(book, rooms):
        rooms.add_sparkline("E1", {"range": "rooms!B2:B3"})
        bar = {"type": "data_bar", "data_bar_2010": True, "min_type": "num", "min_value": 5}
        rooms.conditional_format("B2:B3", bar)

    app_with(dress).edit("rooms", *NEW_ROOM)
    sheet = text_of(path, ROOMS)
    assert 'sqref="B2:B4"' in sheet and "<xm:sqref>B2:B4<" in sheet and "<xm:sqref>E1<" in sheet


def test_a_table_grows_by_rows_and_columns_and_keeps_a_deleted_row(app_with, path):
    def table():
        found = openpyxl.load_workbook(path)["rooms"].tables["Rooms"]
        return found.ref, found.autoFilter.ref, found.column_names

    app = app_with(as_table)
    app.edit("rooms", *NEW_ROOM)
    assert table() == ("A1:B4", "A1:B4", ["id", "capacity"])
    app.edit("rooms", (2, "location", "North"))
    grown = ("A1:C4", "A1:C4", ["id", "capacity", "location"])
    assert table() == grown
    app.edit("rooms", (4, "id", ""), (4, "capacity", ""))
    assert table() == grown
    app.edit("rooms", *NEW_ROOM)
    assert table() == grown


def test_filters_dropdowns_and_names_that_had_all_rows_grow(app_with, path):
    def dress(book, rooms):
        rooms.autofilter("A1:B3")
        rooms.print_area("A1:B3")
        rooms.data_validation("B2:B3", {"validate": "integer", "criteria": ">", "value": 0})
        book.define_name("All", "=rooms!$A$2:$A$3")
        book.define_name("First", "=rooms!$A$2:$B$2")
        book.define_name("Other", "=meetings!$A$2:$A$3")

    app_with(dress).edit("rooms", *NEW_ROOM, (4, "location", "North"))
    book = openpyxl.load_workbook(path)
    rooms = book["rooms"]
    assert (rooms.auto_filter.ref, rooms.print_area) == ("A1:C4", "'rooms'!$A$1:$B$4")
    assert ">rooms!$A$1:$C$4<" in text_of(path, BOOK)
    assert rooms.data_validations.dataValidation[0].sqref == "B2:B4"
    assert {name: each.value for name, each in book.defined_names.items()} == {
        "All": "rooms!$A$2:$A$4",
        "First": "rooms!$A$2:$B$2",
        "Other": "meetings!$A$2:$A$3",
    }


@pytest.mark.parametrize("total", [{}, {"total_function": "sum", "total_value": 80}])
def test_no_row_goes_under_a_tables_totals(app_with, path, total):
    columns = [COLUMNS[0] | {"total_string": "Total"}, COLUMNS[1] | total]
    app = app_with(lambda _, rooms: rooms.add_table("A1:B4", {"columns": columns, "total_row": 1}))
    before = path.read_bytes()
    with pytest.raises(Refused, match="turn off the table's Total Row"):
        app.edit("rooms", (5, "id", "C"))
    assert path.read_bytes() == before


@pytest.mark.parametrize("flag", ["false", "0", "true", "1"])
def test_only_a_sheet_that_is_protected_is_refused(app_with, path, flag):
    app = app_with()
    rewrite(path, ROOMS, "</sheetData>", f'</sheetData><sheetProtection sheet="{flag}"/>')
    if flag in ("true", "1"):
        with pytest.raises(Refused, match="rooms is protected"):
            app.edit("rooms", *NEW_ROOM)
    else:
        app.edit("rooms", *NEW_ROOM)
        assert openpyxl.load_workbook(path)["rooms"]["A4"].value == "C"


def test_a_protected_workbook_gets_no_new_sheet(app_with, path):
    app = app_with()
    rewrite(path, BOOK, "<bookViews>", '<workbookProtection lockStructure="true"/><bookViews>')
    app.edit("rooms", *NEW_ROOM)
    with pytest.raises(Refused, match="cannot get a sheet rules"):
        app.edit("rules", *RULE)


@pytest.mark.parametrize("name", ["Rules", "rules"])
def test_a_new_table_does_not_take_the_name_of_a_chart_sheet(app_with, path, name):
    app = app_with(with_chart_sheet(name))
    app.edit("rules", *RULE)
    assert openpyxl.load_workbook(path).sheetnames == ["rooms", "meetings", name, "rule"]
    assert app.rows("rules") == {2: {"rule": "same_day", "meetings": "M;N"}}


@pytest.mark.parametrize("kind", ["dialogsheet", "macrosheet"])
def test_a_sheet_of_dialogs_or_macros_is_no_table(app_with, path, kind):
    app, part = app_with(lambda book, _: book.add_worksheet("Rules")), "xl/worksheets/sheet3.xml"
    rewrite(path, part, "worksheet", kind)
    before = text_of(path, part)
    app.edit("rules", *RULE)
    assert text_of(path, part) == before and len(app.rows("rules")) == 1


def test_a_new_table_does_not_take_a_name_that_is_ignored(app_with, path):
    app = app_with(lambda book, _: book.add_worksheet("Rules"), "read: {tables: {Rules: ignore}}")
    app.edit("rules", *RULE)
    assert openpyxl.load_workbook(path).sheetnames[2:] == ["Rules", "rule"]
    assert len(app.rows("rules")) == 1


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_libreoffice_reads_the_grown_table_and_the_new_sheet(app_with, path, tmp_path):
    def dress(book, rooms):
        as_table(book, rooms)
        with_chart_sheet("Rules")(book, rooms)

    app = app_with(dress)
    app.edit("rooms", *NEW_ROOM, (4, "location", "North"))
    app.edit("rules", *RULE)
    assert urnik.load(tmp_path).problem.room["C"].location == "North"
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    words = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "again"]
    subprocess.run([*words, path.name], cwd=tmp_path, check=True, capture_output=True)
    book = openpyxl.load_workbook(tmp_path / "again" / path.name)
    assert book["rooms"].tables["Rooms"].ref == "A1:C4"
    assert book["rule"]["A2"].value == "same_day"
