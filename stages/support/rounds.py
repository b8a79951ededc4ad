"""A round of the cut loop, as it is told to whoever watches."""

from dataclasses import dataclass, field
from typing import Any, Literal
from uuid import UUID, uuid4

from stages.messages import Message


@dataclass(frozen=True)
class Cut:
    """What the second stage has proven wrong with a solution of the first."""

    kind: Literal["no_good", "cost", "choices", "distribution"]
    meetings: tuple[str, ...]
    rooms: tuple[str, ...]
    message: Message

    @property
    def text(self) -> str:
        return str(self.message)

    def as_json(self) -> dict[str, Any]:
        meetings, rooms = list(self.meetings), list(self.rooms)
        return {"kind": self.kind, "meetings": meetings, "rooms": rooms, "text": self.text}


@dataclass(frozen=True)
class Round:
    """One solve of stage one, and stage two's answer to it."""

    # Whether stage one had all the meetings and all the costs. If not, its own figures say nothing
    # of the problem, so `cost` and `bound` are the run's best at that moment.
    whole: bool
    cost: int | None = None  # of stage one's times, with their rooms only counted
    bound: int | None = None  # no valid timetable costs less; None if none exists
    seconds: float = 0.0
    cuts: tuple[Cut, ...] = ()
    # A solver's process is killed once the run is decided, so a round is also told as it goes.
    is_over: bool = field(default=False, repr=False)
    key: UUID = field(default_factory=uuid4, repr=False, compare=False)

    def as_json(self) -> dict[str, Any]:
        return {
            "whole": self.whole,
            "cost": self.cost,
            "bound": self.bound,
            "seconds": round(self.seconds, 3),
            "cuts": [cut.as_json() for cut in self.cuts],
        }
