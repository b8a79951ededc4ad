"""The tables of a Word document, and the paragraphs around them."""

import io
from collections.abc import Iterator
from typing import Any, NamedTuple

import docx
from docx.oxml.ns import qn

from pipeline.read.listing.formats.document import Block, Box, Paragraph, Table, lines_of, page_of
from pipeline.read.listing.formats.page import Page
from pipeline.read.package import Element, is_on

MOST_COLUMNS = 1000  # that one cell spans
SLIVER = 150  # twentieths of a point: a column that is too narrow for a letter
_LETTERS = {qn("w:tab"): " ", qn("w:br"): "\n", qn("w:cr"): "\n", qn("w:noBreakHyphen"): "-"}
_TEXTS = (qn("w:t"), qn("w:delText"))
_REMOVED = (qn("w:del"), qn("w:moveFrom"))  # by a tracked change
_FOR_OLD_PROGRAMS = "{http://schemas.openxmlformats.org/markup-compatibility/2006}Fallback"


class _Cell(NamedTuple):
    columns: range  # of the table's grid
    element: Element


def _own(element: Element, *names: str) -> Iterator[Element]:
    """Its children of these kinds, also from inside a form's controls and tracked changes."""
    tags = list(map(qn, names))
    for child in element:
        if child.tag in tags:
            yield child
        elif child.tag != _FOR_OLD_PROGRAMS:
            yield from _own(child, *names)


def _find(element: Element, *path: str) -> Element | None:
    return element.find("/".join(map(qn, path)))


def _value(element: Element, *path: str) -> str:
    found = _find(element, *path)
    return "" if found is None else found.get(qn("w:val"), "")


def _count(element: Element, *path: str) -> int:
    return min(int(_value(element, *path) or 0), MOST_COLUMNS)


def _strike(element: Element) -> bool | None:
    """What a run or a style says itself, if anything."""
    switches = [_find(element, "w:rPr", name) for name in ("w:strike", "w:dstrike")]
    said = [is_on(switch) for switch in switches if switch is not None]
    return any(said) if said else None


def _cells(row: Element) -> list[_Cell]:
    end, cells = _count(row, "w:trPr", "w:gridBefore"), []
    for cell in _own(row, "w:tc"):
        start = end
        end += max(1, _count(cell, "w:tcPr", "w:gridSpan"))
        cells.append(_Cell(range(start, end), cell))
    return cells


def _slivers(table: Element, rows: list[list[_Cell]]) -> set[int]:
    """Where borders do not quite line up, Word makes a thin column between them. A class that
    reaches into one is not also the next group's.
    """
    grid = table.iterfind(f"{qn('w:tblGrid')}/{qn('w:gridCol')}")
    thin = {at for at, each in enumerate(grid) if float(each.get(qn("w:w"), SLIVER)) < SLIVER}
    for columns, cell in (cell for row in rows for cell in row):
        if thin.issuperset(columns) and _find(cell, "w:p", "w:r") is not None:
            thin -= set(columns)
    return thin


def _goes_on(cell: Element, merge: str) -> bool:
    """Whether it is merged with the cell above, or before."""
    is_merged = _find(cell, "w:tcPr", merge) is not None
    return is_merged and _value(cell, "w:tcPr", merge) != "restart"


class _Reader:
    def __init__(self, styles: Element) -> None:
        self.struck_styles = {style.get(qn("w:styleId")) for style in styles if _strike(style)}

    def _is_struck(self, run: Element, paragraph: Element) -> bool:
        if next(run.iterancestors(*_REMOVED), None) is not None:
            return True
        if (own := _strike(run)) is not None:
            return own
        styles = {_value(run, "w:rPr", "w:rStyle"), _value(paragraph, "w:pPr", "w:pStyle")}
        return bool(styles & self.struck_styles)

    def _paragraph(self, element: Element) -> Iterator[Block]:
        """And after it what its text boxes hold."""
        paragraph: Paragraph = []
        for run in _own(element, "w:r"):
            letters = (each.text if each.tag in _TEXTS else _LETTERS.get(each.tag) for each in run)
            paragraph.append(("".join(filter(None, letters)), self._is_struck(run, element)))
        yield paragraph
        for text_box in _own(element, "w:txbxContent"):
            yield from self.blocks(text_box)

    def _block(self, element: Element) -> Iterator[Block]:
        yield from self._paragraph(element) if element.tag == qn("w:p") else [self._table(element)]

    def blocks(self, element: Element) -> Iterator[Block]:
        for each in _own(element, "w:p", "w:tbl"):
            yield from self._block(each)

    def _page_header(self, section: Any) -> Iterator[Paragraph]:
        if section and not section.header.is_linked_to_previous:
            yield from lines_of(list(self.blocks(section.header.part.element)))

    def whole(self, document: Any) -> Iterator[Block]:
        """A section's page header comes before it, since that may be what names its group."""
        sections = iter(document.sections)
        yield from self._page_header(next(sections, None))
        for each in _own(document.element.body, "w:p", "w:tbl"):
            yield from self._block(each)
            if _find(each, "w:pPr", "w:sectPr") is not None:
                yield from self._page_header(next(sections, None))

    def _table(self, table: Element) -> Table:
        rows = [_cells(row) for row in _own(table, "w:tr")]
        slivers = _slivers(table, rows)
        above: dict[range, Box] = {}
        found = []
        for cells in rows:
            before = range(cells[0].columns.start if cells else 0)
            indent = len(before) - sum(column in before for column in slivers)
            boxes, here = [Box(width=indent)] if indent else [], {}
            for columns, cell in cells:
                width = sum(column not in slivers for column in columns)
                if _goes_on(cell, "w:vMerge") and columns in above:
                    here[columns] = above[columns]
                    here[columns].height += 1
                elif _goes_on(cell, "w:hMerge") and boxes:
                    boxes[-1].width += width
                elif width:
                    boxes.append(Box(list(self.blocks(cell)), width=width))
                    here[columns] = boxes[-1]
            above = here
            found.append(boxes)
        return Table(found)


def read_docx(data: bytes) -> Page:
    document = docx.Document(io.BytesIO(data))
    return page_of(_Reader(document.styles.element).whole(document))
