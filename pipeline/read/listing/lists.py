"""A sheet as a list: a header, and under it a row for each class."""

import re
from bisect import bisect
from collections.abc import Mapping
from itertools import accumulate

from pipeline.read.dates import dates_in
from pipeline.read.grid import as_typed, column_letter
from pipeline.read.listing.clock import time_kind
from pipeline.read.listing.days import SHORT_NAMES, days_among
from pipeline.read.listing.grids.axes import DATES, DAYS, kind_of
from pipeline.read.listing.sets import DAYS_COLUMNS, unfold
from pipeline.read.listing.sheets import LINES_ABOVE, Line, Sheet, Source
from pipeline.read.listing.table import OWN_ROW, Field, Table, is_blank, is_ditto
from pipeline.read.listing.words import hints_of
from stages.messages import Message

HEADING = "heading"
NOT_TICKED = ("n", "no", "0", "false", "f")


def _known(line: Line) -> int:
    return sum(bool(hints_of(cell)) and not re.search(r"\d\d", cell) for cell in line.texts)


def _is_plainly_a_header(line: Line, widest: int) -> bool:
    kinds = {hints_of(cell) for cell in line.texts if len(cell) < 40 and not re.search(r"\d", cell)}
    is_wide = 2 * len(line.texts) > widest
    return is_wide and len(kinds) > 4 and 2 * _known(line) > len(line.texts)


def _is_data(line: Line) -> bool:
    numbers = sum(any(map(str.isdigit, cell)) and not hints_of(cell) for cell in line.texts)
    has_time = any(time_kind(cell) or dates_in(cell) for cell in line.texts)
    if all(map(str.isdecimal, line.texts)):
        return False  # the numbers of the columns
    return has_time or 3 * numbers >= len(line.texts)


def _header_index(lines: list[Line], first_row: int) -> int:
    """The header is the line with most known words, or else the last full one above the data.

    -1 if there is none.
    """
    top = lines[:LINES_ABOVE]
    widest = max(len(line.texts) for line in top)
    first_data = next(
        (
            at
            for at, line in enumerate(top)
            if line.number == first_row or _is_data(line) and 2 * len(line.texts) > widest
        ),
        len(top),
    )
    merits = {
        at: (sum(bool(hints_of(cell)) for cell in line.texts if len(cell) < 60), len(line.texts))
        for at, line in enumerate(top[:first_data])
        if len(line.texts) > 1
    }
    above = [line for line in top if not first_row or line.number < first_row]
    if plain := [at for at, line in enumerate(above) if _is_plainly_a_header(line, widest)]:
        return max(plain[:2], key=lambda at: _known(top[at])) if plain[0] < first_data else plain[0]
    if first_data == len(top):  # without times, a class could pass for the header
        wide = [at for at, (_, width) in merits.items() if 2 * width > widest]
        merits = {at: merit for at, merit in merits.items() if at <= min(wide, default=0) + 1}
    return max(merits, key=merits.__getitem__, default=-1)


def _is_second_header(line: Line, header: Line) -> bool:
    """Like `from` and `to` under `Time`."""
    new = [cell for cell, above in zip(line.cells, header.cells, strict=True) if cell != above]
    new = [cell for cell in new if cell]
    is_known = [bool(hints_of(cell)) and not any(map(str.isdigit, cell)) for cell in new]
    has_gaps = len(header.texts) < sum(map(any, zip(line.cells, header.cells, strict=True)))
    return has_gaps and len(new) > 1 and all(is_known)


def _headers(lines: list[Line], index: int) -> tuple[list[str], list[Line]]:
    """Each column's header, and the lines that make them."""
    if index < 0:
        return [""] * len(lines[0].cells), []
    header = lines[index]
    if index + 1 < len(lines) and _is_second_header(second := lines[index + 1], header):
        both = zip(header.cells, second.cells, strict=True)
        return [" ".join(dict.fromkeys(filter(None, pair))) for pair in both], [header, second]
    return header.cells, [header]


def _is_heading(line: Line, sheet: Sheet) -> bool:
    """A lone text at the left or across the sheet, like a day's or a group's name."""
    is_merged = sum(map(bool, line.cells)) > 1
    below = sheet.corners.get((line.number + 1, 0), (line.number + 1, 0))
    if not is_merged and (
        sheet.source(line.number, 0).row < line.number or below[0] <= line.number
    ):
        return False  # it is merged down beside the rows that it holds for
    return len(line.texts) == 1 and sheet.width > 2 and (is_merged or bool(line.cells[0]))


