"""The rules on each two blocks. Each is a count for two choices; one set of rows serves them all."""

from collections.abc import Callable, Hashable
from itertools import combinations_with_replacement, product
from typing import NamedTuple

from stages.domains import once_a_day
from stages.mip.linear import Terms
from stages.problem import Meeting
from stages.times.frame import Choice, ones
from stages.times.table.count import Count, sorted_by


class Pairing(NamedTuple):
    breaches: Callable[[Choice, Choice, int], int]  # of the leading choice, the other, and the rule's value
    key: Callable[[Choice], Hashable] = lambda choice: choice[2:5]  # all that it looks at
    one_day: bool = True  # blocks of different days never break it


def _between(one: Choice, other: Choice) -> int:
    return max(one.start, other.start) - min(one.end, other.end)


def _too_close(one: Choice, other: Choice, value: int) -> int:
    """`other` is of the meeting that is listed later, and so counts as the first at equal starts."""
    if one.meeting is other.meeting:
        first, second = sorted((one, other), key=lambda choice: (choice.start, choice.length))
    else:
        first, second = (one, other) if one.start < other.start else (other, one)
    return value - (second.start - first.end)


def _day(choice: Choice) -> int:
    return choice.day


PAIRINGS = {
    "no_clash": Pairing(lambda a, b, _: _between(a, b) < 0),
    "min_gap": Pairing(lambda a, b, value: _between(a, b) < value),
    "min_days_apart": Pairing(lambda a, b, value: value - abs(a.day - b.day), _day, False),
    "max_days_apart": Pairing(lambda a, b, value: abs(a.day - b.day) - value, _day, False),
    "no_shared_slots": Pairing(lambda a, b, _: -_between(a, b)),
    "min_gap_slots": Pairing(_too_close),
    "same_start": Pairing(lambda a, b, _: a[2:4] != b[2:4], lambda choice: choice[2:4], False),
    "same_day": Pairing(lambda a, b, _: a.day != b.day, _day, False),
    "same_hour": Pairing(lambda a, b, _: a.start != b.start, lambda choice: choice.start, False),
    "adjacent_if_same_day": Pairing(lambda a, b, _: _between(a, b) != 0),
    "same_room_if_adjacent": Pairing(
        lambda a, b, _: _between(a, b) == 0 and len({a.room, b.room} - {None}) > 1, lambda c: (*c[2:5], c.room)
    ),
    "before_if_same_day": Pairing(lambda a, b, _: b.start < a.end),
    "ends_day": Pairing(lambda a, b, _: a.end > b.end),
    "min_gap_after": Pairing(lambda a, b, value: 0 <= b.start - a.end < value),
}


def two_meetings(count: Count, pairing: Pairing, first: Meeting, second: Meeting, ordered: bool) -> None:
    ours, theirs = (count.alternatives(meeting, pairing.key) for meeting in (first, second))
    near = sorted_by((own[0] for own in theirs), _day if pairing.one_day else lambda _: 0)
    whole = {own[0].column: (number, own) for number, own in enumerate(theirs)}
    most_met = 1 if pairing.one_day and once_a_day(count.frame.problem, second) else len(second.blocks)
    breach: Terms | None = None
    for number, own in enumerate(ours):
        met = []
        for other in near.get(own[0].day if pairing.one_day else 0, ()):
            at, those = whole[other.column]
            counted = first is not second or at > number or (ordered and at != number)
            if counted and (breaches := int(pairing.breaches(own[0], other, count.value))) > 0:
                met.append((breaches if count.tally.price else 1, those))
        if met:
            most = sum(sorted(breaches for breaches, _ in met)[-most_met:])
            breach = count.breach() if breach is None or len(first.blocks) > 1 else breach
            count.at_most(
                [*ones(own, most), *(t for breaches, those in met for t in ones(those, breaches))], most, breach
            )


def pairs(count: Count) -> None:
    tally, held, ordered = count.tally, count.frame.held, count.tally.entry.shape == "ordered"
    if not tally.price and count.name in ("no_clash", "no_shared_slots", "min_gap", "min_gap_slots"):
        reach = count.value * count.tally.entry.takes("value")
        for choices in map(count.on, count.frame.days):
            for slot in {choice.start for choice in choices}:
                count.at_most(ones(choice for choice in choices if choice.start <= slot < choice.end + reach), 1)
        return
    for first, second in (
        product(tally.others, tally.meetings) if ordered else combinations_with_replacement(tally.meetings, 2)
    ):
        if not (first.id in held and second.id in held) and (first is not second or len(first.blocks) > 1):
            two_meetings(count, PAIRINGS[count.name], first, second, ordered)
