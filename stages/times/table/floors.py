"""The least that a person's limits on days and daily slots must cost, found by packing their blocks into days.

The LP would spread a block over fractions of days. This is what whole blocks need.
"""

import math
from collections import Counter, defaultdict
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from stages.domains import Domains, load_limits, once_a_day
from stages.domains.tallies import Tally
from stages.week import span

PACKED = ("max_days", "min_days", "max_slots", "min_slots", "no_long_days")
MOST_STATES = 150
Limits = tuple[tuple[str, int, int], ...]  # each rule's name, value and price


class Floor(NamedTuple):
    tallies: list[Tally]
    cost: float  # infinite if the hard ones cannot hold
    days: int  # the fewest that the hard ones allow


def _price(limits: Limits, breaches: dict[str, int]) -> float:
    """`breaches` gives, for each rule, the amount that it limits."""
    cost = 0.0
    for name, value, price in (limit for limit in limits if limit[0] in breaches):
        over = value - breaches[name] if name.startswith("min") else breaches[name] - value
        cost += 0 if over <= 0 else math.inf if not price else price * (1 if name == "no_long_days" else over)
    return cost


@lru_cache(maxsize=10_000)
def _by_days(lengths: tuple[int, ...], limits: Limits, days: int, longest: int) -> tuple[float, ...]:
    """The least cost on each number of days."""
    counts = Counter(lengths)
    if math.prod(count + 1 for count in counts.values()) > MOST_STATES:
        counts = Counter({1: sum(lengths)})  # as if blocks could be cut
    shares = []
    for share in product(*(range(count + 1) for count in counts.values())):
        if 0 < (load := sum(length * count for length, count in zip(counts, share, strict=True))) <= longest:
            shares.append((share, _price(limits, dict.fromkeys(PACKED[2:], load))))
    left: dict[tuple[int, ...], float] = {tuple(counts.values()): 0}
    found = [math.inf]
    for used in range(1, days + 1):
        after: dict[tuple[int, ...], float] = defaultdict(lambda: math.inf)
        for (state, cost), (share, price) in product(left.items(), shares):
            if price < math.inf and min(rest := tuple(a - b for a, b in zip(state, share, strict=True))) >= 0:
                after[rest] = min(after[rest], cost + price)
        left = dict(after)
        found.append(after[(0,) * len(counts)] + _price(limits, dict.fromkeys(PACKED[:2], used)))
    return tuple(found)


def floors(domains: Domains, tallies: list[Tally]) -> list[Floor]:
    """For people whose blocks are all taught."""
    problem, calendar, alike = domains.problem, domains.calendar, defaultdict(list)
    for tally in tallies:
        if tally.scope.rule.name in PACKED and tally.when == span(0, calendar.slots):
            alike[tuple(meeting.id for meeting in tally.meetings)].append(tally)
    found = []
    for own in alike.values():
        meetings, (role, id) = own[0].meetings, own[0].scope.person or ("", "")
        longest = (load_limits(problem, id) if role == "lecturer" else {}).get("day", calendar.slots_per_day)
        kinds = [kind for meeting in meetings for kind in domains.kinds_of[meeting.id]]
        days = sum(any(calendar.of_day(kind.starts, day) for kind in kinds) for day in range(len(calendar.days)))
        lengths = tuple(sorted(length for meeting in meetings for length in meeting.blocks))
        limits = tuple((tally.scope.rule.name, tally.value, tally.price) for tally in own)
        fewest = max(len(meeting.blocks) if once_a_day(problem, meeting) else 1 for meeting in meetings)
        costs = dict(list(enumerate(_by_days(lengths, limits, days, longest) if lengths else ()))[fewest:])
        if lengths:
            possible = [used for used, cost in costs.items() if cost < math.inf]
            found.append(Floor(own, min(costs.values(), default=math.inf), min(possible, default=0)))
    return found