def _days_from_columns(table: Table) -> None:
    """Columns for Monday to Friday, which hold a tick or the class's times."""
    headers = [each.header for each in table.fields]
    days = days_among(headers)
    if len(days) < 5 and "MTW" in "".join(header[:1] * (len(header) < 3) for header in headers):
        first = next(at for at, header in enumerate(headers) if header in ("M", "Mo"))
        letters = [at for at in range(first, len(headers)) if 0 < len(headers[at]) < 3]
        days = {at: at - first for at in letters if at - first < 7}
    if len(set(days.values())) < 4:
        return
    columns = {table.fields[at]: SHORT_NAMES[day] for at, day in days.items()}
    cells = []
    for index in range(len(table)):
        own = [(day, each.cells[index]) for each, day in columns.items()]
        held = [
            f"{day} {cell}" if re.match(r"\d\d?\D+\d", cell) else day
            for day, cell in own
            if not is_blank(cell) and (cell.casefold() not in NOT_TICKED or cell[0] == day[0])
        ]
        cells.append(" ".join(held))
    places = (
        [tuple(place for each in columns for place in each.places[0])] * len(table) if cells else []
    )
    table.fields = [each for each in table.fields if each not in columns]
    table.add_field(Field(DAYS_COLUMNS, cells, header="days", places=places))


def _numbers_the_columns(line: Line) -> bool:
    return len(line.texts) > 3 and line.texts == [str(n + 1) for n in range(len(line.texts))]


def _without_dittos(cells: list[str]) -> list[str]:
    if not any(map(is_ditto, set(cells))):
        return cells
    return list(accumulate(cells, lambda above, cell: above if is_ditto(cell) else cell))


def _above(sheet: Sheet, index: int) -> dict[int, str]:
    """What the line above the header says of each column, like `Final exam` over three."""
    if index < 1 or len((line := sheet.lines[index - 1]).texts) < 2:
        return {}
    return dict(enumerate(line.cells))


def as_list(sheet: Sheet, pointed: Mapping[int, str] = {}, first_row: int = 0) -> Table:
    """`pointed` has the meanings of a user's example by column, and `first_row` is its row."""
    table = Table()
    index = _header_index(sheet.lines, first_row)
    headers, header_lines = _headers(sheet.lines, index)
    start = index + len(header_lines) if header_lines else 0
    repeated = [line.cells for line in header_lines]
    above = [line for line in sheet.lines[: max(index, 0)] if len(line.texts) == 1]
    body: list[Line] = []
    lone = above[-1:]
    for line in sheet.lines[start:]:
        if line.cells in repeated or (not body and _numbers_the_columns(line)):
            header_lines.append(line)
        elif _is_heading(line, sheet):
            lone.append(line)
        else:
            body.append(line)
    table.sources = [Source(sheet.name, line.number) for line in body]
    table.labels = {each for line in header_lines for each in _sources(sheet, line)}
    for at, header in enumerate(headers):
        cells = _without_dittos([line.cells[at] for line in body])
        header = " ".join(as_typed(header).split())
        if header or any(cells):
            name = header or f"column {column_letter(at)}"
            places = [(Source(sheet.name, OWN_ROW, at),)] * len(body)
            table.add_field(Field(name, cells, header=header, column=at, places=places))
    _add_headings(table, sheet, lone, header_lines[0].number if header_lines else 0)
    if not unfold(table, _above(sheet, index), pointed):
        _days_from_columns(table)
    return table


def _sources(sheet: Sheet, line: Line) -> list[Source]:
    return [sheet.source(line.number, at) for at, text in enumerate(line.cells) if text]


def _add_headings(table: Table, sheet: Sheet, lone: list[Line], header: int) -> None:
    """A lone text holds for the rows under it. Days do so beside whatever else parts their rows."""
    days = [line for line in lone if kind_of(line.texts[0]) in (DAYS, DATES)]
    others = [line for line in lone if line not in days] if len(days) > 1 else lone
    for own in filter(None, (days if len(days) > 1 else [], others)):
        numbers = [line.number for line in own]
        above = [bisect(numbers, source.row) for source in table.sources]
        texts = ["", *(line.texts[0] for line in own)]
        places = [(), *(tuple(_sources(sheet, line)[:1]) for line in own)]
        cells = [texts[at] for at in above]
        table.add_field(Field(HEADING, cells, "title", places=[places[at] for at in above]))
        used = set(cells)
        for line in own:
            if line.number > header and (len(used) < 2 or line.texts[0] not in used):
                source = Source(sheet.name, line.number)
                table.left_out[Message("it holds just one text")].append(source)
