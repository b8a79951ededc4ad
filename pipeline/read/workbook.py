"""An .xlsx workbook's sheets as grids of text."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import openpyxl
from openpyxl.utils import range_boundaries

from pipeline.errors import InputError
from pipeline.read import limits
from pipeline.read.cell_text import error_text, value_text
from pipeline.read.grid import Area, Grid, Struck, Suspect, as_typed
from pipeline.read.rich_text import Runs, inline_runs, shared_strings
from stages.messages import Message, Place

_STRICT = re.compile(rb"http://purl\.oclc\.org/ooxml/(\w+)/")


def _uncalculated(cell: Any, formula: str, calculated: bool) -> bool:
    """Libraries that write workbooks store nothing for a formula, or a 0, and leave the rest to the
    spreadsheet.
    """
    if cell.value is None and cell.data_type != "str":
        return True
    never_zero = re.fullmatch(r"=[1-9]\d*( *[*+/] *[1-9]\d*)*", formula)
    return not cell.value and bool(never_zero or not calculated)


def _text(cell: Any, formula: str | None, calculated: bool, runs: Runs | None = None) -> str:
    if formula and _uncalculated(cell, formula, calculated):
        cause = Message(
            "the formula {formula} has no saved value;"
            " open the workbook in a spreadsheet, recalculate it and save it",
            formula=formula,
        )
        return Suspect(cause)
    struck = cell.value is not None and bool(cell.font and cell.font.strike)
    if isinstance(runs := runs or cell.value, Runs):
        return runs.shown(struck)
    text = _value(cell, formula)
    return Struck("", text) if struck and text else text


def _value(cell: Any, formula: str | None) -> str:
    value = cell.value
    if formula and re.fullmatch(r"=\+?\d+( *\+ *\d+)+", formula):
        cause = Message(
            "the cell holds the sum ={sum}; type {sum} as text, or the number {number}",
            sum=formula[1:],
            number=value,
        )
        return Suspect(cause)
    if cell.data_type == "e":
        return error_text(value)
    return value_text(value, cell.number_format or "")


def _in_usual_namespaces(archive: zipfile.ZipFile) -> bytes:
    """A "Strict Open XML" workbook as an ordinary one. openpyxl finds no sheet in the strict
    kind.
    """
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as copy:
        for name in dict.fromkeys(archive.namelist()):
            part = archive.read(name).replace(b' conformance="strict"', b"")
            copy.writestr(name, _STRICT.sub(rb"http://schemas.openxmlformats.org/\1/2006/", part))
    return content.getvalue()


def has_formulas(xml: bytes) -> bool:
    """In a sheet's cells. Dropdowns and conditional formats, which follow them, have their own."""
    return bool(re.search(rb"<(\w+:)?f[\s/>]", xml.rpartition(b"sheetData>")[0]))


def _merged_areas(xml: bytes) -> tuple[Area, ...]:
    areas = []
    for name in re.findall(rb"mergeCell\s+ref=['\"]([A-Z]+\d+:[A-Z]+\d+)", xml):
        left, top, right, bottom = range_boundaries(name.decode())
        areas.append(Area(range(top, bottom + 1), range(left - 1, right)))
    return tuple(areas)


