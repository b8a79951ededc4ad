"""The competition's XML as a stream of elements, each with its line. No DOCTYPE is ever fetched."""

from collections.abc import Callable, Mapping
from pathlib import Path
from xml.parsers import expat

from pipeline.errors import InputError, Unreadable
from pipeline.read import limits
from stages.messages import quoted

Attributes = dict[str, str]
Handlers = Mapping[tuple[str, str], Callable[[Attributes], object] | None]  # by parent and tag
NAMING = {("class", "room"), ("distribution", "class"), ("student", "course"), ("class", "student")}
LARGEST_NUMBER = 10**12


def number(
    attributes: Attributes, name: str, least: int = 0, most: int = limits.SIZE, default: str = ""
) -> int:
    text = attributes.get(name, default)
    if name not in attributes and not default:
        raise Unreadable(f"needs the attribute {name}")
    if not (text.isascii() and text.removeprefix("-").isdigit() and len(text) < 20):
        raise Unreadable(f"{name}: {quoted(text)} is not a whole number")
    if not least <= int(text) <= most:
        raise Unreadable(f"{name}: {text} is not from {least:,} to {most:,}")
    return int(text)


def id_in(attributes: Attributes, name: str = "id") -> int:
    return number(attributes, name, -LARGEST_NUMBER, LARGEST_NUMBER)


def mask(attributes: Attributes, name: str, length: int) -> int:
    text = attributes.get(name, "")
    if len(text) != length or text.strip("01"):
        raise Unreadable(f"{name}: needs {length} digits, each 0 or 1, but has {quoted(text)}")
    return int(text[::-1], 2)


def as_digits(bits: int, length: int) -> str:
    return format(bits, f"0{length}b")[::-1]


class Elements:
    def __init__(self, path: Path) -> None:
        self.path, self.parser, self.open = path, expat.ParserCreate(), [""]

    @property
    def line(self) -> int:
        return self.parser.CurrentLineNumber

    def refuse(self, cause: str, line: int = 0) -> InputError:
        return InputError(f"{self.path}, line {line or self.line}: {cause}")

    def read(self, handlers: Handlers) -> None:
        def start(tag: str, attributes: Attributes) -> None:
            parent = self.open[-1]
            if (parent, tag) not in handlers:
                wanted = ", ".join(f"<{own}>" for within, own in handlers if within == parent)
                where = f"in <{parent}>" if parent else "first in an ITC-2019 file of this kind"
                raise self.refuse(
                    f"{quoted(tag)} has no meaning {where}; expected {wanted or 'nothing'}"
                )
            # These only name something, and so hold nothing.
            self.open.append(f"{parent} {tag}" if (parent, tag) in NAMING else tag)
            try:
                if handler := handlers[parent, tag]:
                    handler(attributes)
            except Unreadable as error:
                raise self.refuse(f"<{tag}> {error}") from None

        def entity(*_: object) -> None:
            raise self.refuse("has an entity, and Urnik expands none")

        self.parser.StartElementHandler = start
        self.parser.EndElementHandler = lambda _: self.open.pop()
        self.parser.EntityDeclHandler = self.parser.SkippedEntityHandler = entity
        try:
            self.parser.Parse(limits.read_bytes(self.path, limits.ITC19_BYTES), True)
        except (expat.ExpatError, ValueError, LookupError) as error:
            raise self.refuse(f"is not valid XML: {str(error).split(': line')[0]}") from None
