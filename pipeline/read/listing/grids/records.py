"""A sheet's grids as a table: a record for each class in each period, with its labels."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from pipeline.read.grid import Struck, Suspect
from pipeline.read.listing.grids.axes import DATES, DAYS, PERIODS, TIMES, kind_of
from pipeline.read.listing.grids.board import Board, Cell
from pipeline.read.listing.grids.columns import Columns, ColumnSet, Place
from pipeline.read.listing.grids.entries import (
    CELL,
    Entries,
    Entry,
    Record,
    fill,
    has_several_times,
    without_dittos,
)
from pipeline.read.listing.grids.frame import CORNER, Frame, Grid
from pipeline.read.listing.grids.outline import NAMES, SUBGROUPS, Outline
from pipeline.read.listing.grids.stacks import Lines, Stack, Stacker, columns_of
from pipeline.read.listing.grids.titles import TITLES, Spot
from pipeline.read.listing.questions import Interview
from pipeline.read.listing.sheets import Cells
from pipeline.read.listing.table import Field, Table
from pipeline.read.listing.words import is_break
from stages.messages import Message

HALF = "half of the cell"
PART = "part of the column"
ACROSS = {
    DAYS: Message("days"),
    DATES: Message("dates"),
    TIMES: Message("times"),
    PERIODS: Message("periods"),
    NAMES: Message("names"),
}
HINTS = {DAYS: "day", DATES: "date", TIMES: "time", PERIODS: "period", SUBGROUPS: "subgroup"}
ROWS = {
    "classes": Message("classes of their own"),
    "lines": Message("the lines of one class"),
    "weeks": Message("the upper one is for odd weeks, and the lower one for even weeks"),
    "weeks-swapped": Message("the upper one is for even weeks, and the lower one for odd"),
}
_NUMBER = re.compile(r"[\d.,%]+")


class GridLayout(NamedTuple):
    """All but the outline is known only from a user's example."""

    outline: Outline
    titles: Mapping[str, Spot] = {}
    columns: tuple[tuple[Place, bool], ...] = ()
    lines: Lines = Lines()
    asides: tuple[int, ...] = ()  # columns right of the grid that tell of their rows


def _half(stack: Stack, band: range) -> int | None:
    """0 for the upper half of a period, and 1 for the lower."""
    rows = stack.rows
    if rows.start < band.start or rows.stop > band.stop:
        return None
    if rows.stop <= band.start + len(band) // 2:
        return 0
    return 1 if rows.start >= band.stop - len(band) // 2 else None


def _parted(grid: Grid, sets: list[ColumnSet]) -> dict[int, list[int]]:
    """For the names that have several columns of classes: for each such column, all of them."""
    courses = {each.course for each in sets}
    named = (at for at in courses if list(grid.columns[at]) == [f"{NAMES} across"])
    spans = {column: [at for at in grid.spans[column] if at in courses] for column in named}
    return {column: span for column, span in spans.items() if len(span) > 1}


