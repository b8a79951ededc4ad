"""Ctrl-C while SCIP runs. It would be raised in one of SCIP's callbacks, which cannot raise."""

import contextlib
import signal
import threading
from collections.abc import Callable, Iterator
from typing import Any


@contextlib.contextmanager
def interrupts_passed_to(keep: Callable[[BaseException], None]) -> Iterator[None]:
    """Whatever a signal's handler raises in this block goes to `keep` instead."""
    handlers: dict[int, Callable[..., Any]] = {}
    number: int
    if threading.current_thread() is threading.main_thread():  # no other thread gets signals
        for number in signal.valid_signals():
            if callable(handler := signal.getsignal(number)):
                handlers[number] = handler

    def handle(number: int, frame: object) -> None:
        try:
            handlers[number](number, frame)
        except BaseException as interrupt:
            keep(interrupt)

    try:
        for number in handlers:
            signal.signal(number, handle)
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
