"""How long a stage may go on."""

import math
import threading
import time
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import TypeVar

Item = TypeVar("Item")
# Under a budget of steps, a job may do the work of so many full solves of a thousand rows.
SOLVES_A_JOB = 30


class OutOfTime(Exception):
    """Work that is of no use unless it is finished has been given up."""


@dataclass
class Effort:
    """The work that is left to a job, where the clock must play no part.

    One unit is a simplex iteration in a model of a thousand rows.
    """

    left: float = math.inf

    def charge(self, iterations: float, rows: int) -> None:
        self.left -= iterations * rows / 1000


@dataclass(frozen=True)
class Budget:
    deadline: float = math.inf  # on the monotonic clock
    stop: threading.Event = field(default_factory=threading.Event)
    # Simplex iterations for each SCIP solve, where the clock must play no part.
    iterations: int | None = None
    # Shared by all the budgets that are cut from this one.
    effort: Effort = field(default_factory=Effort)

    @classmethod
    def of(cls, seconds: float) -> "Budget":
        return cls(time.monotonic() + seconds)

    @classmethod
    def for_job(cls, deadline: float, iterations: int | None) -> "Budget":
        """With a stop signal of its own, and under a budget of steps with a limit on all its solves
        together.
        """
        effort = Effort(SOLVES_A_JOB * iterations if iterations else math.inf)
        return cls(deadline, iterations=iterations, effort=effort)

    def charge(self, iterations: float, rows: int) -> None:
        self.effort.charge(iterations, rows)

    @property
    def left(self) -> float:
        if self.stop.is_set() or self.effort.left <= 0:
            return 0.0
        return max(0.0, self.deadline - time.monotonic())

    @property
    def spent(self) -> bool:
        return self.left <= 0

    def at_most(self, seconds: float) -> "Budget":
        if self.iterations is not None:
            return self
        return replace(self, deadline=min(self.deadline, time.monotonic() + seconds))

    def share(self, part: float) -> "Budget":
        return self.at_most(self.left * part)

    def paced(self, items: Iterable[Item]) -> Iterator[Item]:
        """The items, with a look at the clock before each. Raises `OutOfTime`."""
        for item in items:
            if time.monotonic() > self.deadline:
                raise OutOfTime
            yield item
