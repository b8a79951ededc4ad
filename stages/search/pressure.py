"""Annealing under the LP's eye: whoever pays more than the LP expects of them weighs ever more.

Near the optimum few people have any slack left, and annealing spends nearly all its steps on the
others. Weights that rise push the slack from one person to the next, until it meets a place where
it vanishes. The temperature stays low.
"""

import math
from collections.abc import Hashable
from dataclasses import replace
from itertools import count
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np

from stages.checker import check
from stages.domains import Domains
from stages.problem import Problem, Weights
from stages.search.annealer import FOR_THE_TIMES_ALONE, Annealer, has_equal_blocks
from stages.search.state import NONE, Array
from stages.search.tables import person_names
from stages.support.budget import Budget
from stages.support.facts import Expectation
from stages.support.listener import Listener
from stages.timetable import Timetable

FINE = 16  # costs are whole numbers, so all are multiplied by this, and weights rise in its steps
DAY_TERMS = ("isolated", "gaps", "lunch", "overload", "split_day")
TOLERANCE = 0.5  # of the smallest weight
MIX: dict[str, Any] = {"aiming": 0.0, "ruin_and_recreate": 0.2, "most_ruined": 10}


class Manner(NamedTuple):
    temperature: float  # in the smallest weight
    rise: float  # of a weight, which starts at 1, in each round with slack
    easing: float  # in each other round
    most: float
    steering: float  # how many times a start's reduced cost is charged to begin with
    steps: int  # in a round, for each block


# No one manner suits every problem, so they take turns. Tuned on ITC-2007 and the faculties.
FOR_EQUAL_BLOCKS = (Manner(0.3, 0.2, 0.03, 5, 0.5, 40), Manner(0.2, 0.4, 0.04, 8, 1, 40))
FOR_MIXED_BLOCKS = (
    Manner(0.4, 0.02, 0.0005, 4, 1, 3),
    Manner(0.9, 0.08, 0.001, 12, 3, 3),
    Manner(0.5, 0.05, 0.0005, 6, 1, 3),
)


class _Accounts:
    """Whom each person's, tally's and meeting's cost is booked to. People who are alike are one."""

    def __init__(self, domains: Domains, expectation: Expectation) -> None:
        self.problem, self.numbers = domains.problem, dict[Hashable, int]()
        owners = (each.scope.person or ("meeting", each.meetings[0].id) for each in domains.tallies)
        self.of_tally = np.array([self._number(owner) for owner in owners], int)
        self.of_person = np.array([self._number(name) for name in person_names(domains)], int)
        self.of_meeting = np.array([self._number(("meeting", id)) for id in self.problem.meeting])
        paying = np.array([self._number(owner) for owner in expectation.paid], int)
        self.expected = self.sums(paying, np.array(list(expectation.paid.values())))

    def _number(self, owner: tuple[str, str]) -> int:
        alike = tuple(meeting.id for meeting in self.problem.meetings_of.get(owner, ()))
        return self.numbers.setdefault((owner[0], alike or owner[1]), len(self.numbers))

    def sums(self, accounts: Array, amounts: Array) -> Array:
        return np.bincount(accounts, amounts, len(self.numbers))


