"""Columns that are for one day, when the week's days change."""

import pytest
import urnik

CONFIG = """calendar: {days: [Pon, Tor, Sre], slots_per_day: 4}
read:
  columns:
    lecturers: {available on Pon: available, available on Tor: available}
"""
LECTURERS = "id,available on Pon,available on Tor\nL1,08:00-09:00,10:00-12:00\n"


@pytest.fixture
def config(write):
    return write(CONFIG, lecturers=LECTURERS, meetings="id,blocks,lecturers\nM,2,L1\n")


@pytest.mark.parametrize("days", [["Mon", "Tue", "Wed"], ["I", "II", "III"]], ids=str)
def test_names_that_a_header_would_not_tell_are_refused(config, app_on, days):
    before = urnik.load(config).problem
    faults = app_on(config).configure(calendar__days=days)
    assert [key for key, *_ in faults] == ["calendar.days"] * 2
    assert "'available on Pon'" in faults[0][1]
    assert urnik.load(config).problem.lecturers == before.lecturers


@pytest.mark.parametrize("days", [["Pon", "Sre"], ["Pon", "Tor", "Sre", "Čet"]], ids=str)
def test_days_may_come_and_go(config, app_on, tmp_path, days):
    assert not app_on(config).configure(calendar__days=days)
    assert (tmp_path / "lecturers.csv").read_text(encoding="utf-8") == LECTURERS
