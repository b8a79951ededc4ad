"""A run: the list of its phases, in order. It is the same for every kind of problem.

Each phase says for itself when it applies and when it ends.
"""

from collections.abc import Callable, Sequence

from pipeline.run import feasibility, optimising, pressing
from pipeline.run.run import Run

Phase = Callable[[Run], None]

# Until there is a valid timetable.
FINDING: list[Phase] = [
    feasibility.place,
    feasibility.mend,
    feasibility.explain,
    feasibility.persist,
]

# Until it is proven best, or the time is up.
OPTIMISING: list[Phase] = [
    optimising.begin,
    optimising.solve_by_parts,
    optimising.start_proving,
    optimising.cool_briefly,
    optimising.prove,
    pressing.await_the_lp,
    pressing.press_briefly,
    pressing.close_in,
    pressing.cool_and_press,
    pressing.close_in,
    optimising.cool_slowly,
    optimising.finish,
]


def _until(done: Callable[[], bool], phases: Sequence[Phase], run: Run) -> None:
    for phase in phases:
        if not done():
            phase(run)


def find_valid(run: Run) -> None:
    """Any valid timetable, or else the reasons that there is none."""
    _until(run.has_timetable, FINDING, run)


def go(run: Run) -> None:
    find_valid(run)
    if run.has_timetable() or run.model.cools_faults_away:
        _until(run.is_settled, OPTIMISING, run)
    else:
        feasibility.salvage(run)
