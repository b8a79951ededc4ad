"""Where the compiled search is kept."""

import hashlib
from pathlib import Path
from typing import Any

from stages.support.compiled import enable_caching

_PLAIN_PYTHON = (
    "accounts",
    "annealer",
    "cache",
    "member",
    "placer",
    "stopping",
    "tables",
    "tally_tables",
    "pressure",
    "team",
    "variant_tables",
)
_COMPILED = [
    file for file in sorted(Path(__file__).parent.rglob("*.py")) if file.stem not in _PLAIN_PYTHON
]
_SOURCES = hashlib.sha256(b"".join(map(Path.read_bytes, _COMPILED))).digest()


def keep_compiled(function: Any, sources: bytes = _SOURCES) -> bool:
    """False where no folder can be written to.

    By itself, numba would notice edits to the function's own file alone.
    """
    if not enable_caching(function):
        return False
    function._cache._cache_file._source_stamp = sources
    return True
