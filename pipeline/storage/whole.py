"""One file, written whole or not at all."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

WRITING = ".writing-"


@contextmanager
def scratch_folder(parent: Path) -> Iterator[Path]:
    """Not `tempfile`: on Windows it retries for ever where it may not write, and its files are
    private.
    """
    (folder := parent / f"{WRITING}{secrets.token_hex(4)}").mkdir()
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def write_to_disk(path: Path, content: bytes) -> None:
    with path.open("wb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())


def replace_whole(path: Path, content: bytes) -> None:
    with scratch_folder(path.parent) as scratch:
        write_to_disk(scratch / path.name, content)
        os.replace(scratch / path.name, path)
