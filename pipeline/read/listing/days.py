"""Weekdays and dates as lists write them."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from datetime import date

from pipeline.errors import Unreadable, quoted
from pipeline.read.weekdays import LANGUAGES, weekday_in

ENGLISH = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_LETTERS = {
    "m": 0,
    "mo": 0,
    "t": 1,
    "tu": 1,
    "w": 2,
    "we": 2,
    "r": 3,
    "th": 3,
    "f": 4,
    "fr": 4,
    "s": 5,
    "sa": 5,
    "u": 6,
    "su": 6,
}
_DATE = re.compile(r"(?<![\d:.])(\d{4}|\d\d?) ?([./-]) ?(\d\d?) ?\2 ?(\d{4}|\d\d?)(?![\d:])\.?T?")


def _words(cell: str) -> list[str]:
    return [word for word in re.split(r"\s*[,;/&+]\s*|\s+", cell) if word]


def _in_language(cell: str, language: Sequence[str]) -> list[int | None]:
    if (day := weekday_in(language, cell.replace(" ", "-"))) is not None:
        return [day]
    if (
        len(ends := [weekday_in(language, end.strip()) for end in re.split("[-–]", cell)]) == 2
        and None not in ends
    ):
        return list(range(ends[0] or 0, (ends[1] or 0) + 1)) or [None]
    return [weekday_in(language, word) for word in _words(cell)]


def _in_letters(cell: str, letters: dict[str, int]) -> list[int | None]:
    """Like MWF or TuTh."""
    pattern = "|".join(map(re.escape, sorted(letters, key=len, reverse=True)))
    return [letters.get(part) for part in re.findall(f"{pattern}|[^\\s,;/&+]", cell.casefold())]


def read_days(cells: Iterable[str], named: Sequence[str] = ()) -> dict[str, tuple[int, ...]]:
    """The days in each cell that can be read, in the way that reads most.

    `named` days count from 0 as listed.
    """
    distinct, letters = set(cells) - {""}, {name.casefold(): day for day, name in enumerate(named)}
    readings = [
        {cell: _in_language(cell, language) for cell in distinct}
        for language in (() if named else LANGUAGES)
    ]
    readings.append({cell: _in_letters(cell, letters or _LETTERS) for cell in distinct})
    known = [
        {
            cell: tuple(day for day in dict.fromkeys(days) if day is not None)
            for cell, days in each.items()
            if days and None not in days
        }
        for each in readings
    ]
    return max(known, key=len)


def split_date(cell: str) -> tuple[str, str]:
    """The date in a cell, if it has one, and what follows it."""
    return (
        (match[0], cell[match.end() :].partition(";")[0].strip())
        if (match := _DATE.search(cell))
        else ("", cell)
    )


def read_dates(cells: Iterable[str], weekdays: dict[str, int]) -> dict[str, date]:
    """Day first or month first, whichever fits all the cells and the `weekdays` that are known of
    them.
    """
    parts = {cell: match for cell in set(cells) if (match := _DATE.search(cell))}
    readings = []
    for month_first in (False, True):
        found: dict[str, date] = {}
        for cell, match in parts.items():
            first, second, last = int(match[1]), int(match[3]), int(match[4])
            ordered = (second, first) if not month_first or match[2] == "." else (first, second)
            with suppress(ValueError):
                day = (
                    date(first, second, last)
                    if len(match[1]) == 4
                    else date(last + 2000 * (last < 100), *ordered)
                )
                found |= {cell: day} if 1970 < day.year < 2200 else {}
        readings.append(found)

    def fit(found: dict[str, date]) -> tuple[int, int, int]:
        length = (max(found.values()) - min(found.values())).days if found else 0
        return (
            len(found),
            sum(weekdays.get(cell) == day.weekday() for cell, day in found.items()),
            -(length // 60),
        )

    if readings[0] != readings[1] and fit(readings[0]) == fit(readings[1]):
        example = next(cell for cell in readings[0] if readings[0][cell] != readings[1].get(cell))
        raise Unreadable(
            f"{quoted(example)} could have its day or its month first; write dates like 2027-02-22"
        )
    return max(readings, key=fit)
