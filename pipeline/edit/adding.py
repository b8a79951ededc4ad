"""Adding learned rows to a copy of the user's own tables."""

from collections.abc import Iterator
from pathlib import Path

from pipeline.edit.cells import Typed
from pipeline.edit.copying import copy_of
from pipeline.edit.folder import NeedsCleanCopy
from pipeline.edit.memory import Memory
from pipeline.edit.sheets import Sheet, Sheets
from pipeline.edit.steps import Cell
from pipeline.errors import Faults, InputError, Refusal
from pipeline.read import limits
from pipeline.read.config import read_config
from pipeline.read.like import sections_beside
from pipeline.read.project import Project
from pipeline.read.schema import NOTE
from pipeline.read.values import name_key
from pipeline.storage.students import sections_of
from pipeline.storage.whole import scratch_folder
from pipeline.write.learned import learned_rows, with_learned_types
from pipeline.write.starter import list_in_pieces, output_for, write_files
from pipeline.write.tables import Tables
from stages.learning.habit import Habit, RoomDays
from stages.messages import HowTo, Message, Place


def _sheets_of(path: Path) -> Sheets:
    return Sheets(read_config(path, Faults()), Memory())


def _can_be_written(rooms: Sheet, habit: Habit) -> bool:
    """A room's days go only into a plain column `available`, and a cell that is empty."""
    if not isinstance(habit.addition, RoomDays):
        return True
    headers = [name_key(each.header) for each in rooms.columns.get("available", ())]
    is_empty = not rooms.value(rooms.row_with(habit.addition.room), "available")
    return is_empty and headers in ([], ["available"], ["availability"])


def _for_rooms(sheet: Sheet, rows: list[dict[str, str]]) -> Typed:
    typed = {}
    for cells in rows:
        number = sheet.row_with(cells["id"])
        typed[number, "available"] = cells["available"]
        if not sheet.value(number, NOTE):
            typed[number, NOTE] = cells[NOTE]
    return typed


def _below(sheet: Sheet, rows: list[dict[str, str]]) -> Typed:
    """A list of meetings that is too long for a cell goes on in a row of its own."""
    pieces = (
        cells | {"meetings": piece} if piece else cells
        for cells in rows
        for piece in list_in_pieces(cells.get("meetings", ""))
    )
    numbered = enumerate(pieces, sheet.next_row)
    return {(number, key): text for number, cells in numbered for key, text in cells.items()}


def _cells(sheets: Sheets, learned: Tables) -> Iterator[Cell]:
    for table, rows in learned.items():
        sheet = sheets[table]
        typed = _for_rooms(sheet, rows) if table == "rooms" else _below(sheet, rows)
        for (number, index), text in sheet.by_index(typed).items():
            yield Cell(table, number, index, "", text)


def _with_rows(files: dict[str, bytes], learned: Tables, folder: Path) -> dict[str, bytes]:
    """The user's own layout, columns and formats stay as they are."""
    with scratch_folder(folder) as scratch:
        for name, content in files.items():
            (scratch / name).write_bytes(content)
        sheets = _sheets_of(scratch / "config.yaml")
        cells = list(_cells(sheets, learned))
        changed = sheets.rewritten(cells, scratch)[0] if cells else {}
    return files | {path.name: new for path, (_, new) in changed.items()}


def _earlier(like: Path | None) -> dict[str, bytes]:
    """The timetable that the config's `like` names, and then its students' sections."""
    if not like:
        return {}
    name = f"like{like.suffix}"
    files = {name: like, sections_of(name): sections_beside(like)}
    return {name: limits.read_bytes(path) for name, path in files.items() if path}


def write_copy(project: Project, habits: list[Habit], folder: Path, as_csv: bool) -> list[Habit]:
    """Returns the habits that it has written."""
    path = project.inputs[0]
    sheets = _sheets_of(path)
    habits = [habit for habit in habits if _can_be_written(sheets["rooms"], habit)]
    earlier = _earlier(sheets.config.like)
    files = copy_of(path, sheets, next(iter(earlier), None), as_csv) | earlier
    config = with_learned_types(files["config.yaml"].decode(), habits)
    files["config.yaml"] = config.encode()
    learned = learned_rows(project.problem.calendar, habits)
    output_for(folder, files)  # it makes the folder, and refuses one that is taken
    try:
        files = _with_rows(files, learned, folder)
    except Refusal as error:
        advice = HowTo(Message(" Add --csv.")) if isinstance(error, NeedsCleanCopy) else ""
        cause = Message("{cause}{advice}", cause=error.message, advice=advice)
        raise InputError(cause.at(Place(str(sheets.data)))) from None
    write_files(folder, files)
    return habits
