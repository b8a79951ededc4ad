"""Changes to a project's rows, and the cells that they come to."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Literal

from pipeline.edit.cells import Typed, changed_cells
from pipeline.edit.dependants import Dependants
from pipeline.edit.notes import Notes
from pipeline.edit.readable import project_from
from pipeline.edit.reading import Reading
from pipeline.edit.references import References
from pipeline.edit.sheets import Sheet, Sheets
from pipeline.errors import Faults, Refusal
from pipeline.read.project import Project
from pipeline.read.values import id_key, items
from stages.messages import Message, listed

Rows = Mapping[str, Mapping[str, str]]  # by id, the cells that change; a new id is a new row
Cells = dict[tuple[int, str], str]


@dataclass(frozen=True)
class Change:
    """One thing that the user may take or leave."""

    key: str
    kind: Literal["new", "gone", "changed"]
    message: Message
    meetings: Rows = field(default_factory=dict)
    deleted: tuple[str, ...] = ()  # meetings
    groups: Rows = field(default_factory=dict)
    is_ticked: bool = True  # or else it is only offered

    @property
    def text(self) -> str:
        return str(self.message)


def _emptied(sheet: Sheet, number: int) -> Cells:
    return {(number, sheet.key_of(at)): "" for at in range(len(sheet.names))}


def _numbers(sheet: Sheet) -> dict[str, int]:
    return {id_key(sheet.value(number, "id")): number for number in sheet.rows}


def _typed(sheet: Sheet, rows: Rows) -> Cells:
    numbers, free = _numbers(sheet), sheet.next_row
    found: Cells = {}
    for id, cells in rows.items():
        if not (number := numbers.get(id)):
            number, free = free, free + 1
            found[number, "id"] = id
        for key, text in cells.items():
            for column in sheet.columns.get(key, [])[1:]:  # like `lecturer 2`
                found[number, sheet.key_of(column.at)] = ""
            index = sheet.index_of(key)
            found[number, key if index is None else sheet.key_of(index)] = text
    return found


def _together(rows: Iterable[Rows]) -> dict[str, dict[str, str]]:
    found: dict[str, dict[str, str]] = defaultdict(dict)
    for id, cells in (each for own in rows for each in own.items()):
        found[id] |= cells
    return found


def _rows_for(sheet: Sheet, meetings: Rows, in_use: Iterable[str], rows: Rows) -> Cells:
    """A table of lecturers or groups has either no rows, or one for each."""
    if not sheet.rows and not rows:
        return {}
    named = (cells.get(sheet.table, "") for cells in meetings.values())
    ids = [*in_use, *(id for cell in named for id in items(cell, ";|"))]
    return _typed(sheet, {id: {} for id in ids} | dict(rows))


def _unfixed(sheets: Sheets, meetings: Rows) -> Cells:
    """A fixed block may no longer be one of its meeting's."""
    fixed, references = sheets["fixed"], References(sheets, "meetings")
    recut = {id for id, cells in meetings.items() if cells.keys() & {"blocks", "sections"}}
    found: Cells = {}
    for number in fixed.rows:
        named = fixed.value(number, "meeting")
        if (references.meant_by(named) or references.meant_by(named.rpartition("/")[0])) in recut:
            found |= _emptied(fixed, number)
    return found


def cells_for(reading: Reading, changes: list[Change]) -> tuple[dict[str, Typed], list[Message]]:
    """With what that does to the other tables, in words."""
    sheets, problem = reading.sheets, reading.project.problem
    sheet, numbers = sheets["meetings"], _numbers(sheets["meetings"])
    deleted = [id for change in changes for id in change.deleted]
    meetings = _together(change.meetings for change in changes)
    meetings = {id: cells for id, cells in meetings.items() if id not in deleted}
    going = {place: "" for id in deleted for place in _emptied(sheet, numbers[id])}
    dependants = Dependants(sheets, "meetings", going)
    found = {table: dict(cells) for table, cells in dependants.cells("delete").items()}
    told = question.lines if (question := dependants.question()) else []
    found["meetings"] |= _typed(sheet, meetings)
    if unfixed := _unfixed(sheets, meetings):
        found["fixed"] = found.get("fixed", {}) | unfixed
        told.append(Message("Meetings with other hours or sections lose their rows in fixed."))
    groups = (each.part_of or each.id for each in problem.groups)
    sized = _together(change.groups for change in changes)
    found["groups"] = _rows_for(sheets["groups"], meetings, groups, sized)
    found["lecturers"] = _rows_for(sheets["lecturers"], meetings, (), {})
    return {table: cells for table, cells in found.items() if cells}, told


def tried_out(reading: Reading, cells: Mapping[str, Typed]) -> Project:
    """The project as it would be. Refuses if that had errors."""
    changed, _ = changed_cells(reading.sheets, cells)
    if not changed:
        return reading.project
    _, sheets = reading.sheets.rewritten(changed, reading.path.parent)
    grids, faults = {table: sheet.grid for table, sheet in sheets.items()}, Faults()
    if project := project_from(reading.path, reading.sheets, grids, faults):
        return project
    errors = (
        Message("{table}, row {rows}: {cause}", table=each.table, rows=each.rows, cause=each.text)
        for each in Notes(reading.path, reading.sheets).errors(faults)
    )
    raise Refusal(
        Message(
            "The plan would leave errors in the tables. Mend those rows first, or leave out the"
            " change that they are about. {errors}.",
            errors=listed(errors, 3),
        )
    )
