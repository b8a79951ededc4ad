"""An ITC-2019 instance where a `Project` would be, with the files of its own formats."""

import time
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pipeline.itc19.instance_file import read_instance
from pipeline.itc19.page import page_of
from pipeline.itc19.solution_file import read_solution, solution_xml
from pipeline.report.page import NOT_VALID
from pipeline.settings import Settings
from pipeline.write.checkpoint import Checkpoint
from pipeline.write.files import json_bytes
from pipeline.write.output import Output
from stages.checker import Verdict
from stages.explain.diagnosis import Finding
from stages.itc19.checker import check
from stages.itc19.domains import Domains
from stages.itc19.instance import Instance, Schedule
from stages.messages import Doubt

if TYPE_CHECKING:
    from pipeline.itc19.model import InstanceResult

PAGE, BEST_SO_FAR = "timetable.html", "best-so-far.xml"
RESULTS = ("summary.json", "solution.xml", "invalid-solution.xml", PAGE)


class _SolutionCheckpoint(Checkpoint):
    def __init__(self, out: Path, began: float) -> None:
        self.out, self.began = out, began
        self.paths = {BEST_SO_FAR: out / BEST_SO_FAR}

    def _files(self, schedule: Any, instance: Any) -> dict[str, bytes]:
        return {BEST_SO_FAR: solution_xml(instance, schedule, time.monotonic() - self.began, 1)}


@dataclass(frozen=True)
class Competition:
    problem: Instance
    inputs: tuple[Path, ...] = ()
    settings: Settings = Settings()
    warnings: tuple[Doubt, ...] = ()

    @classmethod
    def read(cls, path: Path) -> "Competition":
        return cls(read_instance(path), (path,))

    def read_solution(self, path: Path) -> Schedule:
        return read_solution(path, self.problem)

    def check(self, schedule: Schedule) -> Verdict:
        return check(self.problem, schedule)

    def diagnose(self) -> list[Finding]:
        return list(Domains(self.problem).findings())

    def checkpoint(self, out: Path, began: float) -> Checkpoint:
        """It fails now if the results could not be written. An earlier one goes to previous/."""
        Output(out, (*RESULTS, BEST_SO_FAR), self.inputs).write({}, retire=[BEST_SO_FAR])
        return _SolutionCheckpoint(out, began)

    def _page(self, schedule: Schedule) -> bytes:
        caution = "" if self.check(schedule).valid else str(NOT_VALID)
        return page_of(self.problem, schedule, caution)

    def save(self, result: "InstanceResult", out: Path, publish: bool) -> list[str]:
        files, schedule = {}, result.timetable or result.partial
        if schedule:
            name = "solution.xml" if result.timetable else "invalid-solution.xml"
            files[name] = solution_xml(result.problem, schedule, result.seconds, result.cores)
        files["summary.json"] = json_bytes(result.summary())
        output = Output(out, RESULTS, self.inputs)
        if schedule and publish:
            files[PAGE] = self._page(schedule)
        return output.write(files)

    def report(self, schedule: Schedule, out: Path) -> list[str]:
        """The page is the same for everyone, and there are no calendars."""
        return Output(out, [PAGE], self.inputs).write({PAGE: self._page(schedule)})
