"""The phases that lower the cost of a valid timetable, and raise the bound to meet it.

A share is of the time that is left when the phase begins, unless it says otherwise.
"""

import time

from pipeline.run.run import Run
from stages.support.facts import Relaxed

BLOCKS_A_SECOND = 150  # sets the length of a short cooling
BLOCKS_A_SECOND_IF_SMALL = 1000
LONGEST_SHORT_COOLING = 0.1  # share
SHORT_COOLING_BY_STEPS = 0.05  # share of a budget of steps
PROVING_ALONE = 0.4  # share, where the prover has no core of its own

# Without the search, these say when a core turns to the bound.
WARMING_UP, STALLING = 4.0, 6.0  # seconds: before the first part, and then without a gain
LAST_FOR_PROVING = 0.25  # share of the time limit


def begin(run: Run) -> None:
    run.model.begin()


def solve_by_parts(run: Run) -> None:
    """Without the search, every core solves parts for as long as the cost falls briskly.

    Then one turns to the bound, which a good timetable helps. The first goes on throughout, since
    a new process would have to solve its LP again.
    """
    if run.search or run.model.is_soon_proven or run.prover or not run.spare_cores:
        return
    warm = time.monotonic() + WARMING_UP

    def is_time_to_prove() -> bool:
        has_stalled = time.monotonic() > max(warm, run.incumbent.fallen) + STALLING
        is_late = run.budget.left < LAST_FOR_PROVING * run.settings.seconds
        return run.is_settled() or has_stalled or is_late

    main = run.parts.improve(run.budget)
    helpers = run.helpers(run.parts, run.budget)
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
    if run.spare_cores and not (run.model.small or run.prover or run.budget.spent):
        run.prover = run.start_prover(run.budget)


def cool_briefly(run: Run) -> None:
    """A short cooling gives SCIP a good start, and often finds the optimum."""
    if not (run.search and (left := run.budget.left)):
        return
    pace = BLOCKS_A_SECOND_IF_SMALL if run.model.small else BLOCKS_A_SECOND
    share = min(run.problem.block_count / pace / left, LONGEST_SHORT_COOLING)
    if run.settings.steps:
        share = SHORT_COOLING_BY_STEPS
    run.workers.finish(run.search.improve(run.budget, share), run.is_settled)


def prove(run: Run) -> None:
    """Start the prover if it is not at work yet. With no core to spare, it takes its turn."""
    if run.prover or (run.budget.spent and Relaxed in run.incumbent.facts):
        return
    if run.spare_cores:
        run.prover = run.start_prover(run.budget)
        return
    does_it_all = run.model.small and not run.search
    run.workers.finish(
        run.start_prover(run.budget.share(1 if does_it_all else PROVING_ALONE)), run.is_settled
    )


def cool_slowly(run: Run) -> None:
    """One long cooling over the rest of the time, or without the search, one part after another."""
    if not (budget := run.before_the_finish).spent:
        run.improve(run.finder, budget, run.is_settled)


def finish(run: Run) -> None:
    run.model.finish(run.budget)
