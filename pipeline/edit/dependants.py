"""What an edit means for other rows: those that name its ids, and meetings that it outgrows."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from typing import Literal, NamedTuple

from pipeline.edit.cells import Typed, before_and_after, renamed_ids
from pipeline.edit.own_sizes import outgrown_by
from pipeline.edit.references import NAMED_IN, References, exact_key
from pipeline.edit.sheets import Sheet, Sheets
from pipeline.edit.steps import Cell
from pipeline.errors import Refusal
from pipeline.read.values import items, name_key
from stages.messages import Message, counted, listed
from stages.problem.catalogue import ALL_RULES

Others = Literal["ask", "delete", "keep", "resize"]

# A row goes when it has lost the last name in such a set of columns. It would mean nothing then,
# or something else: a ban on no room is one on all rooms.
RESTS_ON: dict[str, list[tuple[str, ...]]] = {
    "preferences": [("lecturer", "group", "room"), ("meeting",)],
    "reservations": [("room", "lecturers", "groups")],
    "fixed": [("meeting",)],
    "forbidden": [("meeting",), ("room",)],
    "rules": [("meetings",), ("rooms",), ("lecturers", "groups")],
    "waivers": [("id",), ("other",)],
    "enrolments": [("student",), ("meeting",)],
    "bookings": [("rooms", "lecturers", "groups")],
    "exceptions": [
        ("meeting",),
        ("cancelled", "new_date", "new_start", "new_room", "new_lecturers"),
    ],
}
MOST_NAMED = 5


class Question(NamedTuple):
    title: Message
    lines: list[Message]
    answers: list[tuple[Others, Message]]  # the usual one first


def _has_lost_its_point(sheet: Sheet, number: int, changed: dict[int, str]) -> bool:
    """`changed` has the row's new cells, by their indices."""

    def left_in(columns: tuple[str, ...]) -> list[str]:
        indices = (at for at, meaning in sheet.meanings.items() if meaning in columns)
        return [item for at in indices for item in items(changed.get(at, sheet.cell(number, at)))]

    touched = {sheet.meanings[at] for at in changed}
    rule = ALL_RULES.get(name_key(sheet.value(number, "rule")))
    if rule and rule.needs("meetings") and "meetings" in touched:
        return len(items(";".join(left_in(("meetings",))), ";,")) < 2
    sets = RESTS_ON.get(sheet.table, [])
    if sheet.table == "rules" and rule and not rule.on_people:
        sets = [*sets, ("lecturers",), ("groups",)]  # each of them narrows it
    return any(touched & set(own) and not left_in(own) for own in sets)


