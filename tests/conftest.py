import os
import shutil

import pytest
import time_machine
import urnik
from loguru import logger

from stages.compiling.loading import load_if_compiled
from stages.search import kernel
from stages.search.annealer import warm_up
from tests.helpers import CONFIG, ROOT, quickly

QUICK_SEEDS = 2


class NotCompiled:
    """Stands in for the search in the quick suite, which must not wait for the compiler."""

    signatures = ()

    def __call__(self, *_):
        pytest.skip("the search is not compiled yet; any run, or the full suite, does that")


def pytest_configure(config):
    if config.option.markexpr == "not slow":
        if not load_if_compiled(warm_up):
            kernel.work = NotCompiled()
    elif not hasattr(config, "workerinput"):
        warm_up()  # once, before any worker or child process needs it


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        seed = item.callspec.params.get("seed", 0) if hasattr(item, "callspec") else 0
        if seed >= QUICK_SEEDS or not {"browser", "reference"}.isdisjoint(item.fixturenames):
            item.add_marker(pytest.mark.slow)


@pytest.fixture(autouse=True)
def own_state(tmp_path_factory, monkeypatch):
    """The app remembers recent projects and makes new ones. A test must not touch the user's."""
    monkeypatch.setenv("URNIK_STATE", str(tmp_path_factory.mktemp("state")))
    documents = str(tmp_path_factory.mktemp("documents"))
    for name in ("XDG_DOCUMENTS_DIR", "WIN_PD_OVERRIDE_PERSONAL"):  # which platformdirs reads
        monkeypatch.setenv(name, documents)


@pytest.fixture(autouse=True)
def no_logged_errors():
    """A stage that fails or offers a wrong answer is survived and logged; a test must not survive
    it.
    """
    errors = []
    logger.enable("pipeline")
    handler = logger.add(errors.append, level="ERROR")
    yield
    logger.remove(handler)
    assert not errors


@pytest.fixture
def before_the_term():
    """What is past depends on the clock, and these tests' terms begin in 2027 or later."""
    with time_machine.travel("2027-01-04 12:00+00:00") as clock:
        yield clock


@pytest.fixture(scope="session")
def reference():
    """The reference data sets, which are not part of the project."""
    folder = ROOT.parent / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the reference data sets are not here")
    return folder


@pytest.fixture(scope="session")
def department():
    return urnik.load(ROOT / "configs" / "department.yaml").problem


@pytest.fixture(scope="session")
def faculty():
    return urnik.load(ROOT / "configs" / "faculty.yaml").problem


@pytest.fixture(scope="session")
def published(department):
    """A valid timetable of the department."""
    timetable = quickly(department)
    assert urnik.check(department, timetable).valid
    return timetable


@pytest.fixture
def write(tmp_path):
    """Writes a config and tables, by default one room and one meeting.

    Returns the config's path.
    """

    def write(config=CONFIG, **tables):
        for name, text in ({"rooms": "id\nA\n", "meetings": "id,blocks\nM,2\n"} | tables).items():
            (tmp_path / f"{name}.csv").write_bytes(
                text if isinstance(text, bytes) else text.encode()
            )
        (tmp_path / "config.yaml").write_text(config, encoding="utf-8")
        return tmp_path / "config.yaml"

    return write


@pytest.fixture(scope="session")
def browser():
    names = (os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome")
    if not (path := next(filter(None, map(shutil.which, names)), None)):
        pytest.skip("no browser: install Chromium, or set CHROMIUM to its path")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)
