"""Times as timetables write them. This reads one cell; `hours.py` settles what it leaves open."""

import re
from functools import lru_cache
from typing import NamedTuple
from unicodedata import normalize

from pipeline.read.listing.dates import without_dates

NOON, MIDNIGHT = 12 * 60, 24 * 60
LONGEST_CELL = 400
_SUFFIX = r"(?: ?[ap]\.? ?m\b\.?|[ap]\b| ?(?:h|hs|hrs?|uhr|ч)\b\.?| ?noon)"
_WITH_MINUTES = r"\d\d? ?[:.h] ?\d\d(?:[:.]\d\d(?:\.\d+)?(?!\d))?"
_CLOCK = rf"(?:(?:{_WITH_MINUTES}|\d{{3,4}})(?!\d){_SUFFIX}?|\d\d?{_SUFFIX})"
_NUMBER = r"\d\d?(?!\d)"
TO = r":?\s*(?:[-‐‑‒–—−~]+|to|bis|a|à|às|as|do|до|till|until|s\.?d\.?)\s*"
_START = r"(?<![\d:])(?<!\d\.)"
_CLOCK_SPAN = re.compile(
    rf"{_START}(?:({_CLOCK})(?:{TO}({_CLOCK}|{_NUMBER}))?|({_NUMBER}){TO}({_CLOCK}))", re.I
)
CLOCK_RANGE = re.compile(rf"{_START}{_CLOCK}{TO}{_CLOCK}", re.I)
_NUMBER_SPAN = re.compile(rf"{_START}({_NUMBER})(?:\.|st|nd|rd|th)?(?:{TO}({_NUMBER}))?", re.I)
_PARTS = re.compile(r"(\d\d?) ?[:.h]? ?(\d\d)?(?:[:.]\d\d(?:\.\d+)?)? ?([ap])?")
_COMPACT = re.compile(r"\d{3,4}")
_RAISED = re.compile(r"(?<=\d)[⁰¹²³⁴⁵][⁰¹²³⁴⁵⁶⁷⁸⁹]")
_HYPHENED_RANGE = re.compile(
    r"(?<![\d,.:-])(\d\d?)[-,]([0-5][05])\s*[-–—\n ]\s*(\d\d?)[-,]([0-5][05])(?![\d,-])"
)
_CLOCK_LIKE = re.compile(
    r"\d\s?[:.h]\s?\d\d|\d ?(?:[ap]\.?m|h)\b|\d{3} ?[-–] ?\d{4}|^[78]\d[05] ?[-–] ?[89]\d[05]$",
    re.I,
)
_YEARS = re.compile(r"20\d[1-46-9] ?[-–] ?20\d\d|20\d\d ?[-–] ?20\d[1-46-9]")
_ROMAN = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii")


class Clock(NamedTuple):
    hour: int
    minute: int
    half: str = ""  # a or p, if the cell says
    is_bare: bool = False  # a number alone, which may be a period's
    has_zero: bool = False  # like 06:45


class Span(NamedTuple):
    start: Clock
    end: Clock | None


class Entry(NamedTuple):
    """Times, and the text before them, which may name their days."""

    words: str
    spans: tuple[Span, ...]


class Schedule(NamedTuple):
    entries: tuple[Entry, ...]
    rest: str = ""  # the text after the last time

    @property
    def spans(self) -> list[Span]:
        return [span for entry in self.entries for span in entry.spans]


def _clock(text: str) -> Clock | None:
    text = text.casefold()
    if compact := _COMPACT.match(text):
        text = f"{compact[0][:-2]}:{compact[0][-2:]}{text[compact.end() :]}"
    match = _PARTS.match(text)
    assert match
    hour, minute, half = int(match[1]), int(match[2] or 0), match[3] or ""
    if minute >= 60 or hour * 60 + minute > MIDNIGHT:
        return None
    return Clock(
        hour, minute, half if 1 <= hour <= 12 else "", text.isdigit(), text.startswith("0")
    )


