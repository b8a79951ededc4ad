"""All the reports of one timetable."""

from typing import Any

from pipeline.read.project import Project
from pipeline.record.dated import LESSONS
from pipeline.record.earlier import IN_LEDGER
from pipeline.record.events import digest
from pipeline.report.hours import hours_rows
from pipeline.report.links import renamed_in
from pipeline.report.page import INDEX_PAGE, NOT_VALID, for_the_timetabler, page, page_data
from pipeline.report.succession import Succession
from pipeline.report.term import term_data
from pipeline.report.usual_week import UsualWeek
from pipeline.report.weeks import Week, weeks_of
from pipeline.report.workbook import workbook
from pipeline.run.fingerprint import fingerprint
from pipeline.write.files import lessons_csv
from pipeline.write.output import INDEX
from stages.checker import Verdict
from stages.messages import NOTHING, Message, counted
from stages.problem import Problem
from stages.timetable import Timetable


def caution_of(problem: Problem, timetable: Timetable, verdict: Verdict) -> Message:
    """What every file of a timetable that is not valid must say."""
    if verdict.valid_as_partial and not verdict.valid:
        blocks = counted(problem.block_count - len(timetable), "block")
        return Message("Incomplete: it lacks {blocks}", blocks=blocks)
    return NOTHING if verdict.valid else NOT_VALID


def _page_data(
    timetable: Timetable, weeks: list[Week], succession: Succession, students: bool
) -> dict[str, Any]:
    project, record = succession.project, succession.record
    data = page_data(project.problem, timetable, weeks, language=project.language)
    data["renamed"] = renamed_in(project.problem, record.new_ids)
    if project.problem.term:
        data["term"] = term_data(succession.term, record, weeks, students)
        usual = UsualWeek.of(succession, timetable)
        data["wholeFrom"] = str(usual.whole_from or "")
        for shown, block in zip(data["blocks"], timetable, strict=True):
            shown["since"] = str(usual.since.get(block, ""))
            if block in usual.until:
                shown["until"] = str(usual.until[block])
    return data


def appearance(project: Project, timetable: Timetable, succession: Succession) -> str:
    """Changes whenever anything on the students' page does."""
    weeks = weeks_of(project.problem, timetable, True, project.language)
    return digest(_page_data(timetable, weeks, succession, students=True))


def report_files(
    succession: Succession,
    timetable: Timetable,
    verdict: Verdict,
    summary: dict[str, Any] | None,
    students: bool,
) -> dict[str, bytes]:
    """Each file's content, by its path inside the output folder."""
    project, term = succession.project, succession.term
    problem = project.problem
    if summary and summary.get("fingerprint") != fingerprint(problem, timetable):
        summary = None  # its status and bound were proven for other data
    weeks = weeks_of(problem, timetable, students, project.language)
    caution = caution_of(problem, timetable, verdict)
    data = _page_data(timetable, weeks, succession, students)
    data |= {"caution": str(caution), IN_LEDGER: verdict.valid}
    if not students:
        data["office"] = for_the_timetabler(problem, timetable, weeks, verdict, summary or {})
    if problem.term:
        data["term"]["sequence"] = succession.sequence
    if problem.term and not students:
        data["office"]["clashes"] = [clash.text for clash in succession.clashes]
    hours = None if students else hours_rows(term, succession.record)
    ahead = UsualWeek.ahead(succession, timetable)
    files = {
        "timetable.html": page(data),
        "timetable.xlsx": workbook(problem, timetable, weeks, caution, hours, ahead),
    }
    if students:
        files[INDEX] = INDEX_PAGE
    if problem.term:
        from pipeline.report.calendars import calendars  # slow to import

        files |= calendars(succession, weeks, str(caution), students)
        files[LESSONS] = lessons_csv(term.lessons)
    return files
