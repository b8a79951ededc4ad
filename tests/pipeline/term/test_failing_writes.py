"""A full disk or a kill at each single write, in turn, leaves the old state or the new one."""

import errno
import os
import shutil
import sys

import pytest
import urnik

from pipeline.storage.together import change_together, take_back_unfinished
from tests.helpers import command
from tests.pipeline.app.conftest import Refused
from tests.pipeline.term.office import files_in, private_in

CHANGING = {"os.rename", "os.remove", "os.mkdir", "os.rmdir", "os.link", "os.chmod"}


class Writes:
    """Calls `action` before each write under a folder, whichever library makes it."""

    folder, action = "", None

    @classmethod
    def hear(cls, event, arguments):
        if not cls.action:
            return
        is_writing = event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR)
        if (is_writing or event in CHANGING) and str(arguments[0]).startswith(cls.folder):
            action, cls.action = cls.action, None
            try:
                action()
            finally:
                cls.action = action

    @classmethod
    def watching(cls, folder, action, work):
        if not cls.folder:
            sys.addaudithook(cls.hear)  # for good: Python has no way to take one out
        cls.folder, cls.action = str(folder), action
        try:
            return work()
        finally:
            cls.action = None


def state_of(folder):
    """A workbook has the true time in it, which no test can stop."""
    files = files_in(folder)
    return {name: b"" if name.endswith(".xlsx") else content for name, content in files.items()}


def put_back(copy, folder):
    shutil.rmtree(folder)
    shutil.copytree(copy, folder)


def publishing_first(sections):
    return lambda: sections.app("publish/now")


def publishing_again(sections):
    sections.publish()
    sections.move("LAB/1", "Fri", 9)
    sections.app("students/move", student="STU1", place="LAB/2")
    return lambda: sections.app("publish/now")


def renaming(sections):
    sections.publish()
    sections.change("LAB/1", "2027-01-11", cancelled=True)
    return lambda: sections.rename("meetings", "LAB", "LAB9")


def by_a_command(sections):
    sections.command("report", timetable="published.csv")
    sections.change_file("published.csv", "LAB/1,Mon", "LAB/1,Fri")
    sections.change_file("sections.csv", "STU1,LAB/1", "STU1,LAB/2")
    return lambda: sections.command("report", timetable="published.csv")


def for_students(sections):
    sections.command("report", timetable="published.csv", out="pub")
    return lambda: sections.command("report", "--students", timetable="published.csv", out="pub")


@pytest.fixture(params=[publishing_first, publishing_again, renaming, by_a_command, for_students])
def work(request, sections):
    sections.change_file("tables/lecturers.csv", "L3,Third lecturer\n", "")
    return request.param(sections)


def reopened(office):
    """What is there once the next command has read the project and its output."""
    project = urnik.load(office.folder)
    for folder in (office.out, office.folder / "pub"):
        if (folder / "timetable.csv").exists():
            urnik.load_timetable(project, folder / "timetable.csv")
    state = state_of(office.folder)
    state.pop("out/draft.json", None)  # it notes a publication afterwards, and does without
    return state


@pytest.mark.slow
def test_a_kill_at_any_write(sections, work, tmp_path):
    old, copies = reopened(sections), []

    def copy():
        """All that a kill leaves is the files as they are at that moment."""
        if not copies or files_and_journals(copies[-1]) != files_and_journals(sections.folder):
            copies.append(shutil.copytree(sections.folder, tmp_path / f"killed {len(copies)}"))

    Writes.watching(sections.folder, copy, work)
    copy()
    new, outcomes = reopened(sections), []
    pages = [name for name in old if name in new and name.endswith((".html", ".ics"))]
    for left in copies:
        put_back(left, sections.folder)
        assert all((sections.folder / name).exists() for name in pages)
        assert not private_in(sections.public, "STU")
        outcomes.append([old, new].index(reopened(sections)))
        shutil.rmtree(left)
    assert outcomes == sorted(outcomes) and outcomes[0] == 0 and outcomes[-1] == 1
    assert len(outcomes) > 10


def files_and_journals(folder):
    """What is only being prepared counts by its number."""
    paths = sorted(path for path in folder.rglob("*") if path.is_file())
    return [(path.relative_to(folder), path.stat().st_size) for path in paths]


@pytest.mark.slow
@pytest.mark.parametrize("stays_full", [False, True])
def test_a_full_disk_at_any_write(sections, work, tmp_path, stays_full):
    old, start = reopened(sections), shutil.copytree(sections.folder, tmp_path / "start")
    writes = []
    sections.start()
    Writes.watching(sections.folder, lambda: writes.append(1), work)
    new = reopened(sections)
    assert new != old and len(writes) > 30
    for failing in range(0, len(writes), 1 if "MANY" in os.environ else 17):
        put_back(start, sections.folder)
        sections.start()
        numbers = iter(range(10**6))

        def fail(failing=failing, numbers=numbers):
            if (number := next(numbers)) == failing or (stays_full and number > failing):
                raise OSError(errno.ENOSPC, "No space left on device")

        try:
            has_failed = bool(Writes.watching(sections.folder, fail, work) == 2)
        except Refused as refusal:
            has_failed = True
            assert refusal.status == 422
        assert reopened(sections) == (old if has_failed else new), failing


@pytest.mark.slow
def test_the_app_goes_on_after_a_kill(sections, tmp_path):
    work, copies = publishing_again(sections), []
    past = sections.lessons(last="2026-12-25")

    def copy():
        has_changed = b"Fri" in (sections.out / "timetable.csv").read_bytes()
        is_listed = any(sections.folder.glob(".changing-*/journal.json"))
        if has_changed and len(copies) == (0 if is_listed else 1):
            copies.append(shutil.copytree(sections.folder, tmp_path / f"killed {len(copies)}"))

    Writes.watching(sections.folder, copy, work)
    for left, changes in zip(copies, (2, 0), strict=True):
        put_back(left, sections.folder)
        assert sections.start().app("publish")["changes"] == changes
        sections.publish()
        assert sections.lessons(last="2026-12-25") == past
        timetable = sections.out / "timetable.csv"
        assert command("check", sections.folder, "--timetable", timetable) == 0
        sections.app("undo")
        assert sections.app("publish")["changes"] == 1


def test_a_file_that_was_edited_after_the_kill_stays(tmp_path):
    (folder := tmp_path / "project").mkdir()
    files, left = [folder / name for name in "abc"], tmp_path / "left"
    change_together(folder, dict.fromkeys(files, b"old"))

    def copy():
        if files[1].read_bytes() == b"new" and not left.exists():
            shutil.copytree(folder, left)

    Writes.watching(folder, copy, lambda: change_together(folder, dict.fromkeys(files, b"new")))
    (left / "a").write_bytes(b"typed since")
    take_back_unfinished(left)
    assert [path.read_bytes() for path in sorted(left.iterdir())] == [
        b"typed since",
        b"old",
        b"old",
    ]


def test_a_journal_from_elsewhere_touches_nothing_outside(tmp_path):
    (scratch := tmp_path / "project" / ".changing-0").mkdir(parents=True)
    (tmp_path / "mine").write_text("mine")
    (scratch / "journal.json").write_text('[["../mine", false, false, ""]]')
    with pytest.raises(urnik.InputError, match="leads out of the folder"):
        take_back_unfinished(scratch.parent)
    assert (tmp_path / "mine").exists()
