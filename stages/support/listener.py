"""How a stage tells its caller what it has found, and learns what others have."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Generic, TypeVar

from stages.support.facts import Fact, StageName
from stages.support.rounds import Round

Solution = TypeVar("Solution")  # a timetable, or whatever else the problem asks for


class Listener(Generic[Solution]):
    """Hears nothing and knows nothing; callers override what they need."""

    def found(self, stage: StageName, timetable: Solution) -> None:
        """A timetable that breaks no rule, though it may lack blocks."""

    def proved(self, stage: StageName, bound: float) -> None:
        """No valid timetable costs less. Infinity says that none exists."""

    def worked(self, stage: StageName, seconds: float) -> None:
        pass

    def looped(self, told: Round) -> None:
        """A round of the cut loop is over, or has got further."""

    def noted(self, fact: Fact) -> None:
        """Any other finding, told at once in case the stage is stopped before it returns."""

    def best(self) -> tuple[Solution | None, float]:
        """The best valid timetable so far, and its cost."""
        return None, math.inf

    @contextmanager
    def timing(self, stage: StageName) -> Iterator[None]:
        began = time.monotonic()
        self.worked(stage, 0.0)
        try:
            yield
        finally:
            self.worked(stage, time.monotonic() - began)


class Timing(Listener):
    """Passes on the work done on a part of the problem, whose timetables and bounds say nothing of
    the whole.
    """

    def __init__(self, listener: Listener) -> None:
        self.listener = listener

    def worked(self, stage: StageName, seconds: float) -> None:
        self.listener.worked(stage, seconds)

    def looped(self, told: Round) -> None:
        if told.is_over:
            self.listener.looped(replace(told, whole=False))
