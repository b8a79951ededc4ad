"""The source that a compiled function is made of. By itself, numba looks at its own file alone."""

import hashlib
import re
from functools import cache
from pathlib import Path

_ROOT = Path(__file__).parents[2]
_IMPORT = re.compile(r"^from (stages[\w.]*) import (\([^)]*\)|.*)", re.M)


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
def digest_of(module: str) -> str:
    return hashlib.sha256("".join(sorted(_sources_of(module))).encode()).hexdigest()[:16]
