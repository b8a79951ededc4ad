"""A time zone as calendar clients want it: yearly rules, since Outlook ignores an RDATE."""

from calendar import monthrange
from datetime import UTC, datetime, timedelta
from typing import NamedTuple
from zoneinfo import ZoneInfo

from icalendar import Timezone, TimezoneDaylight, TimezoneStandard

WEEKDAYS = ("MO", "TU", "WE", "TH", "FR", "SA", "SU")
YEARS_AHEAD = 11  # enough to tell a month's fourth Sunday from its last
Rule = dict[str, object]  # the parts of an RRULE


class Shift(NamedTuple):
    """A change of the clocks."""

    local: datetime  # by the clocks before it
    before: timedelta
    after: timedelta
    name: str


def _offset(zone: ZoneInfo, moment: datetime) -> timedelta:
    return moment.astimezone(zone).utcoffset() or timedelta()


def _shift(zone: ZoneInfo, moment: datetime, before: timedelta) -> Shift:
    name = moment.astimezone(zone).tzname() or ""
    return Shift((moment + before).replace(tzinfo=None), before, _offset(zone, moment), name)


def _shifts(zone: ZoneInfo, years: range) -> list[Shift]:
    found, day = [], datetime(years.start, 1, 1, tzinfo=UTC)
    while day.year in years:
        if (before := _offset(zone, day)) != _offset(zone, day + timedelta(1)):
            quarters = (day + timedelta(minutes=minute) for minute in range(15, 1441, 15))
            moment = next(moment for moment in quarters if _offset(zone, moment) != before)
            found.append(_shift(zone, moment, before))
        day += timedelta(1)
    return found


def _yearly_rule(shifts: list[Shift]) -> Rule | None:
    kinds = {(s.local.month, s.local.weekday(), s.local.time(), s.before, s.after) for s in shifts}
    if len(kinds) != 1:
        return None
    first, days = shifts[0].local, [shift.local.day for shift in shifts]
    rule: Rule = {"freq": "yearly", "bymonth": first.month}
    weekday = WEEKDAYS[first.weekday()]
    if all(s.local.day + 7 > monthrange(s.local.year, s.local.month)[1] for s in shifts):
        return rule | {"byday": f"-1{weekday}"}
    if len(weeks := {(day + 6) // 7 for day in days}) == 1:
        return rule | {"byday": f"{weeks.pop()}{weekday}"}
    if max(days) - min(days) < 7 and min(days) <= 25:
        return rule | {"byday": weekday, "bymonthday": list(range(min(days), min(days) + 7))}
    return None


def _observance(shift: Shift, rule: Rule | None = None) -> TimezoneStandard | TimezoneDaylight:
    part = TimezoneDaylight() if shift.after > shift.before else TimezoneStandard()
    part.add("dtstart", shift.local)
    part.add("tzoffsetfrom", shift.before)
    part.add("tzoffsetto", shift.after)
    part.add("tzname", shift.name)
    if rule:
        part.add("rrule", rule)
    return part


def time_zone(name: str, first_year: int, last_year: int) -> Timezone:
    zone, component = ZoneInfo(name), Timezone({"tzid": name})
    for ahead in (YEARS_AHEAD, 1):
        years = range(first_year - 1, last_year + ahead)
        shifts = _shifts(zone, years)
        rules = [_yearly_rule(shifts[parity::2]) for parity in (0, 1)]
        if len(shifts) == 2 * len(years) and all(rules):
            component.subcomponents += map(_observance, shifts[:2], rules)
            return component
    # No rule fits, so each change is given by itself.
    start = datetime(first_year - 1, 1, 1, tzinfo=UTC)
    opening = _shift(zone, start, _offset(zone, start))
    component.subcomponents += map(_observance, [opening, *shifts])
    return component
