"""The solver at work on all that is not pinned, beside the editor."""

import threading
from dataclasses import replace
from pathlib import Path
from typing import Any

from loguru import logger

from pipeline import api
from pipeline.read.project import Project
from pipeline.run.clock import Clock
from pipeline.run.incumbent import Incumbent
from pipeline.write.checkpoint import Checkpoint
from stages.checker import check, without_faults
from stages.explain.conflicts import Conflict
from stages.messages import counted
from stages.repair.making_room import with_fixed
from stages.support.budget import Budget
from stages.timetable import Timetable


class Improving:
    def __init__(
        self, project: Project, blocks: Timetable, pins: Timetable, seconds: float, out: Path
    ) -> None:
        self.checkpoint = Checkpoint(project.problem, out)
        self.problem, self.blocks, self.pins = with_fixed(project.problem, pins), blocks, pins
        self.settings = replace(project.settings, time_limit=seconds, steps=None)
        self.progress: dict[str, Any] = {"cost": None, "bound": 0, "left": None}
        self.better: Timetable | None = None
        self.outcome = "The solver has failed; nothing is changed."
        self.conflicts: list[Conflict] = []
        self.stopping = threading.Event()
        self.thread = threading.Thread(target=logger.catch(self._work), daemon=True)
        self.thread.start()

    @property
    def running(self) -> bool:
        return self.thread.is_alive()

    def stop(self) -> None:
        self.stopping.set()

    def _observe(self, incumbent: Incumbent, budget: Budget) -> None:
        self.progress = {
            "cost": incumbent.valid_cost,
            "bound": None if incumbent.infeasible else incumbent.bound,
            "left": round(budget.left),
        }
        self.checkpoint.offer(incumbent.worth_keeping, incumbent.problem)
        if self.stopping.is_set():
            raise KeyboardInterrupt

    def _work(self) -> None:
        start, before = without_faults(self.problem, self.blocks), check(self.problem, self.blocks)
        result = api.solvers_for(self.problem).solve(
            self.problem, self.settings, Clock(observer=self._observe), start
        )
        pinned = " with these pins" if self.pins else ""
        if result.timetable is None:
            if len(result.blocks) > len(self.blocks) and set(self.pins) <= set(result.blocks):
                self.better = result.partial
            self.conflicts = result.conflicts
            self.outcome = (
                f"No place was found for {counted(len(result.unplaced), 'block')}{pinned}."
            )
            return
        proof = (
            f"proven least{pinned}"
            if result.status == "optimal"
            else f"none{pinned} is below {result.bound:,}"
        )
        if before.valid and before.cost <= (result.cost or 0):
            self.outcome = f"Nothing better was found than {result.cost:,}; {proof}."
        else:
            self.better = result.timetable
            self.outcome = f"The cost is now {result.cost:,}; {proof}."
