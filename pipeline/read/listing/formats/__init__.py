"""The files that offices have, each read into pages of text.

A file is known by its content and not by its name: many a `.xls` is really a web page.
"""

from pathlib import Path

from pipeline.errors import InputError, Refusal
from pipeline.read import limits
from pipeline.read.listing.formats.kinds import DAMAGED, INSTEAD, Kind, kind_of
from pipeline.read.listing.formats.page import Page
from stages.messages import Message, Place


def _pages(kind: Kind, data: bytes, path: Path, encoding: str) -> list[Page]:
    # Each library is slow to import, so only the one that is needed is.
    match kind:
        case Kind.XLSX:
            from pipeline.read.listing.formats.xlsx import read_xlsx

            return read_xlsx(path)
        case Kind.XLS:
            from pipeline.read.listing.formats.xls import read_xls

            return read_xls(data, encoding)
        case Kind.XLSB:
            from pipeline.read.listing.formats.xlsb import read_xlsb

            return read_xlsb(data)
        case Kind.ODS:
            from pipeline.read.listing.formats.ods import read_ods

            return read_ods(data)
        case Kind.DOCX:
            from pipeline.read.listing.formats.word import read_docx

            return [read_docx(data)]
    from pipeline.read.listing.formats.text import read_text

    return read_text(data, path, encoding)


def read_pages(path: Path, encoding: str = "") -> list[Page]:
    data, place = limits.read_bytes(path), Place(str(path))
    try:
        kind = kind_of(data, path)
        if kind in INSTEAD:
            raise Refusal(INSTEAD[kind])
        return _pages(kind, data, path, encoding)
    except InputError:
        raise
    except Refusal as refusal:
        raise InputError(refusal.message.at(place)) from None
    # A damaged file fails in each library in its own way.
    except Exception as error:
        why = str(error) or type(error).__name__
        raise InputError(Message(DAMAGED, why=why).at(place)) from None
