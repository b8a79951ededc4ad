"""An iCalendar file for each room, group and lecturer."""

import re
import uuid
from collections import Counter
from datetime import UTC, datetime, time, timedelta
from zoneinfo import ZoneInfo

from icalendar import Calendar, Event, Timezone, vText

from pipeline.report.weeks import Week
from stages.problem import Problem, Term
from stages.timetable import Block, Timetable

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


def _text(value: str) -> vText:
    return vText(re.sub(r"[\x00-\x08\x0b-\x1f\x7f]", " ", value.replace("\r\n", "\n")))


def _event(problem: Problem, term: Term, block: Block, number: int, now: datetime) -> bytes:
    """`number` counts the meeting's blocks. The UID holds no time or room, so a block that moves keeps it."""
    first = term.first_day + timedelta((term.weekdays[block.day] - term.first_day.weekday()) % 7)
    weekly = [first + timedelta(weeks=week) for week in range((term.last_day - first).days // 7 + 1)]
    if not (days := [day for day in weekly if day not in term.holidays]):
        return b""
    meeting, event, zone = problem.meeting[block.meeting], Event(), ZoneInfo(term.timezone)
    start, end = (timedelta(minutes=problem.calendar.minute(slot)) for slot in (block.start, block.end))
    event.add("uid", str(_digest(term.first_day.isoformat(), meeting.id, meeting.course, number)))
    event.add("dtstamp", now)
    event.add("sequence", int(now.timestamp()) - 1_700_000_000)  # each publication outranks the one before
    event.add("dtstart", datetime.combine(days[0], time(), zone) + start)
    event.add("dtend", datetime.combine(days[0], time(), zone) + end)
    event.add("rrule", {"freq": "weekly", "count": (days[-1] - days[0]).days // 7 + 1})
    if off := [day for day in weekly if days[0] < day < days[-1] and day in term.holidays]:
        event.add("exdate", [datetime.combine(day, time(), zone) + start for day in off])
    lecturers = ", ".join(problem.lecturer[id].name or id for id in meeting.lecturers)
    event.add("summary", _text(meeting.course or meeting.id))
    event.add("location", _text(block.room))
    event.add(
        "description",
        _text("\n".join(filter(None, [f"{meeting.id}, {meeting.type}", lecturers, ", ".join(meeting.groups)]))),
    )
    return event.to_ical()


def calendars(problem: Problem, term: Term, timetable: Timetable, weeks: list[Week]) -> dict[str, bytes]:
    now, seen, events = datetime.now(UTC).replace(microsecond=0), Counter[str](), {}
    for index, block in sorted(enumerate(timetable), key=lambda pair: pair[1].length):
        seen[block.meeting] += 1
        events[index] = _event(problem, term, block, seen[block.meeting], now)
    margin = timedelta(days=370)
    zone = Timezone.from_tzinfo(
        ZoneInfo(term.timezone), term.timezone, term.first_day - margin, term.last_day + margin
    ).to_ical()
    files = {}
    for role in ("room", "group", "lecturer"):
        own = [week for week in weeks if week.role == role]
        for week, name in zip(own, file_names([week.id for week in own]), strict=True):
            head = Calendar({"version": "2.0", "prodid": "-//Urnik//Timetable//EN", "x-wr-calname": _text(week.name)})
            # An event is in several calendars, so it is serialised once and spliced in.
            parts = [head.to_ical().removesuffix(_END), zone, *(events[index] for index in week.blocks), _END]
            files[f"calendars/{role}s/{name}.ics"] = b"".join(parts)
    return files
