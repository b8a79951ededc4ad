"""From bytes to text. A code page is accepted only where no other reading is plausible."""

import codecs
import re
from pathlib import Path

from loguru import logger

from pipeline.errors import InputError
from stages.messages import quoted

_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# For each Windows code page, the letters beyond ASCII of the languages written in it.
_ALPHABETS = {
    "cp1250": ["čšžćđ", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "ąćęłńóśźż", "áéíóöőúüű", "ăâîşţ"],
    "cp1252": [
        "àâçéèêëîïôùûüœ",
        "áàâãçéêíóôõúºª",
        "áéíñóúüºª",
        "àèéìòù",
        "æøåé",
        "áðéíóúýþæö",
        "àçèéíïòóú",
    ],
    "cp1251": ["абвгдеёжзийклмнопрстуфхцчшщъыьэюяђјљњћџѓѕќґєіїў"],
    "cp1253": ["αβγδεζηθικλμνξοπρςστυφχψωάέήίόύώϊϋΐΰ"],
    "cp1254": ["çğıöşüi̇"],
    "cp1257": ["ąčęėįšųūž", "āčēģīķļņšūž"],
}
_COMMON = "äöüéáßšž"  # the same bytes in most of the pages, and common in names from anywhere
_IMPLAUSIBLE = re.compile(
    r"[a-z][α-ωа-џ]|[α-ωа-џ][a-z]"  # two scripts in one word
    r"|[aeè]è|è[aeiou]|\bè\b\.|iè\b(?<=\w{4})|iæ|æ\b|\bð"  # č, ć and đ read as Western letters
    r"|ã(?![oe]|s?\b)|ăo|ń[aeiou]|ñ(?![aeiouáéíóú])|ň\b(?<=[^aeiouáéíůý]ň)|ŕ\b"
    r"|[a-z][£¥¹³¼½¾¿¯¡][a-z]|[£¥¯][a-z]"
)
# Several in a word betray a code page of two bytes a letter.
_SYMBOL = re.compile(r"[^\x00-\x7f\w\s„“”‚‘’«»–—…€]")
_WORD = re.compile(r"[^\s,;\"]*[^\x00-\x7f][^\s,;\"]*")


def _self_evident(data: bytes) -> str | None:
    if marked := next((name for mark, name in _MARKS if data.startswith(mark)), None):
        return marked
    head = data[:2000]
    if head.count(0) > len(head) / 4:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return None
    return "utf-8"


def _oddity(words: set[str], page: str) -> int:
    """How unlike any language of the code page these words are."""
    lower = [word.lower() for word in words]
    letters = {
        letter for word in lower for letter in word if not letter.isascii() and letter.isalpha()
    }
    foreign = min(len(letters - set(alphabet + _COMMON)) for alphabet in _ALPHABETS[page])
    odd = sum(bool(_IMPLAUSIBLE.search(word)) for word in lower)
    if page not in ("cp1251", "cp1253"):
        odd += sum(bool(re.search(r"[^\W\da-z_]{4}", word)) for word in lower)
    return foreign + odd


class Decoder:
    """Decodes the files of one data set, which are taken to share a code page if they use one."""

    def __init__(
        self, encoding: str = "", files: list[bytes] | None = None, known_text: str = ""
    ) -> None:
        self.encoding, self.files, self.known_text = encoding, files or [], known_text

    def decode(self, data: bytes, path: Path) -> str:
        if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
            raise InputError(
                f"{path}: is a spreadsheet file, not text; save it as CSV, or name it .xlsx"
            )
        encoding = _self_evident(data) or self.encoding or self._guess(data, path)
        try:
            text = data.decode(encoding)
        except UnicodeError as error:
            line = data[: getattr(error, "start", 0)].count(b"\n") + 1
            raise InputError(
                f"{path}, line {line}: is not valid {encoding} text; save the file as UTF-8"
            ) from None
        if "\0" in text:
            raise InputError(f"{path}: is not a text file")
        return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")

    def _guess(self, data: bytes, path: Path) -> str:
        plain = [file for file in self.files if _self_evident(file) == "utf-8"]
        known = set(_WORD.findall(self.known_text + " " + b"\n".join(plain).decode()))
        legacy = [data, *(file for file in self.files if not _self_evident(file))]
        raw = {
            word.encode("latin-1")
            for word in re.findall(r"[^ \t\r\n,;\"]+", b"\n".join(legacy).decode("latin-1"))
        }
        raw = {word for word in raw if not word.isascii()}
        if any(
            _self_evident(word) == "utf-8" and re.search(b"[\xc3-\xc5][\x80-\xbf]", word)
            for word in raw
        ):
            raise InputError(
                f"{path}: mixes UTF-8 with another encoding; save it as UTF-8,"
                " or set 'encoding' in the config"
            )
        scores = {}
        for page in _ALPHABETS:
            try:
                words = {word.decode(page) for word in raw}
            except UnicodeDecodeError:
                continue
            if not any(len(_SYMBOL.findall(word)) > 1 for word in words):
                scores[page] = _oddity(words, page) - 2 * len(words & known)
        best = [page for page in scores if scores[page] == min(scores.values())]
        if not best:
            raise InputError(
                f"{path}: is in an unknown encoding; save it as UTF-8,"
                " or set 'encoding' in the config"
            )
        for word in sorted(word for word in raw if word in data):
            readings = {word.decode(page): page for page in reversed(best)}
            if len(readings) > 1:
                line = data[: data.index(word)].count(b"\n") + 1
                either = " or ".join(
                    f"{quoted(text)} ({page})" for text, page in reversed(readings.items())
                )
                raise InputError(
                    f"{path}, line {line}: the file is not UTF-8, and this could be {either}; "
                    f"say which in the config, like 'encoding: {best[0]}' (for import,"
                    " --encoding), "
                    "or save the file as UTF-8"
                )
        logger.warning(
            "{} is not UTF-8; read as {} (set 'encoding' in the config if names look wrong)",
            path,
            best[0],
        )
        return best[0]
