"""An .xlsx workbook, which is read as Urnik's own are, but at any width."""

from pathlib import Path

from pipeline.errors import InputError
from pipeline.read.listing.formats.page import Page, check_size
from pipeline.read.workbook import Workbook


def _page(book: Workbook, name: str) -> Page:
    hidden = name in book.hidden
    try:
        return Page(name, *book.cells(name), hidden)
    except InputError as error:  # the timetable may be on another sheet
        return Page(name, {}, hidden=hidden, remarks=tuple(error.messages))


def read_xlsx(path: Path) -> list[Page]:
    book = Workbook(path)
    pages, cells = [], 0
    for name in book.names:
        pages.append(page := _page(book, name))
        check_size(cells := cells + len(page.cells))
    return pages
