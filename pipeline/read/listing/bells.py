"""The slots of a day, worked out from when classes start and end."""

import math
from itertools import pairwise

from pipeline.read import limits

Hours = tuple[int, int]
LONGEST_BREAK = 30


def _even(hours: set[Hours]) -> list[Hours]:
    """The coarsest slots of one length, with one break after each, that all the classes keep to."""
    first, last = min(start for start, _ in hours), max(end for _, end in hours)
    step = (
        math.gcd(*(start - first for start, _ in hours), *(last - end for _, end in hours))
        or last - first
    )
    pause = (first - last) % step
    return [(start, start + step - pause) for start in range(first, last, step)]


def _uneven(hours: set[Hours]) -> list[Hours]:
    """A slot from each start or end to the next, less the breaks."""
    starts, ends = {start for start, _ in hours}, {end for _, end in hours}
    return [
        (one, other)
        for one, other in pairwise(sorted(starts | ends))
        if one in starts
        or other in ends
        or (other - one > LONGEST_BREAK and any(a <= one and other <= b for a, b in hours))
    ]


def bells(hours: set[Hours]) -> list[Hours]:
    """Slots that keep every class's true times, or where those would be too many, slots of 15 or 30
    minutes.
    """
    even, uneven = _even(hours), _uneven(hours)
    lengths = [end - start for start, end in uneven]
    if len(even) <= limits.SLOTS_PER_DAY and (
        even[0][1] - even[0][0] >= LONGEST_BREAK or max(lengths) > 1.25 * min(lengths)
    ):
        return even
    if len(uneven) <= limits.SLOTS_PER_DAY:
        return uneven
    first, last = even[0][0], even[-1][1]
    step = next(step for step in (15, 30) if last - first + step <= step * limits.SLOTS_PER_DAY)
    return [(start, start + step) for start in range(first - first % step, last, step)]
