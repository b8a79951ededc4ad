"""Which kind of file this is, and what to ask for if it is one that cannot be read."""

import io
import re
import zipfile
from enum import Enum, auto
from pathlib import Path

from pipeline.errors import Refusal
from pipeline.read import limits
from stages.messages import Message


class Kind(Enum):
    TEXT = auto()  # also a web page or a calendar
    XLSX = auto()
    XLSB = auto()
    XLS = auto()
    ODS = auto()
    DOCX = auto()
    EMPTY = auto()
    PDF = auto()
    PICTURE = auto()
    OTHER_DOCUMENT = auto()
    APPLE = auto()
    SLIDES = auto()
    ARCHIVE = auto()
    LOCKED = auto()
    OWNER_FILE = auto()
    OTHER = auto()


DAMAGED = (
    "is damaged, and cannot be read ({why}). Get the file again, or open it in the program that"
    " made it and save it anew"
)
_ASK = Message(
    "Ask whoever made the timetable for the file that it was made from: an Excel or Word file,"
    " or an export from their system as Excel, CSV or a calendar (.ics)"
)
INSTEAD = {
    Kind.EMPTY: Message("is empty. If it was downloaded or copied, get it again"),
    Kind.PDF: Message(
        "is a PDF, which keeps how a table looks but not its cells. {ask}. If there is none, open"
        " the PDF in Word, check its tables, and save it as .docx",
        ask=_ASK,
    ),
    Kind.PICTURE: Message("is a picture, which has no cells to read. {ask}", ask=_ASK),
    Kind.OTHER_DOCUMENT: Message(
        "is a kind of document that cannot be read. Open it in Word or LibreOffice, and save it"
        " as a Word document (.docx)"
    ),
    Kind.APPLE: Message(
        "is a file of Apple's Numbers or Pages. Open it there, and choose File, Export To, and"
        " then Excel or Word"
    ),
    Kind.SLIDES: Message("is a presentation. Copy its tables into a spreadsheet, and import that"),
    Kind.ARCHIVE: Message("is an archive of files. Unpack it, and import the timetable in it"),
    Kind.LOCKED: Message("is locked with a password. Open it, and save a copy without one"),
    Kind.OWNER_FILE: Message(
        "is only the note that Office keeps while a file is open. Import the file whose name"
        " does not begin with ~$"
    ),
    Kind.OTHER: Message("is not a spreadsheet, a Word document or a calendar. {ask}", ask=_ASK),
}

_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_BY_FIRST_BYTES = {
    rb"\s*%PDF-": Kind.PDF,
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*": Kind.PICTURE,
    rb"RIFF....WEBP|....ftyp|BM....\0{4}": Kind.PICTURE,
    rb"\{\\rtf": Kind.OTHER_DOCUMENT,
    rb"Rar!\x1a|7z\xbc\xaf|\x1f\x8b|PK\x05\x06": Kind.ARCHIVE,
    rb"\x09[\0\x02\x04\x08][\x04\x06\x08\x10]\0": Kind.XLS,  # as report writers still make it
}
_BY_PART = {
    r"xl/workbook\.bin": Kind.XLSB,
    r"xl/.*|workbook\.xml": Kind.XLSX,
    r"word/.*": Kind.DOCX,
    r"ppt/.*": Kind.SLIDES,
    r".*\.iwa|(.*/)?index\.zip": Kind.APPLE,
    r"\[content_types\]\.xml": Kind.XLSX,  # its parts may have any names
}
_BY_STREAM = {
    "encryptedpackage": Kind.LOCKED,
    "workbook": Kind.XLS,
    "book": Kind.XLS,
    "worddocument": Kind.OTHER_DOCUMENT,
    "powerpoint document": Kind.SLIDES,
}


def _of_open_document(archive: zipfile.ZipFile) -> Kind:
    if b"encryption-data" in archive.read("META-INF/manifest.xml"):
        return Kind.LOCKED
    kinds = {b"spreadsheet": Kind.ODS, b"text": Kind.OTHER_DOCUMENT, b"presentation": Kind.SLIDES}
    media_type = archive.read("mimetype")
    return next((kind for word, kind in kinds.items() if word in media_type), Kind.OTHER)


def _of_zip(data: bytes) -> Kind:
    archive = zipfile.ZipFile(io.BytesIO(data))
    parts = [name.lower() for name in archive.namelist()]
    is_open_document = {"mimetype", "meta-inf/manifest.xml"} <= set(parts)
    kinds = [
        kind
        for pattern, kind in _BY_PART.items()
        if any(re.fullmatch(pattern, part) for part in parts)
    ]
    if not kinds and not is_open_document:
        return Kind.ARCHIVE
    if cause := limits.too_much_packed(archive):
        raise Refusal(cause)
    return kinds[0] if kinds else _of_open_document(archive)


def _of_old_office(data: bytes) -> Kind:
    from xlrd.compdoc import CompDoc  # slow to import

    entries = CompDoc(data, logfile=io.StringIO(), ignore_workbook_corruption=True).dirlist
    # Deeper down are the files that were pasted into this one.
    streams = {entries[child].name.lower() for child in entries[0].children}
    return next((kind for name, kind in _BY_STREAM.items() if name in streams), Kind.OTHER)


def kind_of(data: bytes, path: Path) -> Kind:
    if not data:
        return Kind.EMPTY
    if data.startswith(_ZIP):
        return _of_zip(data)
    if data.startswith(_OLD_OFFICE):
        return _of_old_office(data)
    if path.name.startswith("~$"):
        return Kind.OWNER_FILE
    kinds = (kind for start, kind in _BY_FIRST_BYTES.items() if re.match(start, data, re.DOTALL))
    return next(kinds, Kind.TEXT)
