"""What a release before the ledger has published into a folder."""

import contextlib
import json
import re
from pathlib import Path
from typing import Any

from pipeline.record.earlier.converting import converted
from pipeline.record.earlier.shapes import OldRecord, from_json
from pipeline.record.record import Record
from stages.problem import Problem

BESIDE_CALENDARS, PAGE, SUMMARY = "calendars/events.json", "timetable.html", "summary.json"
RECORD, HISTORY = "published", "taught"  # the keys under which they kept it
IN_LEDGER = "inLedger"  # a key of later pages: whether it is a publication, or only a view
DAMAGED = (OSError, ValueError, TypeError, LookupError, AttributeError, RecursionError)
_DATA_OF_PAGE = re.compile(r'<script id="data" type="application/json">(.*?)</script>', re.S)


def _content(path: Path) -> dict[str, Any]:
    """What a JSON file or the page holds as data. Nothing if it is missing or damaged."""
    with contextlib.suppress(*DAMAGED):
        text = path.read_text("utf-8")
        if path.suffix == ".html":
            text = _DATA_OF_PAGE.findall(text)[0]
        return dict(json.loads(text))
    return {}


def _old_page(folder: Path) -> dict[str, Any]:
    page = _content(folder / PAGE)
    return {} if IN_LEDGER in page else page


def needs_a_ledger(folder: Path) -> bool:
    """Whether its page shows a term that was published with one."""
    page = _content(folder / PAGE)
    return bool(page.get(IN_LEDGER) and page.get("term"))


def in_summary(folder: Path) -> dict[str, Any]:
    """What a summary must hand on to the next, as long as the folder has no ledger."""
    summary = _content(folder / SUMMARY)
    return {key: summary[key] for key in (RECORD, HISTORY) if key in summary}


def has_published(folder: Path) -> bool:
    return bool((folder / BESIDE_CALENDARS).exists() or _old_page(folder) or in_summary(folder))


def _old_record(folder: Path, problem: Problem) -> OldRecord | None:
    """Reports are never older than the summary, so they come first."""
    for name in (BESIDE_CALENDARS, PAGE, SUMMARY):
        with contextlib.suppress(*DAMAGED):
            return from_json(_content(folder / name)[RECORD])
    from pipeline.record.earlier.from_reports import pieced_together  # slow to import

    with contextlib.suppress(*DAMAGED):
        history = _content(folder / BESIDE_CALENDARS) or _content(folder / SUMMARY)
        return pieced_together(problem, folder, _old_page(folder), history)
    return None


def record_in(folder: Path, problem: Problem) -> Record | None:
    old = _old_record(folder, problem) if has_published(folder) else None
    return converted(problem, old) if old else None
