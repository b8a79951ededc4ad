"""Finding a table's header, and what each of its columns means."""

import re
from collections.abc import Sequence
from itertools import zip_longest
from typing import NamedTuple

from pipeline.errors import Faults
from pipeline.read.grid import Grid, Struck, column_letter
from pipeline.read.naming import IGNORE, Naming, setting, to_map
from pipeline.read.schema import ALIASES, LISTS, OF_STUDENTS, SYNONYMS, Schema
from pipeline.read.values import name_key
from pipeline.spelling import near_match
from stages.messages import HowTo, Message, Place, listed, quoted

TITLE_ROWS = 30
MISSPELT, RESEMBLING = 0.8, 0.7
_NUMBERED = re.compile(
    r"(?:(?:\d(?:st|nd|rd|th|\.)?|first|second|third|other|additional|extra|co)_?)?([a-z]+?)"
    r"(?:\(s\))?(?:[_.#(]*(?:no\.?_?)?\d{1,2}\)?|_(?:[a-f]|i{1,3}|iv))?"
)
_TRIMMING = re.compile(r"_?[(\[].*|\?|_(no|nr|num|number|#|id|ids|name|names|code|time)\.?$")
_REMARKS = ("note", "comment", "remark")


class Header(NamedTuple):
    fit: int = 0  # above the number of the schema's columns if it has all that are required
    first: int = 0  # its rows, as indices into the grid's
    last: int = 0
    names: tuple[str, ...] = ()


class Column(NamedTuple):
    at: int
    header: str  # as the user wrote it
    guessed: bool = False  # whether its meaning is a guess


def place_of(index: int, headers: Sequence[str], row: Place) -> Place:
    """A cell, by the user's own header. A column that has none goes by its letter."""
    header = headers[index] if index < len(headers) else ""
    return row.at(header=header) if header else row.at(column=column_letter(index))


