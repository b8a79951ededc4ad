"""Dates as timetables write them."""

import re
from collections.abc import Iterable, Mapping
from datetime import date

from pipeline.read.dates import WORD, dates_in
from pipeline.read.listing.questions import Interview
from pipeline.read.weekdays import writes_month_first
from stages.messages import Message, quoted

ORDERS = {
    "day-first": Message("its day comes first"),
    "month-first": Message("its month comes first"),
}
_WITHOUT_YEAR = re.compile(rf"(?<![\d:.])\d\d?(?:[./] ?\d\d?\.?|[a-z.]{{0,2}} {WORD}\.?)\)?$")
_ZONE = re.compile(r"(?<=\d:\d\d)(?:\.0+)?(Z|\+\d\d:\d\d| ?UTC)(?!\w)")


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
    options = {order: ORDERS[order] for order in orders}
    question = Message("How is the date {date} written?", date=quoted(example))
    return readings[interview.ask("dates", question, options, fit(orders[0]) != fit(orders[1]))]
