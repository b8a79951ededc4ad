"""Changing some cells of a text table, and leaving all others as they were typed."""

import codecs
import re
from collections.abc import Mapping

from pipeline.read.cells import as_text

Cells = Mapping[tuple[int, int], str]  # by the row's number and the column's index


def _raw_rows(text: str, separator: str) -> list[list[str]]:
    """Each cell with its quotes and spaces."""
    plain = f"[^{separator}\n]"
    cell = re.compile(f'( *+"(?:[^"]++|"")*+" *+(?!{plain})|{plain}*+)([{separator}\n])')
    rows: list[list[str]] = [[]]
    for raw, ending in cell.findall(text.rstrip("\n") + "\n"):
        rows[-1].append(raw)
        if ending == "\n":
            rows.append([])
    return rows[:-1]


def _raw(text: str) -> str:
    """Any of the separators is quoted, so that none can be taken for the file's own."""
    text = as_text(text)
    return '"' + text.replace('"', '""') + '"' if re.search('[,;\t\n"]', text) else text


def _encoded(text: str, old: bytes, encoding: str) -> bytes:
    """As the file was, where that can hold the text. Else UTF-8, marked so that Excel knows it."""
    if b"\r\n" in old or not old:
        text = text.replace("\n", "\r\n")
    if not old.isascii() and not old.startswith(codecs.BOM_UTF8):
        for name in filter(None, ("utf-8", encoding)):
            try:
                old.decode(name)
                return text.encode(name)
            except UnicodeError:
                continue
    return text.encode("ascii" if old.isascii() and text.isascii() else "utf-8-sig")


def with_cells(old: bytes, text: str, separator: str, encoding: str, cells: Cells) -> bytes:
    """`text` is what the `old` content says."""
    rows = _raw_rows(text, separator)
    width = max(map(len, rows))
    new_width = max(width, *(index + 1 for _, index in cells))
    rows += [[""] for _ in range(max(number for number, _ in cells) - len(rows))]
    edited = {number for number, _ in cells}
    for number, row in enumerate(rows, 1):
        if number in edited or len(row) == width:
            row += [""] * (new_width - len(row))
    for (number, index), new in cells.items():
        rows[number - 1][index] = _raw(new)
    while len(rows) > 1 and not any(rows[-1]):
        rows.pop()
    return _encoded("".join(separator.join(row) + "\n" for row in rows), old, encoding)
