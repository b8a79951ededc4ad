"""Annealers that cool together, one to a core.

At each checkpoint the worse ones take over the best one's timetable.
"""

import math
import time
from dataclasses import replace
from statistics import fmean
from typing import NamedTuple

from stages.checker import without_faults
from stages.domains import Domains
from stages.problem import Problem
from stages.rooms.assign import rematch
from stages.search.annealer import Annealer, typical_delta, warm_up
from stages.search.state import Array
from stages.search.stopping import Cooling, NoImprovement
from stages.support.budget import Budget
from stages.support.facts import Hardness, Searched, StageName
from stages.support.listener import Listener

SLICE_SECONDS = 0.02  # between looks at the clock
SLICE_STEPS = 2000  # the same, under a budget of steps
CHECKPOINTS = 40
PLACING_STEPS = 200  # between looks at the clock
QUIET = (
    50  # after telling of a timetable, a search works for so many times as long as the telling took
)
WITH_SOFT_AS_HARD = 0.75  # of a fresh start; the rest is for mending what that broke

# The first and last temperature. The first is a share of the typical delta, and the last of the
# smallest weight.
HOT, COLD = 0.25, 0.14
HOT_WITH_ROWS, COLD_WITH_ROWS = 0.36, 0.3  # dear soft rows freeze the timetable early
HOT_WHEN_TIGHT, COLD_WHEN_TIGHT = 0.3, 0.1  # here both are shares of the smallest weight


class Standing(NamedTuple):
    """How a search did up to a checkpoint."""

    checkpoint: int
    mean_cost: float
    places: Array


class Member:
    def __init__(self, annealer: Annealer) -> None:
        self.annealer = annealer
        self.slice = 200
        self.told = (math.inf, math.inf)
        self.quiet_until = 0.0
        self.standing: Standing | None = None

    def tell(self, listener: Listener, stage: StageName, now: bool = False) -> None:
        """Every timetable told is checked, so telling is held to a small share of the time."""
        began = time.monotonic()
        if self.annealer.best < self.told and (now or began > self.quiet_until):
            self.told = self.annealer.best
            listener.found(stage, self.annealer.best_timetable())
            self.quiet_until = began + QUIET * (time.monotonic() - began)

    def anneal(self, temperature: float, by_steps: bool) -> Searched:
        """One slice of the cooling. The next is sized by how long this one took."""
        steps, began = SLICE_STEPS if by_steps else self.slice, time.monotonic()
        self.annealer.anneal(steps, temperature)
        seconds = max(1e-5, time.monotonic() - began)
        self.slice = max(50, int(steps * min(2.0, SLICE_SECONDS / seconds)))
        return Searched(steps, seconds)


def _placed(annealer: Annealer, budget: Budget) -> Annealer:
    annealer.construct(budget)
    while annealer.best[0] and not budget.spent:
        annealer.place(PLACING_STEPS)
    return annealer


