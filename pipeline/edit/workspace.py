"""One open project: its tables, its timetable in use, its versions and its solver.

It only reads. Every change goes through `commands`.
"""

import contextlib
import threading
from collections.abc import Iterator
from datetime import date
from pathlib import Path

from filelock import FileLock, Timeout

from pipeline.edit.draft import Draft, draft_file
from pipeline.edit.earlier import TABLE_STEPS, read_draft, with_table_steps
from pipeline.edit.folder import ProjectFolder, stamps_of
from pipeline.edit.job import Job
from pipeline.edit.memory import Memory
from pipeline.edit.opening import Opening, opening
from pipeline.edit.readable import FOR_CHOICES
from pipeline.edit.reading import Reading
from pipeline.edit.versions import Versions
from pipeline.edit.working import Working
from pipeline.errors import InputError, Refusal
from pipeline.importing import PUBLISHED
from pipeline.record.events import digest
from pipeline.storage.together import take_back_unfinished
from pipeline.write.output import PARTIAL, TIMETABLE
from stages.messages import Message
from stages.timetable import Timetable

LOCK_SECONDS = 60


class Workspace:
    def __init__(self, path: Path, out: Path | None = None, since: date | None = None) -> None:
        """`urnik edit` gives the folder that its Save publishes to, and perhaps a date."""
        self.path = path / "config.yaml" if path.is_dir() else path
        self.publishes, self.since = out is not None, since
        self.folder = ProjectFolder(self.path, out)
        self.versions, self.job = Versions(self.folder), Job(self.folder)
        self.lock, self.memory = threading.Lock(), Memory()
        self._reading: Reading | None = None
        self._working: Working | None = None
        self.opening = Opening(Draft())  # as it was last looked at
        self._stamps: object = None  # of the files that the opening is from
        self._has_looked = False  # for a newer timetable than the draft's
        self.has_recovered = False  # what a killed command has left in the output folder

    @property
    def out(self) -> Path:
        return self.folder.out

    @property
    def public(self) -> Path:
        return self.folder.place("public")

    @contextlib.contextmanager
    def alone(self) -> Iterator[None]:
        """One request at a time, of this app and of any other that has the project open."""
        with self.lock, contextlib.ExitStack() as held:
            try:
                if not self.folder.apart:
                    held.enter_context(FileLock(self.folder.hidden("lock"), timeout=LOCK_SECONDS))
            except Timeout:
                busy = Message("Another window is busy with this project. Try again.")
                raise Refusal(busy) from None
            except (OSError, NotImplementedError):
                pass  # a folder that cannot be written to can still be looked at
            for folder in (self.folder.home, self.folder.own / "out", self.folder.own / "public"):
                take_back_unfinished(folder)
            yield

    def reading(self, afresh: bool = False) -> Reading:
        if afresh or not self._reading or not self._reading.is_current:
            self._reading = Reading(self.path, self.memory)
        return self._reading

    def _stamps_now(self) -> object:
        """`urnik edit` stays with its draft, whatever a command writes beside it."""
        timetables = () if self.publishes else (self.out / TIMETABLE, self.out / PARTIAL)
        return stamps_of([draft_file(self.out), *timetables])

    def _follow_the_files(self) -> None:
        """Take up what another window, or the solver, has done to the draft."""
        if (stamps := self._stamps_now()) == self._stamps:
            return
        stored = read_draft(path := draft_file(self.out))
        draft = with_table_steps(stored or Draft(), path, self.folder.hidden(TABLE_STEPS))
        self.opening = Opening(draft, is_on_disk=True, displaces=path.exists() and not stored)
        self._stamps, self._has_looked = stamps, self.publishes

    def open(self, given: Timetable | None = None) -> None:
        """Go on from this timetable, or else from the newest that the project has."""
        self._follow_the_files()
        imported = None if self.publishes else self.path.with_name(PUBLISHED)
        opened = opening(self.reading().project, self.opening, self.out, given, imported)
        if opened.draft.timetable != self.opening.draft.timetable:
            self.reading().require(FOR_CHOICES)  # or a part of the file would be left out for good
        self.opening = opened
        self._has_looked = True

    def opened(self) -> Opening:
        """The history is there also while the tables have errors."""
        self._follow_the_files()
        if not self._has_looked:
            with contextlib.suppress(Refusal, InputError):
                self.open()
        return self.opening

    @property
    def draft(self) -> Draft:
        return self.opened().draft

    @property
    def stamp(self) -> str:
        """Changes with every command, and with the files."""
        return digest(self.draft.revision, self._stamps, self.reading().stamps)

    def working(self) -> Working:
        """The timetable in use, under the tables as they are now."""
        self._follow_the_files()
        if not self._has_looked:
            self.open()
        reading, draft, last = self.reading(), self.draft, self._working
        if not last or last.reading is not reading or last.draft is not draft:
            last = self._working = Working(reading, draft, self.stamp, last)
        return last

    def has_written(self, draft: Draft) -> None:
        """This saves reading a large draft again after each move."""
        self.opening = Opening(draft, is_on_disk=True)
        self._stamps = self._stamps_now()
