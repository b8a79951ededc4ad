"""Compiler settings, which are those of the main search."""

import hashlib
from pathlib import Path
from typing import Any

from stages.search import cache
from stages.search.machine import Function, compile_once

_COMPILED = ("state", "chance", "pairs", "groups", "pricing", "moves", "kernel")
_SOURCES = b"".join(Path(__file__).with_name(f"{name}.py").read_bytes() for name in _COMPILED)


def inlined(function: Function) -> Function:
    return compile_once(function, inline=True, cached=False)


def called(function: Function) -> Function:
    return compile_once(function, inline=False, cached=False)


def keep_compiled(function: Any) -> None:
    cache.keep_compiled(function, hashlib.sha256(_SOURCES).digest())
