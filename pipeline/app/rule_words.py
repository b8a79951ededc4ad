"""Rules as the Data screen says them: no two alike, and with slots in hours too."""

from collections import Counter

from stages.messages import Message, counted
from stages.problem import Problem, RuleRow
from stages.problem.catalogue import ALL_RULES, TableRule
from stages.support.sentences import sentence
from stages.week import Calendar

_USES = Counter(rule.in_general for rule in ALL_RULES.values())


def _telling_apart(rule: TableRule, wish: Message) -> Message:
    """Some rules ask the same, and differ in what they count."""
    if _USES[rule.in_general] == 1:
        return wish
    return Message("{wish}; one breach is {breach}", wish=wish, breach=rule.breach)


def wish_of(rule: TableRule) -> str:
    return str(_telling_apart(rule, Message("{wish}", wish=rule.in_general)))


def _duration(minutes: int) -> Message:
    hours, rest = divmod(minutes, 60)
    if hours and rest:
        return Message("{hours} {rest}", hours=counted(hours, "hour"), rest=counted(rest, "minute"))
    return counted(rest, "minute") if rest else counted(hours, "hour")


def length_of(calendar: Calendar, slots: int) -> Message:
    """Without the breaks between them."""
    lengths = [end - start for start, end in calendar.periods] or [calendar.slot_minutes]
    least, most = (_duration(slots * each) for each in (min(lengths), max(lengths)))
    return least if least == most else Message("{least} to {most}", least=least, most=most)


def said_in_full(problem: Problem, row: RuleRow) -> Message:
    rule, said = ALL_RULES[row.name], sentence(problem, row)
    if rule.wish.unit == "slot" and row.value:
        length = length_of(problem.calendar, row.value)
        slots = counted(row.value, "slot")
        said = Message("{rule} ({slots} = {length})", rule=said, slots=slots, length=length)
    return _telling_apart(rule, said)
