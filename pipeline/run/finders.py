"""The two ways to find timetables: the local search, and SCIP on one part at a time.

Each method starts a job.
"""

import math
import sys
import time

from pipeline.run.jobs import ThreadJob
from pipeline.run.model import Model
from stages.search.stopping import Cooling
from stages.search.team import Search
from stages.support.budget import Budget

# Parts in a row that may gain nothing, where the clock does not decide.
BRIEF_ROUNDS = 10
ROUNDS_BY_STEPS = 20
# Tries in a row that may place no block, in a brief placing: so many for each block, and so many
# more.
BRIEF_TRIES_A_BLOCK = 100
BRIEF_TRIES = 20_000


class ByParts:
    def __init__(self, model: Model) -> None:
        self.model, self.workers = model, model.workers
        self.rounds = ROUNDS_BY_STEPS if model.settings.steps else sys.maxsize

    def place(self, budget: Budget, floor: int = 0, briefly: bool = False) -> ThreadJob:
        """Place blocks until only `floor` are left out, or `briefly` until that stops gaining."""
        work = self.model.placing_by_parts(floor, BRIEF_ROUNDS if briefly else self.rounds)
        return self.workers.solver(budget, work)

    def improve(self, budget: Budget, share: float = 1) -> ThreadJob:
        seed = self.model.settings.seed + len(self.workers.jobs)
        work = self.model.improving_by_parts(seed, self.rounds)
        return self.workers.solver(budget.share(share), work)

    def join(self, budget: Budget) -> ThreadJob:
        """One more core for the improvement under way."""
        return self.improve(budget)


class BySearch:
    def __init__(self, model: Model, search: Search) -> None:
        self.search = search
        self.workers = model.workers
        self.steps = model.settings.steps
        self.blocks = max(1, model.problem.block_count)
        self.cooling, self.working = Cooling(0, 0), 0

    def place(self, budget: Budget, floor: int = 0, briefly: bool = False) -> ThreadJob:
        tries = self.steps or math.inf
        if briefly:
            tries = BRIEF_TRIES_A_BLOCK * self.blocks + BRIEF_TRIES
        return self.workers.thread(budget, self.search.place, floor, tries / self.blocks)

    def improve(self, budget: Budget, share: float = 1) -> ThreadJob:
        """One cooling over this share of the budget."""
        budget, steps = budget.share(share), self.steps and math.ceil(self.steps * share)
        self.cooling, self.working = Cooling(time.monotonic(), budget.deadline, steps), 0
        return self.join(budget)

    def join(self, budget: Budget) -> ThreadJob:
        """One more core for the cooling under way."""
        incumbent, number = self.workers.incumbent, self.working
        self.working += 1
        self.search.load(incumbent.blocks, incumbent.cost, number)
        return self.workers.thread(budget, self.search.cool, self.cooling, number)
