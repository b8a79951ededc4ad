"""The record that follows another, once a timetable is published."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from datetime import date
from functools import cache
from itertools import zip_longest
from typing import NamedTuple

from pipeline.record.clock import When
from pipeline.record.events import Event, Look, digest
from pipeline.record.lessons import paired
from pipeline.record.planning import Planned, Planner
from pipeline.record.record import Record
from pipeline.record.timeline import Timeline, differing
from stages.dated.dates import moment, taught_as, weekdays_of
from stages.dated.lessons import DatedLesson, FormerPlace, TermLessons
from stages.problem import Problem
from stages.told import Lesson


def _matched(
    problem: Problem, timelines: Sequence[Timeline], lessons: Sequence[Lesson]
) -> dict[int, int]:
    """For each lesson that is not new, the number of its block's timeline.

    A block that comes back is the one that was dropped, or it could be taught twice in a week.
    """
    number_of = {id(each.given): number for number, each in enumerate(timelines)}
    index_of = {id(lesson): index for index, lesson in enumerate(lessons)}
    found: dict[int, int] = {}
    for is_taught in (True, False):
        old = [each.given for each in timelines if each.given.is_taught == is_taught]
        new = [lesson for index, lesson in enumerate(lessons) if index not in found]
        for _, was, now in paired(problem, old, new) if old else ():
            if was and now:
                found[index_of[id(now)]] = number_of[id(was)]
    return found


def _with_keys(problem: Problem, record: Record, timelines: list[Timeline]) -> list[Timeline]:
    """Each block gets a name in its meeting, and in a term a key that no other project has."""
    names = set()
    keys = {each.key for each in timelines} | {event.uid for event in record.events}
    began = problem.term.first_day.isoformat() if problem.term else ""
    found = list(timelines)
    for number in sorted(range(len(found)), key=lambda number: not found[number].key):
        given = found[number].given
        name, key = given.name, given.key
        while (given.meeting, name) in names:
            name += "x"
        names.add((given.meeting, name))
        if problem.term and not key:
            key = digest(record.project, began, given.meeting, name)
            while key in keys:
                key = digest(key)
            keys.add(key)
        found[number] = found[number]._replace(given=given._replace(name=name, key=key))
    return found


def weekly_steps(
    problem: Problem, record: Record, lessons: Sequence[Lesson], when: When, made: float
) -> tuple[list[Timeline], list[str]]:
    """The record's timelines and then those of new blocks, and the name of each lesson."""
    matched = _matched(problem, record.timelines, lessons)
    timelines = list(record.timelines)
    for number in set(range(len(timelines))) - set(matched.values()):
        dropped = timelines[number].given._replace(is_taught=False)
        timelines[number] = timelines[number].becoming(dropped, when, made)
    for index, lesson in enumerate(lessons):
        if index not in matched:
            matched[index] = len(timelines)
            timelines.append(Timeline.of(lesson._replace(is_taught=False)))
        timeline = timelines[matched[index]]
        named = lesson._replace(name=timeline.given.name or lesson.name)
        timelines[matched[index]] = timeline.becoming(named, when, made)
    timelines = _with_keys(problem, record, timelines)
    return timelines, [timelines[matched[index]].given.name for index in range(len(lessons))]


class _Told(NamedTuple):
    """A lesson as it was published."""

    lesson: DatedLesson
    look: Look


class _Slot(NamedTuple):
    """A lesson as it is planned now."""

    date: date
    look: Look
    told: _Told | None
    is_stray: bool = False
    is_apart: bool = False  # its date is taught as another day

    @property
    def likeness(self) -> tuple[Look, object]:
        """Equal for lessons that one recurring event can hold. Outlook would ignore an RDATE."""
        return self.look, self.date if self.is_apart else self.date.weekday()

    @property
    def kept_uid(self) -> str:
        """Its UID, if it is as it was published."""
        told = self.told
        is_as_told = told and (told.lesson.planned.date, told.look) == (self.date, self.look)
        return told.lesson.uid if told and is_as_told else ""


def _uids(key: str, slots: list[_Slot], known: set[str]) -> list[str]:
    """A UID stays with the lessons that stay. If none does, it goes with those that changed."""
    uid_of = {slot.likeness: slot.kept_uid for slot in slots if slot.kept_uid}
    taken = {slot.kept_uid for slot in slots}
    for slot in sorted(slots, key=lambda slot: slot.told is None):
        if slot.likeness not in uid_of:
            uid = slot.told.lesson.uid if slot.told else key
            if uid in taken or (not slot.told and (slot.is_apart or uid in known)):
                uid = digest(key, slot.date.isoformat())
                while uid in taken or uid in known:
                    uid = digest(uid)
            uid_of[slot.likeness] = uid
            taken.add(uid)
    return [slot.kept_uid or uid_of[slot.likeness] for slot in slots]


