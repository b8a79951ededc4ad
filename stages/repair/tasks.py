"""Redoing the rooms, and repairing. Each notes its best answer so far."""

import math
from dataclasses import dataclass, replace

from stages.checker import Broken, check
from stages.domains import Domains
from stages.problem import Problem
from stages.repair.making_room import MANY_BLOCKS, as_placed
from stages.repair.mover import Moved, Mover
from stages.rooms.assign import rematch
from stages.support.budget import Budget
from stages.support.facts import Fact
from stages.support.listener import Listener
from stages.timetable import Blocks


@dataclass(frozen=True)
class Cheapest(Fact):
    timetable: Blocks
    cost_gap: float  # by how much other rooms might cost less


def broken_by_times(problem: Problem, timetable: Blocks) -> list[Broken]:
    """The rules that no choice of rooms could mend."""
    verdict = check(problem.without_costs(), tuple(block.roomless for block in timetable))
    return [broken for broken in verdict.broken if not broken.lacks_only_a_room]


def _days_apart(problem: Problem, old: Blocks) -> list[tuple[Problem, Blocks]]:
    """Each day as a problem of its own, unless a cost or a rule ties the days together."""
    if problem.weights.room_changes or problem.weights.few_days or problem.rule_rows:
        return [(problem, old)]
    days = []
    for day in sorted({block.day for block in old}):
        blocks = tuple(block for block in old if block.day == day)
        days.append((as_placed(problem, blocks), blocks))
    return days


def lacks_rooms(problem: Problem, placed: Blocks, waiting: Blocks, budget: Budget) -> bool | None:
    """Whether it is impossible to give all these blocks rooms. None if the time did not tell.

    The days of the waiting blocks are tried alone first, since few rules tie them to the others.
    """
    blocks = tuple(each for each in (*placed, *waiting) if each.meeting in problem.meeting)
    days = {block.day for block in waiting}
    for parts in ([{day} for day in sorted(days)], [{block.day for block in blocks}]):
        found = list(blocks)
        for part in parts:
            own = tuple(block for block in blocks if block.day in part)
            mover = Mover(as_placed(problem, own), own, True, Listener())
            if len(mover.best) < len(own):
                mover.fewest(budget)
            if len(mover.best) < len(own):
                return True if mover.result.fewest_unplaced else None
            found = [*(block for block in found if block.day not in part), *mover.best]
        if check(problem, tuple(found)).valid_as_partial:
            return False
    return True


def _joined(days: list[Moved]) -> Moved:
    return Moved(
        tuple(block for day in days for block in day.timetable),
        all(day.fewest_unplaced for day in days),
        all(day.fewest_moves for day in days),
        sum(day.cost_gap for day in days),
    )


def redo_rooms(
    listener: Listener, budget: Budget, problem: Problem, old: Blocks, free: bool
) -> None:
    """The times must break no rule. With `free`, moves count for less than any cost."""
    movers = [Mover(part, blocks, True, listener) for part, blocks in _days_apart(problem, old)]
    results = [mover.result for mover in movers]

    def tell() -> None:
        whole = _joined(results)
        listener.noted(replace(whole, fewest_moves=whole.fewest_moves and not free))

    tell()
    for number, mover in enumerate(movers):
        if not (free and mover.result.fewest_unplaced):
            mover.fewest(budget.share(min(0.8, 1.5 / (len(movers) - number))))
            results[number] = mover.result
            tell()
    if len(_joined(results).timetable) < len(old):
        budget = budget.share(0.5)  # the ways out matter more than a partial timetable's cost
    for number, mover in enumerate(movers):
        if not budget.spent:
            results[number] = mover.cheapest(budget.share(0.95 / (len(movers) - number)), free)
            tell()


def move_more(
    listener: Listener, budget: Budget, problem: Problem, old: Blocks, new: Blocks
) -> None:
    """The cheapest rooms however many blocks move, from a valid timetable at the old times."""
    if problem.block_count > MANY_BLOCKS:  # matching is quick, though it proves nothing
        listener.noted(Cheapest(rematch(Domains(problem), new, budget.share(0.75)), math.inf))
        return
    days = _days_apart(problem, old)
    results = [Moved(blocks) for _, blocks in _days_apart(problem, new)]
    for number, (part, blocks) in enumerate(days):
        if budget.spent:
            return
        mover = Mover(part, blocks, True, Listener())
        mover.start_from(results[number].timetable)
        results[number] = mover.cheapest(budget.share(min(0.9, 2 / (len(days) - number))), True)
        whole = _joined(results)
        listener.noted(Cheapest(whole.timetable, whole.cost_gap))


def repair(
    listener: Listener,
    budget: Budget,
    problem: Problem,
    old: Blocks,
    seed: int,
    hint: Blocks | None,
) -> None:
    """`hint` is any timetable known to keep the rules.

    Without one, this gives up early if blocks stay unplaced.
    """
    mover = Mover(problem, old, False, listener, seed)
    if hint is not None:
        mover.offer(hint)
    listener.noted(mover.result)
    mover.fewest(budget.share(0.4), deepest=2)
    listener.noted(mover.result)
    if len(mover.best) == problem.block_count or hint is not None or mover.result.fewest_unplaced:
        if not mover.finished:
            mover.fewest(budget.share(0.6))
            listener.noted(mover.result)
        listener.noted(mover.cheapest(budget.share(0.95)))
