"""Ctrl-C, a closed terminal and a request to end.

Each stops the work, and none may cost its result.
"""

import signal
import threading
from typing import Any

NUMBERS = [
    getattr(signal, name)
    for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")
    if hasattr(signal, name)
]


class Signals:
    """Use it in a `with` block.

    The first signal raises `KeyboardInterrupt`, and later ones do nothing.
    """

    def __init__(self) -> None:
        self.received = self.raised = self.deferred = False
        self.before: dict[int, Any] = {}

    def __enter__(self) -> "Signals":
        if threading.current_thread() is not threading.main_thread():
            return self  # only the main thread may handle signals
        for number in NUMBERS:
            is_ignored = signal.getsignal(number) == signal.SIG_IGN
            if not (number.name == "SIGHUP" and is_ignored):  # as under nohup
                self.before[number] = signal.signal(number, self._receive)
        return self

    def __exit__(self, *_: object) -> None:
        for number, handler in self.before.items():
            signal.signal(number, handler)

    def _receive(self, *_: object) -> None:
        self.received = True
        if not self.deferred:
            self._raise_once()

    def _raise_once(self) -> None:
        if self.received and not self.raised:
            self.raised = True
            raise KeyboardInterrupt

    def safe_point(self) -> None:
        """From the first call on there is something to lose, so a signal takes effect only here."""
        self.deferred = True
        self._raise_once()
