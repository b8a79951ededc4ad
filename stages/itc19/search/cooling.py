"""Annealers that cool side by side. At each checkpoint, the worse follow the best."""

import math
import time
from statistics import fmean

from stages.itc19.domains import Domains
from stages.itc19.search.annealer import Annealer, Snapshot, Tables
from stages.search.stopping import Cooling
from stages.support.budget import Budget
from stages.support.facts import Searched
from stages.support.listener import Listener

HOT = 0.4  # share of the typical change in cost
COLD = 0.15  # share of the smallest weight
FIRST_SHARE = 0.3  # for which a clash counts that another section might avoid
IN_FULL_FROM = 0.8  # of the cooling
TURN_SECONDS = 0.03  # or in a large instance, for each class:
TURN_SECONDS_A_CLASS = 3e-5
TURN_STEPS = 2000  # under a budget of steps
QUIET = 60  # after telling of a solution, it works for so many times as long as the telling took
CHECKPOINTS = 24


class Team:
    def __init__(self, domains: Domains, seed: int, cores: int) -> None:
        self.tables = Tables(domains)
        self.members = [Annealer(self.tables, seed + 1_000_003 * each) for each in range(cores)]
        self.best = self.members[0].snapshot()._replace(faults=2**62)
        self.told: tuple[float, float] = (math.inf, math.inf)
        self.quiet_until = 0.0
        self.hot = self.cold = COLD * min(
            filter(None, domains.instance.weights.values()), default=1
        )
        self.standings: dict[int, tuple[int, float, Snapshot]] = {}  # checkpoint and mean cost
        self.turn_seconds = max(TURN_SECONDS, TURN_SECONDS_A_CLASS * len(domains.times))

    def tell(self, listener: Listener, now: bool = False) -> None:
        best, began = self.best, time.monotonic()
        if best[:2] < self.told and (now or began > self.quiet_until):
            self.told, self.quiet_until = best[:2], math.inf
            listener.found("search", self.tables.schedule(best))
            self.quiet_until = began + QUIET * (time.monotonic() - began)

    def _turn(
        self, listener: Listener, annealer: Annealer, steps: int, temperature: float, share: float
    ) -> tuple[Snapshot, int]:
        """Also returns how many steps would make a turn of the right length."""
        began = time.monotonic()
        annealer.turn(steps, temperature, share)
        seconds, snapshot = max(1e-5, time.monotonic() - began), annealer.snapshot()
        listener.noted(Searched(steps, seconds))
        if snapshot[:2] < self.best[:2]:
            self.best = snapshot
        return snapshot, max(TURN_STEPS, int(steps * min(2.0, self.turn_seconds / seconds)))

    def place(self, listener: Listener, budget: Budget, turns: float) -> None:
        """Until no hard rule is broken, or for so many turns."""
        annealer, steps = self.members[0], TURN_STEPS
        with listener.timing("construction"):
            annealer.settle()
            while True:
                _, fitting = self._turn(listener, annealer, steps, self.cold, FIRST_SHARE)
                steps, turns = TURN_STEPS if budget.iterations else fitting, turns - 1
                if not self.best.faults or budget.spent or turns <= 0:
                    break
            self.tell(listener, now=True)
        self.hot = max(self.cold, HOT * annealer.typical_change())

    def _follow_the_best(self, number: int) -> bool:
        """False while another member has yet to reach this one's checkpoint."""
        standings = dict(self.standings)
        if any(each[0] < standings[number][0] for each in standings.values()):
            return False
        leader = min(standings, key=lambda each: (-standings[each][0], standings[each][1]))
        if leader != number:
            self.members[number].load(standings[leader][2])
        return True

    def cool(self, listener: Listener, budget: Budget, cooling: Cooling, number: int) -> None:
        annealer, steps, done, checkpoint = self.members[number], TURN_STEPS, 0, 0
        lead = self.standings.get(0)
        annealer.load(lead[2] if lead else self.best)
        costs, has_compared = [], True
        with listener.timing("search"):
            while not budget.spent and (progress := cooling.progress(done)) < 1:
                temperature = self.hot * (self.cold / self.hot) ** progress
                share = min(1, FIRST_SHARE + (1 - FIRST_SHARE) * progress / IN_FULL_FROM)
                snapshot, fitting = self._turn(listener, annealer, steps, temperature, share)
                done, steps = done + steps, TURN_STEPS if cooling.steps else fitting
                costs.append(snapshot.cost + annealer.run["hard_scale"] * snapshot.faults)
                if int(progress * CHECKPOINTS) > checkpoint:
                    checkpoint = int(progress * CHECKPOINTS)
                    self.standings[number] = checkpoint, fmean(costs[len(costs) // 2 :]), snapshot
                    costs, has_compared = [], False
                has_compared = has_compared or self._follow_the_best(number)
                self.tell(listener, now=self.told[0] > 0 == self.best.faults)
            self.standings.pop(number, None)
