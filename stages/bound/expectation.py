"""What the LP expects everybody to pay, for the search to aim at."""

from collections import defaultdict
from typing import Any

import numpy as np

from stages.mip.relaxation import Relaxation, Vector
from stages.support.facts import Expectation
from stages.times.model import TimeModel


def _least_by_start(model: TimeModel, amounts: Vector) -> dict[tuple[int, int], float]:
    """From one amount for each option. The search does not tell a start's options apart."""
    least: dict[tuple[int, int], float] = {}
    for option, amount in zip(model.options, amounts.tolist(), strict=True):
        start = option.kind.index, option.slot
        least[start] = min(amount, least.get(start, amount))
    return least


def expectation(model: TimeModel, lp: Relaxation) -> Expectation:
    paid: dict[Any, float] = defaultdict(float)
    starts = set(model.columns)
    for column, owner in model.owners().items():
        if column not in starts and (cost := model.linear.cost[column]):
            paid[owner] += cost * float(lp.values[column])

    kinds = np.array([option.kind.index for option in model.options], int)
    costs = np.array(model.linear.cost, float)[model.columns]
    cheapest = np.full(len(model.domains.kinds), np.inf)
    np.minimum.at(cheapest, kinds, costs)
    premiums = costs - cheapest[kinds]
    premiums_paid = np.bincount(kinds, premiums * lp.values[model.columns])
    return Expectation(
        dict(paid),
        _least_by_start(model, np.maximum(0.0, lp.reduced[model.columns])),
        _least_by_start(model, premiums),
        dict(enumerate(premiums_paid.tolist())),
    )
