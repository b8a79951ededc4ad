"""Annealing under the LP's eye: whoever pays more than the LP expects of them weighs ever more.

Near the optimum few people have any slack left, and annealing spends nearly all its steps on the
others. Weights that rise push the slack from one person to the next, until it meets a place where
it vanishes. The temperature stays low.

Slack can also lie in a start: in its reduced cost, or in its premium over the block's cheapest
start, which the LP may have spread thinly over many rows.
"""

import math
from dataclasses import replace
from itertools import count
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np

from stages.checker import check
from stages.domains import Domains
from stages.problem import Problem, Weights
from stages.search.accounts import Accounts
from stages.search.annealer import FOR_THE_TIMES_ALONE, Annealer, has_equal_blocks
from stages.search.state import NONE, Array
from stages.support.budget import Budget
from stages.support.facts import Expectation
from stages.support.listener import Listener
from stages.timetable import Blocks

FINE = 16  # costs are whole numbers, so all are multiplied by this, and weights rise in its steps
DAY_TERMS = ("isolated", "gaps", "lunch", "overload", "split_day")
# Both of the smallest weight. A premium is worth a try if the LP avoids it even in part.
TOLERANCE, TOLERANCE_FOR_PREMIUMS = 0.5, 0.1
EVICTION = 2  # typical deltas
MIX: dict[str, Any] = {"ruin_and_recreate": 0.03, "most_ruined": 8}


class Manner(NamedTuple):
    temperature: float  # in the smallest weight
    rise: float  # of a weight, which starts at 1, in each round with slack
    easing: float  # in each other round
    most: float
    steering: float  # how many times a start's reduced cost is charged to begin with
    steps: int = 3  # in a round, for each block
    premiums: float = 0  # how many times more a start's premium is charged at most
    aiming: float = 0  # see `Mix`
    pushing: float = 0  # likewise


# No one manner suits every problem, so they take turns. Tuned on ITC-2007 and the faculties.
FOR_EQUAL_BLOCKS = (Manner(0.3, 0.2, 0.03, 5, 0.5, 40), Manner(0.2, 0.4, 0.04, 8, 1, 40))
FOR_MIXED_BLOCKS = (
    Manner(0.27, 0.03, 0.004, 20, 1, premiums=10, aiming=0.2, pushing=0.02),
    Manner(0.5, 0.06, 0.002, 20, 1, premiums=4, aiming=0.1, pushing=0.1),
)
STUCK = 6  # spells in a row without a gain, of all cores together


class _RisingWeights:
    """One for each of some amounts. It rises while its amount is above what is expected."""

    def __init__(self, expected: Array, tolerance: float) -> None:
        self.allowed, self.values = expected + tolerance, np.zeros(len(expected))
        self.has_slack = np.zeros(len(expected), bool)

    def adjust(self, amounts: Array, manner: Manner, least: float, most: float) -> None:
        self.has_slack = amounts > self.allowed
        change = np.where(self.has_slack, manner.rise, -manner.easing)
        self.values = np.clip(self.values + change, least, most)


