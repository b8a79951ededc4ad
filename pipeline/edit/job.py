"""The project's one solver. It is a process of its own, so it outlives a tab or a server, and slows
neither.

It speaks through files in its folder: `job.json` says what to do and who does it, `progress.json`
how far it is, and `outcome.json` how it ended. It stops when a file called `stop` appears.
"""

import contextlib
import platform
import shutil
import subprocess
import time
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal

import psutil

from pipeline.edit.folder import Files, ProjectFolder, read_json, write_json
from pipeline.edit.stored import Entries
from pipeline.run.jobs import Work, start_detached
from pipeline.storage.students import make_annex
from pipeline.storage.whole import replace_whole

Kind = Literal["solve", "improve", "repair", "rooms", "cheaper_rooms", "section", "advise"]
TASK, PROGRESS, OUTCOME, STOP = "job.json", "progress.json", "outcome.json", "stop"
SILENT_SECONDS = 120  # after which a solver on another machine is taken for dead


@dataclass
class Task:
    kind: Kind
    seconds: float
    machine: str = ""
    process: int = 0
    born: float = 0.0  # tells the process from a later one with the same number


@dataclass
class Outcome:
    about: str = ""  # what it began with, as `Working.about` has it
    placements: Entries = ()
    status: str = "unknown"
    cost: int | None = None
    bound: int | None = None  # only one that holds for every timetable of the project
    fingerprint: str = ""  # of the tables and blocks that the bound was proven for
    report: dict[str, Any] = field(default_factory=dict)  # for the screens


class Job:
    def __init__(self, project: ProjectFolder) -> None:
        self.project = project
        self.child: subprocess.Popen[bytes] | None = None

    @property
    def folder(self) -> Path:
        return self.project.hidden("job")

    @property
    def task(self) -> Task | None:
        """The one under way, or one that has ended and whose outcome is not yet taken in."""
        return read_json(self.folder / TASK, Task, None)

    def start(self, task: Task, work: Work, *arguments: object) -> None:
        self.clear()
        if self.project.apart:
            make_annex(self.folder.parent)
        task = replace(task, machine=platform.node())
        write_json(self.folder / TASK, vars(task))
        with (self.folder / "log.txt").open("wb") as log:
            self.child = start_detached(log, work, *arguments)
        born = psutil.Process(self.child.pid).create_time()
        task = replace(task, process=self.child.pid, born=born)
        write_json(self.folder / TASK, vars(task))

    @property
    def running(self) -> Task | None:
        if self.child:
            self.child.poll()
        if not (task := self.task):
            return None
        with contextlib.suppress(psutil.Error, ValueError, OSError):
            if task.machine != platform.node():
                return task if time.time() - self.folder.stat().st_mtime < SILENT_SECONDS else None
            process = psutil.Process(task.process)
            is_ours = abs(process.create_time() - task.born) < 2
            return task if is_ours and process.status() != psutil.STATUS_ZOMBIE else None
        return None

    def progress(self) -> dict[str, Any] | None:
        """What every screen asks."""
        if not (task := self.running):
            return None
        progress: dict[str, Any] = read_json(self.folder / PROGRESS, dict, {})
        return progress | {"kind": task.kind, "stopping": (self.folder / STOP).exists()}

    def stop(self) -> None:
        with contextlib.suppress(FileNotFoundError):  # it has ended
            replace_whole(self.folder / STOP, b"")

    @property
    def ending(self) -> Files:
        """The change that ends it, in the command that takes its outcome in."""
        return {self.folder / TASK: None}

    def clear(self) -> None:
        (self.folder / TASK).unlink(missing_ok=True)
        shutil.rmtree(self.folder, ignore_errors=True)
        if self.project.apart:
            with contextlib.suppress(OSError):  # only an empty one goes
                self.folder.parent.rmdir()
