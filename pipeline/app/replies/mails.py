"""The text in a saved mail, or in what was copied from one."""

import email
import email.policy
import quopri
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import lxml.html

from pipeline.app.replies.dates import Written
from pipeline.app.replies.texts import CLOSING
from pipeline.errors import InputError
from pipeline.read import limits
from pipeline.read.encoding import decode
from pipeline.read.values import id_key
from stages.messages import Message, Place

_BLOCKS = ("br", "p", "div", "li", "tr", "td", "pre", "blockquote")
_UNSEEN = ("head", "style", "script", "s", "strike", "del")
_MARKED_UP = re.compile(r"<(br|/p|/div|/pre)\b[^<>]*>", re.I)
_QUOTED_PRINTABLE = re.compile(r"=\r?\n|=20\r?\n|=[C-E][0-9A-F]=[89AB][0-9A-F]")
_AN_ESCAPE = re.compile(r"(=\r?\n|=[0-9A-F]{2})+")


class Letter(NamedTuple):
    text: str
    sent: Written = ()


def _without_markup(text: str) -> str:
    parser = lxml.html.HTMLParser(encoding="utf-8")
    page = lxml.html.document_fromstring(f"<p></p>{text}".encode(errors="replace"), parser)
    for each in list(page.iter(*_UNSEEN)):
        each.drop_tree()
    for each in page.iter(*_BLOCKS):
        each.text, each.tail = f"\n{each.text or ''}", f"\n{each.tail or ''}"
    return str(page.text_content())


def _unescaped(escapes: re.Match[str]) -> str:
    return quopri.decodestring(escapes[0].encode()).decode(errors="replace")


def as_read(text: str) -> str:
    """A text that may have been copied from a mail's source."""
    if _QUOTED_PRINTABLE.search(text):
        text = _AN_ESCAPE.sub(_unescaped, text)
    return _without_markup(text) if _MARKED_UP.search(text) else text


def _text_of(part: Any, path: Path) -> str:
    """A part may not say which letters it uses, or say ASCII out of habit."""
    if part.get_content_charset("us-ascii") == "us-ascii":
        text = decode(part.get_payload(decode=True), path).text
    else:
        text = part.get_payload(decode=True).decode(part.get_content_charset(), "replace")
    return _without_markup(text) if part.get_content_subtype() == "html" else as_read(text)


def _letters(part: Any, path: Path, sent: Written = ()) -> Iterator[Letter]:
    """A mail's body, and the texts and mails that are attached to it."""
    if date := getattr(part["date"], "datetime", None):
        sent = (date.astimezone(),)
    if not part.is_multipart():
        if part.get_content_maintype() == "text" or part.get_filename("").endswith(".txt"):
            yield Letter(_text_of(part, path), sent)
        return
    letters = [letter for each in part.get_payload() for letter in _letters(each, path, sent)]
    if part.get_content_subtype() == "alternative":  # the same, as plain text and as HTML
        letters = [each for each in letters if CLOSING in id_key(each.text)][:1] or letters[:1]
    yield from letters


def letters_in(path: Path) -> list[Letter]:
    content = limits.read_bytes(path)
    if path.suffix.lower() == ".zip":
        raise InputError(Message("is packed; open it, and drop what is in it").at(Place(path.name)))
    try:
        if path.suffix.lower() != ".eml":
            return [Letter(as_read(decode(content, path).text))]
        return list(_letters(email.message_from_bytes(content, policy=email.policy.default), path))
    except (LookupError, InputError):
        cause = Message("cannot be read; open it, and paste its text here")
        raise InputError(cause.at(Place(path.name))) from None
