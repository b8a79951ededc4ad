"""The files that offices have, as sheets of text."""

import io

import docx
import pytest
import urnik
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls

from pipeline.errors import InputError
from pipeline.read import limits
from pipeline.read.grid import Struck, Suspect
from pipeline.read.listing.sheets import read_sheets
from tests.pipeline.read import office_files as files

LIST = [
    ["Course", "Day", "Time", "Room", "Lecturer"],
    ["Art", "Mon", "09:00-10:00", "R1", "Ada North"],
    ["Law", "Tue", "10:00-11:00", "R2", "Ben East"],
]
CLASSES = [
    "Art on Mon 09:00-10:00 in R1 by Ada North",
    "Law on Tue 10:00-11:00 in R2 by Ben East",
]
SHEET = "xl/worksheets/sheet1.xml"


@pytest.fixture
def saved(tmp_path):
    def saved(content, name="plan.xls"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    return saved


def rows(sheet):
    return [line.cells for line in sheet.lines]


def classes(path):
    return list(map(str, urnik.read_file(path).classes))


def write_list(sheet):
    for number, row in enumerate(LIST):
        sheet.write_row(number, 0, row)


def html(table):
    cells = ("".join(f"<td>{cell}</td>" for cell in row) for row in table)
    return f"<table>{''.join(f'<tr>{row}</tr>' for row in cells)}</table>"


@pytest.mark.parametrize("make", [files.xlsx, files.xls, files.ods, files.excel_xml])
def test_every_spreadsheet_gives_the_same_texts_whatever_its_name(saved, make):
    plan, old = read_sheets(saved(make()))
    assert [(each.name, each.hidden) for each in (plan, old)] == [("Plan", False), ("Old", True)]
    values, upper, lower, struck = rows(plan)
    assert values == files.TEXTS
    assert upper[:4] == lower[:4] == ["", "Law", "Law", ""]
    assert str(plan.source(3, 2)) == "sheet Plan, cell B2"
    assert [(cell, cell.whole) for cell in struck[:2]] == [("", "Gone"), ("R2", "R1 R2")]
    assert not plan.remarks


def test_a_binary_workbook_is_read_and_says_what_cannot_be_seen(saved):
    (sheet,) = read_sheets(saved(files.xlsb(), "plan.xlsb"))
    assert sheet.lines == [(2, ["", "Law", "Law", "101"]), (3, ["", "Law", "Law", ""])]
    assert "struck-out text and number formats cannot be seen" in str(sheet.remarks[0])


def test_a_sheet_of_700_columns_is_read(saved):
    wide = [[f"{row}.{column}x" for column in range(700)] for row in range(3)]

    def fill(_, sheet):
        for number, row in enumerate(wide):
            sheet.write_row(number, 0, row)

    assert rows(read_sheets(saved(files.workbook(fill)))[0]) == wide
    assert rows(read_sheets(saved("\n".join(map(",".join, wide)), "plan.csv"))[0]) == wide


def test_formats_and_merges_to_the_end_of_the_sheet_do_no_harm(saved):
    def fill(book, sheet):
        write_list(sheet)
        sheet.write("A5", "Subject to change")
        for row in (*range(300), 1_048_575):
            sheet.write_blank(row, 16_383, None, book.add_format({"bold": True}))

    merges = b'</sheetData><mergeCells><mergeCell ref="A5:XFD1048576"/></mergeCells>'
    data = files.with_part(
        files.workbook(fill), SHEET, lambda xml: xml.replace(b"</sheetData>", merges)
    )
    (sheet,) = read_sheets(path := saved(data))
    assert sheet.width < 20 and len(sheet.lines) < 20
    assert classes(path) == CLASSES


def test_a_stray_far_to_the_right_is_named_and_widens_nothing(saved):
    def fill(_, sheet):
        write_list(sheet)
        sheet.write("XFD2", "x")

    (sheet,) = read_sheets(saved(files.workbook(fill)))
    assert rows(sheet) == LIST
    assert "sheet Plan, cell XFD2: is not read" in str(sheet.remarks[0])


def test_a_damaged_sheet_or_an_error_that_is_not_needed_refuses_nothing(saved):
    def fill(book, sheet):
        write_list(sheet)
        book.add_worksheet("Sums").write_formula("A1", "=1/0", None, "#DIV/0!")
        book.add_worksheet("Notes").write("A1", "x")

    data = files.with_part(files.workbook(fill), "xl/worksheets/sheet3.xml", lambda xml: xml[:-40])
    data = files.with_part(data, "xl/styles.xml", lambda xml: xml.replace(b'"gray125"', b'"odd"'))
    _, sums, notes = read_sheets(path := saved(data))
    assert isinstance(rows(sums)[0][0], Suspect)
    assert "sheet Notes: is not a readable" in str(notes.remarks[0])
    assert classes(path) == CLASSES


def test_a_cell_without_an_address_follows_the_empty_one_before_it(saved):
    cells = b'<sheetData><row><c r="B1" s="0"/><c><v>5</v></c></row></sheetData>'
    empty = files.workbook(lambda *_: None)
    data = files.with_part(empty, SHEET, lambda xml: xml.replace(b"<sheetData/>", cells))
    assert rows(read_sheets(saved(data))[0]) == [["", "", "5"]]


def test_bars_may_part_the_cells_of_a_text_file(saved):
    assert classes(saved("\n".join(map("|".join, LIST)), "plan.txt")) == CLASSES
    assert rows(read_sheets(saved("a,b\nx|y|z,1\n", "plan.csv"))[0])[1] == ["x|y|z", "1"]


def test_a_first_line_may_name_the_separator(saved):
    (sheet,) = read_sheets(saved("sep=;\na,b,c;d\n", "plan.csv"))
    assert sheet.lines == [(2, ["a,b,c", "d"])]


def test_a_web_page_has_spans_breaks_and_struck_text(saved):
    page = """<html><head><meta charset="windows-1250"><title>Portal</title>
        <style>.off { text-decoration: line-through }</style></head><body>
        <table><tr><td>Menu</td><td><h2>Group Č1</h2><table>
        <tr><th></th><th colspan=2>Mon</th><th>Tue</th></tr>
        <tr><td>9:00<td rowspan=2>Art <br>
            <b>Ada</b> North<td><s>R1</s> R2<td class="off">Gone<!-- why --></tr>
        <td>10:00<td>&nbsp;<td><table><tr><td>Law<td></tr><tr><td>R3</table>
        </table></td></tr></table><script>let x = "<td>"</script></body></html>
        <p>Subject to change"""
    (sheet,) = read_sheets(saved(page.encode("cp1250")))
    assert rows(sheet) == [
        ["Menu", "", "", ""],
        ["Group Č1", "", "", ""],
        ["", "Mon", "Mon", "Tue"],
        ["9:00", "Art\nAda North", "R2", ""],
        ["10:00", "Art\nAda North", "", "Law\nR3"],
        ["Subject to change", "", "", ""],
    ]
    assert rows(sheet)[3][3].whole == "Gone" and not sheet.doubt


@pytest.mark.parametrize("name", ["plan.xls", "plan.html"])
def test_a_list_on_a_web_page_is_imported(saved, name):
    assert classes(saved(html(LIST), name)) == CLASSES


def word(fill):
    document, content = docx.Document(), io.BytesIO()
    fill(document)
    document.save(content)
    return content.getvalue()


def add_table(parent, texts):
    table = parent.add_table(len(texts), len(texts[0]))
    for row, own in zip(table.rows, texts, strict=True):
        for cell, text in zip(row.cells, own, strict=True):
            cell.text = text
    return table


def test_a_documents_tables_go_one_under_the_other_with_their_titles(saved):
    def fill(document):
        document.sections[0].header.paragraphs[0].text = "Autumn"
        document.add_heading("Group 1")
        table = add_table(document, [["", "Mon", "Tue"], ["9:00", "Art", ""], ["10:00", "", ""]])
        table.cell(1, 1).merge(table.cell(2, 2))
        document.add_paragraph("Group 2")
        table = add_table(document, [["", "Mon", "Tue"], ["9:00", "", "Law"]])
        table.cell(1, 1).paragraphs[0].add_run("Gone").font.strike = True
        add_table(table.cell(1, 2), [["Ada North", "R1"]])

    (sheet,) = read_sheets(saved(word(fill), "plan.docx"))
    assert rows(sheet) == [
        *(["Autumn", "", ""], ["Group 1", "", ""], ["", "Mon", "Tue"]),
        *(["9:00", "Art", "Art"], ["10:00", "Art", "Art"]),
        *(["Group 2", "", ""], ["", "Mon", "Tue"], ["9:00", "", "Law\nAda North\nR1"]),
    ]
    assert isinstance(rows(sheet)[-1][1], Struck)
    assert sheet.source(5, 2) == sheet.source(4, 1)


def test_tracked_changes_count_as_made(saved):
    def fill(document):
        paragraph = add_table(document, LIST).cell(1, 3).paragraphs[0].clear()._p
        for change, tag, text in (("del", "delText", "R9"), ("ins", "t", "R1")):
            run = f"<w:r><w:{tag}>{text}</w:{tag}></w:r>"
            paragraph.append(parse_xml(f"<w:{change} {nsdecls('w')}>{run}</w:{change}>"))

    assert classes(saved(word(fill), "plan.docx")) == CLASSES


def test_a_border_that_is_a_little_off_gives_no_class_to_the_next_group(saved):
    def fill(document):
        table = add_table(document, [["G1", "G2", ""], ["Art", "", "Law"]])
        table.columns[1].width = docx.shared.Pt(1)
        table.cell(0, 1).merge(table.cell(0, 2))
        table.cell(1, 0).merge(table.cell(1, 1))

    assert rows(read_sheets(saved(word(fill), "plan.docx"))[0]) == [["G1", "G2"], ["Art", "Law"]]


def ods_of_repeats():
    cell = files.ods_cell("x", 't:number-columns-repeated="16000"')
    row = f'<t:table-row t:number-rows-repeated="1000000">{cell}</t:table-row>'
    return files.open_document("spreadsheet", f"<t:table>{row}</t:table>")


def with_an_entity():
    entity = b'<!DOCTYPE sst [<!ENTITY a "b">]><sst'
    return files.with_part(
        files.xlsx(), "xl/sharedStrings.xml", lambda xml: xml.replace(b"<sst", entity)
    )


REFUSED = {
    "plan.pdf": (lambda: b"%PDF-1.7\n", "is a PDF.* Ask whoever made the timetable"),
    "pdf.xlsx": (lambda: b"%PDF-1.7\n", "is a PDF"),
    "scan.jpg": (lambda: b"\xff\xd8\xff\xe0", "is a picture.* Ask whoever"),
    "photo.heic": (lambda: b"\0\0\0\x18ftypheic", "is a picture"),
    "plan.doc": (lambda: files.old_office("WordDocument"), r"save it as a Word document \(.docx"),
    "plan.odt": (lambda: files.open_document("text"), "save it as a Word document"),
    "plan.rtf": (lambda: rb"{\rtf1", "save it as a Word document"),
    "plan.numbers": (lambda: files.zipped({"Index/Document.iwa": ""}), "Export To"),
    "plan.zip": (lambda: files.zipped({"plan.xlsx": files.xlsx()}), "Unpack it"),
    "locked.xlsx": (lambda: files.old_office("EncryptedPackage"), "locked with a password"),
    "locked.ods": (lambda: files.open_document("spreadsheet", "", "<encryption-data/>"), "locked"),
    "~$plan.xlsx": (lambda: b"\x03Ada", "only the note that Office keeps"),
    "empty.docx": (lambda: b"", "is empty"),
    "cut.xlsx": (lambda: files.xlsx()[:900], "is damaged"),
    "cut.xls": (lambda: files.xls()[:900], "is damaged"),
    "cut.ods": (lambda: files.with_part(files.ods(), "content.xml", lambda x: x[:99]), "damaged"),
    "prose.docx": (lambda: word(lambda each: each.add_paragraph("Art")), "has no table"),
    "login.xls": (lambda: "<!DOCTYPE html><p>Please sign in", "has no table"),
    "entity.xlsx": (with_an_entity, "may declare entities"),
    "repeats.ods": (ods_of_repeats, "limit of 3,000,000 cells"),
    "spans.html": (
        lambda: "<table><td>x<td colspan=9999 rowspan=0>" + "<tr>" * 999,
        "limit of 3,0",
    ),
}


@pytest.mark.parametrize("name", REFUSED)
def test_a_file_that_cannot_be_read_is_told_what_to_do(saved, name):
    make, cause = REFUSED[name]
    with pytest.raises(InputError, match=cause) as refusal:
        urnik.read_file(saved(make(), name))
    assert f"{name}: " in str(refusal.value)


def test_the_limit_on_cells_is_for_all_sheets_together(saved, monkeypatch):
    def fill(book, sheet):
        write_list(sheet)
        book.add_worksheet("Banner").merge_range("A1:E3", "x")

    monkeypatch.setattr(limits, "CELLS", 20)
    plan, banner = read_sheets(saved(files.workbook(fill)))
    assert rows(plan) == LIST and not banner.lines
    assert "sheet Banner: is not read, since it passes the limit" in str(banner.remarks[0])
