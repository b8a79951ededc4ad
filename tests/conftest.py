from pathlib import Path

import pytest
import urnik
from loguru import logger

from stages.search.annealer import warm_up

ROOT = Path(__file__).parent.parent


def pytest_configure(config):
    if not hasattr(config, "workerinput"):
        warm_up(lambda: None)  # once, before any worker or child process needs it


@pytest.fixture(autouse=True)
def no_logged_errors():
    """A stage that fails or offers a wrong answer is survived and logged; a test must not survive it."""
    errors = []
    logger.enable("pipeline")
    handler = logger.add(errors.append, level="ERROR")
    yield
    logger.remove(handler)
    assert not errors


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
    from tests.helpers import quickly

    timetable = quickly(department)
    assert urnik.check(department, timetable).valid
    return timetable
