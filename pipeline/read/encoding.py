"""From bytes to text. Whatever is not UTF-8 is left to chardet, and a guess becomes a doubt."""

import codecs
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from pipeline.errors import InputError
from stages.messages import NOTHING, HowTo, Message, Place, listed, quoted

# chardet knows many more. In a few names it would often take a Windows page for one of DOS's.
CODE_PAGES = (
    *("cp1250", "cp1251", "cp1252", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257"),
    *("cp866", "koi8-r"),
    *("cp874", "cp932", "cp949", "gb18030", "big5hkscs"),
)
WIDE = ("utf-16", "utf-16-le", "utf-16-be", "utf-32")
PLAIN_LINES = 3  # a few show chardet the Latin alphabet; many would drown the other letters
MOST_CELLS = 2000
LINE_END = re.compile("\r\r\n|\r\n|\r|\n")
_SPREADSHEETS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


class Decoded(NamedTuple):
    text: str
    encoding: str
    doubt: Message = NOTHING  # if the encoding is a guess


def _is_utf8(data: bytes) -> bool:
    return data.startswith(codecs.BOM_UTF8) or data.decode(errors="replace").encode() == data


def _cells_beyond_ascii(data: bytes) -> list[bytes]:
    lines = (line for line in data.splitlines() if not line.isascii())
    cells = (cell.strip() for line in lines for cell in re.split(b'[,;\t"]', line))
    return list(dict.fromkeys(cell for cell in cells if not cell.isascii()))


def _detected(data: bytes, among: Sequence[str]) -> str | None:
    import chardet  # slow to start, and UTF-8 does without it

    found = chardet.detect(
        data, include_encodings=among, compat_names=False, no_match_encoding=None
    )
    return found["encoding"]


def _code_page(files: list[bytes]) -> str | None:
    """One for all the files, since an id must read the same in each that names it."""
    in_utf8 = b"\n".join(file for file in files if _is_utf8(file))
    others = b"\n".join(file for file in files if not _is_utf8(file) and b"\0" not in file)
    cells = _cells_beyond_ascii(others)[:MOST_CELLS]
    plain = [line for line in others.splitlines() if line.isascii()][:PLAIN_LINES]
    # Names that are known from a file in UTF-8 rule out the code pages that would lose them.
    names = set(_cells_beyond_ascii(in_utf8))
    known = {
        page: sum(cell.decode(page, "replace").encode() in names for cell in cells)
        for page in CODE_PAGES
    }
    pages = [page for page in CODE_PAGES if known[page] == max(known.values())]
    return _detected(b"\n".join(cells + plain), pages)


def _text(data: bytes, encoding: str | None, place: Place) -> str:
    try:
        text = data.decode(encoding) if encoding else None
    except UnicodeError as error:
        line = data[: getattr(error, "start", 0)].count(b"\n") + 1
        cause = Message("is not valid {encoding} text; save the file as UTF-8", encoding=encoding)
        raise InputError(cause.at(Place(place.file, line=line))) from None
    if text is None or "\0" in text:
        raise InputError(Message("is not a text file").at(place))
    return LINE_END.sub("\n", text).rstrip("\x1a")


def _doubt(text: str, page: str) -> Message:
    """It shows a cell for each letter, since a wrong code page may spoil just one."""
    showing: dict[str, str] = {}
    for cell in map(bytes.decode, _cells_beyond_ascii(text.encode())[:MOST_CELLS]):
        showing = {letter: cell for letter in cell if not letter.isascii()} | showing
    cells = listed(map(quoted, sorted(set(showing.values()))), 8)
    naming = Message(
        ", or name the right code page in the config, like 'encoding: {page}'"
        " (for import, --encoding)",
        page=page,
    )
    return Message(
        "is not UTF-8, so its letters are read by a guess, as {page}{examples}."
        " To settle it, save the file as UTF-8{or_name_it}",
        page=page,
        examples=Message(": it has {cells}", cells=cells),
        or_name_it=HowTo(naming),
    )


def without_examples(doubt: Message) -> Message:
    """For a table whose cells may name students."""
    return Message(doubt.key, **doubt.values | {"examples": NOTHING})


def decode(data: bytes, path: Path, encoding: str = "", beside: Iterable[bytes] = ()) -> Decoded:
    """`encoding` is for a file that is not Unicode. `beside` are the files that belong with it."""
    place = Place(str(path))
    if data.startswith(_SPREADSHEETS):
        cause = Message("is a spreadsheet file, not text; save it as CSV, or name it .xlsx")
        raise InputError(cause.at(place))
    is_a_guess = False
    if b"\0" in data:
        found = _detected(data, WIDE)
    elif _is_utf8(data):
        found = "utf-8-sig" if data.startswith(codecs.BOM_UTF8) else "utf-8"
    else:
        found, is_a_guess = encoding or _code_page(sorted({data, *beside})), not encoding
    text = _text(data, found, place)
    assert found
    return Decoded(text, found, _doubt(text, found).at(place) if is_a_guess else NOTHING)
