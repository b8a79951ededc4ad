"""Dates as people write them."""

import re
from contextlib import suppress
from datetime import date, timedelta
from functools import lru_cache
from typing import NamedTuple

from pipeline.errors import Unreadable, bad_value
from pipeline.read.weekdays import languages, months, name_key, weekday_in

MOST_DAYS = 1100  # in one range, or a term
WORD = r"[^\W\d_]{3,12}"
_IN_NUMBERS = re.compile(
    r"(?<![\d:.])(\d{4}|\d\d?) ?([./-]) ?(\d\d?) ?\2+ ?(\d{4}|\d\d?)(?![\d:])\.?(?:T(?=\d))?"
)
_DAY_FIRST = re.compile(
    rf"(?<![\d:.])(\d\d?)(?:st|nd|rd|th|er|\.)?[ -](?:de )?({WORD})\.?,?"
    r"[ -](?:de )?(\d{4}|\d\d)(?![\d:.])"
)
_MONTH_FIRST = re.compile(rf"({WORD})\.? (\d\d?)(?:st|nd|rd|th)?,? (\d{{4}})\b")
_MIDNIGHT = re.compile(r"[ T]0?0:00(?::00)?$")
_YEAR = re.compile(r"\d{4}")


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
    month_first = day_first if match[2] == "." else _date(last, first, second)
    return Written(*match.span(), day_first, month_first)


@lru_cache(maxsize=200_000)
def dates_in(cell: str) -> tuple[Written, ...]:
    found = [_in_numbers(match) for match in _IN_NUMBERS.finditer(cell)]
    for pattern, day, month in ((_DAY_FIRST, 1, 2), (_MONTH_FIRST, 2, 1)):
        for match in pattern.finditer(cell):
            both = _date(int(match[3]), months().get(name_key(match[month]), 0), int(match[day]))
            found.append(Written(*match.span(), both, both))
    real = (each for each in found if each.day_first or each.month_first)
    return tuple(sorted(real, key=lambda each: each.start))


def not_a_date(text: str) -> Unreadable:
    return bad_value("{value} is not a date; write it like 2027-03-09", text)


def dates_from(first: date, last: date, text: str) -> list[date]:
    """Of the range that `text` names."""
    if last < first:
        raise bad_value("{value} runs backwards", text)
    if (last - first).days > MOST_DAYS:
        raise bad_value("{value} is longer than any term", text)
    return [first + timedelta(day) for day in range((last - first).days + 1)]


def _readings(cell: str) -> set[date]:
    """The year is in full, or else nothing tells it from the day."""
    if not _YEAR.search(cell):
        return set()
    whole = (each for each in dates_in(cell) if (each.start, each.end) == (0, len(cell)))
    return {day for each in whole for day in (each.day_first, each.month_first) if day}


def _readings_after_a_weekday(cell: str) -> set[date]:
    """As in a spreadsheet's long dates: `Tuesday, 9 March 2027`."""
    word, _, rest = cell.partition(" ")
    if not (readings := _readings(rest)):
        return set()
    weekdays = {weekday_in(language, word.removesuffix(",")) for language in languages()} - {None}
    fitting = {day for day in readings if day.weekday() in weekdays}
    if weekdays and not fitting:
        raise bad_value("{value} begins with a word that is not that date's weekday", cell)
    return fitting


def one_date(text: str) -> date:
    """A whole cell."""
    cell = _MIDNIGHT.sub("", text)
    readings = _readings(cell) or _readings_after_a_weekday(cell)
    if not readings:
        raise not_a_date(text)
    if len(readings) > 1:
        raise bad_value(
            "{value} could have its day or its month first; write it like 2027-03-09", text
        )
    return readings.pop()
