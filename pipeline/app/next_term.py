"""Starting a new term from an old one."""

import datetime as dt
import shutil
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field

from pipeline.app import settings, tables
from pipeline.app.home import Home, Name
from pipeline.edit.commands import Command, carry_out
from pipeline.edit.folder import NeedsCleanCopy
from pipeline.edit.workspace import Workspace
from pipeline.errors import InputError, Refusal
from pipeline.read.source import DATED
from pipeline.read.yaml_tree import Changes, Value, changed, text_of
from pipeline.storage.whole import replace_whole
from pipeline.write.files import csv_bytes, for_excel, timetable_table
from stages.messages import Message

LIKE = "last term.csv"


def _copy(old: Workspace, folder: Path) -> None:
    """The config, the tables and any translations, with the timetable in use beside them."""
    sheets, working = old.reading().sheets, old.working()
    is_folder = sheets.data.is_dir()
    paths = [sheets.data / name for name in sheets.names.values()] if is_folder else [sheets.data]
    folder.mkdir(parents=True)
    for path in (*paths, *old.path.parent.glob("*.po")):
        replace_whole(folder / path.name, path.read_bytes())
    table = timetable_table(working.problem, working.timetable)
    replace_whole(folder / LIKE, for_excel(csv_bytes(*table)))
    changes: Changes = {("data",): "." if is_folder else sheets.data.name, ("like",): LIKE}
    text = changed(text_of(old.path.read_bytes(), old.path), changes)
    replace_whole(folder / "config.yaml", text.encode())


def _clear_dates(new: Workspace) -> None:
    def clear() -> None:
        sheets = new.reading(afresh=True).sheets
        cells = {
            table: {
                (number, sheets[table].key_of(at)): ""
                for number, row in sheets[table].rows.items()
                for at in range(len(row))
            }
            for table in DATED
        }
        carry_out(new, Command(Message("clearing last term's dates"), cells=cells))

    try:
        clear()
    except NeedsCleanCopy:
        tables.clean_copy(new)
        clear()


def create(
    home: Home,
    project: str,
    name: Name,
    moves: Annotated[int, Field(ge=0, le=1000)],
    first: dt.date | None = None,
    last: dt.date | None = None,
    timezone: str = "UTC",
) -> dict[str, Any]:
    """`moves` is what a block costs that leaves its old time."""
    old, folder = home.workspace(project), home.new_folder(name)
    changes: dict[tuple[str, ...], Value] = {("weights", "moves"): str(moves)}
    try:
        with old.alone():
            term = old.reading().project.problem.term
            weekdays = settings.weekdays(old)
            _copy(old, folder)
        if first and last:
            dates: dict[str, Value] = {"first_day": str(first), "last_day": str(last)}
            dates |= dict.fromkeys(["holidays", "follows"])  # the old term's go
            if not term:
                dates |= {"timezone": timezone, "weekdays": weekdays}
            changes |= {("term", key): value for key, value in dates.items()}
        else:
            changes["term",] = None
        new = Workspace(folder)
        _clear_dates(new)
        settings.write(new, Message("the new term's dates"), changes)
    except (Refusal, InputError, OSError):
        shutil.rmtree(folder, ignore_errors=True)  # it holds nothing but copies
        raise
    return home.opened(folder)
