"""Edits to the tables, with undo and redo. Each is on disk before it is shown."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from pipeline.app.folder import as_json, read_json
from pipeline.app.renaming import following
from pipeline.app.sheets import Sheet, Sheets
from pipeline.errors import Refusal
from pipeline.read import limits
from pipeline.read.schema import REFERRING, TABLES
from pipeline.read.values import loose_key, tidy
from pipeline.record.renaming import Renaming
from pipeline.write.output import publishing_into

if TYPE_CHECKING:
    from pipeline.app.workspace import Workspace

MOST_STEPS = 100
Typed = Mapping[tuple[int, str], str]  # by the row's number and the column's key


class Cell(NamedTuple):
    table: str
    row: int
    column: int
    old: str
    new: str


class Step(NamedTuple):
    label: str
    cells: list[Cell]
    stamps: dict[str, str]  # of its tables, as it left them
    renamed: dict[str, dict[str, str]]  # by table, the new id of each old one

    @property
    def backwards(self) -> "Step":
        cells = [cell._replace(old=cell.new, new=cell.old) for cell in self.cells]
        renamed = {
            table: {new: old for old, new in ids.items()} for table, ids in self.renamed.items()
        }
        return self._replace(cells=cells, renamed=renamed)


@dataclass
class History:
    done: list[Step] = field(default_factory=list)
    undone: list[Step] = field(default_factory=list)


def cleaned(text: str) -> str:
    """As the readers will see it. Control characters have no place in a workbook."""
    if len(text) > limits.CELL_LETTERS:
        raise Refusal(f"A cell may have {limits.CELL_LETTERS:,} letters at most.")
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
            raise Refusal(f"“{after[number]}” is already the id in row {twins[0]}.")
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


class Edits:
    def __init__(self, workspace: "Workspace") -> None:
        self.workspace = workspace

    def history(self) -> History:
        return read_json(self.workspace.folder.hidden("undo.json"), History, History())

    def _as_file(self, history: History) -> dict[Path, bytes]:
        kept = {"done": history.done[-MOST_STEPS:], "undone": history.undone}
        return {self.workspace.folder.hidden("undo.json"): as_json(kept)}

    def _write(self, step: Step, history: History, pile: list[Step]) -> Step:
        """The tables, all that names their ids, and the history change together. The step goes on
        a `pile` of that history.
        """
        workspace, sheets = self.workspace, self.workspace.reading().sheets
        changes: dict[str, dict[tuple[int, int], str]] = defaultdict(dict)
        for cell in step.cells:
            changes[cell.table][cell.row, cell.column] = cell.new
        files, written = sheets.rewritten(changes, workspace.folder.root)
        # A header that was added stays, so that undoing never leaves a table without one.
        cells = [cell for cell in step.cells if cell.row > written[cell.table].header_row]
        pile.append(step._replace(cells=cells, stamps={t: written[t].stamp for t in changes}))
        own = self._as_file(history)
        with ExitStack() as held:
            for table, new_ids in step.renamed.items():
                for folder in (each for each in (workspace.out, workspace.public) if each.exists()):
                    held.enter_context(publishing_into(folder))  # it gets an entry in the ledger
                own |= following(workspace, Renaming(table.removesuffix("s"), new_ids))
            workspace.folder.change(files, own)
        workspace.reading(afresh=True)
        return pile[-1]

    def apply(self, label: str, typed: Mapping[str, Typed]) -> None:
        """Change some cells of some tables, as one step."""
        sheets = self.workspace.reading().sheets
        cells, renamed = [], {}
        for table, own in typed.items():
            sheet, own = sheets[table], {place: cleaned(text) for place, text in own.items()}
            for (number, index), new in sheet.by_index(own).items():
                cells.append(Cell(table, number, index, sheet.cell(number, index), new))
            if new_ids := _renamings(sheet, own):
                renamed[table] = new_ids
                cells += _references(sheets, table, new_ids)
        if cells:
            history = History(self.history().done)
            self._write(Step(label, cells, {}, renamed), history, history.done)

    def _reverse(self, history: History, source: list[Step], target: list[Step]) -> Step | None:
        if not source:
            return None
        step, sheets = source.pop(), self.workspace.reading().sheets
        if any(sheets[table].stamp != stamp for table, stamp in step.stamps.items()):
            self.workspace.folder.change({}, self._as_file(History()))
            raise Refusal(
                "The table has been changed in another program since, so that cannot be undone."
                " Earlier copies are in the folder backups."
            )
        return self._write(step.backwards, history, target)

    def undo(self) -> Step | None:
        history = self.history()
        return self._reverse(history, history.done, history.undone)

    def redo(self) -> Step | None:
        history = self.history()
        return self._reverse(history, history.undone, history.done)
