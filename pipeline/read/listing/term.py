"""The weeks of a file's classes: from their dates, or as the file gives them."""

from collections import defaultdict
from datetime import date, timedelta

from pipeline.read import limits
from pipeline.read.dates import MOST_DAYS
from pipeline.read.listing.classes import Class
from pipeline.read.listing.questions import Unanswered
from stages.messages import Message
from stages.problem import Term
from stages.week import span


def _monday(day: date) -> date:
    return day - timedelta(day.weekday())


class _Dated:
    """The weeks in which anything is taught, numbered from 0."""

    def __init__(self, taught: set[date], has_ranges: bool) -> None:
        self.taught = taught
        self.first, self.last = min(taught), max(taught)
        self.number = {day: n for n, day in enumerate(sorted(set(map(_monday, taught))))}
        if len(self.number) > limits.WEEKS or (self.last - self.first).days > MOST_DAYS:
            cause = Message(
                "runs from {first} to {last}, but a term has at most {most} weeks; split the list",
                first=self.first,
                last=self.last,
                most=limits.WEEKS,
            )
            raise Unanswered(cause)
        self.held: dict[int, int] = defaultdict(int)  # the weeks that have a class on a weekday
        for day in taught:
            self.held[day.weekday()] |= 1 << self.number[_monday(day)]
        # A weekday that is taught in most weeks is on holiday in the others. One that is seldom
        # taught is just free.
        often = {day for day, own in self.held.items() if 2 * own.bit_count() > len(self.number)}
        self.usual = set() if has_ranges else often

    def holidays(self) -> frozenset[date]:
        days = (self.first + timedelta(offset) for offset in range((self.last - self.first).days))
        return frozenset(
            day
            for day in days
            if day not in self.taught
            and (day.weekday() in self.usual or _monday(day) not in self.number)
        )

    def mask(self, each: Class) -> int:
        """0 is every week in which the class could be held."""
        mask = sum({1 << self.number[_monday(day)] for day in each.dates})
        every = span(0, len(self.number))
        if mask == every or (each.day in self.usual and mask == self.held[each.day]):
            mask = 0
        if len(each.dates) != 1 and each.weeks.mask:
            return (mask or every) & each.weeks.mask or mask
        return mask


def weeks_of(
    classes: list[Class], weekdays: list[int], has_ranges: bool, zone: str
) -> tuple[int, list[int], Term | None]:
    """How many weeks there are, each class's mask of them, and the term if there are dates.

    A list that gives ranges of dates says nothing of holidays.
    """
    if taught := {day for each in classes for day in each.dates}:
        dated = _Dated(taught, has_ranges)
        term = Term(dated.first, dated.last, zone, tuple(weekdays), dated.holidays())
        return len(dated.number), [dated.mask(each) for each in classes], term
    count = max(1, *(each.weeks.last for each in classes))
    every = span(0, count)
    masks = [each.weeks.mask & every for each in classes]
    return count, [0 if mask == every else mask for mask in masks], None
