"""A workbook's strings, read from its XML: openpyxl drops their formatting, and mangles text such
as `_x005F_`.
"""

import io
import re
from collections.abc import Sequence
from typing import Any

from defusedxml.ElementTree import iterparse

from pipeline.read.grid import Struck
from pipeline.read.values import tidy

_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_LINE_BREAK = re.compile("\r*\n|[\r\v\u2028\u2029]")  # text pasted from Word has the last three


def plain(text: str) -> str:
    text = _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text) if "_x" in text else text
    text = text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    return tidy(_LINE_BREAK.sub("\n", text))


def without_struck(runs: Sequence[tuple[str, bool]]) -> str:
    """Each run is a piece of a cell's text, and whether it is struck out."""
    whole = plain("".join(text for text, _ in runs))
    rest = plain("".join(text for text, struck in runs if not struck))
    return whole if rest == whole else Struck(rest, whole)


class Runs(str):
    """A string whose runs have fonts of their own.

    Each run is its text, and whether it is struck out, if it says.
    """

    runs: list[tuple[str, bool | None]]

    def shown(self, cell_struck: bool) -> str:
        return without_struck(
            [(text, cell_struck if struck is None else struck) for text, struck in self.runs]
        )


def _string(item: Any) -> str:
    runs: list[tuple[str, bool | None]] = [(item.findtext("{*}t") or "", None)]
    for run in item.findall("{*}r"):
        font, strike = run.find("{*}rPr"), run.find("{*}rPr/{*}strike")
        struck = strike is not None and strike.get("val", "1") not in ("0", "false")
        runs.append((run.findtext("{*}t") or "", None if font is None else struck))
    if len(runs) == 1:
        return runs[0][0]
    text = Runs("".join(text for text, _ in runs))
    text.runs = runs
    return text


def shared_strings(xml: bytes) -> list[str]:
    found = []
    for _, item in iterparse(io.BytesIO(xml)):
        if item.tag.endswith("}si"):
            found.append(_string(item))
            item.clear()
    return found


def inline_runs(xml: bytes) -> dict[str, Runs]:
    """By cell address, the strings with runs that a sheet holds itself."""
    if not re.search(rb"<(\w+:)?rPr", xml):
        return {}
    found = {}
    for _, cell in iterparse(io.BytesIO(xml)):
        if cell.tag.endswith("}c"):
            if (item := cell.find("{*}is")) is not None and isinstance(text := _string(item), Runs):
                found[cell.get("r", "")] = text
            cell.clear()
    return found
