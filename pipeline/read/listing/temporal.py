"""Which fields say when a class is. Their contents count first, and their headers second."""

import re
from collections.abc import Callable
from itertools import pairwise

from pipeline.read.dates import dates_in
from pipeline.read.listing import days
from pipeline.read.listing.clock import is_time_label, read_schedule, time_kind
from pipeline.read.listing.dates import is_range, without_dates
from pipeline.read.listing.grids.axes import period_number
from pipeline.read.listing.table import Field
from pipeline.read.listing.words import hints_of

Meanings = dict[Field, str]
TIMES = {"time", "period", "start", "end"}
WHEN = TIMES | {"day", "date", "first_date", "last_date"}
_NOT_WHEN = {
    "details",
    "other",
    "room",
    "size",
    "seats",
    "id",
    "code",
    "weeks",
    "groups",
    "type",
    "term",
}


def share(field: Field, test: Callable[[str], object]) -> float:
    return sum(bool(test(cell)) for cell in field.sample) / max(1, len(field.sample))


def mostly(field: Field, test: Callable[[str], object]) -> bool:
    return share(field, test) > 0.6


def hints(field: Field) -> frozenset[str]:
    return frozenset([field.hint]) if field.hint else hints_of(field.header)


def _may_tell_when(field: Field) -> bool:
    own = hints(field)
    if field.origin == "part" or "other" in own:
        return False
    return field.origin == "axis" or bool(own & WHEN) or not own & _NOT_WHEN


def _is_one_time(cell: str) -> bool:
    schedule = read_schedule(cell)
    return len(schedule.entries) == 1 and not schedule.rest and len(schedule.entries[0].words) < 12


def _is_clock(field: Field) -> bool:
    """17.00, 0900 and 0.375 are times only where the header or the place says so."""
    if mostly(field, lambda cell: time_kind(cell.split("\n")[0]) == "clock"):
        return True
    if not (hints(field) & TIMES or field.origin == "axis" or mostly(field, is_time_label)):
        return False
    if field.origin == "axis" and not hints(field) & TIMES:
        return mostly(field, is_time_label)
    return mostly(field, lambda cell: _is_one_time(cell) and not _is_bare(cell))


def _is_bare(cell: str) -> bool:
    spans = read_schedule(cell).spans
    return bool(spans) and all(
        span.start.is_bare and (span.end or span.start).is_bare for span in spans
    )


def _has_days_and_periods(field: Field) -> bool:
    """Like `M W 4 T 1`."""
    entries = [entry for cell in field.sample for entry in read_schedule(cell).entries]
    words = [entry.words for entry in entries]
    if not mostly(field, lambda cell: re.search(r"^\D+\s\d", cell)) or len(set(words)) < 3:
        return False
    known = days.by_name(words).of
    return sum(word in known for word in words) > 0.8 * len(words)


def _by_header(fields: list[Field], meaning: str) -> list[Field]:
    """Those whose headers say so come first."""
    return sorted(fields, key=lambda field: meaning not in hints(field))


def _start_and_end(fields: list[Field]) -> Meanings:
    start = _by_header([each for each in fields if "end" not in hints(each)] or fields, "start")[0]
    others = [each for each in fields if each is not start and "start" not in hints(each)]
    others = [each for each in others if "end" in hints(each) or "hours" not in hints(each)]
    return {start: "start"} | dict.fromkeys(_by_header(others, "end")[:1], "end")


def _times(fields: list[Field]) -> Meanings:
    fields = [each for each in fields if each.origin != "title"]
    ranges = [each for each in fields if mostly(each, lambda cell: time_kind(cell) == "range")]
    ends = [each for each in fields if len(hints(each) & {"start", "end"}) == 1 and _is_clock(each)]
    if {"start", "end"} <= {word for each in ends for word in hints(each)}:
        return _start_and_end(ends)
    if ranges:
        return {_by_header(ranges, "time")[0]: "time"}
    if clocks := [each for each in fields if _is_clock(each)]:
        return _start_and_end(clocks)
    return _times_in_numbers([each for each in fields if mostly(each, _is_bare)])


