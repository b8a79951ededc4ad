"""Timing a command as its user would see it."""

import contextlib
import subprocess
import sys
import time
from typing import NamedTuple

import psutil

URNIK = (sys.executable, "-m", "pipeline")


class Measured(NamedTuple):
    status: int
    seconds: float
    megabytes: int  # the peak over the command and its children together


def measure(*words: object, patience: float = 3600) -> Measured:
    began, peak = time.monotonic(), 0
    process = psutil.Popen(
        list(map(str, words)), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    while True:
        with contextlib.suppress(subprocess.TimeoutExpired, psutil.TimeoutExpired):
            status = process.wait(0.01 + min(0.2, (time.monotonic() - began) / 100))
            return Measured(int(status), round(time.monotonic() - began, 2), round(peak / 2**20))
        with contextlib.suppress(psutil.Error):
            peak = max(
                peak,
                sum(
                    each.memory_info().rss for each in [process, *process.children(recursive=True)]
                ),
            )
            if time.monotonic() > began + patience or psutil.virtual_memory().percent > 90:
                process.kill()
