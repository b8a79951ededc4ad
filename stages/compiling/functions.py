"""How the searches' functions are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar

from numba import njit, types

from stages.compiling.cache import keep_compiled

# Nothing in the search allocates, so reference counting is off: it would cost more than the moves.
OPTIONS = {"_nrt": False, "error_model": "numpy", "nogil": True, "no_cfunc_wrapper": True}
Function = TypeVar("Function", bound=Callable[..., Any])


def compile_once(function: Function, inline: bool, cached: bool = True) -> Function:
    """Compiled once for all kinds of integer, where numba would compile again for each width and
    each constant.
    """
    dispatcher = njit(forceinline=inline, no_cpython_wrapper=True, **OPTIONS)(function)
    if cached:
        # Each by itself, so that a compilation that is cut short is not lost.
        keep_compiled(dispatcher)
    template = dispatcher.get_call_template

    def with_wide_integers(arguments: tuple[Any, ...], keywords: Any) -> Any:
        wide = tuple(types.int64 if isinstance(each, types.Integer) else each for each in arguments)
        return template(wide, keywords)

    dispatcher.get_call_template = with_wide_integers
    return dispatcher


def inlined(function: Function) -> Function:
    return compile_once(function, inline=True)


def called(function: Function) -> Function:
    return compile_once(function, inline=False)


def compiled(**options: object) -> Callable[[Function], Any]:
    """With numba's own options, as a function needs that plain Python calls."""

    def compile(function: Function) -> Any:
        keep_compiled(dispatcher := njit(**options)(function))
        return dispatcher

    return compile
