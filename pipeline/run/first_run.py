"""The first run after installing, when the search has yet to be compiled. That stops the clock."""

import contextlib
import time
from dataclasses import replace

from loguru import logger

from pipeline.run.board import Board
from pipeline.run.crew import Crew
from pipeline.run.jobs import ProcessJob
from pipeline.run.schedule import Run
from pipeline.settings import Settings
from stages.domains import Domains
from stages.explain.diagnosis import Finding
from stages.support.budget import Budget
from stages.support.listener import Listener


class _Compiled(BaseException):
    """Ends the two phases' turn, wherever it has got to."""


def _meanwhile(crew: Crew, compiler: ProcessJob, domains: Domains, settings: Settings, findings: list[Finding]) -> None:
    def observe(board: Board, budget: Budget) -> None:
        if crew.observer:
            crew.observer(board, budget)
        if not compiler.running and not board.infeasible:
            raise _Compiled

    with contextlib.suppress(_Compiled), Crew(crew.board, crew.budget, observe) as own:
        Run(own, domains, replace(settings, search=False)).go(findings)
    if own.interrupted:
        raise KeyboardInterrupt


def with_usable_search(settings: Settings) -> Settings:
    """The search exists only as compiled code, so it is left out where numba has been told not to compile."""
    if not settings.search:
        return settings
    from numba.core import config  # slow to import

    if not config.DISABLE_JIT:
        return settings
    logger.warning("NUMBA_DISABLE_JIT is set, so the search cannot run; going on as with --no-search")
    return replace(settings, search=False)


def load_search(crew: Crew, domains: Domains, settings: Settings, findings: list[Finding] | None = None) -> bool:
    """Given the `findings`, SCIP and the rooms stage work while it compiles. False if they leave it nothing to do."""
    from stages.search import annealer, kernel  # slow to import

    if annealer.load_if_compiled():
        return True
    began, board, domains.paced = time.monotonic(), crew.board, Budget().paced
    logger.info("compiling the search; this happens once, takes about a minute, and is not counted")
    if kernel.KEPT:
        compiler = ProcessJob(Listener(), Budget(), annealer.compile_search)
        try:
            if findings is not None and not settings.steps:
                _meanwhile(crew, compiler, domains, settings, findings)
                if board.settled:
                    return False
            crew.wait(compiler)
        finally:
            compiler.stop()
    annealer.warm_up(lambda: None)
    board.stop_clock(seconds := time.monotonic() - began)
    crew.budget = replace(crew.budget, deadline=crew.budget.deadline + seconds)
    return True
