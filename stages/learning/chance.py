"""How likely it is that blocks which were placed by chance would keep out of some times."""

import math
from collections import Counter
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from scipy.special import pdtr

from stages.learning.past import Held, Past
from stages.week import bits, slots_filled, starts_touching

# A hard habit is learned where chance would give so many like it in a whole timetable, or fewer.
SURE = 0.02
LIKELY = 0.15  # the same for a soft one
SELDOM = 0.25  # of the blocks that chance would put there


class Shortfall(NamedTuple):
    """How many blocks were at some times, and how many chance would have put there."""

    found: int
    expected: float
    chance: float  # of no more than were found


class Chance:
    """Each block takes one of the starts that are open to it, whatever the others do."""

    def __init__(self, past: Past, like_the_faculty: bool = False) -> None:
        """With `like_the_faculty`, days and hours are as popular as they were with everyone."""
        self.past, calendar = past, past.calendar
        counted = past.held if like_the_faculty else []
        days = Counter(each.block.day for each in counted)
        hours = Counter(each.block.start for each in counted)
        self.weights = [
            (days[day] + 1) * (hours[start] + 1)
            for day in range(len(calendar.days))
            for start in range(calendar.slots_per_day)
        ]
        self.weight = cache(self._weight)

    def _weight(self, starts: int) -> int:
        return sum(self.weights[slot] for slot in bits(starts))

    def at_starts(self, held: Sequence[Held], starts_of: dict[int, int]) -> Shortfall:
        """`starts_of` has the starts in question for each length."""
        slot, expected, of_none = self.past.domains.slot, 0.0, 1.0
        found = sum(starts_of[each.block.length] >> slot(each.block) & 1 for each in held)
        for (starts, length), count in Counter((h.starts, h.block.length) for h in held).items():
            share = self.weight(starts & starts_of[length]) / self.weight(starts)
            expected += count * share
            of_none *= (1 - share) ** count
        return Shortfall(found, expected, float(pdtr(found, expected)) if found else of_none)

    def touching(self, held: Sequence[Held], when: int) -> Shortfall:
        lengths = {each.block.length for each in held}
        return self.at_starts(held, {length: starts_touching(when, length) for length in lengths})


def reach_of(held: Sequence[Held]) -> int:
    """The slots that any of these blocks could have had."""
    slots = 0
    for starts, length in {(each.starts, each.block.length) for each in held}:
        slots |= slots_filled(starts, length)
    return slots


def _log_of_fitting(lengths: list[float], slots: float) -> float:
    """Of the chance that blocks, thrown into a row of so many slots, do not overlap."""
    spare = max(0.0, slots - sum(lengths))
    arrangements = math.lgamma(spare + len(lengths) + 1) - math.lgamma(spare + 1)
    return arrangements - sum(math.log(max(1.0, slots - length + 1)) for length in lengths)


def crowding(held: Sequence[Held], when: int) -> float:
    """Blocks that cannot overlap are by this factor less likely to keep out of some times."""
    if not (weekly := [each for each in held if not each.meeting.weeks]):
        return 1.0
    reach = reach_of(weekly)
    # Where blocks start at every other slot, two slots are as one.
    step = max(1, round(reach.bit_count() / max(each.starts.bit_count() for each in weekly)))
    lengths = [max(1.0, each.block.length / step) for each in weekly]
    everywhere, elsewhere = reach.bit_count() / step, (reach & ~when).bit_count() / step
    return math.exp(
        min(0, _log_of_fitting(lengths, elsewhere) - _log_of_fitting(lengths, everywhere))
    )


def independent_share(held: Sequence[Held]) -> float:
    """A meeting at ten on Monday and Wednesday was given that time once, and not twice."""
    return len({(each.meeting.id, each.block.start) for each in held}) / len(held)


def ways_to_pick(some: int, of: int) -> float:
    """A habit that was picked out of many must be as many times less likely."""
    return float(min(math.comb(of, some), 10**300))
