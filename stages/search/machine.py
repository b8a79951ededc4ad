"""Slots, places and random numbers for the compiled code."""

from collections.abc import Callable
from typing import Any

import numpy as np

from stages.compiling.bits import leading_zeros
from stages.compiling.functions import compile_once, inlined
from stages.search.state import START_BITS, Array, State


def one_of(functions: list[Callable[..., int]], first: int = 0) -> Callable[..., int]:
    """A compiled function that calls the one whose index it is given.

    Each takes the state and three more arguments.
    """
    function = functions[first]
    rest = one_of(functions, first + 1) if first + 1 < len(functions) else None

    def last(index: int, state: State, one: Any, two: Any, three: Any) -> int:
        return function(state, one, two, three)

    def this_or_later(index: int, state: State, one: Any, two: Any, three: Any) -> int:
        if index == first:
            return function(state, one, two, three)
        return rest(index, state, one, two, three)  # type: ignore[misc]

    # The cache would not tell these closures apart. They are kept as part of their callers.
    return compile_once(this_or_later if rest else last, inline=True, cached=False)


@inlined
def span(start: int, length: int) -> int:
    return ((1 << length) - 1) << start


@inlined
def wide(number: int) -> int:
    """A record's field as a 64-bit integer, for where numba wants two values to have one type."""
    return number


@inlined
def end_of(mask: int) -> int:
    """The slot after the last one that is set."""
    return 64 - leading_zeros(mask)


@inlined
def without_lowest(mask: int) -> int:
    return mask & (mask - 1)


@inlined
def packed(day: int, start: int) -> int:
    """A day and a start as one number. Such numbers sort in the order of the week."""
    return (day << START_BITS) + start


@inlined
def day_of(place: int) -> int:
    return place >> START_BITS


@inlined
def start_of(place: int) -> int:
    return place & span(0, START_BITS)


@inlined
def slots_of(block: Array) -> int:
    return span(block.start, block.length)


@inlined
def draw(state: State) -> int:
    """32 random bits: the top half of a 64-bit linear congruential generator."""
    run = state.run[0]
    value = np.uint64(run.random) * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    run.random = np.int64(value)
    return np.int64(value >> np.uint64(32))  # type: ignore[return-value]


@inlined
def uniform(state: State) -> float:
    """A random number from 0 up to 1."""
    return draw(state) / 2.0**32


@inlined
def between(state: State, first: int, end: int) -> int:
    """A random whole number from `first` up to, but not including, `end`."""
    return first + (draw(state) * (end - first) >> 32)


@inlined
def chance(state: State, probability: float) -> bool:
    return draw(state) < probability * 2.0**32
