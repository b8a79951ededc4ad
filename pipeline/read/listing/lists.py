"""A sheet as a list: a header, and under it a row for each class."""

from collections import Counter

from pipeline.read.dates import dates_in
from pipeline.read.grid import as_typed, column_letter
from pipeline.read.listing.clock import time_kind
from pipeline.read.listing.days import SHORT_NAMES, days_among
from pipeline.read.listing.sheets import LINES_ABOVE, Line, Sheet, Source
from pipeline.read.listing.table import Field, Table, is_blank
from pipeline.read.listing.words import hints_of
from stages.messages import Message

NOT_TICKED = ("n", "no", "0", "false", "f")


def _is_data(line: Line) -> bool:
    numbers = sum(any(map(str.isdigit, cell)) and not hints_of(cell) for cell in line.texts)
    has_time = any(time_kind(cell) or dates_in(cell) for cell in line.texts)
    return has_time or 3 * numbers >= len(line.texts)


def _header_index(lines: list[Line]) -> int:
    """The header is the line with most known words, or else the last full one above the data.

    -1 if there is none.
    """
    top = lines[:LINES_ABOVE]
    widest = max(len(line.texts) for line in top)
    first_data = next(
        (at for at, line in enumerate(top) if _is_data(line) and 2 * len(line.texts) > widest),
        len(top),
    )
    merits = {
        at: (sum(bool(hints_of(cell)) for cell in line.texts if len(cell) < 60), len(line.texts))
        for at, line in enumerate(top[:first_data])
        if len(line.texts) > 1
    }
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
            f"{day} {cell}" if time_kind(cell) else day
            for day, cell in own
            if not is_blank(cell) and (cell.casefold() not in NOT_TICKED or cell[0] == day[0])
        ]
        cells.append(" ".join(held))
    table.fields = [each for each in table.fields if each not in columns]
    table.add_field(Field("the days' columns", cells, header="days"))


def as_list(sheet: Sheet) -> Table:
    table = Table()
    index = _header_index(sheet.lines)
    headers, header_lines = _headers(sheet.lines, index)
    start = index + len(header_lines) if header_lines else 0
    repeated = [line.cells for line in header_lines]
    above = [line for line in sheet.lines[: max(index, 0)] if len(line.texts) == 1]
    heading = above[-1].texts[0] if above else ""
    body, headings = [], []
    lone: list[Line] = []
    for line in sheet.lines[start:]:
        if line.cells in repeated:
            continue
        if _is_heading(line, sheet):
            heading = line.texts[0]
            lone.append(line)
        else:
            body.append(line)
            headings.append(heading)
    table.sources = [Source(sheet.name, line.number) for line in body]
    for at, header in enumerate(headers):
        cells = [line.cells[at] for line in body]
        header = " ".join(as_typed(header).split())
        if header or any(cells):
            name = header or f"column {column_letter(at)}"
            table.add_field(Field(name, cells, header=header, column=at))
    table.add_field(Field("heading", headings, "title"))
    used = Counter(headings)
    for line in lone:
        if len(used) < 2 or line.texts[0] not in used:
            source = Source(sheet.name, line.number)
            table.left_out[Message("it holds just one text")].append(source)
    _days_from_columns(table)
    return table
