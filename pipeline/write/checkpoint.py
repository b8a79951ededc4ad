"""The best valid timetable of a run under way, kept on disk so that even a kill leaves one."""

import contextlib
import time
from pathlib import Path

from pipeline.storage.students import SECTIONS_FILE, annex_of, office_folder, sections_of
from pipeline.storage.together import change_together
from pipeline.write.files import timetable_files
from pipeline.write.output import BEST_SO_FAR, Output
from stages.problem import Problem
from stages.timetable import Timetable, in_order

LEAST_PAUSE = 0.5  # seconds between two writes
SHARE_OF_TIME = 0.02


class Checkpoint:
    saved: Timetable | None = None
    due = 0.0  # when it may be written again

    def __init__(self, problem: Problem, out: Path, for_students: bool = False) -> None:
        """What an earlier, killed run has left goes to previous/."""
        self.problem, self.out = problem, out
        office = annex_of(out) if for_students else office_folder(out)
        self.paths = {
            BEST_SO_FAR: out / BEST_SO_FAR,
            SECTIONS_FILE: office / sections_of(BEST_SO_FAR),
        }
        Output(out, [BEST_SO_FAR, sections_of(BEST_SO_FAR)]).write({})

    def _files(self, timetable: Timetable, problem: Problem | None) -> dict[str, bytes]:
        ordered = in_order(self.problem, timetable)
        return timetable_files(BEST_SO_FAR, problem or self.problem, ordered)

    def offer(self, timetable: Timetable | None, problem: Problem | None = None) -> None:
        """Give the `problem` if it has choices filled in that the timetable does not carry."""
        if timetable is None or timetable is self.saved or (began := time.monotonic()) < self.due:
            return
        files = self._files(timetable, problem)
        changes = {path: files[name] for name, path in self.paths.items() if name in files}
        # A full disk or a file that is open must not end the run; the next turn tries again.
        with contextlib.suppress(OSError):
            change_together(self.out, changes)
            self.saved = timetable
        self.due = time.monotonic() + max(LEAST_PAUSE, (time.monotonic() - began) / SHARE_OF_TIME)

    def discard(self) -> None:
        """Call this once the result is written."""
        if self.saved is not None:
            with contextlib.suppress(OSError):
                change_together(self.out, {p: None for p in self.paths.values() if p.exists()})
