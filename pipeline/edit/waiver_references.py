"""The cells of the waivers table that name an id. What they name depends on each row's rule."""

from collections.abc import Callable, Iterator
from functools import cache
from itertools import count

from pipeline.edit.sheets import Sheets
from pipeline.edit.steps import Cell
from pipeline.read.values import id_key, items, name_key
from pipeline.read.waiver_rows import WAIVABLE, roles_in

Row = dict[str, str]  # by the columns' keys


class WaiverReferences:
    def __init__(self, sheets: Sheets, role: str, renamed: Callable[[str], str]) -> None:
        """`renamed` gives what an id of this role becomes. That is empty if it is deleted."""
        self.sheets, self.sheet = sheets, sheets["waivers"]
        self.role, self.renamed = role, renamed
        self.ids_of = cache(self._ids_of)

    def _ids_of(self, role: str) -> set[str]:
        """Lecturers and groups may have no table of their own."""
        own, meetings = self.sheets[f"{role}s"], self.sheets["meetings"]
        ids = [own.value(number, "id") for number in own.rows]
        cells = (meetings.value(number, f"{role}s") for number in meetings.rows)
        return set(map(id_key, ids or (id for cell in cells for id in items(cell, ";,|\n"))))

    @property
    def _new_ids(self) -> set[str]:
        own = self.sheets[f"{self.role}s"]
        ids = (own.value(number, "id") for number in own.rows)
        return {id_key(new) for id in ids if (new := self.renamed(id)) != id}

    def _changes(self, number: int, column: str, taken: set[str]) -> tuple[Row, Row]:
        """The row's new cells, and those in which a copy of it differs, if it needs one."""
        rule, old = name_key(self.sheet.value(number, "rule")), self.sheet.value(number, column)
        roles = roles_in(rule, column) if rule in WAIVABLE and old else ()
        said = name_key(self.sheet.value(number, "role")).removesuffix("s")
        if said in roles:
            roles = (said,)
        if self.role not in roles:
            return {}, {}

        def namesakes(id: str) -> list[str]:
            return [role for role in roles if role != self.role and id_key(id) in self.ids_of(role)]

        new, others = self.renamed(old), namesakes(old)
        if new == old:  # it must not come to hold for the one who takes this id
            is_taken = id_key(old) in taken and id_key(old) not in self.ids_of(self.role)
            return {"role": others[0]} if is_taken and len(others) == 1 else {}, {}
        changed = {column: new} | ({"role": self.role} if new and namesakes(new) else {})
        if others:  # it held for each, and stays for those who keep the id
            return {}, changed if new else {}
        return changed, {}

    def cells(self) -> Iterator[Cell]:
        sheet = self.sheet
        typed: dict[tuple[int, str], str] = {}
        new_rows, taken = count(sheet.next_row), self._new_ids if sheet.rows else set()
        for number in sheet.rows:
            for column in ("id", "other"):
                changed, copied = self._changes(number, column, taken)
                typed |= {(number, key): text for key, text in changed.items()}
                if copied:
                    row = next(new_rows)
                    whole = {
                        sheet.key_of(at): sheet.cell(number, at) for at in range(len(sheet.names))
                    }
                    typed |= {(row, key): text for key, text in (whole | copied).items()}
        for (number, index), new in sheet.by_index(typed).items():
            yield Cell(sheet.table, number, index, sheet.cell(number, index), new)
