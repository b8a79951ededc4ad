"""The ways out, where `section` finds that the students cannot be seated at any times."""

from pipeline.run.workers import Workers
from stages.choices.conflicts import find_conflicts_over_choices
from stages.explain.conflicts import Conflict, all_conflicts
from stages.explain.diagnosis import Finding


def conflicts_of_seats(workers: Workers, lack: list[Finding]) -> list[Conflict]:
    incumbent = workers.incumbent
    if not workers.interrupted:
        with workers:
            arguments = incumbent.problem, lack, ()
            workers.finish(workers.solver(workers.budget, find_conflicts_over_choices, *arguments))
    return all_conflicts(incumbent.problem, incumbent.conflicts, lack, None)
