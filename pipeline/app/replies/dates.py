"""When a reply was written, as the lecturers' page and online forms put it."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, datetime, timedelta

# Each moment that a date may mean: 1/11/2027 has two, and a date that is not known has none.
Written = tuple[datetime, ...]
_MOMENT = re.compile(
    r"(\d{1,4})[-./] ?(\d\d?)[-./] ?(\d{1,4})"
    r"(?:,?[ T](\d\d?):(\d\d)(?::(\d\d)(?:\.\d+)?)? ?(?:([ap])\.? ?m\.?)?)?"
    r" ?(?:(?P<zone>UTC|GMT|Z)(?:(?P<sign>[-+])(?P<hours>\d\d?):?(?P<minutes>\d\d)?)?|[A-Z]{3,4})?",
    re.I,
)


def _moment(text: str, month_first: bool) -> datetime:
    if not (found := _MOMENT.fullmatch(text)):
        raise ValueError(text)
    day, month, year, hour, minute, second = (int(each or 0) for each in found.groups()[:6])
    if len(found[1]) == 4:
        year, day = day, year
    elif month_first and "." not in text[:3]:
        day, month = month, day
    if half := found[7]:
        hour = hour % 12 + 12 * (half.lower() == "p")
    moment = datetime(2000 + year % 100, month, day, hour, minute, second)
    if not found["zone"]:
        return moment.astimezone(UTC)  # the office's own time
    ahead = timedelta(hours=int(found["hours"] or 0), minutes=int(found["minutes"] or 0))
    return moment.replace(tzinfo=UTC) + (ahead if found["sign"] == "-" else -ahead)


def moments(texts: Sequence[str]) -> dict[str, Written]:
    """For texts that all put the day and the month in one order. Empty if any is no date."""
    readings: list[list[datetime]] = []
    for month_first in (False, True):
        with suppress(ValueError):
            if (reading := [_moment(text, month_first) for text in texts]) not in readings:
                readings.append(reading)
    return dict(zip(texts, zip(*readings, strict=True), strict=False))


def is_earlier(one: Written, other: Written) -> bool:
    """For sure."""
    return bool(one and other) and max(one) < min(other)
