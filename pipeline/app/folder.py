"""Where the app keeps what in a project's folder, and how it changes a user's file."""

import json
import os
import time
from collections.abc import Mapping
from datetime import datetime
from pathlib import Path
from typing import Any, TypeVar

from pydantic import TypeAdapter

from pipeline.errors import Refusal
from pipeline.storage.together import Changes, change_together, is_scratch
from pipeline.storage.whole import replace_whole

Kept = TypeVar("Kept")


class NeedsCleanCopy(Refusal):
    """The tables cannot be changed where they are without harm."""


def read_json(path: Path, kind: type[Kept], missing: Kept) -> Kept:
    """One of the app's own files. A damaged one counts as missing."""
    try:
        return TypeAdapter(kind).validate_json(path.read_bytes())
    except (OSError, ValueError):
        return missing


def as_json(value: Any) -> bytes:
    return json.dumps(value, ensure_ascii=False, default=str).encode()


def write_json(path: Path, value: Any) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    replace_whole(path, as_json(value))


def when_in_words(seconds: float) -> str:
    return datetime.fromtimestamp(seconds).strftime("%Y-%m-%d %H:%M")


def now() -> str:
    return when_in_words(time.time())


def _refuse_if_open(path: Path) -> None:
    """Excel and LibreOffice put a small file beside one that they have open."""
    for name in (f"~${path.name}", f".~lock.{path.name}#"):
        if path.with_name(name).exists():
            raise Refusal(
                f"{path.name} is open in another program. Close it there, and try again."
                f" (If it is not open, delete the file {name} beside it.)"
            )


class ProjectFolder:
    def __init__(self, config: Path) -> None:
        self.config = config
        self.root = config.resolve().parent
        # Several configs may share a folder.
        self.own = self.root if config.name == "config.yaml" else self.root / f"{config.stem} files"
        self.name = self.root.name if config.stem == "config" else config.stem
        self.last_written: dict[Path, bytes] = {}

    def holds(self, path: Path) -> bool:
        return path.resolve().is_relative_to(self.root)

    def place(self, *names: str) -> Path:
        """A path to write to. A link in a project from elsewhere must not lead out of it."""
        path = self.own.joinpath(*names)
        if not self.holds(path):
            raise Refusal(f"{path} leads out of the project's folder, so nothing is written there.")
        return path

    def hidden(self, *names: str) -> Path:
        return self.place(".urnik", *names)

    def _backups(self, files: Mapping[Path, tuple[bytes | None, bytes]]) -> dict[Path, bytes]:
        """Whatever somebody else has written is copied before it is changed."""
        folder = self.place("backups", datetime.now().strftime("%Y-%m-%d %H.%M.%S.%f")[:-3])
        return {
            folder / path.name: old
            for path, (old, _) in files.items()
            if old is not None and old != self.last_written.get(path)
        }

    def _check(self, path: Path, seen: bytes | None) -> None:
        if not self.holds(path):
            raise NeedsCleanCopy(f"{path.name} lies outside the project's folder.")
        _refuse_if_open(path)
        if (path.read_bytes() if path.exists() else None) != seen:
            raise Refusal(f"{path.name} has just been changed by another program. Try again.")
        if seen is not None and not os.access(path, os.W_OK):
            raise Refusal(f"{path.name} is read-only.")

    def change(
        self, files: Mapping[Path, tuple[bytes | None, bytes]], own: Changes | None = None
    ) -> None:
        """Give each of the user's files its new content, if it still has the old one, and the
        app's `own` files theirs. All change, or none.
        """
        for path, (old, _) in files.items():
            self._check(path, old)
        new = {path: content for path, (_, content) in files.items()}
        try:
            change_together(self.root, {**self._backups(files), **new, **(own or {})})
        except OSError as error:
            path = Path(error.filename or "")
            name = path.name if path.suffix and not is_scratch(path) else "The change"
            raise Refusal(
                f"{name} cannot be written ({error.strerror}), so nothing is changed."
                " If a file is open in Excel, close it there, and try again."
            ) from None
        self.last_written |= new
