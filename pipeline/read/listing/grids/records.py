"""A sheet's grids as a table: a record for each class in each period, with its labels."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from pipeline.read.grid import Struck, Suspect
from pipeline.read.listing.clock import is_time_label
from pipeline.read.listing.grids.axes import DATES, DAYS, PERIODS, TIMES, kind_of
from pipeline.read.listing.grids.board import Board, Cell
from pipeline.read.listing.grids.columns import Columns, Place, spans_with
from pipeline.read.listing.grids.frame import CORNER, Frame, Grid
from pipeline.read.listing.grids.margins import Labels
from pipeline.read.listing.grids.outline import NAMES, SUBGROUPS, Outline
from pipeline.read.listing.grids.stacks import Lines, Stack, Stacker, bands_of, columns_of
from pipeline.read.listing.grids.titles import TITLES, Spot, as_labels
from pipeline.read.listing.questions import Interview
from pipeline.read.listing.sheets import Cells
from pipeline.read.listing.table import Field, Table, is_blank, is_ditto
from pipeline.read.listing.words import is_break
from stages.messages import Message

CELL = "cell"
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
Record = dict[str, list[Cell]]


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


class Records:
    def __init__(self, board: Board, layout: GridLayout, named: Sequence[str]) -> None:
        self.board = board
        self.frame = Frame(board, layout.outline, named, layout.titles, layout.asides)
        grids = self.frame.grids
        self.bands = {id(grid): bands_of(grid) for grid in grids}
        self.columns = Columns(board, grids, dict(layout.columns))
        self.sets = {id(grid): self.columns.sets_in(grid) for grid in grids}
        filled = [each for grid in grids for each in columns_of(board, grid, self.sets[id(grid)])]
        self.stacker = Stacker(filled, layout.lines)
        self.stacks = self.stacker.stacks("")

    def _bands(self, stack: Stack) -> list[range]:
        bands = self.bands[id(stack.grid)]
        return list(dict.fromkeys(bands[row] for row in stack.rows if row in bands))

    def _likeliest_rows(self, cut: list[Stack]) -> str:
        # In a document, only the periods that need two rows may have them.
        high = [stack for stack in self.stacks if len(self._bands(stack)[0]) > 1]
        halves = Counter(_half(stack, self._bands(stack)[0]) for stack in high)
        are_lines = any(len(stack.lines) > 1 for stack in self.stacks)
        heights = Counter(len(self._bands(stack)[0]) for stack in high)
        height = max(heights, key=heights.__getitem__, default=1)
        texts = Counter(
            (stack.lines[0].text, stack.columns[0], self._bands(stack)[0]) for stack in cut
        )
        weekly = halves[None] + sum(count > 1 for count in texts.values())
        has_halves = halves[1] or (halves[0] and not are_lines)
        if height % 2 == 0 and has_halves and 10 * weekly >= len(high):
            return "weeks"
        return "lines" if are_lines else "classes"

    def _ask_about_rows(self, interview: Interview) -> str:
        """What it means that a period has several rows."""
        cut = [
            stack
            for stack in self.stacks
            if len(stack.lines) > 1 or len(stack.rows) < len(self._bands(stack)[0])
        ]
        if not cut:
            return "classes"
        likeliest = self._likeliest_rows(cut)
        cell = Cells(sources=(self.board.source(cut[0].lines[0]),))
        question = Message("A period has several rows, as at {cell}. What are they?", cell=cell)
        is_shown = likeliest == "lines" and self.stacker.shown.count > 1
        rows = interview.ask("rows", question, {likeliest: ROWS[likeliest]} | ROWS, is_shown)
        if rows == "classes" or (rows == "lines" and all(len(s.lines) < 2 for s in self.stacks)):
            self.stacks = self.stacker.stacks(rows)
        return rows

    def _cuts(self) -> dict[str, list[int]]:
        """Where a group's columns are cut by classes that only a part of it has."""
        cuts, whole = defaultdict(set), set()
        for stack in self.stacks:
            for name, span, own in self._parts(stack):
                if own == span:
                    whole.add(name)
                else:
                    cuts[name] |= {0, span.index(own[0]), span.index(own[-1]) + 1} - {len(span)}
        return {name: sorted(own) for name, own in cuts.items() if whole}

    def _parts(self, stack: Stack) -> Iterator[tuple[str, list[int], list[int]]]:
        """Each name that it is under, the columns for that name's classes, and its own."""
        grid = stack.grid
        courses = {each.course for each in self.sets[id(grid)]}
        for column in stack.columns:
            if list(grid.columns[column]) == [f"{NAMES} across"]:
                span = [at for at in spans_with(grid, column) if at in courses]
                if len(span) > 1:
                    name = grid.columns[column][f"{NAMES} across"].text
                    yield name, span, [at for at in span if at in stack.columns]

    def _records(self, stack: Stack, rows: str, cuts: dict[str, list[int]]) -> Iterator[Record]:
        parts = {}
        for name, span, own in self._parts(stack) if cuts else ():
            if own != span:
                numbers = (sum(cut <= span.index(at) for cut in cuts[name]) for at in own)
                parts |= dict(zip(own, numbers, strict=True))
        first, bands = stack.lines[0], self._bands(stack)
        for band in bands:
            marks: Labels = {}
            if rows.startswith("weeks") and (half := _half(stack, band)) is not None:
                marks[HALF] = first._replace(text=("odd", "even")[half ^ (rows != "weeks")])
            down = stack.grid.rows[band.start] | marks
            for column in stack.columns:
                labels = down | stack.grid.columns[column]
                if column in parts:
                    labels[PART] = first._replace(text=str(parts[column]))
                own = {name: [cell] for name, cell in labels.items()}
                yield own | stack.beside | {CELL: sorted(stack.lines, key=lambda c: c[1:3])}

    def _empty_periods(self, grid: Grid) -> Iterator[Record]:
        """A period without a class still tells of the day's bells."""
        names = {f"{TIMES} across", *(m.name for m in self.frame.margins if m.kind == TIMES)}
        for labels in (*grid.rows.values(), *grid.columns.values()):
            own = {name: [cell] for name, cell in labels.items() if name in names}
            if any(kind_of(cells[0].text) == TIMES for cells in own.values()):
                yield own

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

    def table(self, interview: Interview) -> Table:
        kinds = self.frame.outlines[0].kinds
        shown = (kind for kind in kinds if kind != PERIODS or TIMES not in kinds)
        table = Table(tuple(kind for kind in shown if kind in ACROSS))
        rows = self._ask_about_rows(interview)
        cuts = self._cuts()
        numbers = sum(bool(_NUMBER.fullmatch(stack.lines[0].text)) for stack in self.stacks)
        are_numbered = 2 * numbers > len(self.stacks)
        records = []
        for stack in self.stacks:
            source, text = self.board.source(stack.lines[0]), stack.lines[0].text
            if isinstance(text, Struck) and not text:
                table.left_out[Message("it is struck out")].append(source)
            elif isinstance(text, Suspect):
                table.left_out[text.message].append(source)
            elif _NUMBER.fullmatch(text) and len(stack.lines) == 1 and not are_numbered:
                table.left_out[Message("it holds only a number")].append(source)
            elif is_break(text):
                table.left_out[Message("it is a break or a reservation")].append(source)
            else:
                own = list(self._records(stack, rows, cuts))
                table.merges_periods |= len(stack.lines) == 1 and _has_several_times(own)
                records += own
        table.sources = [self.board.source(record[CELL][0]) for record in records]
        empty = {
            tuple(cells[0].text for cells in record.values()): record
            for grid in self.frame.grids
            for record in self._empty_periods(grid)
        }
        records += empty.values()
        table.sources += [self.board.source(min(own.values())[0]) for own in empty.values()]
        self._fill(table, _without_dittos(records))
        if names := table.named(f"{NAMES} across"):
            pairs = set(zip(table.sources, names.cells, strict=True))
            names.is_shared = len(pairs) > 1.05 * len(set(table.sources))
        return table

    def _fill(self, table: Table, records: list[Record]) -> None:
        fields = self._fields()
        for name in {name for record in records for name in record} - fields.keys():
            fields[name] = Field(name, [], "axis")
        source = self.board.source
        for name, each in fields.items():
            cells = [record.get(name, ()) for record in records]
            if any(cells):
                each.cells = list(map(_text, cells))
                each.places = [tuple(map(source, own)) for own in cells]
                each.cells = (
                    as_labels(each.cells) if each.origin in ("axis", "title") else each.cells
                )
                table.fields.append(each)
        headers = [row for outline in self.frame.outlines for row, _ in outline.headers]
        labels = [cell for row in headers for cell in self.board.across(row)]
        labels += [cell for own in self.frame.margins for cell in self.board.down(own.column)]
        last = {row for grid in self.frame.grids for row in grid.rows}.union(headers)
        table.labels = {source(cell) for cell in labels if cell.top in last}


def _text(cells: Sequence[Cell]) -> str:
    if len(cells) == 1:
        return cells[0].text
    return "\n".join(dict.fromkeys(cell.text for cell in cells if not is_blank(cell.text)))


def _time_of(record: Record) -> tuple[str, ...]:
    labels = (cells[0].text for name, cells in record.items() if name.startswith("labels"))
    across = (record[name][0].text for name in ("times across", "periods across") if name in record)
    return (*filter(is_time_label, labels), *across)


def _has_several_times(records: list[Record]) -> bool:
    return len(set(map(_time_of, records))) > 1


def _without_dittos(records: list[Record]) -> list[Record]:
    """A ditto repeats the class of the period before."""
    latest: dict[int, list[Cell]] = {}
    for record in records:
        if cells := record.get(CELL):
            is_across = "times across" in record or "periods across" in record
            line = cells[0].top if is_across else cells[0].left
            if is_ditto(cells[0].text) and line in latest:
                record[CELL] = [cells[0]._replace(text=_text(latest[line]))]
            latest[line] = record[CELL]
    return records
