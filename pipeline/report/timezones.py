"""A time zone as calendar clients want it: yearly rules, and never the RDATE that Outlook
ignores.
"""

from calendar import monthrange
from datetime import UTC, datetime, timedelta
from typing import NamedTuple
from zoneinfo import ZoneInfo

from icalendar import Timezone, TimezoneDaylight, TimezoneStandard

WEEKDAYS = ("MO", "TU", "WE", "TH", "FR", "SA", "SU")
YEARS_AHEAD = 11  # enough to tell a month's fourth Sunday from its last


class Shift(NamedTuple):
    """A change of the clocks."""

    local: datetime  # by the clocks before it
    before: timedelta
    after: timedelta
    name: str


def _offset(zone: ZoneInfo, moment: datetime) -> timedelta:
    return moment.astimezone(zone).utcoffset() or timedelta()


def _shifts(zone: ZoneInfo, years: range) -> list[Shift]:
    found, day, end = (
        [],
        datetime(years.start, 1, 1, tzinfo=UTC),
        datetime(years.stop, 1, 1, tzinfo=UTC),
    )
    while day < end:
        if (before := _offset(zone, day)) != (after := _offset(zone, day + timedelta(1))):
            quarters = (day + timedelta(minutes=minute) for minute in range(15, 1441, 15))
            moment = next(moment for moment in quarters if _offset(zone, moment) != before)
            name = moment.astimezone(zone).tzname() or ""
            found.append(Shift((moment + before).replace(tzinfo=None), before, after, name))
        day += timedelta(1)
    return found


def _yearly_rule(shifts: list[Shift]) -> dict[str, object] | None:
    if (
        len({(s.local.month, s.local.weekday(), s.local.time(), s.before, s.after) for s in shifts})
        != 1
    ):
        return None
    first, days = shifts[0].local, [shift.local.day for shift in shifts]
    rule: dict[str, object] = {"freq": "yearly", "bymonth": first.month}
    if all(s.local.day + 7 > monthrange(s.local.year, s.local.month)[1] for s in shifts):
        return rule | {"byday": f"-1{WEEKDAYS[first.weekday()]}"}
    if len(weeks := {(day + 6) // 7 for day in days}) == 1:
        return rule | {"byday": f"{weeks.pop()}{WEEKDAYS[first.weekday()]}"}
    if max(days) - min(days) < 7 and min(days) <= 25:
        return rule | {
            "byday": WEEKDAYS[first.weekday()],
            "bymonthday": list(range(min(days), min(days) + 7)),
        }
    return None


def _observance(
    shift: Shift, rule: dict[str, object] | None = None
) -> TimezoneStandard | TimezoneDaylight:
    part = TimezoneDaylight() if shift.after > shift.before else TimezoneStandard()
    values = {
        "dtstart": shift.local,
        "tzoffsetfrom": shift.before,
        "tzoffsetto": shift.after,
        "tzname": shift.name,
    }
    for name, value in (values | ({"rrule": rule} if rule else {})).items():
        part.add(name, value)
    return part


def time_zone(name: str, first_year: int, last_year: int) -> Timezone:
    zone, component = ZoneInfo(name), Timezone({"tzid": name})
    for years in (
        range(first_year - 1, last_year + YEARS_AHEAD),
        range(first_year - 1, last_year + 1),
    ):
        shifts = _shifts(zone, years)
        rules = [_yearly_rule(shifts[parity::2]) for parity in (0, 1)]
        if len(shifts) == 2 * len(years) and all(rules):
            component.subcomponents += map(_observance, shifts[:2], rules)
            return component
    # No rule fits, so each change is given by itself.
    start = datetime(first_year - 1, 1, 1, tzinfo=UTC)
    offset = _offset(zone, start)
    opening = Shift(
        start.replace(tzinfo=None) + offset, offset, offset, start.astimezone(zone).tzname() or ""
    )
    component.subcomponents += map(_observance, [opening, *shifts])
    return component
