"""An accepted wish for a kind of room outranks the kind that was learned for its classes.

They move to a learned row that has the wished rooms too. A hard wish then keeps them to those.
The row lists the learned rooms first and its note counts them, so the table alone has the way back.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from pipeline.app.habits.noted import emptied, reworded
from pipeline.edit.sheets import Sheet
from pipeline.read.schema import LEARNED, NOTE
from stages.problem import EVERYONE, Problem, RuleRow

_WIDENED = " A lecturer's wish has added the rooms after the first "
_NOTE = re.compile(rf"(.*?)(?:{re.escape(_WIDENED)}(\d{{1,6}})\.)?", re.DOTALL)


@dataclass
class Row:
    evidence: str
    learned: tuple[str, ...]  # rooms
    added: tuple[str, ...]
    classes: list[str]
    number: int = 0  # none, for a new one
    was_widened: bool = False  # as its note says

    @property
    def cells(self) -> dict[str, str]:
        return {
            "rule": "in_rooms",
            "meetings": ";".join(self.classes),
            "rooms": ";".join(self.learned + self.added),
            NOTE: self.evidence + (f"{_WIDENED}{len(self.learned)}." if self.added else ""),
        }


def lists_its_classes(row: RuleRow) -> bool:
    """As learning writes it. One that the office has narrowed or softened is theirs."""
    is_plain = row == RuleRow("in_rooms", row.meetings, rooms=row.rooms)
    return is_plain and bool(row.meetings) and EVERYONE not in row.meetings


def _rows_in(problem: Problem, sheet: Sheet) -> Iterator[Row]:
    for row in filter(lists_its_classes, problem.rule_rows):
        number = row.place.rows[0]
        note = _NOTE.fullmatch(sheet.value(number, NOTE))
        if note and note[1].startswith(LEARNED):
            count = int(note[2] or 0) or len(row.rooms)
            learned, added = row.rooms[:count], row.rooms[count:]
            yield Row(note[1], learned, added, list(row.meetings), number, bool(note[2]))


class LearnedKinds:
    def __init__(self, problem: Problem, sheet: Sheet) -> None:
        self.problem, self.sheet = problem, sheet
        self.rows = list(_rows_in(problem, sheet))

    def _classes_of(self, wish: RuleRow) -> set[str]:
        """By every name that a row may list them under. No waiver lifts a soft row."""
        scopes = self.problem.may_bind(replace(wish, penalty=1))
        meetings = (self.problem.widest.meeting[id] for scope in scopes for id in scope.meetings)
        return {
            name for each in meetings if not each.no_room for name in (each.id, each.section_of)
        }

    def _listed(self, wish: RuleRow) -> list[tuple[str, Row]]:
        own = self._classes_of(wish)
        return [(name, row) for row in self.rows for name in row.classes if name in own]

    def to_move(self, wish: RuleRow) -> list[str]:
        """The classes that a learned row keeps out of some of the wished rooms."""
        rooms = set(wish.rooms)
        return [name for name, row in self._listed(wish) if rooms - {*row.learned, *row.added}]

    def moved(self, wish: RuleRow) -> list[str]:
        return [name for name, row in self._listed(wish) if set(wish.rooms) & set(row.added)]

    def _learned_for(self, row: Row) -> tuple[str, ...]:
        """The row that its classes came from knows best, since rooms may have been deleted."""
        origins = (
            each.learned
            for each in self.rows
            if each.evidence == row.evidence and not each.was_widened
            if row.learned[0] in each.learned
        )
        return next(origins, row.learned) if row.was_widened else row.learned

    def _after(self, changed: Iterable[RuleRow], accepted: Iterable[RuleRow]) -> list[Row]:
        wishes = [(self._classes_of(wish), wish.rooms) for wish in accepted]
        touched = {name for wish in changed for name in self._classes_of(wish)}
        rows = [replace(row, classes=list(row.classes)) for row in self.rows]
        for old, row in zip(self.rows, list(rows), strict=True):
            learned = self._learned_for(old)
            for name in (name for name in old.classes if name in touched):
                wished = (id for classes, rooms in wishes if name in classes for id in rooms)
                added = tuple(id for id in dict.fromkeys(wished) if id not in learned)
                if (learned, added) != (old.learned, old.added):
                    row.classes.remove(name)
                    _join(rows, Row(old.evidence, learned, added, [name]))
        return rows

    def cells(
        self, changed: Iterable[RuleRow], accepted: Iterable[RuleRow], free: Iterator[int]
    ) -> dict[tuple[int, str], str]:
        """Moves the classes of the `changed` wishes to where all the `accepted` ones need them."""
        cells: dict[tuple[int, str], str] = {}
        for row in (row for row in self._after(changed, accepted) if row not in self.rows):
            if row.classes:
                cells |= reworded(self.sheet, row.number or next(free), row.cells)
            else:  # an empty list would mean every class
                cells |= emptied(self.sheet, row.number)
        return cells


def _join(rows: list[Row], new: Row) -> None:
    for row in rows:
        if (row.evidence, row.learned, row.added) == (new.evidence, new.learned, new.added):
            row.classes += new.classes
            return
    rows.append(new)
