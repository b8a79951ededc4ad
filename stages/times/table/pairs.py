"""The rules on each two blocks.

Each is a count for two choices, and one set of rows serves them all.
"""

from collections.abc import Callable, Hashable
from itertools import combinations_with_replacement, product
from operator import attrgetter
from typing import NamedTuple

from stages.domains import once_a_day
from stages.mip.linear import Terms
from stages.problem import Meeting
from stages.times.frame import Choice, ones
from stages.times.table.count import Count


class Pairing(NamedTuple):
    # Of the leading choice, the other, and the rule's value.
    breaches: Callable[[Choice, Choice, int], int]
    looks_at: Callable[[Choice], Hashable] = attrgetter("time")
    one_day: bool = True  # blocks of different days never break it


def _between(one: Choice, other: Choice) -> int:
    return max(one.start, other.start) - min(one.end, other.end)


def _too_close(one: Choice, other: Choice, value: int) -> int:
    """`other` is of the meeting that is listed later, and so counts as the first at equal
    starts.
    """
    if one.meeting is other.meeting:
        first, second = sorted((one, other), key=attrgetter("time"))
    else:
        first, second = (one, other) if one.start < other.start else (other, one)
    return value - (second.start - first.end)


def _reach_too_far(one: Choice, other: Choice, value: int) -> bool:
    return max(one.end - other.start, other.end - one.start) > value


def _touch_in_two_rooms(one: Choice, other: Choice, _: int) -> bool:
    return _between(one, other) == 0 and len({one.room, other.room} - {None}) > 1


PAIRINGS = {
    "no_clash": Pairing(lambda one, other, _: -_between(one, other)),
    "min_gap": Pairing(_too_close),
    "min_days_apart": Pairing(
        lambda one, other, days: days - abs(one.day - other.day), attrgetter("day"), one_day=False
    ),
    "max_days_apart": Pairing(
        lambda one, other, days: abs(one.day - other.day) - days, attrgetter("day"), one_day=False
    ),
    "same_start": Pairing(
        lambda one, other, _: one.moment != other.moment, attrgetter("moment"), one_day=False
    ),
    "same_hour": Pairing(
        lambda one, other, _: one.start != other.start, attrgetter("start"), one_day=False
    ),
    "max_hourly_span": Pairing(_reach_too_far, attrgetter("start", "end"), one_day=False),
    "adjacent_if_same_day": Pairing(lambda one, other, _: _between(one, other) != 0),
    "same_room_if_adjacent": Pairing(_touch_in_two_rooms, attrgetter("time", "room")),
    "before_if_same_day": Pairing(lambda lead, other, _: other.start < lead.end),
    "ends_day": Pairing(lambda lead, other, _: lead.end > other.end),
    "min_gap_after": Pairing(lambda lead, other, slots: 0 <= other.start - lead.end < slots),
}


def two_meetings(count: Count, first: Meeting, second: Meeting) -> None:
    """For each place of a block of the first meeting, one row over the second's places that would
    break the rule.
    """
    pairing, rule = PAIRINGS[count.rule.function], count.rule
    theirs = list(enumerate(count.alternatives(second, pairing.looks_at)))
    by_day = {
        day: [(at, those) for at, those in theirs if those[0].day == day]
        for day in count.frame.days
    }
    meets_one = pairing.one_day and once_a_day(count.frame.problem, second)
    most_met = 1 if meets_one else len(second.blocks)
    breach: Terms | None = None
    for number, own in enumerate(count.alternatives(first, pairing.looks_at)):
        met = []
        for at, those in by_day[own[0].day] if pairing.one_day else theirs:
            # Within one meeting, each two places are met once, or once in each order if the rule
            # has one.
            is_new = (
                first is not second or at > number or (rule.shape == "ordered" and at != number)
            )
            if is_new and (breaches := int(pairing.breaches(own[0], those[0], count.value))) > 0:
                met.append((1 if rule.once or not count.tally.price else breaches, those))
        if not met:
            continue
        if breach is None or len(first.blocks) > 1:  # a single block's places can share a variable
            breach = count.breach()
        most = sum(sorted(breaches for breaches, _ in met)[-most_met:])
        terms = [term for breaches, those in met for term in ones(those, breaches)]
        count.at_most(ones(own, most) + terms, most, breach)


def _keep_apart(count: Count, gap: int) -> None:
    """As a hard rule, at most one block is under way, or within the gap of its end, when any
    starts.
    """
    for choices in map(count.on, count.frame.days):
        for slot in {choice.start for choice in choices}:
            count.at_most(
                ones(choice for choice in choices if choice.start <= slot < choice.end + gap), 1
            )


def pairs(count: Count) -> None:
    tally, held = count.tally, count.frame.held
    if not tally.price and count.rule.function in ("no_clash", "min_gap"):
        _keep_apart(count, count.value if count.rule.takes("value") else 0)
        return
    if count.rule.shape == "ordered":
        meetings = list(product(tally.others, tally.meetings))
    else:
        meetings = list(combinations_with_replacement(tally.meetings, 2))
    for first, second in meetings:
        can_change = first.id not in held or second.id not in held or tally.scope.unless
        if can_change and (first is not second or len(first.blocks) > 1):
            two_meetings(count, first, second)
