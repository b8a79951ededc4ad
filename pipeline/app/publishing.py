"""The Publish screen: the students' copy, the office's, and the notice of what has changed."""

import contextlib
import io
import zipfile
from collections.abc import Callable
from dataclasses import replace
from datetime import date
from itertools import islice
from typing import Any

from pipeline.app import Routes, coming, doubts, harder_days, notices, students, unsent
from pipeline.app.coming import choose_date, chosen_date, planned_publication, publication_of
from pipeline.app.solving import in_use
from pipeline.app.uploads import safe_name
from pipeline.edit.commands import keep_draft, note_saved
from pipeline.edit.folder import Files, when_in_words
from pipeline.edit.readable import FOR_PUBLISHING
from pipeline.edit.results import take_in_what_waits
from pipeline.edit.working import Working
from pipeline.edit.workspace import Workspace
from pipeline.errors import Refusal
from pipeline.read.parted import rules_switched_off
from pipeline.record.clock import today
from pipeline.record.ledger import Ledger
from pipeline.record.notices import date_in_words
from pipeline.report.files import appearance, caution_of
from pipeline.report.hours import hours_rows
from pipeline.report.page import INDEX_PAGE
from pipeline.report.publish import Publication
from pipeline.report.usual_week import UsualWeek
from pipeline.report.weeks import weeks_of
from pipeline.report.workbook import workbook
from pipeline.storage.students import is_for_students
from pipeline.write.output import (
    INDEX,
    REPORTS,
    TIMETABLE,
    Delivery,
    Output,
    deliver,
    publishing_into,
)
from stages.dated.lessons import DatedLesson
from stages.messages import Message

FIRST_NOTICES = 10


def _has_a_page(workspace: Workspace) -> bool:
    return (workspace.public / "timetable.html").is_file()


def _next_publication(workspace: Workspace, since: date | None) -> Publication:
    """Today is the usual date, and asks for nothing more."""
    day = today(workspace.working().problem.term)
    since = since or chosen_date(workspace)
    publication = publication_of(workspace, None if since and since <= day else since)
    if since and since < day and publication.succession.has_a_past:
        raise Refusal(
            Message(
                "{date} has passed, and what was taught stays as it was."
                " Choose today or a later date, or else “Correct the past”.",
                date=date_in_words(since),
            )
        )
    return publication


def _appearance(publication: Publication) -> str:
    return appearance(publication.project, publication.timetable, publication.succession)


def _looks_different(workspace: Workspace, publication: Publication) -> bool:
    """Whether the students' copy may change in any way. Only the app notes how it looked."""
    last = Ledger(workspace.public).last
    return not last or last.appearance != _appearance(publication)


def _published_when(workspace: Workspace) -> str:
    last = Ledger(workspace.public).last
    old = notices.before_the_ledger(workspace)
    return when_in_words(last.made) if last else old.get("when", "")


def show(workspace: Workspace, since: date | None = None, earlier: bool = False) -> dict[str, Any]:
    """With `earlier` it has all the notices, and else the latest few."""
    working = workspace.working()
    publication, term = _next_publication(workspace, since), working.problem.term
    succession, to_tell = publication.succession, publication.students_to_tell
    kept, dates = notices.kept(workspace), None
    listed = list(kept if earlier else islice(kept, FIRST_NOTICES))
    if term and succession.has_a_past:
        dates = {"first": term.first_day, "last": term.last_day, "today": today(term)}
        dates["since"] = chosen_date(workspace) or max(today(term), term.first_day)
    idle = rules_switched_off(working.project.problem, working.project.naming, working.timetable)
    return {
        "working": in_use(workspace),
        "folder": str(workspace.public),
        "isPublished": _has_a_page(workspace),
        "when": _published_when(workspace),
        "hasTerm": bool(term),
        "dates": dates,
        "changes": len(publication.changes or ()) + len(to_tell),
        "isWeekly": bool(succession.base and succession.differences.weekly),
        "looksDifferent": _has_a_page(workspace) and _looks_different(workspace, publication),
        "notice": succession.notice.text,
        "students": to_tell,
        "harder": harder_days.show(workspace, succession),
        "crowded": students.crowded(working),
        "notYetPlaced": students.not_yet_placed(working),
        "unsent": unsent.show(workspace, succession),
        "unread": working.reading.refusal_for(FOR_PUBLISHING),
        "clashes": [each.message for each in doubts.clashes_ahead(succession)],
        "withoutEffect": doubts.without_effect(succession),
        **doubts.on_single_dates(publication),
        "idleRules": [each.message for each in idle],
        "past": doubts.in_the_past(succession),
        "overruled": doubts.overruled(succession),
        "coming": coming.listed(succession),
        "notices": listed,
        "hasEarlierNotices": next(kept, None) is not None,
    }


def date_the_changes(workspace: Workspace, since: date) -> dict[str, Any]:
    shown = show(workspace, since)  # which refuses a date that cannot be
    choose_date(workspace, since)
    return shown


