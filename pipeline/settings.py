"""The `solver` section of a config."""

import math
import os
from dataclasses import dataclass
from pathlib import Path

DEFAULT_SECONDS = 60.0
PATIENCE = 0.25  # share of the time limit


def _quota() -> float:
    """A container may see many cores, yet be allowed the time of a few."""
    try:
        allowed, period = Path("/sys/fs/cgroup/cpu.max").read_text().split()
        return int(allowed) / int(period)
    except (OSError, ValueError):
        return math.inf


@dataclass(frozen=True)
class Settings:
    time_limit: float | None = None
    seed: int = 0
    workers: int | None = None
    search: bool = True
    steps: int | None = None  # a budget of work instead of seconds, for repeatable runs

    @property
    def seconds(self) -> float:
        if self.time_limit is not None:
            return self.time_limit
        return math.inf if self.steps else DEFAULT_SECONDS

    @property
    def patience(self) -> float:
        """The prover stops once its bound has not risen for so many seconds."""
        return PATIENCE * self.seconds

    @property
    def cores(self) -> int:
        if self.steps:  # jobs that ran side by side would not repeat
            return 1
        usable = (
            len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        )
        return self.workers or math.ceil(min(usable or 1, _quota()))