class Headers:
    """The meanings of headers in one table."""

    def __init__(self, schema: Schema, naming: Naming | None = None) -> None:
        self.schema = schema
        self.mapped = (naming or Naming()).columns.get(schema.name, {})

    def _ours(self, key: str) -> str | None:
        key = ALIASES.get(key, key)
        names = (key, key + "s", key.removesuffix("s"))
        return next((name for name in names if name in self.schema.columns), None)

    def sure(self, header: str) -> str | None:
        key = name_key(header[:200])
        if meant := self.mapped.get(key) or self._ours(key):
            return meant
        numbered = _NUMBERED.fullmatch(key)
        meant = self._ours(numbered[1]) if numbered else None
        return meant if meant and self.is_list(meant) else None

    def is_list(self, column: str) -> bool:
        return column in LISTS.get(self.schema.name, ())

    def likely(self, header: str) -> str | None:
        bare = _TRIMMING.sub("", name_key(header[:200])).strip("_")
        if bare + "s" == self.schema.name and "id" in self.schema.columns:
            return "id"
        numbered = _NUMBERED.fullmatch(bare)
        stem = SYNONYMS.get(numbered[1].removesuffix("s"), "") if numbered else ""
        synonym = SYNONYMS.get(bare.removesuffix("s"), stem if self.is_list(stem) else "")
        return self._ours(bare) or self._ours(synonym)

    def _fit(self, names: tuple[str, ...]) -> int:
        found = {self.sure(name) for name in names if name} - {None, IGNORE}
        guessed = {self.likely(name) for name in names if name}
        if found and set(self.schema.required) <= found | guessed:
            return len(found) + len(self.schema.columns)
        return len(found)

    def _stacked(self, upper: list[str], lower: list[str]) -> tuple[str, ...]:
        """Two rows as one header.

        A heading over several columns leaves those after its first empty, or repeats.
        """
        names, heading = [], ""
        for above, below in zip_longest(upper, lower, fillvalue=""):
            heading = above or (heading if below else "")
            choices = (below, f"{heading} {below}".strip(), above)
            both = below if below == above else f"{above} {below}".strip()
            names.append(next(filter(self.sure, choices), both))
        return tuple(names)

    def _continues(self, upper: list[str], lower: list[str]) -> bool:
        """Whether the row under a header is more of it, and not data."""
        if any(isinstance(cell, Struck) for cell in lower):
            return False
        names = self._stacked(upper, lower)
        for above, below, name in zip_longest(upper, lower, names, fillvalue=""):
            if self.sure(above) and below and below != above and not self.sure(below):
                is_unit = below[0] in "(["
                is_second_half = name == f"{above} {below}"
                is_under_heading = upper.count(above) > 1 and not any(map(str.isdigit, below))
                if not (is_unit or is_second_half or is_under_heading):
                    return False
        pairs = zip(upper, lower, strict=False)
        required = [below for above, below in pairs if self.sure(above) in self.schema.required]
        has_data = any(cell and cell not in upper for cell in required)
        return self._fit(names) > self._fit(tuple(upper)) or not has_data

    def find(self, grid: Grid) -> Header:
        """The likeliest header, of one row or two. Rows above it are a title."""
        best = Header()
        for index, (_, cells) in enumerate(grid.rows[:TITLE_ROWS]):
            fit = self._fit(tuple(cells))
            if fit > best.fit:
                best = Header(fit, index, index, tuple(cells))
            if fit > len(self.schema.columns):
                break
        if not best.fit:
            return best
        rows = [cells for _, cells in grid.rows[: best.first + 2]]
        with_above = self._two_rows(grid, best.first - 1)
        if with_above and with_above.fit > best.fit and not _is_title(rows[with_above.first]):
            return with_above
        with_below = self._two_rows(grid, best.first)
        if with_below and self._continues(rows[with_below.first], rows[with_below.last]):
            return with_below
        return best

    def _two_rows(self, grid: Grid, top: int) -> Header | None:
        """The header that this row and the next would make, if no empty row parts them."""
        if not 0 <= top < len(grid.rows) - 1:
            return None
        (number, upper), (next_number, lower) = grid.rows[top : top + 2]
        if next_number != number + 1:
            return None
        names = self._stacked(upper, lower)
        return Header(self._fit(names), top, top + 1, names)

    def columns(
        self, grid: Grid, header: Header, faults: Faults, hints: dict[str, set[str]]
    ) -> dict[str, list[Column]]:
        """Where each of our columns is.

        `hints` holds values by which a column with a foreign header is known.
        """
        place = grid.place.at(grid.rows[header.last][0])
        body = [cells for _, cells in grid.rows[header.last + 1 :]]
        names = list(header.names)
        if not grid.delimited:
            width = max(len(cells) for _, cells in grid.rows[header.first :])
            names = (names + [""] * width)[:width]
        found, unknown = self._sure_columns(names, place, faults)
        misspelt = set()
        for index, name in unknown:
            cells = (row[index] for row in body if index < len(row))
            values = [cell for cell in cells if cell not in ("", name)]
            absent = [column for column in self.schema.columns if column not in found]
            meant = self.likely(name) or _by_content(values, absent, hints)
            if not meant and (slip := self._blame_spelling(name, absent, place, faults)):
                misspelt.add(slip)
                continue
            if not values or (index == 0 and not name and _counts_rows(values)):
                continue
            if meant and meant not in absent and not self.is_list(meant):
                meant = None
            shown = name or f"column {column_letter(index)}"
            self._doubt(place_of(index, names, place), shown, values[0], meant, absent, faults)
            if meant:
                found.setdefault(meant, []).append(Column(index, shown, guessed=True))
        self._require(found.keys() | misspelt, place, faults)
        return found

    def _sure_columns(
        self, names: list[str], place: Place, faults: Faults
    ) -> tuple[dict[str, list[Column]], list[tuple[int, str]]]:
        """The columns whose headers leave no doubt, and the indices and headers of the others."""
        found: dict[str, list[Column]] = {}
        unknown = []
        for index, name in enumerate(names):
            meant = self.sure(name or f"column {column_letter(index)}")
            if meant in found and not self.is_list(meant):
                both = listed(map(quoted, (found[meant][0].header, name)))
                cause = Message("this column is there twice, as {both}", both=both)
                faults.add(place.at(column=meant), cause)
            elif meant and meant != IGNORE:
                found.setdefault(meant, []).append(Column(index, name))
            elif not meant and not name_key(name).startswith(_REMARKS):
                unknown.append((index, name))
        return found, unknown

    def _blame_spelling(
        self, name: str, absent: list[str], place: Place, faults: Faults
    ) -> str | None:
        """If the header is a slip for one of the absent columns, say so and return that column."""
        slip = near_match(name_key(name), absent, MISSPELT)
        if not slip or abs(len(slip) - len(name_key(name))) > 2:
            return None
        line = setting("columns", self.schema.name, name, IGNORE)
        advice = HowTo(Message(" If not, put {line} in the config", line=line))
        cause = Message(
            "unknown column; did you mean {name}?{advice}", name=quoted(slip), advice=advice
        )
        faults.add(place.at(header=name), cause)
        return slip

    def _require(self, present: set[str], place: Place, faults: Faults) -> None:
        for name in self.schema.required:
            if name not in present:
                line = setting("columns", self.schema.name, "THEIRS", name)
                advice = HowTo(Message(", or put {line} in the config", line=line))
                cause = Message(
                    "the header has no column {name}; add it{advice}",
                    name=quoted(name),
                    advice=advice,
                )
                faults.add(place, cause)

    def _doubt(
        self,
        place: Place,
        name: str,
        value: str,
        meant: str | None,
        absent: list[str],
        faults: Faults,
    ) -> None:
        if name_key(name) in self.schema.informing:
            return
        if place.header:
            column = Message("the column {header}", header=quoted(name))
        else:
            column = Message("the unnamed column {letter}", letter=place.column)
        if meant:
            fate = Message("is read as {meant}", meant=quoted(meant))
        elif self.schema.name in OF_STUDENTS:  # an example may name a student
            fate = Message("holds data but is not read")
        else:
            fate = Message("holds data, such as {value}, but is not read", value=quoted(value))
        like = meant or near_match(name_key(name), absent, RESEMBLING)
        ours = absent or self.schema.columns
        advice = to_map("columns", self.schema.name, name, like=like, ours=ours)
        doubt = Message("{column} {fate}{advice}", column=column, fate=fate, advice=advice)
        faults.doubt("column", place, doubt, name)


def _is_title(cells: list[str]) -> bool:
    return bool(cells[0]) and len(set(cells) - {""}) == 1


def _by_content(values: list[str], absent: list[str], hints: dict[str, set[str]]) -> str | None:
    """The absent column whose known values most of these are."""
    for name, known in hints.items():
        if name in absent and 2 * sum(value in known for value in values) > len(values):
            return name
    return None


def _counts_rows(values: list[str]) -> bool:
    return any(values == [str(first + n) for n in range(len(values))] for first in (0, 1))
