"""Proofs over all choices, against exhaustive search."""

import math
import random
from dataclasses import replace
from functools import partial
from itertools import combinations, product

import numpy as np
import pytest
import urnik

from stages.checker import check, without_faults
from stages.choices.model import ChoiceModel
from stages.choices.parts import ByParts
from stages.choices.proving import bound_by_lp
from stages.choices.search import ChoosingSearch
from stages.choices.variants import Variants
from stages.domains.options import all_options
from stages.explain.edits import edited
from stages.feedback.loop import settle
from stages.problem import Choices
from stages.problem.catalogue import ALL_RULES, CATALOGUE, ON_CHOICES
from stages.sectioning.annealing import Sectioner
from stages.sectioning.offer import Offer
from stages.sectioning.patterns import best_sectioning
from stages.support.budget import Budget
from stages.support.changes import changes
from stages.support.listener import Listener
from stages.timetable import Block, Timetable
from tests.chosen import (
    ALL_NAMES,
    every_sectioning,
    keeps_the_rule,
    optimum_over_choices,
    plain_problems,
    sectioned_problem,
    staffed_case,
    staffed_problem,
    tied_problem,
    unstaffable_problem,
)
from tests.helpers import seeds
from tests.picked import ON_MEETINGS, ROUND, binds_through_a_choice, picked_case
from tests.tiny import timetables


class Bounds(Listener):
    bound = 0

    def proved(self, stage, bound):
        self.bound = max(self.bound, bound)


def assert_exact(problem):
    best = optimum_over_choices(problem)
    for search in (False, True):
        result = urnik.solve(problem, search=search, workers=1)
        assert (result.status, result.cost) == ("infeasible" if best is None else "optimal", best)
        assert best is None or max(moment.bound for moment in result.history) == best
        assert best is None or urnik.check(problem, result.timetable).cost == best
        assert bool(result.conflicts) == (best is None)
    for way in (way for conflict in result.conflicts for way in conflict.ways_out[:1]):
        if len(result.conflicts) == 1:
            assert optimum_over_choices(edited(problem, way.edits)) is not None
    if best is not None:
        bound_by_lp(bounds := Bounds(), Budget(iterations=2000), problem)
        assert bounds.bound <= best


@pytest.mark.slow
@pytest.mark.parametrize("seed", seeds(2 * len(ALL_NAMES)))
def test_lecturers_and_weeks_equal_exhaustive_search_under_every_rule(seed):
    case = staffed_case(seed)
    assert case.binds
    assert_exact(case.problem)


@pytest.mark.slow
@pytest.mark.parametrize("seed", seeds(ROUND))
def test_rules_on_chosen_lecturers_equal_exhaustive_search(seed):
    assert_exact(picked_case(seed).problem)


@pytest.mark.slow
def test_every_rule_on_meetings_is_drawn_and_most_bind_through_a_choice():
    problems = [picked_case(seed).problem for seed in range(ROUND)]
    drawn = {(each.rule_rows[0].name, each.rule_rows[0].hard) for each in problems}
    assert drawn == set(product(ON_MEETINGS, (False, True)))
    assert sum(map(binds_through_a_choice, problems)) >= 0.7 * ROUND
    assert sum(optimum_over_choices(each) is None for each in problems) >= 3


@pytest.mark.parametrize("seed", seeds(ROUND))
def test_stage_one_counts_rules_on_chosen_lecturers_exactly(seed):
    """A proof would survive a model that counts too little, but solving by parts would not."""
    problem = picked_case(seed).problem
    variants, best = Variants(problem, Choices()), optimum_over_choices(problem)
    options = all_options(variants.domains, complete=False)
    outcome = settle(partial(ChoiceModel, variants), options, Listener(), Budget())
    assert outcome.bound == (math.inf if best is None else best)
    if best is None:
        return
    start = variants.as_chosen(outcome.timetable)
    parts = ByParts(Listener(), problem, start, seed)
    for timetable in (start, *(parts._solve({id}, Budget()) for id in problem.meeting)):
        verdict = check(problem, timetable)
        assert (verdict.valid, verdict.cost) == (True, best)


@pytest.mark.slow
@pytest.mark.parametrize("seed", seeds(6))
def test_a_rule_that_no_choices_keep_is_proven_so(seed):
    assert_exact(unstaffable_problem(seed))


