"""Keeping compiled code from one run to the next. What is damaged or stale is compiled again."""

import contextlib
import os
import pickle
import secrets
import zlib
from pathlib import Path
from typing import Any

from numba.core import caching, config, serialize

from stages.compiling.sources import digest_of


def _ensure_cache_path(locator: Any) -> None:
    """numba tries a folder with `TemporaryFile`, which on Windows retries almost for ever where it
    may not write.
    """
    folder = locator.get_cache_path()
    os.makedirs(folder, exist_ok=True)
    trial = os.path.join(folder, secrets.token_hex(8))
    os.close(os.open(trial, os.O_CREAT | os.O_EXCL | os.O_WRONLY))
    os.remove(trial)


class _ReadOnly(caching.InTreeCacheLocator):
    """Where no folder can be written to, whoever installed Urnik may have run it once."""

    def ensure_cache_path(self) -> None:
        pass


class _Code(caching.CompileResultCacheImpl):
    _locator_classes = [*caching.CompileResultCacheImpl._locator_classes, _ReadOnly]


class _Files(caching.IndexDataCacheFile):
    """numba writes the index before the code, and uses a file's name again for other code.

    So the name has the source's digest, and the file says which signature it is for.
    """

    def __init__(self, folder: str, function_name: str, digest: str) -> None:
        super().__init__(folder, f"{function_name}.{digest}", digest)
        self.function_name, self.digest = function_name, digest

    def _load_index(self) -> Any:
        try:
            return super()._load_index()
        except Exception:  # a damaged pickle can raise anything
            return {}

    def load(self, key: object) -> Any:
        with contextlib.suppress(Exception):
            kept_for, code = pickle.loads(zlib.decompress(super().load(key)))
            return code if kept_for == key else None
        return None

    def save(self, key: object, code: object) -> None:
        # Compressed for the checksum's sake: damaged machine code would crash.
        super().save(key, zlib.compress(serialize.dumps((key, code)), level=1))
        for path in Path(self._cache_path).glob(f"{self.function_name}.*"):
            if self.digest not in path.name:
                path.unlink(missing_ok=True)


class _Cache(caching.FunctionCache):
    _impl_class = _Code

    def __init__(self, function: Any) -> None:
        super().__init__(function)
        digest = digest_of(function.__module__)
        self._cache_file = _Files(self.cache_path, self._impl.filename_base, digest)

    def save_overload(self, signature: object, code: object) -> None:
        with contextlib.suppress(OSError):  # a full disk must not stop the run
            super().save_overload(signature, code)


def keep_compiled(function: Any) -> None:
    if config.DISABLE_JIT:
        return
    caching._CacheLocator.ensure_cache_path = _ensure_cache_path
    function._cache = _Cache(function.py_func)


def unwritable_folder(function: Any) -> str:
    """Where its code belongs, if that cannot be kept anywhere. Else empty."""
    is_read_only = isinstance(function._cache._impl.locator, _ReadOnly)
    return function._cache.cache_path if is_read_only else ""
