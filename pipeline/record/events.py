"""Recurring calendar events: a block's lessons, as far as they are alike."""

import uuid
from collections.abc import Iterable, Iterator
from datetime import date
from typing import NamedTuple

from stages.dated.lessons import DatedLesson, Spot
from stages.dated.subgroups import whole_of
from stages.problem import Meeting, Problem
from stages.told import Lesson


class Look(NamedTuple):
    """All that a calendar says of a lesson, but its date."""

    meeting: str
    course: str
    type: str
    weeks: str
    begins: int  # minutes after midnight
    ends: int
    slots: int
    room: str
    lecturers: tuple[str, ...]
    groups: tuple[str, ...]
    location: str
    calendars: tuple[str, ...]  # like `group/MA1`
    wording: str = ""  # its title, where the first release gave it another than today's

    @classmethod
    def of(cls, problem: Problem, lesson: Lesson) -> "Look":
        meeting = problem.meeting.get(lesson.meeting) or Meeting(lesson.meeting, ())
        return cls(
            **{name: getattr(lesson, name) for name in cls._fields if name in Lesson._fields},
            location=where(meeting, lesson.room),
            calendars=calendars_of(problem, lesson.room, lesson.lecturers, lesson.groups),
        )

    @property
    def title(self) -> str:
        return self.wording or f"{self.course or self.meeting} ({self.type or 'class'})"

    def on(self, day: date, uid: str, is_stray: bool = False) -> DatedLesson:
        spot = Spot(day, self.begins, self.ends, self.room, self.lecturers)
        about = uid, self.meeting, self.course or self.meeting, self.slots, self.groups
        return DatedLesson(*about, spot, spot, is_stray=is_stray)


class Event(NamedTuple):
    uid: str
    key: str  # of its block
    look: Look
    dates: tuple[date, ...]  # all on one weekday

    def lessons(self) -> Iterator[DatedLesson]:
        return (self.look.on(day, self.uid) for day in self.dates)


def digest(*parts: object) -> str:
    return str(uuid.uuid5(uuid.NAMESPACE_OID, repr(("urnik", *parts))))


def where(meeting: Meeting, room: str) -> str:
    return room or ("online or elsewhere" if meeting.no_room else "")


def calendars_of(
    problem: Problem, room: str, lecturers: tuple[str, ...], groups: tuple[str, ...]
) -> tuple[str, ...]:
    halves = problem.room[room].made_of if room in problem.room else ()
    wider = [whole_of(problem, id) for id in groups]
    cut_since = [part for id in groups for part in problem.places.subgroups.get(id, ())]
    whose = {"room": [room, *halves], "lecturer": lecturers, "group": [*groups, *wider, *cut_since]}
    return tuple(sorted({f"{role}/{id}" for role, ids in whose.items() for id in ids if id}))


def owners(calendars: Iterable[str], role: str) -> list[str]:
    """The ids of the rooms, lecturers or groups that have these calendars."""
    return [key.partition("/")[2] for key in calendars if key.startswith(f"{role}/")]


def names_of(problem: Problem, lecturers: Iterable[str]) -> list[str]:
    return [problem.lecturer[id].name or id if id in problem.lecturer else id for id in lecturers]
