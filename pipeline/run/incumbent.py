"""The best timetable and the best bound so far.

Nothing is believed of a timetable until the checker has seen it.
"""

import math
import threading
import time
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeVar, cast

from loguru import logger

from pipeline.run.rounds import Rounds
from stages.checker import Verdict, check, price
from stages.explain.conflicts import Conflict
from stages.problem import Problem
from stages.repair.mover import Moved
from stages.support.facts import Fact, Searched, StageName, Suspects
from stages.support.listener import Listener
from stages.support.rounds import Round
from stages.timetable import Blocks, Timetable, as_chosen, in_order

Told = TypeVar("Told", bound=Fact)


@dataclass
class Stage:
    stage: StageName
    seconds: float = 0.0  # summed over the cores that worked on it
    cost: int | None = None  # of the best valid timetable when it last worked
    found: int | None = None  # the last best cost that it reached itself
    proved: int | None = None  # the last best bound that it proved itself


class Moment(NamedTuple):
    seconds: float
    cost: int | None
    bound: int


class Incumbent(Listener):
    """The listener to which all stages of a run report, from any thread."""

    def __init__(self, problem: Problem, began: float) -> None:
        self.problem, self.began = problem, began
        self.step = problem.cost_step
        self.lock = threading.RLock()
        self.timetable: Timetable | None = None
        self.cost: float = math.inf
        self.costs: dict[str, int] = {}  # of the timetable, or else of the partial one
        self.floor: float = 0  # the bound that needs no proof
        self.bound: float = self.floor
        self.partial = Timetable()
        self.partial_rank = (math.inf, math.inf)  # blocks missing, cost
        self.trouble = ""  # what the partial one lacks, where that is not blocks
        self.first_valid: float | None = None
        # When the bound last rose, and the cost last fell.
        self.risen = self.fallen = time.monotonic()
        self.stages: dict[str, Stage] = {}
        self.history: list[Moment] = []
        self.rounds = Rounds()
        self.compiling = False  # the search, which the first run after installing has to
        self.conflicts: list[Conflict] = []
        self.facts: dict[type, Fact] = {}
        self.doubted = False  # a bound has contradicted a timetable, so none is claimed
        self.mended: Timetable | None = None  # the best answer so far of `rooms` or `repair`
        self.searched = Searched(steps=0, seconds=0.0)

    @property
    def seconds(self) -> float:
        return time.monotonic() - self.began

    @property
    def infeasible(self) -> bool:
        return self.bound == math.inf

    @property
    def settled(self) -> bool:
        return self.bound >= self.cost

    @property
    def status(self) -> str:
        if self.timetable is None:
            return "infeasible" if self.settled else "unknown"
        return "optimal" if self.settled else "feasible"

    @property
    def valid_cost(self) -> int | None:
        return None if self.timetable is None else int(self.cost)

    @property
    def finite_bound(self) -> int | None:
        return None if self.infeasible else int(self.bound)

    @property
    def blocks(self) -> Timetable:
        """The valid timetable, or else the best partial one."""
        return self.partial if self.timetable is None else self.timetable

    @property
    def unplaced(self) -> int:
        return self.problem.block_count - len(self.blocks)

    @property
    def worth_keeping(self) -> Timetable | None:
        """The valid timetable that the command would give if it ended now."""
        return self.mended or self.timetable

    def stop_clock(self, seconds: float) -> None:
        """These last seconds do not count.

        What was found in them counts as found at their start.
        """
        with self.lock:
            self.began += seconds
            self.first_valid = self.first_valid and min(self.first_valid, self.seconds)
            self.history = [
                each._replace(seconds=min(each.seconds, round(self.seconds, 2)))
                for each in self.history
            ]

    def _stage(self, name: StageName) -> Stage:
        return self.stages.setdefault(name, Stage(name))

    def verdict_on(self, timetable: Timetable) -> Verdict:
        return check(self.problem, timetable)

    def found(self, stage: StageName, timetable: Blocks) -> None:
        timetable = Timetable.of(timetable)
        verdict = self.verdict_on(timetable)
        rank = (self.problem.block_count - len(timetable), verdict.cost)
        with self.lock:
            if not verdict.valid_as_partial:
                fault = next(broken for broken in verdict.broken if not broken.by_absence)
                logger.error(
                    "the stage {} offered a timetable that breaks a rule: {}", stage, fault.text
                )
            elif verdict.valid and verdict.cost < self.cost:
                self._take(stage, timetable, verdict)
            elif not verdict.valid and rank < self.partial_rank:
                self.partial, self.partial_rank = timetable, rank
                if self.timetable is None:
                    self.costs = verdict.costs

    def _take(self, stage: StageName, timetable: Timetable, verdict: Verdict) -> None:
        self.timetable, self.cost, self.costs = timetable, verdict.cost, verdict.costs
        self.first_valid = self.first_valid or self.seconds
        self.fallen = time.monotonic()
        self._stage(stage).found = self._stage(stage).cost = verdict.cost
        self._record()

    def prefer(self, timetable: Timetable, verdict: Verdict) -> None:
        """A valid timetable that costs no more takes the place of the best."""
        with self.lock:
            if verdict.cost < self.cost:
                self._take("times", timetable, verdict)
            elif verdict.cost == self.cost:
                self.timetable, self.costs = timetable, verdict.costs

    def proved(self, stage: StageName, bound: float) -> None:
        if math.isfinite(bound):
            bound = int(bound + -bound % self.step)  # up to the next cost that a timetable can have
        with self.lock:
            if bound > self.bound and not self.doubted:
                self.bound, self.risen = bound, time.monotonic()
                self._stage(stage).proved = int(bound) if math.isfinite(bound) else None
                self._record()

    def _record(self) -> None:
        if self.bound > self.cost:
            logger.error(
                "a bound of {} contradicts a valid timetable of cost {}; no bound is claimed",
                self.bound,
                self.cost,
            )
            self.bound, self.doubted = self.floor, True
        if not self.infeasible:
            self.history.append(Moment(round(self.seconds, 2), self.valid_cost, int(self.bound)))

    def worked(self, stage: StageName, seconds: float) -> None:
        with self.lock:
            self._stage(stage).seconds += seconds
            self._stage(stage).cost = self.valid_cost

    def looped(self, told: Round) -> None:
        with self.lock:
            if not told.whole:
                told = replace(told, cost=self.valid_cost, bound=self.finite_bound)
            self.rounds.hear(told)

    def noted(self, fact: Fact) -> None:
        is_whole = isinstance(fact, Moved) and len(fact.timetable) == self.problem.block_count
        if isinstance(fact, Moved) and is_whole and check(self.problem, fact.timetable).valid:
            self.mended = Timetable.of(fact.timetable)
        with self.lock:
            self.facts[type(fact)] = fact
            if isinstance(fact, Searched):
                self.searched = Searched(
                    self.searched.steps + fact.steps, self.searched.seconds + fact.seconds
                )
            if isinstance(fact, Conflict):
                self.conflicts.append(fact)
                self.facts.pop(Suspects, None)

    def conclusion(self) -> tuple[Problem, Timetable, dict[str, int]]:
        """The problem with the best timetable's choices, that timetable, and its costs."""
        blocks = in_order(self.problem, self.blocks)
        problem = as_chosen(self.problem, blocks)
        return problem, blocks, self.costs or price(problem, blocks)[0]

    def latest(self, kind: type[Told]) -> Told | None:
        return cast(Told | None, self.facts.get(kind))

    def best(self) -> tuple[Timetable | None, float]:
        with self.lock:
            return self.timetable, self.cost
