"""Work that runs beside the main thread, which stays free to watch the clock.

A job is a function `work(listener, budget, *arguments)`. SCIP cannot always be interrupted, so big
models run in a process that can be killed; everything else runs in a thread. The app's solver is
such a process too, but one that outlives its parent.
"""

import contextlib
import gc
import importlib
import math
import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import IO, Any

import psutil
from loguru import logger

from stages.support.budget import Budget
from stages.support.facts import Fact, StageName
from stages.support.listener import Listener
from stages.support.rounds import Round
from stages.timetable import Timetable

Work = Callable[..., Any]
PACKAGES = Path(__file__).resolve().parents[2]


class ThreadJob:
    def __init__(self, listener: Listener, budget: Budget, work: Work, *arguments: Any) -> None:
        self.listener = listener
        self.budget = Budget.for_job(budget.deadline, budget.iterations)
        self.result: Any = None
        self.failure: Exception | None = None
        self.thread = threading.Thread(target=self._guarded, args=(work, arguments), daemon=True)
        self.thread.start()

    def _guarded(self, work: Work, arguments: tuple[Any, ...]) -> None:
        try:
            self._run(work, arguments)
        except Exception as error:  # what the other stages have found must still be written
            self.failure = error
            logger.opt(exception=bool(os.environ.get("URNIK_DEBUG"))).error(
                "a stage failed: {!r}", error
            )

    def _run(self, work: Work, arguments: tuple[Any, ...]) -> None:
        self.result = work(self.listener, self.budget, *arguments)

    @property
    def running(self) -> bool:
        return self.thread.is_alive()

    def tend(self) -> None:
        """Called now and then while the job runs."""

    def stop(self) -> None:
        self.budget.stop.set()

    def wait(self, seconds: float) -> None:
        self.thread.join(seconds)


def _start_process(answers: int, log: IO[bytes] | None = None) -> subprocess.Popen[bytes]:
    """It waits for an order on its standard input."""
    command = (
        f"import sys; sys.path.insert(0, {str(PACKAGES)!r});"
        " from pipeline.run.jobs import serve; serve()"
    )
    return subprocess.Popen(
        # With -P, no file of the user's passes for one of our modules.
        [sys.executable, "-P", "-c", command],
        stdin=subprocess.PIPE,
        stdout=answers,
        stderr=log,
        start_new_session=True,  # so Ctrl-C reaches only the parent
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )


def start_detached(log: IO[bytes], work: Work, *arguments: Any) -> subprocess.Popen[bytes]:
    """A job that goes on whatever becomes of its parent. Nobody listens to it."""
    process = _start_process(subprocess.DEVNULL, log)
    assert process.stdin
    with process.stdin as pipe:
        _send(pipe, (work, arguments, math.inf, None, False))
    return process


class ProcessJob(ThreadJob):
    def __init__(
        self,
        listener: Listener,
        budget: Budget,
        work: Work,
        *arguments: Any,
        memory: float = math.inf,
    ):
        """The process is killed once it holds more than `memory` bytes."""
        self.memory, self.peak_memory = memory, 0
        self.told, self.next_look = math.inf, 0.0
        self.family: list[psutil.Process] = []
        self.process = _start_process(subprocess.PIPE)
        super().__init__(listener, budget, work, *arguments)

    def _run(self, work: Work, arguments: tuple[Any, ...]) -> None:
        assert self.process.stdout
        order = (work, arguments, time.time() + self.budget.left, self.budget.iterations, True)
        threading.Thread(target=self._feed, args=(order,), daemon=True).start()
        try:
            while True:
                name, values = pickle.load(self.process.stdout)
                if name == "failed":
                    raise RuntimeError(values)
                if name == "done":
                    self.result = values
                    return
                getattr(self.listener, name)(*values)
        except (EOFError, pickle.UnpicklingError):
            if not self.budget.stop.is_set():
                logger.warning("a solver process ended early (status {})", self.process.wait())
        finally:
            self.stop()
            self.process.stdout.close()

    def _feed(self, order: object) -> None:
        """Send the order, and then each better timetable."""
        assert self.process.stdin
        with contextlib.suppress(OSError, ValueError), self.process.stdin as pipe:
            _send(pipe, order)
            while not self.budget.stop.is_set():
                if (best := self.listener.best())[1] < self.told:
                    self.told = best[1]
                    _send(pipe, best)
                self.budget.stop.wait(0.1)

    def _family(self) -> list[psutil.Process]:
        """In a virtual environment on Windows, the process that was started is a launcher, and the
        solver its child.
        """
        with contextlib.suppress(psutil.Error):
            if self.process.poll() is None:
                own = psutil.Process(self.process.pid)
                return [own, *own.children(recursive=True)]
        return []

    def tend(self) -> None:
        if time.monotonic() > self.next_look:
            self.family, self.next_look = self._family(), time.monotonic() + 0.5
        with contextlib.suppress(psutil.Error):
            self.peak_memory = max(
                self.peak_memory, sum(each.memory_info().rss for each in self.family)
            )
        if self.peak_memory > self.memory and not self.budget.stop.is_set():
            logger.info(
                "stopping a solver process that needs more than {:.0f} MB", self.memory / 2**20
            )
            self.stop()

    def stop(self) -> None:
        super().stop()
        for each in self._family()[1:]:
            with contextlib.suppress(psutil.Error):
                each.kill()
        self.process.kill()
        self.process.wait()


def _send(pipe: IO[bytes], message: object) -> None:
    pipe.write(pickle.dumps(message))
    pipe.flush()


class _Relay(Listener):
    """The child's stand-in for the parent's listener."""

    def __init__(self, pipe: IO[bytes]) -> None:
        self.pipe = pipe
        self.known: tuple[Timetable | None, float] = (None, math.inf)

    def found(self, stage: StageName, timetable: Timetable) -> None:
        _send(self.pipe, ("found", (stage, timetable)))

    def proved(self, stage: StageName, bound: float) -> None:
        _send(self.pipe, ("proved", (stage, bound)))

    def worked(self, stage: StageName, seconds: float) -> None:
        _send(self.pipe, ("worked", (stage, seconds)))

    def looped(self, told: Round) -> None:
        _send(self.pipe, ("looped", (told,)))

    def noted(self, fact: Fact) -> None:
        _send(self.pipe, ("noted", (fact,)))

    def best(self) -> tuple[Timetable | None, float]:
        return self.known

    def follow_parent(self, orders: IO[bytes]) -> None:
        """The pipe closes however the parent ends, so no process is ever left behind."""
        try:
            while True:
                self.known = pickle.load(orders)
        finally:
            os._exit(0)


def serve() -> None:
    # Models are millions of small objects, which the collector would walk again and again.
    gc.set_threshold(100_000)
    relay = _Relay(os.fdopen(os.dup(1), "wb"))
    # A library's stray print must not corrupt the messages.
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    # On Windows, loading SciPy's libraries hangs while another thread waits on the standard input
    # itself.
    orders = os.fdopen(os.dup(0), "rb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    try:
        work, arguments, ends, iterations, has_parent = pickle.load(orders)
        if sys.platform == "win32":
            importlib.import_module("scipy.optimize")
        if has_parent:
            threading.Thread(target=relay.follow_parent, args=(orders,), daemon=True).start()
        budget = Budget.for_job(time.monotonic() + ends - time.time(), iterations)
        _send(relay.pipe, ("done", work(relay, budget, *arguments)))
    except Exception as error:
        _send(relay.pipe, ("failed", repr(error)))
    finally:
        os._exit(0)
