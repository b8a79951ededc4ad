"""The ranges of a workbook that span a table, and must grow with it as they would in Excel."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from lxml import etree
from openpyxl.utils import range_boundaries

from pipeline.read.grid import column_letter
from pipeline.write.csv_cells import Cells

Element = Any
_RANGE = re.compile(r"(\$?[A-Z]{1,3}\$?\d+:\$?[A-Z]{1,3}\$?)\d+")
_ON_A_SHEET = re.compile(rf"(?:'((?:[^']|'')+)'|([^'!,()\[\]]+))!({_RANGE.pattern})")


@dataclass(frozen=True)
class Edit:
    """The cells to write on a sheet, and where its table lay before."""

    header_row: int
    last_row: int
    cells: Cells

    @cached_property
    def new_last_row(self) -> int:
        return max([self.last_row, *(number for (number, _), text in self.cells.items() if text)])

    def outgrows(self, area: str) -> bool:
        """Whether the range had all the rows, and lacks a new one."""
        _, top, _, bottom = range_boundaries(area)
        return bool(top <= self.header_row + 1 and self.last_row <= bottom < self.new_last_row)

    def lengthened(self, areas: str) -> str:
        def one(area: re.Match[str]) -> str:
            return f"{area[1]}{self.new_last_row}" if self.outgrows(area[0]) else area[0]

        return _RANGE.sub(one, areas)

    def headers_beside(self, area: str) -> list[str]:
        """Those of the new columns that adjoin the range."""
        _, top, right, _ = range_boundaries(area)
        headers: list[str] = []
        while top == self.header_row and (header := self.cells.get((top, right + len(headers)))):
            headers.append(header)
        return headers

    def grown(self, area: str, columns: int) -> str:
        left, top, right, bottom = range_boundaries(self.lengthened(area))
        return f"{column_letter(left - 1)}{top}:{column_letter(right - 1 + columns)}{bottom}"


def has_totals(table: Element) -> bool:
    return int(table.get("totalsRowCount", "0")) > 0


def _add_columns(table: Element, headers: list[str]) -> int:
    """Returns how many. Excel takes no name twice, and a query's columns are the query's."""
    columns = table.find("{*}tableColumns")
    names = {column.get("name").casefold() for column in columns}
    if "tableType" in table.attrib or names & {header.casefold() for header in headers}:
        return 0
    for id, header in enumerate(headers, 1 + max(int(column.get("id")) for column in columns)):
        etree.SubElement(columns, columns[0].tag, id=str(id), name=header)
    columns.set("count", str(len(columns)))
    return len(headers)


def _rename_columns(table: Element, edit: Edit) -> None:
    """Excel takes a table for damaged whose columns are not called as its headers are."""
    left, top, _, _ = range_boundaries(table.get("ref"))
    for at, column in enumerate(table.find("{*}tableColumns"), left - 1):
        if top == edit.header_row and (header := edit.cells.get((top, at))):
            column.set("name", header)


def grow_table(table: Element, edit: Edit) -> None:
    """An Excel table, with its filter."""
    _rename_columns(table, edit)
    added = _add_columns(table, edit.headers_beside(table.get("ref")))
    for each in (table, *table.findall("{*}autoFilter")):
        each.set("ref", edit.grown(each.get("ref"), added))


def grow_sheet(sheet: Element, edit: Edit) -> None:
    """Its filter, dropdowns and conditional formats, in their older and their newer form."""
    for each in sheet.findall("{*}autoFilter[@ref]"):
        area = each.get("ref")
        if _RANGE.fullmatch(area):
            each.set("ref", edit.grown(area, len(edit.headers_beside(area))))
    for each in sheet.iter("{*}dataValidation", "{*}conditionalFormatting"):
        if areas := each.get("sqref"):
            each.set("sqref", edit.lengthened(areas))
    for each in sheet.iter("{*}sqref"):
        each.text = edit.lengthened(each.text or "")


def grow_names(book: Element, sheet: str, edit: Edit) -> None:
    """Named ranges, such as the area to print and the list behind a dropdown."""
    for name in book.iter("{*}definedName"):
        found = _ON_A_SHEET.fullmatch(name.text or "")
        if not found or (found[2] or found[1].replace("''", "'")) != sheet:
            continue
        area = edit.lengthened(found[3])
        if name.get("name") == "_xlnm._FilterDatabase":  # the twin of the sheet's filter
            area = edit.grown(area, len(edit.headers_beside(area)))
            area = re.sub(r"([A-Z]+)(\d+)", r"$\1$\2", area)
        name.text = name.text.removesuffix(found[3]) + area
