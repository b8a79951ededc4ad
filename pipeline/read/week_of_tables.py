"""The week that Urnik's tables were written for, as far as their cells tell without a config."""

import contextlib
import re
from collections.abc import Collection

from pipeline.errors import Unreadable
from pipeline.read import limits
from pipeline.read.listing.weeks import read_weeks
from pipeline.read.schema import NAMING_DAYS
from pipeline.read.source import Tables
from pipeline.read.values import minutes
from pipeline.read.weekdays import ENGLISH, languages, weekday_in

USUAL_HOURS = 8 * 60, 18 * 60
WORKING_DAYS = range(5)


def _cells(tables: Tables, columns: Collection[str], *only: str) -> set[str]:
    rows = (row for table in only or tables for row in tables.get(table) or ())
    return {row.cells.get(column, "") for row in rows for column in columns} - {""}


def days_of(tables: Tables) -> list[str]:
    """Monday to Friday and any other day on which something is fixed, in the cells' language."""
    from babel import Locale  # slow to import

    def words(cells: set[str]) -> set[str]:
        return {word for cell in cells for word in re.findall(r"[^\W\d_]{2,}", cell)}

    named = words(_cells(tables, NAMING_DAYS))
    foreign = {word for word in named - {"to", "am", "pm"} if weekday_in(ENGLISH, word) is None}
    language = max(
        languages() if foreign else [ENGLISH],
        key=lambda each: sum(weekday_in(each, word) is not None for word in foreign),
    )
    taught = words(_cells(tables, ["day", "available"]))
    weekdays = {weekday_in(each, word) for word in taught for each in (language, ENGLISH)}
    names = Locale.parse(language.code).days["format"]["abbreviated"]
    days = (day for day in range(7) if day in WORKING_DAYS or day in weekdays)
    return [names[day].rstrip(".").capitalize() for day in days]


def fixed_times(tables: Tables) -> set[int]:
    """The minutes at which fixed blocks start and end. Each must be a slot's start or end."""
    found = set()
    for cell in _cells(tables, ["start", "end"], "fixed"):
        with contextlib.suppress(Unreadable):  # it will be an error at its cell
            found.add(minutes(cell))
    return found


def hours_of(tables: Tables, slot_minutes: int) -> tuple[int, int]:
    """The usual ones, moved and widened so that the fixed blocks lie on the slots."""
    times = fixed_times(tables) or {USUAL_HOURS[0]}
    slots_before = max(0, min(times) - USUAL_HOURS[0]) // slot_minutes
    return min(times) - slots_before * slot_minutes, max(USUAL_HOURS[1], *times)


def weeks_of(tables: Tables) -> int:
    parts = (part for cell in _cells(tables, ["weeks"]) for part in cell.split("|"))
    lasts = (weeks.last for part in parts if (weeks := read_weeks(part)))
    return min(limits.WEEKS, max([1, *lasts]))
