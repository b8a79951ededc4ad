"""The two ways to find timetables: the local search, and SCIP on one part at a time. Each method starts a job."""

import math
import time

from pipeline.run.crew import Crew
from pipeline.run.jobs import ThreadJob
from pipeline.settings import Settings
from stages.domains import Domains
from stages.feedback.construct import construct, probe
from stages.feedback.improve import improve_by_parts
from stages.search.stopping import Cooling
from stages.support.budget import Budget


class ByParts:
    probe = staticmethod(probe)

    def __init__(self, crew: Crew, domains: Domains, settings: Settings) -> None:
        self.crew, self.problem, self.settings = crew, domains.problem, settings
        self.rounds = 20 if settings.steps else 10**9  # parts in a row that may gain nothing

    def place(self, budget: Budget, floor: int = 0, briefly: bool = False) -> ThreadJob:
        order = (self.problem, self.crew.board.partial, self.settings.seed, floor, 10 if briefly else self.rounds)
        return self.crew.solver(budget, construct, *order)

    def improve(self, budget: Budget, share: float = 1) -> ThreadJob:
        board = self.crew.board
        order = (self.problem, board.timetable or board.partial, self.settings.seed + len(self.crew.jobs), self.rounds)
        return self.crew.solver(budget.share(share), improve_by_parts, *order)

    def join(self, budget: Budget) -> ThreadJob:
        """One more core for the improvement under way."""
        return self.improve(budget)

    def start_afresh(self, budget: Budget) -> None:
        """The first placing has weighed the soft rows already."""

    def rematch(self, budget: Budget) -> None:
        """Each part's rooms come from the rooms stage already."""


class BySearch:
    def __init__(self, crew: Crew, domains: Domains, settings: Settings) -> None:
        from stages.search import team  # slow to import

        self.crew, self.steps, self.probe = crew, settings.steps, team.probe
        self.team = team.Team(domains, settings.seed)
        self.team.member(settings.cores - 1)
        self.team.members[0].annealer.load(crew.board.timetable or crew.board.partial)
        self.blocks = max(1, domains.problem.block_count)
        self.cooling = Cooling(0, 0)
        self.working = 0

    def place(self, budget: Budget, floor: int = 0, briefly: bool = False) -> ThreadJob:
        patience = 100 + 20_000 / self.blocks if briefly else self.steps / self.blocks if self.steps else math.inf
        return self.crew.thread(budget, self.team.place, floor, patience)

    def improve(self, budget: Budget, share: float = 1, warmth: float = 1) -> ThreadJob:
        """One cooling over this share of the budget."""
        board, first = self.crew.board, self.team.members[0].annealer
        if board.timetable is not None and (0, board.cost) < first.best:
            first.load(board.timetable)
        budget = budget.share(share)
        steps = self.steps and math.ceil(self.steps * share)
        self.cooling = Cooling(time.monotonic(), budget.deadline, steps, warmth)
        self.working = 1
        return self.crew.thread(budget, self.team.cool, self.cooling)

    def join(self, budget: Budget) -> ThreadJob:
        """One more core for the cooling under way."""
        board = self.crew.board
        self.team.members[self.working].annealer.load(board.timetable or board.partial)
        self.working += 1
        return self.crew.thread(budget, self.team.cool, self.cooling, self.working - 1)

    def start_afresh(self, budget: Budget) -> None:
        """A second start, where hard rules keep the search from getting far from its first."""
        board = self.crew.board
        if self.team.members[0].annealer.hemmed_in and board.costs.get("rules") and not self.steps:
            self.crew.finish(self.crew.thread(budget, self.team.start_afresh), lambda: board.settled)

    def rematch(self, budget: Budget) -> None:
        self.crew.finish(self.crew.thread(budget, self.team.rematch))
