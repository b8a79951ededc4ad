"""Compiler settings, bit operations and random numbers for the compiled code."""

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
from numba import njit, types
from numba.extending import intrinsic

from stages.search.cache import keep_compiled
from stages.search.state import State

# Nothing in the search allocates, so reference counting is off: it would cost more than the moves.
OPTIONS = {"_nrt": False, "error_model": "numpy", "nogil": True, "no_cfunc_wrapper": True}
Function = TypeVar("Function", bound=Callable[..., Any])


def _compiled(function: Function, inline: bool) -> Function:
    """Compiled once for all kinds of integer, where numba would compile again for each width and each constant."""
    compiled = njit(forceinline=inline, no_cpython_wrapper=True, **OPTIONS)(function)
    keep_compiled(compiled)  # each by itself, so that a compilation that is cut short is not lost
    template = compiled.get_call_template
    compiled.get_call_template = lambda args, keywords: template(
        tuple(types.int64 if isinstance(arg, types.Integer) else arg for arg in args), keywords
    )
    return compiled


def inlined(function: Function) -> Function:
    return _compiled(function, inline=True)


def called(function: Function) -> Function:
    return _compiled(function, inline=False)


@intrinsic
def count_bits(_: Any, mask: Any) -> Any:
    return types.int64(types.int64), lambda context, builder, signature, args: builder.ctpop(args[0])


@intrinsic
def lowest_bit(_: Any, mask: Any) -> Any:
    def code(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.cttz(args[0], context.get_constant(types.boolean, False))

    return types.int64(types.int64), code


@intrinsic
def leading_zeros(_: Any, mask: Any) -> Any:
    def code(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.ctlz(args[0], context.get_constant(types.boolean, False))

    return types.int64(types.int64), code


@inlined
def span(start: int, length: int) -> int:
    return ((1 << length) - 1) << start


@inlined
def draw(state: State) -> int:
    """32 random bits: the top half of a 64-bit linear congruential generator."""
    run = state.run[0]
    value = np.uint64(run.random) * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    run.random = np.int64(value)
    return np.int64(value >> np.uint64(32))  # type: ignore[return-value]


@inlined
def between(state: State, first: int, end: int) -> int:
    return first + (draw(state) * (end - first) >> 32)


@inlined
def chance(state: State, probability: float) -> bool:
    return draw(state) < probability * 2.0**32
