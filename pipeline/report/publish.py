"""Writing a result, and then its reports, into a folder."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Any

from loguru import logger

from pipeline.edition import LEDGER, Edition
from pipeline.read.project import Project
from pipeline.write.files import for_students, result_files
from pipeline.write.output import REPORTS, RESULTS, Output
from stages.timetable import Timetable, in_order

if TYPE_CHECKING:
    from pipeline.run.result import Result


class Publication:
    """One timetable on its way into a folder. Its blocks stay the events that they were in the folder's calendars."""

    def __init__(self, project: Project, timetable: Timetable, out: Path, students: bool, with_result: bool) -> None:
        self.project, self.students = project, students
        self.output = Output(out, RESULTS if with_result else REPORTS, project.inputs)
        self.timetable = Edition.of(timetable).following(Edition.from_ledger(out / LEDGER))
        self.summary: dict[str, Any] | None = None

    def write_result(self, result: "Result") -> list[str]:
        self.summary = result.summary()
        shown = for_students(self.summary) if self.students else self.summary
        written = self.output.write(result_files(result, self.timetable, shown, self.project.itc))
        self._warn_of_office_files(["previous"])
        return written

    def reports(self) -> dict[str, bytes]:
        from pipeline.report.files import report_files  # slow to import

        problem, given = self.project.problem, self.timetable
        summary = self.summary and json.loads(json.dumps(self.summary))
        edition = Edition(in_order(problem, given), given.events, (*self.project.warnings, *given.warnings))
        return report_files(problem, edition, summary, self.students)

    def write_reports(self, files: dict[str, bytes]) -> list[str]:
        alone = self.output.names == REPORTS
        written = self.output.write(files, retire=None if alone else ())
        self._warn_of_office_files(["previous", "summary.json"] * alone)
        return written

    def _warn_of_office_files(self, names: list[str]) -> None:
        for path in (self.output.folder / name for name in names if self.students):
            if path.exists():
                logger.warning("{} may hold what is not for students; do not publish it with their copy", path)
