"""An iCalendar file for each room, group and lecturer."""

import math
import re
import uuid
from collections import Counter
from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

from icalendar import Calendar, Event, vText

from pipeline.edition.history import History, Lesson
from pipeline.report.dates import teaching_dates
from pipeline.report.timezones import time_zone
from pipeline.report.weeks import Week
from stages.problem import Problem, Term, weeks_meet

_END = b"END:VCALENDAR\r\n"
_SAFE_NAME = re.compile(r"(?!(con|prn|aux|nul|com\d|lpt\d)(\.|$))\w([\w .-]{0,58}[\w.-])?", re.I)


def _digest(*parts: object) -> uuid.UUID:
    return uuid.uuid5(uuid.NAMESPACE_OID, repr(("urnik", *parts)))


def file_names(ids: list[str]) -> list[str]:
    """An id as it is, if every file system takes it and tells it from the others. Otherwise a likeness and a digest."""
    alike = Counter(id.casefold() for id in ids)
    return [
        id
        if _SAFE_NAME.fullmatch(id) and alike[id.casefold()] == 1
        else re.sub(r"[^\w-]", "_", id)[:40] + f"~{_digest(id).hex[:8]}"
        for id in ids
    ]


class _Text(vText):
    """Escaped as RFC 5545 says. The library's own text would take the N after a backslash for a line break."""

    def to_ical(self) -> bytes:
        text = re.sub(r"[\x00-\x08\x0b-\x1f\x7f]", " ", str(self).replace("\r\n", "\n"))
        return re.sub(r"[\\;,]", r"\\\g<0>", text).replace("\n", "\\n").encode()


def _event(term: Term, lesson: Lesson, days: list[date], now: datetime, tentative: bool, *key: str) -> bytes:
    """The lesson on these dates, which are all one weekday."""
    event, zone = Event(), ZoneInfo(term.timezone)

    def at(day: date, minutes: int) -> datetime:
        return datetime.combine(day, time(), zone) + timedelta(minutes=minutes)

    event.add("uid", str(_digest(term.first_day.isoformat(), lesson.meeting, lesson.name, *key)))
    event.add("dtstamp", now)
    event.add("sequence", int(now.timestamp()) - 1_700_000_000)  # each publication outranks the one before
    event.add("dtstart", at(days[0], lesson.begins))
    event.add("dtend", at(days[0], lesson.ends))
    step = math.gcd(*((day - days[0]).days for day in days)) or 7
    regular = [days[0] + timedelta(offset) for offset in range(0, (days[-1] - days[0]).days + 1, step)]
    event.add("rrule", {"freq": "weekly", "count": len(regular)} | ({"interval": step // 7} if step > 7 else {}))
    if off := [day for day in regular if day not in days]:
        event.add("exdate", [at(day, lesson.begins) for day in off])
    texts = {"summary": lesson.title, "location": lesson.location, "description": lesson.about}
    event.update({name: _Text(text) for name, text in (texts | {"status": "TENTATIVE" * tentative}).items() if text})
    return event.to_ical()


def _events(term: Term, lesson: Lesson, dates: list[tuple[date, int]], now: datetime, tentative: bool) -> bytes:
    """A date that is taught as another day is an event of its own, since Outlook would ignore an RDATE."""
    until, past = lesson.until or "9999", (lesson.since, lesson.until) if lesson.until else ()
    days = [
        day for day, week in dates if weeks_meet(lesson.weeks, 1 << week) and lesson.since <= day.isoformat() < until
    ]
    usual = [day for day in days if day.weekday() == term.weekdays[lesson.day]]
    series = [(usual, past)] * bool(usual) + [([day], (day.isoformat(),)) for day in days if day not in usual]
    return b"".join(_event(term, lesson, own, now, tentative and not past, *key) for own, key in series)


def calendars(problem: Problem, term: Term, history: History, weeks: list[Week], caution: str) -> dict[str, bytes]:
    now, dates = datetime.now(UTC).replace(microsecond=0), teaching_dates(term, problem.calendar.weeks)
    names = {f"{week.role}/{week.id}": week.name for week in weeks}
    events: dict[str, list[bytes]] = {key: [] for key in names}
    for lesson in history:
        # An event is in several calendars, so it is serialised once and spliced in.
        text = _events(term, lesson, dates[lesson.day], now, bool(caution)) if lesson.begins < lesson.ends else b""
        for key in lesson.calendars:
            events.setdefault(key, []).append(text)
    zone = time_zone(term.timezone, term.first_day.year, term.last_day.year).to_ical()
    files = {}
    for role in ("room", "group", "lecturer"):
        ids = [key.partition("/")[2] for key in events if key.startswith(f"{role}/")]
        for id, name in zip(ids, file_names(ids), strict=True):
            title = _Text(names.get(f"{role}/{id}", id) + f" ({caution})" * bool(caution))
            head = Calendar({"version": "2.0", "prodid": "-//Urnik//Timetable//EN", "x-wr-calname": title})
            parts = [head.to_ical().removesuffix(_END), zone, *events[f"{role}/{id}"], _END]
            files[f"calendars/{role}s/{name}.ics"] = b"".join(parts)
    return files
