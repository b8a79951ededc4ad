"""A workbook of Excel 2003 or before."""

import io
from typing import Any

import xlrd

from pipeline.errors import Refusal
from pipeline.read.cell_text import error_text, serial_text, value_text
from pipeline.read.grid import Area, Struck
from pipeline.read.listing.formats.kinds import INSTEAD, Kind
from pipeline.read.listing.formats.page import Page
from pipeline.read.rich_text import without_struck


def _value(book: Any, cell: Any, style: str) -> str:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return error_text(xlrd.error_text_from_code.get(cell.value, "#N/A"))
    if cell.ctype == xlrd.XL_CELL_DATE:
        return serial_text(cell.value, style, from_1904=bool(book.datemode))
    is_flag = cell.ctype == xlrd.XL_CELL_BOOLEAN
    return value_text(bool(cell.value) if is_flag else cell.value, style)


def _is_struck(book: Any, font: int) -> bool:
    return font < len(book.font_list) and bool(book.font_list[font].struck_out)


def _text(book: Any, cell: Any, runs: list[tuple[int, int]]) -> str:
    """Each run is the letter at which another font begins, and that font."""
    if cell.xf_index >= len(book.xf_list):  # a report writer may store no formats
        return _value(book, cell, "")
    look = book.xf_list[cell.xf_index]
    if runs:
        starts, fonts = zip((0, look.font_index), *runs, strict=True)
        pieces = zip(starts, [*starts[1:], None], fonts, strict=True)
        return without_struck(
            [(cell.value[start:end], _is_struck(book, font)) for start, end, font in pieces]
        )
    style = getattr(book.format_map.get(look.format_key), "format_str", None)
    text = _value(book, cell, style or "")
    return Struck("", text) if text and _is_struck(book, look.font_index) else text


def _page(book: Any, sheet: Any) -> Page:
    runs = sheet.rich_text_runlist_map
    cells = {
        (row + 1, column): _text(book, sheet.cell(row, column), runs.get((row, column), []))
        for row in range(sheet.nrows)
        for column, value in enumerate(sheet.row_values(row))
        if value != ""
    }
    merged = tuple(
        Area(range(top + 1, bottom + 1), range(left, right))
        for top, bottom, left, right in sheet.merged_cells
    )
    return Page(sheet.name, cells, merged, hidden=bool(sheet.visibility))


def read_xls(data: bytes, encoding: str) -> list[Page]:
    try:
        book = xlrd.open_workbook(
            file_contents=data,
            logfile=io.StringIO(),
            encoding_override=encoding or None,
            formatting_info=True,
            ragged_rows=True,
            ignore_workbook_corruption=True,  # a flaw of many exports, which Excel passes over too
        )
    except xlrd.XLRDError as error:
        if "encrypted" in str(error):
            raise Refusal(INSTEAD[Kind.LOCKED]) from None
        raise
    return [_page(book, sheet) for sheet in book.sheets()]
