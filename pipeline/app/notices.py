"""The notices that are kept with the publications."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from pipeline.edit.folder import read_json, when_in_words
from pipeline.edit.workspace import Workspace
from pipeline.errors import Refusal
from pipeline.record.ledger import Ledger, file_name
from pipeline.record.lessons import ChangeRow
from pipeline.report.section_changes import read_section_changes, section_changes_name
from pipeline.storage.students import office_folder
from pipeline.write.files import changes_csv, for_excel
from stages.messages import Message


def _sections_file(workspace: Workspace, number: int) -> Path:
    return office_folder(workspace.out) / section_changes_name(file_name(number))


def before_the_ledger(workspace: Workspace) -> dict[str, Any]:
    """The one publication that the release before the ledger kept. Its number here is 0."""
    return read_json(workspace.folder.hidden("publication.json"), dict, {})


def _subjects(changes: list[ChangeRow]) -> list[str]:
    """For a notice that was kept without them."""
    return list(dict.fromkeys(row["course"] or row["meeting"] for row in changes))


def kept(workspace: Workspace) -> Iterator[dict[str, Any]]:
    """The latest first. Publications that told of nothing are left out."""
    for number, entry in Ledger(workspace.out).entries():
        notice = entry.notice if entry.kind == "published" else ""
        students = read_section_changes(_sections_file(workspace, number))
        if notice or students:
            yield {
                "number": number,
                "when": when_in_words(entry.made),
                "notice": notice,
                "subjects": entry.subjects or _subjects(entry.changes),
                "students": students,
            }
    if (old := before_the_ledger(workspace)).get("notice"):
        told = {"notice": old["notice"], "subjects": _subjects(old.get("changes") or [])}
        yield {"number": 0, "when": old["when"], "students": []} | told


def changes_file(workspace: Workspace, number: int | None = None) -> tuple[str, bytes]:
    """Without a number, of the last publication."""
    entries = Ledger(workspace.out).entries()
    rows = (
        each.changes for at, each in entries if each.kind == "published" and number in (None, at)
    )
    old = before_the_ledger(workspace).get("changes") or []
    return "changes.csv", for_excel(changes_csv(next(rows, old)))


def section_changes_file(workspace: Workspace, number: int) -> tuple[str, bytes]:
    if not (path := _sections_file(workspace, number)).is_file():
        raise Refusal(Message("No student had to be told then."))
    return "section changes.csv", path.read_bytes()
