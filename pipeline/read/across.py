"""Checks across the keys of the calendar and the term. Each fault comes with its key."""

from collections.abc import Iterator, Sequence
from datetime import date
from itertools import pairwise

from pipeline.read import limits
from pipeline.read.dates import MOST_DAYS
from pipeline.read.values import id_key
from stages.dated.lessons import DAY_MINUTES
from stages.messages import NOTHING, HowTo, Message, Named
from stages.problem import Term
from stages.week import Calendar, clock, runs

Found = Iterator[tuple[str, Message]]
PARTS = ("morning", "afternoon", "lunch")
_ADDING_A_DAY = Message(
    ". A day is added in {days}, under {week}",
    days=Named("setting", "calendar.days"),
    week=Named("setting", "calendar"),
)


def day_faults(days: Sequence[str]) -> Found:
    if not 0 < len(days) <= limits.DAYS or not all(days):
        yield "days", Message("needs 1 to {n} names", n=limits.DAYS)
    if len({id_key(day).casefold().rstrip(".") for day in days}) < len(days):
        yield "days", Message("names a day twice")


def overlapping(periods: Sequence[tuple[int, int]]) -> Iterator[tuple[int, Message]]:
    """Each with the number of the later period."""
    key = "the period at {time} starts before the one ahead of it ends"
    for number, (earlier, later) in enumerate(pairwise(periods), 1):
        if later[0] < earlier[1]:
            yield number, Message(key, time=clock(later[0]))


def bell_faults(calendar: Calendar) -> Found:
    slots, periods = calendar.slots_per_day, calendar.periods
    if not periods and calendar.minute(slots) > DAY_MINUTES:
        yield "slots_per_day", Message("{n} slots run past midnight", n=slots)
    if periods and len(periods) != slots:
        yield "periods", Message("needs one period for each of the {n} slots of a day", n=slots)
    if any(end <= start for start, end in periods):
        yield "periods", Message("has a period that does not end after it starts")
    yield from (("periods", cause) for _, cause in overlapping(periods))


def part_faults(calendar: Calendar) -> Found:
    for part in PARTS:
        if len(list(runs(getattr(calendar, part)))) > 1:
            yield part, Message("must be one stretch of the day")


def span_faults(term: Term) -> Found:
    if (length := (term.last_day - term.first_day).days) < 0:
        first_day = Named("setting", "term.first_day")
        yield "last_day", Message("is before {first_day}", first_day=first_day)
    elif length > MOST_DAYS or not 1970 < term.first_day.year < 2200:
        yield "last_day", Message("a term lasts at most three years, between 1971 and 2199")


def weekday_faults(weekdays: Sequence[int], calendar: Calendar) -> Found:
    if len(weekdays) != len(calendar.days) or len(set(weekdays)) < len(weekdays):
        cause = Message(
            "needs a different English weekday for each of {days}, like {example}{adding}",
            days=calendar.days,
            example=HowTo(Message("weekdays: [Mon, Tue]"), Message("Mon, Tue")),
            adding=_ADDING_A_DAY if len(weekdays) > len(calendar.days) else NOTHING,
        )
        yield "weekdays", cause


def why_it_cannot_follow(term: Term, day: date) -> Message:
    """Why a date cannot be taught as another day. Nothing, if it can."""
    if day in term.holidays:
        return Message("is a holiday")
    return NOTHING if term.first_day <= day <= term.last_day else Message("is outside the term")


def term_faults(term: Term, calendar: Calendar) -> Found:
    yield from weekday_faults(term.weekdays, calendar)
    yield from span_faults(term)
    for number, (day, _) in enumerate(term.follows):
        if cause := why_it_cannot_follow(term, day):
            yield f"follows[{number}]", cause
