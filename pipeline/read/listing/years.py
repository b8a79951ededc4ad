"""Dates that lack their year, like `Mon 17 Mar`. The day of the week tells it."""

import re
from contextlib import suppress
from datetime import date

from pipeline.read.dates import dates_in
from pipeline.read.listing.days import days_among
from pipeline.read.listing.table import Table
from pipeline.read.weekdays import months, name_key
from stages.messages import Message

YEARS_BACK = 12
_IN_NUMBERS = re.compile(r"(?<![\d:.])(\d\d?)[./] ?(\d\d?)(?![\d:])")
_IN_WORDS = re.compile(r"(?<![\d:.])(\d\d?)(?:st|nd|rd|th|\.)?[ -](?:de )?([^\W\d_]{3,12})")


def _day_and_month(cell: str) -> tuple[int, int] | None:
    if match := _IN_NUMBERS.search(cell):
        return int(match[1]), int(match[2])
    match = _IN_WORDS.search(cell)
    month = months().get(name_key(match[2])) if match else None
    return (int(match[1]), month) if match and month else None


def _dates(
    written: dict[str, tuple[int, int]], weekdays: dict[str, int], year: int
) -> dict[str, date]:
    """In the academic year that begins in this one, those that fall on their days."""
    found = {}
    for cell, (day, month) in written.items():
        for own in (year, year + 1):
            with suppress(ValueError):
                if date(own, month, day).weekday() == weekdays[cell]:
                    found[cell] = date(own, month, day)
    return found


def add_years(table: Table) -> None:
    """Only where a day comes with several dates, since a single week is a weekly timetable."""
    for own in [each for each in table.fields if 7 < len(each.distinct) < 400]:
        written = {
            cell: at for cell in own.distinct if len(cell) < 60 and (at := _day_and_month(cell))
        }
        if 2 * len(written) < len(own.distinct) or any(map(dates_in, written)):
            continue
        cells = list(written)
        weekdays = {cells[at]: day for at, day in days_among(cells).items()}
        written = {cell: written[cell] for cell in weekdays}
        years = range(date.today().year, date.today().year - YEARS_BACK, -1)
        dates = max((_dates(written, weekdays, year) for year in years), key=len)
        if len(set(dates.values())) > 7 and len(dates) > 0.8 * len(own.distinct):
            table.put(own, [str(dates.get(cell, cell)) for cell in own.cells])
            key = "The dates have no year. By their days of the week, the first is {first}."
            table.notes.append(Message(key, first=min(dates.values())))
