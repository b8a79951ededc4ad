"""A file's sheets as one table. Those that are laid out alike are read together."""

from collections.abc import Sequence
from typing import NamedTuple

from pipeline.read.listing.clock import time_kind
from pipeline.read.listing.days import named_days
from pipeline.read.listing.example.addresses import cells_at
from pipeline.read.listing.example.grid_seat import grid_by
from pipeline.read.listing.example.learning import learn
from pipeline.read.listing.example.pattern import Pattern, merged
from pipeline.read.listing.example.showing import list_by, with_sheet
from pipeline.read.listing.example.striking import Strikes, strike
from pipeline.read.listing.grids.axes import period_number
from pipeline.read.listing.grids.records import CELL
from pipeline.read.listing.questions import (
    Interview,
    Question,
    Unanswered,
    not_one_of,
    wrong_answer,
)
from pipeline.read.listing.shape import guessed_table
from pipeline.read.listing.sheets import Sheet, Source
from pipeline.read.listing.shown import Shown
from pipeline.read.listing.slots import with_slots
from pipeline.read.listing.table import Field, Table
from pipeline.read.listing.temporal import hints, mostly
from pipeline.read.values import name_key
from stages.messages import Message

Kind = dict[str, list[Table]]  # sheets that are read together, by name


class Guide(NamedTuple):
    """What a user has shown, in this file or in an earlier one."""

    patterns: Sequence[Pattern] = ()
    strikes: Strikes = Strikes()


def guide_of(sheets: list[Sheet], shown: Shown, interview: Interview) -> Guide:
    patterns = [learn(each, sheets, named_days(interview)) for each in shown.examples]
    struck, spared = (
        frozenset(cell for address in own for cell in cells_at(address, sheets))
        for own in (shown.struck, shown.spared)
    )
    return Guide(merged(patterns), Strikes(struck, spared))


def _are_alike(one: Table, other: Table) -> bool:
    if one.is_grid or other.is_grid:
        return one.across == other.across
    ours, theirs = ({name_key(f.name) for f in own.fields if f.header} for own in (one, other))
    return len(ours & theirs) >= 0.7 * max(len(ours), len(theirs))


def _tells_when(own: Field) -> bool:
    return mostly(own, time_kind) or "day" in hints(own)


def _merit(kind: Kind) -> tuple[bool, int]:
    tables = [table for own in kind.values() for table in own]
    if tables[0].is_grid:
        cells = (table.named(CELL) for table in tables)
        return True, sum(sum(map(bool, own.cells)) for own in cells if own)
    fields = [each for table in tables for each in table.fields if each.origin == "column"]
    has_times = any(
        _tells_when(each) for each in fields if 5 * len(each.sample) > min(len(each.cells), 200)
    )
    # The same classes are surer in a list than in a grid that was made from it.
    return has_times, 4 * sum(map(len, tables))


def _shared_out(tables: dict[int, Table], patterns: Sequence[Pattern], sheet: Sheet) -> list[Table]:
    """Where two patterns read one class, it is that one's whose example is nearer."""
    own = {at: patterns[at].example for at in tables}
    examples = {at: each for at, each in own.items() if each and each.sheet == sheet.name}
    if len(examples) < 2:
        return [tables[next(iter(examples or tables))]]
    cells = {
        at: [_class_cell(tables[at], index) for index in range(len(tables[at]))] for at in examples
    }
    readers = {at: {cell for cell in own if cell} for at, own in cells.items()}
    rows = {cell.row for own in readers.values() for cell in own}

    def distance(at: int, cell: Source) -> tuple[bool, int]:
        across = abs((cell.column or 0) - (examples[at].column or 0))
        return bool(across) and not tables[at].is_grid, across + abs(cell.row - examples[at].row)

    def owner(cell: Source) -> int:
        return min(
            (at for at in examples if cell in readers[at]), key=lambda at: distance(at, cell)
        )

    for at in examples:
        # A row that gives no pattern a class stays with the first, which tells why.
        is_first, sources = at == min(examples), tables[at].sources
        kept = (
            index
            for index, cell in enumerate(cells[at])
            if (owner(cell) == at if cell else is_first and sources[index].row not in rows)
        )
        tables[at].repeat_records(list(kept))
    return [tables[at] for at in examples]


def _is_a_time(cell: str) -> bool:
    return bool(time_kind(cell)) or period_number(cell) is not None


