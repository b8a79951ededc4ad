"""Excel's binary workbook."""

import io
from typing import Any

from python_calamine import (
    CalamineError,
    CalamineWorkbook,
    CellError,
    SheetMetadata,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from pipeline.read.cell_text import error_text, value_text
from pipeline.read.grid import Area
from pipeline.read.listing.formats.kinds import DAMAGED
from pipeline.read.listing.formats.page import Page, check_size
from stages.messages import Message

NO_FORMATS = Message(
    "struck-out text and number formats cannot be seen in an .xlsb workbook. If a class in it is"
    " struck out, or a number is shown like 007 or 8.30, save it as .xlsx and import that"
)


def _text(cell: object) -> str:
    return error_text(cell.value) if isinstance(cell, CellError) else value_text(cell)


def _page(book: CalamineWorkbook, about: SheetMetadata) -> Page:
    hidden = about.visible != SheetVisibleEnum.Visible
    try:
        sheet = book.get_sheet_by_name(about.name, load_merged_cells=True)
    except CalamineError as error:  # the timetable may be on another sheet
        return Page(about.name, {}, hidden=hidden, remarks=(Message(DAMAGED, why=str(error)),))
    check_size(sheet.height * sheet.width)
    top, left = sheet.start or (0, 0)
    rows: list[list[Any]] = sheet.to_python(preserve_errors=True)
    cells = {
        (number, column): _text(cell)
        for number, row in enumerate(rows, top + 1)
        for column, cell in enumerate(row, left)
        if cell != ""
    }
    merged = tuple(
        Area(range(first[0] + 1, last[0] + 2), range(first[1], last[1] + 1))
        for first, last in sheet.merged_cell_ranges
    )
    return Page(about.name, cells, merged, hidden)


def read_xlsb(data: bytes) -> list[Page]:
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
    pages, cells = [], 0
    for about in sheets:
        pages.append(page := _page(book, about))
        check_size(cells := cells + len(page.cells))
    first, *others = pages
    return [first._replace(remarks=(*first.remarks, NO_FORMATS)), *others]
