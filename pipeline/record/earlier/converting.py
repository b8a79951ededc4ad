"""An old record as one of today. It had events, and did not say which block each belongs to."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from typing import NamedTuple

from pipeline.record.earlier.shapes import OldEvent, OldRecord, groups_in
from pipeline.record.events import Event, Look, owners
from pipeline.record.planning import Planner
from pipeline.record.record import Record
from pipeline.record.timeline import Change, Timeline, differing
from stages.dated.dates import moment, taught_as
from stages.problem import Problem, Term
from stages.told import Lesson

_WEEKS = re.compile(r"(odd|even) weeks|weeks? [\d, -]+")


class _Read(NamedTuple):
    """An old event, and the weekly lesson that it was made of."""

    event: OldEvent
    lesson: Lesson
    is_apart: bool  # its date was taught as another day


class _Block(NamedTuple):
    given: Lesson
    events: list[_Read]

    @property
    def dates(self) -> list[date]:
        return [day for each in self.events for day in each.event.dates]


def _in_order(ids: list[str], orders: Sequence[Sequence[str]]) -> tuple[str, ...]:
    return tuple(next((order for order in orders if set(order) == set(ids)), ids))


class _Converter:
    def __init__(self, problem: Problem, term: Term, old: OldRecord) -> None:
        self.problem, self.term, self.old = problem, term, old
        self.planner = Planner(problem.calendar, term)
        self.taught = taught_as(term, problem.calendar.weeks)
        self.day_of = dict(zip(term.weekdays, problem.calendar.days, strict=True))
        self.blocks: dict[str, list[_Block]] = defaultdict(list)  # by their meeting
        for lesson in old.lessons:
            self.blocks[lesson.meeting].append(_Block(lesson, []))
        latest_first = sorted(old.events, key=lambda event: event.dates[-1], reverse=True)
        keys = {lesson.key for lesson in old.lessons}
        events = list(map(self._read, latest_first))
        for each in sorted(events, key=lambda each: (each.event.uid not in keys, each.is_apart)):
            self._block_of(each).events.append(each)

    def _slots(self, event: OldEvent, kin: list[Lesson]) -> int:
        calendar = self.problem.calendar
        for lesson in kin:
            if (lesson.begins, lesson.ends) == (event.begins, event.ends):
                return lesson.slots
        middles = (
            (calendar.minute(slot) + calendar.end_minute(slot + 1)) // 2
            for slot in range(calendar.slots_per_day)
        )
        return max(1, sum(event.begins <= middle < event.ends for middle in middles))

    def _course_and_type(self, event: OldEvent, kin: list[Lesson]) -> tuple[str, str]:
        """The first release had the type in an event's first line alone, and not in its title."""
        kind = event.about.partition("\n")[0].removeprefix(f"{event.meeting}, ")
        course = event.title.removesuffix(f" ({kind})")
        has_none = course == event.meeting and all(each.course != course for each in kin)
        return "" if has_none else course, kind

    def _read(self, event: OldEvent) -> _Read:
        """An event was also in the calendars of its room's parts."""
        kin = [block.given for block in self.blocks[event.meeting]]
        lines, first = event.about.split("\n"), event.dates[0]
        day = self.day_of.get(first.weekday(), "")
        if len(event.dates) == 1 and first in self.taught:
            day = self.problem.calendar.days[self.taught[first][0]]
        lecturers = owners(event.calendars, "lecturer")
        groups = groups_in(event.calendars)
        course, kind = self._course_and_type(event, kin)
        lesson = Lesson(
            meeting=event.meeting,
            day=day,
            begins=event.begins,
            ends=event.ends,
            room=event.location if event.location in owners(event.calendars, "room") else "",
            slots=self._slots(event, kin),
            course=course,
            type=kind,
            lecturers=_in_order(lecturers, [each.lecturers for each in kin]),
            groups=_in_order(groups, [*(e.groups for e in kin), *(e.split(", ") for e in lines)]),
            weeks=lines[-1] if _WEEKS.fullmatch(lines[-1]) else "",
            cycle=kin[0].cycle if kin else self.problem.calendar.weeks,
        )
        return _Read(event, lesson, day != self.day_of.get(first.weekday()))

    def _block_of(self, read: _Read) -> _Block:
        """Its own, or else one that was the same then, or had no lesson in its weeks."""
        event, lesson, _ = read
        weeks = set(map(self.planner.week_of, event.dates))

        def is_alike(block: _Block) -> bool:
            lessons = (block.given, *(each.lesson for each in block.events))
            is_same = any(not differing(each, lesson) for each in lessons)
            return is_same and set(block.dates).isdisjoint(event.dates)

        def is_free(block: _Block) -> bool:
            shared = weeks.intersection(map(self.planner.week_of, block.dates))
            return not shared or event.dates[-1] < min(block.dates)

        blocks = sorted(self.blocks[event.meeting], key=lambda b: b.given.slots != lesson.slots)
        for fits in (lambda block: block.given.key == event.uid, is_alike, is_free):
            if block := next(filter(fits, blocks), None):
                return block
        dropped = _Block(lesson._replace(name="gone", key=event.uid, is_taught=False), [])
        self.blocks[event.meeting].append(dropped)
        return dropped

    def _since(self, after: date, day: date) -> date:
        """When a change began that came after one lesson, and held for another."""
        if self.old.settled and after < self.old.settled <= day:
            return self.old.settled
        return max(after + timedelta(1), self.planner.week_of(day))

    def _timeline(self, block: _Block) -> Timeline:
        given = block.given
        if not block.events:
            return Timeline.of(given)
        given = given._replace(key=given.key or block.events[0].event.uid)
        lessons = sorted((day, each.lesson) for each in block.events for day in each.event.dates)
        began, first = lessons[0]
        planned = (day for dates in self.planner.dates_of(first).values() for day in dates)
        after = max((day for day in planned if day < began), default=None)
        first = first._replace(is_taught=after is None)
        beyond = max(lessons[-1][0] + timedelta(1), self.old.settled or date.min)
        changes, present = [], first
        for day, lesson in [*lessons, (beyond, given)]:
            if after and (facets := differing(present, lesson)):
                since = self._since(after, day)
                changes.append(Change(moment(since), lesson, facets, since.toordinal()))
            after, present = day, lesson
        return Timeline(given, first, tuple(changes))

    def _names(self) -> Iterator[tuple[str, str]]:
        """For those who have left since. An event names its lecturers in its second line."""
        for event in self.old.events:
            if len(ids := owners(event.calendars, "lecturer")) == 1 and "\n" in event.about:
                yield ids[0], event.about.split("\n")[1]

    def record(self) -> Record:
        timelines, events = [], []
        for block in (block for own in self.blocks.values() for block in own):
            timelines.append(timeline := self._timeline(block))
            for event, lesson, _ in block.events:
                look = Look.of(self.problem, lesson)._replace(
                    location=event.location, calendars=tuple(sorted(event.calendars))
                )
                if look.title != event.title:
                    look = look._replace(wording=event.title)
                events.append(Event(event.uid, timeline.key, look, event.dates))
        return Record(
            project=self.old.project,
            timelines=tuple(timelines),
            events=tuple(events),
            altered=self.old.altered,
            taught=self.taught,
            cycle=self.problem.calendar.weeks,
            names=dict(self._names()),
            origin=self.old.project,
        )


def converted(problem: Problem, old: OldRecord) -> Record:
    if not old.events:
        return Record(old.project, tuple(map(Timeline.of, old.lessons)))
    dates = [day for event in old.events for day in event.dates]
    weekdays = tuple(range(len(problem.calendar.days)))
    term = problem.term or Term(min(dates), max(dates), "UTC", weekdays)
    return _Converter(problem, term, old).record()
