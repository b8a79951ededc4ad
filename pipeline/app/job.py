"""The solver as a process of its own, so that it outlives a tab or a server, and slows neither.

It speaks through files in its folder: `job.json` says what to do and who does it, `progress.json`
how far it is, and `outcome.json` how it ended. It stops when a file called `stop` appears.
"""

import os
import platform
import shutil
import subprocess
import sys
import time
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal

import psutil

from pipeline.app.folder import ProjectFolder, read_json, write_json
from pipeline.edit.draft import Placements
from pipeline.storage.whole import replace_whole

Kind = Literal["solve", "repair", "rooms", "section", "advise"]
TypedCell = tuple[str, int, str, str]  # a table, a row, a column's key, and its new text
TASK, PROGRESS, OUTCOME, STOP = "job.json", "progress.json", "outcome.json", "stop"
SILENT_SECONDS = 120  # after which a solver on another machine is taken for dead
PACKAGES = Path(__file__).resolve().parents[2]


@dataclass
class Task:
    kind: Kind
    seconds: float
    start: Placements = ()  # the timetable to mend
    pins: Placements = ()  # that advice must keep
    machine: str = ""
    process: int = 0
    born: float = 0.0  # tells the process from a later one with the same number


@dataclass
class Outcome:
    """A run's result. While it is under way, the best so far."""

    kind: Kind = "solve"
    status: str = "unknown"
    placements: Placements = ()
    cost: int | None = None
    bound: int | None = None
    fingerprint: str = ""
    report: dict[str, Any] = field(default_factory=dict)  # for the Solve screen
    version: int = 0  # the number under which it is kept


@dataclass
class Offer:
    """A piece of advice."""

    text: str
    saving: int
    cost: int
    moves: list[str]
    placements: Placements
    is_concession: bool
    cells: list[TypedCell] | None  # None where Urnik cannot make the change
    place: dict[str, Any] | None = None


class Job:
    def __init__(self, project: ProjectFolder) -> None:
        self.project = project
        self.child: subprocess.Popen[bytes] | None = None

    @property
    def folder(self) -> Path:
        return self.project.hidden("job")

    @property
    def task(self) -> Task | None:
        return read_json(self.folder / TASK, Task, None)

    def start(self, task: Task) -> None:
        self.clear()
        write_json(self.folder / TASK, vars(task))
        words = ["-m", "pipeline.app.solver", self.project.config.resolve(), self.folder]
        with (self.folder / "log.txt").open("wb") as log:
            self.child = subprocess.Popen(
                [sys.executable, *map(str, words)],
                cwd=PACKAGES,  # so that no file of the user's passes for one of our modules
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                process_group=0 if os.name == "posix" else None,  # so that Ctrl-C passes it by
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
        born = psutil.Process(self.child.pid).create_time()
        task = replace(task, machine=platform.node(), process=self.child.pid, born=born)
        write_json(self.folder / TASK, vars(task))

    def is_running(self, task: Task) -> bool:
        if self.child:
            self.child.poll()
        if (self.folder / OUTCOME).exists():
            return False
        if task.machine != platform.node():
            return time.time() - self.folder.stat().st_mtime < SILENT_SECONDS
        try:
            process = psutil.Process(task.process)
            is_ours = abs(process.create_time() - task.born) < 2
            return is_ours and process.status() != psutil.STATUS_ZOMBIE
        except (psutil.Error, ValueError):
            return False

    def progress(self) -> dict[str, Any]:
        progress: dict[str, Any] = read_json(self.folder / PROGRESS, dict, {})
        return progress | {"stopping": (self.folder / STOP).exists()}

    def stop(self) -> None:
        if self.task:
            replace_whole(self.folder / STOP, b"")

    def clear(self) -> None:
        (self.folder / TASK).unlink(missing_ok=True)
        shutil.rmtree(self.folder, ignore_errors=True)
