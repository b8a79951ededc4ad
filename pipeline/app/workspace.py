"""One open project: its tables, its working timetable, its versions and its solver."""

import contextlib
import threading
from collections.abc import Iterator, Mapping
from datetime import date
from pathlib import Path

from filelock import FileLock, Timeout

from pipeline.app.edits import Edits
from pipeline.app.folder import ProjectFolder, read_json, write_json
from pipeline.app.job import Job
from pipeline.app.memory import Memory
from pipeline.app.reading import Reading
from pipeline.app.versions import Version, Versions
from pipeline.edit.draft import NAME, read_draft
from pipeline.edit.opening import load_for_editing, timetable_in
from pipeline.edit.session import Refusal, Session
from pipeline.errors import InputError
from pipeline.importing import PUBLISHED
from pipeline.read.project import Project
from pipeline.write.output import BEST_SO_FAR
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
        return (self.out / NAME).is_file() or bool(timetable_in(self.out))

    def session(self) -> Session:
        """The working timetable, under the tables as they are now."""
        project = self.reading().project
        if not self.open_session:
            self.open_session = Session(self.path, project, None, self.out, solves_first=False)
            self.open_session.on_improved = lambda: self.keep("Improved")
            self._keep_what_a_kill_left()
        self.open_session.use(project)
        return self.open_session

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

    def follow_renaming(self, table: str, new_ids: Mapping[str, str]) -> None:
        """What the app keeps beside the tables names their ids too."""
        if table == "lecturers":
            path = self.folder.hidden("replies.json")
            if replies := read_json(path, dict[str, dict[str, str]], {}):
                write_json(path, {new_ids.get(id, id): each for id, each in replies.items()})
        if table in ("meetings", "rooms", "lecturers", "groups"):
            field = table.removesuffix("s")
            self.versions.follow_renaming(field, new_ids)
            if draft := read_draft(self.out):
                draft.renamed(field, new_ids).keep(self.out)

    def before_renaming(self) -> None:
        """A timetable that the commands wrote becomes a draft while the tables still name it."""
        if self.has_timetable and self.reading().sound_project:
            self.session().keep_draft()

    def close(self) -> None:
        with self.lock:
            if self.open_session:
                self.open_session.close()
            if self.job.child:
                with contextlib.suppress(OSError, Refusal):
                    self.job.stop()
