"""Columns that are for one day, such as `available on Pon`, when the week's days change.

A header that has ceased to name its day would make the column's hours those of every day.
"""

from collections.abc import Iterator
from typing import NamedTuple

from pipeline.app.days import NewDays
from pipeline.edit.sheets import Sheet, Sheets
from pipeline.errors import InputError, Unreadable
from pipeline.read.header import Column
from pipeline.read.schema import TABLES
from pipeline.read.times import Times
from stages.messages import Message, quoted

OF_TIMES = ("when", "available", "unavailable")


class DayColumn(NamedTuple):
    sheet: Sheet
    column: Column


def _columns(sheets: Sheets) -> Iterator[DayColumn]:
    for table in TABLES:
        try:
            sheet = sheets[table]
        except InputError:  # which the user has been told of
            continue
        for meaning in OF_TIMES:
            yield from (DayColumn(sheet, each) for each in sheet.columns.get(meaning, ()))


def _days_in(times: Times, header: str) -> set[str] | None:
    try:
        days = times.days_in_header(header)
    except Unreadable:
        return None
    return None if days is None else {times.calendar.days[day] for day in days}


class DayColumns:
    def __init__(self, days: NewDays, sheets: Sheets) -> None:
        self.days = days
        self.outdated = [
            each
            for each in _columns(sheets)
            if not self._agree(each.column.header, each.column.header)
        ]

    def _agree(self, old: str, new: str) -> bool:
        """Whether two headers are for the same days, of those that both weeks have."""
        days = self.days
        was, now = _days_in(days.old, old), _days_in(days.new, new)
        if was is None or now is None:
            return was is now
        kept = {days.names.get(day, day) for day in days.old.calendar.days} & set(days.days)
        return {days.names.get(day, day) for day in was} & kept == now & kept

    def faults(self) -> Iterator[Message]:
        for sheet, column in self.outdated:
            yield Message(
                "with these days, the column {header} of {table} would be for other days than it"
                " is. First move its times to a column that names no day",
                header=quoted(column.header),
                table=sheet.table,
            )
