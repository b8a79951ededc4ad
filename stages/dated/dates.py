"""The dates of a term."""

from datetime import date, datetime, timedelta

from stages.messages import Message
from stages.problem import Problem, Term
from stages.week import WEEKDAYS


def week_of(term: Term, day: date) -> date:
    """The first date of its week.

    A week begins on Monday, unless the calendar's own runs across that, as one from Saturday to
    Thursday does.
    """
    opening = 0 if list(term.weekdays) == sorted(term.weekdays) else term.weekdays[0]
    return day - timedelta((day.weekday() - opening) % 7)


def weekdays_of(problem: Problem) -> dict[str, int]:
    """For each of the calendar's days, its weekday. Only a term tells that."""
    term = problem.term
    return dict(zip(problem.calendar.days, term.weekdays, strict=True)) if term else {}


def moment(day: date, minutes: int = 0) -> datetime:
    """On the faculty's clocks."""
    return datetime(day.year, day.month, day.day) + timedelta(minutes=minutes)


def taught_as(term: Term, weeks: int) -> dict[date, tuple[int, int]]:
    """Each date with teaching, in order: the calendar's day that it is taught as, and its week
    counted from 0.
    """
    day_of = {weekday: index for index, weekday in enumerate(term.weekdays)}
    found: dict[date, tuple[int, int]] = {}
    first, number = week_of(term, term.first_day), 0
    while first <= term.last_day:
        week = (first + timedelta(offset) for offset in range(7))
        dates = [day for day in week if term.first_day <= day <= term.last_day]
        usual = {day: day_of[day.weekday()] for day in dates if day.weekday() in day_of}
        as_day = usual | dict(term.follows)
        taught = [day for day in dates if day in as_day and day not in term.holidays]
        found |= {day: (as_day[day], number % weeks) for day in taught}
        number += bool(taught) or not usual  # a week of holidays is not counted
        first += timedelta(7)
    return found


def day_name(day: date) -> str:
    """Like `Tue`, whatever the machine's language."""
    return WEEKDAYS[day.weekday()][:3].capitalize()


def in_words(day: date) -> str:
    return f"{day_name(day)} {day}"


def on_date(day: date, fault: Message) -> Message:
    return Message("on {date}, {fault}", date=in_words(day), fault=fault)
