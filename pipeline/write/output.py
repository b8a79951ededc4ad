"""The output folder.

What is written at one time appears together or not at all, and what it replaces is kept under
previous/. Where the folder is a students' one, the office's files go into its annex.
"""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from itertools import count
from pathlib import Path
from typing import NamedTuple

from filelock import Timeout
from loguru import logger

from pipeline.errors import InputError
from pipeline.record.dated import LESSONS, is_list_of_lessons
from pipeline.storage.students import (
    LEDGER,
    MARK,
    MARK_TEXT,
    SECTIONS_FILE,
    annex_of,
    is_for_students,
    sections_of,
)
from pipeline.storage.together import (
    Changes,
    InUse,
    change_together,
    is_scratch,
    locked,
    take_back_unfinished,
)
from pipeline.storage.whole import scratch_folder
from stages.messages import HowTo, Message, Place

REPORTS = ("timetable.html", "timetable.xlsx", "calendars", LESSONS)
INDEX = "index.html"  # it may be the user's own, so it is never put away
TIMETABLE, PARTIAL, BEST_SO_FAR = "timetable.csv", "partial.csv", "best-so-far.csv"
SUMMARY, EXCEPTIONS = "summary.json", "exceptions.csv"
CLASS_LISTS, SECTION_CHANGES = "class-lists.csv", "section-changes"
STUDENT_LINKS = "student-links.csv"
CHANGES, NOTICE = "changes.csv", "notice.txt"
FOR_OTHER_PROGRAMS = ("timetable.sol", "activities.xml", "timetable.fet")
OF_A_TIMETABLE = (TIMETABLE, SECTIONS_FILE, CLASS_LISTS, *FOR_OTHER_PROGRAMS)
OF_AN_ATTEMPT = (SUMMARY, PARTIAL, sections_of(PARTIAL))
RESULTS = (*OF_AN_ATTEMPT, *OF_A_TIMETABLE, CHANGES, NOTICE, *REPORTS)
# These tell of single students, of people's availability, or of the office's own notes.
OFFICE_ONLY = (
    *(SECTIONS_FILE, sections_of(PARTIAL), sections_of(BEST_SO_FAR), CLASS_LISTS, SECTION_CHANGES),
    *("timetable.fet", EXCEPTIONS, "draft.json", "advice.json", "advice", "compare.html"),
    STUDENT_LINKS,
)
WAITING_SECONDS = 5  # for another command that writes into the same folder


def _beside(name: str, mark: str) -> str:
    return f"{Path(name).stem}.new{mark}{Path(name).suffix}"


def _files_of(path: Path) -> list[Path]:
    """The file itself, or those in the folder."""
    if path.is_dir():
        return sorted(each for each in path.rglob("*") if each.is_file())
    return [path] if path.is_file() else []


def _has_another_index(folder: Path, ours: bytes) -> bool:
    """Ours would also hide a user's index.htm or index.php."""
    pages = (path for path in folder.glob("*") if path.name.casefold().startswith("index."))
    return any(not path.is_file() or path.read_bytes() != ours for path in pages)


def _top(name: str) -> str:
    return name.partition("/")[0]


def top_names(files: Iterable[str]) -> list[str]:
    """Files in a folder are named by the folder alone. The office's may lie beside the output."""
    names = (name if name.startswith("../") else "".join(name.partition("/")[:2]) for name in files)
    return list(dict.fromkeys(names))


def _fault(path: Path | str, cause: Message) -> InputError:
    return InputError(cause.at(Place(str(path))))


@contextmanager
def _plain_errors(folder: Path) -> Iterator[None]:
    try:
        yield
    except (OSError, ValueError) as error:
        place = str(getattr(error, "filename", None) or folder)
        if is_scratch(place):
            place = str(folder)
        is_a_file = isinstance(error, FileExistsError | NotADirectoryError)
        of_the_system = str(getattr(error, "strerror", error))
        cause = Message("it is not a folder") if is_a_file else of_the_system
        raise _fault(place, Message("cannot be written: {cause}", cause=cause)) from None


@contextmanager
def publishing_into(folder: Path) -> Iterator[None]:
    """One command at a time, from reading the folder's ledger to adding to it."""
    with ExitStack() as held:
        with _plain_errors(folder):
            (folder / LEDGER).mkdir(parents=True, exist_ok=True)
            try:
                held.enter_context(locked(folder.resolve() / LEDGER / ".lock", WAITING_SECONDS))
            except Timeout:
                cause = Message("another command is writing there; try again when it has ended")
                raise _fault(folder, cause) from None
        take_back_unfinished(folder)
        yield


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
        self.folder, self.names, self.inputs = folder, names, tuple(inputs)
        self.previous = previous or folder / "previous"
        self.in_use: set[str] = set()
        with _plain_errors(folder):
            if path := next(filter(self._would_displace, self.inputs), None):
                cause = Message(
                    "is an input, but the output would take its place{way_out}",
                    way_out=HowTo(Message("; choose another --out")),
                )
                raise _fault(path, cause)
            folder.mkdir(parents=True, exist_ok=True)
            with scratch_folder(folder):
                pass
            if self.previous.is_file():
                cause = Message("is a file, but earlier results are kept in a folder of that name")
                raise _fault(self.previous, cause)

    def _would_displace(self, input: Path) -> bool:
        folder, lessons = self.folder.resolve(), self.folder / LESSONS
        if input.resolve() == folder and LESSONS in self.names and lessons.exists():
            return not is_list_of_lessons(lessons)
        return any(input.resolve().is_relative_to(folder / name) for name in self.names)

    @property
    def holds_the_tables(self) -> bool:
        return any(path.resolve() == self.folder.resolve() for path in self.inputs)

    def write(self, files: Mapping[str, bytes], retire: Iterable[str] | None = None) -> list[str]:
        """Write these files in order, and put away the earlier ones called `retire`: by default,
        all of `names`.

        Returns the names that the files got.
        """
        retire = self.names if retire is None else retire
        return deliver(self.folder, [Delivery(self, files, tuple(retire))])[0]


