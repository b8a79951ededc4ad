"""Lessons on their dates, and what the exceptions table makes of them."""

import copy
import datetime as dt
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from stages.dated.dates import in_words, moment, week_of
from stages.dated.subgroups import taken_today, under_every_cut
from stages.messages import NOWHERE, Message, Named, listed
from stages.problem import Alteration, Booking, Problem
from stages.support.sentences import BLOCK
from stages.week import Calendar, clock

DAY_MINUTES = 24 * 60
Taker = tuple[str, str]  # a role and an id


class Spot(NamedTuple):
    """When and where a lesson is taught, and by whom."""

    date: dt.date
    begins: int  # minutes after midnight
    ends: int
    room: str
    lecturers: tuple[str, ...]

    @property
    def hours(self) -> str:
        return f"{clock(self.begins)}-{clock(self.ends)}"

    @property
    def start(self) -> dt.datetime:
        return moment(self.date, self.begins)


class DatedLesson(NamedTuple):
    uid: str  # of its recurring calendar event
    meeting: str
    course: str
    slots: int
    groups: tuple[str, ...]
    planned: Spot  # by the weekly timetable, as it stood on that date
    now: Spot
    cancelled: bool = False
    row: Alteration | None = None  # its exception, which stays with it wherever its block goes
    is_stray: bool = False  # planned by another weekly timetable than the latest

    @property
    def state(self) -> str:
        if self.cancelled:
            return "cancelled"
        return "" if self.now == self.planned else "changed"

    @property
    def is_unusual(self) -> bool:
        """Whether the weekly timetable's being valid says nothing of it."""
        return bool(self.state) or self.is_stray

    @property
    def is_moved(self) -> bool:
        return self.now.start != self.planned.start

    @property
    def as_planned(self) -> "DatedLesson":
        return self._replace(now=self.planned, cancelled=False)

    @property
    def named(self) -> Message:
        return Message(BLOCK, meeting=Named("meeting", self.meeting), when=self.now.hours)


def by_date(lessons: Iterable[DatedLesson]) -> dict[dt.date, list[DatedLesson]]:
    """By the date on which they now are. A date without any has an empty list."""
    found = defaultdict(list)
    for lesson in lessons:
        found[lesson.now.date].append(lesson)
    return found


def parts_of(problem: Problem, room: str) -> tuple[str, ...]:
    """A lesson in the past may have been in a room that is gone."""
    if room in problem.room:
        return problem.room[room].parts
    return (room,) if room else ()


def takers(problem: Problem, taking: DatedLesson | Booking) -> list[Taker]:
    """The plain rooms and the people that a lesson or a booking takes."""
    if isinstance(taking, Booking):
        rooms, lecturers = taking.rooms, taking.lecturers
    else:
        rooms, lecturers = (taking.now.room,), taking.now.lecturers
    if isinstance(taking, DatedLesson) and taking.is_stray:
        groups = under_every_cut(problem, taking.groups)
    else:
        groups = taken_today(problem, taking.groups)
    parts = dict.fromkeys(part for room in rooms for part in parts_of(problem, room))
    return [
        *(("room", id) for id in parts),
        *(("lecturer", id) for id in lecturers),
        *(("group", id) for id in groups),
    ]


def slot_at(calendar: Calendar, minute: int) -> int | None:
    slots = range(calendar.slots_per_day)
    return next((slot for slot in slots if calendar.minute(slot) == minute), None)


def altered(calendar: Calendar, lesson: DatedLesson, row: Alteration) -> DatedLesson:
    """The lesson as this row leaves it. It keeps its number of slots."""
    spot = lesson.planned
    if row.new_start not in (None, spot.begins):
        start = slot_at(calendar, row.new_start) or 0
        ends = min(DAY_MINUTES, calendar.end_minute(start + lesson.slots))
        spot = spot._replace(begins=calendar.minute(start), ends=ends)
    is_other_team = row.new_lecturers and set(row.new_lecturers) != set(spot.lecturers)
    spot = spot._replace(
        date=row.new_date or spot.date,
        room=row.new_room or spot.room,
        lecturers=row.new_lecturers if is_other_team else spot.lecturers,
    )
    return lesson._replace(now=spot, cancelled=row.cancelled)


