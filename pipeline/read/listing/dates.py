"""Dates as timetables write them."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from pipeline.read.listing.questions import Interview
from pipeline.read.weekdays import months, name_key, writes_month_first

_WORD = r"[^\W\d_]{3,12}"
_IN_NUMBERS = re.compile(
    r"(?<![\d:.])(\d{4}|\d\d?) ?([./-]) ?(\d\d?) ?\2 ?(\d{4}|\d\d?)(?![\d:])\.?(?:T(?=\d))?"
)
_DAY_FIRST = re.compile(
    rf"(?<![\d:.])(\d\d?)(?:st|nd|rd|th|er|\.)?[ -](?:de )?({_WORD})\.?,?"
    r"[ -](?:de )?(\d{4}|\d\d)(?![\d:.])"
)
_MONTH_FIRST = re.compile(rf"({_WORD})\.? (\d\d?)(?:st|nd|rd|th)?,? (\d{{4}})\b")
_WITHOUT_YEAR = re.compile(rf"(?<![\d:.])\d\d?(?:[./] ?\d\d?\.?|[a-z.]{{0,2}} {_WORD}\.?)\)?$")
_ZONE = re.compile(r"(?<=\d:\d\d)(?:\.0+)?(Z|\+\d\d:\d\d| ?UTC)(?!\w)")


class Written(NamedTuple):
    """A date in a cell, as it reads with its day first and with its month first."""

    start: int
    end: int
    day_first: date | None
    month_first: date | None


def _date(year: int, month: int, day: int) -> date | None:
    with suppress(ValueError):
        found = date(year + 2000 if year < 100 else year, month, day)
        return found if 1970 < found.year < 2200 else None
    return None


def _in_numbers(match: re.Match[str]) -> Written:
    first, second, last = int(match[1]), int(match[3]), int(match[4])
    if len(match[1]) == 4:
        return Written(*match.span(), _date(first, second, last), _date(first, second, last))
    if len(match[4]) == 1 or match[4] == "00":  # a list like 1-3-5, or a time like 8.10.00
        return Written(*match.span(), None, None)
    day_first = _date(last, second, first)
    return Written(
        *match.span(), day_first, day_first if match[2] == "." else _date(last, first, second)
    )


@lru_cache(maxsize=200_000)
def dates_in(cell: str) -> tuple[Written, ...]:
    found = [_in_numbers(match) for match in _IN_NUMBERS.finditer(cell)]
    for pattern, day, month in ((_DAY_FIRST, 1, 2), (_MONTH_FIRST, 2, 1)):
        for match in pattern.finditer(cell):
            both = _date(int(match[3]), months().get(name_key(match[month]), 0), int(match[day]))
            found.append(Written(*match.span(), both, both))
    return tuple(
        sorted(
            (each for each in found if each.day_first or each.month_first),
            key=lambda each: each.start,
        )
    )


def without_dates(cell: str, even_without_year: bool = False) -> str:
    for written in reversed(dates_in(cell)):
        cell = f"{cell[: written.start]} {cell[written.end :]}"
    return _WITHOUT_YEAR.sub("", cell) if even_without_year else _ZONE.sub("", cell)


def zone_of(cell: str) -> str:
    """Its offset from UTC, like +02:00, if it has one."""
    if not (match := _ZONE.search(cell)):
        return ""
    return match[1] if match[1].startswith("+") else "+00:00"


def is_range(cell: str) -> bool:
    """Two dates with a dash or a word between them, where a list would have a comma."""
    if len(found := dates_in(cell)) != 2:
        return False
    between = cell[found[0].end : found[1].start].strip().casefold()
    return between in ("-", "–", "—", "~", "..", "to", "bis", "do", "au", "al", "a", "по", "до")


def _read(cells: Iterable[str], month_first: bool) -> dict[str, tuple[date, ...]]:
    found = {}
    for cell in cells:
        own = [each.month_first if month_first else each.day_first for each in dates_in(cell)]
        if own and all(own):
            found[cell] = tuple(filter(None, own))
    return found


def read_dates(
    cells: Iterable[str], weekdays: Mapping[str, int], language: str, interview: Interview
) -> dict[str, tuple[date, ...]]:
    """Day first or month first, whichever fits the cells and the `weekdays` known of them."""
    distinct = sorted(set(cells))
    readings = {"day-first": _read(distinct, False), "month-first": _read(distinct, True)}
    if readings["day-first"] == readings["month-first"]:
        return readings["day-first"]

    def fit(order: str) -> tuple[int, int, int]:
        found = readings[order]
        every = [day for own in found.values() for day in own]
        length = (max(every) - min(every)).days if every else 0
        agreeing = sum(weekdays.get(cell) == own[0].weekday() for cell, own in found.items())
        return len(found), agreeing, -(length // 60)

    usual = "month-first" if language and writes_month_first(language) else "day-first"
    orders = sorted(readings, key=lambda order: (fit(order), order == usual), reverse=True)
    example = next(
        cell for cell in distinct if len({own.get(cell) for own in readings.values()}) > 1
    )
    options = {order: f"its {order.replace('-', ' comes ')}" for order in orders}
    sure = fit(orders[0]) != fit(orders[1])
    return readings[interview.ask("dates", f"How is the date '{example}' written?", options, sure)]
