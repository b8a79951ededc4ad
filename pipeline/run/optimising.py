"""The phases that lower the cost of a valid timetable, and raise the bound to meet it.

A share is of the time that is left when the phase begins, unless it says otherwise.
"""

import time
from collections.abc import Callable

from pipeline.run.run import NARROW, Run
from stages.support.budget import Budget
from stages.support.facts import Expectation, Relaxed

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

# Without the search, these say when a core turns to the bound.
WARMING_UP, STALLING = 4.0, 6.0  # seconds: before the first part, and then without a gain
LAST_FOR_PROVING = 0.25  # share of the time limit
SOON_PROVEN = 15_000  # a smaller model has its core for the bound from the start

AWAITING_LP = 0.25  # share, at most
REHEAT = 0.7  # how far up from cold to hot a cooling near the bound starts, without pressure
PRESSING_BRIEFLY = 0.4  # share, at most
FUTILE_SPELLS = 1.5  # after which it gives up sooner
LITTLE_SLACK = 0.25  # of the smallest weight, for each block
SPELLS_TO_SPARE = 6  # with time for fewer, pressing first would cut the long cooling too short
COOLING_BEFORE_PRESSING = 0.45  # share
BLOCKS_A_SPELL = 45  # for each second of it, within these limits:
SHORTEST_SPELL, LONGEST_SPELL = 3.0, 8.0
FOR_PRESSED_ROOMS = 1.5  # times what a cooling keeps for the rooms


def solve_by_parts(run: Run) -> None:
    """Without the search, every core solves parts for as long as the cost falls briskly.

    Then one turns to the bound, which a good timetable helps. The first goes on throughout, since
    a new process would have to solve its LP again.
    """
    if run.search or run.size < SOON_PROVEN or run.prover or not run.side_by_side:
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
    if run.prover or (run.budget.spent and Relaxed in run.incumbent.facts):
        return
    if run.side_by_side:
        run.prover = run.start_prover(run.budget)
        return
    does_it_all = run.small and not run.search
    run.workers.finish(
        run.start_prover(run.budget.share(1 if does_it_all else PROVING_ALONE)), run.is_settled
    )


def _can_press(run: Run) -> bool:
    """It goes by the clock, and needs an LP of the whole problem."""
    is_fit = run.search and not run.search.is_tightly_constrained
    return bool(is_fit) and not (run.small or run.large or run.settings.steps)


def await_the_lp(run: Run) -> None:
    """Cool again while it is solved."""
    if not (run.search and run.prover and _can_press(run)):
        return
    budget = run.budget.share(AWAITING_LP)
    while run.prover.running and not (budget.spent or run.is_settled()):
        if Expectation in run.incumbent.facts:
            return
        cooling = run.search.improve(budget.at_most(run.problem.block_count / BLOCKS_A_SECOND))
        run.workers.finish(cooling, run.is_settled)


def _spell_seconds(run: Run) -> float:
    return min(max(SHORTEST_SPELL, run.problem.block_count / BLOCKS_A_SPELL), LONGEST_SPELL)


def _press(run: Run, budget: Budget, until: Callable[[], bool] = lambda: False) -> None:
    """One spell after another."""
    search, incumbent = run.search, run.incumbent
    if not (search and _can_press(run) and (expectation := incumbent.latest(Expectation))):
        return

    spare = search.seconds_for_rooms * FOR_PRESSED_ROOMS
    for_times = budget.at_most(budget.left - spare)

    def least() -> float:
        return search.pressing.best[0] if search.pressing else incumbent.cost

    def is_done() -> bool:
        return run.is_settled() or least() <= incumbent.bound

    while not (is_done() or for_times.spent or until()):
        run.tend_prover()
        spell = for_times.at_most(_spell_seconds(run))
        run.wait_for(search.press(spell, expectation, run.free_cores), is_done)
    if search.times_come_first and least() < incumbent.cost:
        run.wait_for(search.cool_rooms(budget.at_most(spare), run.free_cores), run.is_settled)


def press_briefly(run: Run) -> None:
    """Where the bound is close, the little that is wrong may be mended without a long cooling."""
    began, patience = time.monotonic(), FUTILE_SPELLS * _spell_seconds(run)

    def is_over() -> bool:
        return run.is_near or time.monotonic() > max(began, run.incumbent.fallen) + patience

    cost, bound, problem = run.incumbent.cost, run.incumbent.bound, run.problem
    has_little_slack = cost - bound <= LITTLE_SLACK * problem.least_weight * problem.block_count
    has_time = run.budget.left >= SPELLS_TO_SPARE * _spell_seconds(run)
    is_close = bound >= NARROW * cost or (run.lp_can_guide and has_little_slack and has_time)
    if is_close and not run.is_near:
        _press(run, run.budget.share(PRESSING_BRIEFLY), until=is_over)


def close_in(run: Run) -> None:
    """Near the bound, so little is wrong that many short tries find it sooner than one long one.

    What pressure cannot mend often lies deep, so once it is stuck a new cooling follows.
    """
    search = run.search
    if not (search and run.side_by_side and run.is_near):
        return
    while not (run.is_settled() or run.budget.spent):
        _press(run, run.budget, until=lambda: search.is_stuck)
        if not (run.is_settled() or run.budget.spent):
            run.prove_again()
            budget = run.budget.at_most(run.problem.block_count / BLOCKS_A_SECOND)
            main = search.improve(budget, warmth=1 if search.pressing else REHEAT)
            run.wait_for([main, *run.helpers(search, budget)], run.is_settled)
            search.press_from_the_last_cooling()


def _before_the_rooms(run: Run) -> Budget:
    seconds = ROOM_SECONDS + ROOM_SECONDS_A_BLOCK * run.problem.block_count
    return run.budget.at_most(run.budget.left - min(REDOING_ROOMS * run.budget.left, seconds))


def cool_and_press(run: Run) -> None:
    """A long cooling finds the shape of a good timetable, and pressure then takes out its slack."""
    has_the_lp = Expectation in run.incumbent.facts
    if run.search and _can_press(run) and has_the_lp and not run.budget.spent:
        run.improve(run.search, run.budget.share(COOLING_BEFORE_PRESSING), run.is_settled)
        _press(run, _before_the_rooms(run), until=lambda: run.is_near and run.side_by_side)


def cool_slowly(run: Run) -> None:
    """One long cooling over the rest of the time, or without the search, one part after another."""
    budget = _before_the_rooms(run) if run.search else run.budget
    if not budget.spent:
        run.improve(run.finder, budget, run.is_settled)


def redo_rooms(run: Run) -> None:
    """Stage two chooses the rooms of the search's best timetable afresh."""
    if run.search:
        run.search.rematch(run.budget)
