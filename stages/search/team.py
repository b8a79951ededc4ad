"""Annealers that cool together, one to a core, whatever the kind of problem.

At each checkpoint the worse ones take over the best one's timetable.
"""

import math
import threading
import time
from abc import ABC, abstractmethod
from collections.abc import Sequence
from statistics import fmean
from typing import Any, NamedTuple

from stages.search.stopping import Cooling
from stages.support.budget import Budget
from stages.support.facts import Searched, StageName
from stages.support.listener import Listener

CHECKPOINTS = 40
SEED_STEP = 1_000_003  # from one member's seed to the next one's
TURN_STEPS = 2000  # under a budget of steps
# After telling of a timetable, a search works for so many times as long as the telling took.
QUIET = 50

Rank = tuple[float, float]  # of a timetable: its faults, and its cost


class Heat(NamedTuple):
    hot: float
    cold: float

    def at(self, progress: float) -> float:
        return self.hot * (self.cold / self.hot) ** progress


class Standing(NamedTuple):
    """How a member did up to a checkpoint."""

    checkpoint: int
    mean_cost: float
    snapshot: Any


class Member(ABC):
    """One annealer. It works in turns, so that it can look at the clock."""

    turn_seconds = 0.02
    fewest_steps = 50

    def __init__(self) -> None:
        self.steps = self.fewest_steps  # of its next turn
        self.standing: Standing | None = None
        self.at_work = threading.Lock()  # one that was told to stop may still be in a long turn

    @abstractmethod
    def anneal(self, steps: int, temperature: float, progress: float) -> None: ...

    @abstractmethod
    def cost(self) -> float:
        """Of its present timetable, with a price on its faults. By this, members compare."""

    @abstractmethod
    def snapshot(self) -> Any:
        """Its present timetable, in a form that others can `follow`."""

    @abstractmethod
    def follow(self, snapshot: Any) -> None: ...

    @abstractmethod
    def resume(self) -> None:
        """Get ready for a cooling that nobody leads yet."""

    @abstractmethod
    def best(self) -> Rank: ...

    @abstractmethod
    def best_timetable(self) -> Any: ...

    def turn(self, temperature: float, progress: float, by_steps: bool) -> Searched:
        """The next turn is sized by how long this one took."""
        steps, began = TURN_STEPS if by_steps else self.steps, time.monotonic()
        self.anneal(steps, temperature, progress)
        seconds = max(1e-5, time.monotonic() - began)
        self.steps = max(self.fewest_steps, int(steps * min(2.0, self.turn_seconds / seconds)))
        return Searched(steps, seconds)


class Teller:
    """Each timetable that is told gets checked, so telling has only a small share of the time."""

    def __init__(self) -> None:
        self.told: Rank = (math.inf, math.inf)
        self.quiet_until = 0.0
        self.lock = threading.Lock()

    def tell(self, listener: Listener, stage: StageName, member: Member, now: bool = False) -> None:
        faults, cost = best = member.best()
        is_news = not faults and (self.told[0] or not cost)  # the first valid one, or a free one
        if not (now or is_news or time.monotonic() > self.quiet_until):
            return
        with self.lock:
            if best < self.told:
                self.told, self.quiet_until, began = best, math.inf, time.monotonic()
                listener.found(stage, member.best_timetable())
                self.quiet_until = began + QUIET * (time.monotonic() - began)


class Team:
    def __init__(self, members: Sequence[Member]) -> None:
        self.members, self.teller = members, Teller()

    def cool(
        self, listener: Listener, budget: Budget, cooling: Cooling, heat: Heat, number: int
    ) -> None:
        """Run one member from hot to cold. The first may be under way already."""
        member = self.members[number]
        with member.at_work, listener.timing("search"):
            checkpoint, steps, costs, has_compared = self._begin(member), 0, [], True
            while not budget.spent and (progress := cooling.progress(steps)) < 1:
                done = member.turn(heat.at(progress), progress, bool(cooling.steps))
                listener.noted(done)
                steps += done.steps
                costs.append(member.cost())
                self.teller.tell(listener, "search", member)
                if int(progress * CHECKPOINTS) > checkpoint:
                    checkpoint = int(progress * CHECKPOINTS)
                    lately = costs[len(costs) // 2 :]
                    member.standing = Standing(checkpoint, fmean(lately), member.snapshot())
                    costs, has_compared = [], False
                has_compared = has_compared or self._follow_the_best(member)
            member.standing = None
            self.teller.tell(listener, "search", member, now=True)

    def _begin(self, member: Member) -> int:
        """Returns the checkpoint that the cooling has reached."""
        if lead := self.members[0].standing:
            # A cold timetable from an earlier cooling would outbid the warm ones, and undo their
            # work.
            member.follow(lead.snapshot)
            return lead.checkpoint
        member.resume()
        return 0

    def _follow_the_best(self, member: Member) -> bool:
        """False while another member has yet to reach this one's checkpoint."""
        assert member.standing
        standings = [standing for other in self.members if (standing := other.standing)]
        if any(standing.checkpoint < member.standing.checkpoint for standing in standings):
            return False
        best = min(standings, key=lambda standing: (-standing.checkpoint, standing.mean_cost))
        if best is not member.standing:
            member.follow(best.snapshot)
        return True


class Search(ABC):
    """What a run asks of the search, whatever the kind of problem. Members are named by number."""

    @abstractmethod
    def place(self, listener: Listener, budget: Budget, floor: int, patience: float) -> None:
        """Until only `floor` faults are left, or `patience` tries for each block mend none."""

    @abstractmethod
    def load(self, timetable: Any, cost: float, number: int) -> None:
        """Offer a member that is at rest the run's best timetable."""

    @abstractmethod
    def cool(self, listener: Listener, budget: Budget, cooling: Cooling, number: int) -> None: ...
