"""A text file: a table with separators, a web page, or a calendar."""

import re
from collections import Counter
from pathlib import Path

from pipeline.read import limits
from pipeline.read.delimited import split_at, without_guards
from pipeline.read.encoding import decode
from pipeline.read.listing.formats.page import Page

LINES_TO_SAMPLE = 300


def _separator(text: str) -> str:
    """The one that cuts most lines into the same number of cells."""
    unquoted = re.sub(r'(?<![^,;\t|\n])"(?:[^"]|"")*+"(?![^,;\t|\n])', "", text[:200_000])
    lines = [line for line in unquoted.split("\n")[:LINES_TO_SAMPLE] if line.strip()]

    def regularity(separator: str) -> tuple[int, int]:
        counts = Counter(line.count(separator) for line in lines if separator in line)
        return max(((times, count) for count, times in counts.items()), default=(0, 0))

    return max(",;\t|", key=regularity)


def _delimited(text: str, path: Path) -> Page:
    grid = split_at(text.rstrip("\n"), _separator(text), path, limits.ROWS, limits.SHEET_COLUMNS)
    cells = {
        (number, column): cell
        for number, row in without_guards(grid).rows
        for column, cell in enumerate(row)
        if cell
    }
    return Page("", cells)


def read_text(data: bytes, path: Path, encoding: str) -> list[Page]:
    text, _, doubt = decode(data, path, encoding)
    return [_delimited(text, path)._replace(doubt=doubt)]
