"""Each habit as a line of the screen: its evidence, what it asks, and who is excepted."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from pipeline.app.habits.imported import Imported
from pipeline.app.habits.noted import ANSWERED, Table, cells_of, evidence_in
from pipeline.app.habits.wording import (
    asked_by,
    exception_to,
    is_a_break,
    is_about_many,
    price_of,
    unit_of,
)
from pipeline.edit.reading import Reading
from pipeline.errors import Unreadable
from pipeline.read.schema import NOTE
from pipeline.read.times import Times
from stages.messages import NOTHING, Message, Named
from stages.problem import EVERYONE, RuleRow, Waiver
from stages.problem.catalogue import ALL_RULES
from stages.support.sentences import named
from stages.support.waiver_words import allowance, rows_waived
from stages.week import Calendar, span

Line = dict[str, Any]
# The screen groups the lines by their kind. Those about people get theirs in `_kind`.
KINDS = {"avoid": "hours", "starts_in": "starts", "in_rooms": "rooms", "type_order": "order"}
IDLE = Message("this row has an error, or no effect")


def closed_by(calendar: Calendar, available: str) -> int:
    return span(0, calendar.slots) & ~Times(calendar).when(available, wholly=True)


def _kind(row: RuleRow) -> str:
    if row.name == "avoid" and row.lecturers and EVERYONE not in row.lecturers:
        return "lecturerHours"
    if row.name == "avoid" and row.groups and EVERYONE not in row.groups:
        return "groupHours"
    if ALL_RULES[row.name].on_people:
        role = "lecturer" if row.lecturers else "group"
        return f"{role}Days" if row.name == "max_slots" else f"{role}Shapes"
    return KINDS.get(row.name, "other")


class Lines:
    def __init__(self, reading: Reading, imported: Imported) -> None:
        self.sheets, self.problem, self.imported = reading.sheets, imported.problem, imported
        self.learned_waivers = evidence_in(self.sheets["waivers"])
        self.waivers_of: dict[int, list[Waiver]] = defaultdict(list)  # by the rule's row
        for waiver in self.problem.waivers:
            for row in rows_waived(self.problem, waiver):
                self.waivers_of[row.place.rows[0]].append(waiver)
        self.shown: set[int] = set()  # the waivers that stand under a rule already

    def _line(self, table: Table, number: int, evidence: str, kind: str, asks: Message) -> Line:
        return {"table": table, "row": number, "evidence": evidence, "kind": kind, "asks": asks}

    def _waiver(self, waiver: Waiver, asks: Message) -> Line:
        """Only a learned one can be changed here, and only where it first stands."""
        number = waiver.place.rows[0]
        if number not in self.learned_waivers or number in self.shown:
            return {"asks": asks}
        self.shown.add(number)
        line = self._line("waivers", number, self.learned_waivers[number], "other", asks)
        if waiver.value is None:
            return line
        return line | {"value": waiver.value, "unit": unit_of(waiver.rule)}

    def _overruled(self, row: RuleRow) -> Message:
        """Allowing more slots a day does nothing while a day may not span them."""
        as_a_span = replace(row, name="max_span")
        for other in self.problem.rule_rows if row.name == "max_slots" else ():
            if other.value < row.value and replace(other, value=row.value) == as_a_span:
                key = "another rule is stricter: {rule}"
                return Message(key, rule=asked_by(self.problem, other))
        return NOTHING

    def _remark(self, row: RuleRow) -> Message:
        rule = ALL_RULES[row.name]
        if row.hard:
            return self._overruled(row)
        price = price_of(self.problem, row)
        is_never_met = rule.takes("value") and not row.value  # as few as possible
        if is_never_met or not (missing := self.imported.missing(row)):
            return price
        return Message("{price}; {missing}", price=price, missing=missing)

    def _rule(self, number: int, evidence: str, row: RuleRow) -> Line:
        sheet, rule = self.sheets["rules"], ALL_RULES[row.name]
        kind = "answers" if sheet.value(number, NOTE).startswith(ANSWERED) else _kind(row)
        line = self._line("rules", number, evidence, kind, asked_by(self.problem, row))
        if rule.takes("value") and not is_a_break(self.problem.calendar, row):
            line |= {"value": row.value, "unit": unit_of(row.name)}
        return line | {
            "cells": cells_of(sheet, number),
            "isHard": row.hard,
            "remark": self._remark(row),
            "broken": self.imported.breaking(row),
            "meetings": [Named("meeting", id) for id in row.meetings if is_about_many(row)],
            "exceptions": [
                self._waiver(waiver, exception_to(self.problem, row, waiver))
                for waiver in self.waivers_of[number]
            ],
        }

    def _room(self, number: int, evidence: str) -> Line:
        sheet, calendar = self.sheets["rooms"], self.problem.calendar
        id, available = sheet.value(number, "id"), sheet.value(number, "available")
        line = self._line("rooms", number, evidence, "roomHours", IDLE)
        try:
            closed = closed_by(calendar, available)
        except Unreadable:
            return line
        when = calendar.describe(span(0, calendar.slots) & ~closed, briefly=True)
        asks = Message("{room} can be used only in {when}", room=named("room", id), when=when)
        broken = self.imported.breaking_in(id, closed)
        return line | {"asks": asks, "available": available, "isHard": True, "broken": broken}

    def __iter__(self) -> Iterator[Line]:
        rows = {row.place.rows[0]: row for row in self.problem.rule_rows}
        for number, evidence in evidence_in(self.sheets["rules"]).items():
            if number in rows:
                yield self._rule(number, evidence, rows[number])
            else:
                yield self._line("rules", number, evidence, "other", IDLE)
        for number, evidence in evidence_in(self.sheets["rooms"]).items():
            yield self._room(number, evidence)
        waivers = {waiver.place.rows[0]: waiver for waiver in self.problem.waivers}
        for number in sorted(self.learned_waivers.keys() - self.shown):
            if number in waivers and rows_waived(self.problem, waivers[number]):
                yield self._waiver(waivers[number], allowance(self.problem, waivers[number]))
            else:
                yield self._line("waivers", number, self.learned_waivers[number], "other", IDLE)
