"""Columns that are for one day, such as `available on Pon`, when the week's days change.

A header that has ceased to name its day would make the column's hours those of every day.
"""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from pipeline.app.days import NewDays
from pipeline.edit.sheets import Sheet, Sheets
from pipeline.edit.steps import Cell
from pipeline.errors import Unreadable
from pipeline.read.header import Column
from pipeline.read.schema import TIME_COLUMNS
from pipeline.read.times import Times
from pipeline.read.values import name_key
from pipeline.read.yaml_tree import Changes, Value
from stages.messages import Message, quoted


class DayColumn(NamedTuple):
    sheet: Sheet
    column: Column


def _columns(sheets: Sheets) -> Iterator[DayColumn]:
    for sheet in sheets.readable():
        for meaning in TIME_COLUMNS:
            yield from (DayColumn(sheet, each) for each in sheet.columns.get(meaning, ()))


def _days_in(times: Times, header: str) -> set[str] | None:
    try:
        days = times.days_in_header(header)
    except Unreadable:
        return None
    return None if days is None else {times.calendar.days[day] for day in days}


class DayColumns:
    def __init__(self, days: NewDays, sheets: Sheets | None) -> None:
        self.days = days
        columns = _columns(sheets) if sheets else ()
        self.outdated = [
            each for each in columns if not self._agree(each.column.header, each.column.header)
        ]

    def _agree(self, old: str, new: str) -> bool:
        """Whether two headers are for the same days, of those that both weeks have."""
        days = self.days
        was, now = _days_in(days.old, old), _days_in(days.new, new)
        if was is None or now is None:
            return was is now
        kept = {days.names.get(day, day) for day in days.old.calendar.days} & set(days.days)
        return {days.names.get(day, day) for day in was} & kept == now & kept

    def _reworded(self, header: str) -> str:
        """Only whole names: in "Frei am Montag", the first word merely begins like one."""

        def followed(word: re.Match[str]) -> str:
            is_a_name = len(word[0]) > 2 or word[0] == header
            is_a_day = is_a_name and self.days.old.is_a_day(word[0])
            return self.days.reworded(word[0]) if is_a_day else word[0]

        return re.sub(r"[^\W\d_]+", followed, header)

    def headers(self) -> Iterator[Cell]:
        """A header may have two rows."""
        for sheet, (at, header, _) in self.outdated:
            rows = [number for number, _ in sheet.grid.rows if number <= sheet.header_row][-2:]
            for number in rows:
                old = sheet.filled.get((number, at), "")
                if old in header and (new := self._reworded(old)) != old:
                    yield Cell(sheet.table, number, at, old, new)

    def settings(self, columns: Mapping[str, Mapping[str, str]]) -> Changes:
        """The config's `read.columns`, which knows the columns by their headers."""
        outdated = {(sheet.table, name_key(column.header)) for sheet, column in self.outdated}
        changes: dict[tuple[str, ...], Value] = {}
        for table, meanings in columns.items():
            new = {
                self._reworded(header) if (table, name_key(header)) in outdated else header: meant
                for header, meant in (meanings or {}).items()
            }
            if new and new != meanings:
                changes["read", "columns", table] = new
        return changes

    def faults(self) -> Iterator[Message]:
        """About the headers that cannot follow."""
        for sheet, column in self.outdated:
            if not self._agree(column.header, self._reworded(column.header)):
                yield Message(
                    "with these days, the column {header} of {table} would be for other days."
                    " Give the days names of three letters or more, or first move its times to"
                    " a column that names no day",
                    header=quoted(column.header),
                    table=sheet.table,
                )
