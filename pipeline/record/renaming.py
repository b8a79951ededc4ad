"""Another id for a thing that stays the same. It changes how the past is called, and no lesson."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeVar

from pipeline.record.events import Look
from pipeline.record.lessons import lessons_by_meeting
from pipeline.record.record import Record
from pipeline.record.timeline import Timeline
from stages.dated.dates import weekdays_of
from stages.dated.lessons import DatedLesson, Spot
from stages.problem import Alteration, Problem
from stages.told import Lesson, Mending

Named = TypeVar("Named", Lesson, Look)


def renamed_id(id: str, new_ids: Mapping[str, str]) -> str:
    """A section or subgroup follows what it was cut from."""
    whole, slash, number = id.rpartition("/")
    if id not in new_ids and whole in new_ids and number.isdecimal():
        return new_ids[whole] + slash + number
    return new_ids.get(id, id)


class Renaming(NamedTuple):
    role: str  # meeting, room, lecturer, group, student or day
    new_ids: dict[str, str]

    def one(self, role: str, id: str) -> str:
        if role != self.role:
            return id
        if role in ("meeting", "group"):
            return renamed_id(id, self.new_ids)
        return self.new_ids.get(id, id)

    def many(self, role: str, ids: Iterable[str]) -> tuple[str, ...]:
        return tuple(self.one(role, id) for id in ids)

    def _ids_in(self, named: Named) -> Named:
        return named._replace(
            meeting=self.one("meeting", named.meeting),
            room=self.one("room", named.room),
            lecturers=self.many("lecturer", named.lecturers),
            groups=self.many("group", named.groups),
        )

    def lesson(self, lesson: Lesson) -> Lesson:
        return self._ids_in(lesson)._replace(day=self.one("day", lesson.day))

    def _timeline(self, timeline: Timeline) -> Timeline:
        changes = (each._replace(lesson=self.lesson(each.lesson)) for each in timeline.changes)
        return Timeline(self.lesson(timeline.given), self.lesson(timeline.first), tuple(changes))

    def _look(self, look: Look) -> Look:
        owners = (key.split("/", 1) for key in look.calendars)
        return self._ids_in(look)._replace(
            location=self.one("room", look.location) if look.room else look.location,
            calendars=tuple(sorted(f"{role}/{self.one(role, id)}" for role, id in owners)),
        )

    def _spot(self, spot: Spot) -> Spot:
        lecturers = self.many("lecturer", spot.lecturers)
        return spot._replace(room=self.one("room", spot.room), lecturers=lecturers)

    def _dated(self, lesson: DatedLesson) -> DatedLesson:
        meeting = self.one("meeting", lesson.meeting)
        return lesson._replace(
            meeting=meeting,
            course=meeting if lesson.course == lesson.meeting else lesson.course,
            groups=self.many("group", lesson.groups),
            planned=self._spot(lesson.planned),
            now=self._spot(lesson.now),
            row=lesson.row and self._row(lesson.row),
        )

    def _row(self, row: Alteration) -> Alteration:
        return replace(
            row,
            meeting=self.one("meeting", row.meeting),
            new_room=self.one("room", row.new_room),
            new_lecturers=self.many("lecturer", row.new_lecturers),
        )

    def _new_ids(self, record: Record) -> dict[str, str]:
        """What a link that was made under any earlier id must lead to."""
        if self.role == "day":
            return record.new_ids
        lessons = [each.given for each in record.timelines]
        parts = {id for each in lessons for id in (each.meeting, *each.groups)}
        changed = (id for id in sorted({*self.new_ids, *parts}) if self.one(self.role, id) != id)
        earlier = {key: self.one(key.split("/")[0], id) for key, id in record.new_ids.items()}
        return earlier | {f"{self.role}/{id}": self.one(self.role, id) for id in changed}

    def record(self, record: Record) -> Record:
        events = (event._replace(look=self._look(event.look)) for event in record.events)
        mended = (Mending(old and self._row(old), self._row(new)) for old, new in record.mended)
        return replace(
            record,
            timelines=tuple(map(self._timeline, record.timelines)),
            events=tuple(events),
            altered=tuple(map(self._dated, record.altered)),
            weekdays={self.one("day", day): number for day, number in record.weekdays.items()},
            names={self.one("lecturer", id): name for id, name in record.names.items()},
            mended=tuple(mended),
            new_ids=self._new_ids(record),
        )


def _by_marks(old: Mapping[str, object], new: Mapping[str, object]) -> dict[str, str]:
    """An id that is gone and one that has come are one thing, if they alone have the same mark."""
    gone, come = defaultdict(list), defaultdict(list)
    for id in old.keys() - new.keys():
        gone[old[id]].append(id)
    for id in new.keys() - old.keys():
        come[new[id]].append(id)
    alone = (mark for mark, ids in gone.items() if len(ids) == len(come[mark]) == 1)
    return {gone[mark][0]: come[mark][0] for mark in alone if mark != ""}


def _marks_of_meetings(lessons: Iterable[Lesson]) -> dict[str, object]:
    """Without a course, only its people and its places tell a meeting."""
    marks: dict[str, object] = {}
    for id, own in lessons_by_meeting(lessons).items():
        first, section = own[0], id.rpartition("/")[2] if "/" in id else ""
        places = frozenset((each.place[1:], each.lecturers) for each in own)
        marks[id] = first.course or places, first.type, frozenset(first.groups), section
    return marks


def made_by_hand(problem: Problem, record: Record, lessons: Sequence[Lesson]) -> Iterator[Renaming]:
    """Ids that were changed in the files, as far as something else still tells who is who.

    Nothing tells a renamed room or group from another one, so those count as changes.
    """
    yield Renaming("day", _by_marks(record.weekdays, weekdays_of(problem)))
    names = {each.id: each.name for each in problem.lecturers}
    yield Renaming("lecturer", _by_marks(record.names, names))
    meetings = _by_marks(_marks_of_meetings(record.lessons), _marks_of_meetings(lessons))
    known = {each.given.meeting for each in record.timelines}
    gone = (old for old in meetings if old not in problem.meeting)
    yield Renaming("meeting", {old: meetings[old] for old in gone if meetings[old] not in known})
