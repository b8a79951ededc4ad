"""XML with line numbers, limits, and no entities."""

import re
from functools import lru_cache
from pathlib import Path
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from pipeline.errors import InputError, Unreadable
from pipeline.read import limits
from pipeline.read.values import whole
from stages.messages import quoted


@lru_cache(maxsize=1000)
def _plain(tag: str) -> str:
    """A tag without what FET's versions spell differently."""
    return re.sub(
        r"^(preferred_starting_|preferred_|selected_)(?=day$|hour$|room$)|(?<=.)_name$",
        "",
        tag.lower(),
    )


class Node(Element):
    line = 0

    def texts(self, name: str) -> list[str]:
        """Names are never trimmed, since FET tells ` 1` from `1`."""
        return [child.text or "" for child in self if _plain(child.tag) == name]

    def word(self, name: str, default: str = "") -> str:
        return next(iter(self.texts(name)), default)

    def number(self, name: str, most: int = limits.SIZE, least: int = 0) -> int:
        try:
            return whole(self.word(name).strip(), most, least)
        except Unreadable as error:
            raise Unreadable(
                f"{name}: {error}" if self.texts(name) else f"{name} is missing"
            ) from None

    def flag(self, name: str, default: bool) -> bool:
        if (text := self.word(name, str(default)).strip().lower()) not in (
            "true",
            "yes",
            "1",
            "false",
            "no",
            "0",
        ):
            raise Unreadable(f"{name}: {quoted(text)} is neither true nor false")
        return text in ("true", "yes", "1")

    def nodes(self, path: str = "*") -> list["Node"]:
        return [node for node in self.findall(path) if isinstance(node, Node)]


def read_xml(path: Path) -> Node:
    parser, builder, depth, count = expat.ParserCreate(), TreeBuilder(Node), 0, 0

    def refuse(cause: str) -> None:
        raise InputError(f"{path}, line {parser.CurrentLineNumber}: {cause}")

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth, count
        depth, count = depth + 1, count + 1
        if depth > limits.XML_DEPTH or count > limits.XML_ELEMENTS:
            refuse(
                f"has more than the limit of {limits.XML_DEPTH} levels or"
                f" {limits.XML_ELEMENTS:,} elements"
            )
        builder.start(tag, attributes).line = parser.CurrentLineNumber  # type: ignore[attr-defined]

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        builder.end(tag)

    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = (
        start,
        end,
        builder.data,
    )
    parser.EntityDeclHandler = lambda *_: refuse("declares an entity, and Urnik expands none")
    parser.SkippedEntityHandler = lambda *_: refuse("uses an entity, and Urnik expands none")
    parser.buffer_text = True
    try:
        parser.Parse(limits.read_bytes(path), True)
    except (expat.ExpatError, ValueError, LookupError) as error:
        refuse(f"is not valid XML: {str(error).split(': line')[0]}")
    root = builder.close()
    assert isinstance(root, Node)
    return root
