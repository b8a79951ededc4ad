"""Waivers change the problem, so every solver, bound and conflict must agree with exhaustive search
under them.
"""

import random
from dataclasses import replace

import pytest
import urnik

from stages.checker import check
from stages.checker.waived import needed
from stages.explain.edits import edited
from stages.problem import Waiver, people
from stages.problem.catalogue import CATALOGUE
from tests.chosen import staffed_case
from tests.helpers import seeds
from tests.stages.choices import test_exactness
from tests.stages.times.test_terms_and_rules import assert_exact
from tests.terms import NAMES, decisive_case, term_problem
from tests.tiny import feasible, optimum


def for_the_first_row(case, chance):
    """One that bears on what the case's timetable breaks."""
    problem, row = case.problem, case.row
    broken = [each for each in check(problem, case.breaking).broken if each.rule == row.name]
    ids = chance.choice(broken).ids
    if CATALOGUE[row.name].on_people:
        value = chance.choice([None, row.value + 1, max(0, row.value - 1)])
        return Waiver(row.name, ids[0], value=value)
    return Waiver(row.name, chance.choice(ids))


def on_single_meetings(problem, chance):
    """Each lifts something that its meeting is kept from."""
    found = []
    for meeting in (each for each in problem.widest.meetings if chance.random() < 0.7):
        rooms = [] if meeting.no_room else problem.rooms
        takers = [getattr(problem, role)[id] for role, id in people(meeting)]
        others = [each.id for each in (*takers, *rooms) if each.unavailable]
        found += [Waiver("availability", meeting.id, id) for id in others if chance.random() < 0.4]
        found += [Waiver("room_fits", meeting.id, r.id) for r in rooms if chance.random() < 0.4]
    return tuple(found)


@pytest.mark.parametrize("seed", seeds(len(NAMES)))
def test_a_waiver_of_each_rule_equals_exhaustive_search(seed):
    case = decisive_case(2 * seed + 1, blocks=3)
    waiver = for_the_first_row(case, random.Random(seed))
    assert_exact(replace(case.problem, waivers=(waiver,)))


@pytest.mark.parametrize("seed", seeds(30))
def test_waived_rooms_and_absences_equal_exhaustive_search(seed):
    chance = random.Random(seed)
    drawn = (
        term_problem(seed + 1000 * n, rooms=2, blocks=3, open_days=1, strict=1.5)
        for n in range(999)
    )
    waived = (replace(each, waivers=on_single_meetings(each, chance)) for each in drawn)
    problem = next(p for p in waived if optimum(p) != optimum(replace(p, waivers=())))
    assert assert_exact(problem) is not None

    timetable = urnik.solve(problem, search=False).timetable
    for waiver in problem.waivers:
        without = replace(problem, waivers=tuple(set(problem.waivers) - {waiver}))
        assert (waiver in needed(problem, timetable)) == (not check(without, timetable).valid)


@pytest.mark.slow
@pytest.mark.parametrize("seed", seeds(12))
def test_waivers_equal_exhaustive_search_over_choices(seed):
    chance = random.Random(seed)
    case = staffed_case(2 * chance.randrange(len(NAMES)) + 1)
    waivers = (for_the_first_row(case, chance), *on_single_meetings(case.problem, chance)[:2])
    test_exactness.assert_exact(replace(case.problem, waivers=waivers))


@pytest.mark.slow
@pytest.mark.parametrize("seed", seeds(12))
def test_a_conflict_that_its_waivers_leave_is_one(seed):
    chance = random.Random(seed)
    drawn = (
        term_problem(seed + 1000 * n, rooms=2, blocks=4, open_days=1, strict=2) for n in range(999)
    )
    waived = (replace(each, waivers=on_single_meetings(each, chance)[:3]) for each in drawn)
    problem = next(each for each in waived if each.waivers and not feasible(each))
    assert assert_exact(problem) is None
    [conflict, *others] = urnik.solve(problem, search=False).conflicts
    elsewhere = {id for other in others for id in other.meetings}
    for way in conflict.ways_out:
        after = edited(problem, way.edits)
        assert feasible(after.with_meetings(after.meeting.keys() - elsewhere)), way.message
