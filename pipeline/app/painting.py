"""Times as a painted week: when somebody cannot be there, and when they would rather not."""

from collections import defaultdict
from typing import Any, Literal, NamedTuple

from pipeline.app import Routes
from pipeline.app.tables import ids_of
from pipeline.edit.commands import Command, carry_out
from pipeline.edit.reading import Reading
from pipeline.edit.sheets import Sheet, mend_first
from pipeline.edit.workspace import Workspace
from pipeline.errors import Refusal, Unreadable
from pipeline.read.header import Column
from pipeline.read.times import Times
from pipeline.read.values import items, loose_key
from pipeline.write.tables import when_text
from stages.messages import Message, Named
from stages.support.sentences import named
from stages.week import Calendar, bits, span

RATHER_NOT = 2  # the penalty of a slot that is painted so
Role = Literal["lecturer", "group", "room"]


class Wishes(NamedTuple):
    """Masks of the week."""

    cannot: int = 0
    rather_not: int = 0

    def painted(self) -> dict[str, list[int]]:
        return {"cannot": list(bits(self.cannot)), "ratherNot": list(bits(self.rather_not))}


def mask_of(calendar: Calendar, slots: list[int]) -> int:
    return sum(1 << slot for slot in set(slots) if 0 <= slot < calendar.slots)


def week_of(calendar: Calendar) -> dict[str, Any]:
    """What a page needs to draw a week to paint on."""
    slots = range(calendar.slots_per_day)
    return {
        "days": calendar.days,
        "starts": [calendar.time(slot) for slot in slots],
        "ends": [calendar.end_time(slot + 1) for slot in slots],
    }


