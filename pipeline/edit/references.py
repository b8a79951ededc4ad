"""The cells in which other rows name the ids of one table."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cache

from pipeline.edit.sheets import Sheets
from pipeline.edit.steps import Cell
from pipeline.edit.waiver_references import WaiverReferences
from pipeline.read.schema import REFERRING, TABLES
from pipeline.read.student_ids import StudentIds, student_key
from pipeline.read.values import id_key, loose_key

# For each table of ids, all the columns that name them.
NAMED_IN = {
    "rooms": (*REFERRING["rooms"], "new_room", "made_of"),
    "lecturers": (*REFERRING["lecturers"], "new_lecturers"),
    "groups": REFERRING["groups"],
    "meetings": (*REFERRING["meetings"], "sections_with"),
    "students": ("student",),
}
# What parts the ids in a cell, the strongest first. An id may have the weaker ones in it.
SEPARATORS = (r"([;\n])", r"(\|)", r"([,&+])", r"(/)")


def exact_key(table: str, id: str) -> str:
    """Two rows of the table cannot have the same."""
    return student_key(id) if table == "students" else id_key(id)


class References:
    def __init__(self, sheets: Sheets, table: str) -> None:
        self.sheets, self.table = sheets, table
        ids = filter(None, (sheets[table].value(number, "id") for number in sheets[table].rows))
        self.exact = {exact_key(table, id): id for id in ids}
        self.alike: dict[str, list[str]] = defaultdict(list)
        for id in self.exact.values():
            self.alike[loose_key(id)].append(id)
        self.students = StudentIds(self.exact.values()) if table == "students" else None

    def meant_by(self, text: str) -> str:
        """As for the readers, another spelling counts only if it fits no second id."""
        if self.students:
            return self.students.find(text) or ""
        alike = self.alike.get(loose_key(text), [])
        return self.exact.get(exact_key(self.table, text)) or (alike[0] if len(alike) == 1 else "")

    def _one(self, text: str, new_ids: Mapping[str, str]) -> str | None:
        """None unless the text is one id, or a section or subgroup of one."""
        if id := self.meant_by(text):
            return new_ids.get(id, text)
        whole, _, number = text.rpartition("/")
        is_part = self.table in ("meetings", "groups") and number.isdecimal()
        if not (is_part and (id := self.meant_by(whole))):
            return None
        new = new_ids.get(id, whole)
        return new and f"{new}/{number}"

    def _rewritten(self, text: str, new_ids: Mapping[str, str], separators: tuple[str, ...]) -> str:
        if (new := self._one(text.strip(), new_ids)) is not None:
            return new and text.replace(text.strip(), new)
        if not separators:
            return text
        pieces = ["", *re.split(separators[0], text)]
        kept = []
        for separator, old in zip(pieces[::2], pieces[1::2], strict=True):
            new = self._rewritten(old, new_ids, separators[1:])
            if new or not old:
                kept += [separator, new]
        has_lost_all = len(kept) < len(pieces) and not "".join(kept[1::2]).strip()
        return "" if has_lost_all else "".join(kept[1:])

    def following(self, new_ids: Mapping[str, str]) -> Iterator[Cell]:
        """The cells that change with these ids. One whose new id is empty is taken out."""
        separators = () if self.table == "students" else SEPARATORS
        rewritten = cache(lambda cell: self._rewritten(cell, new_ids, separators))
        columns = NAMED_IN[self.table]
        for table in (name for name in TABLES if TABLES[name].columns.keys() & set(columns)):
            sheet = self.sheets[table]
            for index in (at for at, meaning in sheet.meanings.items() if meaning in columns):
                for number in sheet.rows:
                    old = sheet.cell(number, index)
                    if (new := rewritten(old)) != old:
                        yield Cell(table, number, index, old, new.strip())

        def renamed(id: str) -> str:
            return self._rewritten(id, new_ids, ())

        yield from WaiverReferences(self.sheets, self.table.removesuffix("s"), renamed).cells()
