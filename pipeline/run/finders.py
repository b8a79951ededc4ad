"""The two ways to find timetables: the local search, and SCIP on one part at a time.

Each method starts a job.
"""

import math
import sys
import time
from dataclasses import replace
from typing import TYPE_CHECKING

from pipeline.run.jobs import ThreadJob
from pipeline.run.workers import Workers
from pipeline.settings import Settings
from stages.domains import Domains
from stages.feedback.construct import construct, probe
from stages.feedback.improve import improve_by_parts
from stages.search.stopping import Cooling
from stages.support.budget import Budget
from stages.support.facts import Expectation

if TYPE_CHECKING:
    from stages.search.pressure import Pressing

# Parts in a row that may gain nothing, where the clock does not decide.
BRIEF_ROUNDS = 10
ROUNDS_BY_STEPS = 20
# Tries in a row that may place no block, in a brief placing: so many for each block, and so many
# more.
BRIEF_TRIES_A_BLOCK = 100
BRIEF_TRIES = 20_000


class ByParts:
    probe = staticmethod(probe)

    def __init__(self, workers: Workers, domains: Domains, settings: Settings) -> None:
        self.workers, self.problem, self.settings = workers, domains.problem, settings
        self.rounds = ROUNDS_BY_STEPS if settings.steps else sys.maxsize

    def place(self, budget: Budget, floor: int = 0, briefly: bool = False) -> ThreadJob:
        """Place blocks until only `floor` are left out, or `briefly` until that stops gaining."""
        rounds = BRIEF_ROUNDS if briefly else self.rounds
        start = self.workers.incumbent.partial
        return self.workers.solver(
            budget, construct, self.problem, start, self.settings.seed, floor, rounds
        )

    def improve(self, budget: Budget, share: float = 1) -> ThreadJob:
        seed = self.settings.seed + len(self.workers.jobs)
        start = self.workers.incumbent.blocks
        return self.workers.solver(
            budget.share(share), improve_by_parts, self.problem, start, seed, self.rounds
        )

    def join(self, budget: Budget) -> ThreadJob:
        """One more core for the improvement under way."""
        return self.improve(budget)


class BySearch:
    def __init__(self, workers: Workers, domains: Domains, settings: Settings) -> None:
        from stages.search import placer, team  # slow to import

        self.workers, self.steps, self.probe = workers, settings.steps, placer.probe
        self.team = team.Team(domains, settings.seed)
        self.team.member(settings.cores - 1)
        self.team.members[0].annealer.load(workers.incumbent.blocks)
        self.is_tightly_constrained = self.team.members[0].annealer.tightly_constrained
        self.blocks = max(1, domains.problem.block_count)
        self.cooling = Cooling(0, 0)
        self.working = 0
        self.seed, self.problem = settings.seed, domains.problem
        self.pressing: Pressing | None = None

    @property
    def times_come_first(self) -> bool:
        """Whether it looks for times with no thought of changes of room."""
        return bool(self.team.for_times)

    @property
    def seconds_for_rooms(self) -> float:
        return self.team.seconds_for_rooms if self.times_come_first else 0

    def press(self, budget: Budget, expectation: Expectation, cores: int) -> list[ThreadJob]:
        """One spell on each core, of annealing that aims at what the LP expects."""
        from stages.search.pressure import Pressing  # slow to import

        if not self.pressing:
            problem = self.problem
            if self.times_come_first:
                problem = replace(problem, weights=replace(problem.weights, room_changes=0))
            self.pressing = Pressing(problem, expectation, self.seed)
        self.pressing.offer(self.workers.incumbent.blocks)
        return [self.workers.thread(budget, self.pressing.spell, core) for core in range(cores)]

    @property
    def is_stuck(self) -> bool:
        """Whether pressure has ceased to gain."""
        return bool(self.pressing and self.pressing.is_stuck)

    def press_from_the_last_cooling(self) -> None:
        if self.pressing:
            annealer = self.team.members[0].annealer
            self.pressing.start_from(annealer.timetable(annealer.places(best=False)))

    def cool_rooms(self, budget: Budget, cores: int) -> list[ThreadJob]:
        """For the best times that pressing has found."""
        assert self.pressing
        cooling, times = Cooling(time.monotonic(), budget.deadline), self.pressing.best[1]
        work = self.team.cool_rooms
        return [self.workers.thread(budget, work, cooling, times, core) for core in range(cores)]

    def place(self, budget: Budget, floor: int = 0, briefly: bool = False) -> ThreadJob:
        tries = self.steps or math.inf
        if briefly:
            tries = BRIEF_TRIES_A_BLOCK * self.blocks + BRIEF_TRIES
        return self.workers.thread(budget, self.team.placer.place, floor, tries / self.blocks)

    def improve(self, budget: Budget, share: float = 1, warmth: float = 1) -> ThreadJob:
        """One cooling over this share of the budget."""
        incumbent, first = self.workers.incumbent, self.team.members[0].annealer
        if incumbent.timetable is not None and (0, incumbent.cost) < first.best:
            first.load(incumbent.timetable)
        budget = budget.share(share)
        steps = self.steps and math.ceil(self.steps * share)
        self.cooling = Cooling(time.monotonic(), budget.deadline, steps, warmth)
        self.working = 1
        return self.workers.thread(budget, self.team.cool, self.cooling)

    def join(self, budget: Budget) -> ThreadJob:
        """One more core for the cooling under way."""
        number = self.working
        self.working += 1
        self.team.members[number].annealer.load(self.workers.incumbent.blocks)
        return self.workers.thread(budget, self.team.cool, self.cooling, number)

    def start_afresh(self, budget: Budget) -> None:
        job = self.workers.thread(budget, self.team.placer.start_afresh)
        self.workers.finish(job, lambda: self.workers.incumbent.settled)

    def rematch(self, budget: Budget) -> None:
        self.workers.finish(self.workers.thread(budget, self.team.rematch))
