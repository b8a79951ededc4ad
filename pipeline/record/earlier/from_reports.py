"""The record of the first two releases, pieced together from what they published.

The page holds the weekly lessons with their people, and the calendars hold the dates and UIDs. A
folder without reports has at most a history of changes in its summary, whose dates must be worked
out from today's config.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path
from typing import Any, NamedTuple

import icalendar

from pipeline.record.earlier.shapes import OldEvent, OldRecord, groups_in
from pipeline.record.events import digest, owners
from pipeline.record.file_names import calendar_paths
from stages.dated.dates import taught_as, weekdays_of
from stages.problem import Problem, Term, weeks_meet
from stages.told import Lesson

MOST_DATES = 200  # of one event; a term lasts at most three years
_EVENT = re.compile(r"^BEGIN:VEVENT$.*?^END:VEVENT$", re.S | re.M)


class _Taught(NamedTuple):
    """A row of the history under the key `taught`."""

    meeting: str
    day: int
    begins: int
    ends: int
    room: str
    weeks: int
    calendars: list[str]
    name: str
    title: str
    about: str
    location: str
    since: str
    until: str


def _minutes(time: str) -> int:
    hours, minutes = time.split(":")
    return 60 * int(hours) + int(minutes)


def _lessons_on_page(page: dict[str, Any], names: dict[tuple, str]) -> Iterator[Lesson]:
    starts = page["times"]
    ends = page.get("ends", starts)
    for block in page["blocks"]:
        start, length = block["start"], block["length"]
        if start >= 0 and start + length < len(ends):
            yield Lesson(
                meeting=block["meeting"],
                day=page["days"][block["day"]],
                begins=_minutes(starts[start]),
                ends=_minutes(ends[start + length]),
                room=block["room"],
                slots=length,
                course=block["course"],
                type=block["type"],
                lecturers=tuple(block["lecturers"]),
                groups=tuple(block["groups"]),
                weeks=block.get("turn", ""),
                cycle=page.get("cycle", 1),
                name=names.get((block["meeting"], block["day"], start), ""),
            )


def _event(text: str, calendars: tuple[str, ...]) -> OldEvent:
    event: Any = icalendar.Event.from_ical(text)
    first = event.start.date()
    step = timedelta(weeks=event["rrule"].get("interval", [1])[0])
    skipped = {each.dt.date() for each in event["exdate"].dts} if "exdate" in event else set()
    count = min(MOST_DATES, event["rrule"]["count"][0])
    regular = (first + number * step for number in range(count))
    about = str(event["description"])
    return OldEvent(
        uid=str(event["uid"]),
        meeting=about.partition("\n")[0].rpartition(", ")[0],
        begins=60 * event.start.hour + event.start.minute,
        ends=60 * event.end.hour + event.end.minute or 1440,
        title=str(event["summary"]),
        about=about,
        location=str(event.get("location", "")),
        calendars=calendars,
        dates=tuple(day for day in regular if day not in skipped),
    )


def _events_in_calendars(folder: Path, known: list[str]) -> list[OldEvent]:
    """`known` are calendars like `group/MA1`, whose files may have other names."""
    calendar_at = {path: key for key, path in calendar_paths(known).items()}
    holders = defaultdict(list)
    for role in ("room", "lecturer", "group"):
        for path in sorted(folder.glob(f"calendars/{role}s/*.ics")):
            key = calendar_at.get(path.relative_to(folder).as_posix(), f"{role}/{path.stem}")
            for text in _EVENT.findall(path.read_text("utf-8")):
                holders[text].append(key)
    return [_event(text, tuple(calendars)) for text, calendars in holders.items()]


def _events_in_history(term: Term, cycle: int, row: _Taught) -> Iterator[OldEvent]:
    taught = [(day, week) for day, (at, week) in taught_as(term, cycle).items() if at == row.day]
    dates = [day for day, week in taught if weeks_meet(row.weeks, 1 << week)]
    dates = [day for day in dates if row.since <= day.isoformat() < (row.until or "9999")]
    usual = tuple(day for day in dates if day.weekday() == term.weekdays[row.day])
    series = {usual: [row.since, row.until] if row.until else []}
    series |= {(day,): [day.isoformat()] for day in dates if day not in usual}
    look = row.meeting, row.begins, row.ends, row.title, row.about, row.location
    for own, key in series.items():
        if own:
            uid = digest(term.first_day.isoformat(), row.meeting, row.name, *key)
            yield OldEvent(uid, *look, tuple(row.calendars), own)


def _lesson_in_history(problem: Problem, row: _Taught) -> Lesson:
    calendar = problem.calendar
    course, _, kind = row.title.removesuffix(")").rpartition(" (")
    starts = map(calendar.minute, range(calendar.slots_per_day))
    return Lesson(
        meeting=row.meeting,
        day=calendar.days[row.day],
        begins=row.begins,
        ends=row.ends,
        room=row.room,
        slots=sum(row.begins <= start < row.ends for start in starts),
        course=course,
        type=kind,
        lecturers=tuple(owners(row.calendars, "lecturer")),
        groups=tuple(groups_in(row.calendars)),
        weeks=calendar.in_weeks(row.weeks),
        cycle=calendar.weeks,
        name=row.name,
    )


def _with_uids(problem: Problem, lessons: list[Lesson], events: list[OldEvent]) -> Iterator[Lesson]:
    """A lesson's event is the latest one of its meeting at its time and place."""
    of_meeting = defaultdict(list)
    for event in sorted(events, key=lambda event: event.dates[-1], reverse=True):
        of_meeting[event.meeting].append(event)
    weekdays = weekdays_of(problem)
    for lesson in lessons:
        time = weekdays.get(lesson.day), lesson.begins
        for event in of_meeting[lesson.meeting]:
            same_time = (event.dates[0].weekday(), event.begins) == time
            if same_time and lesson.room in ("", event.location):
                of_meeting[lesson.meeting].remove(event)
                lesson = lesson._replace(key=event.uid)
                break
        yield lesson


def pieced_together(
    problem: Problem, folder: Path, page: dict[str, Any], history: dict[str, Any]
) -> OldRecord | None:
    """`page` is the page's data, and `history` the content of events.json or else of
    summary.json.
    """
    rows = [_Taught(*row) for row in history.get("taught", {}).get("lessons", ())]
    if page:
        named = history.get("events", ())
        names = {(meeting, day, start): name for meeting, day, start, _, _, name in named}
        lessons = list(_lessons_on_page(page, names))
    else:
        lessons = [_lesson_in_history(problem, row) for row in rows if not row.until]
    known = [f"{week['role']}/{week['id']}" for week in page.get("weeks", ())]
    events = _events_in_calendars(folder, known + [key for row in rows for key in row.calendars])
    term, cycle = problem.term, problem.calendar.weeks
    if not events and term and rows and history["taught"]["first_day"] == str(term.first_day):
        events = [event for row in rows for event in _events_in_history(term, cycle, row)]
    if not lessons and not events:
        return None
    settled = max((day for row in rows for day in (row.since, row.until) if day), default=None)
    return OldRecord(
        lessons=tuple(_with_uids(problem, lessons, events)),
        events=tuple(events),
        settled=date.fromisoformat(settled) if settled else None,
    )
