"""The least that a person's limits on days and daily slots must cost, found by packing their blocks
into days.

The LP would spread a block over fractions of days. This is what whole blocks need.
"""

import math
from collections import Counter, defaultdict
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from stages.domains import Domains, load_limits, once_a_day
from stages.domains.tallies import Tally
from stages.problem.catalogue import TableRule
from stages.week import span

ON_DAYS = ("max_days", "min_days")
ON_DAILY_SLOTS = ("max_slots", "min_slots")
MOST_STATES = 150


class Limit(NamedTuple):
    rule: TableRule
    value: int
    price: int  # 0 is hard

    def cost(self, amount: int) -> float:
        """What it charges for so many days, or for a day of so many slots."""
        breaches = self.value - amount if self.rule.at_least else amount - self.value
        if breaches <= 0:
            return 0
        if not self.price:
            return math.inf
        return self.price if self.rule.once else self.price * breaches


Limits = tuple[Limit, ...]


class Floor(NamedTuple):
    tallies: list[Tally]
    cost: float  # infinite if the hard ones cannot hold
    days: int  # the fewest that the hard ones allow


def _price(limits: Limits, functions: tuple[str, ...], amount: int) -> float:
    return sum(limit.cost(amount) for limit in limits if limit.rule.function in functions)


@lru_cache(maxsize=10_000)
def _by_days(
    lengths: tuple[int, ...], limits: Limits, days: int, longest: int
) -> tuple[float, ...]:
    """The least cost on each number of days, by dynamic programming over the blocks of each length
    that are left.
    """
    counts = Counter(lengths)
    if math.prod(count + 1 for count in counts.values()) > MOST_STATES:
        counts = Counter({1: sum(lengths)})  # as if blocks could be cut
    day_prices = {}  # by the blocks of each length that a day takes
    for taken in product(*(range(count + 1) for count in counts.values())):
        load = sum(length * count for length, count in zip(counts, taken, strict=True))
        if 0 < load <= longest:
            day_prices[taken] = _price(limits, ON_DAILY_SLOTS, load)

    nothing_left = (0,) * len(counts)
    least: dict[tuple[int, ...], float] = {tuple(counts.values()): 0}
    found = [math.inf]
    for used in range(1, days + 1):
        after: dict[tuple[int, ...], float] = defaultdict(lambda: math.inf)
        for (left, cost), (taken, price) in product(least.items(), day_prices.items()):
            rest = tuple(had - gone for had, gone in zip(left, taken, strict=True))
            if price < math.inf and min(rest) >= 0:
                after[rest] = min(after[rest], cost + price)
        least = dict(after)
        found.append(after[nothing_left] + _price(limits, ON_DAYS, used))
    return tuple(found)


def _floor(domains: Domains, tallies: list[Tally], lengths: tuple[int, ...]) -> Floor:
    """The tallies all count the same meetings."""
    problem, calendar, meetings = domains.problem, domains.calendar, tallies[0].meetings
    role, id = tallies[0].scope.person or ("", "")
    longest = calendar.slots_per_day
    if role == "lecturer":
        longest = load_limits(problem, id).get("day", longest)
    kinds = [kind for meeting in meetings for kind in domains.kinds_of[meeting.id]]
    days = sum(
        any(calendar.of_day(kind.starts, day) for kind in kinds)
        for day in range(len(calendar.days))
    )
    limits = tuple(Limit(tally.rule, tally.value, tally.price) for tally in tallies)
    fewest = max(len(meeting.blocks) if once_a_day(problem, meeting) else 1 for meeting in meetings)
    costs = _by_days(lengths, limits, days, longest)
    possible = [used for used in range(fewest, len(costs)) if costs[used] < math.inf]
    return Floor(tallies, min(costs[fewest:], default=math.inf), min(possible, default=0))


def floors(domains: Domains, tallies: list[Tally]) -> list[Floor]:
    """For people whose blocks are all taught."""
    by_meetings = defaultdict(list)
    for tally in tallies:
        if tally.rule.function in ON_DAYS + ON_DAILY_SLOTS and tally.when == span(
            0, domains.calendar.slots
        ):
            by_meetings[tuple(meeting.id for meeting in tally.meetings)].append(tally)
    found = []
    for own in by_meetings.values():
        if lengths := tuple(
            sorted(length for meeting in own[0].meetings for length in meeting.blocks)
        ):
            found.append(_floor(domains, own, lengths))
    return found
