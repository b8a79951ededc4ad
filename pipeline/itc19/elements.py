"""The competition's XML as a stream of elements, and the values of their attributes."""

from collections.abc import Callable, Container, Mapping

from pipeline.errors import Unreadable
from pipeline.read import limits
from pipeline.read.xml import Attributes, XmlFile
from stages.messages import Message, quoted

Handlers = Mapping[tuple[str, str], Callable[[Attributes], object] | None]  # by parent and tag
NAMING = {("class", "room"), ("distribution", "class"), ("student", "course"), ("class", "student")}
LARGEST_NUMBER = 10**12
PARTS = ("optimization", "rooms", "courses", "distributions", "students")  # of a problem
_UNREAD = "<>"  # which no tag can be


def wrong(attribute: str, cause: Message) -> Unreadable:
    return Unreadable(Message("{attribute}: {cause}", attribute=attribute, cause=cause))


def number(
    attributes: Attributes, name: str, least: int = 0, most: int = limits.SIZE, default: str = ""
) -> int:
    text = attributes.get(name, default)
    if name not in attributes and not default:
        raise Unreadable(Message("needs the attribute {name}", name=name))
    if not (text.isascii() and text.removeprefix("-").isdigit() and len(text) < 20):
        raise wrong(name, Message("{text} is not a whole number", text=quoted(text)))
    if not least <= int(text) <= most:
        cause = Message("{n} is not from {least:,} to {most:,}", n=text, least=least, most=most)
        raise wrong(name, cause)
    return int(text)


def id_in(attributes: Attributes, name: str = "id") -> int:
    return number(attributes, name, -LARGEST_NUMBER, LARGEST_NUMBER)


def mask(attributes: Attributes, name: str, length: int) -> int:
    text = attributes.get(name, "")
    if len(text) != length or text.strip("01"):
        cause = Message("needs {n} digits, each 0 or 1, but has {has}", n=length, has=quoted(text))
        raise wrong(name, cause)
    return int(text[::-1], 2)


def as_digits(bits: int, length: int) -> str:
    return format(bits, f"0{length}b")[::-1]


def _misplaced(tag: str, parent: str, handlers: Handlers) -> Message:
    wanted = tuple(f"<{own}>" for within, own in handlers if within == parent)
    key = (
        "{tag} has no meaning in <{parent}>; expected {wanted}"
        if parent
        else "{tag} has no meaning first in an ITC-2019 file of this kind; expected {wanted}"
    )
    return Message(key, tag=quoted(tag), parent=parent, wanted=wanted or Message("nothing"))


class Elements(XmlFile):
    most_bytes = most_elements = limits.ITC19_BYTES  # no tree is kept, so only the size counts

    def read(self, handlers: Handlers, passed_by: Container[tuple[str, str]]) -> None:
        """An element that is `passed_by` is not looked into."""
        parents = [""]

        def start(tag: str, attributes: Attributes) -> None:
            parent = parents[-1]
            if parent == _UNREAD or (parent, tag) in passed_by:
                parents.append(_UNREAD)
                return
            if (parent, tag) not in handlers:
                raise self.refuse(_misplaced(tag, parent, handlers))
            # These only name something, and so hold nothing.
            parents.append(f"{parent} {tag}" if (parent, tag) in NAMING else tag)
            try:
                if handler := handlers[parent, tag]:
                    handler(attributes)
            except Unreadable as error:
                raise self.refuse(Message("<{tag}> {cause}", tag=tag, cause=error.cause)) from None

        self.parse(start, lambda _: parents.pop())
