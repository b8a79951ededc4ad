"""Sheets and files that are not read, although they look like tables."""

import re

from pipeline.errors import Faults
from pipeline.read.grid import Grid
from pipeline.read.header import Headers
from pipeline.read.naming import to_map
from pipeline.read.schema import SYNONYMS, TABLES
from pipeline.read.values import name_key
from pipeline.spelling import near_match
from stages.messages import Message, Place, quoted

_HOURS = re.compile(r"\d{1,2}[:.]\d\d(:00)?( ?[-–] ?\d{1,2}([:.]\d\d)?)?")
_ALSO_CALLED = {
    "staff": "lecturers",
    "course": "meetings",
    "classe": "meetings",
    "classroom": "rooms",
}


def _by_name(bare: str) -> str | None:
    for word in re.findall(r"[^\W\d_]{4,}", name_key(bare)):
        stem = word.removesuffix("s")
        if table := near_match(_ALSO_CALLED.get(stem) or SYNONYMS.get(stem, word), TABLES, 0.8):
            return table
    return None


def _by_header(grid: Grid) -> str | None:
    fits = {
        name: Headers(schema).find(grid).fit - len(schema.columns)
        for name, schema in TABLES.items()
    }
    best = max(fits, key=fits.__getitem__)
    return best if fits[best] > 1 else None


def _is_timetable(grid: Grid, meetings: int) -> bool:
    """A list with a time for most of the classes is a result, and no input."""
    timed = sum(any(map(_HOURS.fullmatch, cells)) for _, cells in grid.rows)
    return 2 * timed >= max(meetings, len(grid.rows))


def _has_columns(grid: Grid) -> bool:
    """Prose has commas too, but not the same number in each line."""
    widths = [len(cells) for _, cells in grid.rows if len(set(cells) - {""}) > 1]
    regular = not grid.delimited or len(set(widths)) == 1
    return len(widths) > 1 and 2 * len(widths) > len(grid.rows) and regular


def doubt_unused(
    place: Place, name: str, bare: str, grids: list[Grid], meetings: int, faults: Faults
) -> None:
    tables = [grid for grid in grids if len(grid.rows) > 1 and not _is_timetable(grid, meetings)]
    like = _by_name(bare) if not grids or any(len(grid.rows) > 1 for grid in grids) else None
    like = like or next(filter(None, map(_by_header, tables)), None)
    if like or any(map(_has_columns, tables)):
        doubt = Message(
            "{name} resembles the table {like}, but is not read{advice}"
            if like
            else "{name} looks like a table, but is not read{advice}",
            name=quoted(name),
            like=quoted(like or ""),
            advice=to_map("tables", name, like=like, ours=TABLES),
        )
        faults.doubt("table", place, doubt, name)
