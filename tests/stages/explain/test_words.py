"""A screen can say every explanation with names, and without the config's keys."""

import re

import pytest

from stages.concessions.candidates import concessions, way_of
from stages.domains import Domains
from stages.explain import ways_out
from stages.explain.conflicts import whole_conflict
from stages.explain.diagnosis import diagnose
from stages.explain.unplaced import explain_unplaced
from stages.messages import Words
from stages.support.budget import Budget
from stages.support.phrases import joined
from tests.terms import ruled_problem
from tests.tiny import random_problem


class OnScreen(Words):
    def name(self, named):
        return f"<{named.kind}>"

    def how_to(self, ways):
        return ways.on_screen


def all_that_is_said(problem):
    domains, conflict = Domains(problem), whole_conflict(problem, problem.meeting)
    yield from conflict.statements
    yield from (way for each in conflict.requirements for way in ways_out.candidates(problem, each))
    yield from (way_of(problem, each) for each in concessions(problem))
    yield from diagnose(domains)
    yield from explain_unplaced(domains, (), [conflict], Budget())


@pytest.mark.parametrize("seed", range(40))
def test_no_id_of_a_meeting_or_lecturer_and_no_key_is_left_on_screen(seed):
    for problem in (random_problem(seed, strict=1.8), ruled_problem(seed)):
        ids = problem.meeting.keys() | problem.lecturer.keys()
        for each in all_that_is_said(problem):
            said = OnScreen().say(each.message)
            assert said and "_" not in said and ids.isdisjoint(re.findall(r"\w+", said)), said


def test_any_number_of_parts_can_be_joined():
    assert str(joined(range(5000))) == "; ".join(map(str, range(5000)))