class Delivery(NamedTuple):
    """What is to be written into one output folder."""

    output: Output
    files: Mapping[str, bytes]
    retire: tuple[str, ...]
    for_students: bool = False  # makes the folder a students' one
    harmless: tuple[str, ...] = ()  # the office's files that hold nothing private this time
    must_replace: bool = False  # a file that is open gets no neighbour, and nothing is written


class _Plan:
    """A delivery as changes of single files."""

    def __init__(self, delivery: Delivery) -> None:
        self.delivery, self.output = delivery, delivery.output
        self.folder = self.office = self.output.folder
        if delivery.for_students or is_for_students(self.folder):
            self.office = annex_of(self.folder)
        self.is_becoming_students = delivery.for_students and not (self.folder / MARK).exists()
        self.changes: dict[Path, bytes | Path | None] = {}
        self.archives: dict[Path, Path] = {}
        self.retired: set[Path] = set()
        for name in delivery.retire:
            self._retire(name)
        if self.is_becoming_students:
            self._move_the_office_out()
            self.changes[self.folder / MARK] = MARK_TEXT
        files = dict(delivery.files)
        if INDEX in files and _has_another_index(self.folder, files[INDEX]):
            del files[INDEX]
        self.written = [self._put(name, content) for name, content in files.items()]

    def _archive(self, in_office: bool) -> Path:
        is_apart = in_office and self.office != self.folder
        previous = self.office / "previous" if is_apart else self.output.previous
        if previous not in self.archives:
            earlier = [int(old.name) for old in previous.glob("*") if old.name.isdecimal()]
            self.archives[previous] = previous / f"{max(earlier, default=0) + 1:03d}"
        return self.archives[previous]

    def _side_of(self, name: str) -> Path:
        is_private = _top(name) in OFFICE_ONLY and name not in self.delivery.harmless
        return self.office if is_private else self.folder

    def _put_away(self, side: Path, name: str, in_office: bool) -> None:
        for path in _files_of(side / name):
            within = path.relative_to(side).as_posix()
            self.retired.add(path)
            self.changes[self._archive(in_office) / within] = path
            # A file that is about to be replaced stays until then.
            if within not in self.delivery.files or self._side_of(within) != side:
                self.changes[path] = None

    def _retire(self, name: str) -> None:
        is_private = name in OFFICE_ONLY or self.is_becoming_students
        for side in dict.fromkeys([self.folder, self.office]):
            strays = (*side.glob(_beside(name, "")), *side.glob(_beside(name, "-[0-9]*")))
            names = [name, *(stray.name for stray in strays)]
            if name == TIMETABLE:
                names += [sections_of(stray.name) for stray in strays]
            for each in (each for each in names if each not in self.output.in_use):
                self._put_away(side, each, in_office=is_private or side != self.folder)

    def _move_the_office_out(self) -> None:
        self._put_away(self.folder, "previous", in_office=True)
        for name in (*OFFICE_ONLY, SUMMARY):
            is_a_table = name == EXCEPTIONS and self.output.holds_the_tables
            if name not in self.delivery.retire and not is_a_table:
                for path in _files_of(self.folder / name):
                    self.changes[self.office / path.relative_to(self.folder)] = path
                    self.changes[path] = None

    def _free_name(self, side: Path, name: str) -> str:
        others = (_beside(name, f"-{number}" if number > 1 else "") for number in count(1))
        return next(
            other
            for other in others
            if side / other in self.retired or not os.path.lexists(side / other)
        )

    def _put(self, name: str, content: bytes) -> str:
        """Returns its path from the folder."""
        side, in_use = self._side_of(name), self.output.in_use
        if name == SECTIONS_FILE and name in in_use:
            name = sections_of(self._free_name(self.folder, TIMETABLE))
        elif name in in_use:
            name = self._free_name(side, name)
        self.changes.pop(side / name, None)
        self.changes[side / name] = content
        if side == self.folder:
            return name
        return Path(os.path.relpath(side / name, self.folder.resolve())).as_posix()

    def can_do_without(self, path: Path) -> bool:
        """Whether the delivery can go on if this file stays as it is. It is then noted."""
        is_ours = path.parent in (self.folder.resolve(), self.office.resolve())
        is_needed = self.delivery.must_replace or self.is_becoming_students
        if not is_ours or is_needed or path.name in self.output.in_use:
            return False
        pair = (TIMETABLE, SECTIONS_FILE)  # one is of no use without the other
        self.output.in_use.update(pair if path.name in pair else [path.name])
        logger.warning("{} is open in another program, so it stays; it is an earlier result", path)
        return True


def deliver(
    home: Path, deliveries: Sequence[Delivery], more: Changes | None = None
) -> list[list[str]]:
    """All that is to be written into some folders under `home`, with `more` files, in one change.

    Returns the names that each delivery's files got.
    """
    with _plain_errors(home):
        take_back_unfinished(home)
        while True:
            plans = list(map(_Plan, deliveries))
            changes = {path: new for plan in plans for path, new in plan.changes.items()}
            try:
                change_together(home, changes | dict(more or {}))
                break
            except InUse as error:
                if not any(plan.can_do_without(Path(error.filename)) for plan in plans):
                    cause = Message(
                        "is open in another program, so nothing is written."
                        " Close it there, and try again"
                    )
                    raise _fault(error.filename, cause) from None
    for archive in (each for plan in plans for each in plan.archives.values()):
        logger.info("earlier results are kept in {}", archive)
    return [plan.written for plan in plans]
