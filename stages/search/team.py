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
from stages.rooms.homes import gather
from stages.search.annealer import (
    Annealer,
    has_equal_blocks,
    heaviest_delta,
    typical_delta,
    warm_up,
)
from stages.search.state import Array
from stages.search.stopping import Cooling, NoImprovement
from stages.support.budget import Budget
from stages.support.facts import Hardness, Searched, StageName
from stages.support.listener import Listener
from stages.timetable import Timetable

SLICE_SECONDS = 0.02  # between looks at the clock
SLICE_STEPS = 2000  # the same, under a budget of steps
CHECKPOINTS = 40
PLACING_STEPS = 200  # between looks at the clock
TURNS_ALONE = 60  # of so many steps, before the second way of placing joins the first
FAR_BEHIND, TURNS_IF_BEHIND = 2, 10  # with so many times the faults, it gets one turn in so many
QUIET = (
    50  # after telling of a timetable, a search works for so many times as long as the telling took
)
WITH_SOFT_AS_HARD = 0.75  # of a fresh start; the rest is for mending what that broke

# The first and last temperature. The first is a share of the typical delta, and the last of the
# smallest weight.
HOT, COLD = 0.25, 0.14
HOT_WITH_ROWS, COLD_WITH_ROWS = 0.36, 0.3  # dear soft rows freeze the timetable early
HOT_WHEN_TIGHT, COLD_WHEN_TIGHT = 0.3, 0.1  # here both are shares of the smallest weight

# A block that must stay in its meeting's room can seldom move. So where blocks trade places freely,
# the times are cooled first as if any room would do, and the rooms are gathered afterwards.
FOR_ROOMS = 0.08  # of a cooling, or what so many blocks need:
SECONDS_A_BLOCK, STEPS_A_BLOCK = 0.006, 20_000
MOST_FOR_ROOMS = 0.33  # a cooling so short that they need more does both at once
GATHERING = 0.25  # of the rooms' time, at most
HOT_FOR_TIMES, COLD_FOR_TIMES = 0.09, 0.3  # shares of the heaviest delta and the smallest weight
HOT_FOR_ROOMS, COLD_FOR_ROOMS = 0.22, 0.1  # both of the smallest weight


class Heat(NamedTuple):
    hot: float
    cold: float

    def at(self, progress: float) -> float:
        return self.hot * (self.cold / self.hot) ** progress


def _heat(annealer: Annealer) -> Heat:
    unit = annealer.unit
    hot = max(HOT * typical_delta(annealer.state), unit)
    if annealer.tightly_constrained:
        return Heat(HOT_WHEN_TIGHT * unit, COLD_WHEN_TIGHT * unit)
    if annealer.domains.tallies and hot > unit:
        return Heat(HOT_WITH_ROWS * annealer.typical_delta, COLD_WITH_ROWS * unit)
    return Heat(hot, COLD * unit)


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


def _cool(
    listener: Listener,
    budget: Budget,
    cooling: Cooling,
    heat: Heat,
    members: list[Member],
    number: int,
) -> None:
    member = members[number]
    annealer, checkpoint = member.annealer, 0
    if lead := members[0].standing:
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
            done = member.anneal(heat.at(fallen), bool(cooling.steps))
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
            compared = compared or _follow_the_best(member, members)
        member.standing = None
        member.tell(listener, "search", now=True)


def _follow_the_best(member: Member, members: list[Member]) -> bool:
    """False while another member has yet to reach this one's checkpoint."""
    assert member.standing
    standings = [standing for other in members if (standing := other.standing)]
    if any(standing.checkpoint < member.standing.checkpoint for standing in standings):
        return False
    best = min(standings, key=lambda standing: (-standing.checkpoint, standing.mean_cost))
    if best is not member.standing:
        member.annealer.move_to(best.places)
    return True


