"""An iCalendar file for each room, group and lecturer."""

import re
import uuid
from collections import Counter
from datetime import UTC, datetime, time, timedelta
from zoneinfo import ZoneInfo

from icalendar import Calendar, Event, vText

from pipeline.edition import Edition
from pipeline.report.timezones import time_zone
from pipeline.report.weeks import Week
from stages.problem import Problem, Term
from stages.timetable import Block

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


def _event(problem: Problem, term: Term, block: Block, name: str, now: datetime, tentative: bool) -> bytes:
    """`name` tells the block from its meeting's others, and stays with it when it moves."""
    first = term.first_day + timedelta((term.weekdays[block.day] - term.first_day.weekday()) % 7)
    weekly = [first + timedelta(weeks=week) for week in range((term.last_day - first).days // 7 + 1)]
    if not (days := [day for day in weekly if day not in term.holidays]):
        return b""
    meeting, event, zone = problem.meeting[block.meeting], Event(), ZoneInfo(term.timezone)
    start = timedelta(minutes=problem.calendar.minute(block.start))
    end = timedelta(minutes=problem.calendar.end_minute(block.end))
    event.add("uid", str(_digest(term.first_day.isoformat(), meeting.id, name)))
    event.add("dtstamp", now)
    event.add("sequence", int(now.timestamp()) - 1_700_000_000)  # each publication outranks the one before
    event.add("dtstart", datetime.combine(days[0], time(), zone) + start)
    event.add("dtend", datetime.combine(days[0], time(), zone) + end)
    event.add("rrule", {"freq": "weekly", "count": (days[-1] - days[0]).days // 7 + 1})
    if off := [day for day in weekly if days[0] < day < days[-1] and day in term.holidays]:
        event.add("exdate", [datetime.combine(day, time(), zone) + start for day in off])
    lecturers = ", ".join(problem.lecturer[id].name or id for id in meeting.lecturers)
    about = "\n".join(filter(None, [f"{meeting.id}, {meeting.type}", lecturers, ", ".join(meeting.groups)]))
    texts = {
        "summary": f"{meeting.course or meeting.id} ({meeting.type})",
        "location": block.room,
        "description": about,
    }
    event.update({key: _Text(text) for key, text in (texts | {"status": "TENTATIVE" * tentative}).items() if text})
    return event.to_ical()


def calendars(problem: Problem, term: Term, timetable: Edition, weeks: list[Week], caution: str) -> dict[str, bytes]:
    now, names = datetime.now(UTC).replace(microsecond=0), timetable.event_names()
    events = [_event(problem, term, *named, now, bool(caution)) for named in zip(timetable, names, strict=True)]
    zone = time_zone(term.timezone, term.first_day.year, term.last_day.year).to_ical()
    files = {}
    for role in ("room", "group", "lecturer"):
        own = [week for week in weeks if week.role == role]
        for week, name in zip(own, file_names([week.id for week in own]), strict=True):
            title = _Text(f"{week.name} ({caution})" if caution else week.name)
            head = Calendar({"version": "2.0", "prodid": "-//Urnik//Timetable//EN", "x-wr-calname": title})
            # An event is in several calendars, so it is serialised once and spliced in.
            parts = [head.to_ical().removesuffix(_END), zone, *(events[index] for index in week.blocks), _END]
            files[f"calendars/{role}s/{name}.ics"] = b"".join(parts)
    return files
