"""Whether a timetable exists at any times, as far as that is quick to tell."""

import math
from dataclasses import dataclass

from stages.checker import check
from stages.domains import Domains
from stages.explain.diagnosis import diagnose
from stages.messages import NOTHING, Message
from stages.repair.making_room import MANY_BLOCKS
from stages.repair.mover import Mover
from stages.support.budget import Budget
from stages.support.facts import Fact
from stages.support.listener import Listener
from stages.timetable import Blocks


@dataclass(frozen=True)
class AtAnyTimes(Fact):
    exists: bool  # proven either way
    why_not: Message = NOTHING  # where counting shows it


def decide(listener: Listener, budget: Budget, domains: Domains, start: Blocks) -> None:
    """By counting, and then by the beginning of a repair from the `start`."""
    problem = domains.problem
    if fatal := next((each for each in diagnose(domains) if each.fatal), None):
        listener.noted(AtAnyTimes(False, fatal.message))
        return
    if problem.block_count > MANY_BLOCKS:
        return
    for deepest in (0, 1, math.inf):
        mover = Mover(problem, start, False, Listener())
        mover.fewest(budget, deepest)
        start = mover.best  # any timetable will do, so what is placed need not be placed again
        exists = check(problem, mover.best).valid
        if exists or (mover.result.fewest_unplaced and len(mover.best) < problem.block_count):
            listener.noted(AtAnyTimes(exists))
            return
        if budget.spent:
            return
