"""Advice against exhaustive search, and at a size where it rests on the LP."""

from dataclasses import replace

import pytest
import urnik

from stages.concessions.adviser import Adviser
from stages.concessions.candidates import concessions, way_of
from stages.explain.edits import edited
from stages.problem import RuleRow
from stages.support.budget import Budget
from stages.week import starts_touching
from tests.chosen import sectioned_problem, staffed_problem
from tests.helpers import quickly, seeds
from tests.terms import ruled_problem
from tests.tiny import optimum, random_problem, timetables

AMPLE = 600  # seconds; these end once all is tried


def holds_but_for_it(problem, suggestion):
    verdict = urnik.check(problem, suggestion.timetable)
    assert {broken.rule for broken in verdict.broken} == {suggestion.rule}
    assert verdict.cost == suggestion.cost
    conceded = urnik.check(edited(problem, suggestion.edits), suggestion.timetable)
    return conceded.valid and conceded.cost == suggestion.cost


@pytest.mark.slow
@pytest.mark.parametrize("make", [random_problem, ruled_problem])
@pytest.mark.parametrize("seed", seeds(25))
def test_savings_are_over_the_optimum_even_from_the_worst_timetable(make, seed):
    problem = make(seed, blocks=3, rooms=2, slots=3)
    costs = dict(timetables(problem))
    if not costs:
        with pytest.raises(urnik.InputError, match="repair it first"):
            urnik.advise(problem, ())
        return
    found = urnik.advise(problem, max(costs, key=costs.get), time_limit=AMPLE)
    least = min(costs.values())
    freer = (optimum(edited(problem, way_of(problem, each).edits)) for each in concessions(problem))
    savings = sorted(
        (least - cost for cost in freer if cost is not None and cost < least), reverse=True
    )
    assert found.without.cost == least
    assert [each.saving for each in found.advice] == savings[:10]
    assert all(holds_but_for_it(problem, each) for each in found.advice)


@pytest.mark.parametrize("make", [staffed_problem, sectioned_problem])
@pytest.mark.parametrize("seed", seeds(6))
def test_choices_stay_as_they_were_made(make, seed):
    problem = make(seed)
    solved = urnik.solve(problem, steps=2000, workers=1, search=False)
    if solved.timetable is None:
        assert solved.status == "infeasible"
        return
    found = urnik.advise(problem, solved.timetable, time_limit=AMPLE)
    assert found.given_cost == solved.cost
    for each in found.advice:
        assert holds_but_for_it(problem, each)
        assert each.timetable.choices == solved.timetable.choices


@pytest.mark.slow
def test_the_lp_prices_a_dear_row_highest_and_a_try_recovers_its_cost(faculty):
    calendar = faculty.calendar
    friday = calendar.on(faculty.friday, calendar.afternoon)
    part = faculty.with_meetings(meeting.id for meeting in faculty.meetings[:60])
    adviser = Adviser(part, (), Budget(), 0)
    kinds = [
        kind
        for kind in adviser.plain.domains.kinds
        if kind.meeting.blocks == (3,) and kind.starts & ~starts_touching(~friday, 3)
    ]
    dear = RuleRow("within", (kinds[0].meeting.id, kinds[-1].meeting.id), when=friday)
    idle = RuleRow("max_slots", lecturers=("*",), value=12)
    problem = replace(part, rule_rows=(idle, dear), narrowed=None)
    adviser = Adviser(problem, quickly(problem, steps=200_000), Budget(), 0)
    assert not adviser.plain.is_small
    ranked = adviser.ranked(concessions(problem))
    assert ranked[0][0].requirement.subject == dear
    for concession, price in ranked:
        if concession.requirement.subject in (idle, dear):
            adviser.begin(concession, price)
    savings = {each.concession.requirement.subject: each.saving for each in adviser.trials}
    assert savings[dear] >= 2 * 3 * problem.weights.friday_afternoon and not savings.get(idle)
