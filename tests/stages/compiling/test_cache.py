"""The cache of compiled code, on a function that compiles at once."""

import importlib
import sys

import pytest

from stages.compiling import cache, sources
from stages.compiling.loading import load_if_compiled

SOURCE = """from stages.compiling.functions import compiled

STEP = {step}


@compiled()
def onward(number):
    return number + STEP
"""


@pytest.fixture
def start(tmp_path, monkeypatch):
    """Gives the function as a new run would find it."""
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(cache.config, "CACHE_DIR", "")
    monkeypatch.setattr(cache, "digest_of", lambda _: str(hash(path.read_text())))
    path = tmp_path / "stepping.py"

    def start(step=1):
        path.write_text(SOURCE.format(step=step))
        sys.modules.pop("stepping", None)
        importlib.invalidate_caches()
        return importlib.import_module("stepping").onward

    return start


def is_loaded(function):
    return load_if_compiled(lambda: function(1))


def refuse(*_):
    raise PermissionError


def with_a_hole(content):
    middle = len(content) // 2
    return content[:middle] + bytes(64) + content[middle + 64 :]


@pytest.mark.slow
@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
@pytest.mark.parametrize("damage", [lambda _: b"", lambda content: content[:-9], with_a_hole])
def test_a_damaged_file_is_compiled_again(start, tmp_path, suffix, damage):
    start()(1)
    [path] = tmp_path.glob(f"__pycache__/*.{suffix}")
    path.write_bytes(damage(path.read_bytes()))
    assert not is_loaded(start())
    assert start()(1) == 2
    assert is_loaded(start())


def test_old_code_is_not_used_after_a_failed_write(start, tmp_path, monkeypatch):
    start(1)(1)
    with monkeypatch.context() as full_disk:
        full_disk.setattr(cache._Files, "_save_data", refuse)
        assert start(2)(1) == 3
    assert start(2)(1) == 3
    assert len(list(tmp_path.glob("__pycache__/*.nbc"))) == 1


def test_code_for_other_arguments_is_not_used_after_a_failed_write(start, tmp_path, monkeypatch):
    start()(1)
    next(tmp_path.glob("__pycache__/*.nbi")).write_bytes(b"")
    with monkeypatch.context() as full_disk:
        full_disk.setattr(cache._Files, "_save_data", refuse)
        start()(0.5)
    assert start()(0.5) == 1.5


def test_code_is_used_where_nothing_can_be_written(start, tmp_path, monkeypatch):
    start()(1)
    assert not cache.unwritable_folder(start())
    monkeypatch.setattr(cache, "_ensure_cache_path", refuse)
    assert is_loaded(start())
    assert cache.unwritable_folder(start()) == str(tmp_path / "__pycache__")


@pytest.mark.parametrize(
    ("kernel", "imported"),
    [
        ("stages.search.kernel", "stages.search.machine"),
        ("stages.itc19.search.kernel", "stages.itc19.search.chance"),
        ("stages.itc19.search.kernel", "stages.compiling.reference"),
    ],
)
def test_a_kernel_depends_on_what_its_imports_import(kernel, imported):
    assert sources._source(imported)
    assert sources._source(imported) in sources._sources_of(kernel)
