"""Calendar events: lessons on their dates.

What lies before a change stays exactly as it was published.
"""

import uuid
from collections.abc import Iterable
from datetime import date
from functools import cache
from typing import NamedTuple

from pipeline.record.lessons import Lesson
from stages.dated.dates import teaching_dates
from stages.problem import Meeting, Problem, Term, weeks_meet


class Event(NamedTuple):
    uid: str
    meeting: str
    begins: int  # minutes after midnight
    ends: int
    title: str
    about: str
    location: str
    calendars: tuple[str, ...]  # like `group/MA1`
    dates: tuple[date, ...]  # all on one weekday

    def goes_on_as(self, later: "Event") -> bool:
        """Whether the two can be one recurring event."""
        same_weekday = self.dates[0].weekday() == later.dates[0].weekday()
        same_calendars = set(self.calendars) == set(later.calendars)
        return (
            same_weekday
            and same_calendars
            and self._replace(calendars=later.calendars, dates=later.dates) == later
        )


def digest(*parts: object) -> str:
    return str(uuid.uuid5(uuid.NAMESPACE_OID, repr(("urnik", *parts))))


def where(meeting: Meeting, room: str) -> str:
    return room or ("online or elsewhere" if meeting.no_room else "")


def before(events: Iterable[Event], day: date) -> list[Event]:
    """The events, cut off before this date."""
    shortened = (
        event._replace(dates=tuple(each for each in event.dates if each < day)) for event in events
    )
    return [event for event in shortened if event.dates]


def calendars_of(
    problem: Problem, room: str, lecturers: tuple[str, ...], groups: tuple[str, ...]
) -> tuple[str, ...]:
    halves = problem.room[room].made_of if room in problem.room else ()
    wider = [problem.group[id].part_of for id in groups if id in problem.group]
    whose = {"room": [room, *halves], "lecturer": lecturers, "group": [*groups, *wider]}
    return tuple(dict.fromkeys(f"{role}/{id}" for role, ids in whose.items() for id in ids if id))


def names_of(problem: Problem, lecturers: Iterable[str]) -> list[str]:
    return [problem.lecturer[id].name or id if id in problem.lecturer else id for id in lecturers]


def _undated(problem: Problem, lesson: Lesson) -> Event:
    names = names_of(problem, lesson.lecturers)
    kind = lesson.type or "class"
    facts = [f"{lesson.meeting}, {kind}", ", ".join(names), ", ".join(lesson.groups), lesson.weeks]
    return Event(
        uid=lesson.uid,
        meeting=lesson.meeting,
        begins=lesson.begins,
        ends=lesson.ends,
        title=f"{lesson.course or lesson.meeting} ({kind})",
        about="\n".join(filter(None, facts)),
        location=where(
            problem.meeting.get(lesson.meeting) or Meeting(lesson.meeting, ()), lesson.room
        ),
        calendars=calendars_of(problem, lesson.room, lesson.lecturers, lesson.groups),
        dates=(),
    )


def weeks_in(words: str, cycle: int) -> int:
    """The mask of weeks that `Calendar.in_weeks` has put into these words."""
    if words.startswith(("odd", "even")):
        return sum(1 << week for week in range(words.startswith("even"), cycle, 2))
    mask = 0
    for stretch in words.partition(" ")[2].split(","):
        if (ends := stretch.strip().split("-")) and all(
            end.isdecimal() and 0 < int(end) <= cycle for end in ends
        ):
            mask |= sum(1 << week for week in range(int(ends[0]) - 1, int(ends[-1])))
    return mask


class Schedule:
    """A term's events, being those of the past and then those of some lessons from a date on."""

    def __init__(
        self, problem: Problem, term: Term, published: Iterable[Event], since: date | None
    ) -> None:
        self.problem, self.term = problem, term
        self.since = since or date.min
        published = list(published)
        self.events = {event.uid: event for event in before(published, self.since)}
        self.single_uids = {
            (event.meeting, event.dates): event.uid for event in published if len(event.dates) == 1
        }
        self.teaching_dates = cache(lambda cycle: teaching_dates(term, cycle))
        self.dates_of = cache(self._dates_of)
        self.taken: set[str] = set()  # the UIDs that go on after the date

    def _dates_of(self, day: str, weeks: str, cycle: int) -> tuple[tuple[date, ...], list[date]]:
        """The dates on the day's own weekday, and those of other weekdays that are taught as it."""
        if day not in self.problem.calendar.days:
            return (), []
        index, mask = self.problem.calendar.days.index(day), weeks_in(weeks, cycle)
        taught = self.teaching_dates(cycle)[index]
        dates = [
            each for each, week in taught if each >= self.since and weeks_meet(mask, 1 << week)
        ]
        weekday = self.term.weekdays[index]
        usual = tuple(each for each in dates if each.weekday() == weekday)
        return usual, [each for each in dates if each.weekday() != weekday]

    def _add(self, event: Event) -> str:
        """The UID stays with the past, so an event that differs from its past gets a new one."""
        past = self.events.get(event.uid)
        if past and event.uid not in self.taken and past.goes_on_as(event):
            event = event._replace(dates=past.dates + event.dates)
        else:
            while event.uid in self.events:
                event = event._replace(uid=digest(event.uid, self.since.isoformat()))
        self.events[event.uid] = event
        self.taken.add(event.uid)
        return event.uid

    def add(self, lesson: Lesson) -> Lesson:
        """Returns the lesson with the UID that it has from now on."""
        if lesson.ends <= lesson.begins:
            # It lies outside the day, in a timetable that is not valid.
            return lesson
        event = _undated(self.problem, lesson)
        usual, others = self.dates_of(lesson.day, lesson.weeks, lesson.cycle)
        if usual:
            lesson = lesson._replace(uid=self._add(event._replace(dates=usual)))
        # A date that is taught as another day is an event of its own, since Outlook would ignore an
        # RDATE.
        for day in others:
            uid = self.single_uids.pop((lesson.meeting, (day,)), None) or digest(
                lesson.uid, day.isoformat()
            )
            self._add(event._replace(uid=uid, dates=(day,)))
        return lesson
