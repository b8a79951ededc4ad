"""From the LP's blurred timetable to a sharp one.

Each start is made cheaper by as much of it as the LP takes, so that the likelier ones grow and the
rest make way. What stays fractional is decided a few blocks at a time, by a bonus that the LP may
still decline.
"""

import math

import numpy as np

from stages.domains import Option
from stages.mip.first_order import FirstOrder
from stages.mip.relaxation import Vector
from stages.problem import people
from stages.support.budget import Budget
from stages.times.model import TimeModel

FIRST_STRIDES, STRIDES = 12, 2  # of the LP as it is, and of each round
ROUNDS = 36  # over which the pull grows; as many again may follow
LEAST_PULL, MOST_PULL, BONUS = 0.2, 3.0, 6.0  # in the smallest weight
DECIDED = 0.05  # of the blocks that are still blurred, in a round
SURE = 0.9


def _likeliest(
    model: TimeModel, values: Vector, wanted: float, random: np.random.Generator
) -> list[int]:
    """Some undecided starts that share nobody."""
    open_ = np.flatnonzero((values > 0.05) & (values < SURE))
    found, busy = list[int](), set[tuple[str, str]]()
    likeliest = open_[np.argsort(-values[open_] - 0.1 * random.random(len(open_)))]
    for index in likeliest[: 50 + 20 * int(wanted)]:
        meeting = model.options[index].kind.meeting
        own = [("meeting", meeting.id), *people(meeting)]
        if len(found) < wanted and busy.isdisjoint(own):
            found.append(index)
            busy.update(own)
    return found


def dive(model: TimeModel, budget: Budget, seed: int) -> list[tuple[Option, float]]:
    """The options, the likeliest first, each with how much of it is taken.

    The rounds speed up to keep to the clock.
    """
    lp = FirstOrder(model.linear, model.linear.rows)
    random, starts = np.random.default_rng(seed), len(model.columns)
    seconds, unit = budget.left, model.domains.problem.least_weight
    lp.advance(FIRST_STRIDES, budget.share(0.3))
    noise, bonus, progress = 0.1 * random.random(starts), np.zeros(starts), 0.0
    while progress < 2 and not budget.spent:
        values = lp.values[:starts]
        if (blurred := values[values < SURE].sum()) < 0.5:
            break
        late = 0 if math.isinf(seconds) or budget.iterations else 1.6 * (1 - budget.left / seconds)
        rounds = max(1.0, (late - progress) * ROUNDS)
        progress += rounds / ROUNDS
        if progress > 0.5:
            bonus[_likeliest(model, values, DECIDED * blurred * rounds, random)] += BONUS
        pull = LEAST_PULL * (MOST_PULL / LEAST_PULL) ** min(1, progress)
        lp.shift_costs(unit * (pull * (noise - values) - bonus))
        lp.advance(STRIDES, budget)
    values = lp.values[:starts]
    order = np.argsort(0.01 * np.maximum(lp.reduced[:starts], 0) / unit - values, kind="stable")
    return [(model.options[index], values[index]) for index in order]
