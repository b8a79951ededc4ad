"""An iCalendar file for each room, group and lecturer."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from datetime import UTC, date, datetime, time, timedelta
from functools import cache
from itertools import product
from typing import NamedTuple
from zoneinfo import ZoneInfo

import icalendar
from icalendar.parser import Contentline
from icalendar.prop import vDDDLists, vDDDTypes, vInt, vRecur

from pipeline.record.events import Event, Look, digest
from pipeline.record.file_names import calendar_paths
from pipeline.record.record import Record
from pipeline.report.links import renamed_in
from pipeline.report.succession import Succession
from pipeline.report.term import calendar_files, calendars_with, shown_bookings
from pipeline.report.timezones import time_zone
from pipeline.report.weeks import Week, noted
from stages.dated.dates import in_words
from stages.dated.lessons import DatedLesson, Spot
from stages.problem import Problem

_OPENING = b"BEGIN:VCALENDAR\r\nVERSION:2.0\r\nPRODID:-//Urnik//Timetable//EN\r\n"
_END = b"END:VCALENDAR\r\n"


class _Entry(NamedTuple):
    """A VEVENT, which may go into several calendars."""

    uid: str
    dates: tuple[date, ...]
    begins: int  # minutes after midnight
    ends: int
    title: str
    location: str = ""
    about: str = ""
    status: str = ""


def _line(name: str, value: vInt | vRecur | vDDDTypes | vDDDLists) -> bytes:
    return icalendar.Event().content_line(name, value).to_ical() + b"\r\n"


def _text(name: str, text: str) -> bytes:
    """The library's own escaping would take the N after a backslash for a line break."""
    plain = re.sub(r"[\x00-\x08\x0b-\x1f\x7f]", " ", text.replace("\r\n", "\n"))
    escaped = re.sub(r"[\\;,]", r"\\\g<0>", plain).replace("\n", "\\n")
    return Contentline(f"{name}:{escaped}").to_ical() + b"\r\n" if text else b""