class Pressure:
    def __init__(self, domains: Domains, expectation: Expectation, seed: int) -> None:
        problem = domains.problem
        weights = Weights(**{term: FINE * weight for term, weight in vars(problem.weights).items()})
        self.unit, self.accounts = problem.least_weight, _Accounts(domains, expectation)
        self.annealer = annealer = Annealer(Domains(replace(problem, weights=weights)), seed)
        self._give_each_kind_its_own_starts()
        state = annealer.state
        if has_equal_blocks(state):
            self.manners: tuple[Manner, ...] = FOR_EQUAL_BLOCKS
            annealer.mix = annealer.mix if state.shape.room_changes else FOR_THE_TIMES_ALONE
        else:
            self.manners, annealer.mix = FOR_MIXED_BLOCKS, annealer.mix._replace(**MIX)
        self.manner = self.manners[0]
        # The true prices.
        self.day_prices = {term: state.persons[term] // FINE for term in DAY_TERMS}
        self.is_soft = state.tallies["hard"] == 0
        self.tally_prices = self.is_soft * state.tallies["price"] // FINE
        self.few_days = state.meetings["few_days"] // FINE
        self.start_costs = state.start_cost.copy()
        self.reduced = np.zeros(state.start_cost.shape)
        for (kind, slot), reduced in expectation.reduced.items():
            self.reduced[kind, *divmod(slot, domains.calendar.slots_per_day)] = reduced
        self.reduced[self.start_costs == NONE] = 0

        self.weights = np.ones(len(self.accounts.expected))
        self.factors = np.full(len(self.weights), FINE)  # the weights as the search has them
        self.steering = np.zeros(len(domains.kinds))

    def _give_each_kind_its_own_starts(self) -> None:
        state = self.annealer.state
        _, firsts = np.unique(state.blocks["kind"], return_index=True)
        profiles = state.blocks["time_profile"][firsts]
        own = {name: getattr(state, name)[profiles] for name in ("start_cost", "start_mask")}
        self.annealer.state = state._replace(**own)
        state.blocks["time_profile"] = state.blocks["kind"]

    def begin(self, timetable: Timetable, turn: int) -> None:
        """From a valid timetable, with every weight at its least."""
        self.manner = self.manners[turn % len(self.manners)]
        self.weights[:], self.steering[:] = 0, 0
        self.annealer.load(timetable)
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

    def _adjusted(self, weights: Array, has_slack: Array, least: float) -> Array:
        change = np.where(has_slack, self.manner.rise, -self.manner.easing)
        return np.clip(weights + change, least, self.manner.most)

    def _reweigh(self, paid: Array) -> None:
        state, accounts, margin = self.annealer.state, self.accounts, TOLERANCE * self.unit
        has_slack = paid > accounts.expected + margin
        self.weights = self._adjusted(self.weights, has_slack, least=1)
        factors = np.round(FINE * self.weights).astype(int)
        state.days["cost"] //= self.factors[accounts.of_person, None]
        state.days["cost"] *= factors[accounts.of_person, None]
        for term, prices in self.day_prices.items():
            state.persons[term] = prices * factors[accounts.of_person]
        soft_prices = (self.tally_prices * factors[accounts.of_tally])[self.is_soft]
        state.tallies["price"][self.is_soft] = soft_prices
        state.meetings["few_days"] = self.few_days * factors[accounts.of_meeting]
        self.factors = factors

        places = self._places()
        strays = np.bincount(places[0], self.reduced[places] > margin) > 0
        self.steering = self._adjusted(self.steering, strays, least=self.manner.steering)
        surcharges = FINE * self.steering[:, None, None] * self.reduced
        state.start_cost[:] = self.start_costs + surcharges.astype(state.start_cost.dtype)

    def _settle_accounts(self) -> int:
        """Adjust the weights. Returns the true cost."""
        paid = self._paid()
        cost = self.annealer.current[1] - self._surcharge(paid)
        self._reweigh(paid)
        self.annealer.run["cost"] = cost + self._surcharge(paid)
        return cost // FINE

    def round(self) -> int | None:
        """Anneal a little. Returns the cost of the timetable, if that is valid."""
        annealer, manner = self.annealer, self.manner
        steps = manner.steps * len(annealer.state.blocks)
        annealer.anneal(steps, manner.temperature * FINE * self.unit)
        cost = self._settle_accounts()
        return None if annealer.current[0] else cost

    def timetable(self) -> Timetable:
        return self.annealer.timetable(self.annealer.places(best=False))


class Pressing:
    """Spells of pressure, one to a core, each from the best timetable that any has found."""

    def __init__(self, problem: Problem, expectation: Expectation, seed: int) -> None:
        self.problem, self.expectation, self.seed = problem, expectation, seed
        self.of_core: dict[int, Pressure] = {}
        self.turns = count()
        self.best: tuple[float, Timetable] = (math.inf, ())

    def offer(self, timetable: Timetable) -> None:
        if (cost := check(self.problem, timetable).cost) < self.best[0]:
            self.best = cost, timetable

    def spell(self, listener: Listener, budget: Budget, number: int) -> None:
        """A timetable that is as good as the best takes its place, so spells start in new ones."""
        with listener.timing("search"):
            if number not in self.of_core:
                seed = self.seed + number
                self.of_core[number] = Pressure(Domains(self.problem), self.expectation, seed)
            pressure = self.of_core[number]
            pressure.begin(self.best[1], next(self.turns))
            while not budget.spent:
                cost, least = pressure.round(), self.best[0]
                if cost is not None and cost <= least:
                    self.best = min((cost, pressure.timetable()), self.best, key=itemgetter(0))
                    if cost < least:
                        listener.found("search", self.best[1])
