"""The list of all lessons, lessons.csv."""

import contextlib
from pathlib import Path

LESSONS = "lessons.csv"
LESSON_COLUMNS = ("date", "start", "end", "meeting", "room", "lecturers", "groups", "state")


def is_list_of_lessons(path: Path) -> bool:
    """Whether Urnik wrote this file. A user may have a table of the same name."""
    with contextlib.suppress(OSError):
        if path.name == LESSONS:
            with path.open("rb") as file:
                return file.readline(200).strip() == ",".join(LESSON_COLUMNS).encode()
    return False
