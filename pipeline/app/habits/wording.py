"""What a habit asks, briefly, and in periods as its evidence is."""

from collections.abc import Hashable

from pipeline.app.rule_words import length_of
from stages.messages import Message, Named, counted, listed
from stages.problem import Problem, RuleRow, Waiver
from stages.problem.catalogue import ALL_RULES
from stages.problem.waivers import is_for_a_person
from stages.support.sentences import named, subject, wish
from stages.support.waiver_words import roles_of
from stages.week import Calendar, bits

MOST_NAMED = 3  # meetings in a sentence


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


def _wish(problem: Problem, row: RuleRow, value: int) -> Message:
    periods = counted(value, "period")
    if value:
        length = length_of(problem.calendar, value)
        periods = Message("{periods} ({length})", periods=periods, length=length)
    return _replacing(wish(problem, row, value), counted(value, "slot"), periods)


def _daily(calendar: Calendar, row: RuleRow) -> int:
    """Its times as a day mask, if every day has the same."""
    daily = calendar.of_day(row.when or 0, 0)
    return daily if row.when == calendar.every_day(daily) else 0


def is_a_break(calendar: Calendar, row: RuleRow) -> bool:
    """Whether it keeps just one of some slots free."""
    is_one_less = row.value == _daily(calendar, row).bit_count() - 1
    return row.name == "max_slots" and is_one_less and not row.tag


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


def excepted(problem: Problem, waiver: Waiver) -> Message:
    if not is_for_a_person(waiver):
        return Message("{meeting}", meeting=Named("meeting", waiver.id))
    roles = roles_of(problem, waiver) or ["lecturer" if waiver.id in problem.lecturer else "group"]
    return listed(named(role, waiver.id) for role in roles)


def exception_to(problem: Problem, row: RuleRow, waiver: Waiver) -> Message:
    who = excepted(problem, waiver)
    if waiver.value is None:
        return Message("{who} is exempt", who=who)
    if is_a_break(problem.calendar, row) and waiver.value > row.value:
        return Message("{who} is exempt, by their exception to the longest day", who=who)
    return Message("{subject} {wish}", subject=who, wish=_wish(problem, row, waiver.value))
