"""From what was typed into the tables to the cells that change, where an id is renamed too."""

import re
from collections.abc import Iterator, Mapping

from pipeline.edit.sheets import Sheet, Sheets
from pipeline.edit.steps import Cell
from pipeline.errors import Refusal
from pipeline.read import limits
from pipeline.read.schema import REFERRING, TABLES
from pipeline.read.values import loose_key, tidy
from pipeline.record.renaming import Renaming
from stages.messages import Message

Typed = Mapping[tuple[int, str], str]  # by the row's number and the column's key


def cleaned(text: str) -> str:
    """As the readers will see it. Control characters have no place in a workbook."""
    if len(text) > limits.CELL_LETTERS:
        raise Refusal(Message("A cell may have {n:,} letters at most.", n=limits.CELL_LETTERS))
    return tidy(re.sub("[\0-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]", "", text))


def _renamings(sheet: Sheet, cells: Typed) -> dict[str, str]:
    """An edit of ids alone renames. One that fills whole rows puts other things in their place."""
    if sheet.table not in REFERRING or {key for _, key in cells} != {"id"}:
        return {}
    before = {number: sheet.value(number, "id") for number in sheet.rows}
    after = before | {number: text for (number, _), text in cells.items()}
    changed = [number for number, _ in cells if before.get(number) and after[number]]
    for number in changed:
        twins = [other for other, id in after.items() if id == after[number] and other != number]
        if twins and before[number] != after[number]:
            taken = Message("“{id}” is already the id in row {n}.", id=after[number], n=twins[0])
            raise Refusal(taken)
    remaining = set(after.values())
    return {before[number]: after[number] for number in changed if before[number] not in remaining}


def _with_new_ids(cell: str, new_ids: Mapping[str, str], known: set[str]) -> str:
    """`new_ids` and `known` hold loose keys."""

    def in_item(item: re.Match[str], finer: bool = True) -> str:
        key = loose_key(item[0])
        if key in new_ids:
            return item[0].replace(item[0].strip(), new_ids[key])
        if key in known or not finer:
            return item[0]
        return re.sub(r"[^,/&+|]+", lambda part: in_item(part, finer=False), item[0])

    return re.sub(r"[^;\n]+", in_item, cell)


def _references(sheets: Sheets, of: str, renamed: Mapping[str, str]) -> Iterator[Cell]:
    new_ids = {loose_key(old): new for old, new in renamed.items()}
    known = {loose_key(sheets[of].value(number, "id")) for number in sheets[of].rows}
    columns = [*REFERRING[of], *(f"new_{column}" for column in REFERRING[of])]
    if of == "meetings":
        columns.append("sections_with")
    if of == "rooms":
        columns.append("made_of")
    for table in TABLES:
        sheet = sheets[table]
        for index in (at for at, meaning in sheet.meanings.items() if meaning in columns):
            for number in sheet.rows:
                old = sheet.cell(number, index)
                if (new := _with_new_ids(old, new_ids, known)) != old:
                    yield Cell(table, number, index, old, new)


def changed_cells(
    sheets: Sheets, typed: Mapping[str, Typed]
) -> tuple[tuple[Cell, ...], Renaming | None]:
    cells, renaming = [], None
    for table, own in typed.items():
        sheet, own = sheets[table], {place: cleaned(text) for place, text in own.items()}
        for (number, index), new in sheet.by_index(own).items():
            cells.append(Cell(table, number, index, sheet.cell(number, index), new))
        if new_ids := _renamings(sheet, own):
            renaming = Renaming(table.removesuffix("s"), new_ids)
            cells += _references(sheets, table, new_ids)
    return tuple(cells), renaming
