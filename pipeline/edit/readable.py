"""The tables without what cannot be read, so that a typing error blocks only what needs it."""

import copy
from collections.abc import Iterable, Mapping
from pathlib import Path

from pipeline.edit.notes import Note, Notes
from pipeline.edit.sheets import Sheet, Sheets
from pipeline.errors import STOPPED, Faults, InputError
from pipeline.read.grid import Grid
from pipeline.read.project import Project, project_of
from pipeline.read.schema import TABLES
from pipeline.read.source import DATED
from stages.messages import Place

# What different jobs need.
EVERY_TABLE = frozenset(TABLES)
FOR_THE_WEEK = EVERY_TABLE - set(DATED)
FOR_VALIDITY = FOR_THE_WEEK - {"preferences"}
FOR_PUBLISHING = EVERY_TABLE - {"preferences"}
# A timetable names their rows, so such a row stays, and only its faulty cell is left out.
NAMED = frozenset({"rooms", "lecturers", "groups", "meetings", "students"})
FOR_CHOICES = NAMED | {"enrolments"}

MOST_ROUNDS = 6  # leaving a row out makes errors of the rows that name it

Grids = Mapping[str, Grid]


def project_from(path: Path, sheets: Sheets, instead: Grids, faults: Faults) -> Project | None:
    """With some tables in place of those on disk, or added to them. None if it has errors."""
    source = copy.copy(sheets.source)
    source.tried = dict(instead)
    source.names = source.names | {table: table for table in instead if table not in sheets.names}
    try:
        return project_of(path, sheets.config, source, faults)
    except InputError:
        return None


def _without(grid: Grid, sheet: Sheet, errors: Iterable[Note]) -> Grid:
    rows = {number: list(cells) for number, cells in grid.rows}
    for error in errors:
        if not error.rows:
            return grid._replace(rows=[])
        index = sheet.columns[error.column][0].at if error.column in sheet.columns else None
        for number in rows.keys() & error.rows:
            cells = rows[number]
            if sheet.table in NAMED and index is not None and any(cells[index : index + 1]):
                cells[index] = ""
            else:
                del rows[number]
    return grid._replace(rows=list(rows.items()))


def readable_part(
    path: Path, sheets: Sheets, notes: Notes, errors: list[Note]
) -> tuple[Project | None, Grids]:
    """The project that is left, if any is, and the tables from which something is left out."""
    instead = {table: Grid(Place(table), []) for table in notes.unopened.values()}
    errors = [error for error in errors if error.table not in instead]
    for _ in range(MOST_ROUNDS):
        errors = [error for error in errors if error.text != STOPPED]
        for table in {error.table for error in errors}:
            if table not in TABLES or table in notes.unopened.values():
                return None, {}
            own = (error for error in errors if error.table == table)
            instead[table] = _without(instead.get(table, sheets[table].grid), sheets[table], own)
        faults = Faults()
        if project := project_from(path, sheets, instead, faults):
            return project, instead
        errors = list(notes.errors(faults))
    return None, {}
