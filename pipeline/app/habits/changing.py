"""Changing, softening and dropping habits. Each is one command, however many rows it takes."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import Field

from pipeline.app import rules
from pipeline.app.habits.lines import closed_by
from pipeline.app.habits.noted import (
    Stamps,
    Table,
    cells_of,
    emptied,
    evidence_in,
    reworded,
)
from pipeline.app.habits.wording import excepted
from pipeline.app.painting import RATHER_NOT
from pipeline.edit.cells import Typed
from pipeline.edit.commands import TABLE_OUTDATED, Command, Outdated, carry_out, refuse_if_changed
from pipeline.edit.reading import Reading
from pipeline.edit.sheets import Sheet
from pipeline.edit.workspace import Workspace
from pipeline.errors import Refusal
from pipeline.read.rule_rows import rule_value
from pipeline.read.schema import NOTE, RULES
from pipeline.read.values import name_key
from pipeline.write.tables import when_text
from stages.messages import Message, counted, listed
from stages.problem import Problem, RuleRow, Waiver
from stages.problem.catalogue import ALL_RULES
from stages.support.waiver_words import rows_waived
from stages.week import span

Rows = Annotated[list[int], Field(min_length=1)]
Told = dict[str, Any] | None
SOFTENED = 5  # the least that a breach costs, once a rule has become a wish
NEVER_ZERO = ("max_days", "max_slots", "max_span", "max_in_a_row")


def _opened(workspace: Workspace, stamps: Stamps, table: Table, rows: list[int]) -> Sheet:
    sheet = workspace.reading(afresh=True).sheets[table]
    refuse_if_changed(workspace, {table: ""} | dict(stamps.items()))
    if not evidence_in(sheet).keys() >= set(rows):
        raise Outdated(TABLE_OUTDATED)
    return sheet


def _habits(rows: list[int]) -> Message:
    return counted(len(rows), "habit") if len(rows) > 1 else Message("a habit")


def _eases(waiver: Waiver, row: RuleRow) -> bool:
    """A waiver's number takes the place of the row's, even where it is the stricter one."""
    if waiver.value is None:
        return True
    return waiver.value < row.value if ALL_RULES[row.name].at_least else waiver.value > row.value


def _left_idle(reading: Reading, after: Problem, changed: set[int]) -> list[Waiver]:
    """The learned waivers of the changed rows that now ease nothing."""
    before = reading.project.problem
    learned = evidence_in(reading.sheets["waivers"])

    def is_left_idle(waiver: Waiver) -> bool:
        if changed.isdisjoint(row.place.rows[0] for row in rows_waived(before, waiver)):
            return False
        return not any(_eases(waiver, row) for row in rows_waived(after, waiver))

    return [each for each in before.waivers if each.place.rows[0] in learned and is_left_idle(each)]


def _change_rules(workspace: Workspace, label: Message, typed: Typed) -> Told:
    reading = workspace.reading()
    waivers, idle = reading.sheets["waivers"], []
    if evidence_in(waivers) and (after := reading.project_with({"rules": typed})):
        idle = _left_idle(reading, after.problem, {number for number, _ in typed})
    gone = {cell: "" for waiver in idle for cell in emptied(waivers, waiver.place.rows[0])}
    carry_out(workspace, Command(label, cells={"rules": typed, "waivers": gone}))
    if not idle:
        return None
    who = listed(excepted(reading.project.problem, waiver) for waiver in idle)
    return {"message": Message("The exception for {who} has gone too.", who=who)}


def _refuse_the_impossible(cells: Mapping[str, str]) -> None:
    is_narrowed = cells.get("when") or cells.get("tag")
    is_zero = name_key(cells.get("rule", "")) in NEVER_ZERO and not rule_value(
        cells.get("value") or "1"
    )
    if is_zero and not is_narrowed and not cells.get("penalty"):
        raise Refusal(Message("With the number 0, such a rule would let nobody be taught."))


def change_rule(workspace: Workspace, stamps: Stamps, row: int, cells: dict[str, str]) -> Told:
    """`cells` are all that the row is to have. Its evidence stays."""
    sheet = _opened(workspace, stamps, "rules", [row])
    rules.check(workspace, cells)
    _refuse_the_impossible(cells)
    typed = reworded(sheet, row, {name: cells.get(name, "") for name in RULES.columns})
    return _change_rules(workspace, Message("changing a habit"), typed)


def change_waiver(workspace: Workspace, stamps: Stamps, row: int, value: str) -> None:
    sheet = _opened(workspace, stamps, "waivers", [row])
    typed = reworded(sheet, row, {"value": str(rule_value(value))})
    _refuse_the_impossible(cells_of(sheet, row) | {"value": value})
    carry_out(workspace, Command(Message("changing an exception"), cells={"waivers": typed}))


def change_room(workspace: Workspace, stamps: Stamps, row: int, available: str) -> None:
    sheet = _opened(workspace, stamps, "rooms", [row])
    calendar = workspace.reading().sheets.config.calendar
    if closed_by(calendar, available) == span(0, calendar.slots):
        raise Refusal(Message("Paint the times in which the room can be used."))
    typed = reworded(sheet, row, {"available": available})
    carry_out(workspace, Command(Message("changing a habit"), cells={"rooms": typed}))


def _freed(sheet: Sheet, rows: list[int]) -> Typed:
    """The rooms themselves stay."""
    cleared = {"available": "", NOTE: ""}
    return {cell: "" for number in rows for cell in reworded(sheet, number, cleared)}


def _soften_rooms(workspace: Workspace, label: Message, rows: list[int]) -> Told:
    sheets = workspace.reading().sheets
    rooms, preferences, calendar = sheets["rooms"], sheets["preferences"], sheets.config.calendar
    wishes: dict[tuple[int, str], str] = {}
    for place, number in enumerate(rows, preferences.next_row):
        if closed := closed_by(calendar, rooms.value(number, "available")):
            cells = {"room": rooms.value(number, "id"), "when": when_text(calendar, closed)}
            wishes |= reworded(preferences, place, cells | {"penalty": str(RATHER_NOT)})
    carry_out(
        workspace, Command(label, cells={"rooms": _freed(rooms, rows), "preferences": wishes})
    )
    return {"message": Message("That is now a wish. It stands under Data, Preferences.")}


def soften(workspace: Workspace, stamps: Stamps, table: Table, rows: Rows) -> Told:
    sheet = _opened(workspace, stamps, table, rows)
    label = Message("softening {habits}", habits=_habits(rows))
    if table == "rooms":
        return _soften_rooms(workspace, label, rows)
    if table == "waivers":
        raise Refusal(Message("An exception can only be changed or dropped."))
    typed: dict[tuple[int, str], str] = {}
    every = workspace.reading().project.problem.rule_rows
    for row in (row for row in every if row.hard and row.place.rows[0] in rows):
        # Passing the longest day must cost no less than passing the usual one.
        price = max(SOFTENED, *(each.penalty or 0 for each in every if each.name == row.name))
        typed |= reworded(sheet, row.place.rows[0], {"penalty": str(price)})
    return _change_rules(workspace, label, typed)


def harden(workspace: Workspace, stamps: Stamps, rows: Rows) -> None:
    sheet = _opened(workspace, stamps, "rules", rows)
    typed: dict[tuple[int, str], str] = {}
    for number in rows:
        _refuse_the_impossible(cells_of(sheet, number) | {"penalty": ""})
        typed |= reworded(sheet, number, {"penalty": ""})
    label = Message("making a rule of {habits}", habits=_habits(rows))
    carry_out(workspace, Command(label, cells={"rules": typed}))


def drop(workspace: Workspace, stamps: Stamps, table: Table, rows: Rows) -> Told:
    sheet = _opened(workspace, stamps, table, rows)
    label = Message("dropping {habits}", habits=_habits(rows))
    if table == "rooms":
        typed = _freed(sheet, rows)
    else:
        typed = {cell: "" for number in rows for cell in emptied(sheet, number)}
    if table == "rules":
        return _change_rules(workspace, label, typed)
    carry_out(workspace, Command(label, cells={table: typed}))
    return None
