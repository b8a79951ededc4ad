"""The dates on which a block is taught."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, datetime, timedelta
from functools import cache
from itertools import zip_longest

from pipeline.record.timeline import Timeline, with_facets
from stages.dated.dates import moment, taught_as, week_of
from stages.problem import Calendar, Term, weeks_meet
from stages.told import Lesson, stored_weeks

Planned = tuple[date, Lesson]


class Planner:
    def __init__(self, calendar: Calendar, term: Term) -> None:
        self.days, self.term = calendar.days, term
        self.weekdays = dict(zip(self.days, term.weekdays, strict=True))
        self.week_of = cache(lambda day: week_of(term, day))
        self._dates = cache(self._dates_by_week)

    def _dates_by_week(self, day: str, weeks: str, cycle: int) -> dict[date, list[date]]:
        """Each of these weeks, with its dates that are taught as the day. It may have none."""
        mask, found = stored_weeks(weeks, cycle), defaultdict[date, list[date]](list)
        for each, (index, week) in taught_as(self.term, cycle).items():
            if weeks_meet(mask, 1 << week):
                found[self.week_of(each)] += [each] if self.days[index] == day else []
        return dict(found)

    def dates_of(self, lesson: Lesson) -> dict[date, list[date]]:
        """By the first date of their week."""
        # One that ends before it begins lies outside the day, in a timetable that is not valid.
        if not lesson.is_taught or lesson.ends <= lesson.begins or lesson.day not in self.days:
            return {}
        return self._dates(lesson.day, lesson.weeks, lesson.cycle)

    def _usual_date(self, lesson: Lesson, week: date) -> date:
        return week + timedelta((self.weekdays.get(lesson.day, 0) - week.weekday()) % 7)

    def _in_week_of_change(
        self, old: list[Planned], new: Lesson, since: datetime
    ) -> Iterator[Planned]:
        """The block is taught once: at its old time if that lies before the change, else at its new
        time if that does not, and else at its old time.
        """
        week = self.week_of(since.date())
        dates = self.dates_of(new).get(week)
        for was, day in zip_longest(old, dates or ()):
            is_too_early = moment(day or self._usual_date(new, week), new.begins) < since
            if was and moment(was[0], was[1].begins) < since:
                yield was
            elif day and not is_too_early:
                yield day, new
            elif was and dates is not None and is_too_early:
                yield was[0], with_facets(new, was[1], ["place"])

    def _throughout(self, lesson: Lesson) -> dict[date, list[Planned]]:
        weeks = self.dates_of(lesson)
        return {week: [(day, lesson) for day in dates] for week, dates in weeks.items()}

    def weeks_of(self, timeline: Timeline) -> dict[date, list[Planned]]:
        """What is planned in each week."""
        (_, first), *changes = timeline.steps()
        weeks = self._throughout(first)
        for since, lesson in changes:
            turn = self.week_of(since.date())
            weeks = {
                **{week: own for week, own in weeks.items() if week < turn},
                turn: list(self._in_week_of_change(weeks.get(turn, []), lesson, since)),
                **{week: own for week, own in self._throughout(lesson).items() if week > turn},
            }
        return {week: own for week, own in weeks.items() if own}
