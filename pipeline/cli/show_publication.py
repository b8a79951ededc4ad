"""What a command says of its publication."""

from collections.abc import Iterable
from pathlib import Path

from pipeline.cli import show
from pipeline.report.publish import Publication
from pipeline.shell import shell_word
from pipeline.write.output import INDEX, PARTIAL, REPORTS, SECTION_CHANGES, TIMETABLE, top_names
from stages.messages import counted, listed


def changes(publication: Publication) -> list[str]:
    if not (rows := publication.changes):
        return []
    return [f"{counted(len(rows), 'change')} since the last publication:", *show.changes(rows)]


def _dates(publication: Publication) -> list[str]:
    succession, lines = publication.succession, []
    if succession.when.corrects:
        rewritten = counted(len(succession.rewritten()), "lesson")
        lines.append(
            f"The past is corrected from {succession.when.corrects}: {rewritten} rewritten."
        )
    elif succession.base and succession.since and succession.differences.weekly:
        lines.append("What has been taught stays as it was published.")
    if ahead := succession.dates_ahead():
        lines.append(f"Changes are still to take effect on {listed(map(str, ahead))}.")
    return lines


def _students(publication: Publication, files: list[str]) -> list[str]:
    if not (ids := sorted({each.student for each in publication.students_to_tell})):
        return []
    whom = f"Tell {counted(len(ids), 'student')} of another section or a new link: {listed(ids)}."
    if name := next((name for name in files if SECTION_CHANGES in name), None):
        return [whom, f"{name} has what has changed for each, and their links."]
    return [whom, "To get their links, run 'urnik report' into the office's folder too."]


def outcome(publication: Publication, files: list[str]) -> list[str]:
    out = publication.out
    lines = [show.written(out, files)] if files else []
    lines += _students(publication, files)
    if publication.is_held_back:
        return [*lines, f"There is no valid timetable, so what is published in {out} stays."]
    if any(name.startswith("timetable.") and name.endswith(".html") for name in files):
        return [*_dates(publication), *lines]
    if publication.ledger.is_published:
        lines.append(f"What is published in {out} stays; 'urnik report' publishes this timetable.")
    return lines


def for_upload(problem: Path, folder: Path, files: Iterable[str]) -> str:
    """Which of a result's files are meant for students."""
    names = [name for name in top_names(files) if not name.startswith("../")]
    safe = [name for name in names if name.replace(".new", "").rstrip("/") in (*REPORTS, INDEX)]
    office = [name for name in names if name not in safe]
    timetable = folder / (PARTIAL if PARTIAL in names else TIMETABLE)
    return (
        f"Safe to upload: {listed(safe) or 'none of these'}. For the office only:"
        f" {listed(office)}.\n"
        "To write only the students' files:"
        f" urnik report {shell_word(problem)} --timetable {shell_word(timetable)}"
        " --students --out public"
    )
