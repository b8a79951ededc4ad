"""A text file: a table with separators, a web page, or a calendar."""

import codecs
import re
from collections import Counter
from pathlib import Path

from pipeline.read import limits
from pipeline.read.delimited import split_at, without_guards
from pipeline.read.encoding import decode
from pipeline.read.listing.formats.page import Page
from pipeline.read.listing.formats.web import read_html

LINES_TO_SAMPLE = 300
_CALENDAR = re.compile(r"\s*BEGIN:V(CALENDAR|EVENT)", re.I)
_EXCEL_XML = re.compile(r"\s*(<\?[^>]*>\s*)*<(\w+:)?Workbook\b")
_TAGS = "html|head|meta|link|title|style|script|body|div|center|form|table|h[1-6]|p|b|br|font|span"
_MARKUP = re.compile(rf"\s*<([!?]|({_TAGS})[\s/>])", re.I)


def _separator(text: str) -> str:
    """The one that cuts most lines into the same number of cells."""
    unquoted = re.sub(r'(?<![^,;\t|\n])"(?:[^"]|"")*+"(?![^,;\t|\n])', "", text[:200_000])
    lines = [line for line in unquoted.split("\n")[:LINES_TO_SAMPLE] if line.strip()]

    def regularity(separator: str) -> tuple[int, int]:
        counts = Counter(line.count(separator) for line in lines if separator in line)
        return max(((times, count) for count, times in counts.items()), default=(0, 0))

    return max(",;\t|", key=regularity)


def _delimited(text: str, path: Path) -> Page:
    if named := re.match(r'(?i)"?sep=([,;\t|])"? *(?=\n)', text):  # a hint for Excel
        text = text[named.end() :]
    separator = named[1] if named else _separator(text)
    grid = split_at(text.rstrip("\n"), separator, path, limits.ROWS, limits.SHEET_COLUMNS)
    cells = {
        (number, column): cell
        for number, row in without_guards(grid).rows
        for column, cell in enumerate(row)
        if cell
    }
    return Page("", cells)


def _declared(data: bytes) -> str:
    """The code page that a web page names."""
    if not (match := re.search(rb"(?:charset|encoding) *= *[\"']?([\w-]+)", data[:5000], re.I)):
        return ""
    try:
        page = codecs.lookup(match[1].decode()).name
    except LookupError:
        return ""
    # Unicode is known by its bytes. Browsers take the others for the larger pages of Windows.
    larger = {"iso8859-1": "cp1252", "ascii": "", "gb2312": "gb18030", "shift_jis": "cp932"}
    return "" if page.startswith("utf") else larger.get(page, page)


def _pages(text: str, path: Path) -> list[Page]:
    if _CALENDAR.match(text):
        from pipeline.read.listing.formats.calendar import read_calendar  # slow to import

        return [read_calendar(text)]
    if _EXCEL_XML.match(text):
        from pipeline.read.listing.formats.excel_xml import read_excel_xml

        return read_excel_xml(text)
    if _MARKUP.match(text):
        return [read_html(text)]
    return [_delimited(text, path)]


def read_text(data: bytes, path: Path, encoding: str) -> list[Page]:
    start = data.removeprefix(codecs.BOM_UTF8)[:1000].decode("latin-1")
    if _CALENDAR.match(start):  # a long line may be folded in the middle of a letter
        data = re.sub(rb"\r*\n[ \t]", b"", data)
    declared = _declared(data) if _MARKUP.match(start) else ""
    text, _, doubt = decode(data, path, encoding or declared)
    first, *others = _pages(text, path)
    return [first._replace(doubt=doubt), *others]
