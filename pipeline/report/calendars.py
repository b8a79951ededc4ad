"""An iCalendar file for each room, group and lecturer."""

import math
import re
from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

import icalendar
from icalendar import vText

from pipeline.record.events import Event
from pipeline.record.file_names import file_names
from pipeline.record.record import Record
from pipeline.report.timezones import time_zone
from pipeline.report.weeks import Week
from stages.problem import Term

_END = b"END:VCALENDAR\r\n"


class _Text(vText):
    """Escaped as RFC 5545 says.

    The library's own text would take the N after a backslash for a line break.
    """

    def to_ical(self) -> bytes:
        text = re.sub(r"[\x00-\x08\x0b-\x1f\x7f]", " ", str(self).replace("\r\n", "\n"))
        return re.sub(r"[\\;,]", r"\\\g<0>", text).replace("\n", "\\n").encode()


def _serialised(event: Event, zone: ZoneInfo, now: datetime, tentative: bool) -> bytes:
    def at(day: date, minutes: int) -> datetime:
        return datetime.combine(day, time(), zone) + timedelta(minutes=minutes)

    first, last = event.dates[0], event.dates[-1]
    entry = icalendar.Event()
    entry.add("uid", event.uid)
    entry.add("dtstamp", now)
    # Each publication outranks the one before.
    entry.add("sequence", int(now.timestamp()) - 1_700_000_000)
    entry.add("dtstart", at(first, event.begins))
    entry.add("dtend", at(first, event.ends))

    step = math.gcd(*((day - first).days for day in event.dates)) or 7
    regular = [first + timedelta(offset) for offset in range(0, (last - first).days + 1, step)]
    rule = {"freq": "weekly", "count": len(regular)}
    entry.add("rrule", rule | {"interval": step // 7} if step > 7 else rule)
    if skipped := [day for day in regular if day not in event.dates]:
        entry.add("exdate", [at(day, event.begins) for day in skipped])

    texts = {"summary": event.title, "location": event.location, "description": event.about}
    if tentative:
        texts["status"] = "TENTATIVE"
    entry.update({name: _Text(text) for name, text in texts.items() if text})
    return entry.to_ical()


def calendars(term: Term, record: Record, weeks: list[Week], caution: str) -> dict[str, bytes]:
    now = datetime.now(UTC).replace(microsecond=0)
    names = {f"{week.role}/{week.id}": week.name for week in weeks}
    events: dict[str, list[bytes]] = {key: [] for key in names}
    for event in record.events:
        is_past = record.settled is not None and event.dates[-1] < record.settled
        # An event is in several calendars, so it is serialised once and spliced in.
        text = _serialised(event, ZoneInfo(term.timezone), now, bool(caution) and not is_past)
        for key in event.calendars:
            events.setdefault(key, []).append(text)

    zone = time_zone(term.timezone, term.first_day.year, term.last_day.year).to_ical()
    files = {}
    for role in ("room", "group", "lecturer"):
        ids = [key.partition("/")[2] for key in events if key.startswith(f"{role}/")]
        for id, name in zip(ids, file_names(ids), strict=True):
            title = names.get(f"{role}/{id}", id)
            if caution:
                title += f" ({caution})"
            head = {
                "version": "2.0",
                "prodid": "-//Urnik//Timetable//EN",
                "x-wr-calname": _Text(title),
            }
            opening = icalendar.Calendar(head).to_ical().removesuffix(_END)
            files[f"calendars/{role}s/{name}.ics"] = b"".join(
                [opening, zone, *events[f"{role}/{id}"], _END]
            )
    return files
