import random

import pytest
import urnik

from stages.domains import Domains
from stages.search.annealer import Annealer
from stages.search.moves.mix import Mix
from tests.tiny import random_problem


@pytest.mark.parametrize("seed", range(60))
def test_running_cost_equals_the_checkers_after_any_moves(seed):
    chance = random.Random(seed)
    problem = random_problem(
        seed, blocks=chance.choice([6, 25]), rooms=4, slots=8, people=5, open_days=5
    )
    annealer = Annealer(Domains(problem), seed)
    annealer.construct()
    for _ in range(30):
        odds = [chance.random() / 3 for _ in range(8)]
        annealer.mix = Mix(
            *odds[:2], chance.randint(1, 12), 2.0, odds[2], chance.randint(1, 12), *odds[3:7]
        )
        annealer.place(chance.choice([0, 5]))
        annealer.anneal(chance.choice([1, 10, 300]), chance.choice([0.1, 3, 100]))
        for best in (False, True):
            timetable = annealer.timetable(annealer.places(best))
            verdict = urnik.check(problem, timetable)
            assert verdict.valid_as_partial
            assert (annealer.best if best else annealer.current) == (
                problem.block_count - len(timetable),
                verdict.cost,
            )


def test_the_search_goes_on_from_any_timetable(department, published):
    annealer = Annealer(Domains(department), 1)
    annealer.construct()
    annealer.load(published)
    assert sorted(annealer.timetable(annealer.places(best=False))) == sorted(published)
    assert annealer.current == (0, urnik.check(department, published).cost)
