"""The best partial timetable of a small problem, exactly."""

from stages.domains import Domains, Option
from stages.domains.options import all_options
from stages.feedback.loop import settle
from stages.mip.cutting import Outcome
from stages.mip.linear import total
from stages.problem import Problem
from stages.support.budget import Budget
from stages.support.facts import FewestUnplaced
from stages.support.listener import Listener
from stages.times.model import TimeModel
from stages.timetable import Blocks


def _solve(
    listener: Listener, budget: Budget, problem: Problem, start: Blocks | None, most: int | None
) -> Outcome:
    domains = Domains(problem)

    def build(options: list[Option]) -> TimeModel:
        model = TimeModel(domains, options, dict.fromkeys(domains.kinds, int(most is None)))
        if most is not None:
            model.linear.at_most("left_out", total(model.left_out.values()), most)
        return model

    return settle(build, all_options(domains, complete=False), listener, budget, start)


def best_partial(listener: Listener, budget: Budget, problem: Problem) -> bool:
    """First the fewest blocks left out, then the lowest cost.

    True if more time could better neither.
    """
    fewest = _solve(listener, budget.share(0.7), problem.without_costs(), None, None)
    listener.noted(FewestUnplaced(int(fewest.bound)))
    if fewest.timetable is None:
        return False
    cheapest = _solve(listener, budget, problem, fewest.timetable, int(fewest.value))
    return fewest.proven and cheapest.finished
