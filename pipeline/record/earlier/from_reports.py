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

from pipeline.record.earlier.shapes import OldEvent, OldRecord
from pipeline.record.events import digest
from pipeline.record.file_names import file_names
from stages.dated.dates import teaching_dates
from stages.problem import Problem, Term, weeks_meet
from stages.told import Lesson

MOST_DATES = 200  # of one event; a term lasts at most three years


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


def _event(text: str) -> OldEvent:
    event: Any = icalendar.Event.from_ical(text)
    first = event.start.date()
    step = timedelta(weeks=event["rrule"].get("interval", [1])[0])
    skipped = {each.dt.date() for each in event["exdate"].dts} if "exdate" in event else set()
    regular = (
        first + number * step for number in range(min(MOST_DATES, event["rrule"]["count"][0]))
    )
    about = str(event["description"])
    return OldEvent(
        uid=str(event["uid"]),
        meeting=about.partition("\n")[0].rpartition(", ")[0],
        begins=60 * event.start.hour + event.start.minute,
        ends=60 * event.end.hour + event.end.minute or 1440,
        title=str(event["summary"]),
        about=about,
        location=str(event.get("location", "")),
        calendars=(),
        dates=tuple(day for day in regular if day not in skipped),
    )


def _events_in_calendars(folder: Path, known: list[str]) -> list[OldEvent]:
    """`known` are calendars like `group/MA1`, whose files may have other names."""
    holders = defaultdict(list)
    for role in ("room", "lecturer", "group"):
        ids = list(
            dict.fromkeys(key.partition("/")[2] for key in known if key.startswith(f"{role}/"))
        )
        id_of = dict(zip(file_names(ids), ids, strict=True))
        for path in sorted(folder.glob(f"{role}s/*.ics")):
            for text in re.findall(
                r"^BEGIN:VEVENT$.*?^END:VEVENT$", path.read_text("utf-8"), re.S | re.M
            ):
                holders[text].append(f"{role}/{id_of.get(path.stem, path.stem)}")
    return [
        _event(text)._replace(calendars=tuple(calendars)) for text, calendars in holders.items()
    ]


def _events_in_history(term: Term, cycle: int, row: _Taught) -> Iterator[OldEvent]:
    taught = teaching_dates(term, cycle)[row.day]
    dates = [day for day, week in taught if weeks_meet(row.weeks, 1 << week)]
    dates = [day for day in dates if row.since <= day.isoformat() < (row.until or "9999")]
    usual = tuple(day for day in dates if day.weekday() == term.weekdays[row.day])
    series: dict[tuple[date, ...], tuple[str, ...]] = {
        usual: (row.since, row.until) if row.until else ()
    }
    series |= {(day,): (day.isoformat(),) for day in dates if day not in usual}
    for own, key in series.items():
        if own:
            uid = digest(term.first_day.isoformat(), row.meeting, row.name, *key)
            texts = row.title, row.about, row.location
            yield OldEvent(
                uid, row.meeting, row.begins, row.ends, *texts, tuple(row.calendars), own
            )


def _lesson_in_history(problem: Problem, row: _Taught) -> Lesson:
    calendar = problem.calendar
    course, _, kind = row.title.removesuffix(")").rpartition(" (")
    groups = [key.removeprefix("group/") for key in row.calendars if key.startswith("group/")]
    return Lesson(
        meeting=row.meeting,
        day=calendar.days[row.day],
        begins=row.begins,
        ends=row.ends,
        room=row.room,
        slots=sum(
            row.begins <= calendar.minute(slot) < row.ends for slot in range(calendar.slots_per_day)
        ),
        course=course,
        type=kind,
        lecturers=tuple(
            key.removeprefix("lecturer/") for key in row.calendars if key.startswith("lecturer/")
        ),
        groups=tuple(
            id for id in groups if not any(other.startswith(f"{id}/") for other in groups)
        ),
        weeks=str(calendar.in_weeks(row.weeks)),
        cycle=calendar.weeks,
        name=row.name,
    )


def _with_uids(problem: Problem, lessons: list[Lesson], events: list[OldEvent]) -> Iterator[Lesson]:
    """A lesson's event is the latest one of its meeting at its time and place."""
    of_meeting = defaultdict(list)
    for event in sorted(events, key=lambda event: event.dates[-1], reverse=True):
        of_meeting[event.meeting].append(event)
    weekday_of = (
        dict(zip(problem.calendar.days, problem.term.weekdays, strict=True)) if problem.term else {}
    )
    for lesson in lessons:
        for event in of_meeting[lesson.meeting]:
            same_time = (event.dates[0].weekday(), event.begins) == (
                weekday_of.get(lesson.day),
                lesson.begins,
            )
            if same_time and lesson.room in ("", event.location):
                of_meeting[lesson.meeting].remove(event)
                lesson = lesson._replace(key=event.uid)
                break
        yield lesson


def pieced_together(
    problem: Problem, calendars: Path, page: dict[str, Any], history: dict[str, Any]
) -> OldRecord | None:
    """`page` is the page's data, and `history` the content of events.json or else of
    summary.json.
    """
    rows = [_Taught(*row) for row in history.get("taught", {}).get("lessons", ())]
    if page:
        names = {
            (meeting, day, start): name
            for meeting, day, start, _, _, name in history.get("events", ())
        }
        lessons = list(_lessons_on_page(page, names))
    else:
        lessons = [_lesson_in_history(problem, row) for row in rows if not row.until]
    known = [f"{week['role']}/{week['id']}" for week in page.get("weeks", ())]
    events = _events_in_calendars(calendars, known + [key for row in rows for key in row.calendars])
    if (
        not events
        and problem.term
        and rows
        and history["taught"]["first_day"] == problem.term.first_day.isoformat()
    ):
        events = [
            event
            for row in rows
            for event in _events_in_history(problem.term, problem.calendar.weeks, row)
        ]
    if not lessons and not events:
        return None
    settled = max((day for row in rows for day in (row.since, row.until) if day), default=None)
    return OldRecord(
        lessons=tuple(_with_uids(problem, lessons, events)),
        events=tuple(events),
        settled=date.fromisoformat(settled) if settled else None,
    )
