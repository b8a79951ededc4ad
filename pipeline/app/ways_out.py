"""Conflicts and findings in the user's names, each with the cell that it leads to."""

from collections.abc import Iterable
from dataclasses import astuple
from typing import Any

from pipeline.app.waivers import to_be_allowed
from pipeline.edit.reading import Reading
from pipeline.edit.waivers import replaced_by, row_of
from pipeline.read.values import items, loose_key
from stages.explain import ways_out
from stages.explain.conflicts import Conflict
from stages.explain.diagnosis import Finding
from stages.explain.edits import Cell, Move, Waive
from stages.messages import Message
from stages.problem import Problem, Requirement, RuleRow, Waiver
from stages.problem.pins import Pin
from stages.support.waiver_words import reach
from stages.timetable import Block, Blocks

Place = dict[str, Any]  # `table`, `row` and `column`; in Adjust, a block's number and its room
TYPED_UNDER = {"one_of": "lecturers"}


def _rows_with(reading: Reading, table: str, column: str, id: str) -> list[int]:
    """Sections and subgroups stand in the row of what they were cut from."""
    sheet = reading.sheets[table]
    for wanted in filter(None, (id, id.rpartition("/")[0])):
        for key in (str, loose_key):
            if rows := [row for row in sheet.rows if key(sheet.value(row, column)) == key(wanted)]:
                return rows
    return []


def _row_naming_a_part(reading: Reading, cell: Cell) -> int:
    """The first student who has named a section of this meeting, or a subgroup of this group."""
    sheet, key = reading.sheets[cell.table], loose_key(cell.key)
    for row in sheet.rows:
        wholes = (name.rpartition("/")[0] for name in items(sheet.value(row, cell.column)))
        if key in map(loose_key, wholes):
            return row
    return 0


def _row_without_id(reading: Reading, cell: Cell) -> int:
    """The problem keeps these rows in the table's order."""
    alike = list(getattr(reading.project.problem, cell.table))
    if cell.table == "reservations":
        sheet = reading.sheets[cell.table]
        rows = [row for row in sheet.rows if sheet.value(row, "when")]
    else:
        rows = _rows_with(reading, cell.table, "meeting", cell.key.meeting)
        alike = [row for row in alike if row.meeting == cell.key.meeting]
    return rows[min(alike.index(cell.key), len(rows) - 1)] if rows and cell.key in alike else 0


def place_of(reading: Reading, cell: Cell) -> Place:
    table, key, column = cell
    if key is None:
        return {"table": "config", "row": 0, "column": f"{table}.{column}"}
    if table == "rule_rows":
        return {"table": "rules", "row": key.place.rows[0], "column": column}
    if table == "waivers":
        earlier = replaced_by(reading.project.problem, key)
        row = row_of(earlier) if earlier else reading.sheets[table].next_row
        return {"table": table, "row": row, "column": "value" if earlier else "rule"}
    if not isinstance(key, str):
        return {"table": table, "row": _row_without_id(reading, cell), "column": ""}
    if table in ("enrolments", "students"):
        return {"table": table, "row": _row_naming_a_part(reading, cell), "column": column}
    row, sheet = next(iter(_rows_with(reading, table, "id", key)), 0), reading.sheets[table]
    if column == "unavailable" and sheet.value(row, "available") and not sheet.value(row, column):
        column = "available"
    return {"table": table, "row": row, "column": TYPED_UNDER.get(column, column) or "id"}


def _cell_of(problem: Problem, requirement: Requirement) -> Cell | None:
    """Where it is typed, if it is."""
    rule, part, subject = requirement
    if isinstance(subject, RuleRow):
        return Cell("rule_rows", subject, "rule")
    if rule == "sections":
        return Cell(f"{part}s", subject, "limit" if part == "meeting" else "size")
    is_a_person = rule == "availability" and part in ("lecturer", "group")
    if is_a_person and not getattr(problem, part)[subject].unavailable:
        return None
    way = next(ways_out.candidates(problem, requirement), None)
    return way.edits[0].cell if way else None


def finding_shown(reading: Reading, finding: Finding) -> tuple[Message, Place | None]:
    """It leads to what is most to blame, or else to the length of its first meeting."""
    problem = reading.project.problem
    cells = [_cell_of(problem, each) for each in finding.rests_on[:1]]
    cells += [Cell("meetings", id, "blocks") for id in finding.meetings[:1]]
    cell = next(filter(None, cells), None)
    return finding.message, place_of(reading, cell) if cell and reading.has_tables else None


def _drops_a_meeting(way: ways_out.WayOut) -> bool:
    table, _, column = way.edits[0].cell
    return table == "meetings" and not column


def _allowing(problem: Problem, waiver: Waiver, conflict: Conflict) -> dict[str, Any]:
    """The page sends the `waiver` back with a reason."""
    cells = {name: getattr(waiver, name) for name in ("rule", "id", "other", "value", "role")}
    said = to_be_allowed(problem, [waiver], conflict.requirements)
    return {"waiver": cells, **said, "reach": reach(problem, waiver)}


def _ways(reading: Reading, conflict: Conflict, blocks: Blocks) -> list[dict[str, Any]]:
    ways: dict[Message, Place | None] = {}
    exceptions = {}
    # Dropping a meeting is the last resort.
    for way in sorted(conflict.ways_out, key=_drops_a_meeting):
        edit, cell = way.edits[0], way.edits[0].cell
        if isinstance(edit, Waive) and len(way.edits) == 1:
            if not reading.has_tables:
                continue
            exceptions[way.message] = _allowing(reading.project.problem, edit.waiver, conflict)
        if isinstance(cell.key, Pin):
            number = list(blocks).index(Block(*astuple(cell.key)))
            ways[way.message] = {"table": "adjust", "row": number, "column": cell.key.room}
        elif isinstance(edit, Move):
            number = list(blocks).index(edit.old)
            room = edit.old.room if edit.old.room in reading.project.problem.room else ""
            ways[way.message] = {"table": "adjust", "row": number, "column": room}
        elif way.message not in ways:
            ways[way.message] = place_of(reading, cell) if reading.has_tables else None
    ways = ways or dict.fromkeys(each.remedy for each in conflict.statements if each.remedy)
    return [{"text": text, "place": at} | exceptions.get(text, {}) for text, at in ways.items()]


def conflicts_shown(
    reading: Reading, conflicts: Iterable[Conflict], blocks: Blocks
) -> list[dict[str, Any]]:
    """Those with the same ways out are shown as one, as those of a meeting's sections have."""
    shown: list[dict[str, Any]] = []
    for conflict in conflicts:
        reasons = [statement.message for statement in conflict.statements]
        ways = _ways(reading, conflict, blocks)
        if twin := next((each for each in shown if ways and each["ways"] == ways), None):
            twin["reasons"] = list(dict.fromkeys([*twin["reasons"], *reasons]))
        else:
            about = {"caveat": conflict.caveat, "roomless": conflict.roomless}
            shown.append({"reasons": reasons, "ways": ways} | about)
    return shown
