"""Changing some cells of a text table, and leaving all others as they were typed."""

import re
from collections.abc import Mapping

from pipeline.read.cells import as_text
from pipeline.read.delimited import records, separator_of
from pipeline.read.encoding import Decoded
from pipeline.read.header import Headers

Cells = Mapping[tuple[int, int], str]  # by the row's number and the column's index


def _typed(text: str) -> str:
    """Any of the separators is quoted, so that none can be taken for the file's own."""
    text = as_text(text)
    return '"' + text.replace('"', '""') + '"' if re.search('[,;\t\n"]', text) else text


def _encoded(text: str, old: bytes, encoding: str) -> bytes:
    """As the file was, where that can hold the text. Else UTF-8, marked so that Excel knows it."""
    try:
        return text.encode("ascii" if old.isascii() and encoding == "utf-8" else encoding)
    except UnicodeError:
        return text.encode("utf-8-sig")


def _filled_in(rows: list[list[str]], cells: Cells) -> list[list[str]]:
    """A new column is added to each row that had all the others."""
    width = max(map(len, rows), default=1)
    new_width = max(width, *(index + 1 for _, index in cells))
    edited = {number for number, _ in cells}
    rows += [[""] for _ in range(max(edited) - len(rows))]
    for number, row in enumerate(rows, 1):
        if number in edited or len(row) == width:
            row += [""] * (new_width - len(row))
    for (number, index), new in cells.items():
        rows[number - 1][index] = _typed(new)
    while len(rows) > 1 and not any(rows[-1]):
        rows.pop()
    return rows


def patched(old: bytes, decoded: Decoded, headers: Headers, cells: Cells) -> bytes:
    """`decoded` is what the `old` content says."""
    separator = separator_of(decoded.text, headers)
    # Decoded again, since its text has lost the ends of its lines as they were.
    found = list(records(old.decode(decoded.encoding).rstrip("\x1a"), separator))
    rows = _filled_in([record.typed_cells(separator) for record in found], cells)
    endings = [record.ending for record in found if record.ending]
    usual = endings[0] if endings else "\r\n"
    endings += [usual] * len(rows)
    lines = (separator.join(row) + ending for row, ending in zip(rows, endings, strict=False))
    return _encoded("".join(lines), old, decoded.encoding)
