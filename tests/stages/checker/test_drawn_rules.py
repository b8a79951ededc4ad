"""What the seeded problems draw must bind, or the tests that use them would pass emptily."""

import random

import pytest

from stages.checker import check
from stages.problem.catalogue import ALL_RULES, CATALOGUE
from tests import itc19
from tests.chosen import (
    ALL_NAMES,
    every_sectioning,
    keeps_the_rule,
    sectioned_problem,
    staffed_case,
    tied_problem,
)
from tests.stages.checker.notation import examples_in
from tests.terms import NAMES, ruled_case
from tests.tiny import TERMS, places, random_problem, some_timetable


@pytest.mark.slow
@pytest.mark.parametrize(
    "draw, names, catalogue", [(ruled_case, NAMES, CATALOGUE), (staffed_case, ALL_NAMES, ALL_RULES)]
)
def test_the_seeds_make_every_rule_bind_both_hard_and_soft(draw, names, catalogue):
    cases = [draw(seed, blocks=3) for seed in range(2 * len(names))]
    binding = {(case.row.name, case.row.hard) for case in cases if case.binds}
    assert binding == {(name, hard) for name in catalogue for hard in (True, False)}


def test_the_seeds_make_every_distribution_bind_both_required_and_soft():
    instances = [itc19.loaded(itc19.instance_xml(seed)) for seed in range(2 * len(itc19.KINDS))]
    firsts = [each.distributions[0] for each in instances if itc19.binds(each)]
    binding = {(first.kind, first.penalty is None) for first in firsts}
    assert binding == {(kind, required) for kind in itc19.KINDS for required in (True, False)}


@pytest.mark.slow
def test_the_seeds_make_every_built_in_rule_and_term_bind():
    """Each rule alone forbids some move of a valid timetable, and each term is paid by one."""
    forbidding, paid = set(), set()
    for seed in range(120):
        problem, chance = random_problem(seed), random.Random(seed)
        timetable = some_timetable(problem, chance)
        if not (verdict := check(problem, timetable)).valid:
            continue
        paid |= {term for term, cost in verdict.costs.items() if cost}
        for at, block in enumerate(timetable):
            elsewhere = places(problem, block.meeting, block.length)
            for moved in (each for each in elsewhere if each.day >= 3):  # the days that are open
                broken = check(problem, (*timetable[:at], moved, *timetable[at + 1 :])).broken
                if len(rules := {each.rule for each in broken}) == 1:
                    forbidding |= rules
    assert forbidding == {each.rule for each in examples_in("built_in.txt")} - {"sections"}
    assert paid == set(TERMS)


@pytest.mark.parametrize("draw", [sectioned_problem, tied_problem])
def test_the_seeds_make_the_rule_on_sections_bind(draw):
    """It leaves some problems only a part of their sectionings, and some none."""
    outcomes = [
        {keeps_the_rule(problem, given) for given in every_sectioning(problem)}
        for problem in map(draw, range(20))
    ]
    assert {True, False} in outcomes and {False} in outcomes
