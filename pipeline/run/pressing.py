"""The phases that anneal under pressure: they aim at what the bound's LP expects.

A share is of the time that is left when the phase begins.
"""

import time
from collections.abc import Callable
from typing import TYPE_CHECKING, cast

from pipeline.run.optimising import BLOCKS_A_SECOND
from pipeline.run.run import Run
from stages.search.stopping import Cooling
from stages.support.budget import Budget
from stages.support.facts import Expectation

if TYPE_CHECKING:
    from stages.search.weekly import WeeklySearch

NARROW = 0.7  # the gap is, where the bound is at least this share of the cost
NEAR = 4  # the bound is, where so many of the smallest weight lie between it and the cost
AWAITING_LP = 0.25  # share, at most
PRESSING_BRIEFLY = 0.4  # share, at most
FUTILE_SPELLS = 1.5  # after which it gives up sooner
LITTLE_SLACK = 0.25  # of the smallest weight, for each block
SPELLS_TO_SPARE = 6  # with time for fewer, pressing first would cut the long cooling too short
COOLING_BEFORE_PRESSING = 0.45  # share
SPELL_SECONDS = 5.0
FOR_PRESSED_ROOMS = 1.5  # times what a cooling keeps for the rooms


def _search(run: Run) -> "WeeklySearch":
    return cast("WeeklySearch", run.model.search)


def _is_near(run: Run) -> bool:
    cost, bound = run.incumbent.cost, run.incumbent.bound
    if not run.model.lp_can_guide:
        return False
    return cost - bound <= NEAR * run.problem.least_weight and bound >= NARROW * cost


def await_the_lp(run: Run) -> None:
    """Cool again while it is solved."""
    if not (run.search and run.prover and run.model.can_press):
        return
    budget = run.budget.share(AWAITING_LP)
    while run.prover.running and not (budget.spent or run.is_settled()):
        if Expectation in run.incumbent.facts:
            return
        cooling = run.search.improve(budget.at_most(run.problem.block_count / BLOCKS_A_SECOND))
        run.workers.finish(cooling, run.is_settled)


def _press(run: Run, budget: Budget, until: Callable[[], bool] = lambda: False) -> None:
    """One spell after another."""
    if not (run.model.can_press and (expectation := run.incumbent.latest(Expectation))):
        return
    search, incumbent, workers = _search(run), run.incumbent, run.workers
    pressing = search.pressing_for(expectation)
    spare = search.seconds_for_rooms * FOR_PRESSED_ROOMS
    for_times = budget.at_most(budget.left - spare)

    def is_done() -> bool:
        return run.is_settled() or pressing.best[0] <= incumbent.bound

    while not (is_done() or for_times.spent or until()):
        run.tend_prover()
        pressing.offer(incumbent.blocks)
        spell, cores = for_times.at_most(SPELL_SECONDS), range(run.free_cores)
        run.wait_for([workers.thread(spell, pressing.spell, core) for core in cores], is_done)
    if search.twins and pressing.best[0] < incumbent.cost:
        budget, cores = budget.at_most(spare), range(run.free_cores)
        cooling, times = Cooling(time.monotonic(), budget.deadline), pressing.best[1]
        jobs = [workers.thread(budget, search.cool_rooms, cooling, times, core) for core in cores]
        run.wait_for(jobs, run.is_settled)


def press_briefly(run: Run) -> None:
    """Where the bound is close, the little that is wrong may be mended without a long cooling."""
    if not run.model.can_press:
        return
    began, patience = time.monotonic(), FUTILE_SPELLS * SPELL_SECONDS

    def is_over() -> bool:
        return _is_near(run) or time.monotonic() > max(began, run.incumbent.fallen) + patience

    cost, bound, problem = run.incumbent.cost, run.incumbent.bound, run.problem
    has_little_slack = cost - bound <= LITTLE_SLACK * problem.least_weight * problem.block_count
    has_time = run.budget.left >= SPELLS_TO_SPARE * SPELL_SECONDS
    is_close = bound >= NARROW * cost or (run.model.lp_can_guide and has_little_slack and has_time)
    if is_close and not _is_near(run):
        _press(run, run.budget.share(PRESSING_BRIEFLY), until=is_over)


def close_in(run: Run) -> None:
    """Near the bound, so little is wrong that many short tries find it sooner than one long one.

    What pressure cannot mend often lies deep, so once it is stuck a new cooling follows.
    """
    if not (run.search and run.spare_cores and _is_near(run)):
        return
    search = _search(run)
    while not (run.is_settled() or run.budget.spent):
        _press(run, run.budget, until=lambda: bool(search.pressing and search.pressing.is_stuck))
        if not (run.is_settled() or run.budget.spent):
            run.prove_again()
            budget = run.budget.at_most(run.problem.block_count / BLOCKS_A_SECOND)
            main = run.search.improve(budget)
            run.wait_for([main, *run.helpers(run.search, budget)], run.is_settled)
            if search.pressing:
                cooled = search.annealers[0]
                search.pressing.start_from(cooled.timetable(cooled.places(best=False)))


def cool_and_press(run: Run) -> None:
    """A long cooling finds the shape of a good timetable, and pressure then takes out its slack."""
    has_the_lp = Expectation in run.incumbent.facts
    if run.search and run.model.can_press and has_the_lp and not run.budget.spent:
        run.improve(run.search, run.budget.share(COOLING_BEFORE_PRESSING), run.is_settled)
        _press(run, run.before_the_finish, until=lambda: _is_near(run) and run.spare_cores > 0)
