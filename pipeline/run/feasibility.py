"""The phases that look for any valid timetable, or for the reasons that there is none."""

from loguru import logger

from pipeline.run.run import Run
from pipeline.run.workers import FEW_BLOCKS
from stages.explain.diagnosis import ON_ITS_OWN
from stages.messages import counted
from stages.support.budget import Budget
from stages.support.facts import FewestUnplaced

# Shares of the time that is left: for a phase by itself, and for each of two jobs that take turns.
MOST = 0.75
HALF = 0.5

# Where starting up has used the whole limit, so many seconds more are better than no timetable.
LAST_MOMENT = 0.35
SALVAGE_SECONDS = 10.0  # for the best partial timetable, or in a large problem:
SALVAGE_SECONDS_A_BLOCK = 0.06


def place(run: Run) -> None:
    """A first, short try at placing every block."""
    if run.incumbent.infeasible:
        return
    model, budget = run.model, run.budget.share(run.model.placing_share)
    if model.small and not run.search:
        run.workers.finish(run.start_prover(budget))
        return
    if budget.left < LAST_MOMENT:
        budget = Budget.of(LAST_MOMENT)
    if model.large and run.spare_cores and not run.search:
        # The building takes long, and only one core.
        run.prover = run.start_prover(run.budget)
    run.workers.finish(run.finder.place(budget, briefly=True))


def mend(run: Run) -> None:
    """Where placing knows only some of the rules or choices, SCIP has a brief try with all."""
    if not run.incumbent.infeasible and (work := run.model.mending()):
        run.workers.finish(run.workers.solver(run.budget.share(HALF), work), run.is_decided)


def explain(run: Run) -> None:
    """Look for conflicts. Where there is a core for it, the placing goes on meanwhile."""
    if not (work := run.model.finding_conflicts()):
        return
    logger.info("not every block has a place; looking for the reason")
    run.dismiss_prover()
    is_proven = run.incumbent.infeasible
    budget = run.budget.share(MOST if is_proven or run.spare_cores else HALF)
    placing = run.finder.place(budget, briefly=is_proven) if run.spare_cores else None
    run.workers.finish(run.workers.solver(budget, work), run.has_timetable)
    run.workers.dismiss(placing)


def persist(run: Run) -> None:
    """No conflict was found, so go on looking for a timetable, with one model of all the hard rules
    too.
    """
    if run.incumbent.infeasible or not (work := run.model.deciding()):
        return
    budget = run.budget.share(MOST)
    exact = run.workers.solver(budget if run.spare_cores else budget.share(HALF), work)
    if not run.spare_cores:
        run.workers.finish(exact, run.is_decided)
    if not run.is_decided():
        run.workers.finish(run.finder.place(budget), run.is_decided)
    run.workers.finish(exact, run.is_decided)
    if run.incumbent.infeasible:
        explain(run)


def salvage(run: Run) -> None:
    """The best partial timetable: the fewest blocks left out, and then the lowest cost."""
    incumbent, blocks = run.incumbent, run.problem.block_count
    budget = run.budget.at_most(max(SALVAGE_SECONDS, SALVAGE_SECONDS_A_BLOCK * blocks))
    # Those on times and rooms share no meeting, so each costs at least one block.
    fewest = sum(each.statements[0].rule not in ON_ITS_OWN for each in incumbent.conflicts)
    if blocks <= FEW_BLOCKS and (work := run.model.finding_the_best_partial()):
        if run.workers.finish(run.workers.solver(budget.share(HALF), work)):
            return
        if proven := incumbent.latest(FewestUnplaced):
            fewest = max(fewest, proven.blocks)
    if incumbent.unplaced > fewest or run.search:
        run.workers.finish(run.finder.place(budget.share(HALF), fewest))
    if incumbent.unplaced <= fewest:
        budget = budget.share(HALF)
    logger.info("{} left out; improving the rest", counted(incumbent.unplaced, "block"))
    run.improve(run.finder, budget, done=lambda: False)
