"""All the reports of one timetable."""

from typing import Any

from pipeline.edition import Edition
from pipeline.edition.history import LEDGER, History
from pipeline.report.page import for_the_timetabler, page, page_data
from pipeline.report.weeks import weeks_of
from pipeline.report.workbook import workbook
from pipeline.run.fingerprint import fingerprint
from stages.checker import Verdict, check
from stages.problem import Problem
from stages.support.words import counted


def _caution(problem: Problem, timetable: Edition, verdict: Verdict) -> str:
    """What every file of a timetable that is not valid must say."""
    if verdict.valid_as_partial and not verdict.valid:
        return f"Incomplete: it lacks {counted(problem.block_count - len(timetable), 'block')}"
    return "" if verdict.valid else "Not valid: it breaks rules"


def report_files(
    problem: Problem, timetable: Edition, summary: dict[str, Any] | None, students: bool, history: History
) -> dict[str, bytes]:
    """Each file's content, by its path inside the output folder."""
    if summary and summary.get("fingerprint") != fingerprint(problem, timetable):
        summary = None  # its status and bound were proven for other data
    weeks, verdict = weeks_of(problem, timetable, students), check(problem, timetable)
    caution = _caution(problem, timetable, verdict)
    office = None if students else for_the_timetabler(problem, timetable, weeks, verdict, summary or {})
    files = {
        "timetable.html": page(page_data(problem, timetable, weeks, office, caution)),
        "timetable.xlsx": workbook(problem, timetable, weeks, caution),
    }
    if problem.term:
        from pipeline.report.calendars import calendars  # slow to import

        history = history or tuple(timetable.lessons(problem))
        files |= calendars(problem, problem.term, history, weeks, caution) | {
            LEDGER: timetable.ledger(problem, history)
        }
    return files
