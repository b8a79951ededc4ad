"""All the reports of one timetable."""

from datetime import date
from typing import Any

from pipeline.read.project import Project
from pipeline.record.clock import today
from pipeline.record.dated import LESSONS
from pipeline.record.earlier import IN_LEDGER
from pipeline.record.events import digest
from pipeline.record.lessons import lessons_of
from pipeline.record.timeline import differing
from pipeline.report.hours import hours_rows
from pipeline.report.links import renamed_in
from pipeline.report.page import INDEX_PAGE, NOT_VALID, for_the_timetabler, page, page_data
from pipeline.report.succession import Succession
from pipeline.report.term import term_data
from pipeline.report.weeks import Week, weeks_of
from pipeline.report.workbook import Ahead, workbook
from pipeline.run.fingerprint import fingerprint
from pipeline.write.files import lessons_csv
from pipeline.write.output import INDEX
from stages.checker import Verdict
from stages.messages import NOTHING, Message, counted
from stages.problem import Problem
from stages.timetable import Block, Timetable


def caution_of(problem: Problem, timetable: Timetable, verdict: Verdict) -> Message:
    """What every file of a timetable that is not valid must say."""
    if verdict.valid_as_partial and not verdict.valid:
        blocks = counted(problem.block_count - len(timetable), "block")
        return Message("Incomplete: it lacks {blocks}", blocks=blocks)
    return NOTHING if verdict.valid else NOT_VALID


def _first_dates(succession: Succession, timetable: Timetable) -> dict[Block, date]:
    """The usual week shows a block as it will be, so it must say from when."""
    since = {}
    for timeline in succession.record.timelines:
        for change in timeline.in_force:
            if set(change.facets) - set(differing(change.lesson, timeline.given)):
                since[timeline.given.place] = change.since.date()
    lessons = zip(timetable, lessons_of(succession.project.problem, timetable), strict=True)
    return {block: since[lesson.place] for block, lesson in lessons if lesson.place in since}


def _last_change(succession: Succession) -> date | None:
    """From then on the usual week holds whole, also for someone who loses a block."""
    changes = (change for each in succession.record.timelines for change in each.in_force)
    return max((change.since.date() for change in changes), default=None)


def changes_ahead(succession: Succession, timetable: Timetable) -> Ahead:
    """A file cannot look at the clock, so it gets only the dates that are still to come."""
    day, last = today(succession.problem.term), _last_change(succession)
    if not last or last <= day:
        return Ahead({}, None)
    dates = _first_dates(succession, timetable)
    return Ahead({block: since for block, since in dates.items() if since > day}, last)


def _page_data(
    timetable: Timetable, weeks: list[Week], succession: Succession, students: bool
) -> dict[str, Any]:
    project, record = succession.project, succession.record
    data = page_data(project.problem, timetable, weeks, language=project.language)
    data["renamed"] = renamed_in(project.problem, record.new_ids)
    if project.problem.term:
        data["term"] = term_data(succession.term, record, weeks, students)
        data["wholeFrom"] = str(_last_change(succession) or "")
        dates = _first_dates(succession, timetable)
        for shown, block in zip(data["blocks"], timetable, strict=True):
            shown["since"] = str(dates.get(block, ""))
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
    ahead = changes_ahead(succession, timetable)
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
