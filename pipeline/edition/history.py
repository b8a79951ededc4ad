"""What is taught from when until when, over all the changes of a term."""

import contextlib
import json
from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple

from stages.problem import Meeting, Problem, people
from stages.timetable import Block

LEDGER = "calendars/events.json"  # which event each block is, in the calendars beside it, and the term's history


class Lesson(NamedTuple):
    """A block for part of a term. It needs no table, since the tables may have changed since."""

    meeting: str
    day: int
    begins: int  # minutes
    ends: int
    room: str
    weeks: int
    calendars: tuple[str, ...]  # like `group/MA1`
    name: str  # of its event
    title: str
    about: str
    location: str
    since: str = ""  # dates; empty is the term's start, or its end
    until: str = ""  # the first on which it is no longer taught

    @classmethod
    def of(cls, problem: Problem, block: Block, name: str) -> "Lesson":
        meeting, calendar = problem.meeting.get(block.meeting) or Meeting(block.meeting, ()), problem.calendar
        rooms = (block.room, *problem.room[block.room].made_of) if block.room in problem.room else (block.room,)
        wider = [("group", problem.group[id].part_of) for id in meeting.groups]
        whose = dict.fromkeys(
            f"{role}/{id}" for role, id in [*(("room", id) for id in rooms), *people(meeting), *wider] if id
        )
        lecturers = ", ".join(problem.lecturer[id].name or id for id in meeting.lecturers)
        facts = [
            f"{meeting.id}, {meeting.type}",
            lecturers,
            ", ".join(meeting.groups),
            calendar.in_weeks(meeting.weeks),
        ]
        hours = calendar.minute(block.start), calendar.end_minute(block.end)
        texts = (
            f"{meeting.course or meeting.id} ({meeting.type})",
            "\n".join(filter(None, facts)),
            where(meeting, block),
        )
        return cls(meeting.id, block.day, *hours, block.room, meeting.weeks, tuple(whose), name, *texts)


def where(meeting: Meeting, block: Block) -> str:
    return block.room or ("online or elsewhere" if meeting.no_room else "")


History = tuple[Lesson, ...]
PLACE, SUBSTANCE = 5, 7  # so many of a lesson's fields say where it is, and what would make it another


def _matched(history: History, lessons: list[Lesson], fields: int) -> tuple[list[Lesson | None], list[Lesson]]:
    """For each lesson, the running one that is alike in its first fields; and the running ones that are left over."""
    running = defaultdict(list)
    for old in (old for old in history if not old.until):
        running[old[:fields]].append(old)
    twins = [running[new[:fields]].pop() if running.get(new[:fields]) else None for new in lessons]
    return twins, [old for some in running.values() for old in some]


def corrected(history: History, lessons: list[Lesson], keep_twins: bool = False) -> History:
    """These lessons in place of the running ones, for as long as those have run."""
    twins, gone = _matched(history, lessons, PLACE)
    began = {key: old.since for old in gone for key in (old.meeting, (old.meeting, old.name))}
    now = [
        twin
        if twin and keep_twins
        else new._replace(since=twin.since if twin else began.get((new.meeting, new.name), began.get(new.meeting, "")))
        for new, twin in zip(lessons, twins, strict=True)
    ]
    return (*(old for old in history if old.until), *now)


def changed(history: History, lessons: list[Lesson], since: date) -> History:
    """These lessons from that date on, and before it what was taught."""
    twins, gone = _matched(history, lessons, SUBSTANCE)
    day, ended = since.isoformat(), [old for old in history if old.until]
    past = [old._replace(until=min(old.until or day, day)) for old in ended + gone if old.since < day]
    now = [new._replace(since=min(twin.since, day) if twin else day) for new, twin in zip(lessons, twins, strict=True)]
    return (*past, *now)


def has_changes(history: History) -> bool:
    return any(lesson.since or lesson.until for lesson in history)


def to_json(problem: Problem, history: Iterable[Lesson]) -> dict[str, Any]:
    return {"first_day": problem.term and problem.term.first_day.isoformat(), "lessons": list(history)}


def history_in(folder: Path, problem: Problem) -> History:
    """This term's history in an output folder: beside its calendars, or in its summary if it has none."""
    for name in (LEDGER, "summary.json") if problem.term else ():
        with contextlib.suppress(OSError, ValueError, TypeError, LookupError, RecursionError):
            taught = json.loads((folder / name).read_bytes())["taught"]
            rows = [Lesson._make([*row[:6], tuple(map(str, row[6])), *map(str, row[7:])]) for row in taught["lessons"]]
            sound = all(
                0 <= row.day < len(problem.calendar.days) and 0 <= row.begins <= row.ends <= 1440 and row.weeks >= 0
                for row in rows
            )
            if sound and taught["first_day"] == to_json(problem, ())["first_day"]:
                return tuple(rows)
    return ()
