"""Where the compiled search is kept."""

import os
import secrets
from typing import Any

from numba.core import caching


def _ensure_cache_path(locator: Any) -> None:
    folder = locator.get_cache_path()
    os.makedirs(folder, exist_ok=True)
    os.close(os.open(trial := os.path.join(folder, secrets.token_hex(8)), os.O_CREAT | os.O_EXCL | os.O_WRONLY))
    os.remove(trial)


def check_cache_folders_plainly() -> None:
    """numba tries a folder with `TemporaryFile`, which on Windows retries almost for ever where it may not write."""
    caching._CacheLocator.ensure_cache_path = _ensure_cache_path
