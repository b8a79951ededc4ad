"""Whether a pasted range begins with headers, and which column each of its own goes under."""

import re
from typing import NamedTuple

from pipeline.edit.sheets import Sheet
from pipeline.read.listing.words import hints_of
from pipeline.read.naming import IGNORE
from pipeline.read.values import loose_key, name_key

LEFT_OUT = ""  # in place of a column's key
TITLE_ROWS = 3
# Our columns for what a header may hint at, in the languages that the importer knows.
HINTED = {
    "room": ("room", "rooms"),
    "lecturers": ("lecturers", "lecturer"),
    "groups": ("groups", "group"),
    "course": ("course", "meeting"),
    "seats": ("capacity", "limit"),
    "size": ("size", "capacity"),
    "building": ("location",),
    "code": ("id",),
    "time": ("when", "time"),
    "date": ("date", "dates"),
    **{name: (name,) for name in ("id", "name", "type", "day", "start", "end", "weeks")},
}
_NUMBER = re.compile(r"[\d\s.,+]+")


class Layout(NamedTuple):
    headers: int  # how many rows at the top are no data
    keys: list[str]
    is_sure: bool


def _first_key(sheet: Sheet, column: str) -> str:
    own = sheet.columns.get(column)
    return sheet.key_of(own[0].at) if own else column


def _sure_key(sheet: Sheet, header: str) -> str | None:
    own = [name_key(name) for name in sheet.names]
    if name_key(header) and name_key(header) in own:
        return sheet.key_of(own.index(name_key(header)))
    meant = sheet.headers.sure(header)
    return LEFT_OUT if meant == IGNORE else meant and _first_key(sheet, meant)


def _likely_key(sheet: Sheet, header: str) -> str | None:
    hinted = [column for hint in sorted(hints_of(header)) for column in HINTED.get(hint, ())]
    if sheet.table in hinted:  # as `Učilnica` does among the rooms
        hinted.insert(0, "id")
    columns = (column for column in hinted if column in sheet.schema.columns)
    meant = sheet.headers.likely(header) or next(columns, None)
    return meant and _first_key(sheet, meant)


class PastedColumns:
    def __init__(self, sheet: Sheet, rows: list[list[str]], keys: list[str], ids: set[str]) -> None:
        """The `rows` are of one length. The `keys` are those from the cell in hand on, and the
        `ids` the loose keys of all that the project has.
        """
        self.sheet, self.rows, self.ids = sheet, rows, ids
        self.width = len(rows[0])
        self.by_place = [*keys, *[LEFT_OUT] * self.width][: self.width]
        is_title = [sum(map(bool, cells)) < min(2, self.width) for cells in rows[:TITLE_ROWS]]
        self.top = is_title.index(False) if False in is_title else 0
        self.first, self.body = rows[self.top], rows[self.top + 1 :]

    def _has_data(self, at: int, rows: list[list[str]]) -> bool:
        return any(cells[at] for cells in rows)

    def _is_a_value(self, cell: str) -> bool:
        """A lecturer may well be called `Lecturer 1`."""
        is_own_header = name_key(cell) in map(name_key, self.sheet.names)
        is_id = loose_key(cell) in self.ids and not is_own_header
        return is_id or bool(_NUMBER.fullmatch(cell))

    def _stands_over_numbers(self, at: int) -> bool:
        below = [cells[at] for cells in self.body if cells[at]]
        is_word = self.first[at].casefold() not in ("", "any")
        may_be_ids = self.width == 1 and self.by_place[at] == "id"
        return is_word and not may_be_ids and bool(below) and all(map(_NUMBER.fullmatch, below))

    def _looks_like_headers(self) -> bool:
        filled = list(filter(None, self.first))
        if any(map(self._is_a_value, filled)):
            return False
        sure = [_sure_key(self.sheet, cell) is not None for cell in filled]
        if not self.body:
            return len(sure) > 1 and all(sure)
        if any(sure) or any(map(self._stands_over_numbers, range(self.width))):
            return True
        has_digits = any(map(str.isdigit, "".join(filled)))
        return not has_digits and any(_likely_key(self.sheet, cell) for cell in filled)

    def _may_be_shared(self, key: str) -> bool:
        return key == LEFT_OUT or self.sheet.headers.is_list(key)

    def with_headers(self) -> Layout:
        sure = [_sure_key(self.sheet, cell) for cell in self.first]
        keys: list[str] = []
        for header, key in zip(self.first, sure, strict=True):
            if key is None and (likely := _likely_key(self.sheet, header)) not in sure:
                key = likely
            keys.append(key if key and (key not in keys or self._may_be_shared(key)) else LEFT_OUT)
        if not any(keys):
            keys = self.by_place
        in_doubt = (at for at in range(self.width) if keys[at] != sure[at])
        is_sure = not any(self._has_data(at, self.body) for at in in_doubt)
        # `Group 1` could head a list's first column, but is more often a group.
        is_plain = any(cell and not cell[-1].isdigit() for cell in self.first)
        has_title = any(map(any, self.rows[: self.top]))
        return Layout(self.top + 1, keys, is_sure and is_plain and not has_title)

    def without_headers(self) -> Layout:
        beyond = (at for at, key in enumerate(self.by_place) if key == LEFT_OUT)
        is_too_wide = any(self._has_data(at, self.rows) for at in beyond)
        known = [cell for cell in self.first if cell and _sure_key(self.sheet, cell)]
        may_have_headers = any(not self._is_a_value(cell) for cell in known) and bool(self.body)
        return Layout(0, self.by_place, not is_too_wide and not may_have_headers)

    def layout(self, has_headers: bool | None = None) -> Layout:
        if has_headers is None:
            has_headers = self._looks_like_headers()
        return self.with_headers() if has_headers else self.without_headers()
