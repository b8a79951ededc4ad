"""A random timetable, written in a random shape, spelling and language, is read back."""

import os
import random

import pytest
import urnik

from tests.offices import GRIDS, LISTS, Office, random_timetable


@pytest.mark.parametrize("seed", range(int(os.environ.get("URNIK_LAYOUTS", 70))))
def test_it_is_read_back(seed, tmp_path):
    chance = random.Random(seed)
    lessons, office = random_timetable(chance), Office(chance)
    shape = (LISTS + GRIDS)[seed % len(LISTS + GRIDS)]
    reading = urnik.read_file(office.save(shape(office, lessons), tmp_path, shape in GRIDS))
    read = [(c.day, c.hours, c.course, *c.lecturers, *c.groups, *c.rooms) for c in reading.classes]
    written = [(each.day, each.hours, *each[3:]) for each in lessons]
    assert sorted(read) == sorted(written), "\n".join([reading.refusal, *reading.account()])
    assert urnik.check(reading.problem, reading.timetable).valid
