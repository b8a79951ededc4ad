"""Keeping compiled code from one run to the next."""

import contextlib
import hashlib
import os
import re
import secrets
from functools import cache
from pathlib import Path
from typing import Any

from numba.core import caching, config

_ROOT = Path(__file__).parents[2]
_IMPORT = re.compile(r"^from (stages[\w.]*) import (\([^)]*\)|.*)", re.M)


def _ensure_cache_path(locator: Any) -> None:
    """numba tries a folder with `TemporaryFile`, which on Windows retries almost for ever where it
    may not write.
    """
    folder = locator.get_cache_path()
    os.makedirs(folder, exist_ok=True)
    trial = os.path.join(folder, secrets.token_hex(8))
    os.close(os.open(trial, os.O_CREAT | os.O_EXCL | os.O_WRONLY))
    os.remove(trial)


@cache
def _source(module: str) -> str:
    """Empty where there is no such module."""
    path = _ROOT.joinpath(*module.split("."))
    files = path.with_suffix(".py"), path / "__init__.py"
    return next((file.read_text("utf-8") for file in files if file.is_file()), "")


@cache
def _sources_of(module: str) -> frozenset[str]:
    """Its own text, and that of all that it imports from `stages`."""
    sources = {_source(module)}
    for package, names in _IMPORT.findall(_source(module)):
        sources |= _sources_of(package)
        for name in re.findall(r"\w+", names):
            sources |= _sources_of(f"{package}.{name}")
    return frozenset(sources)


@cache
def _key(module: str) -> bytes:
    return hashlib.sha256("".join(sorted(_sources_of(module))).encode()).digest()


def keep_compiled(function: Any) -> None:
    """By itself, numba would notice edits to the function's own file alone."""
    if config.DISABLE_JIT:
        return
    caching._CacheLocator.ensure_cache_path = _ensure_cache_path
    with contextlib.suppress(RuntimeError):  # where no folder can be written to
        function.enable_caching()
        function._cache._cache_file._source_stamp = _key(function.__module__)


def is_kept(function: Any) -> bool:
    return not isinstance(function._cache, caching.NullCache)
