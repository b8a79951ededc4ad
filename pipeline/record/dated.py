"""The record's events as single lessons, and what has become of each since the last publication."""

import contextlib
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path

from pipeline.record.events import Event
from pipeline.record.lessons import ChangeRow, change_columns
from stages.dated.lessons import DatedLesson, Spot
from stages.problem import Problem
from stages.week import WEEKDAYS, clock

LESSONS = "lessons.csv"
LESSON_COLUMNS = ("date", "start", "end", "meeting", "room", "lecturers", "groups", "state")
DATE_COLUMNS = ("old_date", "new_date")  # of changes.csv, where a single lesson has changed


def is_list_of_lessons(path: Path) -> bool:
    """Whether Urnik wrote this file. A user may have a table of the same name."""
    with contextlib.suppress(OSError):
        if path.name == LESSONS:
            with path.open("rb") as file:
                return file.readline(200).strip() == ",".join(LESSON_COLUMNS).encode()
    return False


def _ids(event: Event, role: str) -> list[str]:
    return [key.partition("/")[2] for key in event.calendars if key.startswith(f"{role}/")]


def course_and_type(problem: Problem, event: Event) -> tuple[str, str]:
    meeting = problem.meeting.get(event.meeting)
    if meeting and event.title.endswith(f" ({meeting.type})"):
        return event.title.removesuffix(f" ({meeting.type})"), meeting.type
    course, _, kind = event.title.removesuffix(")").rpartition(" (")
    return (course, kind) if course else (event.title, "class")


def planned_lessons(problem: Problem, events: Iterable[Event]) -> list[DatedLesson]:
    """An event is also in the calendars of its room's parts, and of the groups that its subgroups
    were cut from.
    """
    calendar, wholes = problem.calendar, {group.part_of for group in problem.groups}
    bells = [
        (calendar.minute(at), calendar.end_minute(at + 1)) for at in range(calendar.slots_per_day)
    ]
    lessons = []
    for event in events:
        room = event.location if event.location in _ids(event, "room") else ""
        lecturers, groups = tuple(_ids(event, "lecturer")), _ids(event, "group")
        own = [id for id in groups if id not in wholes] or groups
        slots = sum(event.begins <= (begins + ends) // 2 < event.ends for begins, ends in bells)
        about = (
            event.uid,
            event.meeting,
            course_and_type(problem, event)[0],
            max(1, slots),
            tuple(own),
        )
        for date in event.dates:
            spot = Spot(date, event.begins, event.ends, room, lecturers)
            lessons.append(DatedLesson(*about, spot, spot))
    return lessons


def _cells(side: str, lesson: DatedLesson | None) -> ChangeRow:
    if not lesson or lesson.cancelled:
        return {}
    spot = lesson.now
    return {
        "old_date" if side == "from" else "new_date": str(spot.date),
        f"{side}_day": WEEKDAYS[spot.date.weekday()][:3].capitalize(),
        f"{side}_start": clock(spot.begins),
        f"{side}_end": clock(spot.ends),
        f"{side}_room": spot.room,
    }


def _what(old: DatedLesson, new: DatedLesson | None) -> str:
    if not new or new.cancelled:
        return "" if old.cancelled else "cancelled"
    if old.cancelled:
        return "restored"
    if old.now[:3] != new.now[:3]:
        return "time"
    if old.now.room != new.now.room:
        return "room"
    return "lecturers" if old.now.lecturers != new.now.lecturers else ""


def dated_changes(
    problem: Problem, before: Iterable[DatedLesson], lessons: Iterable[DatedLesson]
) -> Iterator[ChangeRow]:
    """Rows for changes.csv. `before` need hold only the lessons that were not as planned."""
    old, new = ({lesson.key: lesson for lesson in side} for side in (before, lessons))
    enrolled: Counter[str] = Counter()
    for picks in problem.enrolments:
        enrolled.update(dict.fromkeys(picks.meetings, picks.students))
    keys = old.keys() | {key for key, lesson in new.items() if lesson.state}
    for key in sorted(keys, key=lambda key: (key[1], key[2], key)):
        was, now = old.get(key) or new[key].as_planned, new.get(key)
        if not (what := _what(was, now)):
            continue
        row = dict.fromkeys((*change_columns(None), *DATE_COLUMNS), "")
        row |= _cells("from", was) | _cells("to", now)
        teams = [each.now.lecturers for each in (was, now) if each and not each.cancelled]
        row |= {"meeting": was.meeting, "change": what, "course": was.course}
        row["lecturers"] = ";".join(dict.fromkeys(id for team in teams for id in team))
        row["groups"], row["students"] = ";".join(was.groups), str(enrolled[was.meeting] or "")
        if teams[0] != teams[-1]:
            row["from_lecturers"], row["to_lecturers"] = map(";".join, teams)
        yield row
