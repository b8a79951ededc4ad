"""When a row's classes are: their days, hours, and weeks or dates."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, datetime, timedelta
from functools import cache
from typing import NamedTuple
from zoneinfo import ZoneInfo

from pipeline.errors import Unreadable
from pipeline.read.dates import MOST_DAYS, dates_in
from pipeline.read.listing import days as weekdays
from pipeline.read.listing.account import Account
from pipeline.read.listing.bells import Hours
from pipeline.read.listing.clock import MIDNIGHT, Entry, Span, read_schedule
from pipeline.read.listing.dates import is_range, read_dates, without_dates, zone_of
from pipeline.read.listing.hours import Bells, length_of
from pipeline.read.listing.questions import Interview
from pipeline.read.listing.rows import OWN_TIME, Row
from pipeline.read.listing.sheets import Source
from pipeline.read.listing.table import is_blank
from pipeline.read.listing.weeks import Weeks, read_weeks
from pipeline.read.listing.zones import Offsets, Zone, ask_for_zone
from stages.messages import Message, quoted

DATED = ("date", "start", "time", "day")  # where a class's own dates may stand


class When(NamedTuple):
    day: int
    hours: Hours
    pattern: tuple[int, ...]  # all the days that its row has these hours on, if those are several
    weeks: Weeks
    dates: frozenset[date]


def _time_cells(row: Row) -> tuple[str, str]:
    cells = row.cells
    start = cells.get("time") or cells.get("start") or cells.get("period", "")
    end = "" if "time" in cells else cells.get("end", "")
    if OWN_TIME not in cells:
        return start, end
    # A class that only starts later than its period still ends with it.
    is_whole = any(span.end for span in read_schedule(cells[OWN_TIME]).spans)
    has_end = any(span.end for span in read_schedule(start).spans)
    return cells[OWN_TIME], "" if is_whole else end or start * has_end


@cache
def _entries(start: str, end: str) -> tuple[Entry, ...]:
    schedule = read_schedule(start)
    entries = schedule.entries
    ends = read_schedule(end).spans
    if len(schedule.spans) == 1 and ends:
        last = ends[-1].end or ends[-1].start
        entries = (Entry(entries[0].words, (Span(schedule.spans[0].start, last),)),)
    if len(entries) == 1 and not entries[0].words and weekdays.possible_days(schedule.rest):
        return (Entry(schedule.rest, entries[0].spans),)
    return entries


def _strays(dates: dict[str, tuple[date, ...]], rows: list[Row]) -> set[str]:
    """A few dates that lie a year from all others are slips of the pen."""
    cells = [row.cells.get(key, "") for row in rows for key in (*DATED, "first_date", "last_date")]
    written = [cell for cell in cells if cell in dates]
    if not written:
        return set()
    middle = sorted(dates[cell][0] for cell in written)[len(written) // 2]
    far = {
        cell for cell, own in dates.items() if any(abs((day - middle).days) > 330 for day in own)
    }
    return far if 20 * sum(cell in far for cell in written) < len(written) else set()


class Timekeeper:
    """Reads the times of each row, after a look at all of them."""

    def __init__(self, rows: list[Row], interview: Interview, account: Account) -> None:
        self.account, self.named_days = account, weekdays.named_days(interview)
        self.empty_periods: set[Hours] = set()  # those that the file shows without a class
        self.misdated: dict[Message, list[Source]] = defaultdict(list)
        self._hours = cache(self._read_hours)
        self.has_ranges = False
        self.has_days = any("day" in row.cells for row in rows)
        entries = [
            entry for pair in dict.fromkeys(map(_time_cells, rows)) for entry in _entries(*pair)
        ]
        spans = [span for entry in entries for span in entry.spans]
        called_periods = any("period" in row.cells for row in rows)
        self.bells = Bells(spans, called_periods, interview)
        if not all(row.has("hours") for row in rows if row.has("start", "time")):
            self.bells.settle_ends(spans)
        dated = {
            text: row.cells.get("day", "")
            for row in rows
            for key in (*DATED, "first_date", "last_date")
            if dates_in(text := row.cells.get(key, ""))
        }
        self.reading = self._read_days(rows, entries, interview, needed=not dated)
        self.days = self.reading.of
        known = {
            text: self.days[day][0]
            for text, day in dated.items()
            if len(self.days.get(day, ())) == 1
        }
        language = self.reading.language.code if self.reading.language else ""
        self.dates = read_dates(dated, known, language, interview)
        self.strays = _strays(self.dates, rows)
        self.zone = ask_for_zone(self._offsets(rows), interview, account) if dated else Zone()

    def _read_days(
        self, rows: list[Row], entries: list[Entry], interview: Interview, needed: bool
    ) -> weekdays.Reading:
        cells = [row.cells["day"] for row in rows if row.has("day") and any(_time_cells(row))]
        words = [entry.words for entry in entries if entry.words]
        if not cells:
            return weekdays.read_days(words, interview, needed)
        reading = weekdays.read_days(cells, interview, needed)
        return reading._replace(of=weekdays.by_name(words).of | reading.of)

    def _offsets(self, rows: list[Row]) -> Offsets:
        return {
            (day, offset)
            for row in rows
            if (offset := zone_of(_time_cells(row)[0]))
            for key in (*DATED, "first_date")
            for day in self.dates.get(row.cells.get(key, ""), ())
        }

    def _weeks(self, row: Row) -> Weeks:
        if is_blank(text := row.cells.get("weeks", "")):
            return Weeks()
        if not (weeks := read_weeks(text)):
            key = "the weeks {cell} cannot be read, so it is taken for every week"
            self.misdated[Message(key, cell=quoted(text))] += row.sources
            return Weeks()
        if weeks.is_mangled:
            doubt = Message(
                "the weeks '{cell}' are taken for {cell}0, since a spreadsheet drops a last 0",
                cell=text,
            )
            self.misdated[doubt] += row.sources
        return weeks

    def _dates(self, row: Row, days: tuple[int, ...]) -> list[date] | None:
        """None if the row has none, and so is held every week."""
        cells = row.cells
        if self.strays and not self.strays.isdisjoint(cells.values()):
            raise Unreadable(Message("its date lies a year or more from the others"))
        text = next((cells[key] for key in DATED if cells.get(key) in self.dates), "")
        ends = [
            self.dates.get(cells.get(key, ""), (None,))[0] for key in ("first_date", "last_date")
        ]
        if text and not is_range(text):
            return self._own_dates(row, self.dates[text], days)
        first, last = self.dates[text] if text else ends
        if not first or not last:
            if row.has("date"):
                raise Unreadable(Message("its date cannot be read"))
            return None
        if not 0 <= (last - first).days <= MOST_DAYS:
            raise Unreadable(Message("its last date does not follow its first within three years"))
        if not days and self.has_days and first != last:
            raise Unreadable(Message("it has no day"))
        self.has_ranges |= first != last
        every = (first + timedelta(offset) for offset in range((last - first).days + 1))
        return [day for day in every if day.weekday() in (days or (first.weekday(),))]

    def _own_dates(self, row: Row, dates: tuple[date, ...], days: tuple[int, ...]) -> list[date]:
        if days and self.reading.language and dates[0].weekday() not in days:
            said = row.cells.get("day") or weekdays.SHORT_NAMES[days[0]]
            doubt = Message("{date} is no {day}; the date is taken", date=dates[0], day=said)
            self.misdated[doubt] += row.sources
        return list(dates)

    def _local(self, row: Row, day: date, hours: Hours) -> tuple[date, Hours]:
        offset = zone_of(_time_cells(row)[0])
        if not self.zone.converts or not offset:
            return day, hours
        written = datetime.fromisoformat(f"{day}T00:00{offset}") + timedelta(minutes=hours[0])
        local = written.astimezone(ZoneInfo(self.zone.name))
        start = 60 * local.hour + local.minute
        return local.date(), (start, min(start + hours[1] - hours[0], MIDNIGHT))

    def hours(self, row: Row) -> list[tuple[str, Hours]]:
        """Each stretch of time, and the words before it."""
        return self._hours(*_time_cells(row), row.cells.get("hours", ""))

    def _read_hours(self, start: str, end: str, hours: str) -> list[tuple[str, Hours]]:
        if not (entries := _entries(start, end)):
            cause = Message("it has no time" if is_blank(start) else "its time cannot be read")
            raise Unreadable(cause)
        if not is_blank(end) and not read_schedule(end).spans:
            raise Unreadable(Message("its end cannot be read"))
        length = length_of(hours)
        has_ends = all(span.end for entry in entries for span in entry.spans)
        if not (has_ends or length or self.bells.periods or self.bells.ends):
            raise Unreadable(Message("its length cannot be read"))
        return [
            (entry.words, hours)
            for entry in entries
            for hours in self.bells.of_all(entry.spans, length)
        ]

    def of(self, row: Row) -> Iterator[When]:
        """Raises `Unreadable` with the reason why the row has no class."""
        weeks = self._weeks(row)
        cell = row.cells.get("day", "")
        for words, hours in self.hours(row):
            days = self.days.get(words) or self.days.get(cell, ())
            dates = self._dates(row, days)
            if dates is None and not days:
                is_absent = is_blank(without_dates(cell or words).strip())
                raise Unreadable(
                    Message("it has no day" if is_absent else "its day cannot be read")
                )
            pattern = days if len(days) > 1 else ()
            if dates is None:
                yield from (When(day, hours, pattern, weeks, frozenset()) for day in days)
                continue
            if not dates:
                raise Unreadable(Message("none of its days lies between its dates"))
            held = defaultdict(set)
            for written in dates:
                day, local = self._local(row, written, hours)
                held[day.weekday(), local].add(day)
            yield from (When(*key, pattern, weeks, frozenset(own)) for key, own in held.items())

    def tell_doubts(self) -> None:
        for doubt, sources in self.misdated.items():
            self.account.doubt("time", doubt, sources)
