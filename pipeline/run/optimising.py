"""The phases that lower the cost of a valid timetable, and raise the bound to meet it.

A share is of the time that is left when the phase begins, unless it says otherwise.
"""

import time

from pipeline.run.run import Run

BLOCKS_A_SECOND = 150  # sets the length of a short cooling
BLOCKS_A_SECOND_IF_SMALL = 1000
GROWTH = 8  # each of the first coolings is so many times as long as the one before
LONGEST_SHORT_COOLING = 0.1  # share
SHORT_COOLING_BY_STEPS = 0.05  # share of a budget of steps
PARTS_BEFORE_PROVING = 0.2  # share, without the search
STARTING_AFRESH = 0.25  # share
PROVING_ALONE = 0.4  # share, where the prover has no core of its own
REDOING_ROOMS = 0.02  # share
ROOM_SECONDS = 0.3  # kept at most for the rooms at the end, and as much more for each block:
ROOM_SECONDS_A_BLOCK = 0.001

# Without the search, these shares of the time limit say when a core turns to the bound.
WARMING_UP, STALLING, LAST_FOR_PROVING = 0.07, 0.1, 0.25

SIZE_A_SECOND = 12_000  # of the model; tells how long the LP will take
AWAITING_LP = 0.25  # share, at most
NARROW = 0.7  # the gap is, where the bound is at least this share of the cost
POLISHING_PATIENCE = 0.08  # share of the time limit, without a gain
NEAR = 4  # the bound is, where so many of the smallest weight lie between it and the cost
REHEAT = 0.7  # how far up from cold to hot a cooling near the bound starts


def solve_by_parts(run: Run) -> None:
    """Without the search, every core solves parts for as long as the cost falls briskly.

    Then one turns to the bound, which a good timetable helps. The first goes on throughout, since
    a new process would have to solve its LP again.
    """
    if run.search or run.small or run.prover or not run.side_by_side:
        return
    incumbent, limit, began = run.incumbent, run.settings.seconds, time.monotonic()

    def is_time_to_prove() -> bool:
        has_stalled = (
            time.monotonic() > max(began + WARMING_UP * limit, incumbent.fallen) + STALLING * limit
        )
        return run.is_settled() or has_stalled or run.budget.left < LAST_FOR_PROVING * limit

    main = run.parts.improve(run.budget)
    helpers = [run.parts.join(run.budget) for _ in range(run.spare_cores)]
    run.workers.wait(main, is_time_to_prove)
    run.workers.dismiss(*helpers)
    if not (run.is_settled() or run.budget.spent):
        run.prover = run.start_prover(run.budget)
        run.go_on(main, run.parts, run.budget, run.is_settled)
    run.workers.dismiss(main)


def start_proving(run: Run) -> None:
    """Give the prover a core.

    In a small problem it waits for a first cooling, which may be all that is needed.
    """
    if run.side_by_side and not (run.small or run.prover or run.budget.spent):
        run.prover = run.start_prover(run.budget)


def cool_briefly(run: Run) -> None:
    """Short coolings, each longer than the last.

    They give SCIP a good start, and often find the optimum.
    """
    if not run.search:
        if not run.side_by_side and not run.small:
            run.workers.finish(run.parts.improve(run.budget, PARTS_BEFORE_PROVING), run.is_settled)
        return
    seconds = run.problem.block_count / (BLOCKS_A_SECOND_IF_SMALL if run.small else BLOCKS_A_SECOND)
    while not run.is_settled() and (left := run.budget.left):
        share = (
            SHORT_COOLING_BY_STEPS
            if run.settings.steps
            else min(seconds / left, LONGEST_SHORT_COOLING)
        )
        run.workers.finish(run.search.improve(run.budget, share), run.is_settled)
        run.search.rematch(run.budget.share(REDOING_ROOMS))
        seconds *= GROWTH
        if not run.prover or seconds > run.budget.left / GROWTH:
            break


def start_afresh(run: Run) -> None:
    """A second placing, where so many hard rules hold each block that the search cannot get far
    from the first.
    """
    pays_for_soft_rows = run.incumbent.costs.get("rules")
    if (
        run.search
        and run.search.is_tightly_constrained
        and pays_for_soft_rows
        and not (run.small or run.settings.steps)
    ):
        run.search.start_afresh(run.budget.share(STARTING_AFRESH))


def prove(run: Run) -> None:
    """Start the prover if it is not at work yet. With no core to spare, it takes its turn."""
    if run.prover:
        return
    if run.side_by_side:
        run.prover = run.start_prover(run.budget)
        return
    does_it_all = run.small and not run.search
    run.workers.finish(
        run.start_prover(run.budget.share(1 if does_it_all else PROVING_ALONE)), run.is_settled
    )


def _is_narrow(run: Run) -> bool:
    return run.lp_can_guide and run.incumbent.bound >= NARROW * run.incumbent.cost


def _is_near(run: Run) -> bool:
    return (
        _is_narrow(run)
        and run.incumbent.cost - run.incumbent.bound <= NEAR * run.problem.least_weight
    )


def polish(run: Run) -> None:
    """Cool once more while the LP is solved.

    Where it is close, exact parts then find what the search misses.
    """
    if not (run.search and run.prover and run.lp_can_guide):
        return
    seconds = min(run.size / SIZE_A_SECOND, AWAITING_LP * run.budget.left)
    run.workers.finish(run.search.improve(run.budget.at_most(seconds)), run.is_settled)
    began, patience = time.monotonic(), POLISHING_PATIENCE * run.settings.seconds

    def is_done() -> bool:
        has_stalled = time.monotonic() > max(began, run.incumbent.fallen) + patience
        return run.is_settled() or _is_near(run) or has_stalled

    if _is_narrow(run) and not is_done():
        run.improve(run.parts, run.budget, is_done)


def close_in(run: Run) -> None:
    """Near the bound, so little is wrong that many short coolings find it sooner than one long
    one.
    """
    if not (run.search and run.side_by_side and _is_near(run)):
        return
    incumbent = run.incumbent
    prover_began, prover_knows = 0.0, incumbent.cost
    while not run.is_settled() and not run.budget.spent:
        is_idle = time.monotonic() > max(prover_began, incumbent.risen) + run.patience
        if run.prover and (is_idle or not run.prover.running):
            run.dismiss_prover()
        # A better timetable shows the prover better parts.
        if not run.prover and incumbent.cost < prover_knows:
            run.prover = run.start_prover(run.budget)
            prover_began, prover_knows = time.monotonic(), incumbent.cost
        budget = run.budget.at_most(run.problem.block_count / BLOCKS_A_SECOND)
        main = run.search.improve(budget, warmth=REHEAT)
        jobs = [
            run.search.join(budget)
            for _ in range(run.spare_cores - 1 if run.prover else run.spare_cores)
        ]
        run.workers.wait(main, run.is_settled)
        run.workers.dismiss(main, *jobs)


def cool_slowly(run: Run) -> None:
    """One long cooling over the rest of the time, or without the search, one part after another."""
    if run.budget.spent:
        return
    budget = run.budget
    if run.search:
        for_rooms = min(
            REDOING_ROOMS * budget.left,
            ROOM_SECONDS + ROOM_SECONDS_A_BLOCK * run.problem.block_count,
        )
        budget = budget.at_most(budget.left - for_rooms)
    run.improve(run.finder, budget, run.is_settled)


def redo_rooms(run: Run) -> None:
    """Stage two chooses the rooms of the search's best timetable afresh."""
    if run.search:
        run.search.rematch(run.budget)
