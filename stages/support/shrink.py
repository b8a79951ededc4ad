"""Shrinking a set for as long as it keeps a property."""

from collections.abc import Callable
from typing import TypeVar

from stages.support.budget import Budget

Item = TypeVar("Item")


def shrink(
    items: list[Item], still: Callable[[list[Item]], bool | None], budget: Budget
) -> tuple[list[Item], bool]:
    """Drop items, the last first and in ever smaller batches, while `still` proves that the rest
    has the property.

    `still` answers None where it cannot tell. Returns what is left, and whether it is proven that
    no single item can go; that needs a property which every superset shares.
    """
    kept, minimal = list(items), True
    size = max(1, len(kept) // 2)
    while True:
        end = len(kept)
        while end > 0:
            if budget.spent:
                return kept, False
            first = max(0, end - size)
            rest = kept[:first] + kept[end:]
            answer = still(rest)
            if answer:
                kept = rest
            elif answer is None and size == 1:
                minimal = False
            end = first
        if size == 1:
            return kept, minimal
        size = max(1, min(size, len(kept)) // 2)
