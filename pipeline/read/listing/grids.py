"""A sheet as one or more grids. Each cell that holds a class becomes a record, with the labels of
its row and its column.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby, pairwise
from typing import NamedTuple

from pipeline.read.grid import Struck, column_letter
from pipeline.read.listing import axes
from pipeline.read.listing.axes import Header
from pipeline.read.listing.clock import is_time_label, time_kind
from pipeline.read.listing.days import possible_days
from pipeline.read.listing.questions import Interview
from pipeline.read.listing.sheets import LINES_ABOVE, Cells, Line, Sheet, Source
from pipeline.read.listing.table import Field, Table, is_blank
from pipeline.read.listing.words import BREAKS, hints_of, words_of
from stages.messages import Message

CELL = "cell"
HALF = "half of the cell"
ACROSS = {
    "days": Message("days"),
    "times": Message("times"),
    "periods": Message("periods"),
    "names": Message("names"),
}
HINTS = {"days": "day", "times": "time", "periods": "period"}
Labels = dict[str, str]


@dataclass
class Block:
    """One grid."""

    header: Header
    titles: list[str]  # the nearest first
    lines: list[Line] = field(default_factory=list)


class Stack(NamedTuple):
    """The cells that have the same labels: mostly one, but a period may have several rows."""

    labels: Labels
    cells: list[tuple[Source, str]]  # one for each row


def _titles(lines: list[Line], header: Header) -> list[str]:
    """Takes the lone texts off the end of the lines above a header."""
    titles: list[str] = []
    while lines and len(lines[-1].texts) <= 2 and len(titles) < 3:
        if any(is_time_label(text) for text in lines[-1].texts):
            break
        cells = lines[-1].cells
        is_in_grid = any(cells[: header.columns[0]]) and any(cells[at] for at in header.columns)
        if is_in_grid and len(lines[-1].texts) == 2 and not lines[-1].texts[0].endswith(":"):
            break
        titles.append(" ".join(lines.pop().texts))
    return titles


def _blocks(sheet: Sheet, named: Sequence[str], names: Header | None) -> list[Block]:
    blocks: list[Block] = []
    above: list[Line] = []
    index = 0
    while index < len(sheet.lines) and (blocks or index < LINES_ABOVE):
        line = sheet.lines[index]
        lines = blocks[-1].lines if blocks else above
        if names:
            is_header = line is names.line or (bool(blocks) and _is_like(line, names))
            header = axes.names_in(line, names.columns[0]) if is_header else None
        else:
            header = axes.header_at(sheet.lines, index, named)
        if header and header.columns:
            blocks.append(Block(header, _titles(lines, header)))
            index += header.height
        else:
            lines.append(line)
            index += 1
    return blocks


def _is_like(line: Line, header: Header) -> bool:
    margin = header.line.cells[: header.columns[0]]
    is_captioned = any(map(hints_of, margin)) and line.cells[: len(margin)] == margin
    return is_captioned or line.cells[len(margin) :] == header.line.cells[len(margin) :]


def _panels(sheet: Sheet, named: Sequence[str]) -> list[Sheet]:
    """Grids that stand side by side show in a header that has the week twice."""
    for line in sheet.lines[:LINES_ABOVE]:
        if days := axes.days_across(line, named):
            first = next(iter(days.values()))
            ends = [
                column + 1
                for column, later in pairwise(days)
                if days[later] == first != days[column] and later > column + 1
            ]
            cuts = pairwise([0, *ends, sheet.width])
            return [sheet.only(range(*cut)) for cut in cuts] if ends else [sheet]
    return [sheet]


def _is_break(text: str) -> bool:
    words = words_of(text)
    is_spaced_out = len(words) > 3 and "".join(words) in BREAKS
    return (
        is_spaced_out
        or (0 < len(words) <= 4 and words[0] in BREAKS and words[0] != "free")
        or (0 < len(words) <= 2 and words[-1] in BREAKS)
    )


class _Stacks:
    """Walks through the grids of a sheet."""

    def __init__(self, sheet: Sheet, kinds: dict[str, Field]) -> None:
        self.sheet, self.kinds = sheet, kinds

    def _margins(self, block: Block) -> dict[int, str]:
        """The columns that label the rows, and the names of their fields."""
        across = {column for labels in block.header.across.values() for column in labels}
        margins: dict[int, str] = {}
        for column, caption in enumerate(block.header.line.cells):
            is_outside = column < min(across) or (column > max(across) and caption)
            if is_outside and any(line.cells[column] for line in block.lines):
                name = f"labels {column_letter(len(margins))}"
                margins[column] = name
                self.kinds.setdefault(name, Field(name, [], "axis", caption, column=column))
        return margins

    def _labelled(self, block: Block) -> Iterator[tuple[Labels, Line]]:
        """Labels that are written once hold for the rows below."""
        margins = self._margins(block)
        labels = {f"title {n}": text for n, text in enumerate(block.titles, 1)}
        for line in block.lines:
            own = {name: line.cells[at] for at, name in margins.items() if line.cells[at]}
            if len(line.texts) == 1 and own and self._is_heading(line, block, margins):
                is_under_a_day = possible_days(labels.get("title 1", "")) and not possible_days(
                    line.texts[0]
                )
                labels = labels | {"title 2" if is_under_a_day else "title 1": line.texts[0]}
                continue
            if own:
                first = min(at for at in margins if line.cells[at])
                inner = {name: "" for at, name in margins.items() if at > first}
                labels = labels | inner | own
            yield labels, line

    def _is_heading(self, line: Line, block: Block, margins: dict[int, str]) -> bool:
        text = line.texts[0]
        if is_time_label(text) or text.isdecimal() or _is_break(text):
            return False
        if any(line.cells[at] for at in block.header.columns):
            return True  # it is merged across the grid
        column = next(at for at in margins if line.cells[at])
        others = [each.cells[column] for each in block.lines if each.cells[column]]
        if 2 * sum(map(is_time_label, others)) > len(others):
            return True
        are_days = 2 * sum(bool(possible_days(cell)) for cell in others) > len(others)
        return are_days != bool(possible_days(text))

    def _columns(self, block: Block) -> Iterator[tuple[Labels, list[int]]]:
        """Each column's labels. Columns for a class's course and its room count as one."""
        across = dict(block.header.across)
        are_parts = len(across) > 1 and axes.are_fields(across.get("names", {}))
        if are_parts:
            del across["names"]
        for kind in across:
            name = f"{kind} across"
            self.kinds.setdefault(name, Field(name, [], "axis", hint=HINTS.get(kind, "")))

        def labels_of(column: int) -> Labels:
            return {f"{kind} across": labels[column] for kind, labels in across.items()}

        for labels, same in groupby(block.header.columns, labels_of):
            columns = list(same)
            if are_parts or self._ends_in_rooms(block, columns):
                yield labels, columns
            else:
                yield from ((labels, [column]) for column in columns)

    def _ends_in_rooms(self, block: Block, columns: list[int]) -> bool:
        cells = [line.cells[columns[-1]] for line in block.lines if line.cells[columns[-1]]]
        are_numbers = [len(cell) < 8 and bool(re.search(r"\d", cell)) for cell in cells]
        return len(columns) > 1 and 2 * sum(are_numbers) > len(cells)

    def _cell(self, line: Line, columns: list[int]) -> tuple[Source, str]:
        texts = list(dict.fromkeys(line.cells[at] for at in columns if line.cells[at]))
        text = line.cells[columns[0]] if len(columns) == 1 else "\n".join(texts)
        return self.sheet.source(line.number, columns[0]), text

    def of(self, block: Block) -> Iterator[Stack]:
        columns = list(self._columns(block))
        for down, same in groupby(self._labelled(block), lambda each: each[0]):
            lines = [line for _, line in same]
            for across, own in columns:
                yield Stack(down | across, [self._cell(line, own) for line in lines])


def _ask_about_rows(stacks: list[Stack], interview: Interview) -> str:
    """What it means that a period has several rows."""
    filled = [stack.cells for stack in stacks if any(text for _, text in stack.cells)]
    cut = [cells for cells in filled if len({source for source, _ in cells}) > 1]
    if not cut:
        return "classes"
    options = {
        "classes": Message("classes of their own"),
        "lines": Message("the lines of one class"),
        "weeks": Message("the upper one is for odd weeks, and the lower one for even weeks"),
        "weeks-swapped": Message("the upper one is for even weeks, and the lower one for odd"),
    }
    in_two = Counter(len(cells) for cells in filled).most_common(1)[0][0] == 2
    tops = {cells[0][1] for cells in cut} - {""}
    lower = [text for cells in cut for _, text in cells[1:] if text]
    are_full = 3 * sum(bool(cells[0][1] and cells[1][1]) for cells in cut) > 2 * len(cut)
    likeliest = "classes"
    if are_full and tops.isdisjoint(lower) and not any("\n" in text for text in lower):
        likeliest = "lines"
    elif in_two and any(len(cells) == 2 and cells[0] == cells[1] for cells in filled):
        likeliest = "weeks"
    cell = Cells(sources=(cut[0][0][0],))
    question = Message("A period has several rows, as at {cell}. What are they?", cell=cell)
    return interview.ask("rows", question, {likeliest: options[likeliest]} | options)


def _classes(stack: Stack, rows: str) -> Iterator[tuple[Source, Labels]]:
    cells = list(dict.fromkeys(stack.cells))
    filled = [(source, text) for source, text in cells if text or isinstance(text, Struck)]
    if not filled:
        yield cells[0][0], stack.labels  # it still tells of a period
    elif rows == "lines" and len(filled) > 1:
        yield filled[0][0], stack.labels | {CELL: "\n".join(text for _, text in filled)}
    elif rows.startswith("weeks") and len(cells) == 2:
        halves = ("odd", "even") if rows == "weeks" else ("even", "odd")
        for (source, text), half in zip(cells, halves, strict=True):
            if text:
                yield source, stack.labels | {CELL: text, HALF: half}
    else:
        yield from ((source, stack.labels | {CELL: text}) for source, text in filled)


def _table(stacks: list[Stack], kinds: dict[str, Field], interview: Interview) -> Table:
    table = Table(tuple(kind for name in kinds for kind in ACROSS if name == f"{kind} across"))
    rows = _ask_about_rows(stacks, interview)
    records = []
    periods: dict[Source, set[str]] = {}
    for stack in stacks:
        for source, record in _classes(stack, rows):
            text = record.get(CELL, "")
            if isinstance(text, Struck) and not text:
                table.left_out[Message("it is struck out")].append(source)
            elif _is_break(text):
                table.left_out[Message("it is a break or a reservation")].append(source)
            else:
                records.append(record if not is_blank(text) else record | {CELL: ""})
                table.sources.append(source)
                times = {label for label in stack.labels.values() if is_time_label(label)}
                periods.setdefault(source, set()).update(
                    times or {stack.labels.get("periods across", "")}
                )
    table.merges_periods = any(len(own) > 1 for own in periods.values())
    kinds |= {f"title {n}": Field(f"title {n}", [], "title") for n in (1, 2, 3)}
    kinds |= {HALF: Field(HALF, [], "axis", hint="weeks"), CELL: Field(CELL, [], "cell")}
    for name, kind in kinds.items():
        if any(cells := [record.get(name, "") for record in records]):
            table.fields.append(replace(kind, cells=cells))
    return table


def _holds_classes(stacks: list[Stack]) -> bool:
    """Ticks or times under the days belong to a list."""
    texts = [text for stack in stacks for _, text in stack.cells if text]
    are_marks = [
        len(text) < 2 or text.casefold() in ("yes", "no", "true", "false") for text in texts
    ]
    are_times = [bool(time_kind(text)) and is_time_label(text) for text in texts]
    has_times = any(
        is_time_label(label) for stack in stacks[:200] for label in stack.labels.values()
    )
    if 2 * sum(are_marks) > len(texts):
        return has_times and len(stacks[0].labels) < 5 and len(set(texts)) > 2
    return bool(texts) and 2 * sum(are_times) <= len(texts)


def as_grid(
    sheet: Sheet, named: Sequence[str], interview: Interview, names: Header | None = None
) -> Table | None:
    """With days or times across, or else with these `names`."""
    kinds: dict[str, Field] = {}
    stacks = [
        stack
        for panel in ([sheet] if names else _panels(sheet, named))
        for block in _blocks(panel, named, names)
        for stack in _Stacks(panel, kinds).of(block)
    ]
    return _table(stacks, kinds, interview) if _holds_classes(stacks) else None
