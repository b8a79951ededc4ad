"""Excel's "XML Spreadsheet 2003", which many systems export under the name .xls."""

import re
from collections.abc import Iterator
from datetime import datetime

from pipeline.read.cell_text import error_text, value_text
from pipeline.read.grid import Struck, Texts
from pipeline.read.listing.formats.page import Page, area
from pipeline.read.package import Element, parsed
from pipeline.read.rich_text import Run, without_struck

SS = "{urn:schemas-microsoft-com:office:spreadsheet}"


def _get(element: Element | None, name: str) -> str:
    return "" if element is None else element.get(SS + name) or element.get(name, "")


def _runs(element: Element, struck: bool) -> Iterator[Run]:
    struck = struck or element.tag.endswith("}S")
    yield element.text or "", struck
    for child in element:
        yield from _runs(child, struck)
        yield child.tail or "", struck


def _text(data: Element, look: Element | None) -> str:
    font = None if look is None else look.find("{*}Font")
    number = None if look is None else look.find("{*}NumberFormat")
    struck, stored = _get(font, "StrikeThrough") == "1", (data.text or "").strip()
    match _get(data, "Type") if stored else "":
        case "Number" if re.fullmatch(r"-?[\d.]+([eE][-+]?\d+)?", stored):
            text = value_text(float(stored), _get(number, "Format").replace("Fixed", "0.00"))
        case "DateTime":
            text = value_text(datetime.fromisoformat(stored))
        case "Boolean":
            text = value_text(stored == "1")
        case "Error":
            text = error_text(stored)
        case _:
            return without_struck(list(_runs(data, struck)))
    return Struck("", text) if struck else text


def _page(sheet: Element, looks: dict[str, Element]) -> Page:
    cells: Texts = {}
    merged, number = [], 0
    for row in sheet.iterfind("{*}Table/{*}Row"):
        number, end = int(_get(row, "Index") or number + 1), 0
        for cell in row.iterchildren("{*}Cell"):
            column = max(0, int(_get(cell, "Index") or end + 1) - 1)
            height, width = (int(_get(cell, way) or 0) + 1 for way in ("MergeDown", "MergeAcross"))
            end = column + width
            if (data := cell.find("{*}Data")) is not None:
                look = looks.get(_get(cell, "StyleID") or _get(row, "StyleID"))
                cells[number, column] = _text(data, look)
            if height > 1 or width > 1:
                merged.append(area(number, column, height, width))
        number += int(_get(row, "Span") or 0)
    hidden = "Hidden" in sheet.findtext("{*}WorksheetOptions/{*}Visible", "")
    return Page(_get(sheet, "Name"), cells, tuple(merged), hidden)


def read_excel_xml(text: str) -> list[Page]:
    # Its declaration may name another encoding than it has by now.
    root = parsed(re.sub(r"^\s*<\?xml[^>]*>", "", text).encode())
    looks = {_get(look, "ID"): look for look in root.iterfind("{*}Styles/{*}Style")}
    return [_page(sheet, looks) for sheet in root.iterchildren("{*}Worksheet")]
