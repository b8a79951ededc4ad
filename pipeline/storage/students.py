"""A folder that has held a students' copy stays one. What is the office's goes beside it."""

import contextlib
from functools import lru_cache
from pathlib import Path

SECTIONS_FILE = "sections.csv"
LEDGER = "ledger"
MARK = f"{LEDGER}/for-students"
MARK_TEXT = b"This folder holds a students' copy, so Urnik writes nothing private into it.\n"


@lru_cache(maxsize=64)
def _is_a_students_page(page: Path, stamp: object) -> bool:
    return b'"office":null' in page.read_bytes()


def _holds_a_students_copy(folder: Path) -> bool:
    """Earlier releases left no mark, so there the page must tell."""
    with contextlib.suppress(OSError):
        if (folder / MARK).exists():
            return True
        facts = (folder / "timetable.html").stat()
        return _is_a_students_page(folder / "timetable.html", (facts.st_mtime_ns, facts.st_size))
    return False


def _students_root(folder: Path) -> Path | None:
    """The outermost students' folder that this one lies in, short of a project's own folder."""
    root = folder if _holds_a_students_copy(folder) else None
    for parent in folder.parents:
        if (parent / "config.yaml").exists():
            break
        if _holds_a_students_copy(parent):
            root = parent
    return root


def is_for_students(folder: Path) -> bool:
    return _students_root(folder.resolve()) is not None


def annex_of(folder: Path) -> Path:
    """Where the office's files go once this is a students' folder."""
    folder = folder.resolve()
    root = _students_root(folder) or folder
    return root.parent / f"{root.name}-office" / folder.relative_to(root)


def office_folder(folder: Path) -> Path:
    """Where the office's files of this output folder are."""
    return annex_of(folder) if is_for_students(folder) else folder


def make_annex(annex: Path) -> None:
    """It is its owner's alone, since a web server may serve the folder that it lies in."""
    annex.mkdir(mode=0o700, parents=True, exist_ok=True)


def sections_of(name: str) -> str:
    """The file for the sections of a timetable that shares its folder with another."""
    return f"{Path(name).stem}.{SECTIONS_FILE}"
