"""Which shape a file has, and its sheets as one table."""

import re
from collections import defaultdict

from pipeline.read.listing import axes
from pipeline.read.listing.axes import Header
from pipeline.read.listing.clock import time_kind
from pipeline.read.listing.days import named_days
from pipeline.read.listing.grids import ACROSS, as_grid
from pipeline.read.listing.lists import as_list
from pipeline.read.listing.questions import Interview, Question, Unanswered
from pipeline.read.listing.sheets import Sheet
from pipeline.read.listing.table import Field, Table
from stages.messages import Message, counted, listed

SHAPES = {
    "list": Message("a list with a row for each class"),
    "grid": Message("a grid with a cell for each class"),
}


def shape_of(table: Table) -> Message:
    across = listed(ACROSS[kind] for kind in table.across)
    shape = Message("a grid with {what} across", what=across) if across else SHAPES["list"]
    if table.sheet_count == 1:
        return shape
    return Message("{shape}, on {sheets}", shape=shape, sheets=counted(table.sheet_count, "sheet"))


def _heads_a_grid(header: Header, sheet: Sheet) -> bool:
    """Whether its columns are alike, where a list's would each hold another kind of thing."""
    names = header.across["names"]
    if axes.are_fields(names):
        return False
    body = [line for line in sheet.lines[:500] if line.number > header.line.number]
    columns = [[line.cells[at] for line in body] for at in names]
    seen = [text for column in columns for text in set(column) if text]
    are_numbered = all(re.search(r"\d", name) for name in names.values())
    has_gaps = all("" in column for column in columns)
    return are_numbered or has_gaps or len(set(seen)) < 0.8 * len(seen)


def _of_sheet(sheet: Sheet, interview: Interview) -> Table:
    named = named_days(interview)
    grid = as_grid(sheet, named, interview)
    sure = is_likelier = bool(grid)
    names = None if grid else axes.names_across(sheet)
    if names:
        is_likelier = _heads_a_grid(names, sheet)
        sure = axes.are_fields(names.across["names"])
    elif not grid:
        return as_list(sheet)
    options = dict(reversed(SHAPES.items())) if is_likelier else SHAPES
    if interview.ask("shape", Message("What is the file?"), options, sure or is_likelier) == "list":
        return as_list(sheet)
    return grid or as_grid(sheet, named, interview, names) or as_list(sheet)


def _kind(table: Table) -> tuple[str, ...]:
    """Sheets of one kind are read together."""
    if table.is_grid:
        return ("", *table.across)  # no header is empty, so no list is of this kind
    return tuple(each.name for each in table.fields if each.header)


def _merit(tables: list[Table]) -> tuple[bool, int]:
    has_times = any(
        table.is_grid or any(time_kind(cell) for each in table.fields for cell in each.sample[:20])
        for table in tables
    )
    cells = [table.named("cell") for table in tables]
    size = sum(
        sum(map(bool, own.cells)) if own and table.is_grid else len(table)
        for table, own in zip(tables, cells, strict=True)
    )
    # The same classes are surer in a list than in a grid that was made from it.
    return has_times, size if tables[0].is_grid else 4 * size


def table_of(sheets: list[Sheet], interview: Interview) -> tuple[Table, list[str]]:
    """The file's classes, and the names of the sheets that hold something else."""
    filled = [sheet for sheet in sheets if sheet.lines]
    shown = [sheet for sheet in filled if not sheet.hidden] or filled
    kinds: dict[tuple[str, ...], dict[str, Table]] = defaultdict(dict)
    asked: dict[str, dict[str, Question]] = {}
    for sheet in shown:
        interview.questions = asked[sheet.name] = {}
        if len(table := _of_sheet(sheet, interview)):
            kinds[_kind(table)][sheet.name] = table
    if not kinds:
        raise Unanswered(Message("holds no timetable; one has a row or a cell for each class"))
    ranked = sorted(kinds.values(), key=lambda own: _merit(list(own.values())), reverse=True)
    interview.questions = {}
    tables = _chosen(ranked, interview)
    for name in reversed(tables):  # what other sheets left open is of no interest
        interview.questions |= asked[name]
    for name, table in tables.items():
        table.add_field(Field("sheet", [name] * len(table), "title"))
    whole, *others = tables.values()
    for table in others:
        whole.extend(table)
    return whole, [sheet.name for sheet in filled if sheet.name not in tables]


def _chosen(ranked: list[dict[str, Table]], interview: Interview) -> dict[str, Table]:
    choices = {"; ".join(own): own for own in ranked}
    choices |= {name: {name: table} for own in ranked for name, table in own.items()}
    if len(choices) == 1:
        return ranked[0]
    options = {names: Message("{names}", names=names) for names in choices}
    question = Message("Which sheets are to be read?")
    return choices[interview.ask("sheets", question, options, sure=True)]
