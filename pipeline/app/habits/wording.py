"""What a habit asks, briefly, and in periods as its evidence is."""

from collections.abc import Hashable
from itertools import pairwise
from statistics import mean

from stages.messages import NOTHING, Message, Named, counted, listed
from stages.problem import EVERYONE, Problem, RuleRow, Waiver
from stages.problem.catalogue import ALL_RULES
from stages.problem.waivers import is_for_a_person
from stages.support.sentences import named, subject, wish
from stages.support.waiver_words import roles_of
from stages.week import Calendar, bits

MOST_NAMED = 3  # meetings in a sentence
STRETCHES = ("max_span", "max_in_a_row", "one_long_span")  # these count periods that are adjacent
YARDSTICKS = {
    ("max_days", "lecturers"): Message("bringing a lecturer in for a day"),
    ("max_days", "groups"): Message("bringing a group in for a day"),
    ("max_weekly_gaps", "lecturers"): Message("keeping a lecturer waiting for a period"),
    ("max_weekly_gaps", "groups"): Message("keeping a group waiting for a period"),
}


def unit_of(rule: str) -> str:
    unit = ALL_RULES[rule].wish.unit
    return "period" if unit == "slot" else unit


def _replacing(said: Message, old: Message, new: Message) -> Message:
    if said == old:
        return new
    values: dict[str, Hashable] = {
        name: _replacing(value, old, new) if isinstance(value, Message) else value
        for name, value in said.values.items()
    }
    return Message(said.key, **values)


def _on_the_clock(calendar: Calendar, rule: str, slots: int) -> Message:
    """Nothing for periods that may lie apart, if breaks would make that figure misleading."""
    starts = range(calendar.slots_per_day - slots + 1) if calendar.periods else range(1)
    is_a_stretch = ALL_RULES[rule].function in STRETCHES
    has_breaks = any(one[1] < then[0] for one, then in pairwise(calendar.periods))
    if not slots or not starts or (has_breaks and not is_a_stretch):
        return NOTHING
    lengths = [calendar.end_minute(start + slots) - calendar.minute(start) for start in starts]
    minutes = round(mean(lengths))
    if minutes < 60:
        length = counted(minutes, "minute")
    else:
        minutes = 30 * round(minutes / 30)
        length = counted(minutes / 60 if minutes % 60 else minutes // 60, "hour")
    return length if set(lengths) == {minutes} else Message("about {length}", length=length)


def _wish(problem: Problem, row: RuleRow, value: int) -> Message:
    periods = counted(value, "period")
    if length := _on_the_clock(problem.calendar, row.name, value):
        periods = Message("{periods} ({length})", periods=periods, length=length)
    return _replacing(wish(problem, row, value), counted(value, "slot"), periods)


def _daily(calendar: Calendar, row: RuleRow) -> int:
    """Its times as a day mask, if every day has the same."""
    daily = calendar.of_day(row.when or 0, 0)
    return daily if row.when == calendar.every_day(daily) else 0


def is_a_break(calendar: Calendar, row: RuleRow) -> bool:
    """Whether it keeps just one of some slots free."""
    is_one_less = row.value == _daily(calendar, row).bit_count() - 1
    return ALL_RULES[row.name].function == "max_slots" and is_one_less and not row.tag


def is_about_many(row: RuleRow) -> bool:
    return len(row.meetings) > MOST_NAMED and not (row.lecturers or row.groups or row.tag)


def asked_by(problem: Problem, row: RuleRow) -> Message:
    calendar = problem.calendar
    whom = counted(len(row.meetings), "meeting") if is_about_many(row) else subject(row)
    if is_a_break(calendar, row):
        when = calendar.describe(row.when or 0, briefly=True)
        what = Message("have a free period in {when}", when=when)
    elif row.name == "starts_in" and (daily := _daily(calendar, row)):
        starts = listed(map(calendar.time, bits(daily)), calendar.slots_per_day, last="or")
        what = Message("start at {starts}", starts=starts)
    else:
        return Message("{subject} {wish}", subject=whom, wish=_wish(problem, row, row.value))
    key = "{subject} must {what}" if row.hard else "{subject} should {what}"
    return Message(key, subject=whom, what=what)


def _yardstick(problem: Problem) -> tuple[RuleRow, Message] | None:
    """A cost that everybody can picture."""
    for (name, role), what in YARDSTICKS.items():
        for row in problem.rule_rows:
            is_for_all = EVERYONE in getattr(row, role) and not (row.when or row.tag)
            if row.name == name and is_for_all and row.penalty and not row.value:
                return row, what
    return None


def price_of(problem: Problem, row: RuleRow) -> Message:
    points = counted(row.penalty or 0, "point")
    price = Message("each breach costs {points}", points=points)
    if not (found := _yardstick(problem)):
        return price
    yardstick, what = found
    if yardstick == row:
        return Message("{what} costs {points}", what=what, points=points)
    return Message("{price}, where {what} costs {n:,}", price=price, what=what, n=yardstick.penalty)


def excepted(problem: Problem, waiver: Waiver) -> Message:
    if not is_for_a_person(waiver):
        return Message("{meeting}", meeting=Named("meeting", waiver.id))
    roles = roles_of(problem, waiver) or ["lecturer" if waiver.id in problem.lecturer else "group"]
    return listed(named(role, waiver.id) for role in roles)


def exception_to(problem: Problem, row: RuleRow, waiver: Waiver) -> Message:
    who = excepted(problem, waiver)
    if waiver.value is None:
        return Message("{who} is exempt", who=who)
    return Message("{subject} {wish}", subject=who, wish=_wish(problem, row, waiver.value))
