"""Publishing a timetable: a web page, a workbook and calendars."""

from typing import Any

from pipeline.fingerprint import fingerprint
from pipeline.report.page import page
from pipeline.report.weeks import weeks_of
from pipeline.report.workbook import workbook
from stages.problem import Problem
from stages.timetable import Timetable, in_order


def report_files(
    problem: Problem, timetable: Timetable, summary: dict[str, Any] | None, students: bool
) -> dict[str, bytes]:
    """Each file's content, by its path inside the output folder."""
    if summary and summary.get("fingerprint") != fingerprint(problem, timetable):
        summary = None  # its status and bound were proven for other data
    timetable = in_order(problem, timetable)
    weeks = weeks_of(problem, timetable, students)
    files = {
        "timetable.html": page(problem, timetable, weeks, summary, students),
        "timetable.xlsx": workbook(problem, timetable, weeks),
    }
    if problem.term:
        from pipeline.report.calendars import calendars  # slow to import

        files |= calendars(problem, problem.term, timetable, weeks)
    return files
