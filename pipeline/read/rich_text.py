"""A spreadsheet's strings: their escaped letters, and the parts of them that are struck out."""

import re
from collections.abc import Sequence

from pipeline.read.grid import Struck
from pipeline.read.package import Element, elements, is_on
from pipeline.read.values import tidy

Run = tuple[str, bool]  # a piece of a text, and whether it is struck out

_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_LINE_BREAK = re.compile("\r*\n|[\r\v\u2028\u2029]")  # text pasted from Word has the last three


def plain(text: str) -> str:
    text = _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text) if "_x" in text else text
    text = text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    return tidy(_LINE_BREAK.sub("\n", text))


def without_struck(runs: Sequence[Run]) -> str:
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


def string_of(item: Element) -> str:
    runs: list[tuple[str, bool | None]] = [(item.findtext("{*}t") or "", None)]
    for run in item.iterchildren("{*}r"):
        font = run.find("{*}rPr")
        struck = None if font is None else is_on(font.find("{*}strike"))
        runs.append((run.findtext("{*}t") or "", struck))
    if len(runs) == 1:
        return runs[0][0]
    text = Runs("".join(text for text, _ in runs))
    text.runs = runs
    return text


def shared_strings(xml: bytes) -> list[str]:
    return [string_of(item) for item in elements(xml, "{*}si")]
