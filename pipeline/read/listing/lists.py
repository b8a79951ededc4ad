"""A sheet as a list: a header, and under it a row for each class."""

import re
from bisect import bisect
from collections.abc import Mapping

from pipeline.read.grid import as_typed, column_letter
from pipeline.read.listing.days import SHORT_NAMES, days_among
from pipeline.read.listing.grids.axes import DATES, DAYS, kind_of
from pipeline.read.listing.list_lines import ListLines, lines_of
from pipeline.read.listing.sets import DAYS_COLUMNS, unfold
from pipeline.read.listing.sheets import Line, Sheet, Source
from pipeline.read.listing.side_by_side import side_by_side
from pipeline.read.listing.table import OWN_ROW, Field, Table, is_blank, is_ditto
from stages.messages import Message

HEADING = "heading"
NOT_TICKED = ("n", "no", "0", "false", "f")
ABOVE = Message("it stands above the header")
LONE = Message("it holds just one text")


def _days_among(headers: list[str]) -> dict[int, int]:
    """Single letters are days if they begin with M, T and W."""
    days = days_among(headers)
    initials = "".join(header[:1] for header in headers if len(header) < 3)
    first = next((at for at, header in enumerate(headers) if header in ("M", "Mo")), None)
    if len(days) >= 5 or "MTW" not in initials or first is None:
        return days
    week = range(first, min(first + 7, len(headers)))
    return {at: at - first for at in week if 0 < len(headers[at]) < 3}


def _days_from_columns(table: Table) -> None:
    """Columns for Monday to Friday, which hold a tick or the class's times."""
    days = _days_among([each.header for each in table.fields])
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


def _without_dittos(cells: list[str]) -> list[str]:
    dittos = set(filter(is_ditto, set(cells)))
    found = cells[:1]
    for cell in cells[1:]:
        found.append(found[-1] if cell in dittos else cell)
    return found


def _sources(sheet: Sheet, line: Line) -> list[Source]:
    return [sheet.source(line.number, at) for at, text in enumerate(line.cells) if text]


def _add_headings(table: Table, sheet: Sheet, lines: ListLines) -> None:
    """A lone text holds for the rows under it. Days do so beside whatever else parts their rows."""
    days = [line for line in lines.headings if kind_of(line.texts[0]) in (DAYS, DATES)]
    days = days if len(days) > 1 else []
    others = [line for line in lines.headings if line not in days]
    top = min((line.number for line in lines.header_lines + lines.rows), default=0)
    for own in filter(None, (days, others)):
        numbers = [line.number for line in own]
        above = [bisect(numbers, source.row) for source in table.sources]
        texts = ["", *(line.texts[0] for line in own)]
        places = [(), *(tuple(_sources(sheet, line)[:1]) for line in own)]
        cells = [texts[at] for at in above]
        table.add_field(Field(HEADING, cells, "title", places=[places[at] for at in above]))
        used = set(cells)
        for line in own:
            if line.number > top and (len(used) < 2 or line.texts[0] not in used):
                table.left_out[LONE].append(Source(sheet.name, line.number))


def _one_list(sheet: Sheet, first_row: int, shift: int = 0) -> Table:
    """A list that stands `shift` columns right of the first has its columns counted as that's."""
    lines = lines_of(sheet, first_row)
    table = Table(sources=[Source(sheet.name, line.number) for line in lines.rows])
    table.labels = {each for line in lines.header_lines for each in _sources(sheet, line)}
    for at, typed in enumerate(lines.headers):
        cells = _without_dittos([line.cells[at] for line in lines.rows])
        header = " ".join(as_typed(typed).split())
        if header or any(cells):
            name = header or f"column {column_letter(at - shift)}"
            own = Field(name, cells, header=header, column=at - shift)
            own.places = [(Source(sheet.name, OWN_ROW, at),)] * len(cells)
            own.over_header = lines.over_header.get(at, "")
            table.add_field(own)
    _add_headings(table, sheet, lines)
    for line in lines.notes:
        table.left_out[LONE].append(Source(sheet.name, line.number))
    for line in lines.strays:
        table.left_out[ABOVE].append(Source(sheet.name, line.number))
    return table


def as_columns(sheet: Sheet, first_row: int = 0) -> Table:
    """A record for each row of each list. `first_row` is that of a user's example."""
    if not (lists := side_by_side(sheet)):
        return _one_list(sheet, first_row)
    table, *others = (
        _one_list(sheet.only(columns), first_row, columns.start - lists[0].start)
        for columns in lists
    )
    table.extend(others)
    table.has_sets = True
    return table


def with_sets_unfolded(table: Table, pointed: Mapping[int, str]) -> Table:
    """`pointed` has the meanings of a user's example by the sheet's columns."""
    meant = {
        each.column: pointed[at]
        for each in table.fields
        if each.column is not None
        for at in each.sheet_columns() & pointed.keys()
    }
    if not unfold(table, meant):
        _days_from_columns(table)
    return table


def as_list(sheet: Sheet, pointed: Mapping[int, str] = {}, first_row: int = 0) -> Table:
    return with_sets_unfolded(as_columns(sheet, first_row), pointed)
