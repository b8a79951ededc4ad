"""Writing a result or a timetable into an output folder."""

from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any

from loguru import logger

from pipeline.api.given import (
    Where,
    check_meetings,
    check_since,
    competition_of,
    project_of,
    timetable_of,
)
from pipeline.api.judging import doubts
from pipeline.errors import InputError
from pipeline.read.project import Project
from pipeline.report.publish import Publication
from pipeline.write.output import publishing_into
from stages.messages import Message
from stages.problem import Problem
from stages.timetable import Timetable

if TYPE_CHECKING:
    from pipeline.run.result import Result


def save(
    project: Project | Problem,
    result: "Result",
    out: Where,
    publish: bool = True,
    students: bool = False,
) -> list[str]:
    """Write a result's files into a folder, with the page, workbook and calendars if `publish`.

    Returns their names.
    """
    from pipeline.run.result import Result

    if not isinstance(result, Result):
        raise InputError(Message("save takes a solver's result; report publishes a timetable"))
    if competition := competition_of(project):
        return competition.save(result, Path(out), publish)
    project = project_of(project)
    with publishing_into(Path(out)):
        publication = Publication.of_result(project, result, Path(out), students)
        has_reports = publish and result.blocks and not publication.is_held_back
        return publication.write(publication.reports() if has_reports else {})


def publication_of(
    project: Project | Problem, timetable: Timetable, out: Path, students: bool, since: date | None
) -> Publication:
    check_since(project, since)
    timetable = timetable_of(project, timetable)
    timetable = replace(timetable, since=since or timetable.since)
    project = replace(project_of(project), warnings=doubts(project, timetable))
    return Publication(project, timetable, out, students)


def report(
    project: Project | Problem,
    timetable: Timetable,
    out: Where,
    summary: dict[str, Any] | None = None,
    students: bool = False,
    since: date | None = None,
) -> list[str]:
    """Write the page, workbook and calendars of any timetable.

    A `summary` is shown only if it is of this timetable. One that is not valid does not take the
    place of a publication, and then nothing is written.
    """
    if competition := competition_of(project):
        return competition.report(timetable, Path(out))
    project = project_of(project)
    timetable = timetable_of(project, timetable)
    with publishing_into(Path(out)):
        publication = publication_of(project, timetable, Path(out), students, since)
        publication.summary = summary
        for doubt in publication.doubts:
            logger.warning(doubt.text)
        if publication.is_held_back:
            logger.warning("the timetable is not valid, so what is published in {} stays", out)
            return []
        check_meetings(project.problem, timetable)
        return publication.write(publication.reports())
