"""Fields whose cells hold several things, cut into a field for each."""

import re
from collections.abc import Collection

from pipeline.read.listing.cutting.parts import is_unsure, parts_of, spell_out
from pipeline.read.listing.cutting.pieces import REMARK
from pipeline.read.listing.cutting.splitter import Splitter
from pipeline.read.listing.labels import IGNORE
from pipeline.read.listing.table import Field, Table
from pipeline.read.listing.weeks import is_marked_as_weeks
from stages.messages import Message, listed


def _part_lines(table: Table, whole: Field) -> Field:
    """A cell has a class in each line if the cells beside it have as many lines."""
    beside = [each for each in table.fields if each.name.endswith(f"beside the {whole.name}")]
    records: list[tuple[int, int | None]] = []
    for index, cell in enumerate(whole.cells):
        count = cell.count("\n")
        alike = sum(each.cells[index].count("\n") == count for each in beside) if count else 0
        records += [(index, line) for line in range(count + 1)] if alike > 1 else [(index, None)]
    if len(records) == len(table):
        return whole
    counts = [whole.cells[index].count("\n") for index, _ in records]
    table.repeat_records([index for index, _ in records])
    for name in (*(each.name for each in beside), whole.name):
        own = table.named(name)
        assert own
        cells = [
            cell.split("\n")[line] if line is not None and cell.count("\n") == count else cell
            for cell, (_, line), count in zip(own.cells, records, counts, strict=True)
        ]
        table.put(own, cells)
    return table.named(whole.name) or whole


def split_cells(table: Table, whole: Field, elsewhere: Collection[str]) -> None:
    """Put fields for the parts of a field's cells in its place."""
    if not whole.distinct:
        return
    whole = _part_lines(table, whole)
    splitter = Splitter(whole.sample, whole.shown, elsewhere, whole.forms)
    cut = {cell: [list(own) for own in splitter.classes(cell)] for cell in whole.distinct}
    classes = [pieces for own in cut.values() for pieces in own]
    if initials := spell_out(classes):
        pairs = (Message("{short} for {name}", short=s, name=n) for s, n in initials.items())
        table.notes.append(Message("Initials are taken for names: {pairs}.", pairs=listed(pairs)))
    found = iter(parts_of(classes, whole.shown))
    of_cell = {cell: [next(found) for _ in own] for cell, own in cut.items()}
    records = [
        (index, parts)
        for index, cell in enumerate(whole.cells)
        for parts in of_cell.get(cell) or [{}]
    ]
    at = table.fields.index(whole)
    table.repeat_records([index for index, _ in records])
    whole = table.fields.pop(at)
    for key in dict.fromkeys(key for _, parts in records for key in parts):
        cells = [parts.get(key, "") for _, parts in records]
        hint = IGNORE if key == REMARK else "" if is_unsure(key) else key
        part = Field(f"{key} in {whole.name}", cells, "part", "", hint, whole.column, whole.places)
        part.shown = (key,) if key in whole.shown else ()
        part.among = () if hint else whole.shown
        table.add_field(part)


def take_weeks_out(table: Table, course: Field) -> None:
    """Like `Algebra (odd weeks)`."""
    marks = {
        cell: match
        for cell in course.distinct
        for match in re.finditer(r"\s*[(\[]([^()\[\]]+)[)\]]", cell)
        if is_marked_as_weeks(match[1])
    }
    if not marks:
        return
    weeks = [marks[cell][1] if cell in marks else "" for cell in course.cells]
    names = [cell.replace(marks[cell][0], "") if cell in marks else cell for cell in course.cells]
    table.put(course, names)
    name = f"weeks in {course.name}"
    table.add_field(Field(name, weeks, "part", "", "weeks", course.column, course.places))
