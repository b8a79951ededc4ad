"""The search for a solution of an instance: its team, and its temperatures."""

import math
import threading

from stages.itc19.domains import Domains
from stages.itc19.instance import Schedule
from stages.itc19.search.annealer import Annealer, Snapshot, Tables
from stages.search.stopping import Cooling
from stages.search.team import SEED_STEP, TURN_STEPS, Heat, Member, Rank, Search, Team
from stages.support.budget import Budget
from stages.support.listener import Listener

HOT = 0.4  # share of the typical change in cost
COLD = 0.15  # share of the smallest weight
FIRST_SHARE = 0.3  # for which a clash counts that another section might avoid
IN_FULL_FROM = 0.8  # of the cooling
TURN_SECONDS = 0.03  # or in a large instance, for each class:
TURN_SECONDS_A_CLASS = 3e-5
PLACING_TURNS = 100  # in a small instance, or under a budget of steps


class _Best:
    """Of all members. Any core may read it, since a snapshot never changes."""

    snapshot: Snapshot | None = None

    @property
    def rank(self) -> Rank:
        return self.snapshot[:2] if self.snapshot else (math.inf, math.inf)


class _Member(Member):
    fewest_steps = TURN_STEPS

    def __init__(self, tables: Tables, seed: int, best: _Best) -> None:
        super().__init__()
        self.annealer, self.of_all = Annealer(tables, seed), best
        self.present = self.annealer.snapshot()
        self.turn_seconds = max(TURN_SECONDS, TURN_SECONDS_A_CLASS * len(tables.domains.times))

    def anneal(self, steps: int, temperature: float, progress: float) -> None:
        share = min(1, FIRST_SHARE + (1 - FIRST_SHARE) * progress / IN_FULL_FROM)
        self.annealer.turn(steps, temperature, share)
        self.present = self.annealer.snapshot()
        if self.present[:2] < self.of_all.rank:
            self.of_all.snapshot = self.present

    def cost(self) -> float:
        return self.present.cost + self.annealer.run["hard_scale"] * self.present.faults

    def snapshot(self) -> Snapshot:
        return self.present

    def follow(self, snapshot: Snapshot) -> None:
        self.annealer.load(snapshot)

    def resume(self) -> None:
        self.follow(self.of_all.snapshot or self.present)

    def best(self) -> Rank:
        return self.of_all.rank

    def best_timetable(self) -> Schedule:
        return self.annealer.tables.schedule(self.of_all.snapshot or self.present)


class InstanceSearch(Search):
    def __init__(self, domains: Domains, seed: int, cores: int, is_small: bool) -> None:
        tables, best = Tables(domains), _Best()
        members = [_Member(tables, seed + SEED_STEP * number, best) for number in range(cores)]
        self.team, self.first, self.is_small = Team(members), members[0], is_small
        cold = COLD * min(filter(None, domains.instance.weights.values()), default=1)
        self.heat, self.placing = Heat(cold, cold), threading.Lock()

    def place(self, listener: Listener, budget: Budget, floor: int, patience: float) -> None:
        """Every class always has a place, so it anneals, cold, until no hard rule is broken."""
        first, cold, by_steps = self.first, self.heat.cold, bool(budget.iterations)
        turns = PLACING_TURNS if self.is_small or by_steps else math.inf
        with self.placing, listener.timing("construction"):
            first.annealer.settle()
            while True:
                listener.noted(first.turn(cold, 0, by_steps))
                turns -= 1
                if not first.best()[0] or budget.spent or not turns:
                    break
            self.heat = Heat(max(cold, HOT * first.annealer.typical_change()), cold)
            self.tell(listener)

    def load(self, timetable: Schedule, cost: float, number: int) -> None:
        """The members go on from their own best: a schedule cannot be loaded."""

    def cool(self, listener: Listener, budget: Budget, cooling: Cooling, number: int) -> None:
        with self.placing:  # which may outlast its time, and only at its end knows how hot to begin
            heat = self.heat
        self.team.cool(listener, budget, cooling, heat, number)

    def tell(self, listener: Listener) -> None:
        self.team.teller.tell(listener, "search", self.first, now=True)
