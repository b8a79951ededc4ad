"""XML from anyone: with line numbers, within limits, and with nothing fetched or expanded.

It is read by expat, since lxml's line numbers are inexact beyond 65,535, which real files pass.
"""

from collections.abc import Callable
from pathlib import Path
from xml.parsers import expat

from pipeline.errors import InputError
from pipeline.read import limits
from stages.messages import Message, Place

Attributes = dict[str, str]


class XmlFile:
    """A file that is parsed once. `line` is that of the element that is being read."""

    most_bytes, most_elements = limits.FILE_BYTES, limits.XML_ELEMENTS

    def __init__(self, path: Path) -> None:
        self.path, self.parser = path, expat.ParserCreate()
        self.depth = self.count = 0

    @property
    def line(self) -> int:
        return self.parser.CurrentLineNumber

    def refuse(self, cause: Message, line: int = 0) -> InputError:
        return InputError(cause.at(Place(str(self.path), line=line or self.line)))

    def parse(
        self,
        start: Callable[[str, Attributes], object],
        end: Callable[[str], object],
        text: Callable[[str], object] | None = None,
    ) -> None:
        def enter(tag: str, attributes: Attributes) -> None:
            self.depth, self.count = self.depth + 1, self.count + 1
            if self.depth > limits.XML_DEPTH or self.count > self.most_elements:
                cause = Message(
                    "has more than the limit of {levels} levels or {elements:,} elements",
                    levels=limits.XML_DEPTH,
                    elements=self.most_elements,
                )
                raise self.refuse(cause)
            start(tag, attributes)

        def leave(tag: str) -> None:
            self.depth -= 1
            end(tag)

        parser = self.parser
        parser.StartElementHandler, parser.EndElementHandler = enter, leave
        parser.CharacterDataHandler, parser.buffer_text = text, True
        parser.EntityDeclHandler = parser.SkippedEntityHandler = self._refuse_entity
        parser.AttlistDeclHandler = self._refuse_default
        try:
            parser.Parse(limits.read_bytes(self.path, self.most_bytes), True)
        except (expat.ExpatError, ValueError, LookupError) as error:  # the last two: its encoding
            why = expat.ErrorString(error.code) if isinstance(error, expat.ExpatError) else error
            raise self.refuse(Message("is not valid XML: {why}", why=str(why))) from None

    def _refuse_entity(self, *_: object) -> None:
        raise self.refuse(Message("has an entity, and Urnik expands none"))

    def _refuse_default(self, tag: str, name: str, kind: str, default: str | None, _: int) -> None:
        """A default is copied into every element, so a small file could fill the memory."""
        if default is not None:
            raise self.refuse(Message("declares a default for an attribute; Urnik expands none"))
