"""Text tables: comma, semicolon or tab."""

import re
from pathlib import Path

import polars as pl

from pipeline.errors import InputError
from pipeline.read import limits
from pipeline.read.cells import from_text
from pipeline.read.grid import Grid
from pipeline.read.header import TITLE_ROWS, Headers
from pipeline.read.values import tidy
from stages.messages import NOWHERE, Place

_END = "\0"  # marks where a row really ends, since Polars pads short rows


def _regular(text: str, separator: str, path: Path) -> str:
    """The text in the strict form that Polars needs: stray quotes escaped, and each row's end
    marked.
    """
    cell_start, plain = f"(?<![^{separator}\n])", f"[^{separator}\n]"
    pattern = (
        f'{cell_start} *+("(?:[^"]++|"")*+") *+(?!{plain})|{cell_start}([^{separator}\n'
        f'"]*+"{plain}*+)|\n'
    )

    def mend(match: re.Match[str]) -> str:
        if match[2] is None:
            return match[1] or f"{separator}{_END}\n"
        if match[2].lstrip().startswith('"') and match[2].count('"') % 2:
            line = text.count("\n", 0, match.start()) + 1
            raise InputError(
                f"{path}, line {line}: a quote opens here and is not closed at the end of its cell"
            )
        return '"' + match[2].replace('"', '""') + '"'

    return re.sub(pattern, mend, text + "\n")


def split_at(text: str, separator: str, path: Path, most_rows: int) -> Grid:
    text = _regular(text, separator, path)
    # A spreadsheet that has had a whole row formatted saves hundreds of empty columns.
    text, padded = re.subn(
        f"(?<!{separator}){separator}{{{limits.COLUMNS // 4},}}+{_END}", separator + _END, text
    )
    lines = re.sub('"[^"]*"', "", text).split("\n")
    width = 1 + max(line.count(separator) for line in lines)
    if len(lines) > most_rows + TITLE_ROWS:
        raise InputError(f"{path}: has more than the limit of {most_rows:,} rows")
    if width > limits.COLUMNS + 1 or width * len(lines) > limits.CELLS:
        raise InputError(
            f"{path}: has more than the limit of {limits.COLUMNS} columns or {limits.CELLS:,} cells"
        )
    header = separator.join(f"c{index}" for index in range(width))
    # Everything is read as text, or 007 would become 7.
    frame = pl.read_csv(f"{header}\n{text}".encode(), separator=separator, infer_schema=False)
    rows = ([tidy(cell or "") for cell in row[: row.index(_END)]] for row in frame.iter_rows())
    return Grid(
        Place(str(path)),
        [(number, cells) for number, cells in enumerate(rows, 1) if any(cells)],
        not padded,
    )


def separator_of(text: str, headers: Headers) -> str:
    """The one under which the header is found."""
    head = [line for line in text.split("\n", 1000)[:1000] if line.strip(",;\t ")][:TITLE_ROWS]

    def fit(separator: str) -> tuple[int, bool]:
        rows = [
            (n, [cell.strip('" ') for cell in line.split(separator, limits.COLUMNS)])
            for n, line in enumerate(head)
        ]
        # A table of one column shows no separator, so it cannot be one that occurs in the text.
        return headers.find(Grid(NOWHERE, rows)).fit, separator not in text

    separator = max(",;\t", key=fit)
    return separator if fit(separator)[0] else max(",;\t", key=text.count)


def read_delimited(text: str, path: Path, headers: Headers) -> Grid:
    text = text.rstrip("\n")
    return split_at(text, separator_of(text, headers), path, headers.schema.most_rows)


def without_guards(grid: Grid) -> Grid:
    """The cells without the apostrophes that keep a spreadsheet from running them as formulas."""
    return grid._replace(
        rows=[(number, [from_text(cell) for cell in cells]) for number, cells in grid.rows]
    )
