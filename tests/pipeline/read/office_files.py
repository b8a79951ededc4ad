"""Small files of each format that offices have, written without an office program."""

import datetime as dt
import io
import struct
import zipfile

import xlsxwriter
import xlwt

# Row 1 holds a value of each kind, after its number format.
VALUES = [
    (" Art\u00a0I\u200b\r\nLab ", "General"),
    (101, "General"),
    (7, "000"),
    (8.3, "0.00"),
    (dt.time(8, 15), "h:mm"),
    (dt.datetime(2031, 10, 13), "dd.mm.yyyy"),
    (dt.datetime(2031, 10, 13, 9, 30), "dd.mm.yyyy hh:mm"),
    (True, "General"),
]
TEXTS = ["Art I\nLab", "101", "007", "8.30", "08:15", "2031-10-13", "2031-10-13 09:30:00", "TRUE"]
# Under it, B2:C3 is merged, A4 is struck out, and B4 is in part. A second sheet is hidden.


def zipped(parts):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return content.getvalue()


def with_part(data, name, change):
    archive = zipfile.ZipFile(io.BytesIO(data))
    parts = {each: archive.read(each) for each in archive.namelist()}
    return zipped(parts | {name: change(parts[name])})


def workbook(fill):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        fill(book, book.add_worksheet("Plan"))
    return content.getvalue()


def xlsx():
    def fill(book, sheet):
        for column, (value, style) in enumerate(VALUES):
            sheet.write(0, column, value, book.add_format({"num_format": style}))
        sheet.merge_range("B2:C3", "Law")
        struck = book.add_format({"font_strikeout": True})
        sheet.write("A4", "Gone", struck)
        sheet.write_rich_string("B4", struck, "R1 ", "R2")
        book.add_worksheet("Old").write("A1", "x")
        book.get_worksheet_by_name("Old").hide()

    return workbook(fill)


def xls():
    book, content = xlwt.Workbook(), io.BytesIO()
    sheet, old = book.add_sheet("Plan"), book.add_sheet("Old")
    for column, (value, style) in enumerate(VALUES):
        sheet.write(0, column, value, xlwt.easyxf(num_format_str=style))
    sheet.write_merge(1, 2, 1, 2, "Law")
    sheet.write(3, 0, "Gone", xlwt.easyxf("font: struck_out on"))
    sheet.write_rich_text(3, 1, [("R1 ", xlwt.easyfont("struck_out on")), ("R2", xlwt.Font())])
    old.write(0, 0, "x")
    old.visibility = 1
    book.save(content)
    return content.getvalue()


def open_document(kind, body="", manifest=""):
    spaces = " ".join(
        f"xmlns:{name[0] if name != 'text' else 'x'}="
        f'"urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "style", "table", "text")
    )
    content = f"""<o:document-content {spaces}><o:automatic-styles>
        <s:style s:name="struck"><s:text-properties s:text-line-through-style="solid"/></s:style>
        <s:style s:name="hidden"><s:table-properties t:display="false"/></s:style>
        </o:automatic-styles><o:body><o:{kind}>{body}</o:{kind}></o:body></o:document-content>"""
    return zipped(
        {
            "mimetype": f"application/vnd.oasis.opendocument.{kind}",
            "META-INF/manifest.xml": f"<manifest>{manifest}</manifest>",
            "content.xml": content,
        }
    )


def ods_cell(shown, attributes=""):
    return f"<t:table-cell {attributes}><x:p>{shown}</x:p></t:table-cell>"


def ods():
    typed = [
        ("float", "value", "101", "101"),
        ("float", "value", "7", "007"),
        ("float", "value", "8.3", "8,30"),
        ("time", "time-value", "PT08H15M00S", "8:15"),
        ("date", "date-value", "2031-10-13", "13.10.2031"),
        ("date", "date-value", "2031-10-13T09:30:00", "13.10.2031 09:30"),
        ("boolean", "boolean-value", "true", "WAHR"),
    ]
    values = "".join(
        ods_cell(shown, f'o:value-type="{kind}" o:{name}="{value}"')
        for kind, name, value, shown in typed
    )
    comment = "<o:annotation><x:p>Ask again</x:p></o:annotation>"
    empty = '<t:table-cell t:number-columns-repeated="16000"/>'
    rows = [
        f"<t:table-cell>{comment}<x:p>Art<x:s/>I</x:p><x:p>Lab</x:p></t:table-cell>{values}{empty}",
        "<t:table-cell/>"
        + ods_cell("Law", 't:number-columns-spanned="2" t:number-rows-spanned="2"'),
        '<t:table-cell/><t:covered-table-cell t:number-columns-repeated="2"/>',
        ods_cell("Gone", 't:style-name="struck"')
        + ods_cell('<x:span x:style-name="struck">R1 </x:span>R2'),
    ]
    plan = "".join(f"<t:table-row>{row}</t:table-row>" for row in rows)
    plan += f'<t:table-row t:number-rows-repeated="1048000">{empty}</t:table-row>'
    old = f"<t:table-row>{ods_cell('x')}</t:table-row>"
    return open_document(
        "spreadsheet",
        f'<t:table t:name="Plan">{plan}</t:table>'
        f'<t:table t:name="Old" t:style-name="hidden">{old}</t:table>',
    )


