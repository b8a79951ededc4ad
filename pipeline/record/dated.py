"""The list of all lessons, lessons.csv."""

import contextlib
from pathlib import Path

LESSONS = "lessons.csv"
# Programs may count on these columns' places, and every release has begun the file with them.
_FIRST_COLUMNS = ("date", "start", "end", "meeting", "room", "lecturers", "groups", "state")
LESSON_COLUMNS = (*_FIRST_COLUMNS, "course")


def is_list_of_lessons(path: Path) -> bool:
    """Whether Urnik wrote this file. A user may have a table of the same name."""
    with contextlib.suppress(OSError):
        if path.name == LESSONS:
            with path.open("rb") as file:
                header = file.readline(200).strip().decode("latin-1")
            return tuple(header.split(",")) in (_FIRST_COLUMNS, LESSON_COLUMNS)
    return False
