"""The best valid timetable of a run under way, kept on disk so that even a kill leaves one."""

import contextlib
import time
from pathlib import Path

from pipeline.write.files import csv_bytes, timetable_table
from pipeline.write.output import BEST_SO_FAR, Output, replace_whole
from stages.problem import Problem
from stages.timetable import Timetable, in_order

LEAST_PAUSE = 0.5  # seconds between two writes
SHARE_OF_TIME = 0.02


class Checkpoint:
    def __init__(self, problem: Problem, out: Path) -> None:
        """What an earlier, killed run has left goes to previous/."""
        self.problem, self.path = problem, out / BEST_SO_FAR
        self.saved: Timetable | None = None
        self.due = 0.0
        Output(out, [BEST_SO_FAR]).write({})

    def offer(self, timetable: Timetable | None, problem: Problem | None = None) -> None:
        """Give the `problem` if it has choices filled in that the timetable does not carry."""
        if timetable is None or timetable is self.saved or (began := time.monotonic()) < self.due:
            return
        content = csv_bytes(
            *timetable_table(problem or self.problem, in_order(self.problem, timetable))
        )
        # A full disk or a file that is open must not end the run; the next turn tries again.
        with contextlib.suppress(OSError):
            replace_whole(self.path, content)
            self.saved = timetable
        self.due = time.monotonic() + max(LEAST_PAUSE, (time.monotonic() - began) / SHARE_OF_TIME)

    def discard(self) -> None:
        """Call this once the result is written."""
        if self.saved is not None:
            with contextlib.suppress(OSError):
                self.path.unlink()
