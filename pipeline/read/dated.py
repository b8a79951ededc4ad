"""The tables bookings and exceptions."""

import re
from dataclasses import replace
from datetime import date

from pipeline.errors import Faults, InputError, Unreadable, bad_value
from pipeline.read import limits
from pipeline.read.dates import MOST_DAYS, dates_from, not_a_date, one_date
from pipeline.read.grid import TurnedIntoDate
from pipeline.read.ids import Ids
from pipeline.read.sections import Sections
from pipeline.read.table import Row
from pipeline.read.times import Times, time_range
from pipeline.read.values import flag, items, loose_key, minutes
from pipeline.spelling import perhaps_meant
from stages.dated.dates import taught_as
from stages.dated.lessons import DAY_MINUTES
from stages.messages import NOTHING, HowTo, Message, quoted
from stages.problem import Alteration, Booking, Problem

# After a word, or before a year, as in Tuesday, March 9, 2027.
_COMMA_IN_A_DATE = re.compile(r"(?<=[^\W\d]),|(?<=[^\W\d]\.),|,(?= \d{4}(?![\d./-]))")
_MEND = Message("mend the row")
_UNTIL = re.compile(r" to | [-–] |–|\.\.(?!\.)")
NOT_TAUGHT = "{value} is no date of the term on which there is teaching"
NEEDS_A_TERM = Message(
    "is about dates, so {advice}",
    advice=HowTo(
        Message("the config needs a 'term' with its first and last day"),
        Message("the settings need the term's first and last day"),
    ),
)


def some_dates(text: str) -> tuple[date, ...]:
    """From text like `2027-03-09; 2027-04-12 to 2027-04-16`."""
    found: set[date] = set()
    for item in items(_COMMA_IN_A_DATE.sub("", text), ";,\n"):
        ends = [one_date(end.strip()) for end in _UNTIL.split(item, maxsplit=1)]
        found.update(dates_from(ends[0], ends[-1], item))
        if len(found) > MOST_DAYS:
            raise Unreadable(Message("has more than the limit of {n:,} dates", n=MOST_DAYS))
    if not found:
        raise not_a_date(text)
    return tuple(sorted(found))


def _take_date_cells(row: Row, *columns: str) -> None:
    """Here a cell that the spreadsheet has made a date of is just what was meant."""
    for column in columns:
        if isinstance(cell := row.cells.get(column), TurnedIntoDate):
            row.cells[column] = cell.date


class DatedRows:
    def __init__(
        self, problem: Problem, ids: dict[str, Ids], sections: Sections, faults: Faults
    ) -> None:
        self.problem = problem
        self.ids = ids
        self.sections = sections
        self.faults = faults
        self.times = Times(problem.calendar)
        self.taught = taught_as(problem.term, problem.calendar.weeks) if problem.term else {}

    def _doubt_booking(self, row: Row, booking: Booking) -> None:
        term, opens = self.problem.term, self.problem.calendar.minute(0)
        assert term
        if not any(row.cells.get(column) for column in ("rooms", "lecturers", "groups")):
            doubt = Message("this booking takes no room, lecturer or group")
            row.doubt("booking", "", doubt, _MEND)
        in_term = any(term.first_day <= day <= term.last_day for day in booking.dates)
        if booking.dates and not in_term:
            doubt = Message("none of this booking's dates is in the term")
            row.doubt("booking", "dates", doubt, _MEND)
        if booking.ends <= min(opens, 7 * 60) and not row.cells["time"].startswith("0"):
            doubt = Message(
                "{value} is read as a time of the night", value=quoted(row.cells["time"])
            )
            row.doubt("time", "time", doubt, _MEND)

    def booking(self, row: Row) -> Booking:
        _take_date_cells(row, "dates")
        begins, ends = row.read("time", time_range, (0, DAY_MINUTES))
        booking = Booking(
            name=row.text("name", required=True),
            dates=row.read("dates", some_dates, tuple[date, ...](), required=True),
            begins=begins,
            ends=ends,
            rooms=self.ids["room"].listed_in(row, "rooms"),
            lecturers=self.ids["lecturer"].listed_in(row, "lecturers"),
            groups=self.sections.subgroups(self.ids["group"].listed_in(row, "groups")),
            public=row.read("public", flag, False),
        )
        self._doubt_booking(row, booking)
        return booking

    def _taught_date(self, text: str) -> date:
        if (day := one_date(text)) not in self.taught:
            raise bad_value(NOT_TAUGHT, text)
        return day

    def _start(self, text: str) -> int:
        return self.problem.calendar.minute(self.times.boundary(minutes(text)))

    def _meeting(self, row: Row) -> str:
        """One that is gone from the tables may still have had lessons."""
        typed, ids = row.text("meeting", required=True), self.ids["meeting"]
        if loose_key(typed) in ids.alike:
            typed = ids.named_in(row, "meeting") or typed
        if typed and typed not in self.problem.meeting:
            # A section that was dropped is no misspelling of the ones that are left.
            whole, _, number = typed.rpartition("/")
            was_a_section = number.isdecimal() and whole in ids.known.values()
            hint = NOTHING if was_a_section else perhaps_meant(typed, self.problem.meeting)
            doubt = Message(
                "{value} is no meeting, or no single section of one{hint}."
                " The row counts only if a deleted meeting of that id has published lessons",
                value=quoted(typed),
                hint=hint,
            )
            row.doubt("exception", "meeting", doubt, _MEND)
        return typed

    def exception(self, row: Row) -> Alteration:
        _take_date_cells(row, "date", "new_date")
        exception = Alteration(
            meeting=self._meeting(row),
            date=row.read("date", one_date, date.min, required=True),
            start=row.read("start", minutes, None),
            cancelled=row.read("cancelled", flag, False),
            new_date=row.read("new_date", self._taught_date, None),
            new_start=row.read("new_start", self._start, None),
            new_room=self.ids["room"].maybe_in(row, "new_room"),
            new_lecturers=self.ids["lecturer"].listed_in(row, "new_lecturers"),
            note=row.text("note"),
            place=row.place,
            others=row.unread(),
        )
        meeting = self.problem.meeting.get(exception.meeting)
        if meeting and meeting.no_room and exception.new_room:
            doubt = Message("{id} takes no room, but this lesson gets one", id=meeting.id)
            row.doubt("exception", "new_room", doubt, _MEND)
        return exception

    def read(self, bookings: list[Row], exceptions: list[Row]) -> Problem:
        if not self.problem.term:
            for rows in filter(None, (bookings, exceptions)):
                self.faults.add(rows[0].sheet.place, NEEDS_A_TERM)
            return self.problem
        booked, taken = [], 0
        for row in bookings:
            booked.append(booking := self.booking(row))
            names = len(booking.rooms) + len(booking.lecturers) + len(booking.groups)
            if (taken := taken + len(booking.dates) * max(1, names)) > limits.BOOKED:
                cause = Message(
                    "the bookings take more than the limit of {n:,} dates times rooms and people",
                    n=limits.BOOKED,
                )
                raise InputError(cause.at(row.place))
        changed = tuple(map(self.exception, exceptions))
        return replace(self.problem, bookings=tuple(booked), exceptions=changed)
