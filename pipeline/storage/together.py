"""Several files that change together: all of them, or none.

The new contents, and a copy of each old one, are first put into a hidden folder. Then a journal
lists them, the files are renamed into place, and the journal is deleted. While the journal is
there the change does not count: whoever finds it puts the old files back. That takes renaming
alone, so it works on a full disk too.
"""

import contextlib
import errno
import hashlib
import json
import os
import secrets
import shutil
import time
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from filelock import FileLock, Timeout
from pydantic import TypeAdapter

from pipeline.errors import InputError
from pipeline.storage.students import annex_of, make_annex
from pipeline.storage.whole import WRITING, write_to_disk
from stages.messages import Message, Place

PREFIX, JOURNAL = ".changing-", "journal.json"
WAITING_SECONDS = 60  # for a change that another program is making
ABANDONED_SECONDS = 60
# For each file its new content, or None if it is to go. A path is another file of the same change,
# whose old content it gets.
Changes = Mapping[Path, bytes | Path | None]


class Step(NamedTuple):
    name: str  # the file's path from its side
    in_annex: bool
    existed: bool
    digest: str | None  # of its new content; None if it goes, and empty for an old content


class InUse(OSError):
    """The file is open in a program that lets nobody replace it, as Excel does."""


def is_scratch(path: Path | str) -> bool:
    """Whether it lies in one of our hidden folders, whose name would tell a user nothing."""
    return PREFIX in str(path) or WRITING in str(path)


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


@contextlib.contextmanager
def locked(path: Path, seconds: float) -> Iterator[None]:
    """Raises `Timeout` while another holds it. Its holder may take it again."""
    lock = FileLock(path.absolute(), is_singleton=True)
    with contextlib.ExitStack() as held:
        with contextlib.suppress(NotImplementedError):  # some network drives have no locks
            held.enter_context(lock.acquire(timeout=seconds))
        yield


def _link(source: Path, target: Path) -> None:
    try:
        os.link(source, target)
    except OSError:  # not every file system has links
        shutil.copy2(source, target)


