"""The cells of one sheet of an .xlsx workbook, read from its XML."""

import re
from typing import NamedTuple

from openpyxl.formula.translate import Translator
from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format
from openpyxl.utils import column_index_from_string, range_boundaries
from openpyxl.utils.datetime import from_ISO8601

from pipeline.read.cell_text import error_text, serial_text, value_text
from pipeline.read.grid import Area, Struck, Suspect, Texts
from pipeline.read.package import Element, elements, is_on, parsed
from pipeline.read.rich_text import Runs, string_of
from stages.messages import Message

# Excel has these numbers for the dates and times of East Asia and Thailand.
_LOCAL_DATES = (*range(27, 37), *range(50, 59), *range(71, 82))
_STYLES = dict.fromkeys(_LOCAL_DATES, "yyyy-mm-dd") | BUILTIN_FORMATS
# A cell that says no address follows the one before it, which must then stay.
_ONLY_FORMATTED = re.compile(rb'<c r="[^<>]*/>(?=<c r=|</row>)')
_SUM = re.compile(r"=\+?\d+( *\+ *\d+)+")
_NEVER_ZERO = re.compile(r"=[1-9]\d*( *[*+/] *[1-9]\d*)*")


class Look(NamedTuple):
    """What a cell's format says of its value."""

    style: str = ""  # the number format
    is_date: bool = False
    is_struck: bool = False


def looks_in(xml: bytes) -> dict[str, Look]:
    """By the number that cells name them with."""
    root = parsed(xml)
    styles = _STYLES | {
        int(each.get("numFmtId")): each.get("formatCode", "")
        for each in root.iterfind("{*}numFmts/{*}numFmt")
    }
    dates = set(filter(is_date_format, styles.values()))
    fonts = root.xpath("*[local-name()='fonts']/*")
    struck = {at for at, font in enumerate(fonts) if is_on(font.find(".//{*}strike"))}
    looks = {}
    for at, each in enumerate(root.xpath("*[local-name()='cellXfs']/*")):
        style = styles.get(int(each.get("numFmtId", 0)), "")
        looks[str(at)] = Look(style, style in dates, int(each.get("fontId", 0)) in struck)
    return looks


def without_empty_cells(xml: bytes) -> bytes:
    """Most cells of a styled sheet hold only a format."""
    return _ONLY_FORMATTED.sub(b"", xml)


def merged_areas(xml: bytes) -> tuple[Area, ...]:
    areas = []
    for name in re.findall(rb"mergeCell\s+ref=['\"]([A-Z]+\d+:[A-Z]+\d+)", xml):
        left, top, right, bottom = range_boundaries(name.decode())
        areas.append(Area(range(top, bottom + 1), range(left - 1, right)))
    return tuple(areas)


def _number(stored: str) -> float:
    return int(stored) if stored.isdigit() else float(stored)


class CellReader:
    """What all sheets of a workbook share."""

    def __init__(
        self, strings: list[str], looks: dict[str, Look], from_1904: bool, calculated: bool
    ) -> None:
        self.strings, self.looks = strings, looks
        self.from_1904, self.calculated = from_1904, calculated
        self.filled_from: dict[str, tuple[str, str]] = {}  # a shared formula, and its first cell

    def cells(self, xml: bytes) -> Texts:
        found, number = {}, 0
        for row in elements(xml, "{*}row"):
            number, index = int(float(row.get("r", number + 1))), -1
            for cell in row.iterchildren("{*}c"):
                letters = cell.get("r", "").rstrip("0123456789")
                index = column_index_from_string(letters) - 1 if letters else index + 1
                if len(cell):
                    found[number, index] = self._text(cell)
        return found

    def _text(self, cell: Element) -> str:
        parts = {child.tag.rpartition("}")[2]: child for child in cell}
        kind, look = cell.get("t", "n"), self.looks.get(cell.get("s", "0"), Look())
        stored = (parts["v"].text or "") if "v" in parts else ""
        if "is" in parts:
            kind, stored = "str", string_of(parts["is"])
        if "f" in parts and (cause := self._fault(cell, parts["f"], kind, stored)):
            return Suspect(cause)
        if kind == "s" and stored:
            kind, stored = "str", self.strings[int(stored)]
        if isinstance(stored, Runs):
            return stored.shown(look.is_struck)
        text = self._value(kind, stored, look) if stored else ""
        return Struck("", text) if look.is_struck and text else text

    def _value(self, kind: str, stored: str, look: Look) -> str:
        match kind:
            case "n" if look.is_date:
                return serial_text(_number(stored), look.style, self.from_1904)
            case "n":
                return value_text(_number(stored), look.style)
            case "b":
                return value_text(stored in ("1", "true"))
            case "d":
                return value_text(from_ISO8601(stored))
            case "e":
                return error_text(stored)
        return value_text(stored)

    def _fault(self, cell: Element, element: Element, kind: str, stored: str) -> Message | None:
        """Why a formula's value cannot be taken."""
        address, typed = cell.get("r", "A1"), f"={element.text or ''}"
        formula, first = typed, address
        if element.get("t") == "shared":
            if element.text:
                self.filled_from[element.get("si")] = typed, address
            formula, first = self.filled_from.get(element.get("si"), (typed, address))
        if self._is_uncalculated(formula, kind, stored):
            if first != address:
                formula = Translator(formula, first).translate_formula(address)
            return Message(
                "the formula {formula} has no saved value;"
                " open the workbook in a spreadsheet, recalculate it and save it",
                formula=formula,
            )
        if _SUM.fullmatch(formula):
            return Message(
                "the cell holds the sum ={sum}; type {sum} as text, or the number {number}",
                sum=formula[1:],
                number=stored,
            )
        return None

    def _is_uncalculated(self, formula: str, kind: str, stored: str) -> bool:
        """Libraries that write workbooks store nothing for a formula, or a 0, and leave the rest to
        the spreadsheet.
        """
        if not stored and kind != "str":
            return True
        is_nothing = not stored or (kind in ("n", "b") and not float(stored))
        return is_nothing and bool(_NEVER_ZERO.fullmatch(formula) or not self.calculated)
