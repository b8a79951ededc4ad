"""Starting a new term from an old one."""

import datetime as dt
import shutil
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field

from pipeline.app import Routes, last_term, settings, tables
from pipeline.app.home import Home, Name
from pipeline.app.waivers import listed_waivers
from pipeline.edit.commands import Command, carry_out, refuse_if_changed
from pipeline.edit.copying import copy_of
from pipeline.edit.folder import Files, NeedsCleanCopy, ProjectFolder
from pipeline.edit.readable import EVERY_TABLE
from pipeline.edit.versions import Versions
from pipeline.edit.workspace import Workspace
from pipeline.errors import InputError, Refusal
from pipeline.read.source import DATED
from pipeline.read.yaml_tree import Value
from pipeline.storage.whole import replace_whole
from stages.messages import Message


def _first_version(old: Workspace, folder: Path) -> Path | None:
    """The timetable in use becomes the new term's first version. Returns its file."""
    working, versions = old.working(), Versions(ProjectFolder(folder / "config.yaml", None))
    if not working.timetable:
        return None
    files: Files = {}
    timetable = replace(working.timetable, name=str(last_term.NAME), pins=())
    version = versions.add(files, working.problem, timetable)
    versions.folder.change({}, files)
    return versions.path_of(version.number)


def _copy(old: Workspace, folder: Path) -> None:
    """The config, the tables and any translations, with the timetable in use beside them."""
    folder.mkdir(parents=True)
    first = _first_version(old, folder)
    like = first.resolve().relative_to(folder.resolve()).as_posix() if first else None
    for name, content in copy_of(old.path, old.reading().sheets, like).items():
        replace_whole(folder / name, content)


def _clear(new: Workspace, kept_waivers: tuple[int, ...]) -> None:
    """Last term's dates go, and so do the waivers that no longer hold."""

    def clear() -> None:
        sheets = new.reading(afresh=True).sheets
        cells = {
            table: {
                (number, sheets[table].key_of(at)): ""
                for number, row in sheets[table].rows.items()
                if table in DATED or number not in kept_waivers
                for at in range(len(row))
            }
            for table in (*DATED, "waivers")
        }
        carry_out(new, Command(Message("clearing last term's dates"), cells=cells))

    try:
        clear()
    except NeedsCleanCopy:
        tables.clean_copy(new)
        clear()


def waivers(home: Home, project: str) -> dict[str, Any]:
    """Those about which a new term asks."""
    workspace = home.workspace(project)
    with workspace.alone():
        reading, found = workspace.reading(), listed_waivers(workspace)
        worded = [
            each | {key: reading.words.of(each[key]) for key in ("text", "reach")} for each in found
        ]
        return {"waivers": worded, "stamp": reading.sheets["waivers"].stamp}


def create(
    home: Home,
    project: str,
    name: Name,
    moves: Annotated[int, Field(ge=0, le=1000)],
    first: dt.date | None = None,
    last: dt.date | None = None,
    timezone: str = "UTC",
    kept_waivers: tuple[int, ...] = (),
    waivers_seen: str | None = None,
) -> dict[str, Any]:
    """`moves` is what a block costs that leaves its old time.

    The waivers that are kept are given by their rows, in the table whose stamp was seen.
    """
    old, folder = home.workspace(project), home.new_folder(name)
    changes: dict[tuple[str, ...], Value] = {("title",): name, ("weights", "moves"): str(moves)}
    try:
        with old.alone():
            old.reading().require(EVERY_TABLE)
            refuse_if_changed(old, {"waivers": waivers_seen} if waivers_seen else {})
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
        _clear(new, kept_waivers)
        settings.write(new, Message("the new term's dates"), changes)
        # Undoing these steps would bring back last term's title and dates.
        carry_out(new, Command(Message("beginning the term"), notes={"done": ()}))
    except (Refusal, InputError, OSError):
        shutil.rmtree(folder, ignore_errors=True)  # it holds nothing but copies
        raise
    return home.opened(folder)


ROUTES: Routes = {"home/next-term": create, "home/waivers": waivers}
