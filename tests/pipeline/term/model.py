"""What a term's lessons must be, written from the rules alone. It shares no code with Urnik."""

from copy import deepcopy
from datetime import date, datetime, timedelta
from typing import NamedTuple

MONDAY, WEEKS = date(2026, 11, 2), 6
LAST_DAY = MONDAY + timedelta(7 * WEEKS - 3)


class Block(NamedTuple):
    meeting: str
    hours: int
    group: str
    is_odd: bool = False  # taught only in odd weeks


class Place(NamedTuple):
    day: int
    hour: int
    room: str


class Lesson(NamedTuple):
    start: datetime
    room: str
    lecturer: str
    cancelled: bool = False


def start_of(week, place):
    monday = datetime(MONDAY.year, MONDAY.month, MONDAY.day)
    return monday + timedelta(weeks=week, days=place.day, hours=place.hour)


class Term:
    """Its tables, its working timetable, and what has been published of them."""

    def __init__(self, places, lecturers):
        self.places, self.lecturers = dict(places), dict(lecturers)  # by block, and by meeting
        self.holidays, self.exceptions = set(), {}
        self.given = self.moves = self.takeovers = None
        self.planned, self.lessons = {}, {}  # by block and week

    def _plan(self, block, week):
        """The lesson by the weekly timetable alone."""
        if block.is_odd and week % 2:
            return None
        changes = [(since, place, None) for since, place in self.moves[block]]
        changes += [(since, None, who) for since, who in self.takeovers[block.meeting]]
        place = lecturer = lesson = None
        for since in sorted({change[0] for change in changes}):
            for _, new_place, new_lecturer in (each for each in changes if each[0] == since):
                place, lecturer = new_place or place, new_lecturer or lecturer
            new = Lesson(start_of(week, place), place.room, lecturer)
            if lesson and lesson.start < since:
                continue
            if new.start >= since:
                lesson = None if new.start.date() in self.holidays else new
            elif lesson:
                lesson = lesson._replace(lecturer=lecturer)
        return lesson

    def _with_exception(self, key, planned):
        lesson = planned._replace(**self.exceptions.get(key, {}))
        told = self.lessons.get(key)
        if lesson.cancelled and lesson.start == planned.start and told:
            was_moved = told.start != self.planned[key].start
            return told._replace(cancelled=True) if was_moved else lesson
        return lesson

    def _note_changes(self, since, asked_for):
        if self.given is None:
            self.moves = {block: [(datetime.min, place)] for block, place in self.places.items()}
            self.takeovers = {id: [(datetime.min, who)] for id, who in self.lecturers.items()}
        else:
            for changes, wanted, given in zip(
                (self.moves, self.takeovers), (self.places, self.lecturers), self.given, strict=True
            ):
                for key, value in wanted.items():
                    last_since, last = sorted(changes[key], key=lambda each: each[0])[-1]
                    if value != given[key] or (value != last and asked_for(last_since)):
                        changes[key].append((since, value))
        self.given = dict(self.places), dict(self.lecturers)

    def published(self, now, day=None):
        """The term after a publication, whose changes hold from the `day` or else from now."""
        term, past = deepcopy(self), now + timedelta(minutes=1)
        midnight = day and datetime(day.year, day.month, day.day)
        if self.given is None:
            past = datetime.min
        elif day and day < now.date():
            past = midnight
        since = max(past, midnight or past, start_of(0, Place(0, 0, "")))
        term._note_changes(since, lambda first: day == max(first, past).date())
        for key in ((block, week) for block in self.places for week in range(WEEKS)):
            told, was_planned = self.lessons.get(key), self.planned.get(key)
            planned = term._plan(*key)
            if (
                told
                and min(told.start, was_planned.start) < past
                or planned
                and planned.start < past
            ):
                planned = was_planned
            if not planned:
                term.planned.pop(key, None)
                term.lessons.pop(key, None)
                continue
            lesson = self._with_exception(key, planned)
            is_held = told and told.start < past and (lesson.cancelled or not told.cancelled)
            if is_held or lesson.start < past:
                lesson = told or planned
            term.planned[key], term.lessons[key] = planned, lesson
        return term

    def withdraw(self, block, since):
        """The move that would hold from then never does."""
        *_, (_, place) = (each for each in self.moves[block] if each[0] == since)
        self.moves[block] = [each for each in self.moves[block] if each[0] != since]
        if self.given[0][block] == place:
            final = sorted(self.moves[block], key=lambda each: each[0])[-1][1]
            self.given[0][block] = final
            if self.places[block] == place:
                self.places[block] = final

    def weekly_at(self, block, moment):
        def at(changes):
            ordered = sorted(changes, key=lambda each: each[0])
            return [value for since, value in ordered if since <= moment][-1]

        return at(self.moves[block]), at(self.takeovers[block.meeting])
