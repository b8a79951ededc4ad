"""Where the compiled search is kept."""

import hashlib
import os
import secrets
from pathlib import Path
from typing import Any

from numba.core import caching

_PLAIN_PYTHON = ("annealer", "cache", "stopping", "tables", "tally_tables", "team")
_COMPILED = [
    file for file in sorted(Path(__file__).parent.rglob("*.py")) if file.stem not in _PLAIN_PYTHON
]
_SOURCES = hashlib.sha256(b"".join(map(Path.read_bytes, _COMPILED))).digest()


def _ensure_cache_path(locator: Any) -> None:
    """numba tries a folder with `TemporaryFile`, which on Windows retries almost for ever where it
    may not write.
    """
    folder = locator.get_cache_path()
    os.makedirs(folder, exist_ok=True)
    os.close(
        os.open(
            trial := os.path.join(folder, secrets.token_hex(8)),
            os.O_CREAT | os.O_EXCL | os.O_WRONLY,
        )
    )
    os.remove(trial)


def keep_compiled(function: Any) -> bool:
    """False where no folder can be written to.

    By itself, numba would notice edits to the function's own file alone.
    """
    caching._CacheLocator.ensure_cache_path = _ensure_cache_path
    try:
        function.enable_caching()
    except RuntimeError:
        return False
    function._cache._cache_file._source_stamp = _SOURCES
    return True
