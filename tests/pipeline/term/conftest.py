import pytest
import time_machine

from tests.pipeline.term.office import COMMANDS, FRIDAY_AFTERNOON, SECTIONS, WEEKLY, Office


@pytest.fixture
def clock():
    with time_machine.travel(FRIDAY_AFTERNOON, tick=False) as clock:
        yield clock


@pytest.fixture
def unpublished(tmp_path, clock):
    return Office(tmp_path / "autumn", WEEKLY)


@pytest.fixture
def weekly(unpublished):
    unpublished.start().publish()
    return unpublished


@pytest.fixture
def sections(tmp_path, clock):
    return Office(tmp_path / "autumn", SECTIONS).start()


@pytest.fixture
def commands(tmp_path, clock):
    return Office(tmp_path / "autumn", COMMANDS)
