"""Starting jobs and waiting for them, with an eye on the clock."""

import contextlib
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import psutil
from loguru import logger

from pipeline.run.clock import Clock, Observer
from pipeline.run.incumbent import Incumbent
from pipeline.run.jobs import ProcessJob, ThreadJob, Work
from pipeline.settings import Settings
from stages.support.budget import Budget

FEW_BLOCKS = 40  # SCIP answers for so few at once, and a process would only add its start-up time
LEAST_BYTES = 1.3e9  # that a solver process may hold, or in a large problem:
BYTES_A_BLOCK = 4e5
GRACE_SECONDS = 0.15  # after its deadline, in which a job may still hand in its result
OVERTIME = 0.4  # seconds
LEAST_ITERATIONS = 2000  # of each SCIP solve under a budget of steps, or one for so many steps:
STEPS_AN_ITERATION = 100


def budget_for(settings: Settings, clock: Clock, writing_seconds: float) -> Budget:
    """It leaves time for writing the result."""
    reserve = min(clock.reserve + GRACE_SECONDS + writing_seconds, settings.seconds / 3)
    iterations = settings.steps and max(LEAST_ITERATIONS, settings.steps // STEPS_AN_ITERATION)
    return Budget(clock.began + settings.seconds - reserve, iterations=iterations or None)


class Workers:
    """Use it in a `with` block: however that ends, no job outlives it.

    Ctrl-C ends it and sets `interrupted`.
    """

    def __init__(
        self, incumbent: Incumbent, budget: Budget, observer: Observer | None = None
    ) -> None:
        self.incumbent, self.budget, self.observer = incumbent, budget, observer
        self.jobs: list[ThreadJob] = []
        self.interrupted = False

    def __enter__(self) -> "Workers":
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, *_: object
    ) -> bool:
        self.dismiss(*self.jobs)
        self.interrupted = kind is KeyboardInterrupt
        if isinstance(error, Exception) and self.incumbent.timetable is not None:
            logger.error("the run failed ({!r}); keeping the best timetable so far", error)
            return True
        return self.interrupted

    @contextlib.contextmanager
    def nested(self) -> Iterator[None]:
        """For a run within a run, which passes Ctrl-C on."""
        with self:
            yield
        if self.interrupted:
            raise KeyboardInterrupt

    @property
    def overtime(self) -> Budget:
        """Where starting up has used the whole limit, a moment more is better than no answer."""
        return Budget(max(self.budget.deadline, time.monotonic()) + OVERTIME)

    def observe(self) -> None:
        if self.observer:
            self.observer(self.incumbent, self.budget)

    def stop_clock(self, seconds: float) -> None:
        """These last seconds do not count."""
        self.incumbent.stop_clock(seconds)
        self.budget = replace(self.budget, deadline=self.budget.deadline + seconds)

    def thread(self, budget: Budget, work: Work, *arguments: Any) -> ThreadJob:
        self.jobs.append(ThreadJob(self.incumbent, budget, work, *arguments))
        return self.jobs[-1]

    def solver(self, budget: Budget, work: Work, *arguments: Any) -> ThreadJob:
        """A job that runs SCIP. Under a budget of steps it stays in this process, where messages
        keep their order.
        """
        blocks = self.incumbent.problem.block_count
        if blocks <= FEW_BLOCKS or budget.iterations is not None:
            return self.thread(budget, work, *arguments)
        memory = min(
            max(LEAST_BYTES, BYTES_A_BLOCK * blocks), psutil.virtual_memory().available / 2
        )
        self.jobs.append(ProcessJob(self.incumbent, budget, work, *arguments, memory=memory))
        return self.jobs[-1]

    def wait(self, job: ThreadJob, until: Callable[[], bool] = lambda: False) -> None:
        """Until the job ends, its time is up, or the condition holds. The job is left as it is."""
        while (
            job.running and time.monotonic() < job.budget.deadline + GRACE_SECONDS and not until()
        ):
            job.wait(0.02)
            for each in self.jobs:
                each.tend()
            self.observe()
        self.observe()

    def finish(self, job: ThreadJob, until: Callable[[], bool] = lambda: False) -> Any:
        self.wait(job, until)
        self.dismiss(job)
        return job.result

    def dismiss(self, *jobs: ThreadJob | None) -> None:
        for job in filter(None, jobs):
            job.stop()
        for job in filter(None, jobs):
            job.wait(min(2.0, 0.2 + self.budget.left))
        self.jobs = [job for job in self.jobs if job not in jobs]
