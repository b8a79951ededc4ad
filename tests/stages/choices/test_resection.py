"""Redoing the sections changes nothing that it need not."""

import random
from dataclasses import replace
from itertools import combinations

import pytest
import urnik

from pipeline.run import rechoosing
from pipeline.run.clock import Clock
from stages.problem import Choices, Meeting, Problem, Room, Student
from stages.timetable import Block, Timetable
from stages.week import Calendar
from tests.chosen import every_sectioning, keeps_the_rule
from tests.helpers import seeds

WHOLES = ("LAB", "SEM", "TUT")


def late_enrolment(seed):
    """Three students have sections that are nearly full, and a fourth comes with a pin or two."""
    chance = random.Random(seed)
    meetings = tuple(
        Meeting(f"{id}/{n}", (1,), section_of=id, limit=2, no_room=True)
        for id in WHOLES
        for n in (1, 2)
    )
    blocks = tuple(Block(each.id, 0, chance.randrange(5), 1) for each in meetings)
    students = tuple(Student(f"S{n}", WHOLES) for n in range(3))
    numbers = {id: chance.sample([1, 1, 2, 2], 3) for id in WHOLES}
    had = {f"S{n}": tuple(f"{id}/{numbers[id][n]}" for id in WHOLES) for n in range(3)}
    late = Student("S3", tuple(id + chance.choice(["", "/1", "/2"]) for id in WHOLES))
    problem = Problem(Calendar(("Mon",), 5), (Room("A"),), meetings, students=(*students, late))
    return problem, Timetable(blocks, Choices(sections=had))


@pytest.mark.parametrize("seed", seeds(25))
def test_students_who_change_give_up_as_few_sections_as_they_can(seed):
    problem, old = late_enrolment(seed)
    start = {block.meeting: block.start for block in old}
    had = [old.choices.sections.get(each.id, ()) for each in problem.students]

    def standing(given):
        clashes = sum(start[a] == start[b] for own in given for a, b in combinations(own, 2))
        lost = [len(set(then) - set(now)) for then, now in zip(had, given, strict=True)]
        return clashes, sum(map(bool, lost)), sum(lost)

    valid = (given for given in every_sectioning(problem) if keeps_the_rule(problem, given))
    found = urnik.section(problem, old).timetable.choices.sections
    given = [problem.places.had(each, found.get(each.id, ())) for each in problem.students]
    assert standing(given) == min(map(standing, valid))


def test_no_sectioning_begins_once_the_time_is_over(monkeypatch):
    problem, old = late_enrolment(0)
    problem = replace(problem, students=problem.students[:3])
    begun = []
    monkeypatch.setattr(rechoosing, "load_sectioning", begun.append)
    result = urnik.section(problem, old, time_limit=1, clock=Clock(Clock().began - 10))
    assert not begun and result.timetable == old and result.students_changed == 0
