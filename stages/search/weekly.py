"""The search for a weekly timetable: its team, its temperatures, and when it minds the rooms."""

import math
from dataclasses import replace

from stages.domains import Domains
from stages.rooms.homes import gather
from stages.search.annealer import Annealer, has_equal_blocks, heaviest_delta, typical_delta
from stages.search.member import WeeklyMember
from stages.search.placer import Placer
from stages.search.pressure import Pressing
from stages.search.stopping import Cooling
from stages.search.team import SEED_STEP, Heat, Search, Team
from stages.support.budget import Budget
from stages.support.facts import Expectation
from stages.support.listener import Listener
from stages.timetable import Blocks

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


def _heat(annealer: Annealer) -> Heat:
    unit = annealer.unit
    hot = max(HOT * typical_delta(annealer.state), unit)
    if annealer.tightly_constrained:
        return Heat(HOT_WHEN_TIGHT * unit, COLD_WHEN_TIGHT * unit)
    if annealer.state.shape.tallies and hot > unit:
        return Heat(HOT_WITH_ROWS * annealer.typical_delta, COLD_WITH_ROWS * unit)
    return Heat(hot, COLD * unit)


class WeeklySearch(Search):
    def __init__(self, domains: Domains, seed: int, cores: int = 1) -> None:
        self.domains, self.seed = domains, seed
        first = Annealer(domains, seed)
        seeds = [seed + SEED_STEP * number for number in range(cores)]
        self.annealers = [first, *(Annealer(domains, each, first) for each in seeds[1:])]
        members = [WeeklyMember(annealer) for annealer in self.annealers]
        self.team = Team(members)
        self.heat = _heat(first)
        self.placer = Placer(members[0], seed)
        self.pressing: Pressing | None = None
        self.seconds_for_rooms = 0.0
        self.twins: list[Annealer] = []  # of each annealer, where the times come first
        has_free_trade = has_equal_blocks(first.state) and not domains.families
        if first.state.shape.room_changes and has_free_trade:
            self.seconds_for_rooms = SECONDS_A_BLOCK * domains.problem.block_count
            for annealer, own in zip(self.annealers, seeds, strict=True):
                self.twins.append(annealer.for_the_times_alone(own + 1))
            self.for_times = Team([WeeklyMember(twin) for twin in self.twins])
            hot = max(HOT_FOR_TIMES * heaviest_delta(first.state), first.unit)
            self.heat_for_times = Heat(hot, COLD_FOR_TIMES * first.unit)
            self.heat_for_rooms = Heat(HOT_FOR_ROOMS * first.unit, COLD_FOR_ROOMS * first.unit)

    def place(self, listener: Listener, budget: Budget, floor: int, patience: float) -> None:
        self.placer.place(listener, budget, floor, patience)

    def load(self, timetable: Blocks, cost: float, number: int) -> None:
        annealer = self.annealers[number]
        if number or (cost < math.inf and (0, cost) < annealer.best):
            annealer.load(timetable)

    def _share_for_rooms(self, cooling: Cooling) -> float:
        if cooling.steps:
            return self.domains.problem.block_count * STEPS_A_BLOCK / cooling.steps
        return self.seconds_for_rooms / max(1e-6, cooling.ends - cooling.began)

    def cool(self, listener: Listener, budget: Budget, cooling: Cooling, number: int) -> None:
        for_rooms = max(FOR_ROOMS, self._share_for_rooms(cooling))
        if not self.twins or for_rooms > MOST_FOR_ROOMS:
            self.team.cool(listener, budget, cooling, self.heat, number)
            return
        of_times, of_rooms = cooling.split(1 - for_rooms)
        twin = self.twins[number]
        twin.move_to(self.annealers[number].places())
        self.for_times.cool(listener, budget, of_times, self.heat_for_times, number)
        self.cool_rooms(listener, budget, of_rooms, twin.best_timetable(), number)

    def cool_rooms(
        self, listener: Listener, budget: Budget, cooling: Cooling, times: Blocks, number: int
    ) -> None:
        """Gather each meeting in one room, at times that were found with no thought of that."""
        with listener.timing("rooms"):
            gathering = budget.at_most(GATHERING * (cooling.ends - cooling.began))
            gathered = gather(self.domains, times, gathering, self.seed + number)
            self.annealers[number].load(gathered)
        self.team.cool(listener, budget, cooling, self.heat_for_rooms, number)

    def pressing_for(self, expectation: Expectation) -> Pressing:
        if not self.pressing:
            problem = self.domains.problem
            if self.twins:
                problem = problem.with_weights(replace(problem.weights, room_changes=0))
            self.pressing = Pressing(problem, expectation, self.seed)
        return self.pressing
