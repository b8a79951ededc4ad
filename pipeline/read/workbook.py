"""An .xlsx workbook's sheets as grids of text.

Only the parts that bear on a cell's text are read. openpyxl would take most of a minute over the
styles and links of a much-used workbook, and refuse it for a flaw in any of them.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import product
from pathlib import Path
from typing import NamedTuple

from pipeline.errors import InputError
from pipeline.read import limits
from pipeline.read.grid import Area, Grid, Texts, as_typed
from pipeline.read.package import Element, parsed, target_of
from pipeline.read.rich_text import shared_strings
from pipeline.read.sheet_cells import CellReader, looks_in, merged_areas, without_empty_cells
from stages.messages import Message, Place

TAGS_A_CELL = 6  # with a formula and its value


class Link(NamedTuple):
    kind: str  # like worksheet, or styles
    part: str


def has_formulas(xml: bytes) -> bool:
    """In a sheet's cells. Dropdowns and conditional formats, which follow them, have their own."""
    return bool(re.search(rb"<(\w+:)?f[\s/>]", xml.rpartition(b"sheetData>")[0]))


def _setting(book: Element, child: str, name: str) -> str:
    return next((each.get(name, "") for each in book.iterchildren(f"{{*}}{child}")), "")


def _link_id(sheet: Element) -> str:
    """Its namespace is another in "Strict Open XML"."""
    return next((value for name, value in sheet.items() if name.endswith("}id")), "")


class Workbook:
    def __init__(self, path: Path) -> None:
        self.path, self.content = path, limits.read_bytes(path)
        self.all_names: list[str] = []  # with charts, dialogs and macros
        self.hidden: set[str] = set()
        self.parts: dict[str, str] = {}  # of the sheets that hold cells
        with self._guard(Place(str(path))):
            self.archive = zipfile.ZipFile(io.BytesIO(self.content))
            if cause := limits.too_much_packed(self.archive):
                raise self._refusal(cause)
            self.members = {
                member.filename.lower().replace("\\", "/"): member
                for member in self.archive.infolist()
            }
            main = dict(self._links("").values())["officeDocument"]
            book, links = parsed(self._read(main)), self._links(main)
            self._find_sheets(book, links)
            self.shared = {
                kind: part
                for kind, part in links.values()
                if kind in ("sharedStrings", "styles") and part.lower() in self.members
            }
            self.reader = self._cell_reader(book)
        self.names = list(self.parts)
        if not self.names:
            raise self._refusal(
                Message("has no sheet that can be read; save it as an ordinary Excel workbook")
            )

    def _read(self, part: str) -> bytes:
        return self.archive.read(self.members.get(part.lower(), part))

    def _links(self, part: str) -> dict[str, Link]:
        folder, name = posixpath.split(part)
        links = parsed(self._read(posixpath.join(folder, "_rels", f"{name}.rels")))
        return {
            link.get("Id"): Link(posixpath.basename(link.get("Type")), target_of(link, part))
            for link in links
        }

    def _find_sheets(self, book: Element, links: dict[str, Link]) -> None:
        for sheet in book.iterfind("{*}sheets/{*}sheet"):
            name, link = sheet.get("name"), links.get(_link_id(sheet))
            self.all_names.append(name)
            if link and self._holds_cells(link):
                self.parts[name] = link.part
                if sheet.get("state", "visible") != "visible":
                    self.hidden.add(name)

    def _holds_cells(self, link: Link) -> bool:
        """A sheet of dialogs or macros may be linked like an ordinary one."""
        if link.kind != "worksheet" or link.part.lower() not in self.members:
            return link.kind == "worksheet"  # that it is lost is told when it is read
        with self.archive.open(self.members[link.part.lower()]) as part:
            return not re.search(rb"<(\w+:)?(dialog|macro)sheet\b", part.read(500))

    def _cell_reader(self, book: Element) -> CellReader:
        strings, styles = self.shared.get("sharedStrings"), self.shared.get("styles")
        is_put_off = _setting(book, "calcPr", "fullCalcOnLoad") in ("1", "true")
        is_cut_short = _setting(book, "calcPr", "calcCompleted") in ("0", "false")
        return CellReader(
            shared_strings(self._read(strings)) if strings else [],
            looks_in(self._read(styles)) if styles else {},
            from_1904=_setting(book, "workbookPr", "date1904") in ("1", "true"),
            calculated=not (is_put_off or is_cut_short),
        )

    def _refusal(self, cause: Message) -> InputError:
        return InputError(cause.at(Place(str(self.path))))

    @contextmanager
    def _guard(self, place: Place) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        # A damaged file fails in zipfile, the XML parser or a cell, each in its own way.
        except Exception as error:
            cause = Message("is not a readable .xlsx workbook ({why})", why=str(error))
            raise InputError(cause.at(place)) from None

    def _too_big(self, place: Place, most_rows: int) -> InputError:
        cause = Message(
            "has more than the limit of {rows:,} rows, {columns} columns or {cells:,} cells",
            rows=most_rows,
            columns=limits.COLUMNS,
            cells=limits.CELLS,
        )
        return InputError(cause.at(place))

    def place_of(self, name: str) -> Place:
        return Place(f"{self.path}, sheet {name}")

    def checksum(self, name: str) -> object:
        """Changes whenever anything does that a sheet's grid is read from."""
        parts = (self.parts[name], *self.shared.values())
        members = filter(None, (self.members.get(part.lower()) for part in parts))
        sums = [(member.CRC, member.file_size) for member in members]
        return self.reader.calculated, self.reader.from_1904, sums

    def cells(self, name: str) -> tuple[Texts, tuple[Area, ...]]:
        """Those that hold something, wherever they lie, and the merged ones."""
        place = self.place_of(name)
        with self._guard(place):
            xml = without_empty_cells(self._read(self.parts[name]))
            if xml.count(b"</c>") > limits.CELLS or xml.count(b"<") > TAGS_A_CELL * limits.CELLS:
                cause = Message("has more than the limit of {cells:,} cells", cells=limits.CELLS)
                raise InputError(cause.at(place))
            cells = {at: text for at, text in self.reader.cells(xml).items() if as_typed(text)}
            return cells, merged_areas(xml)

    def grid(self, name: str, most_rows: int = limits.ROWS) -> Grid:
        """As one of Urnik's own tables."""
        place = self.place_of(name)
        cells, merged = self.cells(name)
        last_row, last_column = (max((at[axis] for at in cells), default=0) for axis in (0, 1))
        if last_row > most_rows or last_column >= limits.COLUMNS:
            raise self._too_big(place, most_rows)
        areas = [area.cut(last_row + 1, last_column + 1) for area in merged]
        covered = sum(area.size for area in areas)
        if covered > limits.CELLS or sum(_widths(cells).values()) > limits.CELLS:
            raise self._too_big(place, most_rows)
        return Grid(place, _rows(cells, areas), merged=merged, name=f"sheet {name}")


def _widths(cells: Texts) -> dict[int, int]:
    return {number: index + 1 for number, index in sorted(cells)}


def _rows(cells: Texts, merged: list[Area]) -> list[tuple[int, list[str]]]:
    """A merged cell's value holds for every cell under it."""
    for rows, columns in merged:
        if (corner := (rows.start, columns.start)) in cells:
            cells |= dict.fromkeys(product(rows, columns), cells[corner])
    found = {number: [""] * width for number, width in _widths(cells).items()}
    for (number, index), text in cells.items():
        found[number][index] = text
    return list(found.items())
