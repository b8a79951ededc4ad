"""Standard error during a command: the log, and a live line on a terminal or plain lines
elsewhere.
"""

import contextlib
import math
import shutil
import sys
import threading
import time
from typing import TYPE_CHECKING, Any

from loguru import logger

from pipeline.cli import show
from stages.messages import counted
from stages.support.budget import Budget

if TYPE_CHECKING:
    from pipeline.run.incumbent import Incumbent


def _state_of(incumbent: "Incumbent") -> str:
    if incumbent.timetable is not None:
        return f"cost {incumbent.cost:,}  bound {incumbent.bound:,}"
    if incumbent.partial and incumbent.trouble:
        return incumbent.trouble
    if incumbent.partial:
        unplaced = incumbent.problem.block_count - len(incumbent.partial)
        return f"{counted(unplaced, 'block')} unplaced"
    return ""


class Progress:
    def __init__(self, began: float) -> None:
        self.began = began
        self.live = sys.stderr.isatty()
        self.lock = threading.RLock()
        self.width = 0  # of the live line on the screen
        self.state, self.next_line = "", 0.0
        self.is_valid = False  # the first valid timetable is shown at once
        self.conflicts_shown = 0

    def __enter__(self) -> "Progress":
        with contextlib.suppress(ValueError):
            logger.remove(0)  # loguru's own handler
        logger.enable("pipeline")
        self.handler = logger.add(self._log, level="INFO", format="{message}")
        return self

    def __exit__(self, *_: object) -> None:
        self.clear()
        logger.remove(self.handler)

    def _write(self, text: str) -> None:
        with contextlib.suppress(OSError):  # a closed terminal must not cost the timetable
            print(text, end="", file=sys.stderr, flush=True)

    def _log(self, message: Any) -> None:
        level = message.record["level"].name.lower()
        with self.lock:
            self.clear()
            self._write(
                f"{time.monotonic() - self.began:6.1f}s "
                f" {'' if level == 'info' else level + ': '}{message}"
            )

    def clear(self) -> None:
        with self.lock:
            if self.width:
                self._write("\r" + " " * self.width + "\r")
                self.width = 0

    def observe(self, incumbent: "Incumbent", budget: Budget) -> None:
        for conflict in incumbent.conflicts[self.conflicts_shown :]:
            self.clear()
            self.conflicts_shown += 1
            show.say(show.conflict(self.conflicts_shown, conflict))
        was_valid, self.is_valid = self.is_valid, incumbent.timetable is not None
        if (now := time.monotonic()) < self.next_line and self.is_valid == was_valid:
            return
        state = _state_of(incumbent)
        line = state or "working"
        if math.isfinite(budget.left):
            line += f"  {budget.left:.0f} s left"
        if self.live:
            with self.lock:
                line = f"{now - self.began:6.1f}s  {line}"[: shutil.get_terminal_size().columns - 1]
                self._write("\r" + line.ljust(self.width))
                self.width, self.state, self.next_line = len(line), state, now + 0.1
        elif state != self.state:
            logger.info(line)
            self.state, self.next_line = state, now + 2
