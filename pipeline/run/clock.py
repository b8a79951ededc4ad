"""How a caller fits a solve into its own time."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from stages.support.budget import Budget

if TYPE_CHECKING:
    from pipeline.run.incumbent import Incumbent

Observer = Callable[["Incumbent", Budget], None]


@dataclass
class Clock:
    began: float = field(default_factory=time.monotonic)  # the time limit counts from here
    reserve: float = 0.0  # seconds of it that the caller needs afterwards
    observer: Observer | None = None  # called many times a second
