"""The Start screen: the user's projects, and new ones."""

import contextlib
import os
from collections.abc import Callable
from importlib.resources import files
from itertools import count
from pathlib import Path
from typing import Annotated, Any

from platformdirs import user_documents_path
from pydantic import Field

from pipeline.app.uploads import safe_name, state_folder
from pipeline.edit.folder import ProjectFolder, read_json, write_json
from pipeline.edit.workspace import Workspace
from pipeline.errors import Refusal
from pipeline.read import limits
from pipeline.read.values import minutes
from pipeline.read.yaml_tree import Value, changed
from pipeline.record.events import digest
from pipeline.write.starter import write_project, write_starter
from stages.messages import Message
from stages.week import clock

MOST_RECENT = 30
Name = Annotated[str, Field(max_length=200)]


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
        name = safe_name(name)
        names = (f"{name} {number}" if number > 1 else name for number in count(1))
        return next(self.folder / each for each in names if not (self.folder / each).exists())

    def opened(self, folder: Path) -> dict[str, str]:
        return {"project": self.remember((folder / "config.yaml").resolve())}


def show(home: Home) -> dict[str, Any]:
    projects = [
        {"key": key_of(config), "name": ProjectFolder(config).name, "folder": str(config.parent)}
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


def _config(days: list[str], start: int, slot_minutes: int, slots: int) -> bytes:
    """The commented config that `init` writes, with this week in it."""
    text = files("pipeline.write").joinpath("templates/config.yaml").read_text("utf-8")
    full_day = str(8 * max(1, round(60 / slot_minutes)))
    values: dict[tuple[str, ...], Value] = {
        ("calendar", "days"): days,
        ("calendar", "start"): clock(start),
        ("calendar", "slots_per_day"): str(slots),
        ("calendar", "slot_minutes"): str(slot_minutes),
        ("rules", "lecturer_max_slots"): full_day,
        ("rules", "group_max_slots"): full_day,
        ("rules", "lecturer_window"): None,
    }
    for part, first, last in (("morning", 0, 12), ("afternoon", 14, 24), ("lunch", 11, 14)):
        begins = max(start, first * 60)
        ends = min(start + slots * slot_minutes, last * 60)
        values["calendar", part] = f"{clock(begins)}-{clock(ends)}" if begins < ends else None
    return changed(text, values).encode()


def create(
    home: Home,
    name: Name,
    days: list[Name],
    start: str,
    end: str,
    slot_minutes: Annotated[int, Field(ge=5, le=240)],
) -> dict[str, str]:
    first, last = minutes(start), minutes(end) or 1440
    slots = (last - first) // slot_minutes
    if not days:
        raise Refusal(Message("Tick at least one day."))
    if not 0 < slots <= limits.SLOTS_PER_DAY:
        raise Refusal(
            Message(
                "A day needs from 1 to {most} slots; these times give {n}.",
                most=limits.SLOTS_PER_DAY,
                n=slots,
            )
        )
    folder = home.new_folder(name)
    write_project(folder, _config(days, first, slot_minutes, slots), {}, as_csv=False)
    return home.opened(folder)
