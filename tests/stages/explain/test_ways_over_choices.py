"""With choices too, exhaustive search finds a timetable after every way out."""

from itertools import count

import pytest
import urnik

from stages.explain.edits import edited
from tests.chosen import optimum_over_choices, sectioned_problem, tied_problem, unstaffable_problem
from tests.helpers import seeds


@pytest.mark.slow
@pytest.mark.parametrize("make", [sectioned_problem, tied_problem, unstaffable_problem])
@pytest.mark.parametrize("seed", seeds(2))
def test_a_way_out_of_each_conflict_gives_a_timetable(make, seed):
    problems = (make(each) for each in count(1000 * seed))
    problem = next(each for each in problems if optimum_over_choices(each) is None)
    conflicts = urnik.solve(problem, search=False, workers=1, time_limit=600).conflicts
    assert conflicts and all(each.ways_out and not each.ran_out for each in conflicts)
    first, *others = conflicts
    for way in first.ways_out:
        eased = edited(problem, way.edits)
        if others:
            assert len(urnik.solve(eased, search=False, workers=1).conflicts) <= len(others)
        else:
            assert optimum_over_choices(eased) is not None, way.message
