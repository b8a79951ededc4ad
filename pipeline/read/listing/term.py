"""The weeks of a list: from its dates, or from its column of weeks."""

import re
from collections import defaultdict
from datetime import date, timedelta

from pipeline.errors import InputError
from pipeline.read import limits
from pipeline.read.listing.classes import Class
from pipeline.read.times import Times
from stages.problem import Term
from stages.week import Calendar, span


def _monday(day: date) -> date:
    return day - timedelta(day.weekday())


def _from_dates(
    place: str, classes: list[Class], weekdays: list[int]
) -> tuple[int, list[int], Term]:
    taught = {day for each in classes for day in each.dates}
    first, last, number = (
        min(taught),
        max(taught),
        {monday: n for n, monday in enumerate(sorted(set(map(_monday, taught))))},
    )
    if len(number) > limits.WEEKS or (last - first).days > 1100:
        raise InputError(
            f"{place}: runs from {first} to {last}, but a term has at most {limits.WEEKS} weeks;"
            " split the list"
        )
    # For each weekday, the weeks in which anything is taught on it.
    held: dict[int, int] = defaultdict(int)
    for day in taught:
        held[day.weekday()] |= 1 << number[_monday(day)]
    # A weekday that is taught in most weeks is on holiday in the others. One that is seldom taught
    # is just free.
    usual = {weekday for weekday, weeks in held.items() if 2 * weeks.bit_count() > len(number)}
    days = (first + timedelta(offset) for offset in range((last - first).days))
    holidays = frozenset(
        day
        for day in days
        if day not in taught and (day.weekday() in usual or _monday(day) not in number)
    )
    masks = [sum({1 << number[_monday(day)] for day in each.dates}) for each in classes]
    masks = [
        0
        if mask == span(0, len(number)) or (each.day in usual and mask == held[each.day])
        else mask
        for each, mask in zip(classes, masks, strict=True)
    ]
    return len(number), masks, Term(first, last, "UTC", tuple(weekdays), holidays)


def weeks_of(
    place: str, classes: list[Class], weekdays: list[int]
) -> tuple[int, list[int], Term | None]:
    """How many weeks there are, each class's mask of them, and the term if there are dates."""
    if classes[0].dates:
        return _from_dates(place, classes, weekdays)
    typed = {each.weeks for each in classes} - {""}
    count = max(
        [1 + bool(typed), *(int(number) for text in typed for number in re.findall(r"\d+", text))]
    )
    read = Times(Calendar(("",), 1, weeks=count)).weeks
    return count, [read(each.weeks) for each in classes], None
