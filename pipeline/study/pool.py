"""Solver processes that take one task after another.

Starting a process takes longer than most of the study's solves. So a process stays, until it has to
be killed for its time or its memory.
"""

import contextlib
import gc
import importlib
import math
import pickle
import queue
import sys
import time
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from loguru import logger

from pipeline.run.jobs import ProcessJob, Work
from stages.support.budget import Budget
from stages.support.facts import Fact
from stages.support.listener import Listener

GRACE_SECONDS = 1.0  # after its limit, in which a task may still stop by itself
BLOATED = 400 * 2**20  # bytes; a process that has held more would pass them on to its next task


class Task(NamedTuple):
    """`work(listener, budget, *arguments)`"""

    work: Work
    arguments: tuple[Any, ...]
    seconds: float = math.inf  # from when it begins, in a process that is ready
    memory: float = math.inf
    fresh: bool = False  # it gets a new process, so that the peak memory is its own


@dataclass
class Done(Listener):
    """What has become of a task. Its facts are there even if it was killed."""

    task: Task
    value: Any = None
    facts: dict[type, Any] = field(default_factory=dict)
    began: float = math.inf
    has_ended: bool = False
    killed_by: str | None = None  # time, memory, failure or interrupt
    peak_memory: int = 0

    def noted(self, fact: Fact) -> None:
        if isinstance(fact, _Began):
            self.began = time.monotonic()
        elif isinstance(fact, _Ended):
            self.value, self.has_ended = fact.value, True
        else:
            self.facts[type(fact)] = fact


class _Began(Fact):
    pass


@dataclass(frozen=True)
class _Ended(Fact):
    value: Any


def _serve(listener: Listener, _: Budget) -> None:
    """A task arrives the way in which a better timetable reaches other jobs."""
    logger.remove()  # the rounds of hundreds of solves would drown the study's own log
    logger.add(sys.stderr, level="WARNING", format="{message}")
    gc.set_threshold(1_000_000)  # a model is millions of small objects, and none is garbage
    last = None
    while True:
        task = listener.best()[0]
        if task is None or task is last:
            time.sleep(0.002)
            continue
        last = task
        if math.isfinite(task.memory):
            # A solve must not pay for the last task's garbage, or for the rooms stage's import.
            importlib.import_module("scipy.optimize")
            gc.collect()
        listener.noted(_Began())
        listener.noted(_Ended(task.work(listener, Budget.of(task.seconds), *task.arguments)))


class _Worker(ProcessJob):
    def __init__(self) -> None:
        self.tasks: queue.SimpleQueue[Task | None] = queue.SimpleQueue()
        self.current: Done | None = None
        self.is_used = False
        super().__init__(Listener(), Budget(), _serve)

    def _feed(self, order: object) -> None:
        assert self.process.stdin
        with contextlib.suppress(OSError, ValueError), self.process.stdin as pipe:
            pickle.dump(order, pipe)
            pipe.flush()
            for task in iter(self.tasks.get, None):
                pickle.dump((task, math.inf), pipe)
                pipe.flush()

    def give(self, task: Task) -> Done:
        self.listener = self.current = Done(task)
        self.memory, self.peak_memory, self.is_used = task.memory, 0, True
        self.tasks.put(task)
        return self.current

    def stop(self) -> None:
        super().stop()
        self.tasks.put(None)

    def trouble(self, deadline: float) -> str | None:
        assert self.current
        if self.peak_memory > self.memory:
            return "memory"
        if not self.running:
            return "failure"
        own = self.current.began + self.current.task.seconds + GRACE_SECONDS
        return "time" if time.monotonic() > min(own, deadline) else None


class Pool:
    """Use it in a `with` block. Ctrl-C sets the budget's `stop`, and no task starts after it."""

    def __init__(self, cores: int, budget: Budget) -> None:
        self.cores, self.budget = cores, budget
        self.workers: list[_Worker] = []

    def __enter__(self) -> "Pool":
        return self

    def __exit__(self, *_: object) -> None:
        for worker in list(self.workers):
            self._dismiss(worker)

    def _dismiss(self, worker: _Worker) -> None:
        worker.stop()
        self.workers.remove(worker)

    @property
    def _busy(self) -> list[_Worker]:
        return [worker for worker in self.workers if worker.current]

    def _start(self, task: Task) -> Done:
        worker = next((each for each in self.workers if not each.current), None)
        if worker and task.fresh and worker.is_used:
            self._dismiss(worker)
            worker = None
        if not worker:
            self.workers.append(worker := _Worker())
        return worker.give(task)

    def _tend(self, worker: _Worker, deadline: float) -> None:
        done = worker.current
        assert done
        worker.tend()
        done.peak_memory = worker.peak_memory
        if not done.has_ended:
            done.killed_by = worker.trouble(deadline)
        if done.has_ended or done.killed_by:
            worker.current = None
            if done.killed_by or done.peak_memory > min(BLOATED, worker.memory):
                self._dismiss(worker)

    def _has_time_for(self, task: Task, budget: Budget) -> bool:
        """A task with a limit of its own gets all of it, or does not start."""
        needed = task.seconds if math.isfinite(task.seconds) else 0
        return not budget.spent and self.budget.left > needed

    def run(self, tasks: Sequence[Task], budget: Budget) -> list[Done | None]:
        """Start the tasks in their order, while the budget lasts. None stands for one that was not
        started. Only a task with a limit of its own may run on after the budget.
        """
        done: list[Done | None] = [None] * len(tasks)
        waiting = deque(enumerate(tasks))
        try:
            while waiting or self._busy:
                if waiting and len(self._busy) < self.cores:
                    number, task = waiting.popleft()
                    if self._has_time_for(task, budget):
                        done[number] = self._start(task)
                    continue
                time.sleep(0.01)
                for worker in self._busy:
                    assert worker.current
                    runs_on = math.isfinite(worker.current.task.seconds)
                    self._tend(worker, (self.budget if runs_on else budget).deadline)
        except KeyboardInterrupt:
            self.budget.stop.set()
            for worker in self._busy:
                assert worker.current
                worker.current.killed_by = None if worker.current.has_ended else "interrupt"
                self._dismiss(worker)
        return done