@pytest.mark.slow
@pytest.mark.parametrize("seed", seeds(20))
def test_sections_equal_exhaustive_search(seed):
    assert_exact(sectioned_problem(seed))


@pytest.mark.parametrize("seed", seeds(30))
def test_tied_sections_equal_exhaustive_search(seed):
    problem = tied_problem(seed)
    assert_exact(problem)
    if any(finding.fatal for finding in urnik.diagnose(problem)):
        assert optimum_over_choices(problem) is None


def at_set_times(problem, given):
    """A timetable of a tied problem, with these sections."""
    starts = {row.meeting: row.start for row in problem.fixed}
    blocks = (Block(id, 0, starts.get(id, 0), 1) for id in problem.meeting)
    sections = {each.id: own for each, own in zip(problem.students, given, strict=True)}
    return Timetable(blocks, Choices(sections=sections))


@pytest.mark.parametrize("seed", seeds(20))
def test_the_checker_ties_only_the_students_of_both_meetings(seed):
    problem = tied_problem(seed)
    for given in every_sectioning(problem):
        assert check(problem, at_set_times(problem, given)).valid == keeps_the_rule(problem, given)


@pytest.mark.parametrize("seed", seeds(150))
def test_the_fewest_students_change_whatever_sections_they_had(seed):
    problem, chance = tied_problem(seed), random.Random(seed)
    # They may have had none or two, or another one than they are now pinned to.
    had = [
        tuple(
            f"{pick.partition('/')[0]}/{number}"
            for pick in student.picks
            for number in chance.choice(["1", "2"] * 6 + ["", "12"])
        )
        for student in problem.students
    ]
    old = at_set_times(problem, had)
    start = {block.meeting: block.start for block in old}

    def standing(given):
        clashes = sum(start[a] == start[b] for own in given for a, b in combinations(own, 2))
        changed = sum(not set(then) <= set(now) for then, now in zip(had, given, strict=True))
        return clashes * problem.weights.student_clashes, changed

    valid = (given for given in every_sectioning(problem) if keeps_the_rule(problem, given))
    best, result = min(map(standing, valid), default=None), urnik.section(problem, old)
    assert result.status == ("infeasible" if best is None else "optimal")
    if best is not None:
        given = [result.timetable.choices.sections[each.id] for each in problem.students]
        assert (result.cost, result.students_changed) == best
        assert keeps_the_rule(problem, given)


def is_a_limit(name):
    """The search counts these exactly, whatever the choices."""
    return name in ON_CHOICES or (name.startswith("max_") and not CATALOGUE[name].fragile)


def compare_the_counts(search, problem):
    """Returns whether the timetable was whole, as it must be for that."""
    annealer = search.team.members[0].annealer
    timetable = search.variants.as_chosen(annealer.timetable(annealer.places(best=False)))
    verdict, (faults, cost) = check(problem, timetable), annealer.current
    assert faults >= problem.block_count - len(timetable)
    if len(timetable) < problem.block_count:
        return False
    assert (cost, not faults) == (verdict.cost, verdict.valid)
    return True


