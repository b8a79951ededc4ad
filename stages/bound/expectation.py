"""What the LP expects everybody to pay, for the search to aim at."""

from collections import defaultdict
from typing import Any

from stages.mip.relaxation import Relaxation
from stages.support.facts import Expectation
from stages.times.model import TimeModel


def expectation(model: TimeModel, lp: Relaxation) -> Expectation:
    paid: dict[Any, float] = defaultdict(float)
    starts = set(model.columns)
    for column, owner in model.owners().items():
        if column not in starts and (cost := model.linear.cost[column]):
            paid[owner] += cost * float(lp.values[column])
    reduced: dict[tuple[int, int], float] = {}
    for option, column in zip(model.options, model.columns, strict=True):
        start, own = (option.kind.index, option.slot), max(0.0, float(lp.reduced[column]))
        reduced[start] = min(own, reduced.get(start, own))
    return Expectation(dict(paid), reduced)