class _Writer:
    """Most lines stand in many events, and the library is slow, so each is written once."""

    def __init__(self, timezone: str, sequence: int) -> None:
        self.zone = ZoneInfo(timezone)
        self.stamp = _line("DTSTAMP", vDDDTypes(datetime.now(UTC).replace(microsecond=0)))
        self.sequence = _line("SEQUENCE", vInt(sequence))
        self.text = cache(_text)
        self.moment = cache(self._moment)
        self.rule = cache(self._rule)

    def at(self, day: date, minutes: int) -> datetime:
        return datetime.combine(day, time(), self.zone) + timedelta(minutes=minutes)

    def _moment(self, name: str, day: date, minutes: int) -> bytes:
        return _line(name, vDDDTypes(self.at(day, minutes)))

    def _rule(self, dates: tuple[date, ...], begins: int) -> bytes:
        first, last = dates[0], dates[-1]
        step = math.gcd(*((day - first).days for day in dates)) or 7
        regular = [first + timedelta(offset) for offset in range(0, (last - first).days + 1, step)]
        frequency, interval = ("daily", step) if step % 7 else ("weekly", step // 7)
        rule = vRecur(freq=frequency, count=len(regular))
        if interval > 1:
            rule["interval"] = interval
        lines = _line("RRULE", rule)
        if skipped := sorted(set(regular) - set(dates)):
            lines += _line("EXDATE", vDDDLists([self.at(day, begins) for day in skipped]))
        return lines

    def event(self, entry: _Entry, instance: bytes = b"", rule: bytes = b"") -> bytes:
        lines = [
            b"BEGIN:VEVENT\r\n",
            self.text("SUMMARY", entry.title),
            self.moment("DTSTART", entry.dates[0], entry.begins),
            self.moment("DTEND", entry.dates[0], entry.ends),
            self.stamp,
            self.text("UID", entry.uid),
            instance,
            self.sequence,
            rule,
            self.text("DESCRIPTION", entry.about),
            self.text("LOCATION", entry.location),
            self.text("STATUS", entry.status),
            b"END:VEVENT\r\n",
        ]
        return b"".join(lines)

    def recurring(self, entry: _Entry) -> bytes:
        return self.event(entry, rule=self.rule(entry.dates, entry.begins))

    def single(self, entry: _Entry, in_place_of: Spot) -> bytes:
        instance = self.moment("RECURRENCE-ID", in_place_of.date, in_place_of.begins)
        return self.event(entry, instance)


def _about(record: Record, look: Look, lecturers: tuple[str, ...], remark: str) -> str:
    what = f"{look.meeting}, {look.type or 'class'}"
    facts = [what, ", ".join(record.names_of(lecturers)), ", ".join(look.groups), remark]
    return "\n".join(filter(None, facts))


def _altered(record: Record, look: Look, usual: _Entry, lesson: DatedLesson) -> _Entry:
    planned, now = lesson.planned, lesson.now
    entry = usual._replace(dates=(now.date,), begins=now.begins, ends=now.ends, status="")
    if now != planned:
        remark = f"Planned for {in_words(planned.date)} {planned.hours} {planned.room}".strip()
        about = _about(record, look, now.lecturers, remark)
        entry = entry._replace(about=about, location=now.room or look.location)
    if lesson.cancelled:  # not every calendar program shows the status
        entry = entry._replace(title=f"Cancelled: {look.title}", status="CANCELLED")
    return entry


def _passes_a_neighbour(event: Event, altered: list[DatedLesson], lesson: DatedLesson) -> bool:
    """Outlook refuses an instance of a series that reaches or passes the one next to it."""
    planned, now = lesson.planned.date, lesson.now.date
    others = [(day, day) for day in event.dates]
    others += [(each.planned.date, each.now.date) for each in altered]
    return now != planned and any(
        (now <= is_on if was_on < planned else is_on <= now)
        for was_on, is_on in others
        if was_on != planned
    )


def _lessons(
    writer: _Writer, succession: Succession, event: Event, altered: list[DatedLesson], status: str
) -> Iterator[tuple[str, bytes]]:
    """An event's part in each calendar, which has just the dates that concern its owner."""
    record, look = succession.record, event.look
    about = _about(record, look, look.lecturers, look.weeks)
    hours = look.begins, look.ends
    usual = _Entry(event.uid, event.dates, *hours, look.title, look.location, about, status)
    dates = {key: set(event.dates) for key in look.calendars}
    singles = []
    for lesson in altered:
        planned, entry = lesson.planned, _altered(record, look, usual, lesson)
        owners = calendars_with(succession.problem, look, lesson)
        for own in dates.values():
            own.discard(planned.date)
        if _passes_a_neighbour(event, altered, lesson):
            text = writer.event(entry._replace(uid=digest(event.uid, "moved", planned.date)))
        else:
            text = writer.single(entry, in_place_of=planned)
            for key in owners:
                dates.setdefault(key, set()).add(planned.date)
        singles += [(key, text) for key in owners]
    for key, own in dates.items():
        if own:
            yield key, writer.recurring(usual._replace(dates=tuple(sorted(own))))
    yield from singles


def _bookings(
    writer: _Writer, problem: Problem, record: Record, students: bool
) -> Iterator[tuple[str, bytes]]:
    for booking, uid, name, keys in shown_bookings(problem, record, students):
        rooms = ", ".join(booking.rooms)
        entry = _Entry(uid, booking.dates, booking.begins, booking.ends, name, rooms)
        yield from product(keys, [writer.recurring(entry)])


def _former_paths(succession: Succession, paths: dict[str, str]) -> Iterator[tuple[str, str]]:
    """Each path that a calendar had before a renaming, with today's. People have subscribed."""
    taken = {path.casefold() for path in paths.values()}  # as some file systems compare them
    for key, id in renamed_in(succession.problem, succession.record.new_ids).items():
        if path := paths.get(f"{key.partition('/')[0]}/{id}"):
            former = calendar_paths([key])[key]
            if former.casefold() not in taken:
                taken.add(former.casefold())
                yield former, path


def calendars(
    succession: Succession, weeks: list[Week], caution: str, students: bool
) -> dict[str, bytes]:
    term, record, dates = succession.term, succession.record, succession.problem.term
    assert dates
    writer = _Writer(dates.timezone, succession.sequence)
    altered, entries = defaultdict(list), defaultdict(list)
    for lesson in (each for each in record.altered if each.state):
        altered[lesson.uid].append(lesson)
    for event in record.events:
        status = "TENTATIVE" if caution and event.dates[-1] >= succession.when.since.date() else ""
        for key, text in _lessons(writer, succession, event, altered[event.uid], status):
            entries[key].append(text)
    for key, text in _bookings(writer, succession.problem, record, students):
        entries[key].append(text)

    zone = time_zone(dates.timezone, dates.first_day.year, dates.last_day.year).to_ical()
    names, files = {f"{week.role}/{week.id}": week.name for week in weeks}, {}
    paths = calendar_files(term, record, weeks)
    for key, path in paths.items():
        title = noted(names.get(key, key.partition("/")[2]), succession.problem.name)
        if caution:
            title += f" ({caution})"
        files[path] = b"".join([_OPENING, _text("X-WR-CALNAME", title), zone, *entries[key], _END])
    return files | {former: files[path] for former, path in _former_paths(succession, paths)}
