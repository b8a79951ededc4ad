"""Translations, as gettext's .po files: Urnik's own, and the user's beside the config."""

import gettext
import io
import re
from importlib.resources import files
from pathlib import Path
from typing import TYPE_CHECKING

from pipeline.errors import InputError, Unreadable, bad_value
from pipeline.language import COUNTS, Language
from pipeline.read import limits
from stages.messages import HowTo, Message, Place, listed, quoted

if TYPE_CHECKING:
    from babel.messages import Catalog

_CODE = re.compile(r"[a-z]{2,3}([_-]([A-Z]{2}|[A-Z][a-z]{3}))?")
BESIDE = HowTo(Message("beside the config"), Message("in the project's folder"))
_OURS = files("pipeline.web") / "languages"


def languages(folder: Path) -> list[str]:
    names = [each.name for each in (*_OURS.iterdir(), *folder.glob("*.po"))]
    codes = {name.removesuffix(".po") for name in names}
    return sorted(code for code in codes | {"en"} if _CODE.fullmatch(code))


def _in_its_file(fault: Message) -> Unreadable:
    """It keeps its own place, after that of the config's key."""
    return Unreadable(Message("{fault}", fault=fault))


def _catalogue(name: str, content: bytes) -> "Catalog":
    from babel.messages.pofile import read_po  # slow to import

    try:
        return read_po(io.BytesIO(content.removeprefix(b"\xef\xbb\xbf")), abort_invalid=True)
    # Babel fails in many ways on a damaged file.
    except Exception as error:
        cause = Message("{name} is not a readable .po file ({why})", name=name, why=str(error))
        raise Unreadable(cause) from None


def _messages(name: str, catalogue: "Catalog") -> dict[str, tuple[str, ...]]:
    found = {}
    for message in catalogue:
        text = message.id if isinstance(message.id, str) else message.id[0]
        forms = [message.string] if isinstance(message.string, str) else message.string or []
        for blank in re.findall(r"\{\w+\}", " ".join(forms)) if text else ():
            if blank not in text:
                cause = Message("{text} has no {blank}", text=quoted(text), blank=blank)
                raise _in_its_file(cause.at(Place(name, line=message.lineno or 0)))
        if text and forms and all(forms):
            found[text] = tuple(forms)
    return found


def read_language(code: str, folder: Path) -> Language:
    """The user's file goes over ours, text by text."""
    if not _CODE.fullmatch(code):
        raise bad_value("{value} is not the code of a language, like sl", code)
    ours, theirs = _OURS / f"{re.split('[_-]', code)[0]}.po", folder / f"{code}.po"
    contents = [(ours.name, ours.read_bytes())] if ours.is_file() else []
    try:
        if theirs.is_file():
            contents.append((theirs.name, limits.read_bytes(theirs, limits.CONFIG_BYTES)))
    except InputError as error:
        raise _in_its_file(error.messages[0]) from None
    if not contents and not code.startswith("en"):
        cause = Message(
            "there are texts for {known}; for another, put {file} {where}",
            known=listed(languages(folder)),
            file=theirs.name,
            where=BESIDE,
        )
        raise Unreadable(cause)
    messages: dict[str, tuple[str, ...]] = {}
    forms = None
    for name, content in contents:
        catalogue = _catalogue(name, content)
        messages |= _messages(name, catalogue)
        if forms is None or b"Plural-Forms" in content:
            forms = _forms(name, catalogue)
    return Language(code, messages, forms or ())


def _forms(name: str, catalogue: "Catalog") -> tuple[int, ...]:
    try:
        form_of = gettext.c2py(catalogue.plural_expr)
        return tuple(max(0, form_of(number)) for number in range(COUNTS))
    except (ValueError, ArithmeticError):
        cause = Message("{name} has a Plural-Forms that cannot be read", name=name)
        raise Unreadable(cause) from None
