"""Annealers that cool together, one to a core. At each checkpoint the worse ones take over the best one's timetable."""

import math
import time
from dataclasses import replace

from stages.checker import without_faults
from stages.domains import Domains
from stages.problem import Problem
from stages.rooms.assign import rematch
from stages.search.annealer import Annealer, typical_stake, warm_up
from stages.search.state import Array
from stages.search.stopping import Cooling, NoImprovement
from stages.support.budget import Budget
from stages.support.facts import Hardness, StageName
from stages.support.listener import Listener

SLICE_SECONDS = 0.02  # between looks at the clock
SLICE_STEPS = 2000  # the same, under a budget of steps
CHECKPOINTS = 40
WISHFUL = 0.75  # of a fresh start; the rest is for mending what the wishes broke
HOT, COLD = 0.25, 0.14  # as shares of a block's typical stake, and of the smallest weight
RULED_HOT, RULED_COLD = 0.36, 0.3  # the same, where dear rules freeze the timetable early
HEMMED_HOT, HEMMED_COLD = 0.3, 0.1  # both as shares of the smallest weight


class Member:
    def __init__(self, annealer: Annealer) -> None:
        self.annealer = annealer
        self.slice = 200
        self.told = (math.inf, math.inf)
        self.quiet_until = 0.0
        self.standing: tuple[int, float, Array] | None = None  # checkpoint, mean cost up to it, places

    def tell(self, listener: Listener, stage: StageName, now: bool = False) -> None:
        """Every timetable told is checked, so telling is held to a small share of the time."""
        began = time.monotonic()
        if self.annealer.best < self.told and (now or began > self.quiet_until):
            self.told = self.annealer.best
            listener.found(stage, self.annealer.best_timetable())
            self.quiet_until = began + 50 * (time.monotonic() - began)

    def anneal(self, temperature: float, by_steps: bool) -> int:
        steps, began = SLICE_STEPS if by_steps else self.slice, time.monotonic()
        self.annealer.anneal(steps, temperature)
        self.slice = max(50, int(steps * min(2.0, SLICE_SECONDS / max(1e-5, time.monotonic() - began))))
        return steps


def _placed(annealer: Annealer, budget: Budget) -> Annealer:
    annealer.construct(budget)
    while annealer.best[0] and not budget.spent:
        annealer.place(200)
    return annealer


class Team:
    def __init__(self, domains: Domains, seed: int) -> None:
        self.domains, self.seed = domains, seed
        self.members = [Member(Annealer(domains, seed))]
        first = self.members[0].annealer
        self.cold = COLD * first.unit
        self.hot = max(HOT * typical_stake(first.state), first.unit)
        if first.hemmed_in:
            self.hot, self.cold = HEMMED_HOT * first.unit, HEMMED_COLD * first.unit
        elif domains.tallies and self.hot > first.unit:
            self.hot, self.cold = RULED_HOT * first.stake, RULED_COLD * first.unit

    def member(self, number: int) -> Member:
        """Members after the first start as copies of it. Call this while they are at rest."""
        while len(self.members) <= number:
            copy = Annealer(self.domains, self.seed + 1_000_003 * len(self.members), self.members[0].annealer)
            self.members.append(Member(copy))
        return self.members[number]

    def place(self, listener: Listener, budget: Budget, floor: int = 0, patience: float = math.inf) -> None:
        """Place blocks until only `floor` are left, or `patience` tries for each block have placed no more."""
        member = self.members[0]
        annealer, stall = member.annealer, NoImprovement(patience * len(member.annealer.state.blocks))
        with listener.timing("construction"):
            annealer.construct(budget)
            while annealer.best[0] > floor and not budget.spent and not stall.reached:
                before = annealer.best[0]
                annealer.place(200)
                stall.record(200, annealer.best[0] < before)
                member.tell(listener, "construction")
            member.tell(listener, "construction", now=True)
            listener.noted(Hardness(annealer.hardness()))

    def start_afresh(self, listener: Listener, budget: Budget) -> None:
        """Place anew with the soft rows taken as hard, for what a first placing gets wrong, hard rules can lock in."""
        problem = self.domains.problem
        wishful = replace(problem, rule_rows=tuple(replace(row, penalty=None) for row in problem.rule_rows))
        with listener.timing("construction"):
            twin = _placed(Annealer(Domains(wishful), self.seed), budget.share(WISHFUL))
            real = Annealer(self.domains, self.seed)
            real.load(without_faults(problem, twin.timetable(twin.places())))
            _placed(real, budget)
            if not real.best[0]:
                listener.found("construction", real.best_timetable())

    def cool(self, listener: Listener, budget: Budget, cooling: Cooling, number: int = 0) -> None:
        member = self.members[number]
        annealer, steps, checkpoint, costs, compared = member.annealer, 0, 0, [], True
        if lead := self.members[0].standing:
            # A cold timetable from an earlier cooling would outbid the warm ones, and undo their work.
            checkpoint = lead[0]
            annealer.move_to(lead[2])
        elif annealer.current[0] > annealer.best[0]:
            annealer.move_to(annealer.places())
        with listener.timing("search"):
            while not budget.spent and (progress := cooling.progress(steps)) < 1:
                fallen = 1 - cooling.warmth + cooling.warmth * progress
                steps += member.anneal(self.hot * (self.cold / self.hot) ** fallen, bool(cooling.steps))
                costs.append(annealer.standing)
                member.tell(listener, "search")
                if int(progress * CHECKPOINTS) > checkpoint:
                    checkpoint, late = int(progress * CHECKPOINTS), costs[len(costs) // 2 :]
                    member.standing = checkpoint, sum(late) / len(late), annealer.places(False)
                    costs, compared = [], False
                compared = compared or self._follow_the_best(member)
            member.standing = None
            member.tell(listener, "search", now=True)

    def _follow_the_best(self, member: Member) -> bool:
        """False while another member has yet to reach this one's checkpoint."""
        assert member.standing
        standings = [standing for other in self.members if (standing := other.standing)]
        if any(standing[0] < member.standing[0] for standing in standings):
            return False
        if (best := min(standings, key=lambda standing: (-standing[0], standing[1]))) is not member.standing:
            member.annealer.move_to(best[2])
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
    return {id: trouble + 1 for id, trouble in annealer.hardness().items()} if annealer.best[0] else None
