"""A run: the list of its phases, in order.

Each phase says for itself when it applies and when it ends.
"""

from collections.abc import Callable, Sequence

from pipeline.run import feasibility, optimising
from pipeline.run.run import Run

Phase = Callable[[Run], None]

# Until there is a valid timetable.
FINDING: list[Phase] = [
    feasibility.place,
    feasibility.explain,
    feasibility.persist,
]

# Until it is proven best, or the time is up.
OPTIMISING: list[Phase] = [
    optimising.solve_by_parts,
    optimising.start_proving,
    optimising.cool_briefly,
    optimising.start_afresh,
    optimising.prove,
    optimising.await_the_lp,
    optimising.press_briefly,
    optimising.close_in,
    optimising.cool_and_press,
    optimising.close_in,
    optimising.cool_slowly,
    optimising.redo_rooms,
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
    if run.has_timetable():
        _until(run.is_settled, OPTIMISING, run)
    else:
        feasibility.salvage(run)
