"""Finding a table's header, and what each of its columns means."""

import re
from itertools import zip_longest
from typing import NamedTuple

from pipeline.errors import Faults, near_match, quoted
from pipeline.read.grid import Grid, Struck, column_letter
from pipeline.read.naming import IGNORE, Naming, setting
from pipeline.read.schema import ALIASES, LISTS, SYNONYMS, TIMETABLE, Schema
from pipeline.read.values import name_key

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


class Headers:
    """The meanings of headers in one table."""

    def __init__(self, schema: Schema, naming: Naming | None = None) -> None:
        self.schema, self.mapped = schema, (naming or Naming()).columns.get(schema.name, {})

    def _ours(self, key: str) -> str | None:
        key = ALIASES.get(key, key)
        return next((name for name in (key, key + "s", key.removesuffix("s")) if name in self.schema.columns), None)

    def sure(self, header: str) -> str | None:
        key = name_key(header[:200])
        if meant := self.mapped.get(key) or self._ours(key):
            return meant
        numbered = _NUMBERED.fullmatch(key)
        return meant if numbered and (meant := self._ours(numbered[1])) and self.is_list(meant) else None

    def is_list(self, column: str) -> bool:
        return column in LISTS.get(self.schema.name, ())

    def likely(self, header: str) -> str | None:
        bare = _TRIMMING.sub("", name_key(header[:200])).strip("_")
        if bare + "s" == self.schema.name and "id" in self.schema.columns:
            return "id"
        numbered = _NUMBERED.fullmatch(bare)
        stem = SYNONYMS.get(numbered[1].removesuffix("s"), "") if numbered else ""
        return self._ours(bare) or self._ours(SYNONYMS.get(bare.removesuffix("s"), stem if self.is_list(stem) else ""))

    def _fit(self, names: tuple[str, ...]) -> int:
        found = {self.sure(name) for name in names if name} - {None, IGNORE}
        whole = found and set(self.schema.required) <= found | {self.likely(name) for name in names if name}
        return len(found) + len(self.schema.columns) * bool(whole)

    def _stacked(self, upper: list[str], lower: list[str]) -> tuple[str, ...]:
        """Two rows as one header. A heading over several columns leaves those after its first empty, or repeats."""
        names, heading = [], ""
        for above, below in zip_longest(upper, lower, fillvalue=""):
            heading = above or (heading if below else "")
            choices = (below, f"{heading} {below}".strip(), above)
            names.append(next(filter(self.sure, choices), below if below == above else f"{above} {below}".strip()))
        return tuple(names)

    def _continues(self, upper: list[str], lower: list[str]) -> bool:
        """Whether the row under a header is more of it, and not data."""
        if any(isinstance(cell, Struck) for cell in lower):
            return False
        names = self._stacked(upper, lower)
        for above, below, name in zip_longest(upper, lower, names, fillvalue=""):
            if self.sure(above) and below and below != above and not self.sure(below):
                unit, joined = below[0] in "([", name == f"{above} {below}"
                if not (unit or joined or upper.count(above) > 1 and not any(map(str.isdigit, below))):
                    return False
        required = [
            below for above, below in zip(upper, lower, strict=False) if self.sure(above) in self.schema.required
        ]
        return self._fit(names) > self._fit(tuple(upper)) or not any(cell and cell not in upper for cell in required)

    def find(self, grid: Grid) -> Header:
        """The likeliest header, of one row or two. Rows above it are a title."""
        best, rows = Header(), grid.rows[: TITLE_ROWS + 1]
        for index, (_, cells) in enumerate(rows[:TITLE_ROWS]):
            if (fit := self._fit(tuple(cells))) > best.fit:
                best = Header(fit, index, index, tuple(cells))
                if fit > len(self.schema.columns):
                    break
        for top in (best.first - 1, best.first) if best.fit else ():
            if top >= 0 and top + 1 < len(rows) and rows[top][0] + 1 == rows[top + 1][0]:
                upper, lower = rows[top][1], rows[top + 1][1]
                both = Header(self._fit(names := self._stacked(upper, lower)), top, top + 1, names)
                title = len(set(upper) - {""}) == 1 and bool(upper[0])
                if self._continues(upper, lower) if top == best.first else both.fit > best.fit and not title:
                    return both
        return best

    def columns(
        self, grid: Grid, header: Header, faults: Faults, hints: dict[str, set[str]]
    ) -> dict[str, list[Column]]:
        """Where each of our columns is. `hints` holds values by which a column with a foreign header is known."""
        place, body = f"{grid.place}, row {grid.rows[header.last][0]}", grid.rows[header.last + 1 :]
        width = len(header.names) if grid.delimited else max(len(cells) for _, cells in grid.rows[header.first :])
        found: dict[str, list[Column]] = {}
        unknown = []
        for index, name in zip_longest(range(width), header.names[:width], fillvalue=""):
            assert isinstance(index, int)
            meant = self.sure(name or f"column {column_letter(index)}")
            if meant in found and not self.is_list(meant):
                both = f"{quoted(header.names[found[meant][0].at])} and {quoted(name)}"
                faults.add(f"{place}, column {meant}", f"this column is there twice, as {both}")
            elif meant and meant != IGNORE:
                found.setdefault(meant, []).append(Column(index, name))
            elif not meant and not name_key(name).startswith(_REMARKS):
                unknown.append((index, name))
        blamed = set()
        for index, name in unknown:
            values = [cells[index] for _, cells in body if index < len(cells) and cells[index] not in ("", name)]
            absent = [column for column in self.schema.columns if column not in found]
            meant = self.likely(name) or _by_content(values, {c: hints[c] for c in absent if c in hints})
            slip = near_match(name_key(name), absent, MISSPELT)
            if not meant and slip and abs(len(slip) - len(name_key(name))) <= 2:
                ignoring = setting("columns", self.schema.name, name, IGNORE)
                cause = f"unknown column; did you mean {quoted(slip)}? If not, put {ignoring} in the config"
                faults.add(f"{place}, column {quoted(name)}", cause)
                blamed.add(slip)
            elif values and not (index == 0 and not name and _counts_rows(values)):
                meant = meant if meant in absent or (meant and self.is_list(meant)) else None
                self._doubt(place, name or f"column {column_letter(index)}", values[0], meant, absent, faults)
                if meant:
                    found.setdefault(meant, []).append(Column(index, name or f"column {column_letter(index)}", True))
        for name in self.schema.required:
            if name not in found and name not in blamed:
                mapping = setting("columns", self.schema.name, "THEIRS", name)
                faults.add(place, f"the header has no column {quoted(name)}; add it, or put {mapping} in the config")
        return found

    def _doubt(self, place: str, name: str, value: str, meant: str | None, absent: list[str], faults: Faults) -> None:
        like = meant or near_match(name_key(name), absent, RESEMBLING)
        example = "" if self.schema.name == "enrolments" else f", such as {quoted(value)},"  # it may name a student
        fate = f"is read as {quoted(meant)}" if meant else f"holds data{example} but is not read"
        mapping = setting("columns", self.schema.name, name, like or "OURS")
        choice = "" if like else f", OURS being one of {', '.join(absent or self.schema.columns)}"
        advice = f"put {mapping} in the config{choice}; or map it to {IGNORE}"
        what = f"the unnamed {name}" if name.startswith("column ") else f"the column {quoted(name)}"
        if self.schema is not TIMETABLE or name_key(name) not in TIMETABLE.informing:
            faults.doubt("column", place, f"{what} {fate}. To settle it, {advice}", name)


def _by_content(values: list[str], hints: dict[str, set[str]]) -> str | None:
    return next((name for name, known in hints.items() if 2 * sum(v in known for v in values) > len(values)), None)


def _counts_rows(values: list[str]) -> bool:
    return any(values == [str(first + n) for n in range(len(values))] for first in (0, 1))
