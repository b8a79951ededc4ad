"""The first run after installing, when the search has yet to be compiled. That stops the clock."""

import time
from collections.abc import Callable
from dataclasses import replace

from loguru import logger

from pipeline.run.jobs import ProcessJob, ThreadJob
from pipeline.run.workers import Workers
from pipeline.settings import Settings
from stages.support.budget import Budget
from stages.support.listener import Listener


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


def load_search(workers: Workers, meanwhile: Callable[[ThreadJob], None] | None = None) -> bool:
    """Compile the search if need be. False if the work `meanwhile` has left it nothing to do."""
    from stages.compiling.cache import unwritable_folder  # slow to import
    from stages.compiling.loading import load_if_compiled
    from stages.search import annealer, kernel

    if load_if_compiled(annealer.warm_up):
        return True
    began, incumbent = time.monotonic(), workers.incumbent
    incumbent.compiling = True
    if folder := unwritable_folder(kernel.work):
        logger.warning(
            "compiling the search, which takes about a minute on every run: {} cannot be written"
            " to. Run Urnik once as someone who may, or set NUMBA_CACHE_DIR to a folder of yours",
            folder,
        )
    else:
        logger.info(
            "compiling the search; this happens once, takes about a minute, and is not counted"
        )
        compiler = ProcessJob(Listener(), Budget(), annealer.compile_search)
        try:
            if meanwhile:
                meanwhile(compiler)
                if incumbent.settled:
                    return False
            workers.wait(compiler)
        finally:
            compiler.stop()
    annealer.warm_up()
    incumbent.compiling = False
    workers.stop_clock(time.monotonic() - began)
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
        logger.info("compiling; this is not counted")
        warm_up()
        workers.stop_clock(time.monotonic() - began)