class Workbook:
    def __init__(self, path: Path) -> None:
        self.path, self.most_rows = path, limits.ROWS
        self.data = self.content = limits.read_bytes(path)
        with self._guard():
            self.archive = zipfile.ZipFile(io.BytesIO(self.data))
            if cause := limits.too_much_packed(self.archive):
                raise self._refusal(cause)
            if _STRICT.search(self.archive.read("_rels/.rels")):
                self.data = _in_usual_namespaces(self.archive)
                self.archive = zipfile.ZipFile(io.BytesIO(self.data))
            self.values = openpyxl.load_workbook(
                io.BytesIO(self.data), read_only=True, data_only=True
            )
            parts = {name.rpartition("/")[2].lower(): name for name in self.archive.namelist()}
            if "sharedstrings.xml" in parts:
                self._keep_struck_text(self.archive.read(parts["sharedstrings.xml"]))
            settings = self.archive.read(parts["workbook.xml"]) if "workbook.xml" in parts else b""
            self.calculated = not re.search(
                rb"fullCalcOnLoad=.(1|true)|calcCompleted=.(0|false)", settings
            )
            sheets = list(filter(self._holds_cells, self.values.worksheets))
        self.all_names: list[str] = self.values.sheetnames  # with charts, dialogs and macros
        self.names: list[str] = [sheet.title for sheet in sheets]
        self.hidden = {sheet.title for sheet in sheets if sheet.sheet_state != "visible"}
        if not self.names:
            raise self._refusal(
                Message("has no sheet that can be read; save it as an ordinary Excel workbook")
            )

    def _refusal(self, cause: Message) -> InputError:
        return InputError(cause.at(Place(str(self.path))))

    def _holds_cells(self, sheet: Any) -> bool:
        """openpyxl takes a sheet of dialogs or macros for an ordinary one."""
        with self.archive.open(sheet._worksheet_path) as part:
            return not re.search(rb"<(\w+:)?(dialog|macro)sheet\b", part.read(500))

    def _keep_struck_text(self, xml: bytes) -> None:
        """openpyxl drops the formats inside a cell, so the sheets are given our own reading of
        their strings.
        """
        is_plain = not re.search(rb"<(\w+:)?(r|rPh)[ >]|_x", xml)
        if not is_plain and (strings := shared_strings(xml)):
            for sheet in self.values.worksheets:
                sheet._shared_strings = strings

    @contextmanager
    def _guard(self) -> Iterator[None]:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                yield
        except InputError:
            raise
        # A damaged file fails in openpyxl, zipfile or the XML parser, each in its own way.
        except Exception as error:
            cause = Message("is not a readable .xlsx workbook ({why})", why=str(error))
            raise self._refusal(cause) from None

    def _rows(self, sheet: Any, place: Place) -> Iterator[tuple[int, int, Any]]:
        sheet.reset_dimensions()  # the stated size is often wrong
        seen = 0
        for number, row in enumerate(sheet.iter_rows(), 1):
            seen += len(row) + 1
            if seen > limits.CELLS:
                raise self._too_big(place)
            for index, cell in enumerate(row):
                if cell.value is not None or cell.data_type == "str":
                    yield number, index, cell

    def _too_big(self, place: Place) -> InputError:
        cause = Message(
            "has more than the limit of {rows:,} rows, {columns} columns or {cells:,} cells",
            rows=self.most_rows,
            columns=limits.COLUMNS,
            cells=limits.CELLS,
        )
        return InputError(cause.at(place))

    def place_of(self, name: str) -> Place:
        return Place(f"{self.path}, sheet {name}")

    def checksum(self, name: str) -> object:
        """Changes whenever anything does that a sheet's grid is read from."""
        own = self.values[name]._worksheet_path
        shared = ("sharedstrings.xml", "styles.xml")
        return self.calculated, [
            (part.CRC, part.file_size)
            for part in self.archive.infolist()
            if part.filename == own or part.filename.lower().endswith(shared)
        ]

    def cells(self, name: str) -> tuple[dict[tuple[int, int], str], tuple[Area, ...]]:
        place = self.place_of(name)
        with self._guard():
            sheet = self.values[name]
            # read-only sheets do not tell their merged cells.
            xml = self.archive.read(sheet._worksheet_path)
            if xml.count(b"</c>") > limits.CELLS or xml.count(b"</c></row>") > 2 * self.most_rows:
                raise self._too_big(place)
            formulas = {}
            if has_formulas(xml):
                typed = openpyxl.load_workbook(io.BytesIO(self.data), read_only=True)[name]
                formulas = {
                    (n, i): str(c.value)
                    for n, i, c in self._rows(typed, place)
                    if c.data_type == "f"
                }
            inline = inline_runs(xml)
            cells = {}
            for number, index, cell in self._rows(sheet, place):
                runs = inline.get(cell.coordinate) if inline else None
                formula = formulas.get((number, index))
                cells[number, index] = _text(cell, formula, self.calculated, runs)
            for at in formulas.keys() - cells.keys():
                cells[at] = _text(openpyxl.cell.read_only.EMPTY_CELL, formulas[at], False)
            return cells, _merged_areas(xml)

    def grid(self, name: str, most_rows: int = limits.ROWS) -> Grid:
        self.most_rows = most_rows
        place = self.place_of(name)
        cells, merged = self.cells(name)
        if any(number > most_rows or index >= limits.COLUMNS for number, index in cells):
            raise self._too_big(place)
        self._spread(cells, merged, place)
        rows: dict[int, list[str]] = {}
        for (number, index), text in sorted(cells.items()):
            row = rows.setdefault(number, [])
            row += [""] * (index - len(row)) + [text]
        filled = [(number, row) for number, row in rows.items() if any(map(as_typed, row))]
        return Grid(place, filled, merged=merged, name=f"sheet {name}")

    def _spread(
        self, cells: dict[tuple[int, int], str], merged: tuple[Area, ...], place: Place
    ) -> None:
        """A merged cell's value holds for every cell under it."""
        last_row, last_column = (max((at[axis] for at in cells), default=0) for axis in (0, 1))
        covered = 0
        for area in merged:
            rows = range(area.rows.start, min(area.rows.stop, last_row + 1))
            columns = range(area.columns.start, min(area.columns.stop, last_column + 1))
            covered += len(rows) * len(columns)
            if covered > limits.CELLS:
                raise self._too_big(place)
            if as_typed(text := cells.get((rows.start, columns.start), "")):
                cells |= {(number, index): text for number in rows for index in columns}
