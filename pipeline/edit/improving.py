"""The solver at work on all that is not pinned, beside the editor."""

import threading
from dataclasses import replace
from typing import Any

from loguru import logger

from pipeline.read.project import Project
from pipeline.run import solving
from pipeline.run.board import Board
from pipeline.run.clock import Clock
from stages.checker import check, without_faults
from stages.repair.making_room import with_fixed
from stages.support.budget import Budget
from stages.support.words import counted, listed
from stages.timetable import Timetable


class Improving:
    def __init__(self, project: Project, blocks: Timetable, pins: Timetable, seconds: float) -> None:
        self.problem, self.blocks, self.pins = with_fixed(project.problem, pins), blocks, pins
        self.settings = replace(project.settings, time_limit=seconds, steps=None)
        self.progress: dict[str, Any] = {"cost": None, "bound": 0, "left": None}
        self.better: Timetable | None = None
        self.outcome = "The solver has failed; nothing is changed."
        self.stopping = threading.Event()
        self.thread = threading.Thread(target=logger.catch(self._work), daemon=True)
        self.thread.start()

    @property
    def running(self) -> bool:
        return self.thread.is_alive()

    def stop(self) -> None:
        self.stopping.set()

    def _observe(self, board: Board, budget: Budget) -> None:
        self.progress = {
            "cost": board.valid_cost,
            "bound": None if board.infeasible else board.bound,
            "left": round(budget.left),
        }
        if self.stopping.is_set():
            raise KeyboardInterrupt

    def _work(self) -> None:
        start, before = without_faults(self.problem, self.blocks), check(self.problem, self.blocks)
        result = solving.solve(self.problem, self.settings, Clock(observer=self._observe), start)
        pinned = " with these pins" * bool(self.pins)
        if result.timetable is not None:
            gained = not before.valid or (result.cost or 0) < before.cost
            self.better = result.timetable if gained else None
            proof = f"proven least{pinned}" if result.status == "optimal" else f"none{pinned} is below {result.bound:,}"
            self.outcome = (
                f"{'The cost is now' if gained else 'Nothing better was found than'} {result.cost:,}; {proof}."
            )
            return
        self.better = (
            result.partial if len(result.blocks) > len(self.blocks) and set(self.pins) <= set(result.blocks) else None
        )
        reasons = listed((statement.text for conflict in result.conflicts[:1] for statement in conflict.statements), 8)
        self.outcome = (
            f"No timetable exists{pinned}: {reasons}."
            if reasons
            else f"No place was found for {counted(len(result.unplaced), 'block')}."
        )
