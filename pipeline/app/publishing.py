"""The Publish screen: the students' copy, the office's, and the notice of what has changed."""

import io
import zipfile
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any

from pipeline import api
from pipeline.app.folder import now, read_json, write_json
from pipeline.app.notices import notice
from pipeline.app.solving import working
from pipeline.app.uploads import safe_name
from pipeline.app.workspace import Workspace
from pipeline.edit.session import Refusal
from pipeline.record.events import digest
from pipeline.record.folder import record_in
from pipeline.report.files import caution_of, report_files
from pipeline.report.publish import Publication
from pipeline.report.term import shown_bookings
from pipeline.report.weeks import weeks_of
from pipeline.report.workbook import workbook
from pipeline.solution import Solution
from pipeline.write.files import changes_csv, csv_bytes, for_excel, student_files, timetable_table
from pipeline.write.output import REPORTS, RESULTS, Output
from stages.problem import Problem

LAST = "publication.json"


def public_folder(workspace: Workspace) -> Path:
    return workspace.folder.place("public")


def usual_since(workspace: Workspace) -> date | None:
    """Today in a published term that is under way, and never before the last change."""
    problem = workspace.reading().project.problem
    record = record_in(public_folder(workspace), problem)
    if not problem.term or not record or not record.events:
        return None
    is_under_way = problem.term.first_day < date.today() <= problem.term.last_day
    return max(filter(None, [record.settled, date.today() if is_under_way else None]), default=None)


def publication_of(workspace: Workspace, since: date | None) -> Publication:
    """A project that the commands have published keeps its calendars' past and UIDs."""
    session, public = workspace.session(), public_folder(workspace)
    solution = Solution(session.view.timetable)
    if not record_in(public, session.problem):
        solution = replace(solution, file=workspace.out / "timetable.csv")
    return api.publication_of(session.project, solution.as_timetable(), public, True, since)


def _bookings(problem: Problem) -> str:
    """Changes whenever those do that students see."""
    shown = shown_bookings(problem, students=True)
    return digest([(each.dates, each.begins, each.ends, keys) for each, _, keys in shown])


def _last(workspace: Workspace) -> dict[str, Any]:
    return read_json(workspace.folder.hidden(LAST), dict, {})


def show(workspace: Workspace, since: date | None = None) -> dict[str, Any]:
    session, public = workspace.session(), public_folder(workspace)
    problem, since = session.problem, since or usual_since(workspace)
    is_published = (public / "timetable.html").is_file()
    publication = publication_of(workspace, since)
    changes, clashes = publication.changes, publication.succession.clashes
    other_bookings = _last(workspace).get("bookings", _bookings(problem)) != _bookings(problem)
    return {
        "working": working(workspace),
        "folder": str(public),
        "isPublished": is_published,
        "last": _last(workspace),
        "term": problem.term and [str(problem.term.first_day), str(problem.term.last_day)],
        "since": since and str(since),
        "changes": len(changes or ()) if is_published else 0,
        "otherBookings": other_bookings,
        "clashes": sum(clash.date >= (since or date.min) for clash in clashes),
        "notice": notice(problem, changes or [], since),
    }


def _write_for_the_office(workspace: Workspace, publication: Publication) -> None:
    """The same publication with costs and availability, where the commands look for it."""
    session, solution = workspace.session(), publication.solution
    problem, record = session.problem, replace(publication.record, for_students=False)
    files = {"timetable.csv": csv_bytes(*timetable_table(problem, solution.blocks, solution.names))}
    files |= student_files(problem, solution.blocks)
    if publication.changes:
        files["changes.csv"] = changes_csv(publication.changes, publication.since)
    files |= report_files(
        publication.project, solution, None, False, record, publication.succession.term
    )
    [written, *_] = Output(workspace.out, RESULTS, session.project.inputs).write(files)
    session.mark_saved(workspace.out / written, "Published.")


def publish(workspace: Workspace, since: date | None = None) -> dict[str, Any]:
    session = workspace.session()
    if not session.view.verdict.valid or not session.view.timetable:
        raise Refusal("Only a complete timetable that breaks no rule is published.")
    session.keep_draft()
    publication = publication_of(workspace, since or usual_since(workspace))
    files = publication.reports()
    files.pop("changes.csv", None)
    version = workspace.keep("Published")
    assert version
    # The notice is kept first: once the folder has the new timetable, nothing differs from it.
    text = notice(session.problem, publication.changes or [], publication.since)
    last = {"when": now(), "version": version.name, "notice": text, "changes": publication.changes}
    write_json(
        workspace.folder.hidden(LAST),
        last | {"since": publication.since, "bookings": _bookings(session.problem)},
    )
    earlier = workspace.folder.hidden("published before")
    written = Output(public_folder(workspace), REPORTS, session.project.inputs, earlier).write(
        files
    )
    _write_for_the_office(workspace, publication)
    if held_up := [name.split(".new")[0] for name in written if name not in files]:
        raise Refusal(
            f"The earlier {held_up[0]} is open in another program. Close it, and publish again."
        )
    return {"doubts": [doubt.text for doubt in publication.succession.doubts]}


def students_zip(workspace: Workspace) -> tuple[str, bytes]:
    """Only what Urnik has put into the folder for students, whatever else lies there."""
    public, content = public_folder(workspace), io.BytesIO()
    record = record_in(public, workspace.reading().project.problem)
    if not record or not record.for_students:
        raise Refusal("Publish the timetable first.")
    paths = [*(public / name for name in REPORTS), *sorted(public.glob("calendars/**/*"))]
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for path in paths:
            if path.is_file() and path.resolve().is_relative_to(public.resolve()):
                archive.write(path, path.relative_to(public).as_posix())
    return f"{safe_name(workspace.folder.name)} timetable.zip", content.getvalue()


def office_workbook(workspace: Workspace) -> tuple[str, bytes]:
    session = workspace.session()
    problem, view = session.problem, session.view
    weeks = weeks_of(problem, view.timetable, students=False)
    caution = caution_of(problem, view.timetable, view.verdict)
    term = publication_of(workspace, usual_since(workspace)).succession.term
    content = workbook(problem, Solution(view.timetable), weeks, caution, term)
    return f"{safe_name(workspace.folder.name)} (office).xlsx", content


def last_changes(workspace: Workspace) -> tuple[str, bytes]:
    last = _last(workspace)
    return "changes.csv", for_excel(changes_csv(last.get("changes") or [], last.get("since")))