def _correcting(workspace: Workspace, since: date, moves_too: bool) -> Publication:
    """Changes of the weekly timetable keep their date, unless they are what is corrected."""
    if since > today(workspace.working().problem.term):
        raise Refusal(Message("That date is still to come. Choose today, or an earlier one."))
    return publication_of(workspace, since if moves_too else chosen_date(workspace), corrects=since)


def correction(workspace: Workspace, since: date, moves_too: bool = False) -> dict[str, Any]:
    """What a correction of the past from this date would rewrite."""
    succession = _correcting(workspace, since, moves_too).succession

    def in_words(lesson: DatedLesson | None) -> Message | str:
        if not lesson or lesson.cancelled:
            return Message("cancelled") if lesson else Message("no lesson")
        now, names = lesson.now, succession.record.names_of(lesson.now.lecturers)
        facts = [f"{date_in_words(now.date)} {now.hours}", now.room, *names, *lesson.groups]
        return ", ".join(filter(None, facts))

    rewritten = [
        (change.lesson.course, in_words(change.old), in_words(change.new))
        for change in succession.rewritten()
    ]
    return {"rewritten": rewritten, "notice": succession.notice.text}


def _write(workspace: Workspace, working: Working, publication: Publication) -> str:
    """The students' copy, the office's, both ledgers and the version, in one change.

    Returns the name that the timetable got.
    """
    entry = replace(publication.succession.entry(True), appearance=_appearance(publication))
    earlier = workspace.folder.hidden("published before")
    for_students = Delivery(
        Output(workspace.public, REPORTS, working.project.inputs, earlier),
        publication.reports(students=True) | publication.entries(Ledger(workspace.public), entry),
        REPORTS,
        for_students=True,
        must_replace=True,
    )
    publication.given = None  # the draft is the timetable, and not the file that it began as
    for_the_office = publication.delivery(publication.reports(), entry)
    version: Files = {}
    workspace.versions.keep(version, working, str(Message("Published")))
    _, written = deliver(workspace.folder.root, [for_students, for_the_office], version)
    names = (name for name in written if name.endswith(".csv") and name.startswith("timetable."))
    return next(names, TIMETABLE)


def _publish(workspace: Workspace, prepare: Callable[[], Publication], seen: str | None) -> None:
    """`seen` is the notice that the page has shown. No other is sent."""
    working = workspace.working()
    if not working.verdict.valid or not working.timetable:
        raise Refusal(Message("Only a complete timetable that breaks no rule is published."))
    keep_draft(workspace)
    working = workspace.working()
    with publishing_into(workspace.out), publishing_into(workspace.public):
        publication = prepare()
        if seen not in (None, publication.succession.notice.text):
            raise Refusal(
                Message("The changes are no longer those that you saw. Look at them again.")
            )
        name = _write(workspace, working, publication)
    with contextlib.suppress(Refusal):  # the publication stands, even if the draft is not told
        note_saved(workspace, working, workspace.out / name, {})


def publish(
    workspace: Workspace, since: date | None = None, seen: str | None = None
) -> dict[str, Message]:
    take_in_what_waits(workspace)
    _publish(workspace, lambda: _next_publication(workspace, since), seen)
    return {"message": Message("Published.")}


def correct(
    workspace: Workspace, since: date, seen: str, moves_too: bool = False
) -> dict[str, Message]:
    _publish(workspace, lambda: _correcting(workspace, since, moves_too), seen)
    return {"message": Message("The past is corrected, and published.")}


def students_zip(workspace: Workspace) -> tuple[str, bytes]:
    """Only what Urnik has put into the folder for students, whatever else lies there."""
    public, content = workspace.public, io.BytesIO()
    if not _has_a_page(workspace) or not is_for_students(public):
        raise Refusal(Message("Publish the timetable first."))
    paths = [*(public / name for name in REPORTS), *sorted(public.glob("calendars/**/*"))]
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(INDEX, INDEX_PAGE)
        for path in paths:
            if path.is_file() and path.resolve().is_relative_to(public.resolve()):
                archive.write(path, path.relative_to(public).as_posix())
    return f"{safe_name(workspace.folder.name)} timetable.zip", content.getvalue()


def office_workbook(workspace: Workspace) -> tuple[str, bytes]:
    working = workspace.working()
    problem, timetable = working.problem, working.timetable
    weeks = weeks_of(problem, timetable, students=False)
    caution = caution_of(problem, timetable, working.verdict)
    succession = planned_publication(workspace).succession
    hours = hours_rows(succession.term, succession.record)
    content = workbook(
        problem, timetable, weeks, caution, hours, UsualWeek.ahead(succession, timetable)
    )
    return f"{safe_name(workspace.folder.name)} (office).xlsx", content


ROUTES: Routes = {
    "publish": show,
    "publish/since": date_the_changes,
    "publish/now": publish,
    "publish/correction": correction,
    "publish/correct": correct,
}
