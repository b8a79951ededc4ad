"""Writing a result, and then its reports, into a folder."""

import json
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any

from loguru import logger

from pipeline.edition import Edition
from pipeline.edition.history import LEDGER, History, changed, corrected, has_changes, history_in, to_json
from pipeline.read.project import Project
from pipeline.write.files import for_students, result_files
from pipeline.write.output import REPORTS, RESULTS, Output
from stages.timetable import Timetable, in_order

if TYPE_CHECKING:
    from pipeline.run.result import Result


class Publication:
    """One timetable on its way into a folder. Its blocks stay the events that they were in the folder's calendars."""

    def __init__(
        self,
        project: Project,
        timetable: Timetable,
        out: Path,
        students: bool,
        with_result: bool,
        since: date | None = None,
    ) -> None:
        self.project, self.students = project, students
        self.output = Output(out, RESULTS if with_result else REPORTS, project.inputs)
        given = Edition.of(timetable)
        self.timetable = given.following(Edition.from_ledger(out / LEDGER))
        self.summary: dict[str, Any] | None = None
        fresh = with_result and given.former is None
        self.history = self._history(given, out, since or given.since) if project.problem.term and not fresh else ()

    def _history(self, given: Edition, out: Path, since: date | None) -> History:
        problem, published = self.project.problem, history_in(out, self.project.problem)
        if given.former is not None:
            history = corrected(given.former.history or published, given.former.lessons(problem), keep_twins=True)
        else:
            history = given.history if has_changes(given.history) and not since else published or given.history
        if since and not history:
            logger.warning("{} holds no earlier calendars, so these begin on {}", out, since)
        lessons = self.timetable.lessons(problem)
        return changed(history, lessons, since) if since else corrected(history, lessons)

    def write_result(self, result: "Result") -> list[str]:
        self.summary = result.summary()
        if has_changes(self.history):
            self.summary["taught"] = to_json(self.project.problem, self.history)
        shown = for_students(self.summary) if self.students else self.summary
        written = self.output.write(result_files(result, self.timetable, shown, self.project))
        self._warn_of_office_files(["previous"])
        return written

    def reports(self) -> dict[str, bytes]:
        from pipeline.report.files import report_files  # slow to import

        problem, given = self.project.problem, self.timetable
        summary = self.summary and json.loads(json.dumps(self.summary))
        edition = Edition(in_order(problem, given), given.events, (*self.project.warnings, *given.warnings))
        return report_files(problem, edition, summary, self.students, self.history)

    def write_reports(self, files: dict[str, bytes]) -> list[str]:
        alone = self.output.names == REPORTS
        written = self.output.write(files, retire=None if alone else ())
        self._warn_of_office_files(["previous", "summary.json"] * alone)
        return written

    def _warn_of_office_files(self, names: list[str]) -> None:
        for path in (self.output.folder / name for name in names if self.students):
            if path.exists():
                logger.warning("{} may hold what is not for students; do not publish it with their copy", path)
