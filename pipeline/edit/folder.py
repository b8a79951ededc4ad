"""Where the app keeps what in a project's folder, and how it changes a user's file."""

import contextlib
import json
import os
import time
from collections.abc import Callable, Iterable, Mapping
from datetime import datetime
from pathlib import Path
from typing import Any, TypeVar

from pydantic import TypeAdapter

from pipeline.errors import Refusal
from pipeline.read.source import OUR_OWN, TEXT
from pipeline.read.values import name_key
from pipeline.storage.students import office_folder
from pipeline.storage.together import Changes, change_together, is_scratch
from pipeline.storage.whole import replace_whole
from stages.messages import Message

Kept = TypeVar("Kept")
Change = tuple[bytes | None, bytes]  # a file's old and new content
Files = dict[Path, bytes | None]  # each one's new content, or None if it is to go


class NeedsCleanCopy(Refusal):
    """The tables cannot be changed where they are without harm."""


def read_json(path: Path, kind: type[Kept], missing: Kept) -> Kept:
    """One of the app's own files. A damaged one counts as missing."""
    try:
        return TypeAdapter(kind).validate_json(path.read_bytes())
    except (OSError, ValueError):
        return missing


def as_json(value: Any, in_words: Callable[[Any], str] = str) -> bytes:
    return json.dumps(value, ensure_ascii=False, default=in_words).encode()


def write_json(path: Path, value: Any) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    replace_whole(path, as_json(value))


def stamps_of(paths: Iterable[Path]) -> list[tuple[str, int, int, int]]:
    """What tells whether any of these files, or a table in these folders, has changed."""
    found = []
    for path in paths:
        with contextlib.suppress(OSError):
            files = [path]
            if path.is_dir():
                tables = (file for file in sorted(path.iterdir()) if file.suffix.lower() in TEXT)
                files = [
                    file for file in tables if name_key(file.stem.split(".")[0]) not in OUR_OWN
                ]
            for file in files:
                facts = file.stat()
                found.append((file.name, facts.st_mtime_ns, facts.st_size, facts.st_ino))
    return found


def when_in_words(seconds: float) -> str:
    return datetime.fromtimestamp(seconds).strftime("%Y-%m-%d %H:%M")


def now() -> str:
    return when_in_words(time.time())


def _refuse_if_open(path: Path) -> None:
    """Excel and LibreOffice put a small file beside one that they have open."""
    for name in (f"~${path.name}", f".~lock.{path.name}#"):
        if path.with_name(name).exists():
            raise Refusal(
                Message(
                    "{file} is open in another program. Close it there, and try again."
                    " (If it is not open, delete the file {mark} beside it.)",
                    file=path.name,
                    mark=name,
                )
            )


class ProjectFolder:
    def __init__(self, config: Path, out: Path | None = None) -> None:
        self.root = config.resolve().parent
        # Several configs may share a folder.
        self.own = self.root if config.name == "config.yaml" else self.root / f"{config.stem} files"
        self.name = self.root.name if config.stem == "config" else config.stem
        # `urnik edit` may work in a folder apart from the project, which it then only reads.
        self.apart = out if out and out.resolve() != self.own / "out" else None
        self.home = self.apart or self.root
        self.last_written: dict[Path, bytes] = {}

    @property
    def out(self) -> Path:
        return self.apart or self.place("out", "previous").parent

    def holds(self, path: Path) -> bool:
        return path.resolve().is_relative_to(self.root)

    def place(self, *names: str) -> Path:
        """A path to write to. A link in a project from elsewhere must not lead out of it."""
        path = self.own.joinpath(*names)
        if not self.holds(path):
            raise Refusal(
                Message(
                    "{path} leads out of the project's folder, so nothing is written there.",
                    path="/".join(names),
                )
            )
        return path

    def hidden(self, *names: str) -> Path:
        if self.apart:
            return office_folder(self.apart).joinpath(".urnik", *names)
        return self.place(".urnik", *names)

    def _backups(self, files: Mapping[Path, Change]) -> dict[Path, bytes]:
        """Whatever somebody else has written is copied before it is changed."""
        folder = self.place("backups", datetime.now().strftime("%Y-%m-%d %H.%M.%S.%f")[:-3])
        return {
            folder / path.name: old
            for path, (old, _) in files.items()
            if old is not None and old != self.last_written.get(path)
        }

    def _check(self, path: Path, seen: bytes | None) -> None:
        if not self.holds(path):
            raise NeedsCleanCopy(
                Message("{file} lies outside the project's folder.", file=path.name)
            )
        _refuse_if_open(path)
        if (path.read_bytes() if path.exists() else None) != seen:
            raise Refusal(
                Message(
                    "{file} has just been changed by another program. Try again.", file=path.name
                )
            )
        if seen is not None and not os.access(path, os.W_OK):
            raise Refusal(Message("{file} is read-only.", file=path.name))

    def change(self, files: Mapping[Path, Change], own: Changes) -> None:
        """Give each of the user's files its new content, if it still has the old one, and the
        app's `own` files theirs. All change, or none.
        """
        for path, (old, _) in files.items():
            self._check(path, old)
        new = {path: content for path, (_, content) in files.items()}
        backups = self._backups(files) if files else {}
        try:
            change_together(self.home, {**backups, **new, **own})
        except OSError as error:
            path = Path(error.filename or "")
            name = path.name if path.suffix and not is_scratch(path) else Message("The change")
            raise Refusal(
                Message(
                    "{file} cannot be written ({cause}), so nothing is changed."
                    " If a file is open in Excel, close it there, and try again.",
                    file=name,
                    cause=error.strerror,
                )
            ) from None
        self.last_written |= new
