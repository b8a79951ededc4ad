"""When a cooling ends."""

import math
import time
from dataclasses import dataclass, replace


@dataclass
class Cooling:
    """One fall from hot to cold, over the time up to a deadline or over a number of steps."""

    began: float
    ends: float
    steps: int | None = None

    def split(self, share: float) -> tuple["Cooling", "Cooling"]:
        """Two that follow each other. The first has this share of the time or the steps."""
        middle = self.began + share * (self.ends - self.began)
        steps = self.steps and math.ceil(share * self.steps)
        rest = steps and self.steps and max(1, self.steps - steps)
        return replace(self, ends=middle, steps=steps), replace(self, began=middle, steps=rest)

    def progress(self, steps_done: int) -> float:
        if self.steps:
            return steps_done / self.steps
        return (time.monotonic() - self.began) / max(1e-6, self.ends - self.began)
