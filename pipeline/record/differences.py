"""What people must be told: the changes of the weekly timetable, and of single lessons."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, datetime, timedelta
from functools import cached_property
from typing import NamedTuple

from pipeline.record.clock import ALWAYS, When
from pipeline.record.following import Following
from pipeline.record.lessons import ChangeRow, Pair, change_row, enrolled_in, how_it_moved
from pipeline.record.record import Record
from pipeline.record.timeline import Steps, Timeline, at, differing, facet_of
from stages.dated.dates import day_name
from stages.dated.lessons import DatedLesson, Spot
from stages.problem import Problem
from stages.told import Lesson

DATE_COLUMNS = ("old_date", "new_date")  # of changes.csv, where a single lesson has changed


class Weekly(NamedTuple):
    key: str  # of the block
    row: ChangeRow
    since: datetime = ALWAYS
    until: date | None = None  # its last date, where an earlier publication changes the block again
    first: date | None = None  # of its lessons, where that is not plain from the date
    last: date | None = None  # of its lessons at the old time, where that is not before `since`
    lost: tuple[date, ...] = ()  # published lessons for which its new day has none that week
    is_withdrawal: bool = False  # of a change that had been announced
    staying: tuple[Spot, ...] = ()  # its lessons that were changed one by one, and so do not follow

    @property
    def cells(self) -> ChangeRow:
        return self.row | {"from_date": str(self.since.date())} if self.since > ALWAYS else self.row


class Single(NamedTuple):
    what: str
    old: DatedLesson | None
    new: DatedLesson | None

    @property
    def lesson(self) -> DatedLesson:
        return next(each for each in (self.old, self.new) if each)


def weekly_row(old: Lesson, new: Lesson, absence: str = "dropped") -> ChangeRow | None:
    if old.is_taught and new.is_taught:
        return change_row(Pair(how_it_moved(old, new), old, new))
    if old.is_taught:
        return change_row(Pair(absence, old, None))
    return change_row(Pair("added", None, new)) if new.is_taught else None


def _of_block(old: Steps, new: Steps, start: datetime, key: str, absence: str) -> Iterator[Weekly]:
    """Each moment from which the two differ in a new way."""
    moments = sorted({max(start, since) for since, _ in (*old, *new)})
    turns, told = [start, *(since for since, _ in new)], set[object]()
    for number, since in enumerate(moments):
        was, now = at(old, since), at(new, since)
        facets = differing(was, now)
        news = {(facet, facet_of(was, facet), facet_of(now, facet)) for facet in facets}
        if not news <= told and (row := weekly_row(was, now, absence)):
            later = (each for each in moments[number + 1 :] if each in turns)
            ends = (each for each in later if set(differing(now, at(new, each))) & set(facets))
            until = next((each.date() - timedelta(1) for each in ends), None)
            yield Weekly(key, row, since, until, is_withdrawal=since not in turns)
        told = set(news)


def weekly_changes(
    problem: Problem, before: Sequence[Timeline], after: Sequence[Timeline], when: When
) -> list[Weekly]:
    """`after` has the blocks of `before` in their order, and then the new ones."""
    placed = Counter(each.given.meeting for each in after if each.given.is_taught)
    start = min(when.since, when.past_until)
    found: list[Weekly] = []
    for number, timeline in enumerate(after):
        if number >= len(before):
            old = Timeline.of(timeline.first._replace(is_taught=False))
        else:
            old = before[number]
            if (old.first, old.changes) == (timeline.first, timeline.changes):
                continue
        meeting = problem.meeting.get(timeline.given.meeting)
        absence = "unplaced" if meeting and placed[meeting.id] < len(meeting.blocks) else "dropped"
        found += _of_block(old.steps(), timeline.steps(), start, timeline.key, absence)
    return sorted(found, key=lambda change: (change.since, change.row["meeting"]))


def single_change(old: DatedLesson | None, new: DatedLesson | None) -> Single | None:
    was_held, is_held = (bool(each and not each.cancelled) for each in (old, new))
    if was_held != is_held:
        what = "cancelled" if was_held else "restored" if old else "added"
    elif not old or not new:
        what = ""
    elif old.now[:3] != new.now[:3]:
        what = "time" if is_held else "stays_cancelled"
    elif is_held and old.now.room != new.now.room:
        what = "room"
    else:
        what = "lecturers" if is_held and old.now.lecturers != new.now.lecturers else ""
    return Single(what, old, new) if what else None


def _single_row(change: Single, enrolled: Counter[str]) -> ChangeRow:
    """It is the row of a weekly change, with the dates."""
    (what, old, new), about = change, change.lesson
    spots = [each.now if each and not each.cancelled else None for each in (old, new)]
    if what == "stays_cancelled" and new:
        spots = [new.now, None]

    def as_weekly(spot: Spot) -> Lesson:
        place = day_name(spot.date), spot.begins, spot.ends, spot.room, about.slots
        lesson = Lesson(about.meeting, *place, about.course, "class", spot.lecturers, about.groups)
        return lesson._replace(students=enrolled[about.meeting])

    row = change_row(Pair(what, *(spot and as_weekly(spot) for spot in spots)))
    dates = (str(spot.date) if spot else "" for spot in spots)
    return (row or {}) | dict(zip(DATE_COLUMNS, dates, strict=True))


def single_rows(problem: Problem, changes: Sequence[Single]) -> list[ChangeRow]:
    enrolled = enrolled_in(problem) if changes else Counter()
    return [_single_row(change, enrolled) for change in changes]


def _leaves_its_old_time(old: DatedLesson | None, new: DatedLesson | None) -> bool:
    """For a time of its own. People know it at its published time, wherever its block goes."""
    return bool(old and new and new.is_moved and not new.cancelled and old.now[:3] != new.now[:3])


def _facets(spot: Spot) -> dict[str, object]:
    return {"time": spot.start, "room": spot.room, "team": set(spot.lecturers)}


def _alike_in(one: Spot, other: Spot) -> set[str]:
    return {name for name, value in _facets(one).items() if value == _facets(other)[name]}


def _stays_as_it_was(old: DatedLesson, new: DatedLesson) -> bool:
    """Its block gets another time, room or team, and its exception keeps it from following."""
    if new.state != "changed":
        return False
    kept = _alike_in(old.now, new.now)
    return bool(kept - _alike_in(old.planned, new.planned) - _alike_in(new.planned, new.now))


def _taught_otherwise(before: Record, after: Record) -> set[date]:
    """The dates that have become holidays, or another day, or another week of the same cycle."""

    def how(record: Record, day: date) -> object:
        taught = record.taught.get(day)
        return taught[0] if taught and before.cycle != after.cycle else taught

    dates = before.taught.keys() | after.taught.keys() if before.taught else ()
    return {day for day in dates if how(before, day) != how(after, day)}


class Taught(NamedTuple):
    lesson: DatedLesson
    is_at_its_old_time: bool  # as far as its block goes, whatever an exception says


class Differences:
    """Between two records. A lesson that only follows its block's change is not told again."""

    def __init__(self, problem: Problem, before: Record, following: Following) -> None:
        after, self.following = following.record, following
        self.weekly = weekly_changes(problem, before.timelines, after.timelines, following.when)
        holidays = problem.term.holidays if problem.term else frozenset()
        self.holidays = sorted(holidays & (before.taught.keys() - after.taught.keys()))
        self.other_dates = _taught_otherwise(before, after)
        self.single: list[Single] = []
        if problem.term and before.events:
            self.of_block = defaultdict(list)
            for change in self.weekly:
                self.of_block[change.key].append(change)
            self.key_of = {event.uid: event.key for event in after.events}
            self.single = sorted(self._single(), key=lambda each: each.lesson.planned[:2])
            with_dates = [self._with_first_dates(change) for change in self.weekly]
            self.weekly = self._with_those_that_stay(with_dates)
        self.rows = [change.cells for change in self.weekly] + single_rows(problem, self.single)

    def _follows_its_block(self, key: str, *lessons: DatedLesson | None) -> bool:
        dates = {each.planned.date for each in lessons if each}
        return self.other_dates.isdisjoint(dates) and any(
            change.since.date() <= max(dates) for change in self.of_block[key]
        )

    def _single(self) -> Iterator[Single]:
        term = self.following.term
        pairs: list[tuple[str, DatedLesson | None, DatedLesson | None]] = [
            (self.key_of[new.uid], old, new)
            for old, new in zip(term.published, term.lessons, strict=True)
            if not old
            or (old.now, old.cancelled, old.planned) != (new.now, new.cancelled, new.planned)
        ]
        for key, old, new in [*pairs, *((key, old, None) for key, old in self.following.gone)]:
            is_usual = not (old and old.state) and not _leaves_its_old_time(old, new)
            if is_usual and self._follows_its_block(key, old, new):
                old = new and new.as_planned
            if change := single_change(old, new):
                yield change

    def _last_change_by(self, key: str, day: date) -> Weekly | None:
        return next((each for each in self.of_block[key][::-1] if each.since.date() <= day), None)

    @cached_property
    def _lessons(self) -> dict[str, list[Taught]]:
        """By their block's key, those that are not cancelled."""
        term, lessons = self.following.term, defaultdict(list)
        for old, new in zip(term.published, term.lessons, strict=True):
            if not new.cancelled:
                is_at_its_old_time = bool(old and old.planned[:3] == new.planned[:3])
                lessons[self.key_of[new.uid]].append(Taught(new, is_at_its_old_time))
        return lessons

    def _first_at_the_new_time(self, change: Weekly) -> date | None:
        anew = (each.lesson for each in self._lessons[change.key] if not each.is_at_its_old_time)
        own = (each for each in anew if each.planned.date >= change.since.date())
        # A lesson that is moved is not at the block's new time, but it may be its first.
        is_new = change.row["change"] == "added"
        return min((each.now.date for each in own if is_new or not each.is_moved), default=None)

    def _last_at_the_old_time(self, change: Weekly) -> date | None:
        week_of = self.following.planner.week_of
        kept = (each.lesson for each in self._lessons[change.key] if each.is_at_its_old_time)
        spots = (each.now for each in kept if not each.is_moved)
        later = (spot.date for spot in spots if spot.start >= change.since)
        return next((day for day in later if week_of(day) == week_of(change.since.date())), None)

    def _lost_by(self, change: Weekly) -> tuple[date, ...]:
        if change.row["change"] != "time" or change.row["from_weeks"] != change.row["to_weeks"]:
            return ()
        gone = (old for key, old in self.following.gone if key == change.key and not old.state)
        dates = sorted({old.planned.date for old in gone} - self.other_dates)
        return tuple(day for day in dates if self._last_change_by(change.key, day) is change)

    def _with_first_dates(self, change: Weekly) -> Weekly:
        """In the week of a change, a block may be taught at its old time, or not at its new one."""
        if change.since == ALWAYS or change.row["change"] not in ("time", "added"):
            return change
        first, last = self._first_at_the_new_time(change), self._last_at_the_old_time(change)
        return change._replace(first=first, last=last, lost=self._lost_by(change))

    def _with_those_that_stay(self, weekly: list[Weekly]) -> list[Weekly]:
        """Each is told once, with the last change of its block that it passes by."""
        term, staying = self.following.term, defaultdict(list)
        for old, new in zip(term.published, term.lessons, strict=True) if weekly else ():
            if not old or not _stays_as_it_was(old, new):
                continue
            day = max(old.planned.date, new.planned.date)
            if change := self._last_change_by(self.key_of[new.uid], day):
                staying[change.key, change.since].append(new.now)
        return [each._replace(staying=tuple(staying[each.key, each.since])) for each in weekly]
