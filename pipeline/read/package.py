"""The XML parts of an office file. Nothing in them is fetched or expanded."""

import io
import posixpath
from collections.abc import Iterator
from typing import Any

from lxml import etree

Element = Any
_SAFELY = {"resolve_entities": False, "remove_comments": True, "remove_pis": True}


def _refuse_entities(element: Element) -> None:
    """An entity that is not expanded would be text that is lost."""
    if element.getroottree().docinfo.doctype:
        raise ValueError("it has a document type, which may declare entities")


def parsed(xml: bytes) -> Element:
    root = etree.fromstring(xml, etree.XMLParser(**_SAFELY))
    _refuse_entities(root)
    return root


def elements(xml: bytes, tag: str) -> Iterator[Element]:
    """Each is forgotten when the next is read, so that a long sheet takes little memory."""
    for count, (_, element) in enumerate(etree.iterparse(io.BytesIO(xml), tag=tag, **_SAFELY)):
        if count == 0:
            _refuse_entities(element)
        yield element
        element.clear()
        while element.getprevious() is not None:
            del element.getparent()[0]


def target_of(link: Element, part: str) -> str:
    """The part that a link of this part leads to."""
    folder = posixpath.dirname(f"/{part}")
    return posixpath.normpath(posixpath.join(folder, link.get("Target"))).lstrip("/")


def is_on(element: Element | None) -> bool:
    """Of a switch like `<strike/>` or `<strike val="0"/>`."""
    return element is not None and not {"0", "false", "off"} & set(element.values())