def excel_xml():
    def cell(kind, value, attributes=""):
        return f'<Cell {attributes}><Data ss:Type="{kind}">{value}</Data></Cell>'

    space = "urn:schemas-microsoft-com:office:spreadsheet"
    return f"""<?xml version="1.0"?><?mso-application progid="Excel.Sheet"?>
        <Workbook xmlns="{space}" xmlns:ss="{space}"><Styles>
        <Style ss:ID="id"><NumberFormat ss:Format="000"/></Style>
        <Style ss:ID="time"><NumberFormat ss:Format="Fixed"/></Style>
        <Style ss:ID="struck"><Font ss:StrikeThrough="1"/></Style></Styles>
        <Worksheet ss:Name="Plan"><Table>
        <Row>{cell("String", "Art I&#10;Lab")}{cell("Number", 101)}
        {cell("Number", 7, 'ss:StyleID="id"')}{cell("Number", 8.3, 'ss:StyleID="time"')}
        {cell("DateTime", "1899-12-31T08:15:00.000")}{cell("DateTime", "2031-10-13T00:00:00.000")}
        {cell("DateTime", "2031-10-13T09:30:00.000")}{cell("Boolean", 1)}</Row>
        <Row>{cell("String", "Law", 'ss:Index="2" ss:MergeAcross="1" ss:MergeDown="1"')}</Row>
        <Row ss:Index="4">{cell("String", "Gone", 'ss:StyleID="struck"')}
        {cell("String", "<S>R1 </S>R2")}</Row></Table></Worksheet>
        <Worksheet ss:Name="Old"><Table><Row>{cell("String", "x")}</Row></Table>
        <WorksheetOptions><Visible>SheetHidden</Visible></WorksheetOptions></Worksheet>
        </Workbook>""".encode()


def xlsb():
    """B2:C3 is merged, and D2 is a number."""

    def record(number, body=b""):
        kind = [number] if number < 128 else [number % 128 + 128, number // 128]
        return bytes([*kind, len(body)]) + body

    def text(value):
        return struct.pack("<I", len(value)) + value.encode("utf-16-le")

    area = struct.pack("<4I", 1, 2, 1, 2)
    book = [(131,), (143,), (156, bytes(8) + text("rId1") + text("Plan")), (144,), (157,), (132,)]
    sheet = [
        *[(129,), (148, struct.pack("<4I", 1, 2, 1, 3)), (145,), (0, struct.pack("<I21x", 1))],
        *[(6, struct.pack("<2I", 1, 0) + text("Law")), (5, struct.pack("<2Id", 3, 0, 101))],
        *[(146,), (177, struct.pack("<I", 1)), (176, area), (178,), (130,)],
    ]
    kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    link = '<Relationships><Relationship Id="rId1" Type="{}/{}" Target="{}"/></Relationships>'
    return zipped(
        {
            "_rels/.rels": link.format(kinds, "officeDocument", "xl/workbook.bin"),
            "xl/workbook.bin": b"".join(record(*each) for each in book),
            "xl/_rels/workbook.bin.rels": link.format(kinds, "worksheet", "worksheets/sheet1.bin"),
            "xl/worksheets/sheet1.bin": b"".join(record(*each) for each in sheet),
        }
    )


def old_office(stream):
    """The container of .xls and .doc files, with one stream of this name."""
    names = ("Workbook", stream)
    old, new = (
        name.encode("utf-16-le").ljust(64, b"\0") + struct.pack("<H", 2 * len(name) + 2)
        for name in names
    )
    return xls().replace(old, new)
