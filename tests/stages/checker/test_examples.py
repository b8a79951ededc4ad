"""The checker against examples that were worked out from the rules' definitions.

Every other test believes the checker, so no count in examples/ may be taken from its output.
"""

from dataclasses import fields

import pytest
import urnik

from stages.problem import Weights
from stages.problem.catalogue import ALL_RULES
from tests.stages.checker.notation import examples_in, write_files

OF_THE_TABLE = examples_in("on_meetings.txt") + examples_in("on_people.txt")
BUILT_IN = examples_in("built_in.txt")
COSTS = examples_in("costs.txt")
TERMS = [term.name for term in fields(Weights)]
WEIGHT, PENALTY = 7, 3


def judged(example, folder, term="rules", rules=()):
    """The verdict, where only this term has a weight."""
    weights = dict.fromkeys(TERMS, 0) | {term: WEIGHT}
    config, timetable = write_files(example, folder, weights, rules)
    project = urnik.load(config)
    verdict = urnik.check(project, urnik.load_timetable(project, timetable))
    # A misspelt column is only a doubt. So is a row that binds nothing, which may be meant.
    assert {doubt.rule for doubt in verdict.warnings} <= {"rule"}
    return verdict


def broken_rules(verdict):
    return {each.rule for each in verdict.broken}


@pytest.mark.parametrize("name", ALL_RULES)
def test_each_rule_of_the_catalogue_has_an_example_that_breaks_it_and_one_that_keeps_it(name):
    assert {example.count > 0 for example in OF_THE_TABLE if example.rule == name} == {True, False}


def test_each_term_has_an_example_that_pays_it():
    assert {example.rule for example in COSTS if example.count} | {"rules"} == set(TERMS)


@pytest.mark.slow
@pytest.mark.parametrize("example", OF_THE_TABLE, ids=str)
def test_a_soft_row_costs_its_penalty_for_each_breach(example, tmp_path):
    row = {"rule": example.rule, **example.cells, "penalty": PENALTY}
    verdict = judged(example, tmp_path, rules=[row])
    assert broken_rules(verdict) == set()
    assert verdict.cost / (WEIGHT * PENALTY) == example.count, example.reason
    assert verdict.costs.get("rules", 0) == verdict.cost


@pytest.mark.slow
@pytest.mark.parametrize("example", OF_THE_TABLE, ids=str)
def test_a_hard_row_is_broken_by_any_breach(example, tmp_path):
    verdict = judged(example, tmp_path, rules=[{"rule": example.rule, **example.cells}])
    assert broken_rules(verdict) == ({example.rule} if example.count else set()), example.reason
    assert (verdict.valid, verdict.cost) == (not example.count, 0)


@pytest.mark.slow
@pytest.mark.parametrize("example", BUILT_IN, ids=str)
def test_a_built_in_rule_is_broken_or_kept(example, tmp_path):
    expected = {"broken": {example.rule}, "kept": set()}[example.answer]
    verdict = judged(example, tmp_path)
    assert broken_rules(verdict) == expected, example.reason
    assert verdict.valid == (not expected)


@pytest.mark.parametrize("example", COSTS, ids=str)
def test_a_term_costs_its_weight_times_its_count(example, tmp_path):
    verdict = judged(example, tmp_path, example.rule)
    assert broken_rules(verdict) == set()
    assert verdict.costs[example.rule] / WEIGHT == example.count, example.reason
    assert verdict.cost == verdict.costs[example.rule]