def _class_cell(table: Table, index: int) -> Source | None:
    """In a list it is the time's, since a row may hold several classes."""
    times = [each for each in table.fields if {"time", "start", "period"} & set(each.shown)]
    if table.is_grid or not times:
        return table.sources[index]
    places = table.places_of(times[0], index)
    return places[0] if places and _is_a_time(times[0].cells[index]) else None


def _read(sheet: Sheet, patterns: Sequence[Pattern], interview: Interview) -> list[Table]:
    if not patterns:
        table = guessed_table(sheet, interview)
        return [with_sheet(table, sheet)] if len(table) else []
    named = named_days(interview)
    read = {
        at: grid_by(each, sheet, named, interview) if each.grid else list_by(each, sheet)
        for at, each in enumerate(patterns)
    }
    tables = {at: table for at, table in read.items() if table}
    return _shared_out(tables, patterns, sheet) if tables else []


def _chosen(ranked: list[Kind], interview: Interview) -> Kind:
    every = {name: tables for kind in ranked for name, tables in kind.items()}
    if len(every) == 1:
        return ranked[0]
    choices = [*("; ".join(kind) for kind in ranked), *every]
    options = {names: Message("{names}", names=names) for names in choices}
    question = Message("Which sheets are to be read?")
    example = "; ".join(list(every)[:2])
    answer = interview.ask("sheets", question, options, sure=True, example=example)
    known = {name.strip().casefold(): name for name in every}
    names = [answer] if answer in every else [name.strip() for name in answer.split(";")]
    for name in names:
        if name.strip().casefold() not in known:
            raise wrong_answer("sheets", not_one_of(name, every))
    return {known[key]: every[known[key]] for key in (name.strip().casefold() for name in names)}


def table_of(sheets: list[Sheet], interview: Interview, guide: Guide) -> tuple[Table, list[str]]:
    """The file's classes, and the names of the sheets that hold something else."""
    examples = {each.example for each in guide.patterns if each.example}
    filled = [sheet for sheet in sheets if sheet.lines]
    pointed_at = {source.sheet for source in examples}
    shown = [sheet for sheet in filled if not sheet.hidden or sheet.name in pointed_at] or filled
    kinds: list[Kind] = []
    asked: dict[str, dict[str, Question]] = {}
    explaining: set[str] = set()  # the sheets that say when slots are
    for sheet in shown:
        interview.questions = asked[sheet.name] = {}
        if tables := _read(sheet, guide.patterns, interview):
            explaining |= {with_slots(each, filled) for each in tables if not each.is_grid}
            firsts = ((kind, next(iter(kind.values()))[0]) for kind in kinds)
            alike = (
                kind for kind, first in firsts if guide.patterns or _are_alike(first, tables[0])
            )
            if (kind := next(alike, None)) is None:
                kinds.append(kind := {})
            kind[sheet.name] = tables
    interview.questions = {}
    if not kinds:
        raise Unanswered(Message("holds no timetable; one has a row or a cell for each class"))
    chosen = _chosen(sorted(kinds, key=_merit, reverse=True), interview)
    for name in reversed(chosen):  # what other sheets left open is of no interest
        interview.questions |= asked[name]
    whole, *others = (table for own in chosen.values() for table in own)
    for other in others:
        _name_alike(whole, other)
    _keep_apart([whole, *others])
    whole.extend(others)
    whole.sheet_count = len(chosen)
    if any(guide.strikes):
        strike(whole, guide.strikes, examples)
    return whole, [sheet.name for sheet in filled if sheet.name not in (*chosen, *explaining)]


def _name_alike(first: Table, other: Table) -> None:
    """A column that has another header on a further sheet of a list is still that column."""
    ours = {each.column: each for each in first.fields if each.origin == "column"}
    theirs = [each for each in other.fields if each.origin == "column"]
    for each in theirs if len(theirs) == len(ours) and not first.is_grid else ():
        same = ours.get(each.column)
        if same and not first.named(each.name) and not other.named(same.name):
            each.name, each.shown = same.name, each.shown or same.shown


def _keep_apart(tables: list[Table]) -> None:
    """Fields of one name are one, unless two examples have shown them to be different things."""
    meant: dict[str, tuple[str, ...]] = {}
    for table in tables:
        for each in table.fields:
            first = meant.setdefault(each.name, each.shown)
            if each.name != CELL and set(first).isdisjoint(each.shown) and (first or each.shown):
                each.name = f"{each.name} ({', '.join(each.shown) or 2})"
