"""How long a stage may go on."""

import math
import threading
import time
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import TypeVar

Item = TypeVar("Item")


class OutOfTime(Exception):
    """Work that is of no use unless it is finished has been given up."""


@dataclass(frozen=True)
class Budget:
    deadline: float = math.inf  # on the monotonic clock
    stop: threading.Event = field(default_factory=threading.Event)
    iterations: int | None = None  # simplex iterations for each SCIP solve, where the clock must play no part

    @classmethod
    def of(cls, seconds: float) -> "Budget":
        return cls(time.monotonic() + seconds)

    @property
    def left(self) -> float:
        return 0.0 if self.stop.is_set() else max(0.0, self.deadline - time.monotonic())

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
