"""The search for a first valid timetable."""

import math
from collections import defaultdict

from stages.domains import Domains
from stages.problem import Problem
from stages.search.annealer import Annealer, warm_up
from stages.search.member import WeeklyMember
from stages.search.team import Teller
from stages.support.budget import Budget
from stages.support.facts import Hardness
from stages.support.listener import Listener

PLACING_STEPS = 200  # between looks at the clock
TURNS_ALONE = 60  # of so many steps, before the second way of placing joins the first
FAR_BEHIND, TURNS_IF_BEHIND = 2, 10  # with so many times the faults, it gets one turn in so many


class Placer:
    def __init__(self, first: WeeklyMember, seed: int) -> None:
        """The timetable ends up in this member."""
        self.first, self.domains, self.seed = first, first.annealer.domains, seed
        self.settler: WeeklyMember | None = None  # places in the second way, once the first is slow
        self.turns = 0
        # The settler's costs are all nothing, so each has a teller of its own.
        self.tellers: dict[WeeklyMember, Teller] = defaultdict(Teller)

    def _settler(self, budget: Budget) -> WeeklyMember:
        if not self.settler:
            annealer = Annealer(Domains(self.domains.problem.without_costs()), self.seed)
            annealer.construct(budget)
            self.settler = WeeklyMember(annealer)
        return self.settler

    def _try_placing(self, listener: Listener, budget: Budget, both_ways: bool) -> int:
        """A few tries. Returns the fewest faults so far.

        The first way gets few turns once it is far behind the second.
        """
        first = self.first
        self.turns += 1
        if not both_ways or self.turns <= TURNS_ALONE:
            first.annealer.place(PLACING_STEPS)
            self.tellers[first].tell(listener, "construction", first)
            return first.annealer.best[0]
        second, is_for_both = self._settler(budget), self.turns % TURNS_IF_BEHIND == 0
        if is_for_both or first.annealer.best[0] <= FAR_BEHIND * second.annealer.best[0]:
            first.annealer.place(PLACING_STEPS)
        second.annealer.settle(PLACING_STEPS)
        if not second.annealer.best[0]:
            first.annealer.load(second.annealer.best_timetable())
        leader = min(first, second, key=lambda each: each.annealer.best[0])
        self.tellers[leader].tell(listener, "construction", leader)
        return leader.annealer.best[0]

    def place(
        self, listener: Listener, budget: Budget, floor: int = 0, patience: float = math.inf
    ) -> None:
        """Place blocks until only `floor` are left, or `patience` tries for each block have placed
        no more.
        """
        annealer = self.first.annealer
        futile, most_futile = 0, patience * len(annealer.state.blocks)  # tries in a row
        both_ways = annealer.tightly_constrained and not (floor or self.domains.families)
        with listener.timing("construction"):
            annealer.construct(budget)
            faults = annealer.best[0]
            while faults > floor and not budget.spent and futile < most_futile:
                before, faults = faults, self._try_placing(listener, budget, both_ways)
                futile = 0 if faults < before else futile + PLACING_STEPS
            for each in filter(None, [self.first, self.settler]):
                self.tellers[each].tell(listener, "construction", each, now=True)
            listener.noted(Hardness(annealer.hardness()))


def probe(problem: Problem, budget: Budget) -> dict[str, int] | None:
    """None if the search soon places every block, or else how much trouble each meeting gave it."""
    warm_up()
    annealer = Annealer(Domains(problem), 0)
    patience = 30 + 20_000 / problem.block_count
    Placer(WeeklyMember(annealer), 0).place(Listener(), budget, patience=patience)
    if not annealer.best[0]:
        return None
    return {id: trouble + 1 for id, trouble in annealer.hardness().items()}