class Team:
    def __init__(self, domains: Domains, seed: int) -> None:
        self.domains, self.seed = domains, seed
        self.members = [Member(Annealer(domains, seed))]
        first = self.members[0].annealer
        self.cold = COLD * first.unit
        self.hot = max(HOT * typical_delta(first.state), first.unit)
        if first.tightly_constrained:
            self.hot, self.cold = HOT_WHEN_TIGHT * first.unit, COLD_WHEN_TIGHT * first.unit
        elif domains.tallies and self.hot > first.unit:
            self.hot, self.cold = HOT_WITH_ROWS * first.typical_delta, COLD_WITH_ROWS * first.unit

    def member(self, number: int) -> Member:
        """Members after the first start as copies of it. Call this while they are at rest."""
        while len(self.members) <= number:
            copy = Annealer(
                self.domains, self.seed + 1_000_003 * len(self.members), self.members[0].annealer
            )
            self.members.append(Member(copy))
        return self.members[number]

    def place(
        self, listener: Listener, budget: Budget, floor: int = 0, patience: float = math.inf
    ) -> None:
        """Place blocks until only `floor` are left, or `patience` tries for each block have placed
        no more.
        """
        member = self.members[0]
        annealer, stall = (
            member.annealer,
            NoImprovement(patience * len(member.annealer.state.blocks)),
        )
        with listener.timing("construction"):
            annealer.construct(budget)
            while annealer.best[0] > floor and not budget.spent and not stall.reached:
                before = annealer.best[0]
                annealer.place(PLACING_STEPS)
                stall.record(PLACING_STEPS, annealer.best[0] < before)
                member.tell(listener, "construction")
            member.tell(listener, "construction", now=True)
            listener.noted(Hardness(annealer.hardness()))

    def start_afresh(self, listener: Listener, budget: Budget) -> None:
        """Place anew with the soft rows taken as hard.

        What a first placing gets wrong, hard rules can lock in.
        """
        problem = self.domains.problem
        all_hard = replace(
            problem, rule_rows=tuple(replace(row, penalty=None) for row in problem.rule_rows)
        )
        with listener.timing("construction"):
            twin = _placed(Annealer(Domains(all_hard), self.seed), budget.share(WITH_SOFT_AS_HARD))
            real = Annealer(self.domains, self.seed)
            real.load(without_faults(problem, twin.timetable(twin.places())))
            _placed(real, budget)
            if not real.best[0]:
                listener.found("construction", real.best_timetable())

    def cool(self, listener: Listener, budget: Budget, cooling: Cooling, number: int = 0) -> None:
        """Run one member from hot to cold. The first may be under way already."""
        member = self.members[number]
        annealer, checkpoint = member.annealer, 0
        if lead := self.members[0].standing:
            # A cold timetable from an earlier cooling would outbid the warm ones, and undo their
            # work.
            checkpoint = lead.checkpoint
            annealer.move_to(lead.places)
        elif annealer.current[0] > annealer.best[0]:
            annealer.move_to(annealer.places())

        steps, costs, compared = 0, [], True
        with listener.timing("search"):
            while not budget.spent and (progress := cooling.progress(steps)) < 1:
                fallen = 1 - cooling.warmth + cooling.warmth * progress
                done = member.anneal(
                    self.hot * (self.cold / self.hot) ** fallen, bool(cooling.steps)
                )
                listener.noted(done)
                steps += done.steps
                costs.append(annealer.standing)
                member.tell(listener, "search")
                if int(progress * CHECKPOINTS) > checkpoint:
                    checkpoint = int(progress * CHECKPOINTS)
                    member.standing = Standing(
                        checkpoint, fmean(costs[len(costs) // 2 :]), annealer.places(best=False)
                    )
                    costs, compared = [], False
                compared = compared or self._follow_the_best(member)
            member.standing = None
            member.tell(listener, "search", now=True)

    def _follow_the_best(self, member: Member) -> bool:
        """False while another member has yet to reach this one's checkpoint."""
        assert member.standing
        standings = [standing for other in self.members if (standing := other.standing)]
        if any(standing.checkpoint < member.standing.checkpoint for standing in standings):
            return False
        best = min(standings, key=lambda standing: (-standing.checkpoint, standing.mean_cost))
        if best is not member.standing:
            member.annealer.move_to(best.places)
        return True

    def rematch(self, listener: Listener, budget: Budget) -> None:
        """Let the rooms stage choose the best timetable's rooms afresh."""
        best = min((member.annealer for member in self.members), key=lambda annealer: annealer.best)
        with listener.timing("rooms"):
            listener.found("rooms", rematch(self.domains, best.best_timetable(), budget))


def probe(problem: Problem, budget: Budget) -> dict[str, int] | None:
    """None if the search soon places every block, or else how much trouble each meeting gave it."""
    warm_up(lambda: None)
    team = Team(Domains(problem), 0)
    team.place(Listener(), budget, patience=30 + 20_000 / problem.block_count)
    annealer = team.members[0].annealer
    return (
        {id: trouble + 1 for id, trouble in annealer.hardness().items()}
        if annealer.best[0]
        else None
    )