class Following:
    """The term's lessons by some timelines, where what has begun stays as the `earlier` record has
    it. It gives the new `record`, the lessons as a `term`, and those that are `gone`.
    """

    def __init__(
        self,
        problem: Problem,
        earlier: Record,
        timelines: Sequence[Timeline],
        when: When,
        formerly: Collection[FormerPlace] = (),
    ) -> None:
        self.problem, self.when = problem, when
        self.gone: list[tuple[str, DatedLesson]] = []  # each with its block's key
        names = earlier.names | {each.id: each.name for each in problem.lecturers}
        self.record = replace(earlier, timelines=tuple(timelines), names=names)
        self.term = TermLessons(problem, [])
        if not problem.term:  # the past is kept, in case the term comes back into the config
            return
        self.planner = Planner(problem.calendar, problem.term)
        self.look_of = cache(lambda lesson: Look.of(problem, lesson))
        told = self._told_by_block(earlier)
        known = {event.uid for event in earlier.events}
        events, planned, published = [], [], []
        for timeline in timelines:
            slots = list(self._slots(timeline, told[timeline.key]))
            by_uid = defaultdict(list)
            for slot, uid in zip(slots, _uids(timeline.key, slots, known), strict=True):
                by_uid[uid].append(slot)
                planned.append(slot.look.on(slot.date, uid, slot.is_stray))
                published.append(slot.told.lesson if slot.told else None)
            for uid, own in by_uid.items():
                dates = tuple(sorted(slot.date for slot in own))
                events.append(Event(uid, timeline.key, own[0].look, dates))
        places = {*formerly, *self._places(timelines)} if problem.exceptions else ()
        self.term = TermLessons(problem, planned, published, when.past_until, places)
        self.record = replace(
            self.record,
            events=tuple(events),
            altered=tuple(each for each in self.term.lessons if each.state or each.row),
            taught=self._taught(earlier),
            cycle=problem.calendar.weeks,
            weekdays=weekdays_of(problem),
        )

    def _told_by_block(self, earlier: Record) -> dict[str, dict[date, list[_Told]]]:
        """By the block's key, and then by the week."""
        altered = {(each.uid, each.planned.date): each for each in earlier.altered}
        found: dict[str, dict[date, list[_Told]]] = defaultdict(lambda: defaultdict(list))
        for event in earlier.events:
            for lesson in event.lessons():
                day = lesson.planned.date
                told = _Told(altered.get((event.uid, day), lesson), event.look)
                found[event.key][self.planner.week_of(day)].append(told)
        return found

    def _places(self, timelines: Sequence[Timeline]) -> Iterator[FormerPlace]:
        for timeline in (each for each in timelines if each.changes):
            for _, lesson in timeline.steps():
                if (weekday := self.planner.weekdays.get(lesson.day)) is not None:
                    yield FormerPlace(lesson.meeting, weekday, lesson.begins, lesson.slots)

    def _taught(self, earlier: Record) -> dict[date, tuple[int, int]]:
        """A date on which something has been taught stays what it was."""
        assert self.problem.term
        today = self.when.past_until.date()
        begun = {each.now.date for each in self.term.lessons if self.term.is_past(each)}
        past = {day: how for day, how in earlier.taught.items() if day in begun or day < today}
        taught = taught_as(self.problem.term, self.problem.calendar.weeks)
        return dict(sorted(({d: how for d, how in taught.items() if d >= today} | past).items()))

    def _has_begun(self, told: _Told) -> bool:
        return min(told.lesson.planned.start, told.lesson.now.start) < self.when.past_until

    def _slots(self, timeline: Timeline, told: dict[date, list[_Told]]) -> Iterator[_Slot]:
        weeks = self.planner.weeks_of(timeline)
        is_stray = cache(lambda lesson: bool(differing(lesson, timeline.given)))
        for week in sorted(weeks.keys() | told.keys()):
            for was, plan in _in_pairs(told.get(week, []), weeks.get(week, [])):
                is_ahead = plan and moment(plan[0], plan[1].begins) >= self.when.past_until
                if was and (self._has_begun(was) or (plan and not is_ahead)):
                    yield _Slot(was.lesson.planned.date, was.look, was)
                elif plan and is_ahead:
                    day, lesson = plan
                    is_apart = day.weekday() != self.planner.weekdays.get(lesson.day)
                    look = self.look_of(lesson)
                    if was and was.look.wording and was.look._replace(wording="") == look:
                        look = was.look  # or a mere title would cost it its UID
                    yield _Slot(day, look, was, is_stray(lesson), is_apart)
                elif was:
                    self.gone.append((timeline.key, was.lesson))


def _in_pairs(
    told: list[_Told], planned: list[Planned]
) -> list[tuple[_Told | None, Planned | None]]:
    """A block has two lessons in a week only where a date is taught as another day."""
    if len(told) < 2 and len(planned) < 2:
        return list(zip_longest(told, planned))
    on_date = {each.lesson.planned.date: each for each in told}
    same = [(on_date[plan[0]], plan) for plan in planned if plan[0] in on_date]
    others = [each for each in told if all(each is not kept for kept, _ in same)]
    others.sort(key=lambda each: each.lesson.planned.date)
    return [*same, *zip_longest(others, (plan for plan in planned if plan[0] not in on_date))]
