"""Writing a result, and then its reports, into a folder."""

import json
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any

from loguru import logger

from pipeline.errors import Doubt
from pipeline.read.project import Project
from pipeline.record.record import KEY, to_json
from pipeline.report.succession import Succession
from pipeline.solution import Solution
from pipeline.write.files import changes_csv, exceptions_csv, for_students, result_files
from pipeline.write.output import REPORTS, RESULTS, Output
from stages.timetable import as_chosen, in_order

if TYPE_CHECKING:
    from pipeline.run.result import Result


def _is_about_the_record(doubt: Doubt) -> bool:
    return doubt.rule == "record" or (doubt.rule == "exception" and "has no effect" in doubt.text)


class Publication:
    """One timetable on its way into a folder, as the successor of what was published before."""

    def __init__(
        self, project: Project, solution: Solution, out: Path, students: bool, with_result: bool
    ) -> None:
        project = replace(project, problem=as_chosen(project.problem, solution.blocks))
        self.project, self.students, self.with_result = project, students, with_result
        self.output = Output(out, RESULTS if with_result else REPORTS, project.inputs)
        self.summary: dict[str, Any] | None = None
        self.succession = Succession(
            project, solution, out, by_a_run=with_result and not solution.former
        )
        self.record = replace(self.succession.record, for_students=students)
        self.changes, self.since = self.succession.changes, self.succession.since
        names = dict(
            zip(solution.blocks, (lesson.name for lesson in self.record.lessons), strict=True)
        )
        warnings = dict.fromkeys([*project.warnings, *solution.warnings, *self.succession.doubts])
        self.solution = Solution(solution.blocks, names, tuple(warnings))
        self._tell_of_the_past(solution.since)

    @classmethod
    def of_result(
        cls, project: Project, result: "Result", out: Path, students: bool
    ) -> "Publication":
        # What the result doubts about the record may be settled by the one in the folder.
        warnings = tuple(doubt for doubt in result.warnings if not _is_about_the_record(doubt))
        project = replace(project, problem=result.problem, warnings=warnings)
        solution = Solution.of(result.blocks)
        return cls(
            project,
            replace(solution, since=result.since or solution.since),
            out,
            students,
            with_result=True,
        )

    def _tell_of_the_past(self, asked: date | None) -> None:
        term = self.project.problem.term
        if self.since and not asked:
            logger.info(
                "the calendars keep what was taught before {}, the date of the last change",
                self.since,
            )
        if (
            term
            and self.changes
            and not asked
            and (self.since or term.first_day) < date.today() <= term.last_day
        ):
            logger.warning(
                "the term is under way, and dates that have passed change too; --from keeps them"
            )

    def write_result(self, result: "Result") -> list[str]:
        result.clashes = self.succession.clashes
        self.summary = result.summary()
        self.summary["warnings"] = [doubt._asdict() for doubt in self.solution.warnings]
        if result.changes is not None and result.blocks:
            self.summary["changes"] = self.changes or []
        # A command that has no timetable to publish leaves the record as it was.
        record = self.record if result.blocks else self.succession.there
        shown = for_students(self.summary) if self.students else self.summary
        shown = shown | {KEY: to_json(record)} if record else shown
        written = self.output.write(
            result_files(result, self.solution, shown, self.project, self.since)
        )
        if result.mended:
            # It may be the user's table itself, so no other command ever puts it away.
            table = {"exceptions.csv": exceptions_csv(result.exceptions)}
            written += self.output.write(table, retire=table)
        self._warn_of_office_files(["previous"])
        return written

    def reports(self) -> dict[str, bytes]:
        from pipeline.report.files import report_files  # slow to import

        problem = self.project.problem
        summary = self.summary and json.loads(json.dumps(self.summary))
        if summary and self.changes and not self.with_result:
            summary["changes"] = None  # those were counted from another publication
        solution = replace(self.solution, blocks=in_order(problem, self.solution.blocks))
        files = report_files(
            self.project, solution, summary, self.students, self.record, self.succession.term
        )
        if self.changes and not self.with_result:
            files["changes.csv"] = changes_csv(self.changes, self.since)
        return files

    def write_reports(self, files: dict[str, bytes]) -> list[str]:
        if self.with_result:
            return self.output.write(files, retire=())
        written = self.output.write(files, retire=[*REPORTS, *files.keys() & {"changes.csv"}])
        self._warn_of_office_files(["previous", "summary.json"])
        return written

    def _warn_of_office_files(self, names: list[str]) -> None:
        for path in (self.output.folder / name for name in names if self.students):
            if path.exists():
                logger.warning(
                    "{} may hold what is not for students; do not publish it with their copy", path
                )
