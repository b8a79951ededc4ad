"""One open project: its tables, its working timetable, its versions and its solver."""

import contextlib
import threading
from collections.abc import Iterator
from datetime import date
from pathlib import Path

from filelock import FileLock, Timeout

from pipeline.app.edits import Edits
from pipeline.app.folder import ProjectFolder
from pipeline.app.job import Job
from pipeline.app.memory import Memory
from pipeline.app.reading import Reading
from pipeline.app.versions import Version, Versions
from pipeline.edit.draft import draft_file
from pipeline.edit.opening import load_for_editing, stamp_of, timetable_in
from pipeline.edit.session import Session, stamps_of
from pipeline.errors import InputError, Refusal
from pipeline.importing import PUBLISHED
from pipeline.read.project import Project
from pipeline.storage.together import take_back_unfinished
from pipeline.write.output import BEST_SO_FAR, TIMETABLE
from stages.timetable import Timetable

LOCK_SECONDS = 60


class Workspace:
    def __init__(self, path: Path) -> None:
        self.path = path / "config.yaml" if path.is_dir() else path
        self.folder = ProjectFolder(self.path)
        self.edits, self.versions, self.job = Edits(self), Versions(self.folder), Job(self.folder)
        self.lock = threading.Lock()
        self.memory = Memory()
        self.last_reading: Reading | None = None
        self.open_session: Session | None = None
        self.out_stamps: object = None  # of the output folder's timetable, when last looked at
        self.given_out: Path | None = None  # by `urnik edit`, whose Save publishes there

    def edit(
        self, project: Project, given: Timetable | None, out: Path, since: date | None
    ) -> None:
        """Begin as `urnik edit` does."""
        self.given_out = out
        self.open_session = Session(self.path, project, given, out, since)

    @property
    def out(self) -> Path:
        if self.given_out:
            return self.given_out
        self.folder.place("out", "previous")
        return self.folder.place("out")

    @property
    def public(self) -> Path:
        return self.folder.place("public")

    @contextlib.contextmanager
    def alone(self) -> Iterator[None]:
        """One request at a time, of this app and of any other that has the project open."""
        with self.lock, contextlib.ExitStack() as held:
            try:
                held.enter_context(FileLock(self.folder.hidden("lock"), timeout=LOCK_SECONDS))
            except Timeout:
                raise Refusal("Another window is busy with this project. Try again.") from None
            except (OSError, NotImplementedError):
                pass  # a folder that cannot be written to can still be looked at
            for folder in (self.folder.root, self.folder.own / "out", self.folder.own / "public"):
                take_back_unfinished(folder)
            yield

    def reading(self, afresh: bool = False) -> Reading:
        if afresh or not self.last_reading or not self.last_reading.is_current:
            self.last_reading = Reading(self.path, self.memory)
        return self.last_reading

    @property
    def has_timetable(self) -> bool:
        """Known without reading the tables."""
        if self.open_session and self.open_session.draft.blocks:
            return True
        return draft_file(self.out).is_file() or bool(timetable_in(self.out))

    def session(self) -> Session:
        """The working timetable, under the tables as they are now."""
        project = self.reading().project
        session = self.open_session or self._open(project)
        session.use(project)
        return self._open(project) if self._is_overtaken(session) else session

    def _open(self, project: Project) -> Session:
        earlier = self.open_session
        self.out_stamps = stamps_of([self.out / TIMETABLE])
        self.open_session = Session(self.path, project, None, self.out, solves_first=False)
        self.open_session.revision += earlier.revision if earlier else 0
        self.open_session.on_improved = lambda: self.keep("Improved")
        self._keep_what_a_kill_left()
        return self.open_session

    def _is_overtaken(self, session: Session) -> bool:
        """Whether a command has written another timetable. The next Publish would undo that."""
        stamps = stamps_of([self.out / TIMETABLE])
        if self.given_out or session.improving or stamps == self.out_stamps:
            return False
        self.out_stamps = stamps
        return stamp_of(self.out, session.problem) not in ("", session.draft.seen)

    def _keep_what_a_kill_left(self) -> None:
        project = self.reading().project
        with contextlib.suppress(InputError):
            blocks = load_for_editing(project, self.out / BEST_SO_FAR)
            if not self.versions.having(project.problem, blocks):
                self.versions.add("Best of an interrupted run", project.problem, blocks)

    def take_up_the_import(self) -> None:
        """An imported project starts from the timetable that its file held."""
        published = self.path.with_name(PUBLISHED)
        if published.is_file() and not self.has_timetable and self.reading().sound_project:
            project = self.reading().project
            with contextlib.suppress(InputError):
                blocks = load_for_editing(project, published)
                self.work_on(self.versions.add("As imported", project.problem, blocks))

    def timetable(self) -> Timetable:
        return self.session().view.timetable

    def keep(self, name: str) -> Version | None:
        """The working timetable as a version. It gets this name if it is none yet."""
        session = self.session()
        problem, blocks = session.problem, session.view.timetable
        if not blocks:
            return None
        return self.versions.having(problem, blocks) or self.versions.add(name, problem, blocks)

    def save_version(self, session: Session, _: object) -> None:
        """What the editor's Save does in the app, where publishing is a step of its own."""
        if version := self.keep("Adjusted by hand"):
            message = f"Kept as version {version.number}. Nobody sees it until you publish."
            session.mark_saved(self.versions.path_of(version.number), message)

    def work_on(self, version: Version) -> None:
        """What it takes the place of is kept first."""
        session = self.session()
        self.keep("Adjusted by hand" if session.draft.done else "As it was found")
        session.take_timetable(
            f"Changed to version {version.number}, “{version.name}”", version.placements
        )

    def close(self) -> None:
        with self.lock:
            if self.open_session:
                self.open_session.close()
            if self.job.child:
                with contextlib.suppress(OSError, Refusal):
                    self.job.stop()