class Painting:
    """Reads wishes from the tables, and gathers the cells that new ones change."""

    def __init__(self, reading: Reading, role: Role) -> None:
        self.reading, self.role = reading, role
        self.calendar = reading.sheets.config.calendar
        self.times = Times(self.calendar)
        self.people = reading.sheets[f"{role}s"]
        self.preferences = reading.sheets["preferences"]
        self.cells: dict[str, dict[tuple[int, str], str]] = defaultdict(dict)
        self.next_preference = self.preferences.next_row
        self.row_of = {self.people.value(number, "id"): number for number in self.people.rows}
        self.named_in = {
            number: items(self.preferences.value(number, role)) for number in self.preferences.rows
        }

    def _mask(self, sheet: Sheet, number: int, column: str, wholly: bool = False) -> int:
        mask = 0
        for each in sheet.columns.get(column, ()):
            if cell := sheet.cell(number, each.at):
                days = self.times.days_in_header(each.header)
                try:
                    if days is None:
                        mask |= self.times.when(cell, wholly)
                    else:
                        mask |= self.times.on_days(days, cell, wholly)
                except Unreadable as error:
                    raise Refusal(mend_first(sheet.table, number, error.cause)) from None
        return mask

    def _preferences_of(self, id: str) -> list[int]:
        key = loose_key(id)
        return [number for number, ids in self.named_in.items() if key in map(loose_key, ids)]

    def wishes(self, id: str) -> Wishes:
        cannot = rather_not = 0
        if number := self.row_of.get(id):
            cannot = self._mask(self.people, number, "unavailable")
            if self.people.value(number, "available"):
                available = self._mask(self.people, number, "available", wholly=True)
                cannot |= span(0, self.calendar.slots) & ~available
        for number in self._preferences_of(id):
            rather_not |= self._mask(self.preferences, number, "when")
        return Wishes(cannot, rather_not & ~cannot)

    def _for_any_day(self, sheet: Sheet, column: str) -> list[Column]:
        own = sheet.columns.get(column, [])
        return [each for each in own if self.times.days_in_header(each.header) is None]

    def _put(self, sheet: Sheet, number: int, column: str, text: str) -> None:
        """Where a list has several columns, the first that is for no one day takes it all."""
        own, general = sheet.columns.get(column, []), self._for_any_day(sheet, column)
        if own and text and not general:
            raise Refusal(
                Message(
                    "The table {table} has a column for each day; type the times there.",
                    table=sheet.table,
                )
            )
        self.cells[sheet.table] |= {(number, sheet.key_of(each.at)): "" for each in own}
        self.cells[sheet.table][number, sheet.key_of(general[0].at) if general else column] = text

    def _row_for(self, id: str) -> int:
        """Once the table has one row it must list everybody, so all get theirs at once."""
        if not self.row_of:
            everybody = ids_of(self.reading, self.people.table)
            for number, (each, _) in enumerate(everybody, self.people.next_row):
                self.row_of[each] = number
                self._put(self.people, number, "id", each)
        if id not in self.row_of:
            raise Refusal(Message("There is no {who}.", who=named(self.role, id)))
        return self.row_of[id]

    def _add_preference(self, id: str, when: int, penalty: str) -> None:
        row = {self.role: id, "when": when_text(self.calendar, when), "penalty": penalty}
        for column, text in row.items():
            self._put(self.preferences, self.next_preference, column, text)
        self.next_preference += 1

    def _narrow(self, id: str, number: int, kept: int) -> None:
        """Leave only these slots of a preference, for this person alone."""
        sheet = self.preferences
        others = [each for each in self.named_in[number] if loose_key(each) != loose_key(id)]
        if others:
            self.named_in[number] = others
            self._put(sheet, number, self.role, ";".join(others))
            if kept:
                self._add_preference(id, kept, sheet.value(number, "penalty"))
        elif kept:
            self._put(sheet, number, "when", when_text(self.calendar, kept))
        else:
            whole_row = range(len(sheet.names))
            self.cells[sheet.table] |= {(number, sheet.key_of(at)): "" for at in whole_row}

    def _block(self, number: int, cannot: int) -> None:
        """Whoever has listed the only times that they can keeps that list. It also shuts out the
        days and hours that the week gains later.
        """
        people = self.people
        if people.value(number, "available"):
            listed = self._mask(people, number, "available", wholly=True)
            freed = span(0, self.calendar.slots) & ~listed & ~cannot
            if not freed:
                cannot &= listed
            elif self._for_any_day(people, "available"):
                self._put(people, number, "available", when_text(self.calendar, listed | freed))
                cannot &= listed
            else:  # the list has a column for each day, and none could take the freed times
                self._put(people, number, "available", "")
        self._put(people, number, "unavailable", when_text(self.calendar, cannot))

    def paint(self, id: str, new: Wishes) -> None:
        """Preferences keep their own penalties wherever they still hold."""
        old = self.wishes(id)
        if new.cannot != old.cannot:
            self._block(self._row_for(id), new.cannot)
        covered = 0
        for number in self._preferences_of(id):
            when = self._mask(self.preferences, number, "when")
            covered |= when
            if when & ~(new.rather_not | new.cannot):
                self._narrow(id, number, when & (new.rather_not | new.cannot))
        if added := new.rather_not & ~new.cannot & ~covered:
            self._add_preference(id, added, str(RATHER_NOT))


def show(workspace: Workspace, role: Role, id: str) -> dict[str, Any]:
    painting = Painting(workspace.reading(), role)
    return {"week": week_of(painting.calendar)} | painting.wishes(id).painted()


def save(workspace: Workspace, role: Role, id: str, cannot: list[int], rather: list[int]) -> None:
    painting = Painting(workspace.reading(afresh=True), role)
    painting.paint(
        id, Wishes(mask_of(painting.calendar, cannot), mask_of(painting.calendar, rather))
    )
    label = Message("painting the week of {who}", who=Named(role, id))
    carry_out(workspace, Command(label, cells=painting.cells))


def slots_of(workspace: Workspace, text: str, wholly: bool = False) -> dict[str, Any]:
    calendar = workspace.reading().sheets.config.calendar
    try:
        slots = list(bits(Times(calendar).when(text, wholly)))
    except Unreadable as error:
        raise Refusal(
            Message("First mend or clear what is typed: {cause}.", cause=error.cause)
        ) from None
    return {"week": week_of(calendar), "slots": slots}


def text_of(workspace: Workspace, slots: list[int]) -> dict[str, str]:
    calendar = workspace.reading().sheets.config.calendar
    return {"text": when_text(calendar, mask_of(calendar, slots))}


ROUTES: Routes = {
    "week": show,
    "week/save": save,
    "times/slots": slots_of,
    "times/text": text_of,
}
