"""Annealers that cool together, one to a core.

At each checkpoint the worse ones take over the best one's timetable.
"""

from statistics import fmean
from typing import NamedTuple

from stages.domains import Domains
from stages.rooms.assign import rematch
from stages.rooms.homes import gather
from stages.search.annealer import (
    Annealer,
    has_equal_blocks,
    heaviest_delta,
    typical_delta,
)
from stages.search.member import Member, Standing
from stages.search.placer import Placer
from stages.search.stopping import Cooling
from stages.support.budget import Budget
from stages.support.listener import Listener
from stages.timetable import Blocks

CHECKPOINTS = 40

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
        self.placer = Placer(self.members[0], seed)
        first = self.members[0].annealer
        self.heat = _heat(first)
        self.seconds_for_rooms = SECONDS_A_BLOCK * domains.problem.block_count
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
        self, listener: Listener, budget: Budget, cooling: Cooling, times: Blocks, number: int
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
