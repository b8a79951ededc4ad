"""The weeks in which a class is held, as timetables write them."""

import re
from functools import lru_cache
from typing import NamedTuple

from pipeline.read import limits
from pipeline.read.listing.words import EVEN, HEADERS, ODD, plain, words_of
from stages.week import span

ODD_WEEKS = sum(1 << week for week in range(0, limits.WEEKS, 2))
EVEN_WEEKS = ODD_WEEKS << 1 & span(0, limits.WEEKS)
_ODD, _EVEN = (re.compile(rf"(?<![a-zа-я])(?:{plain(words)})") for words in (ODD, EVEN))
_RANGE = re.compile(r"(\d+)(?:\s*(?:[-‐‑‒–—−~]|to)\s*(\d+))?")
_EVERY = (
    "all",
    "every",
    "weekly",
    "each",
    "kazdy",
    "jede",
    "wochentlich",
    "semanal",
    "еженедельно",
    "щотижня",
)


class Weeks(NamedTuple):
    mask: int = 0  # 0 is every week
    last: int = 0  # the highest that the cell names
    is_mangled: bool = False  # it was a list like 12.20, which a spreadsheet took for a number


def _parity(text: str) -> int:
    if _ODD.search(text) or text in ("a", "i"):
        return ODD_WEEKS
    return EVEN_WEEKS if _EVEN.search(text) or text in ("b", "ii") else 0


def _is_about_weeks(word: str) -> bool:
    is_for_week = word in (
        "w",
        "wk",
        "wks",
        "kw",
        "н",
        "нед",
        "тиж",
        "tyg",
        "to",
        "and",
        "周",
        "第",
        "週",
    ) or any(word.startswith(known) for known in HEADERS["weeks"])
    return is_for_week or bool(_parity(word)) or word in _EVERY


@lru_cache(maxsize=10_000)
def read_weeks(cell: str) -> Weeks | None:
    """None if the cell says something else."""
    text = plain(cell)
    if not all(map(_is_about_weeks, words_of(text))):
        return None
    decimal = re.fullmatch(r"(\d+)\.([1-6])", text)
    is_mangled = bool(decimal and int(decimal[2]) < int(decimal[1]))
    mask = last = 0
    for item in re.split(r"[,;\n，、]", text + "0" if is_mangled else text):
        own = 0
        for start, end in _RANGE.findall(item):
            first, final = int(start[:4]), int((end or start)[:4])
            if not 1 <= first <= final <= limits.WEEKS:
                return None
            own |= span(first - 1, final - first + 1)
            last = max(last, final)
        parity = _parity(item.strip())
        if parity and not own:  # it goes for all that was listed before it
            mask = (mask & parity or mask) if mask else parity
        mask |= own & parity if parity else own
    if not mask and re.search(r"\d", text):
        return None
    return Weeks(mask, last or (2 if mask else 0), is_mangled)


def is_marked_as_weeks(text: str) -> bool:
    """Like `odd weeks` or `weeks 1-7`, but not a bare 1-7."""
    words = words_of(text)
    is_marked = any(len(word) > 2 or not word.isascii() for word in words)
    has_week_or_number = len(words) > 1 or re.search(r"\d", text) or words in (["odd"], ["even"])
    return bool(is_marked and has_week_or_number and (weeks := read_weeks(text)) and weeks.mask)
