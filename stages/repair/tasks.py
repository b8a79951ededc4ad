"""Redoing the rooms, and repairing. Each notes its best answer so far."""

from stages.checker import Broken, check
from stages.problem import Problem
from stages.repair.making_room import as_placed
from stages.repair.mover import Moved, Mover
from stages.support.budget import Budget
from stages.support.listener import Listener
from stages.timetable import Blocks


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


def redo_rooms(
    listener: Listener, budget: Budget, problem: Problem, old: Blocks, free: bool
) -> None:
    """The times must break no rule. With `free`, moves count for less than any cost."""
    movers = [Mover(part, blocks, True, listener) for part, blocks in _days_apart(problem, old)]
    results = [mover.result for mover in movers]

    def tell() -> None:
        timetable = tuple(block for result in results for block in result.timetable)
        fewest_unplaced = all(result.fewest_unplaced for result in results)
        fewest_moves = all(result.fewest_moves for result in results) and not free
        cost_gap = sum(result.cost_gap for result in results)
        listener.noted(Moved(timetable, fewest_unplaced, fewest_moves, cost_gap))

    tell()
    for number, mover in enumerate(movers):
        if not (free and mover.result.fewest_unplaced):
            mover.fewest(budget.share(min(0.8, 1.5 / (len(movers) - number))))
            results[number] = mover.result
            tell()
    for number, mover in enumerate(movers):
        if not budget.spent:
            results[number] = mover.cheapest(budget.share(0.95 / (len(movers) - number)), free)
            tell()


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