class Dependants:
    def __init__(self, sheets: Sheets, table: str, typed: Typed) -> None:
        self.sheets, self.table, self.typed = sheets, table, typed
        self.new_ids = renamed_ids(sheets[table], typed)
        self.outgrown = outgrown_by(sheets, table, typed)
        self.gone: list[str] = []
        self.leaves_none = False
        if table in NAMED_IN:
            before, after = before_and_after(sheets[table], typed, "id")
            staying = {exact_key(table, id) for id in (*after.values(), *self.new_ids, "")}
            self.gone = [id for id in before.values() if exact_key(table, id) not in staying]
            self.leaves_none = not any(after.values())

    def _rows(self, new_ids: dict[str, str]) -> dict[str, dict[int, dict[int, str]]]:
        """The new cells by table, row and index, without those that the edit has itself."""
        found: dict[str, dict[int, dict[int, str]]] = defaultdict(lambda: defaultdict(dict))
        for cell in References(self.sheets, self.table).following(new_ids) if new_ids else ():
            if not self._is_typed(cell):
                found[cell.table][cell.row][cell.column] = cell.new
        return found

    def _is_typed(self, cell: Cell) -> bool:
        key = self.sheets[cell.table].key_of(cell.column)
        return cell.table == self.table and (cell.row, key) in self.typed

    @cached_property
    def _naming_the_gone(self) -> dict[str, dict[int, dict[int, str]]]:
        return self._rows(dict.fromkeys(self.gone, ""))

    @property
    def _may_go_alone(self) -> bool:
        """Without any row in these tables, each name that is used would count as somebody who is
        always free, and no error would tell of that.
        """
        return not (self.leaves_none and self.table in ("lecturers", "groups"))

    @property
    def _why_not_alone(self) -> Message:
        return Message(
            "The last rows of {table} cannot go while other tables name them."
            " To bring in a new list, paste it with its headers: each row goes to its id.",
            table=self.table,
        )

    def _losses(self, sheet: Sheet, rows: dict[int, dict[int, str]]) -> Iterator[Message]:
        going = {number for number in rows if _has_lost_its_point(sheet, number, rows[number])}
        if going:
            count = counted(len(going), "row")
            yield Message("{rows} of {table} would be deleted.", rows=count, table=sheet.table)
        if staying := [number for number in rows if number not in going]:
            count = counted(len(staying), "row")
            yield Message("{rows} of {table} would lose that name.", rows=count, table=sheet.table)
        emptied = defaultdict(list)
        for number in staying if sheet.table in NAMED_IN else ():
            for at in (at for at, new in rows[number].items() if not new):
                emptied[sheet.meanings[at]].append(sheet.value(number, "id"))
        for column, ids in emptied.items():
            yield Message(
                "{ids} would have nothing under “{column}”.",
                ids=listed(ids, MOST_NAMED),
                column=column.replace("_", " "),
            )

    def _about_the_unlisted(self) -> list[Message]:
        """Those whose rows went earlier stop being errors once the table is empty."""
        if self._may_go_alone or not self.gone:
            return []
        meetings, references = self.sheets["meetings"], References(self.sheets, self.table)
        cells = (meetings.value(number, self.table) for number in meetings.rows)
        named = dict.fromkeys(id for cell in cells for id in items(cell, ";,|\n"))
        if not (ids := [id for id in named if not references.meant_by(id)]):
            return []
        line = Message(
            "With no rows in {table}, {ids} would stay in the meetings and count as always free.",
            table=self.table,
            ids=listed(ids, MOST_NAMED),
        )
        return [line]

    def _about_deleting(self) -> Question | None:
        unlisted = self._about_the_unlisted()
        if not (tables := self._naming_the_gone):
            title = Message("Delete the last rows of {table}?", table=self.table)
            return Question(title, unlisted, [("keep", Message("Delete"))]) if unlisted else None
        title = Message("Delete {ids} in the other rows too?", ids=listed(self.gone, MOST_NAMED))
        lines = [line for name in tables for line in self._losses(self.sheets[name], tables[name])]
        answers: list[tuple[Others, Message]] = [("delete", Message("Delete there too"))]
        if self._may_go_alone:
            answers.append(("keep", Message("Delete only here")))
        else:
            lines += [*unlisted, self._why_not_alone]
        if self.table == "students":
            lines.append(Message("A student who is still enrolled stays on the class lists."))
        return Question(title, lines, answers)

    def _about_a_student(self) -> Question | None:
        """Typing over a student's id may be meant to put another person in their row."""
        if self.table != "students" or not (rows := self._rows(self.new_ids).get("enrolments")):
            return None
        title = Message(
            "Change {old} to {new} in the enrolments too?",
            old=listed(self.new_ids, MOST_NAMED),
            new=listed(self.new_ids.values(), MOST_NAMED),
        )
        line = Message(
            "{rows} of enrolments would follow, and so would the sections."
            " For another person, add a row instead.",
            rows=counted(len(rows), "row"),
        )
        return Question(title, [line], [("keep", Message("Change there too"))])

    def _about_own_sizes(self) -> Question | None:
        if not self.outgrown:
            return None
        first = self.outgrown[0]
        title = Message(
            "Let the size of {ids} follow the groups?",
            ids=listed((each.id for each in self.outgrown), MOST_NAMED),
        )
        line = Message(
            "A meeting's own size decides its room. {id} has the size {size:,},"
            " and its groups now have {students}.",
            id=first.id,
            size=first.size,
            students=counted(first.students, "student"),
        )
        answers: list[tuple[Others, Message]] = [
            ("resize", Message("Follow the groups")),
            ("keep", Message("Keep the smaller size")),
        ]
        return Question(title, [line], answers)

    def question(self) -> Question | None:
        return self._about_deleting() or self._about_a_student() or self._about_own_sizes()

    def cells(self, others: Others) -> dict[str, Typed]:
        """The edit's own, and those that go with them. A new id is followed in any case."""
        found = {self.table: dict(self.typed)}
        if others == "resize":
            cleared = {(each.row, "size"): "" for each in self.outgrown}
            found["meetings"] = found.get("meetings", {}) | cleared
        if others != "delete":
            if not self._may_go_alone and self._naming_the_gone:
                raise Refusal(self._why_not_alone)
            return dict(found)
        for table, rows in self._naming_the_gone.items():
            sheet, own = self.sheets[table], found.setdefault(table, {})
            for number, changed in rows.items():
                if _has_lost_its_point(sheet, number, changed):
                    changed = dict.fromkeys(range(len(sheet.names)), "")
                own |= {(number, sheet.key_of(at)): new for at, new in changed.items()}
        return dict(found)
