"""Whether some meetings have a timetable at all."""

from collections.abc import Callable

from stages.domains import Domains
from stages.domains.options import all_options
from stages.explain.diagnosis import diagnose
from stages.feedback.loop import Loop, Outcome
from stages.problem import Problem
from stages.support.budget import Budget
from stages.times.model import TimeModel

# A heuristic's try at a problem: None if it placed every block, or else how much trouble each
# meeting gave it.
Probe = Callable[[Problem, Budget], dict[str, int] | None]
# Whether a problem has no timetable; None if time ran out first. Either answer is a proof.
Decide = Callable[[Problem, Budget], bool | None]

SMALL = 12  # blocks that SCIP settles faster than any heuristic


def exactly(domains: Domains, budget: Budget) -> Outcome:
    return Loop(TimeModel(domains, all_options(domains))).run(budget)


def impossible(problem: Problem, budget: Budget, probe: Probe | None = None) -> bool | None:
    """Decides a problem without choices."""
    domains = Domains(problem)
    if any(finding.fatal for finding in diagnose(domains)):
        return True
    if probe and problem.block_count > SMALL and probe(problem, budget.share(0.3)) is None:
        return False
    outcome = exactly(domains, budget)
    return outcome.infeasible if outcome.proven else None
