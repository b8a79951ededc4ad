from datetime import datetime

import pytest
import time_machine

from tests.pipeline.term.office import COMMANDS, FRIDAY_AFTERNOON, SECTIONS, WEEKLY, ZONE, Office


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


@pytest.fixture
def student(browser):
    with browser.new_page() as page:
        page.set_default_timeout(15_000)
        page.clock.set_fixed_time(datetime(2027, 1, 11, 9, tzinfo=ZONE))
        yield page
