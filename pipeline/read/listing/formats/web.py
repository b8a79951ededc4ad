"""The tables of a web page."""

import re
from collections.abc import Iterator

from lxml import etree

from pipeline.read.listing.formats.document import Block, Box, Paragraph, Table, page_of
from pipeline.read.listing.formats.page import Page
from pipeline.read.package import Element

UNSEEN = ("head", "script", "style", "select", "template", "noscript", "svg", "xml")
STRUCK = ("s", "strike", "del")
ON_ITS_OWN_LINE = (
    *("p", "div", "li", "dt", "dd", "hr", "center", "section", "article", "caption", "pre"),
    *("h1", "h2", "h3", "h4", "h5", "h6", "br", "tr", "td", "th"),
)
LAST_ROW = 65_534  # as in browsers


def _span(cell: Element, name: str) -> int:
    digits = re.match(r"\s*(\d{1,9})", cell.get(name, ""))
    count = int(digits[1]) if digits else 1
    return count or (LAST_ROW if name == "rowspan" else 1)  # 0 rows means all that follow


class _Reader:
    def __init__(self, root: Element) -> None:
        rules = " ".join(style.text or "" for style in root.iter("style")).split("}")
        striking = (rule.partition("{")[0] for rule in rules if "line-through" in rule)
        self.struck_classes = set(re.findall(r"\.([\w-]+)\s*,", ",".join([*striking, ""])))

    def _strikes(self, element: Element) -> bool:
        by_class = not self.struck_classes.isdisjoint(element.get("class", "").split())
        return by_class or element.tag in STRUCK or "line-through" in element.get("style", "")

    def blocks(self, element: Element, struck: bool = False) -> list[Block]:
        blocks: list[Block] = [[]]
        self._add(element, struck, blocks)
        found = (block if isinstance(block, Table) else _tidied(block) for block in blocks)
        return [block for block in found if block]

    def _add(self, element: Element, struck: bool, blocks: list[Block]) -> None:
        """What is inside the element. The last block is always the paragraph that is open."""
        struck = struck or self._strikes(element)
        _write(blocks, element.text, struck)
        for child in element:
            if child.tag == "table":
                blocks += [*self._table(child, struck or self._strikes(child)), []]
            elif child.tag in ON_ITS_OWN_LINE:
                blocks.append([])
                self._add(child, struck, blocks)
                blocks.append([])
            elif child.tag not in UNSEEN:
                self._add(child, struck, blocks)
            _write(blocks, child.tail, struck)

    def _table(self, table: Element, struck: bool) -> Iterator[Block]:
        rows: list[list[Box]] = []
        last_row = None
        for each in _parts_of(table):
            if each.tag in ("caption", "table"):  # a browser shows these above the table
                yield from self._table(each, struck) if each.tag == "table" else self.blocks(each)
            elif each.tag == "tr":
                rows.append([])
                last_row = each
            else:
                # Some exports leave out the <tr> of a row.
                if not rows or (last_row is not None and last_row not in each.iterancestors()):
                    rows.append([])
                    last_row = None
                blocks = self.blocks(each, struck or self._strikes(each.getparent()))
                rows[-1].append(Box(blocks, _span(each, "rowspan"), _span(each, "colspan")))
        if any(rows):
            yield Table(rows)


def _parts_of(element: Element) -> Iterator[Element]:
    """A table's own rows and cells in their order, whatever is wrapped around them."""
    for child in element:
        if child.tag in ("tr", "td", "th", "caption", "table"):
            yield child
        if child.tag not in ("td", "th", "caption", "table"):
            yield from _parts_of(child)


def _write(blocks: list[Block], text: str | None, struck: bool) -> None:
    paragraph = blocks[-1]
    assert not isinstance(paragraph, Table)
    text = re.sub(r"[ \t\r\n]+", " ", text or "")
    if not paragraph or paragraph[-1][0].endswith(" "):
        text = text.lstrip(" ")
    if text:
        paragraph.append((text, struck))


def _tidied(paragraph: Paragraph) -> Paragraph:
    return [*paragraph[:-1], *((text.rstrip(), struck) for text, struck in paragraph[-1:])]


def read_html(text: str) -> Page:
    parser = etree.HTMLParser(
        encoding="utf-8", remove_comments=True, remove_pis=True, huge_tree=True
    )
    # An export may be several pages in a row, and the parser would stop after the first.
    root = etree.fromstring(re.sub(r"(?i)</(html|body)\s*>", "", text).encode(), parser)
    if fatal := parser.error_log.filter_from_fatals():
        raise ValueError(fatal[0].message)
    return page_of([] if root is None else _Reader(root).blocks(root))
