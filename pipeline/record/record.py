"""The record of one publication, and its form in a file."""

import json
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

from pydantic import TypeAdapter

from pipeline.record.events import Event, Schedule, before, digest
from pipeline.record.lessons import Lesson, paired
from stages.dated.lessons import DatedLesson
from stages.problem import Problem, Term

KEY = "published"  # under which a file holds the record
BY_A_RUN = "run"


@dataclass(frozen=True)
class Record:
    lessons: tuple[Lesson, ...] = ()  # the weekly timetable that holds now
    events: tuple[Event, ...] = ()  # the whole term, date by date
    settled: date | None = (
        None  # the latest date from which a change was published; what is before it is past
    )
    project: str = ""  # tells whose it is; empty where an earlier release wrote it
    for_students: bool = False
    made_from: str = (
        ""  # the `outline` of the timetable that was mended, `BY_A_RUN`, or nothing for a report
    )
    altered: tuple[DatedLesson, ...] = ()  # the lessons that exceptions have changed or cancelled

    def in_term(self, term: Term | None) -> "Record":
        """Of another term, only the weekly timetable is of use."""
        dates = [day for event in self.events for day in (event.dates[0], event.dates[-1])]
        if not term or not dates or (min(dates) <= term.last_day and term.first_day <= max(dates)):
            return self
        lessons = tuple(lesson._replace(uid="") for lesson in self.lessons)
        return replace(self, lessons=lessons, events=(), settled=None, altered=())

    def has_the_past_of(self, other: "Record") -> bool:
        until = other.settled or date.min
        ours, theirs = (
            {
                (each.meeting, day, each.begins, each.location)
                for each in before(side.events, until)
                for day in each.dates
            }
            for side in (self, other)
        )
        return ours == theirs

    def followed_by(
        self, problem: Problem, lessons: list[Lesson], since: date | None, project: str
    ) -> "Record":
        """The record once these lessons hold: from the date, or else from where the last change
        began.
        """
        was = (
            {id(new): old for _, old, new in paired(problem, self.lessons, lessons) if old and new}
            if self.lessons
            else {}
        )
        names = {(old.meeting, old.name) for old in was.values()}
        term_began = problem.term.first_day.isoformat() if problem.term else ""
        named = []
        for lesson in lessons:
            old = was.get(id(lesson))
            name = old.name if old and old.name else lesson.name
            while not (old and old.name) and (lesson.meeting, name) in names:
                name += "x"
            names.add((lesson.meeting, name))
            uid = old.uid if old else ""
            if problem.term and not uid:
                uid = digest(project, term_began, lesson.meeting, name)
            named.append(lesson._replace(name=name, uid=uid))
        settled = max(filter(None, [since, self.settled]), default=None)
        if not problem.term:  # the past is kept, in case the term comes back into the config
            return Record(
                tuple(named), tuple(before(self.events, settled or date.min)), settled, project
            )
        schedule = Schedule(problem, problem.term, self.events, since or self.settled)
        dated = tuple(map(schedule.add, named))
        return Record(dated, tuple(schedule.events.values()), settled, project)


def outline(lessons: list[Lesson] | tuple[Lesson, ...]) -> str:
    """A digest of the times and rooms alone."""
    return digest(sorted(lesson.place for lesson in lessons))


def to_json(record: Record) -> dict[str, Any]:
    """Most events share their dates with others, so each list of dates is written once."""
    number_of: dict[tuple[date, ...], int] = {}
    events = [
        [*event[:-1], number_of.setdefault(event.dates, len(number_of))] for event in record.events
    ]
    return vars(record) | {
        "events": events,
        "altered": json.loads(json.dumps(record.altered, default=str)),
        "dates": [[day.isoformat() for day in dates] for dates in number_of],
        "settled": record.settled and record.settled.isoformat(),
    }


def from_json(written: dict[str, Any]) -> Record:
    """Raises ValueError, TypeError or LookupError if it is damaged."""
    events = [[*event[:-1], written["dates"][event[-1]]] for event in written["events"]]
    record = TypeAdapter(Record).validate_python(written | {"events": events})
    if not all(event.dates and 0 <= event.begins < event.ends <= 1440 for event in record.events):
        raise ValueError("an event has no date or no time")
    return record