class Records:
    def __init__(self, board: Board, layout: GridLayout, named: Sequence[str]) -> None:
        self.board, self.entries = board, Entries(board)
        self.frame = Frame(board, layout.outline, named, layout.titles, layout.asides)
        grids = self.frame.grids
        self.columns = Columns(board, grids, dict(layout.columns))
        self.sets = {id(grid): self.columns.sets_in(grid) for grid in grids}
        filled = [each for grid in grids for each in columns_of(board, grid, self.sets[id(grid)])]
        self.parted = {id(grid): _parted(grid, self.sets[id(grid)]) for grid in grids}
        self.stacker = Stacker(filled, layout.lines)
        self.stacks = self.stacker.stacks("")

    def _likeliest_rows(self, cut: list[Stack]) -> str:
        # In a document, only the periods that need two rows may have them.
        high = [stack for stack in self.stacks if len(stack.bands[0]) > 1]
        halves = Counter(_half(stack, stack.bands[0]) for stack in high)
        are_lines = any(len(stack.lines) > 1 for stack in self.stacks)
        heights = Counter(len(stack.bands[0]) for stack in high)
        height = max(heights, key=heights.__getitem__, default=1)
        texts = Counter((stack.lines[0].text, stack.columns[0], stack.bands[0]) for stack in cut)
        weekly = halves[None] + sum(count > 1 for count in texts.values())
        has_halves = halves[1] or (halves[0] and not are_lines)
        if not are_lines and self.frame.outlines[0].kinds[0] == NAMES:
            weekly += len(self.stacks) - len(high)
        is_dated = any(margin.kind == DATES for margin in self.frame.margins)
        if height % 2 == 0 and has_halves and 10 * weekly >= len(high) and not is_dated:
            return "weeks"
        return "lines" if are_lines else "classes"

    def _ask_about_rows(self, interview: Interview) -> str:
        """What it means that a period has several rows."""
        are_high = any(len(band) > 1 for grid in self.frame.grids for band in grid.bands.values())
        if not are_high and all(len(stack.lines) == 1 for stack in self.stacks):
            return "classes"
        cut = [
            stack
            for stack in self.stacks
            if len(stack.lines) > 1 or len(stack.rows) < len(stack.bands[0])
        ]
        if not cut:
            return "classes"
        likeliest = self._likeliest_rows(cut)
        cell = Cells(sources=(self.board.source(cut[0].lines[0]),))
        question = Message("A period has several rows, as at {cell}. What are they?", cell=cell)
        is_shown = likeliest == "lines" and self.stacker.shown.height > 1
        rows = interview.ask("rows", question, {likeliest: ROWS[likeliest]} | ROWS, is_shown)
        if rows == "classes" or (rows == "lines" and all(len(s.lines) < 2 for s in self.stacks)):
            self.stacks = self.stacker.stacks(rows)
        return rows

    def _cuts(self) -> dict[str, list[int]]:
        """Where a group's columns are cut by classes that only a part of it has."""
        cuts: dict[str, set[int]] = defaultdict(set)
        whole = set()
        for stack in self.stacks if any(self.parted.values()) else ():
            for name, span, own in self._parts(stack):
                if own == span:
                    whole.add(name)
                else:
                    cuts[name] |= {0, span.index(own[0]), span.index(own[-1]) + 1} - {len(span)}
        return {name: sorted(own) for name, own in cuts.items() if whole}

    def _parts(self, stack: Stack) -> Iterator[tuple[str, list[int], list[int]]]:
        """Each name that it is under, the columns for that name's classes, and its own."""
        parted = self.parted[id(stack.grid)]
        for column in stack.columns:
            if span := parted.get(column):
                name = stack.grid.columns[column][f"{NAMES} across"].text
                yield name, span, [at for at in span if at in stack.columns]

    def _records(self, stack: Stack, rows: str, cuts: dict[str, list[int]]) -> Iterator[Record]:
        parts: dict[int, int] = {}
        for name, span, own in self._parts(stack) if cuts else ():
            if own != span:
                numbers = (sum(cut <= span.index(at) for cut in cuts[name]) for at in own)
                parts |= dict(zip(own, numbers, strict=True))
        grid, entries = stack.grid, self.entries
        written = {name: entries.of(cells) for name, cells in stack.beside.items()}
        written[CELL] = entries.of(stack.lines)
        for band in stack.bands:
            down = entries.labels(grid.rows[band.start])
            if rows.startswith("weeks") and (half := _half(stack, band)) is not None:
                weeks = ("odd", "even")[half ^ (rows != "weeks")]
                down = down | {HALF: Entry(weeks, written[CELL].places[:1])}
            for column in stack.columns:
                record = {**down, **entries.labels(grid.columns[column]), **written}
                if column in parts:
                    record[PART] = Entry(str(parts[column]), written[CELL].places[:1])
                yield record

    def _empty_periods(self, grid: Grid) -> Iterator[Record]:
        """A period without a class still tells of the day's bells."""
        names = {f"{TIMES} across", *(m.name for m in self.frame.margins if m.kind == TIMES)}
        for labels in (*grid.rows.values(), *grid.columns.values()):
            own = {name: cell for name, cell in labels.items() if name in names}
            if any(kind_of(cell.text) == TIMES for cell in own.values()):
                yield {name: self.entries.of([cell]) for name, cell in own.items()}

    def _fields(self) -> dict[str, Field]:
        """Without their cells yet."""
        fields = [
            Field(f"{kind} across", [], "axis", hint=HINTS.get(kind, ""))
            for kind in dict.fromkeys(k for own in self.frame.outlines for k in own.kinds)
        ]
        fields += [
            Field(margin.name, [], "axis", margin.caption, column=margin.column)
            for margin in self.frame.margins
        ]
        fields += [Field(name, [], "title") for name in (*TITLES, CORNER, *self.frame.pointed)]
        fields += [Field(HALF, [], "axis", hint="weeks"), Field(PART, [], "axis", hint="subgroup")]
        for name, caption in self.columns.captions.items():
            fields.append(Field(name, [], "column" if caption else "part", caption))
        found: dict[str, Field] = {}
        for each in (*fields, Field(CELL, [], CELL)):
            found.setdefault(each.name, each)
        return found

    def _classes(self, table: Table) -> Iterator[Stack]:
        """The others are left out of the table, with the cause."""
        texts = [stack.lines[0].text for stack in self.stacks]
        are_numbered = 2 * sum(bool(_NUMBER.fullmatch(text)) for text in texts) > len(texts)
        are_short = 2 * sum(len(text) < 3 for text in texts) > len(texts)
        for stack in self.stacks:
            if cause := _why_no_class(stack, are_numbered, are_short):
                table.left_out[cause].append(self.board.source(stack.lines[0]))
            else:
                yield stack

    def table(self, interview: Interview) -> Table:
        kinds = self.frame.outlines[0].kinds
        shown = (kind for kind in kinds if kind != PERIODS or TIMES not in kinds)
        table = Table(tuple(kind for kind in shown if kind in ACROSS))
        rows = self._ask_about_rows(interview)
        cuts = self._cuts()
        records: list[Record] = []
        for stack in self._classes(table):
            own = list(self._records(stack, rows, cuts))
            table.merges_periods |= len(stack.lines) == 1 < len(own) and has_several_times(own)
            records += own
        table.sources = [record[CELL].places[0] for record in records]
        empty = {
            tuple(entry.text for entry in record.values()): record
            for grid in self.frame.grids
            for record in self._empty_periods(grid)
        }
        table.sources += [min(own.values()).places[0] for own in empty.values()]
        fill(table, self._fields(), [*without_dittos(records), *empty.values()])
        table.labels = set(map(self.board.source, self._labels()))
        names = table.named(f"{NAMES} across")
        if names and any(len(stack.columns) > 1 for stack in self.stacks):
            pairs = set(zip(table.sources, names.cells, strict=True))
            names.is_shared = len(pairs) > 1.05 * len(set(table.sources))
        return table

    def _labels(self) -> list[Cell]:
        headers = [row for outline in self.frame.outlines for row, _ in outline.headers]
        labels = [cell for row in headers for cell in self.board.across(row)]
        labels += [cell for own in self.frame.margins for cell in self.board.down(own.column)]
        rows = {row for grid in self.frame.grids for row in grid.rows}.union(headers)
        return [cell for cell in (*labels, *self.board.letters) if cell.top in rows]


def _why_no_class(stack: Stack, are_numbered: bool, are_short: bool) -> Message | None:
    text = stack.lines[0].text
    if isinstance(text, Struck) and not text:
        return Message("it is struck out")
    if isinstance(text, Suspect):
        return text.message
    if _NUMBER.fullmatch(text) and len(stack.lines) == 1 and not are_numbered:
        return Message("it holds only a number")
    if len(text) == len(stack.lines) == 1 and text.isalpha() and not are_short:
        return Message("it holds only a letter")
    return Message("it is a break or a reservation") if is_break(text) else None
