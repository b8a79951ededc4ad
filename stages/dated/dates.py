"""The dates of a term."""

from collections import defaultdict
from datetime import date, datetime, timedelta

from stages.messages import Message
from stages.problem import Term
from stages.week import WEEKDAYS


def week_of(term: Term, day: date) -> date:
    """The first date of its week.

    A week begins on Monday, unless the calendar's own runs across that, as one from Saturday to
    Thursday does.
    """
    opening = 0 if list(term.weekdays) == sorted(term.weekdays) else term.weekdays[0]
    return day - timedelta((day.weekday() - opening) % 7)


def moment(day: date, minutes: int = 0) -> datetime:
    """On the faculty's clocks."""
    return datetime(day.year, day.month, day.day) + timedelta(minutes=minutes)


def teaching_dates(term: Term, weeks: int) -> dict[int, list[tuple[date, int]]]:
    """For each of the calendar's days, the dates that are taught as it, each with its week counted
    from 0.
    """
    first = week_of(term, term.first_day)
    found, follows, number = defaultdict(list), dict(term.follows), 0
    while first <= term.last_day:
        dates = [
            day
            for offset in range(7)
            if term.first_day <= (day := first + timedelta(offset)) <= term.last_day
        ]
        usual = {
            day: term.weekdays.index(day.weekday())
            for day in dates
            if day.weekday() in term.weekdays
        }
        taught = {
            day: index
            for day, index in (usual | follows).items()
            if day in dates and day not in term.holidays
        }
        for day, index in sorted(taught.items()):
            found[index].append((day, number % weeks))
        number += bool(taught) or not usual
        first += timedelta(7)
    return found


def taught_as(term: Term, weeks: int) -> dict[date, tuple[int, int]]:
    """Each date with teaching, in order: the calendar's day that it is taught as, and its week."""
    found = {
        each: (day, week) for day, own in teaching_dates(term, weeks).items() for each, week in own
    }
    return dict(sorted(found.items()))


def in_words(day: date) -> str:
    """Like `Tue 2027-03-09`, whatever the machine's language."""
    return f"{WEEKDAYS[day.weekday()][:3].capitalize()} {day}"


def on_date(day: date, fault: Message) -> Message:
    return Message("on {date}, {fault}", date=in_words(day), fault=fault)