def _spans(text: str, pattern: re.Pattern[str]) -> Schedule:
    entries: list[Entry] = []
    position = 0
    for match in pattern.finditer(text):
        first, *second = (group for group in match.groups() if group)
        start, end = _clock(first), _clock(second[0]) if second else None
        if not start or (second and not end):
            return Schedule(())
        words = text[position : match.start()].strip(" \n,;:/()&+|-–.")
        if words or not entries:
            entries.append(Entry(words, ()))
        entries[-1] = Entry(entries[-1].words, (*entries[-1].spans, Span(start, end)))
        position = match.end()
    return Schedule(tuple(entries), text[position:].strip(" \n,;:/()|-–."))


def _with_colons(cell: str) -> str:
    """Times whose minutes follow a hyphen or a comma, or are raised: 8-00-9-50, 8⁰⁰."""
    cell = _RAISED.sub(lambda match: f":{normalize('NFKC', match[0])}", cell)
    cell = _HYPHENED_RANGE.sub(r"\1:\2-\3:\4", cell)
    return re.sub(r"^(\d\d?)-(00|25|[3-5]\d)$", r"\1:\2", cell)


def _as_clock_text(cell: str) -> str:
    """What a spreadsheet makes of a time: a fraction of a day, or 8.3 for 8.30."""
    cell = _with_colons(cell)
    if re.fullmatch(r"0[.,]\d+", cell):
        hour, minute = divmod(round(float(cell.replace(",", ".")) * MIDNIGHT), 60)
        return f"{hour:02d}:{minute:02d}"
    if match := re.fullmatch(r"(\d\d?)[.,](\d|75)", cell):
        return f"{match[1]}:{ {'5': '30', '75': '45'}.get(match[2], match[2] + '0') }"
    if (numeral := cell.casefold().rstrip(".")) in _ROMAN:
        return str(_ROMAN.index(numeral) + 1)
    return re.sub(r"(?<!\d )\bnoon\b", "12:00 pm", cell, flags=re.I)


def _without_room_numbers(text: str) -> tuple[str, str]:
    """After a whole range, a number like 101 is no time."""
    match = re.search(r"(?<=[\d.m)])[\s,(]+(\D{0,20}?(?<![\d:.-])\d{3}\b[^:]*)$", text, re.I)
    if match and any(span.end for span in _spans(text[: match.start()], _CLOCK_SPAN).spans):
        return text[: match.start()], match[1].strip(" )")
    return text, ""


@lru_cache(maxsize=200_000)
def read_schedule(cell: str) -> Schedule:
    """All times in a cell. Bare numbers count only where it has no clock time."""
    if len(cell) > LONGEST_CELL:
        return Schedule(())
    text, room = _without_room_numbers(without_dates(_as_clock_text(cell)))
    found = _spans(text, _CLOCK_SPAN if _CLOCK_SPAN.search(text) else _NUMBER_SPAN)
    if len(found.entries) == 1 and _are_two_ends(found.spans):
        whole = Span(found.spans[0].start, found.spans[1].start)
        found = Schedule((Entry(found.entries[0].words, (whole,)),), found.rest)
    return Schedule(found.entries, found.rest or room)


def _are_two_ends(spans: list[Span]) -> bool:
    """Like 8:00 above 9:30, with no dash."""
    return len(spans) == 2 and not any(span.end or span.start.is_bare for span in spans)


@lru_cache(maxsize=200_000)
def time_kind(cell: str) -> str:
    """`range` or `clock` for a cell that can hardly be anything else, and otherwise nothing."""
    cell = _with_colons(cell)
    if not _CLOCK_LIKE.search(_YEARS.sub("", cell)):
        return ""
    schedule = read_schedule(cell)
    spans = schedule.spans
    if not spans or any(len(entry.words) > 30 for entry in schedule.entries):
        return ""
    if all(span.end for span in spans):
        return "range"
    return "clock" if not schedule.rest and re.search(r"\d ?[:h]|\d ?[ap]\.?m", cell, re.I) else ""


def is_time_label(cell: str) -> bool:
    """Whether it is a time and little else, as in the margin of a grid."""
    if re.fullmatch(r"\d\d?\.[0-5][05]", cell):
        return True
    if not time_kind(cell):
        return False
    schedule = read_schedule(cell)
    beside = f"{schedule.entries[0].words} {schedule.rest}"
    return len(schedule.entries) == 1 and len(re.findall(r"[^\W\d_]{3,}", beside)) <= 1
