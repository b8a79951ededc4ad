"""Keeping compiled code from one run to the next."""

import contextlib
import os
import secrets
from typing import Any, TypeVar

from numba.core import caching

Function = TypeVar("Function")


def _ensure_cache_path(locator: Any) -> None:
    """numba tries a folder with `TemporaryFile`, which on Windows retries almost for ever where it
    may not write.
    """
    folder = locator.get_cache_path()
    os.makedirs(folder, exist_ok=True)
    trial = os.path.join(folder, secrets.token_hex(8))
    os.close(os.open(trial, os.O_CREAT | os.O_EXCL | os.O_WRONLY))
    os.remove(trial)


def enable_caching(function: Any) -> bool:
    """False where no folder can be written to."""
    caching._CacheLocator.ensure_cache_path = _ensure_cache_path
    try:
        function.enable_caching()
    except RuntimeError:
        return False
    return True


def cached(function: Function) -> Function:
    """For a function that calls only those of its own file."""
    with contextlib.suppress(AttributeError):  # where numba has been told not to compile
        enable_caching(function)
    return function