class Team:
    def __init__(self, domains: Domains, seed: int) -> None:
        self.domains, self.seed = domains, seed
        self.members = [Member(Annealer(domains, seed))]
        first = self.members[0].annealer
        self.heat = _heat(first)
        self.seconds_for_rooms = SECONDS_A_BLOCK * domains.problem.block_count
        self.settler: Member | None = None  # places in the second way, once the first is slow
        self.turns = 0  # of placing
        self.for_times: list[Member] = []  # each member's twin, where the times come first
        if (
            first.state.shape.room_changes
            and has_equal_blocks(first.state)
            and not domains.families
        ):
            self.for_times.append(Member(first.for_the_times_alone(seed + 1)))
            hot = max(HOT_FOR_TIMES * heaviest_delta(first.state), first.unit)
            self.heat_for_times = Heat(hot, COLD_FOR_TIMES * first.unit)
            self.heat_for_rooms = Heat(HOT_FOR_ROOMS * first.unit, COLD_FOR_ROOMS * first.unit)

    def member(self, number: int) -> Member:
        """Members after the first start as copies of it. Call this while they are at rest."""
        while len(self.members) <= number:
            seed = self.seed + 1_000_003 * len(self.members)
            copy = Annealer(self.domains, seed, self.members[0].annealer)
            self.members.append(Member(copy))
            if self.for_times:
                self.for_times.append(Member(copy.for_the_times_alone(seed + 1)))
        return self.members[number]

    def _settler(self, budget: Budget) -> Member:
        if not self.settler:
            annealer = Annealer(Domains(self.domains.problem.without_costs()), self.seed)
            annealer.construct(budget)
            self.settler = Member(annealer)
        return self.settler

    def _try_placing(self, listener: Listener, budget: Budget, both_ways: bool) -> int:
        """A few tries. Returns the fewest faults so far.

        The first way gets few turns once it is far behind the second.
        """
        first = self.members[0]
        self.turns += 1
        if not both_ways or self.turns <= TURNS_ALONE:
            first.annealer.place(PLACING_STEPS)
            first.tell(listener, "construction")
            return first.annealer.best[0]
        second, is_for_both = self._settler(budget), self.turns % TURNS_IF_BEHIND == 0
        if is_for_both or first.annealer.best[0] <= FAR_BEHIND * second.annealer.best[0]:
            first.annealer.place(PLACING_STEPS)
        second.annealer.settle(PLACING_STEPS)
        if not second.annealer.best[0]:
            first.annealer.load(second.annealer.best_timetable())
        min(first, second, key=lambda each: each.annealer.best[0]).tell(listener, "construction")
        return min(first.annealer.best[0], second.annealer.best[0])

    def place(
        self, listener: Listener, budget: Budget, floor: int = 0, patience: float = math.inf
    ) -> None:
        """Place blocks until only `floor` are left, or `patience` tries for each block have placed
        no more.
        """
        member = self.members[0]
        annealer = member.annealer
        stall = NoImprovement(patience * len(annealer.state.blocks))
        both_ways = annealer.tightly_constrained and not (floor or self.domains.families)
        with listener.timing("construction"):
            annealer.construct(budget)
            faults = annealer.best[0]
            while faults > floor and not budget.spent and not stall.reached:
                before, faults = faults, self._try_placing(listener, budget, both_ways)
                stall.record(PLACING_STEPS, faults < before)
            for each in filter(None, [member, self.settler]):
                each.tell(listener, "construction", now=True)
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

    def _share_for_rooms(self, cooling: Cooling) -> float:
        if cooling.steps:
            return self.domains.problem.block_count * STEPS_A_BLOCK / cooling.steps
        return self.seconds_for_rooms / max(1e-6, cooling.ends - cooling.began)

    def cool(self, listener: Listener, budget: Budget, cooling: Cooling, number: int = 0) -> None:
        """Run one member from hot to cold. The first may be under way already."""
        for_rooms = max(FOR_ROOMS, self._share_for_rooms(cooling))
        if not self.for_times or for_rooms > MOST_FOR_ROOMS:
            _cool(listener, budget, cooling, self.heat, self.members, number)
            return
        of_times, of_rooms = cooling.split(1 - for_rooms)
        annealer, for_times = self.members[number].annealer, self.for_times[number].annealer
        for_times.move_to(annealer.places())
        _cool(listener, budget, of_times, self.heat_for_times, self.for_times, number)
        self.cool_rooms(listener, budget, of_rooms, for_times.best_timetable(), number)

    def cool_rooms(
        self, listener: Listener, budget: Budget, cooling: Cooling, times: Timetable, number: int
    ) -> None:
        """Gather each meeting in one room, at times that were found with no thought of that."""
        with listener.timing("rooms"):
            gathering = budget.at_most(GATHERING * (cooling.ends - cooling.began))
            gathered = gather(self.domains, times, gathering, self.seed + number)
            self.members[number].annealer.load(gathered)
        _cool(listener, budget, cooling, self.heat_for_rooms, self.members, number)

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