class Pressure:
    def __init__(self, domains: Domains, expectation: Expectation, seed: int) -> None:
        problem = domains.problem
        weights = Weights(**{term: FINE * weight for term, weight in vars(problem.weights).items()})
        self.annealer = annealer = Annealer(Domains(replace(problem, weights=weights)), seed)
        self._give_each_kind_its_own_starts()
        state = annealer.state
        self.unit = problem.least_weight
        self.accounts = Accounts(domains, state, expectation)
        if has_equal_blocks(state):
            self.manners: tuple[Manner, ...] = FOR_EQUAL_BLOCKS
            annealer.mix = annealer.mix if state.shape.room_changes else FOR_THE_TIMES_ALONE
        else:
            self.manners, annealer.mix = FOR_MIXED_BLOCKS, annealer.mix._replace(**MIX)
            annealer.run["eviction"] = round(EVICTION * annealer.typical_delta)
        self.manner = self.manners[0]
        # The true prices.
        self.day_prices = {term: state.persons[term] // FINE for term in DAY_TERMS}
        self.is_soft = state.tallies["hard"] == 0
        self.tally_prices = self.is_soft * state.tallies["price"] // FINE
        self.few_days = state.meetings["few_days"] // FINE
        self.start_costs = state.start_cost.copy()
        self.reduced = self._by_start(expectation.reduced)
        self.premiums = self._by_start(expectation.premiums)

        kinds = range(len(domains.kinds))
        premiums_paid = np.array([expectation.premiums_paid.get(kind, 0.0) for kind in kinds])
        self.on_accounts = _RisingWeights(self.accounts.expected, TOLERANCE * self.unit)
        self.on_reduced = _RisingWeights(np.zeros(len(kinds)), TOLERANCE * self.unit)
        self.on_premiums = _RisingWeights(premiums_paid, TOLERANCE_FOR_PREMIUMS * self.unit)
        # The weights on the accounts, as the whole numbers that the search has.
        self.factors = np.full(len(self.accounts.expected), FINE)

    def _give_each_kind_its_own_starts(self) -> None:
        state = self.annealer.state
        _, firsts = np.unique(state.blocks["kind"], return_index=True)
        profiles = state.blocks["time_profile"][firsts]
        own = {name: getattr(state, name)[profiles] for name in ("start_cost", "start_mask")}
        self.annealer.state = state._replace(**own)
        state.blocks["time_profile"] = state.blocks["kind"]

    def _by_start(self, amounts: dict[tuple[int, int], float]) -> Array:
        table = np.zeros(self.start_costs.shape)
        for (kind, slot), amount in amounts.items():
            table[kind, *divmod(slot, table.shape[2])] = amount
        return np.where(self.start_costs == NONE, 0, table)

    def begin(self, timetable: Blocks, turn: int) -> None:
        """From a valid timetable, with every weight at its least."""
        self.manner = manner = self.manners[turn % len(self.manners)]
        annealer = self.annealer
        annealer.mix = annealer.mix._replace(aiming=manner.aiming, pushing=manner.pushing)
        annealer.load(timetable)
        for weights in (self.on_accounts, self.on_reduced, self.on_premiums):
            weights.values[:] = 0
        self._settle_accounts()

    def _places(self) -> tuple[Array, Array, Array]:
        blocks = self.annealer.state.blocks
        return blocks["kind"], blocks["day"], blocks["start"]

    def _paid(self) -> Array:
        """By account, at the true prices."""
        state, accounts = self.annealer.state, self.accounts
        of_days = state.days["cost"].sum(axis=1) // self.factors[accounts.of_person]
        days_short = np.maximum(0, state.meetings["min_days"] - state.meetings["days_used"])
        return (
            accounts.sums(accounts.of_person, of_days)
            + accounts.sums(accounts.of_tally, self.tally_prices * state.tallies["breaches"])
            + accounts.sums(accounts.of_meeting, self.few_days * days_short)
        )

    def _surcharge(self, paid: Array) -> int:
        """What the weights add to the search's cost."""
        places = self._places()
        on_starts = (self.annealer.state.start_cost[places] - self.start_costs[places]).sum()
        return int(on_starts + (self.factors - FINE) @ paid)

    def _reweigh_accounts(self, paid: Array) -> None:
        state, accounts = self.annealer.state, self.accounts
        self.on_accounts.adjust(paid, self.manner, 1, self.manner.most)
        factors = np.round(FINE * self.on_accounts.values).astype(int)
        state.days["cost"] //= self.factors[accounts.of_person, None]
        state.days["cost"] *= factors[accounts.of_person, None]
        for term, prices in self.day_prices.items():
            state.persons[term] = prices * factors[accounts.of_person]
        soft_prices = (self.tally_prices * factors[accounts.of_tally])[self.is_soft]
        state.tallies["price"][self.is_soft] = soft_prices
        state.meetings["few_days"] = self.few_days * factors[accounts.of_meeting]
        self.factors = factors

    def _reweigh_starts(self) -> None:
        manner = self.manner
        start_cost = self.annealer.state.start_cost
        places = self._places()
        kinds, reduced = places[0], self.reduced[places]
        strayed = np.bincount(kinds, reduced * (reduced > TOLERANCE * self.unit))
        self.on_reduced.adjust(strayed, manner, manner.steering, manner.most)
        surcharges = self.on_reduced.values[:, None, None] * self.reduced
        if manner.premiums:
            premiums = np.bincount(kinds, self.premiums[places])
            self.on_premiums.adjust(premiums, manner, 0, manner.premiums)
            surcharges += self.on_premiums.values[:, None, None] * self.premiums
        start_cost[:] = self.start_costs + (FINE * surcharges).astype(start_cost.dtype)

    def _point_out_the_slack(self) -> None:
        """So that the moves which aim can go to its blocks."""
        state = self.annealer.state
        has_a_bad_start = self.on_reduced.has_slack | self.on_premiums.has_slack
        is_behind = self.accounts.blocks_behind(state, self.on_accounts.has_slack)
        pressed = np.flatnonzero(is_behind | has_a_bad_start[state.blocks["kind"]])
        state.pressed[: len(pressed)] = pressed
        self.annealer.run["pressed"] = len(pressed)

    def _settle_accounts(self) -> int:
        """Adjust the weights. Returns the true cost."""
        paid = self._paid()
        cost = self.annealer.current[1] - self._surcharge(paid)
        self._reweigh_accounts(paid)
        self._reweigh_starts()
        if self.manner.aiming:
            self._point_out_the_slack()
        self.annealer.run["cost"] = cost + self._surcharge(paid)
        return cost // FINE

    def round(self) -> int | None:
        """Anneal a little. Returns the cost of the timetable, if that is valid."""
        annealer, manner = self.annealer, self.manner
        steps = manner.steps * len(annealer.state.blocks)
        annealer.anneal(steps, manner.temperature * FINE * self.unit)
        cost = self._settle_accounts()
        return None if annealer.current[0] else cost

    def timetable(self) -> Blocks:
        return self.annealer.timetable(self.annealer.places(best=False))


class Pressing:
    """Spells of pressure, one to a core, each from the best timetable since the last new start."""

    def __init__(self, problem: Problem, expectation: Expectation, seed: int) -> None:
        self.problem, self.expectation, self.seed = problem, expectation, seed
        self.of_core: dict[int, Pressure] = {}
        self.turns = count()
        self.best: tuple[float, Blocks] = (math.inf, ())
        self.record = math.inf  # the least cost from any start
        self.futile_spells = 0

    @property
    def is_stuck(self) -> bool:
        return self.futile_spells >= STUCK

    def offer(self, timetable: Blocks) -> None:
        """It is taken if it beats every one so far."""
        if check(self.problem, timetable).cost < self.record:
            self.start_from(timetable)

    def start_from(self, timetable: Blocks) -> None:
        """Even if it is worse. One that is not valid is passed over."""
        verdict, self.futile_spells = check(self.problem, timetable), 0
        if verdict.valid:
            self.best, self.record = (verdict.cost, timetable), min(self.record, verdict.cost)

    def _take(self, listener: Listener, cost: int, timetable: Blocks) -> None:
        """One that is as good as the best takes its place, so spells start in new ones."""
        self.best = min((cost, timetable), self.best, key=itemgetter(0))
        if cost < self.record:
            self.record = cost
            listener.found("search", timetable)

    def spell(self, listener: Listener, budget: Budget, number: int) -> None:
        with listener.timing("search"):
            if number not in self.of_core:
                seed = self.seed + number
                self.of_core[number] = Pressure(Domains(self.problem), self.expectation, seed)
            pressure, before = self.of_core[number], self.best[0]
            pressure.begin(self.best[1], next(self.turns))
            while not budget.spent:
                cost = pressure.round()
                if cost is not None and cost <= self.best[0]:
                    self._take(listener, cost, pressure.timetable())
            self.futile_spells = 0 if self.best[0] < before else self.futile_spells + 1
