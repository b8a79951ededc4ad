"""Changing some cells of a workbook, and leaving the rest of its archive as it is.

Spreadsheet libraries rebuild a workbook from what they understand of it, and so lose charts,
pictures and the saved values of formulas. No row ever moves here, so comments and references stay
where they belong.
"""

import io
import posixpath
import re
import zipfile
from collections import defaultdict
from collections.abc import Callable, Mapping
from functools import partial

from lxml import etree
from openpyxl.utils import column_index_from_string, range_boundaries

from pipeline.errors import Refusal
from pipeline.read.grid import column_letter
from pipeline.read.workbook import has_formulas
from pipeline.write import xlsx_ranges
from pipeline.write.csv_cells import Cells
from pipeline.write.xlsx_ranges import Edit, Element
from stages.messages import Message

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
SHEET_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.worksheet+xml"
BOOK, BOOK_LINKS, TYPES = "xl/workbook.xml", "xl/_rels/workbook.xml.rels", "[Content_Types].xml"
STYLES = "xl/styles.xml"
WITHOUT_TOTALS = Message("In Excel, you can turn off the table's Total Row.")


class Unfaithful(Refusal):
    """The change would harm the workbook."""


def _tag(name: str) -> str:
    return f"{{{MAIN}}}{name}"


def _is_set(root: Element, child: str, flag: str) -> bool:
    return any(each.get(flag, "").strip() in ("1", "true") for each in root.findall(_tag(child)))


def _target_of(link: Element, part: str) -> str:
    """The part that a link of this part leads to."""
    folder = posixpath.dirname(f"/{part}")
    return posixpath.normpath(posixpath.join(folder, link.get("Target"))).lstrip("/")


def _add_sibling(parent: Element, name: str, /, **attributes: str) -> None:
    etree.SubElement(parent, f"{{{etree.QName(parent).namespace}}}{name}", attributes)


def _column_of(cell: Element) -> int:
    return column_index_from_string(cell.get("r").rstrip("0123456789")) - 1


def _in_place(
    parent: Element, known: dict[int, Element], at: int, make: Callable[[], Element]
) -> Element:
    """The row or cell at this position, which is made if it is not there."""
    if at not in known:
        is_last = not known or at > next(reversed(known))
        following = None if is_last else min(each for each in known if each > at)
        known[at] = make()
        if following is None:
            parent.append(known[at])
        else:
            known[following].addprevious(known[at])
            last = max(known)
            known[last] = known.pop(last)  # the last stays last, for the quick test above
    return known[at]


class _Sheet:
    def __init__(self, name: str, root: Element, plain_styles: set[str]) -> None:
        self.name, self.root, self.plain_styles = name, root, plain_styles
        self.data = root.find(_tag("sheetData"))
        if self.data is None or self.data.xpath("*[not(@r)] | */*[local-name()='c'][not(@r)]"):
            raise Unfaithful(Message("The sheet {name} is stored in an unusual form.", name=name))
        if _is_set(root, "sheetProtection", "sheet"):
            raise Unfaithful(Message("The sheet {name} is protected.", name=name))
        self.rows = {int(row.get("r")): row for row in self.data}

    def _refuse_merged(self, cells: Cells) -> None:
        for merged in self.root.iter(_tag("mergeCell")):
            left, top, right, bottom = range_boundaries(merged.get("ref"))
            if any(top <= number <= bottom and left <= at + 1 <= right for number, at in cells):
                cause = Message(
                    "The cells {cells} of {name} are merged.",
                    cells=merged.get("ref"),
                    name=self.name,
                )
                raise Unfaithful(cause)

    def _column_style(self, index: int) -> dict[str, str]:
        for column in self.root.iterfind(f"{_tag('cols')}/{_tag('col')}[@style]"):
            if int(column.get("min")) <= index + 1 <= int(column.get("max")):
                return {"s": column.get("style")}
        return {}

    def _write_row(self, number: int, texts: dict[int, str]) -> None:
        row = _in_place(
            self.data, self.rows, number, lambda: etree.Element(_tag("row"), r=str(number))
        )
        row.attrib.pop("spans", None)
        known = {_column_of(cell): cell for cell in row.iterfind(_tag("c"))}
        for index, text in sorted(texts.items()):
            place = f"{column_letter(index)}{number}"
            style = {} if index in known else self._column_style(index)
            cell = _in_place(row, known, index, partial(etree.Element, _tag("c"), style, r=place))
            cell[:] = []
            cell.attrib.pop("t", None)
            if re.fullmatch("[1-9][0-9]{0,8}", text) and cell.get("s", "0") in self.plain_styles:
                etree.SubElement(cell, _tag("v")).text = text  # so that sums go on counting it
            elif text:
                cell.set("t", "inlineStr")
                shown = etree.SubElement(etree.SubElement(cell, _tag("is")), _tag("t"))
                shown.text = re.sub("_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", text)

    def write(self, cells: Cells) -> None:
        self._refuse_merged(cells)
        by_row: dict[int, dict[int, str]] = defaultdict(dict)
        for (number, index), text in cells.items():
            by_row[number][index] = text
        for number, texts in sorted(by_row.items()):
            self._write_row(number, texts)
        for size in self.root.findall(_tag("dimension")):
            _, _, right, bottom = range_boundaries(size.get("ref"))
            last = max((right or 1) - 1, *(index for _, index in cells))
            size.set("ref", f"A1:{column_letter(last)}{max(bottom or 1, *by_row)}")


