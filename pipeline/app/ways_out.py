"""Conflicts in the user's names, with the cell that each way out would change."""

from typing import Any

from pipeline.edit.reading import Reading
from pipeline.read.values import loose_key
from stages.explain.conflicts import Conflict
from stages.explain.edits import Edit, RoomLike
from stages.messages import Message
from stages.problem import Fixed, Problem
from stages.support.sentences import block_named
from stages.timetable import Blocks

Place = dict[str, Any]  # `table`, `row` and `column`; in Adjust, a block's number and its room


def _row_with(reading: Reading, table: str, column: str, id: str) -> list[int]:
    """Sections and subgroups stand in the row of what they were cut from."""
    sheet = reading.sheets[table]
    for wanted in (id, id.rpartition("/")[0]):
        key = loose_key(wanted)
        rows = [row for row in sheet.rows if loose_key(sheet.value(row, column)) == key]
        if key and rows:
            return rows
    return []


def _row_without_id(reading: Reading, problem: Problem, edit: Edit) -> int:
    """The problem keeps these rows in the table's order."""
    if edit.table == "reservations":
        sheet = reading.sheets[edit.table]
        rows = [row for row in sheet.rows if sheet.value(row, "when")]
        alike = list(problem.reservations)
    else:
        rows = _row_with(reading, edit.table, "meeting", edit.key.meeting)
        alike = [row for row in getattr(problem, edit.table) if row.meeting == edit.key.meeting]
    return rows[min(alike.index(edit.key), len(rows) - 1)] if rows and edit.key in alike else 0


def place_of(reading: Reading, problem: Problem, edit: Edit | RoomLike) -> Place:
    if isinstance(edit, RoomLike):
        edit = Edit("rooms", edit.room, None)
    column = next(iter(edit.cells or ()), "")
    if edit.key is None:
        return {"table": "config", "row": 0, "column": f"{edit.table}.{column}"}
    if edit.table == "rule_rows":
        return {"table": "rules", "row": edit.key.place.rows[0], "column": column}
    if not isinstance(edit.key, str):
        return {"table": edit.table, "row": _row_without_id(reading, problem, edit), "column": ""}
    row = next(iter(_row_with(reading, edit.table, "id", edit.key)), 0)
    sheet = reading.sheets[edit.table]
    if column == "unavailable" and sheet.value(row, "available") and not sheet.value(row, column):
        column = "available"
    return {"table": edit.table, "row": row, "column": column or "id"}


def conflict_shown(
    reading: Reading, conflict: Conflict, blocks: Blocks, pins: Blocks
) -> dict[str, Any]:
    """The solver has taken each pin for a row of the table `fixed`."""
    problem = reading.project.problem
    pinned = {Fixed(*pin): pin for pin in pins if Fixed(*pin) not in problem.fixed}
    ways: dict[Message, Place | None] = {}
    for way in conflict.ways_out:
        edit = way.edits[0]
        if isinstance(edit, Edit) and edit.key in pinned:
            pin = pinned[edit.key]
            unpin = Message("unpin {block}", block=block_named(problem.calendar, pin))
            ways[unpin] = {"table": "adjust", "row": list(blocks).index(pin), "column": pin.room}
        elif way.message not in ways:
            ways[way.message] = place_of(reading, problem, edit) if reading.has_tables else None
    remedies = [each.remedy for each in conflict.statements if each.remedy and not ways]
    ways |= dict.fromkeys(remedies)
    return {
        "reasons": [statement.message for statement in conflict.statements],
        "ways": [{"text": text, "place": place} for text, place in ways.items()],
    }
