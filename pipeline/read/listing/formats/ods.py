"""A spreadsheet of LibreOffice. It is read from its XML, since calamine sees neither its merged
cells nor what is struck out.
"""

import io
import re
import zipfile
from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import product

from pipeline.read import limits
from pipeline.read.cell_text import error_text, value_text
from pipeline.read.grid import Area, Struck, Texts, as_typed
from pipeline.read.listing.formats.page import Page, area, check_size
from pipeline.read.package import Element, parsed
from pipeline.read.rich_text import Run, without_struck

OFFICE, STYLE, TABLE, TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "style", "table", "text")
)
CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
MOST_SPACES = 100
_DURATION = re.compile(r"PT(\d+)H(\d+)M([\d.]+)S")
_BLANKS = {f"{TEXT}s": " ", f"{TEXT}tab": " ", f"{TEXT}line-break": "\n"}


def _count(element: Element, what: str) -> int:
    return max(1, int(element.get(f"{TABLE}number-{what}", 1)))


def _number(value: float, shown: str) -> str:
    """The text that the cell shows tells its number format."""
    if re.fullmatch(r"0\d+", shown):
        return value_text(value, "0" * len(shown))
    return value_text(value, "0.00" if re.fullmatch(r"-?\d+[.,]\d\d", shown) else "")


def _value(cell: Element, shown: str) -> str | None:
    """None for a text."""
    if cell.get(f"{CALC}value-type") == "error":
        return error_text(shown)
    match cell.get(f"{OFFICE}value-type"):
        case "float" | "percentage" | "currency":
            return _number(float(cell.get(f"{OFFICE}value")), shown)
        case "boolean":
            return value_text(cell.get(f"{OFFICE}boolean-value") == "true")
        case "date":
            return value_text(datetime.fromisoformat(cell.get(f"{OFFICE}date-value")))
        case "time" if time := _DURATION.fullmatch(cell.get(f"{OFFICE}time-value")):
            hours, minutes, seconds = map(float, time.groups())
            return value_text(timedelta(hours=hours, minutes=minutes, seconds=seconds))
    return None


class _Book:
    def __init__(self, parts: list[Element]) -> None:
        self.cells = 0
        self.struck: dict[str, bool] = {}  # by style, if it says
        self.hidden: set[str] = set()  # styles of sheets
        for style in (each for part in parts for each in part.iter(f"{STYLE}style")):
            self._learn(style)

    def _learn(self, style: Element) -> None:
        name, parent = style.get(f"{STYLE}name"), style.get(f"{STYLE}parent-style-name")
        if parent in self.struck:
            self.struck[name] = self.struck[parent]
        for properties in style:
            if line := properties.get(f"{STYLE}text-line-through-style"):
                self.struck[name] = line != "none"
            if properties.get(f"{TABLE}display") == "false":
                self.hidden.add(name)

    def _runs(self, element: Element, struck: bool) -> Iterator[Run]:
        struck = self.struck.get(element.get(f"{TEXT}style-name"), struck)
        if element.tag in _BLANKS:
            yield _BLANKS[element.tag] * min(int(element.get(f"{TEXT}c", 1)), MOST_SPACES), struck
        yield element.text or "", struck
        for child in element:
            yield from self._runs(child, struck)
            yield child.tail or "", struck

    def _text(self, cell: Element, style: str) -> str:
        struck = self.struck.get(cell.get(f"{TABLE}style-name", style), False)
        lines = cell.iterchildren(f"{TEXT}p")
        text = without_struck(
            [run for line in lines for run in (*self._runs(line, struck), ("\n", False))]
        )
        if (value := _value(cell, as_typed(text))) is None:
            return text
        return Struck("", value) if struck else value

    def _filled(self, row: Element, styles: list[str]) -> Iterator[tuple[range, Element, str]]:
        """Each cell that holds something, after the columns that repeat it."""
        columns = range(0)
        for cell in row.iterchildren(f"{TABLE}table-cell", f"{TABLE}covered-table-cell"):
            columns = range(columns.stop, columns.stop + _count(cell, "columns-repeated"))
            if len(cell) or cell.get(f"{OFFICE}value-type"):
                style = styles[columns.start] if columns.start < len(styles) else ""
                if as_typed(text := self._text(cell, style)):
                    yield columns, cell, text

    def page(self, table: Element) -> Page:
        cells: Texts = {}
        merged: list[Area] = []
        styles, rows = _column_styles(table), range(1, 1)
        for row in table.iter(f"{TABLE}table-row"):
            rows = range(rows.stop, rows.stop + _count(row, "rows-repeated"))
            for columns, cell, text in self._filled(row, styles):
                self.cells += len(rows) * len(columns)
                check_size(self.cells)
                cells |= dict.fromkeys(product(rows, columns), text)
                size = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
                if size != (1, 1):
                    merged += (area(*corner, *size) for corner in product(rows, columns))
        hidden = table.get(f"{TABLE}style-name") in self.hidden
        return Page(table.get(f"{TABLE}name", ""), cells, tuple(merged), hidden)


def _column_styles(table: Element) -> list[str]:
    """For the cells that name none."""
    styles: list[str] = []
    for column in table.iter(f"{TABLE}table-column"):
        count = min(_count(column, "columns-repeated"), limits.SHEET_COLUMNS - len(styles))
        styles += [column.get(f"{TABLE}default-cell-style-name", "")] * count
    return styles


def read_ods(data: bytes) -> list[Page]:
    archive = zipfile.ZipFile(io.BytesIO(data))
    content = parsed(archive.read("content.xml"))
    named = [parsed(archive.read("styles.xml"))] if "styles.xml" in archive.namelist() else []
    book = _Book([*named, content])
    tables = content.iterfind(f"{OFFICE}body/{OFFICE}spreadsheet/{TABLE}table")
    # A table with a source is the kept copy of a sheet in another file.
    return [book.page(table) for table in tables if not _is_copy(table)]


def _is_copy(table: Element) -> bool:
    return table.get(f"{TABLE}name", "").startswith("'file:")
