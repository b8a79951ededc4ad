"""From what was typed into the tables to the cells that change, where an id is renamed too."""

import re
from collections import defaultdict
from collections.abc import Mapping

from pipeline.edit.references import NAMED_IN, References, exact_key
from pipeline.edit.sheets import Sheet, Sheets
from pipeline.edit.steps import Cell
from pipeline.errors import Refusal
from pipeline.read import limits
from pipeline.read.values import tidy
from pipeline.record.renaming import Renaming
from stages.messages import Message

Typed = Mapping[tuple[int, str], str]  # by the row's number and the column's key


def cleaned(text: str) -> str:
    """As the readers will see it. Control characters have no place in a workbook."""
    if len(text) > limits.CELL_LETTERS:
        raise Refusal(Message("A cell may have {n:,} letters at most.", n=limits.CELL_LETTERS))
    return tidy(re.sub("[\0-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]", "", text))


def before_and_after(
    sheet: Sheet, cells: Typed, column: str
) -> tuple[dict[int, str], dict[int, str]]:
    """A column's cells, by the numbers of their rows."""
    before = {number: sheet.value(number, column) for number in sheet.rows}
    typed = {number: text for (number, key), text in cells.items() if key == column}
    return before, before | typed


def renamed_ids(sheet: Sheet, cells: Typed) -> dict[str, str]:
    """An edit of ids alone renames. One that fills whole rows puts other things in their place."""
    if sheet.table not in NAMED_IN or {key for _, key in cells} != {"id"}:
        return {}
    before, after = before_and_after(sheet, cells, "id")
    changed = [number for number, _ in cells if before.get(number) and after[number]]
    rows_of = defaultdict(list)
    for number, id in after.items():
        rows_of[exact_key(sheet.table, id)].append(number)
    for number in changed:
        twins = set(rows_of[exact_key(sheet.table, after[number])]) - {number}
        if twins and before[number] != after[number]:
            taken = Message("“{id}” is already the id in row {n}.", id=after[number], n=min(twins))
            raise Refusal(taken)
    remaining = set(after.values())
    return {before[number]: after[number] for number in changed if before[number] not in remaining}


def changed_cells(
    sheets: Sheets, typed: Mapping[str, Typed]
) -> tuple[tuple[Cell, ...], Renaming | None]:
    cells, renaming = [], None
    for table, own in typed.items():
        sheet, own = sheets[table], {place: cleaned(text) for place, text in own.items()}
        for (number, index), new in sheet.by_index(own).items():
            cells.append(Cell(table, number, index, sheet.cell(number, index), new))
        if new_ids := renamed_ids(sheet, own):
            renaming = Renaming(table.removesuffix("s"), new_ids)
            cells += References(sheets, table).following(new_ids)
    return tuple(cells), renaming
