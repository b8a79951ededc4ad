"""The output folder.

Files appear whole or not at all, and what they replace is kept under previous/.
"""

import errno
import os
import secrets
import shutil
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import count
from pathlib import Path

from loguru import logger

from pipeline.errors import InputError
from pipeline.record.dated import LESSONS, is_list_of_lessons
from pipeline.solution import SECTIONS_FILE

REPORTS = ("timetable.html", "timetable.xlsx", "calendars", LESSONS)
CLASS_LISTS = "class-lists.csv"
RESULTS = (
    "summary.json",
    "timetable.csv",
    "timetable.sol",
    "activities.xml",
    "timetable.fet",
    "partial.csv",
    "changes.csv",
    SECTIONS_FILE,
    CLASS_LISTS,
    *REPORTS,
)
BEST_SO_FAR = "best-so-far.csv"


@contextmanager
def scratch_folder(parent: Path) -> Iterator[Path]:
    """Not `tempfile`: on Windows it retries for ever where it may not write, and its files are
    private.
    """
    (folder := parent / f".writing-{secrets.token_hex(4)}").mkdir()
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def replace_whole(path: Path, content: bytes, like: Path | None = None) -> None:
    """The new file gets the permissions of `like`."""
    with scratch_folder(path.parent) as scratch:
        with (scratch / path.name).open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if like:
            shutil.copymode(like, scratch / path.name)
        os.replace(scratch / path.name, path)


def _is_in_use(error: OSError) -> bool:
    return isinstance(error, PermissionError) or error.errno in (errno.EBUSY, errno.ETXTBSY)


def _beside(name: str, mark: str) -> str:
    return f"{Path(name).stem}.new{mark}{Path(name).suffix}"


class Output:
    def __init__(
        self,
        folder: Path,
        names: Sequence[str] = RESULTS,
        inputs: Iterable[Path] = (),
        previous: Path | None = None,
    ) -> None:
        """Fails now, rather than after the work, if `names` cannot be written or would displace an
        input.
        """
        self.folder, self.names = folder, names
        self.previous = previous or folder / "previous"
        self.archive: Path | None = None
        self.in_use: set[str] = set()
        with self._plain_errors():
            for path in inputs:
                if self._would_displace(path):
                    raise InputError(
                        f"{path}: is an input, but the output would take its place;"
                        " choose another --out"
                    )
            folder.mkdir(parents=True, exist_ok=True)
            with scratch_folder(folder):
                pass
            if self.previous.is_file():
                raise InputError(
                    f"{self.previous}: is a file,"
                    " but earlier results are kept in a folder of that name"
                )

    def _would_displace(self, input: Path) -> bool:
        folder, lessons = self.folder.resolve(), self.folder / LESSONS
        if input.resolve() == folder and LESSONS in self.names and lessons.exists():
            return not is_list_of_lessons(lessons)
        return any(input.resolve().is_relative_to(folder / name) for name in self.names)

    @contextmanager
    def _plain_errors(self) -> Iterator[None]:
        try:
            yield
        except (OSError, ValueError) as error:
            place = str(getattr(error, "filename", None) or self.folder)
            cause = (
                "it is not a folder"
                if isinstance(error, FileExistsError)
                else getattr(error, "strerror", error)
            )
            raise InputError(
                f"{self.folder if '.writing-' in place else place}: cannot be written: {cause}"
            ) from None

    def _keep(self, name: str, replaced: bool) -> None:
        """A file that is about to be replaced is copied, so that its name never stands empty."""
        if not self.archive:
            earlier = [int(old.name) for old in self.previous.glob("*") if old.name.isdecimal()]
            self.archive = self.previous / f"{max(earlier, default=0) + 1:03d}"
            self.archive.mkdir(parents=True)
            logger.info("earlier results are kept in {}", self.archive)
        if replaced and (self.folder / name).is_file():
            shutil.copy2(self.folder / name, self.archive / f".{name}")
            os.replace(self.archive / f".{name}", self.archive / name)
        else:
            os.replace(self.folder / name, self.archive / name)

    def _retire(self, name: str, replaced: bool) -> None:
        try:
            if os.path.lexists(self.folder / name):
                self._keep(name, replaced)
        except OSError as error:
            if not _is_in_use(error):
                raise
            self.in_use.add(name)
            logger.warning(
                "{} is open in another program, so it stays; it is an earlier result",
                self.folder / name,
            )

    def _put(self, source: Path, name: str) -> str:
        """Move a file or folder to its name, or else beside it. Returns the name that it got."""
        try:
            if name not in self.in_use:
                os.replace(source, self.folder / name)
                return name
        except OSError as error:
            if not _is_in_use(error):
                raise
        others = (_beside(name, f"-{number}" if number > 1 else "") for number in count(1))
        other = next(other for other in others if not os.path.lexists(self.folder / other))
        os.replace(source, self.folder / other)
        logger.warning(
            "{} cannot be replaced while it is open; the new one is {}", self.folder / name, other
        )
        return other

    def write(self, files: Mapping[str, bytes], retire: Iterable[str] | None = None) -> list[str]:
        """Write these files in order, and put away the earlier ones called `retire`: by default,
        all of `names`.

        Returns the names that the files got.
        """
        with self._plain_errors(), scratch_folder(self.folder) as scratch:
            for folder in {(scratch / name).parent for name in files}:
                folder.mkdir(parents=True, exist_ok=True)
            for name, content in files.items():
                with (scratch / name).open("wb") as file:
                    file.write(content)
                    if "/" not in name:
                        file.flush()
                        os.fsync(file.fileno())
            for name in self.names if retire is None else retire:
                self._retire(name, name in files and name != "summary.json")
                for stray in [
                    *self.folder.glob(_beside(name, "")),
                    *self.folder.glob(_beside(name, "-[0-9]*")),
                ]:
                    self._retire(stray.name, False)
            got = {
                top: self._put(scratch / top, top)
                for top in dict.fromkeys(name.split("/")[0] for name in files)
            }
        return [
            got[top] + slash + rest for top, slash, rest in (name.partition("/") for name in files)
        ]
