"""Single values as people type them."""

import datetime as dt
import re
import unicodedata
from decimal import Decimal
from functools import lru_cache

from pipeline.errors import Unreadable, bad_value
from pipeline.read import limits
from stages.week import clock

_TIDY = str.maketrans(
    dict.fromkeys("\u00a0\u2007\u2009\u202f\u3000\t", " ")
    | dict.fromkeys("\u200b\u200e\u200f\u2060\ufeff\u00ad")
)
_YES = {
    "yes",
    "y",
    "true",
    "x",
    "1",
    "1.0",
    "on",
    "✓",
    "✔",
    "da",
    "ja",
    "sim",
    "oui",
    "si",
    "sí",
    "wahr",
    "vrai",
}
_NO = {
    "",
    "no",
    "n",
    "false",
    "0",
    "0.0",
    "off",
    "-",
    "ne",
    "nein",
    "não",
    "non",
    "falsch",
    "faux",
    "falso",
}
_PADDED = re.compile(r"0*([0-9]{1,30})(?:[.,]0)?")
_CLOCK = re.compile(
    r"(\d{1,2})(?:[:.h](\d\d)(?:[:.]00(?:\.0+)?)?)? ?(?:([ap])\.? ?m\.?|h)?", re.ASCII
)


def tidy(text: str) -> str:
    if text.isascii() and "\t" not in text:
        return text.strip()
    return unicodedata.normalize("NFC", text.translate(_TIDY)).strip()


def id_key(text: str) -> str:
    """Ids match whatever their inner spacing."""
    return " ".join(text.split())


def loose_key(text: str) -> str:
    """Ids with the same loose key differ only in case, spacing or the kind of dash."""
    return "".join((text if text.isascii() else re.sub("[‐‑‒–—−]", "-", text)).casefold().split())


def unpadded(id: str) -> str:
    """As a spreadsheet leaves an id that it takes for a number: 007 and 7.0 are both 7."""
    number = _PADDED.fullmatch(id)
    return number[1] if number else id


def name_key(text: str) -> str:
    """Headers, sheets and files match in any case and spacing."""
    return re.sub(r"[\s_\-]+", "_", tidy(text).casefold()).strip("_*:")


def whole(text: str, most: int = limits.SIZE, least: int = 0) -> int:
    if len(text) < 10 and text.isascii() and text.isdigit() and least <= int(text) <= most:
        return int(text)
    if re.fullmatch(r"[1-9]\d{0,2}([.,]\d{3})+", text):
        raise bad_value("{value} could be a fraction or thousands; write it in plain digits", text)
    if re.fullmatch(r"\d([.,]\d{1,9})?[eE]\+0?\d", text, re.ASCII):
        # A spreadsheet's scientific format.
        text = f"{Decimal(text.replace(',', '.')):f}"
    match = re.fullmatch(r"\+?(\d{1,18}|\d{1,3}(?: \d{3}){1,4})(?:[.,]0+)?", text, re.ASCII)
    if not match:
        raise bad_value("{value} is not a whole number of {least} or more", text, least=least)
    number = int(match[1].replace(" ", ""))
    if not least <= number <= most:
        raise bad_value(
            "{value} is outside the limits of {least} to {most:,}", text, least=least, most=most
        )
    return number


def seats(text: str) -> int | None:
    return None if text.casefold() in ("any", "unlimited") else whole(text)


def flag(text: str) -> bool:
    if text.casefold() not in _YES | _NO:
        raise bad_value("{value} is not a flag; write yes, or leave it empty", text)
    return text.casefold() in _YES


def minutes(text: str) -> int:
    """A time of day, in minutes after midnight."""
    if re.fullmatch(r"0[.,]\d{3,20}", text, re.ASCII):  # a spreadsheet's fraction of a day
        value = float(text.replace(",", ".")) * 1440
        if abs(value - round(value)) < 0.1:
            return round(value)
    match = _CLOCK.fullmatch(text.casefold())
    if match:
        hour, minute = int(match[1]), int(match[2] or 0)
        if match[3] and 1 <= hour <= 12 and minute < 60:
            return (hour % 12 + 12 * (match[3] == "p")) * 60 + minute
        if not match[3] and minute < 60 and hour * 60 + minute <= 1440:
            return hour * 60 + minute
    raise bad_value("{value} is not a time; write it like 08:00", text)


def time_text(value: dt.time | dt.timedelta) -> str:
    """A cell that is typed as a time."""
    if isinstance(value, dt.time):
        value = dt.datetime.combine(dt.date.min, value, None) - dt.datetime.min
    whole_minutes, seconds = divmod(round(value.total_seconds()), 60)
    return f"{clock(whole_minutes)}:{seconds:02d}" if seconds else clock(whole_minutes)


def items(text: str, separators: str = ";\n") -> list[str]:
    return [item for piece in re.split(f"[{separators}]", text) if (item := piece.strip())]


@lru_cache(maxsize=1000)
def block_lengths(text: str) -> tuple[int, ...]:
    if re.fullmatch(r"\d+,\d+", text) and not re.fullmatch(r"\d+,0+", text):
        raise bad_value(
            "{value} could be a fraction or two blocks; write blocks in whole slots, like 2+3", text
        )
    pieces = re.split(r"[+;]|, ", text)
    try:
        return tuple(whole(piece.strip(), limits.SLOTS_PER_DAY, 1) for piece in pieces)
    except Unreadable:
        raise bad_value("{value} is not a list of block lengths in slots, like 2+3", text) from None