def bare(row: Alteration) -> Alteration:
    """Without the office's own words."""
    return replace(row, note="", place=NOWHERE, others=())


class FormerPlace(NamedTuple):
    """Where in the week a block of a meeting once stood."""

    meeting: str
    weekday: int
    begins: int
    slots: int


class _Finder:
    """Which lesson each row of exceptions means: that of the same block in the same week."""

    def __init__(self, term: "TermLessons", formerly: Collection[FormerPlace]) -> None:
        self.term, self.formerly = term, formerly
        self.rows: dict[int, Alteration] = {}  # by the index of the lesson that each changes
        self.unused: list[tuple[Alteration, Message]] = []
        self.of_meeting: dict[str, list[int]] = defaultdict(list)
        for index, lesson in enumerate(term.lessons if term.problem.exceptions else ()):
            self.of_meeting[lesson.meeting].append(index)
        rows = [row for row in term.problem.exceptions if not self._is_known(row, bare)]
        rows = [row for row in rows if not self._is_known(row, lambda row: (row.date, row.start))]
        for row in rows:
            if cause := self._find(row):
                self.unused.append((row, cause))

    def _is_known(self, row: Alteration, mark: Callable[[Alteration], object]) -> bool:
        """Whether a row with the same mark was published. It then keeps that row's lesson."""
        for index in self.of_meeting[row.meeting]:
            earlier = self.term.published[index]
            known = earlier.row if earlier and index not in self.rows else None
            if known and mark(known) == mark(row):
                self.rows[index] = row
                return True
        return False

    def _starts_on(self, row: Alteration, lessons: Sequence[DatedLesson | None]) -> dict[int, int]:
        own = ((index, lessons[index]) for index in self.of_meeting[row.meeting])
        return {
            index: lesson.planned.begins
            for index, lesson in own
            if lesson and lesson.planned.date == row.date
        }

    def _former_starts(self, row: Alteration) -> dict[int, int]:
        """The week's one lesson of a block that once stood on that day."""
        term, lessons = self.term.problem.term, self.term.lessons
        found = {}
        for meeting, weekday, begins, slots in self.formerly:
            is_meant = (meeting, weekday) == (row.meeting, row.date.weekday())
            if term and is_meant and row.start in (None, begins):
                alike = [
                    index
                    for index in self.of_meeting[meeting]
                    if lessons[index].slots == slots
                    and week_of(term, lessons[index].planned.date) == week_of(term, row.date)
                ]
                if len(alike) == 1:
                    found[alike[0]] = begins
        return found

    def _find(self, row: Alteration) -> Message | None:
        """Gives the row its lesson, or says why it has none.

        It may call the lesson as it was published, as it is planned now, or as it once was.
        """
        today = self._starts_on(row, self.term.lessons)
        ways = (self._starts_on(row, self.term.published), today, self._former_starts(row))
        fitting = (way for way in ways if way and row.start in (None, *way.values()))
        starts = next(fitting, today)
        matching = [index for index in starts if row.start in (None, starts[index])]
        # Blocks that run side by side are alike, so each row takes the next of them.
        open_to_it = [index for index in matching if index not in self.rows]
        meeting = Named("meeting", row.meeting)
        lesson = Message("{meeting} on {date}", meeting=meeting, date=in_words(row.date))
        times = listed(map(clock, sorted(set(starts.values()))))
        when = Message("{lesson} starts at {times}", lesson=lesson, times=times)
        if not starts:
            return Message("there is no lesson of {lesson}", lesson=lesson)
        if not matching:
            return Message("{when}, not at {start}", when=when, start=clock(row.start or 0))
        if len({starts[index] for index in matching}) > 1:
            return Message("{when}; say which under start", when=when)
        if not open_to_it:
            return Message("an earlier row changes {lesson} already", lesson=lesson)
        self.rows[open_to_it[0]] = row
        return None


