"""An iCalendar file for each room, group and lecturer."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import UTC, date, datetime, time, timedelta
from functools import cache
from zoneinfo import ZoneInfo

import icalendar
from icalendar import vText

from pipeline.record.events import Event, digest, names_of
from pipeline.record.record import Record
from pipeline.report.term import calendar_files, calendars_with, shown_bookings
from pipeline.report.timezones import time_zone
from pipeline.report.weeks import Week
from stages.dated.dates import in_words
from stages.dated.lessons import DatedLesson, TermLessons
from stages.problem import Problem

_END = b"END:VCALENDAR\r\n"


class _Text(vText):
    """Escaped as RFC 5545 says.

    The library's own text would take the N after a backslash for a line break.
    """

    def to_ical(self) -> bytes:
        text = re.sub(r"[\x00-\x08\x0b-\x1f\x7f]", " ", str(self).replace("\r\n", "\n"))
        return re.sub(r"[\\;,]", r"\\\g<0>", text).replace("\n", "\\n").encode()


class _Writer:
    """Serialises events, each of which may go into several calendars."""

    def __init__(self, timezone: str) -> None:
        self.zone = ZoneInfo(timezone)
        self.now = datetime.now(UTC).replace(microsecond=0)

    def at(self, day: date, minutes: int) -> datetime:
        return datetime.combine(day, time(), self.zone) + timedelta(minutes=minutes)

    def _entry(self, event: Event, status: str) -> icalendar.Event:
        entry = icalendar.Event()
        entry.add("uid", event.uid)
        entry.add("dtstamp", self.now)
        # Each publication outranks the one before.
        entry.add("sequence", int(self.now.timestamp()) - 1_700_000_000)
        entry.add("dtstart", self.at(event.dates[0], event.begins))
        entry.add("dtend", self.at(event.dates[0], event.ends))
        texts = {"summary": event.title, "location": event.location, "description": event.about}
        texts["status"] = status
        entry.update({name: _Text(text) for name, text in texts.items() if text})
        return entry

    def recurring(self, event: Event, status: str = "") -> bytes:
        entry, first, last = self._entry(event, status), event.dates[0], event.dates[-1]
        step = math.gcd(*((day - first).days for day in event.dates)) or 7
        regular = [first + timedelta(offset) for offset in range(0, (last - first).days + 1, step)]
        frequency, interval = ("daily", step) if step % 7 else ("weekly", step // 7)
        rule = {"freq": frequency, "count": len(regular)}
        entry.add("rrule", rule | {"interval": interval} if interval > 1 else rule)
        if skipped := sorted(set(regular) - set(event.dates)):
            entry.add("exdate", [self.at(day, event.begins) for day in skipped])
        return entry.to_ical()

    def altered(self, problem: Problem, event: Event, lesson: DatedLesson) -> bytes:
        """One lesson of a recurring event, under its UID."""
        planned, now = lesson.planned, lesson.now
        single = event._replace(dates=(now.date,), begins=now.begins, ends=now.ends)
        if lesson.cancelled:  # not every calendar program shows the status
            single = single._replace(title=f"Cancelled: {event.title}")
        else:
            facts = [event.about.partition("\n")[0], ", ".join(names_of(problem, now.lecturers))]
            facts.append(", ".join(lesson.groups))
            facts.append(
                f"Planned for {in_words(planned.date)} {planned.hours} {planned.room}".strip()
            )
            about = "\n".join(filter(None, facts))
            single = single._replace(about=about, location=now.room or event.location)
        entry = self._entry(single, "CANCELLED" if lesson.cancelled else "")
        entry.add("recurrence-id", self.at(planned.date, planned.begins))
        return entry.to_ical()


def _entries(
    writer: _Writer, problem: Problem, event: Event, altered: list[DatedLesson], status: str
) -> Iterator[tuple[str, bytes]]:
    """An event's part in each calendar, which has just the dates that concern its owner."""
    dates = {key: set(event.dates) for key in event.calendars}
    singles = []
    for lesson in altered:
        owners = event.calendars if lesson.cancelled else calendars_with(problem, lesson)
        for key in dates.keys() - set(owners):
            dates[key].discard(lesson.planned.date)
        text = writer.altered(problem, event, lesson)
        for key in owners:
            dates.setdefault(key, set()).add(lesson.planned.date)
            singles.append((key, text))
    serialised = cache(lambda own: writer.recurring(event._replace(dates=own), status))
    yield from ((key, serialised(tuple(sorted(own)))) for key, own in dates.items() if own)
    yield from singles


def _bookings(
    writer: _Writer, term: TermLessons, record: Record, students: bool
) -> Iterator[tuple[str, bytes]]:
    """A UID is made of what students see too, so that it gives no name away."""
    seen: Counter[str] = Counter()
    for booking, name, keys in shown_bookings(term.problem, students):
        likeness = digest(
            record.project, booking.dates[0], booking.begins, booking.rooms, booking.groups
        )
        seen[likeness] += 1
        uid, rooms = digest(likeness, seen[likeness]), ", ".join(booking.rooms)
        event = Event(uid, "", booking.begins, booking.ends, name, "", rooms, (), booking.dates)
        text = writer.recurring(event)
        yield from ((key, text) for key in keys)


def calendars(
    term: TermLessons, record: Record, weeks: list[Week], caution: str, students: bool
) -> dict[str, bytes]:
    problem, dates = term.problem, term.problem.term
    assert dates
    writer, altered, entries = _Writer(dates.timezone), defaultdict(list), defaultdict(list)
    for lesson in record.altered:
        altered[lesson.uid].append(lesson)
    for event in record.events:
        is_past = record.settled is not None and event.dates[-1] < record.settled
        status = "TENTATIVE" if caution and not is_past else ""
        for key, text in _entries(writer, problem, event, altered[event.uid], status):
            entries[key].append(text)
    for key, text in _bookings(writer, term, record, students):
        entries[key].append(text)

    zone = time_zone(dates.timezone, dates.first_day.year, dates.last_day.year).to_ical()
    names, files = {f"{week.role}/{week.id}": week.name for week in weeks}, {}
    for key, path in calendar_files(term, record, weeks).items():
        title = names.get(key, key.partition("/")[2])
        if caution:
            title += f" ({caution})"
        head = {"version": "2.0", "prodid": "-//Urnik//Timetable//EN", "x-wr-calname": _Text(title)}
        opening = icalendar.Calendar(head).to_ical().removesuffix(_END)
        files[path] = b"".join([opening, zone, *entries[key], _END])
    return files
