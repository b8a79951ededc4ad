"""Files that were dropped on the page. They wait among the user's own files, in no project."""

import contextlib
import os
import re
import secrets
import shutil
import time
from pathlib import Path

from platformdirs import user_state_path

from pipeline.errors import Refusal
from pipeline.storage.whole import replace_whole
from stages.messages import Message

KEPT_SECONDS = 7 * 86_400
NAME_LETTERS = 60
_RESERVED = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.I)  # on Windows


def state_folder() -> Path:
    """For what belongs to the user and not to a project. Only they can read it."""
    folder = Path(os.environ.get("URNIK_STATE") or user_state_path("Urnik", appauthor=False))
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    return folder


def safe_name(name: str) -> str:
    """A name for one file or folder, on any system."""
    name = re.sub(r'[<>:"/\\|?*\x00-\x1f\ud800-\udfff]', " ", name)
    name = " ".join(name.split())[-NAME_LETTERS:].strip(". ")
    return f"_{name}" if _RESERVED.fullmatch(name) else name or "Untitled"


def keep(name: str, content: bytes) -> str:
    """Returns the key by which the page names the file."""
    uploads = state_folder() / "uploads"
    for old in uploads.glob("*"):
        with contextlib.suppress(OSError):
            if old.stat().st_mtime < time.time() - KEPT_SECONDS:
                shutil.rmtree(old)
    key = secrets.token_hex(8)
    (uploads / key).mkdir(parents=True)
    replace_whole(uploads / key / safe_name(name), content)
    return key


def path_of(key: str) -> Path:
    if re.fullmatch("[0-9a-f]{16}", key):
        for path in (state_folder() / "uploads" / key).glob("[!.]*"):
            return path
    raise Refusal(Message("That file is no longer here. Drop it again."))