class TermLessons:
    """The planned lessons, with the exceptions applied."""

    def __init__(
        self,
        problem: Problem,
        planned: Sequence[DatedLesson],
        published: Sequence[DatedLesson | None] = (),
        past_until: dt.datetime = dt.datetime.min,
        formerly: Collection[FormerPlace] = (),
    ) -> None:
        """`published` has what people were last told of each lesson. No lesson that starts before
        `past_until` changes, and none moves to before it.
        """
        self.problem, self.lessons, self.past_until = problem, list(planned), past_until
        self.published = list(published) or [None] * len(self.lessons)
        finder = _Finder(self, formerly)
        self.rows, self.unused = finder.rows, finder.unused  # the unused, each with the cause
        self.too_late: list[int] = []  # the lessons whose exceptions would rewrite the past
        for index, earlier in enumerate(self.published):
            if index in self.rows or (earlier and earlier.state):
                self.lessons[index] = self._settled(index, self.rows.get(index), earlier)

    def is_past(self, lesson: DatedLesson) -> bool:
        return lesson.now.start < self.past_until

    def _wanted(
        self, lesson: DatedLesson, row: Alteration | None, earlier: DatedLesson | None
    ) -> DatedLesson:
        if not row:
            return lesson
        wanted = altered(self.problem.calendar, lesson, row)
        if wanted.cancelled and not wanted.is_moved and earlier and earlier.is_moved:
            wanted = wanted._replace(now=earlier.now)  # that is where people expect it
        return wanted._replace(row=bare(row))

    def _settled(
        self, index: int, row: Alteration | None, earlier: DatedLesson | None
    ) -> DatedLesson:
        """A cancelled lesson was never taught, so it can still be made up for."""
        lesson = self.lessons[index]
        wanted, known = self._wanted(lesson, row, earlier), earlier or lesson
        is_made_up = known.cancelled and not wanted.cancelled
        if not self.is_past(wanted) and (is_made_up or not self.is_past(known)):
            return wanted
        is_different = (wanted.now, wanted.cancelled) != (known.now, known.cancelled)
        if is_different and (row or not self.is_past(known)):
            self.too_late.append(index)
        return lesson._replace(
            now=known.now, cancelled=known.cancelled, row=wanted.row or known.row
        )

    def row_for(self, index: int, lesson: DatedLesson) -> Alteration:
        """The row that makes this of the lesson. An earlier row's note and place stay.

        It calls the lesson as people know it. A moved lesson gets both its date and its start, so
        that it stays there when its block moves.
        """
        planned = lesson.planned
        now = lesson.now
        known = (self.published[index] or lesson).planned
        return replace(
            self.rows.get(index) or Alteration(lesson.meeting, known.date),
            date=known.date,
            start=known.begins,
            cancelled=lesson.cancelled,
            new_date=now.date if lesson.is_moved else None,
            new_start=now.begins if lesson.is_moved else None,
            new_room=now.room if now.room != planned.room else "",
            new_lecturers=now.lecturers if now.lecturers != planned.lecturers else (),
        )

    def with_lessons(self, changed: dict[int, DatedLesson]) -> "TermLessons":
        """The term once these lessons, by their indices, have changed."""
        term = copy.copy(self)
        term.lessons = [changed.get(index, each) for index, each in enumerate(self.lessons)]
        term.rows = self.rows | {
            index: self.row_for(index, lesson) for index, lesson in changed.items()
        }
        return term

    def held(self) -> Iterator[tuple[int, DatedLesson]]:
        """Those that are not cancelled, each with its index."""
        return ((index, each) for index, each in enumerate(self.lessons) if not each.cancelled)

    def rows_with(self, changed: dict[int, DatedLesson]) -> tuple[Alteration, ...]:
        """The exceptions table once these lessons, by their indices, have changed."""
        rewritten = {
            id(self.rows[index]): self.row_for(index, lesson)
            for index, lesson in changed.items()
            if index in self.rows
        }
        added = sorted(changed.keys() - self.rows.keys(), key=lambda at: changed[at].planned.start)
        own = (rewritten.get(id(row), row) for row in self.problem.exceptions)
        return (*own, *(self.row_for(index, changed[index]) for index in added))
