"""Weeks, joined rooms and every rule, hard and soft, in every solver, against exhaustive search."""

import random
from dataclasses import replace

import pytest
import urnik

from stages.checker.table import COUNTS
from stages.domains import Domains
from stages.problem import Calendar, Group, Meeting, Preference, Problem, Room
from stages.problem.catalogue import CATALOGUE
from stages.search import counts
from stages.search.annealer import Annealer
from stages.search.moves.mix import Mix
from stages.times.table import ROWS
from tests.helpers import edited, quickly, seeds
from tests.stages.explain.test_conflicts import only
from tests.stages.repair.test_repair import moves
from tests.terms import NAMES, decisive_case, ruled_case, ruled_problem, term_problem
from tests.tiny import feasible, optimum, timetables


def test_every_solver_knows_every_rule():
    binding = {name for name, entry in CATALOGUE.items() if entry.shape != "block"}
    assert COUNTS.keys() == CATALOGUE.keys() and ROWS.keys() == binding
    assert counts.COUNTING.keys() == {CATALOGUE[name].function for name in binding}


def assert_exact(problem):
    best = optimum(problem)
    for search in (False, True):
        result = urnik.solve(problem, search=search, workers=1)
        assert (result.status, result.cost) == ("infeasible" if best is None else "optimal", best)
        assert best is None or max(moment.bound for moment in result.history) == best
        for conflict in result.conflicts if search else ():
            assert not feasible(only(problem, conflict.meetings, conflict.requirements))
    return best


@pytest.mark.parametrize("seed", seeds(30))
def test_terms_equal_exhaustive_search(seed):
    assert_exact(term_problem(seed, rooms=2, blocks=3 + seed % 2))


@pytest.mark.parametrize("seed", seeds(2 * len(NAMES)))
def test_rules_equal_exhaustive_search(seed):
    case = decisive_case(seed, blocks=3 + (seed % 7 == 0))
    best, without = assert_exact(case.problem), urnik.check(case.without_the_row, case.breaking)
    assert without.valid and (best is None or without.cost < best), "the rule does not bind"


def assert_counts_as_the_checker(annealer, problem, best):
    timetable = annealer.timetable(annealer.places(best))
    faults, cost = annealer.best if best else annealer.current
    verdict = urnik.check(problem, timetable)
    assert cost == verdict.cost
    assert all(each.by_absence or each.rule in ROWS for each in verdict.broken)
    priced = tuple(replace(row, penalty=1) for row in problem.rule_rows if row.hard)
    breaches = urnik.check(replace(problem, rule_rows=priced), timetable).costs.get("rules", 0)
    assert (faults > problem.block_count - len(timetable)) == (breaches > 0)


@pytest.mark.parametrize("seed", seeds(2 * len(NAMES)))
def test_the_running_cost_equals_the_checkers_after_every_kind_of_move(seed):
    chance = random.Random(seed)
    case = ruled_case(seed, more=8, blocks=14, rooms=4, slots=7, people=3, open_days=4)
    problem = case.problem
    assert case.binds
    annealer = Annealer(Domains(problem), seed)
    annealer.construct()
    for _ in range(12):
        odds = [chance.random() / 3 for _ in range(8)]
        annealer.mix = Mix(
            *odds[:2], chance.randint(1, 12), 2.0, odds[2], chance.randint(1, 12), *odds[3:8]
        )
        annealer.mix = annealer.mix._replace(aiming=odds[0])
        annealer.place(chance.choice([0, 5]))
        annealer.anneal(chance.choice([1, 10, 300]), chance.choice([0.1, 3, 100]))
        for best in (False, True):
            assert_counts_as_the_checker(annealer, problem, best)
    assert urnik.check(problem, annealer.best_timetable()).valid_as_partial
    # The moves may never have met a breach. A hard rule on single blocks only takes places away.
    if not case.row.hard or case.row.name in ROWS:
        annealer.load(case.breaking)
        assert sorted(annealer.timetable(annealer.places(best=False))) == sorted(case.breaking)
        assert_counts_as_the_checker(annealer, problem, best=False)


@pytest.mark.parametrize("seed", seeds(40))
def test_rooms_and_repair_keep_the_rules(seed):
    problems = (ruled_problem(37 * seed + 1000 * offset, blocks=3) for offset in range(100))
    problem, old = next(
        (p, t)
        for p in problems
        if urnik.check(p, t := quickly(p, 0)).valid and any(b.room for b in t)
    )
    block = random.Random(seed).choice([block for block in old if block.room])
    slot = block.day * problem.calendar.slots_per_day + block.start
    problem = edited(
        problem, "rooms", block.room, unavailable=problem.room[block.room].unavailable | 1 << slot
    )
    if any(meeting.room_optional for meeting in problem.meetings):
        old = tuple(
            block._replace(room=block.room or "gone")
            for block in old
            if problem.meeting[block.meeting].room_optional
        ) + tuple(block for block in old if not problem.meeting[block.meeting].room_optional)
    everything = [(*moves(old, new), cost) for new, cost in timetables(problem)]
    for command, possible in (
        (urnik.repair, everything),
        (urnik.rooms, [each for each in everything if not each[1]]),
    ):
        result = command(problem, old)
        assert (result.status == "infeasible") == (not possible)
        if possible:
            assert (result.moved, result.cost, result.fewest_moves_proven) == (
                *min(possible)[::2],
                True,
            )
            assert result.bound <= result.cost


def test_blocks_of_a_meeting_with_one_start_a_day_do_not_overlap():
    meeting = Meeting("M", (1, 1), groups=("G",), same_day=True, room_optional=True)
    late = Preference("group", "G", when=0b10, penalty=5)
    problem = Problem(
        Calendar(("Mon", "Tue"), 1),
        (Room("A"),),
        (meeting,),
        groups=(Group("G"),),
        preferences=(late,),
    )
    result = urnik.solve(problem, search=False, steps=2000)
    assert (result.status, result.cost) == ("optimal", 5)
