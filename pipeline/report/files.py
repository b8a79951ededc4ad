"""All the reports of one timetable."""

import json
from typing import Any

from pipeline.read.project import Project
from pipeline.record.dated import LESSONS
from pipeline.record.folder import BESIDE_CALENDARS
from pipeline.record.record import KEY, Record, to_json
from pipeline.report.page import for_the_timetabler, page, page_data
from pipeline.report.term import term_data
from pipeline.report.weeks import weeks_of
from pipeline.report.workbook import workbook
from pipeline.run.fingerprint import fingerprint
from pipeline.solution import Solution
from pipeline.write.files import lessons_csv
from stages.checker import Verdict, check
from stages.dated.clashes import clashes_in
from stages.dated.lessons import TermLessons
from stages.problem import Problem
from stages.support.words import counted
from stages.timetable import Timetable


def caution_of(problem: Problem, timetable: Timetable, verdict: Verdict) -> str:
    """What every file of a timetable that is not valid must say."""
    if verdict.valid_as_partial and not verdict.valid:
        return f"Incomplete: it lacks {counted(problem.block_count - len(timetable), 'block')}"
    return "" if verdict.valid else "Not valid: it breaks rules"


def report_files(
    project: Project,
    solution: Solution,
    summary: dict[str, Any] | None,
    students: bool,
    record: Record,
    term: TermLessons,
) -> dict[str, bytes]:
    """Each file's content, by its path inside the output folder."""
    problem, timetable = project.problem, solution.blocks
    if summary and summary.get("fingerprint") != fingerprint(problem, timetable):
        summary = None  # its status and bound were proven for other data
    weeks = weeks_of(problem, timetable, students, project.language)
    verdict = check(problem, timetable)
    caution = caution_of(problem, timetable, verdict)
    office = (
        None if students else for_the_timetabler(problem, solution, weeks, verdict, summary or {})
    )
    data = page_data(problem, timetable, weeks, office, caution)
    data["language"] = project.language.for_page()
    if problem.term:
        data["term"] = term_data(term, record, weeks, students)
    if office and problem.term:
        office["clashes"] = [clash.text for clash in clashes_in(term)]
    published = {KEY: to_json(record)}
    files = {
        "timetable.html": page(data if problem.term else data | published),
        "timetable.xlsx": workbook(problem, solution, weeks, caution, None if students else term),
    }
    if problem.term:
        from pipeline.report.calendars import calendars  # slow to import

        files |= calendars(term, record, weeks, caution, students)
        files[LESSONS] = lessons_csv(term.lessons)
        files[BESIDE_CALENDARS] = json.dumps(published, ensure_ascii=False).encode()
    return files
