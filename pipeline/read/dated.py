"""The tables bookings and exceptions."""

import re
from dataclasses import replace
from datetime import date, timedelta

from pipeline.errors import Faults, InputError, Unreadable
from pipeline.read import limits
from pipeline.read.dates import one_date
from pipeline.read.grid import TurnedIntoDate
from pipeline.read.ids import Ids
from pipeline.read.naming import to_accept
from pipeline.read.sections import Sections
from pipeline.read.table import Row
from pipeline.read.times import Times, time_range
from pipeline.read.values import flag, items, loose_key, minutes
from pipeline.spelling import did_you_mean
from stages.dated.dates import taught_as
from stages.dated.lessons import DAY_MINUTES
from stages.messages import quoted
from stages.problem import Alteration, Booking, Problem

MOST_DAYS = 1100  # in one range
_COMMA_BEFORE_A_YEAR = re.compile(r",(?= \d{4}(?![\d./-]))")  # as in March 9, 2027
_UNTIL = re.compile(r" to | [-–] |–|\.\.(?!\.)")


def some_dates(text: str) -> tuple[date, ...]:
    """From text like `2027-03-09; 2027-04-12 to 2027-04-16`."""
    found: set[date] = set()
    for item in items(_COMMA_BEFORE_A_YEAR.sub("", text), ";,\n"):
        ends = [one_date(end.strip()) for end in _UNTIL.split(item, maxsplit=1)]
        if not 0 <= (days := (ends[-1] - ends[0]).days) <= MOST_DAYS:
            cause = "runs backwards" if days < 0 else "is longer than any term"
            raise Unreadable(f"{quoted(item)} {cause}")
        found.update(ends[0] + timedelta(day) for day in range(days + 1))
        if len(found) > MOST_DAYS:
            raise Unreadable(f"has more than the limit of {MOST_DAYS:,} dates")
    if not found:
        raise Unreadable(f"{quoted(text)} is not a date; write it like 2027-03-09")
    return tuple(sorted(found))


def _with_date_cells(row: Row, *columns: str) -> Row:
    """Here a cell that the spreadsheet has made a date of is just what was meant."""
    for column in columns:
        if isinstance(cell := row.cells.get(column), TurnedIntoDate):
            row.cells[column] = cell.date
    return row


class DatedRows:
    def __init__(
        self, problem: Problem, ids: dict[str, Ids], sections: Sections, faults: Faults
    ) -> None:
        self.problem, self.ids, self.sections, self.faults = problem, ids, sections, faults
        self.times = Times(problem.calendar)
        self.taught = taught_as(problem.term, problem.calendar.weeks) if problem.term else {}

    def _listed(self, row: Row, column: str, role: str) -> tuple[str, ...]:
        return row.read(column, self.ids[role].in_row(row).many, tuple[str, ...]())

    def _doubt(self, kind: str, row: Row, text: str) -> None:
        self.faults.doubt(
            kind, row.place, f"{text}. To settle it, mend the row, or {to_accept(kind)}"
        )

    def _doubt_booking(self, row: Row, booking: Booking) -> None:
        term, opens = self.problem.term, self.problem.calendar.minute(0)
        assert term
        if not any(row.cells.get(column) for column in ("rooms", "lecturers", "groups")):
            self._doubt("booking", row, "this booking takes no room, lecturer or group")
        if booking.dates and not any(
            term.first_day <= day <= term.last_day for day in booking.dates
        ):
            self._doubt("booking", row, "none of this booking's dates is in the term")
        if booking.ends <= min(opens, 7 * 60) and not row.cells["time"].startswith("0"):
            self._doubt("time", row, f"{quoted(row.cells['time'])} is read as a time of the night")

    def booking(self, row: Row) -> Booking:
        _with_date_cells(row, "dates")
        begins, ends = row.read("time", time_range, (0, DAY_MINUTES))
        booking = Booking(
            name=row.text("name", required=True),
            dates=row.read("dates", some_dates, tuple[date, ...](), required=True),
            begins=begins,
            ends=ends,
            rooms=self._listed(row, "rooms", "room"),
            lecturers=self._listed(row, "lecturers", "lecturer"),
            groups=self.sections.subgroups(self._listed(row, "groups", "group")),
        )
        self._doubt_booking(row, booking)
        return booking

    def _taught_date(self, text: str) -> date:
        if (day := one_date(text)) not in self.taught:
            raise Unreadable(f"{quoted(text)} is no date of the term on which there is teaching")
        return day

    def _start(self, text: str) -> int:
        return self.problem.calendar.minute(self.times.boundary(minutes(text)))

    def _meeting(self, row: Row) -> str:
        """One that is gone from the tables may still have had lessons."""
        typed, ids = row.text("meeting", required=True), self.ids["meeting"].in_row(row)
        if loose_key(typed) in ids.alike:
            typed = row.read("meeting", ids.one, typed)
        if typed and typed not in self.problem.meeting:
            hint = str(did_you_mean(typed, self.problem.meeting)).rstrip("?")
            text = f"{quoted(typed)} is no meeting, or no single section of one{hint}"
            self._doubt("exception", row, text)
        return typed

    def _doubt_exception(self, row: Row, exception: Alteration) -> None:
        meeting = self.problem.meeting.get(exception.meeting)
        if meeting and meeting.no_room and exception.new_room:
            self._doubt("exception", row, f"{meeting.id} takes no room, but this lesson gets one")

    def exception(self, row: Row) -> Alteration:
        _with_date_cells(row, "date", "new_date")
        exception = Alteration(
            meeting=self._meeting(row),
            date=row.read("date", one_date, date.min, required=True),
            start=row.read("start", minutes, None),
            cancelled=row.read("cancelled", flag, False),
            new_date=row.read("new_date", self._taught_date, None),
            new_start=row.read("new_start", self._start, None),
            new_room=row.read("new_room", self.ids["room"].in_row(row).one_or_none, ""),
            new_lecturers=self._listed(row, "new_lecturers", "lecturer"),
            note=row.text("note"),
            place=row.place,
            others=row.unread(),
        )
        self._doubt_exception(row, exception)
        return exception

    def read(self, bookings: list[Row], exceptions: list[Row]) -> Problem:
        if not self.problem.term:
            for rows in filter(None, (bookings, exceptions)):
                cause = "is about dates, so the config needs a 'term' with its first and last day"
                self.faults.add(rows[0].sheet.place, cause)
            return self.problem
        booked, taken = [], 0
        for row in bookings:
            booked.append(booking := self.booking(row))
            names = len(booking.rooms) + len(booking.lecturers) + len(booking.groups)
            if (taken := taken + len(booking.dates) * max(1, names)) > limits.BOOKED:
                most = f"the limit of {limits.BOOKED:,} dates times rooms and people"
                raise InputError(f"{row.place}: the bookings take more than {most}")
        changed = tuple(map(self.exception, exceptions))
        return replace(self.problem, bookings=tuple(booked), exceptions=changed)
