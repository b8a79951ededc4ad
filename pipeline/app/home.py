"""The Start screen: the user's projects, and new ones."""

import contextlib
import os
import re
from collections.abc import Callable
from itertools import count
from pathlib import Path
from typing import Annotated, Any

from platformdirs import user_documents_path
from pydantic import Field

from pipeline.app import Routes
from pipeline.app.uploads import NAME_LETTERS, safe_name, state_folder
from pipeline.edit.folder import read_json, write_json
from pipeline.edit.workspace import Workspace
from pipeline.errors import Refusal, Unreadable
from pipeline.read.config import name_of
from pipeline.read.config_schema import TITLE_LETTERS
from pipeline.read.values import minutes
from pipeline.read.yaml_tree import titled
from pipeline.record.events import digest
from pipeline.write.new_config import NewWeek
from pipeline.write.starter import write_project, write_starter
from stages.messages import Message

MOST_RECENT = 30
Name = Annotated[str, Field(max_length=TITLE_LETTERS)]
SlotMinutes = Annotated[int, Field(ge=5, le=240)]
Hours = Annotated[int, Field(ge=0)] | None


def key_of(config: Path) -> str:
    """How a page names its project, so that an old tab never edits another."""
    return digest(str(config.resolve()))[:12]


def config_at(path: Path) -> Path | None:
    with contextlib.suppress(OSError, ValueError):
        config = path / "config.yaml" if path.is_dir() else path
        if config.is_file() and config.suffix.lower() in (".yaml", ".yml"):
            return config.resolve()
    return None


class Home:
    def __init__(self, folder: Path | None = None) -> None:
        """New projects are made in the folder."""
        self.folder = (folder or user_documents_path() / "Urnik").absolute()
        self.workspaces: dict[str, Workspace] = {}
        self.quit: Callable[[], None] = lambda: None

    def _recent(self) -> list[Path]:
        with contextlib.suppress(OSError):
            return read_json(state_folder() / "recent.json", list[Path], [])
        return []

    def projects(self) -> list[Path]:
        """The configs of those that were last open, and of any others in the folder."""
        at_home = (path.resolve() for path in sorted(self.folder.glob("*/config.yaml")))
        return [path for path in dict.fromkeys([*self._recent(), *at_home]) if config_at(path)]

    def remember(self, config: Path) -> str:
        with contextlib.suppress(OSError):
            recent = list(dict.fromkeys([config, *self._recent()]))[:MOST_RECENT]
            write_json(state_folder() / "recent.json", recent)
        self.workspaces.setdefault(key_of(config), Workspace(config))
        return key_of(config)

    def workspace(self, key: str) -> Workspace:
        if key not in self.workspaces:
            config = next((path for path in self.projects() if key_of(path) == key), None)
            if not config:
                raise Refusal(
                    Message(
                        "That project has been moved or deleted. Open it from the start screen."
                    )
                )
            self.remember(config)
        return self.workspaces[key]

    def new_folder(self, name: str) -> Path:
        name = safe_name(re.sub(r"(?<=\d)/(?=\d)", "-", name)[:NAME_LETTERS])  # as in 2027/28
        names = (f"{name} {number}" if number > 1 else name for number in count(1))
        return next(self.folder / each for each in names if not (self.folder / each).exists())

    def opened(self, folder: Path) -> dict[str, str]:
        return {"project": self.remember((folder / "config.yaml").resolve())}


def show(home: Home) -> dict[str, Any]:
    projects = [
        {"key": key_of(config), "name": name_of(config), "folder": str(config.parent)}
        for config in home.projects()
    ]
    return {"projects": projects, "folder": str(home.folder)}


def open_folder(home: Home, path: str) -> dict[str, str]:
    """Explorer puts quotes round a path that it copies."""
    if not (config := config_at(Path(os.path.expanduser(path.strip().strip('"'))))):
        raise Refusal(
            Message("There is no project there. A project's folder holds a file config.yaml.")
        )
    return {"project": home.remember(config)}


def example(home: Home) -> dict[str, str]:
    write_starter(folder := home.new_folder("Example"), as_csv=False)
    return home.opened(folder)


def _week(
    days: list[str], start: str, end: str, slot_minutes: int, lecturer_hours: int | None
) -> NewWeek:
    try:
        first, last = minutes(start), minutes(end) or 1440
    except Unreadable:
        raise Refusal(Message("Say from when until when you teach.")) from None
    return NewWeek(tuple(days), first, last, slot_minutes, lecturer_hours)


def foresee(
    home: Home,
    days: list[Name],
    start: str,
    end: str,
    slot_minutes: SlotMinutes,
    lecturer_hours: Hours = None,
) -> dict[str, list[Message]]:
    """What follows from the answers, before a project is made of them."""
    return {"follows": _week(days, start, end, slot_minutes, lecturer_hours).consequences()}


def create(
    home: Home,
    name: Name,
    days: list[Name],
    start: str,
    end: str,
    slot_minutes: SlotMinutes,
    lecturer_hours: Hours = None,
) -> dict[str, str]:
    config = titled(_week(days, start, end, slot_minutes, lecturer_hours).config(), name)
    write_project(folder := home.new_folder(name), config.encode(), {}, as_csv=False)
    return home.opened(folder)


ROUTES: Routes = {
    "home": show,
    "home/open": open_folder,
    "home/example": example,
    "home/foresee": foresee,
    "home/create": create,
}