class _Change:
    """The office's files are prepared in the annex, so that a students' folder never has them."""

    def __init__(self, home: Path, name: str) -> None:
        self.sides, self.name = {False: home.resolve(), True: annex_of(home)}, name
        self.scratch = self.sides[False] / name
        self.steps: list[Step] = []
        self.folders: dict[Path, tuple[Path, bool]] = {}  # each one's path from its side

    def target(self, step: Step) -> Path:
        return self.sides[step.in_annex] / step.name

    def kept(self, number: int, age: str) -> Path:
        return self.sides[self.steps[number].in_annex] / self.name / f"{number}.{age}"

    def place_of(self, path: Path) -> tuple[str, bool]:
        """No link, and no journal from elsewhere, may lead out of the folder."""
        if path.parent not in self.folders:
            real = path.parent.resolve()
            sides = self.sides.items()
            places = (
                (real.relative_to(at), is_annex)
                for is_annex, at in sides
                if real.is_relative_to(at)
            )
            if not (place := next(places, None)):
                raise OSError(errno.EXDEV, "a link leads out of the folder", str(path))
            self.folders[path.parent] = place
        folder, in_annex = self.folders[path.parent]
        return (folder / path.name).as_posix(), in_annex

    def prepare(self, path: Path, content: bytes | Path | None) -> None:
        digest = _digest(content) if isinstance(content, bytes) else "" if content else None
        step, number = Step(*self.place_of(path), path.is_file(), digest), len(self.steps)
        self.steps.append(step)
        new = self.kept(number, "new")
        if step.in_annex:
            make_annex(self.sides[True])
            new.parent.mkdir(exist_ok=True)
        if step.existed:
            _link(path, self.kept(number, "old"))
        if isinstance(content, Path):
            _link(content, new)
        elif content is not None:
            # There may be thousands of calendars, and the ledger can give them again.
            (Path.write_bytes if path.suffix == ".ics" else write_to_disk)(new, content)
            if step.existed:
                shutil.copymode(path, new)

    def carry_out(self) -> None:
        write_to_disk(self.scratch / "listed", json.dumps(self.steps).encode())
        os.replace(self.scratch / "listed", self.scratch / JOURNAL)
        for folder, in_annex in self.folders.values():
            (self.sides[in_annex] / folder).mkdir(parents=True, exist_ok=True)
        for number, step in enumerate(self.steps):
            target = self.target(step)
            try:
                if step.digest is None:
                    target.unlink(missing_ok=True)
                else:
                    os.replace(self.kept(number, "new"), target)
            except OSError as error:
                is_busy = error.errno in (errno.EBUSY, errno.ETXTBSY)
                kind = InUse if is_busy or isinstance(error, PermissionError) else OSError
                raise kind(error.errno, error.strerror, str(target)) from None
        (self.scratch / JOURNAL).unlink()

    def _is_as_we_left_it(self, number: int) -> bool:
        """A file that somebody has edited since is theirs, and stays."""
        step, target = self.steps[number], self.target(self.steps[number])
        if step.digest is None:
            return not target.exists()
        if self.kept(number, "new").exists() or not target.is_file():
            return False
        return step.digest in ("", _digest(target.read_bytes()))

    def take_back(self) -> None:
        if not (self.scratch / JOURNAL).exists():
            return
        self.steps = TypeAdapter(list[Step]).validate_json((self.scratch / JOURNAL).read_bytes())
        for number, step in reversed(list(enumerate(self.steps))):
            target, old = self.target(step), self.kept(number, "old")
            self.place_of(target)
            if not self._is_as_we_left_it(number):
                continue
            if not step.existed:
                target.unlink(missing_ok=True)
            elif old.exists():
                os.replace(old, target)
        (self.scratch / JOURNAL).unlink()

    def tidy(self) -> None:
        if (self.scratch / JOURNAL).exists():
            return  # it is all that can bring the old files back
        for side in self.sides.values():
            shutil.rmtree(side / self.name, ignore_errors=True)
        folders = {
            self.sides[in_annex] / each
            for folder, in_annex in self.folders.values()
            for each in (folder, *folder.parents)[:-1]
        }
        for folder in sorted(folders, reverse=True):
            with contextlib.suppress(OSError):  # only an empty one goes
                folder.rmdir()


def change_together(home: Path, changes: Changes) -> None:
    """The files lie under `home`, or in its annex. They change in their order."""
    if not changes:
        return
    change = _Change(home, PREFIX + secrets.token_hex(4))
    change.scratch.mkdir()
    try:
        with locked(change.scratch / "lock", WAITING_SECONDS):
            try:
                for path, content in changes.items():
                    change.prepare(path, content)
                change.carry_out()
            except BaseException:
                with contextlib.suppress(OSError):  # else whoever comes next does it
                    change.take_back()
                raise
    finally:
        change.tidy()


def take_back_unfinished(home: Path) -> None:
    """Undo what a program that was killed has left half done. Call it before reading a folder."""
    for scratch in home.glob(f"{PREFIX}*/"):
        if scratch.is_symlink():
            continue
        change = _Change(home, scratch.name)
        if (scratch / JOURNAL).exists():
            _take_back(change)
            continue
        with contextlib.suppress(OSError, Timeout):
            if time.time() - scratch.stat().st_mtime > ABANDONED_SECONDS:
                with locked(scratch / "lock", 0):
                    pass
                change.tidy()


def _take_back(change: _Change) -> None:
    try:
        with locked(change.scratch / "lock", WAITING_SECONDS):
            change.take_back()
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or Message("its list is damaged or in use")
        failure = Message(
            "a change of several files was cut short, and cannot be taken back ({cause})."
            " Close the programs that have these files open, and try again",
            cause=cause,
        )
        raise InputError(failure.at(Place(str(change.scratch)))) from None
    change.tidy()
