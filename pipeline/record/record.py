"""All that people have been told, as of one publication."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date

from pipeline.record.events import Event, digest
from pipeline.record.timeline import Timeline
from stages.dated.lessons import DatedLesson
from stages.problem import Term
from stages.told import Lesson, Mending

Span = tuple[date, date]


@dataclass(frozen=True)
class Record:
    """It needs no table to be understood, and holds nothing that students may not see."""

    project: str = ""  # tells whose it is; empty where an early release wrote it
    timelines: tuple[Timeline, ...] = ()  # the weekly timetable, and how it changes
    events: tuple[Event, ...] = ()  # the term's lessons as they are planned
    altered: tuple[DatedLesson, ...] = ()  # those that have an exception
    taught: dict[date, tuple[int, int]] = field(default_factory=dict)  # as `taught_as` gives them
    cycle: int = 1  # the weeks after which those in `taught` start again
    weekdays: dict[str, int] = field(default_factory=dict)  # of the calendar's days
    names: dict[str, str] = field(default_factory=dict)  # of the lecturers, also of former ones
    mended: tuple[Mending, ...] = ()
    origin: str = ""  # goes into the bookings' UIDs, and stays when the project is moved
    # Today's id of all that has been renamed, by keys like `meeting/ALG`. Links still have those.
    new_ids: dict[str, str] = field(default_factory=dict)

    @property
    def lessons(self) -> list[Lesson]:
        """The weekly timetable that was published last."""
        return [each.given for each in self.timelines if each.given.is_taught]

    @property
    def span(self) -> Span | None:
        dates = [day for event in self.events for day in (event.dates[0], event.dates[-1])]
        return (min(dates), max(dates)) if dates else None

    def names_of(self, lecturers: Iterable[str]) -> list[str]:
        return [self.names.get(id) or id for id in lecturers]

    def in_term(self, term: Term | None) -> "Record":
        """Of another term, only the weekly timetable is of use."""
        if is_in_term(self.span, term):
            return self
        timelines = (Timeline.of(lesson._replace(key="")) for lesson in self.lessons)
        return Record(self.project, tuple(timelines), names=self.names)


def is_in_term(span: Span | None, term: Term | None) -> bool:
    return not term or not span or (span[0] <= term.last_day and term.first_day <= span[1])


def outline(lessons: Iterable[Lesson]) -> str:
    """A digest of the times and rooms alone."""
    return digest(sorted(lesson.place for lesson in lessons))
