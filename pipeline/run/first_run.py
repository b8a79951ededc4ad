"""The first run after installing, when the search has yet to be compiled. That stops the clock."""

import contextlib
import time
from collections.abc import Callable
from dataclasses import replace

from loguru import logger

from pipeline.run import schedule
from pipeline.run.incumbent import Incumbent
from pipeline.run.jobs import ProcessJob
from pipeline.run.run import Run
from pipeline.run.workers import Workers
from pipeline.settings import Settings
from stages.domains import Domains
from stages.support.budget import Budget
from stages.support.listener import Listener


class _Compiled(BaseException):
    """Ends the two phases' turn, wherever it has got to."""


def _meanwhile(
    workers: Workers, compiler: ProcessJob, domains: Domains, settings: Settings, impossible: bool
) -> None:
    def observe(incumbent: Incumbent, budget: Budget) -> None:
        if workers.observer:
            workers.observer(incumbent, budget)
        if not compiler.running and not incumbent.infeasible:
            raise _Compiled

    with contextlib.suppress(_Compiled), Workers(workers.incumbent, workers.budget, observe) as own:
        schedule.go(Run(own, domains, replace(settings, search=False), impossible))
    if own.interrupted:
        raise KeyboardInterrupt


def with_usable_search(settings: Settings) -> Settings:
    """The search exists only as compiled code, so it is left out where numba has been told not to
    compile.
    """
    if not settings.search:
        return settings
    from stages.compiling.loading import is_switched_off  # slow to import

    if not is_switched_off():
        return settings
    logger.warning(
        "NUMBA_DISABLE_JIT is set, so the search cannot run; going on as with --no-search"
    )
    return replace(settings, search=False)


def load_search(
    workers: Workers,
    domains: Domains,
    settings: Settings,
    impossible: bool = False,
    meanwhile: bool = False,
) -> bool:
    """Compile the search if need be.

    `meanwhile`, SCIP and the rooms stage work; False if they leave it nothing to do.
    """
    from stages.compiling.cache import is_kept  # slow to import
    from stages.compiling.loading import load_if_compiled
    from stages.search import annealer, kernel

    if load_if_compiled(annealer.warm_up):
        return True
    began, incumbent = time.monotonic(), workers.incumbent
    domains.paced = Budget().paced
    logger.info("compiling the search; this happens once, takes about a minute, and is not counted")
    incumbent.compiling = True
    if is_kept(kernel.work):
        compiler = ProcessJob(Listener(), Budget(), annealer.compile_search)
        try:
            if meanwhile and not settings.steps:
                _meanwhile(workers, compiler, domains, settings, impossible)
                if incumbent.settled:
                    return False
            workers.wait(compiler)
        finally:
            compiler.stop()
    annealer.warm_up()
    incumbent.compiling = False
    stop_clock(workers, time.monotonic() - began)
    return True


def load_sectioning(workers: Workers) -> None:
    """Compile it if need be, which takes a few seconds."""
    if workers.incumbent.problem.students:
        from stages.sectioning import annealing  # slow to import

        load_compiled(workers, annealing.warm_up)


def load_compiled(workers: Workers, warm_up: Callable[[], None]) -> None:
    from stages.compiling.loading import load_if_compiled  # slow to import

    began = time.monotonic()
    if not load_if_compiled(warm_up):
        logger.info("compiling; this happens once, and is not counted")
        warm_up()
        stop_clock(workers, time.monotonic() - began)


def stop_clock(workers: Workers, seconds: float) -> None:
    workers.incumbent.stop_clock(seconds)
    workers.budget = replace(workers.budget, deadline=workers.budget.deadline + seconds)
