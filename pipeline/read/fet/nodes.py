"""The elements of FET's files, and the values in them."""

import re
from functools import lru_cache
from pathlib import Path
from typing import cast
from xml.etree.ElementTree import Element, TreeBuilder

from pipeline.errors import Unreadable
from pipeline.read import limits
from pipeline.read.values import whole
from pipeline.read.xml import Attributes, XmlFile
from stages.messages import Message, quoted

_FLAGS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


@lru_cache(maxsize=1000)
def _plain(tag: str) -> str:
    """A tag without what FET's versions spell differently."""
    varying = r"^(preferred_starting_|preferred_|selected_)(?=day$|hour$|room$)|(?<=.)_name$"
    return re.sub(varying, "", tag.lower())


class Node(Element):
    line = 0

    def texts(self, name: str) -> list[str]:
        """Names are never trimmed, since FET tells ` 1` from `1`."""
        return [child.text or "" for child in self if _plain(child.tag) == name]

    def word(self, name: str, default: str = "") -> str:
        return next(iter(self.texts(name)), default)

    def number(self, name: str, most: int = limits.SIZE, least: int = 0) -> int:
        if not (texts := self.texts(name)):
            raise Unreadable(Message("{tag} is missing", tag=name))
        try:
            return whole(texts[0].strip(), most, least)
        except Unreadable as error:
            raise Unreadable(Message("{tag}: {cause}", tag=name, cause=error.cause)) from None

    def number_if_any(self, name: str, most: int = limits.SIZE) -> int | None:
        return self.number(name, most) if self.texts(name) else None

    def flag(self, name: str, default: bool) -> bool:
        if (text := self.word(name, str(default)).strip().lower()) not in _FLAGS:
            cause = Message("{tag}: {text} is neither true nor false", tag=name, text=quoted(text))
            raise Unreadable(cause)
        return _FLAGS[text]

    def nodes(self, path: str = "*") -> list["Node"]:
        return [node for node in self.findall(path) if isinstance(node, Node)]


def read_tree(path: Path) -> Node:
    file, builder = XmlFile(path), TreeBuilder(Node)

    def start(tag: str, attributes: Attributes) -> None:
        cast(Node, builder.start(tag, attributes)).line = file.line

    file.parse(start, builder.end, builder.data)
    return cast(Node, builder.close())