class Archive:
    def __init__(self, content: bytes) -> None:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            self.parts = {name: archive.read(name) for name in archive.namelist()}
        if not {BOOK, BOOK_LINKS, TYPES} <= self.parts.keys():
            raise Unfaithful(Message("The workbook is stored in an unusual form."))
        self.book, self.links = self._parsed(BOOK), self._parsed(BOOK_LINKS)
        if self.book.tag != _tag("workbook"):
            raise Unfaithful(Message("The workbook is saved as “Strict Open XML”."))

    def _parsed(self, part: str) -> Element:
        parser = etree.XMLParser(resolve_entities=False, no_network=True, remove_comments=True)
        return etree.fromstring(self.parts[part], parser)

    def _store(self, part: str, root: Element) -> None:
        self.parts[part] = etree.tostring(root, xml_declaration=True, encoding="UTF-8")

    def _part_of(self, name: str) -> str | None:
        for sheet in self.book.iter(_tag("sheet")):
            if sheet.get("name") == name:
                id = sheet.get(f"{{{RELATIONS}}}id")
                return next(_target_of(link, BOOK) for link in self.links if link.get("Id") == id)
        return None

    def _tables_on(self, sheet: str) -> dict[str, Element]:
        """What Excel calls tables, by their parts."""
        folder, file = posixpath.split(sheet)
        own_links = f"{folder}/_rels/{file}.rels"
        links = self._parsed(own_links) if own_links in self.parts else ()
        parts = (_target_of(link, sheet) for link in links if link.get("Type").endswith("/table"))
        return {part: self._parsed(part) for part in parts if part in self.parts}

    def _add_sheet(self, name: str) -> str:
        if _is_set(self.book, "workbookProtection", "lockStructure"):
            cause = Message(
                "The workbook is protected, so it cannot get a sheet {name}.", name=name
            )
            raise Unfaithful(cause)
        sheets = self.book.find(_tag("sheets"))
        number = 1 + max(int(sheet.get("sheetId")) for sheet in sheets)
        part, id = f"xl/worksheets/added{number}.xml", f"added{number}"
        self.parts[part] = f'<worksheet xmlns="{MAIN}"><sheetData/></worksheet>'.encode()
        attributes = {"name": name, "sheetId": str(number), f"{{{RELATIONS}}}id": id}
        _add_sibling(sheets, "sheet", **attributes)
        target = part.removeprefix("xl/")
        _add_sibling(
            self.links, "Relationship", Id=id, Type=f"{RELATIONS}/worksheet", Target=target
        )
        types = self._parsed(TYPES)
        _add_sibling(types, "Override", PartName=f"/{part}", ContentType=SHEET_TYPE)
        for each, root in ((BOOK_LINKS, self.links), (TYPES, types)):
            self._store(each, root)
        return part

    def refuse_formulas(self, name: str) -> None:
        part = self._part_of(name)
        if not part or not has_formulas(self.parts[part]):
            return
        cause = Message("The sheet {name} has formulas, which would fall out of date.", name=name)
        if any(map(xlsx_ranges.has_totals, self._tables_on(part).values())):
            cause = Message("{cause} {advice}", cause=cause, advice=WITHOUT_TOTALS)
        raise Unfaithful(cause)

    def recalculate_on_opening(self) -> None:
        """Formulas on other sheets may rest on the cells that have changed."""
        settings = self.book.find(_tag("calcPr"))
        if settings is not None:
            settings.set("fullCalcOnLoad", "1")

    def _plain_styles(self) -> set[str]:
        """Those under which a whole number shows as its digits."""
        if STYLES not in self.parts:
            return {"0"}
        styles = self._parsed(STYLES).iterfind(f"{_tag('cellXfs')}/{_tag('xf')}")
        return {str(at) for at, style in enumerate(styles) if style.get("numFmtId") in ("0", "1")}

    def _grow_tables(self, name: str, sheet: str, edit: Edit) -> None:
        for part, table in self._tables_on(sheet).items():
            if xlsx_ranges.has_totals(table) and edit.outgrows(table.get("ref")):
                cause = Message(
                    "The sheet {name} ends in a row of totals, so no row can be added. {advice}",
                    name=name,
                    advice=WITHOUT_TOTALS,
                )
                raise Unfaithful(cause)
            xlsx_ranges.grow_table(table, edit)
            self._store(part, table)

    def write(self, name: str, edit: Edit) -> None:
        part = self._part_of(name) or self._add_sheet(name)
        sheet = _Sheet(name, self._parsed(part), self._plain_styles())
        sheet.write(edit.cells)
        self._grow_tables(name, part, edit)
        xlsx_ranges.grow_sheet(sheet.root, edit)
        xlsx_ranges.grow_names(self.book, name, edit)
        self._store(part, sheet.root)

    def content(self) -> bytes:
        self._store(BOOK, self.book)
        content = io.BytesIO()
        with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            for name, part in self.parts.items():
                archive.writestr(name, part)
        return content.getvalue()


def with_cells(old: bytes, tables: list[str], sheets: Mapping[str, Edit]) -> bytes:
    """`tables` names all the sheets that are read, whose formulas nobody here could recalculate."""
    archive = Archive(old)
    for name in tables:
        archive.refuse_formulas(name)
    for name, edit in sheets.items():
        archive.write(name, edit)
    archive.recalculate_on_opening()
    return archive.content()