@pytest.mark.parametrize(
    "seed", [n for n in seeds(2 * len(ALL_NAMES)) if is_a_limit(ALL_NAMES[n // 2 % len(ALL_NAMES)])]
)
def test_the_search_counts_choices_as_the_checker_does(seed):
    case = staffed_case(seed, blocks=12, rooms=4, slots=7, people=3, open_days=4)
    meetings = tuple(replace(each, min_days=0) for each in case.problem.meetings)
    rows = tuple(row for row in case.problem.rule_rows if is_a_limit(row.name))
    problem = replace(case.problem, meetings=meetings, rule_rows=rows)
    assert rows[0] == case.row and case.binds
    search, chance = ChoosingSearch(problem, Choices(), seed, 1), random.Random(seed)
    annealer = search.team.members[0].annealer
    assert search.is_exact
    annealer.construct()
    for _ in range(10):
        annealer.place(5)
        annealer.anneal(chance.choice([10, 300]), chance.choice([0.1, 3, 100]))
        compare_the_counts(search, problem)
    search.load(case.breaking, cost=0, number=0)  # the moves may never have met a breach
    assert compare_the_counts(search, problem)


@pytest.mark.parametrize("seed", seeds(ROUND))
def test_the_search_counts_rules_on_chosen_lecturers_as_the_checker_does(seed):
    problem, tempting = picked_case(seed, count=7)
    search, chance = ChoosingSearch(problem, Choices(), seed, 1), random.Random(seed)
    annealer = search.team.members[0].annealer
    assert search.is_exact
    row = problem.rule_rows[0]
    if row.hard and ALL_RULES[row.name].shape == "block":  # the search has no place that breaks it
        tempting = without_faults(problem, tempting)
    search.load(tempting, cost=0, number=0)
    compared = []
    for _ in range(10):
        compared.append(compare_the_counts(search, problem))
        annealer.anneal(chance.choice([10, 300]), chance.choice([3, 100, 10_000]))
    assert all(compared) or len(tempting) < problem.block_count


def fewest_moves(problem, old):
    had, least = old.choices, None
    for plain, _, ways in plain_problems(problem):
        rechosen = {
            each.id
            for each, (team, weeks) in zip(problem.meetings, ways, strict=True)
            if set(team) != set(had.lecturers.get(each.id, ()))
            or weeks != had.weeks.get(each.id, weeks)
        }
        forced = sum(block.meeting in rechosen for block in old)
        for timetable, _ in timetables(plain):
            others = (
                each
                for each in changes(plain, tuple(old), timetable)
                if each.meeting not in rechosen
            )
            moves = forced + sum(each.is_move for each in others)
            least = moves if least is None else min(least, moves)
    return least


def assert_fewest_moves(problem, old):
    least, mended = fewest_moves(problem, old), urnik.repair(problem, old)
    assert (mended.status == "infeasible") == (least is None)
    if least is not None:
        assert urnik.check(problem, mended.timetable).valid
        assert mended.moved == least if mended.fewest_moves_proven else mended.moved >= least


@pytest.mark.slow
@pytest.mark.parametrize("seed", seeds(20))
def test_repair_makes_the_fewest_moves_over_all_choices(seed):
    problems = (staffed_problem(37 * seed + 1000 * offset) for offset in range(100))
    results = ((each, urnik.solve(each, search=False, workers=1)) for each in problems)
    problem, result = next(pair for pair in results if pair[1].timetable)
    old, calendar = result.timetable, problem.calendar
    busy = {
        id: calendar.on(block.day, 1 << block.start)
        for block in old
        for id in result.problem.meeting[block.meeting].lecturers
    }
    id = random.Random(seed).choice(sorted(busy) or [""])
    away = (
        replace(each, unavailable=each.unavailable | busy[id]) if each.id == id else each
        for each in problem.lecturers
    )
    assert_fewest_moves(replace(problem, lecturers=tuple(away)), old)


@pytest.mark.slow
@pytest.mark.parametrize("seed", seeds(8))
def test_repair_makes_the_fewest_moves_under_a_new_rule_on_chosen_lecturers(seed):
    assert_fewest_moves(*picked_case(4 * seed + 1, count=3))


@pytest.mark.parametrize("seed", seeds(40))
def test_the_best_sectioning_equals_exhaustive_search(seed):
    chance = random.Random(seed)
    menus = [[(0,), (1,)], [(2,), (3,), (4,)], [(5,)], [(6, 0), (7, 1)]]
    students = [sorted(chance.sample(range(3), chance.randint(1, 3))) for _ in range(3)] + [[3, 1]]
    offer = Offer.of([chance.randint(1, 3) for _ in range(5)] + [9, 9, 9], menus, students)
    clash = np.triu([[chance.random() < 0.4 for _ in range(8)] for _ in range(8)], 1).astype(
        np.int16
    )
    clash += clash.T
    ranges = [range(offer.options_at[menu], offer.options_at[menu + 1]) for menu in offer.menu]
    home = np.array([chance.choice([-1, *own]) for own in ranges], np.int32)
    sectioner = Sectioner(offer, home=home)
    sectioner.clash, start = clash, sectioner.seating.picks.copy()

    def standing(picks):
        sectioner.seating.picks[:] = picks
        sectioner.anneal(0, 0)
        return sectioner.standing

    best = min(map(standing, product(*ranges)))
    found = best_sectioning(offer, clash, home, start, not standing(start)[0], Budget())
    assert found.proven and found.least_clashes == (math.inf if best[0] else best[1])
    assert found.picks is None if best[0] else standing(found.picks) == best
