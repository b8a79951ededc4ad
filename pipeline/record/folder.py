"""Finding the record in an output folder."""

import contextlib
import json
import re
from pathlib import Path
from typing import Any

from pipeline.record.record import KEY, Record, from_json
from stages.problem import Problem

BESIDE_CALENDARS = "calendars/events.json"
DAMAGED = (OSError, ValueError, TypeError, LookupError, AttributeError, RecursionError)


def _content(path: Path) -> dict[str, Any]:
    """What a JSON file or the page holds as data. Nothing if it is missing or damaged."""
    with contextlib.suppress(*DAMAGED):
        text = path.read_text("utf-8")
        if path.suffix == ".html":
            text = re.findall(
                r'<script id="data" type="application/json">(.*?)</script>', text, re.S
            )[0]
        return dict(json.loads(text))
    return {}


def written_record(folder: Path) -> Record | None:
    """The record as this release writes it.

    Reports are never older than the summary, so they come first.
    """
    for name in (BESIDE_CALENDARS, "timetable.html", "summary.json"):
        with contextlib.suppress(*DAMAGED):
            return from_json(_content(folder / name)[KEY])
    return None


def record_in(folder: Path, problem: Problem) -> Record | None:
    """What was last published into a folder, by any release."""
    record = written_record(folder)
    if record is None and any(
        (folder / name).exists() for name in ("calendars", "timetable.html", "summary.json")
    ):
        from pipeline.record.migration import migrated  # slow to import

        with contextlib.suppress(*DAMAGED):
            history = _content(folder / BESIDE_CALENDARS) or _content(folder / "summary.json")
            record = migrated(
                problem, folder / "calendars", _content(folder / "timetable.html"), history
            )
    return record.in_term(problem.term) if record else None