def _times_in_numbers(numbers: list[Field]) -> Meanings:
    """Periods, or whole hours."""
    if with_days := [each for each in numbers if _has_days_and_periods(each)]:
        return {with_days[0]: "period"}
    ends = [each for each in numbers if len(hints(each) & {"start", "end"}) == 1]
    if len(ends) > 1:
        return _start_and_end(ends)
    named = [each for each in numbers if hints(each) & TIMES and "hours" not in hints(each)]
    named.sort(key=lambda each: not hints(each) & {"period", "time"})
    margins = [each for each in numbers if each.origin == "axis" and _are_small(each)]
    for field in named or margins[-1:]:
        return {field: "period" if "period" in hints(field) else "time"}
    return {}


def _are_small(field: Field) -> bool:
    are_few = len(field.distinct) < 25
    return (
        hints(field).isdisjoint({"day", "subgroup"})
        and are_few
        and mostly(field, lambda c: period_number(c) is not None)
    )


def _day_merit(field: Field, named: list[str]) -> float:
    """Above 1 for a field of days."""
    is_headed = "day" in hints(field)
    if named and mostly(field, lambda cell: cell in named):
        return 3 + is_headed
    if is_headed and mostly(field, days.numbers_in):
        return 2
    distinct = {without_dates(cell) for cell in field.sample}
    if len(distinct) > days.MOST_PATTERNS or mostly(
        field, lambda cell: time_kind(cell) and not is_headed
    ):
        return 0
    if not is_headed and 3 * len(days.by_name(field.distinct[:6]).of) < min(6, len(distinct)):
        return 0  # trying all languages on many cells takes long
    known = days.by_name(field.sample).of
    if not mostly(field, known.get):
        return 0
    count = len({day for own in known.values() for day in own})
    are_words = mostly(field, lambda cell: len(cell) > 2 and days.possible_days(cell))
    if hints(field) - WHEN - {"context"} and not is_headed and field.origin == "column":
        return 0
    return 2 * is_headed + 0.9 * are_words + min(count, len(distinct)) / 2.5


def _day(fields: list[Field], named: list[str]) -> Field | None:
    headed = [each for each in fields if "day" in hints(each)]
    for candidates in (headed, fields):
        merits = {each: _day_merit(each, named) for each in candidates}
        if merits and max(merits.values()) > 1:
            return max(merits, key=merits.__getitem__)
    undated = [each for each in headed if not mostly(each, dates_in) and each.origin != "axis"]
    return next(iter(undated), None)


def _agrees(dates: Field, day: Field) -> bool:
    """Whether the dates are the classes' own, and not the term's first day."""
    known = days.by_name(day.sample).of
    pairs = [
        (dates_in(date), known[name])
        for date, name in list(zip(dates.cells, day.cells, strict=True))[:300]
        if dates_in(date) and name in known
    ]
    agreeing = sum(
        any(date and date.weekday() in own for date in written[0][2:]) for written, own in pairs
    )
    return 2 * agreeing > len(pairs) or not pairs


def _dates(fields: list[Field], day: Field | None) -> Meanings:
    dated = [each for each in fields if mostly(each, dates_in) and each.origin != "title"]
    dated = [each for each in dated if not mostly(each, time_kind) or hints(each) & WHEN]
    for first, last in pairwise(sorted(dated, key=lambda each: "end" in hints(each))):
        if "end" in hints(last) or not (hints(first) | hints(last)) - {"date", "start"}:
            return {first: "first_date", last: "last_date"}
    for field in _by_header(dated, "date"):
        if not day or mostly(field, is_range):
            return {field: "date"}
        if "start" not in hints(field) and _agrees(field, day):
            return {field: "date"}
    return {}


def temporal_meanings(fields: list[Field], told: set[str], named: list[str]) -> Meanings:
    """For these fields, given that others have the meanings that the user has `told`."""
    fields = [each for each in fields if each.distinct and _may_tell_when(each)]
    found = {} if told & {"time", "period"} or told >= {"start", "end"} else _times(fields)
    if told & {"start", "end"}:
        missing = "end" if "start" in told else "start"
        found = {each: missing for each in list(found)[:1] if found[each] == "start"}
    day = None if "day" in told else _day([each for each in fields if each not in found], named)
    if day:
        found[day] = "day"
    if not told & {"date", "first_date", "last_date"}:
        found |= _dates([each for each in fields if each not in found], day)
    return found
