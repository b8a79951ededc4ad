"""Loading compiled code, or else compiling it.

A `trial` is a function that calls all of that code once, on a tiny problem.
"""

from collections.abc import Callable

from numba.core import config, event

Trial = Callable[[], None]


class _NotCompiled(Exception):
    pass


class _Refusing(event.Listener):
    def on_start(self, _: object) -> None:
        raise _NotCompiled

    def on_end(self, _: object) -> None:
        pass


def is_switched_off() -> bool:
    return bool(config.DISABLE_JIT)


def load_if_compiled(trial: Trial) -> bool:
    """False if the code has yet to be compiled."""
    try:
        with event.install_listener("numba:compile", _Refusing()):
            trial()
    except _NotCompiled:
        return False
    return True


def compile_unvectorised(trial: Trial) -> None:
    """For loops that run a handful of times, where vectorising slows the compiler and the code."""
    before, config.LOOP_VECTORIZE = config.LOOP_VECTORIZE, 0
    try:
        trial()
    finally:
        config.LOOP_VECTORIZE = before
