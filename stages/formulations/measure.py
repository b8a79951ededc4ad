"""What the study measures.

Each function is a job that notes its findings as it goes, since it may be cut short.
"""

import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from stages.formulations.bundled import Size
from stages.formulations.models import formulate
from stages.mip.relaxation import relax
from stages.mip.scip import ITERATIONS_TO_LOAD
from stages.problem import Problem, Weights, Window
from stages.problem.catalogue import CATALOGUE
from stages.support.budget import Budget, Effort
from stages.support.facts import Fact, StageName
from stages.support.listener import Listener, Timing
from stages.timetable import Blocks
from stages.week import bits

THESIS_TERMS = ("room_cost", "split_day", "afternoon", "friday_afternoon", "overload", "preference")
PAIRWISE = ("C7", "F2")


@dataclass(frozen=True)
class LpBound(Fact):
    value: float


@dataclass(frozen=True)
class Built(Fact):
    seconds: float  # of all the models so far


@dataclass
class Work(Effort):
    """Counts simplex iterations, whatever the model's size. A call of SCIP is at least one."""

    done: int = 0

    def charge(self, iterations: float, rows: int) -> None:
        simplex = max(1, int(iterations) - ITERATIONS_TO_LOAD)
        self.done += simplex
        self.left -= simplex


def with_objective(problem: Problem, objective: str) -> Problem:
    if objective == "afternoon":
        weight = problem.weights.afternoon or Weights.afternoon
        return problem.with_weights(Weights.only(afternoon=weight))
    if objective == "thesis":
        weights = {term: getattr(problem.weights, term) for term in THESIS_TERMS}
        return problem.with_weights(Weights.only(**weights))
    return problem.without_costs() if objective == "none" else problem


def _in_halves(mask: int) -> int:
    return sum(0b11 << 2 * slot for slot in bits(mask))


def _doubled(row: Any, numbers: Sequence[str] = (), masks: Sequence[str] = ()) -> Any:
    """The row with these counts of slots, and these masks of slots, for slots of half the
    length.
    """
    changed = {name: 2 * getattr(row, name) for name in numbers if getattr(row, name)}
    changed |= {name: _in_halves(getattr(row, name)) for name in masks if getattr(row, name)}
    return replace(row, **changed)


def halved(problem: Problem) -> Problem:
    """The same week in slots of half the length."""
    limits = [
        "lecturer_max_slots",
        "lecturer_max_lecture_slots",
        "lecturer_max_tutorial_slots",
        "group_max_slots",
    ]
    rules = _doubled(problem.rules, [*limits, "travel_slots"])
    if window := rules.lecturer_window:
        rules = replace(rules, lecturer_window=Window(2 * window.at_most, 2 * window.in_any))
    meetings = [
        replace(each, blocks=tuple(2 * length for length in each.blocks))
        for each in problem.meetings
    ]
    parts = ["morning", "afternoon", "lunch", "closed"]
    calendar = _doubled(problem.calendar, ["slots_per_day"], parts)
    in_slots = {name for name, rule in CATALOGUE.items() if rule.wish.unit == "slot"}
    return replace(
        problem,
        calendar=replace(calendar, slot_minutes=calendar.slot_minutes // 2, periods=()),
        rules=rules,
        rule_rows=tuple(
            _doubled(row, ["value"] if row.name in in_slots else [], ["when"])
            for row in problem.rule_rows
        ),
        meetings=tuple(_doubled(row, masks=["unavailable"]) for row in meetings),
        rooms=tuple(_doubled(row, masks=["unavailable"]) for row in problem.rooms),
        lecturers=tuple(_doubled(row, ["max_slots"], ["unavailable"]) for row in problem.lecturers),
        groups=tuple(_doubled(row, ["max_slots"], ["unavailable"]) for row in problem.groups),
        fixed=tuple(_doubled(row, ["start", "length"]) for row in problem.fixed),
        preferences=tuple(_doubled(row, masks=["when"]) for row in problem.preferences),
        reservations=tuple(_doubled(row, masks=["when"]) for row in problem.reservations),
        forbidden=tuple(_doubled(row, masks=["when"]) for row in problem.forbidden),
    )


def first_part(problem: Problem, share: float) -> Problem:
    """That share of the meetings, group after group, with all the rooms."""
    order = {group.id: index for index, group in enumerate(problem.groups)}
    meetings = sorted(
        problem.meetings, key=lambda meeting: min((order[id] for id in meeting.groups), default=0)
    )
    kept = max(1, round(share * len(meetings)))
    return problem.with_meetings(meeting.id for meeting in meetings[:kept])


def count(
    listener: Listener, budget: Budget, problem: Problem, name: str
) -> tuple[Size, dict[str, dict[str, int]] | None]:
    """The size, and for `pruned` what each cause saves in each family."""
    model = formulate(name, problem)
    return model.size(), model.grid.saved if name == "pruned" else None


def lp_bound(listener: Listener, budget: Budget, problem: Problem, name: str) -> None:
    """The LP of the whole model.

    The millions of pairwise rows enter only once they are violated.
    """
    linear = formulate(name, problem).build()
    rows = [row for row in linear.rows if not row.lazy and row.family not in PAIRWISE]
    waiting = [row for row in linear.rows if row.lazy or row.family in PAIRWISE]
    matrix = linear.matrix(waiting)
    limits = np.array([row.upper for row in waiting], float)
    while lp := relax(linear, rows, budget):
        if not len(violated := np.flatnonzero(matrix @ lp.values > limits + 1e-4)):
            return listener.noted(LpBound(max(0.0, round(lp.bound, 2))))
        rows = rows + [waiting[index] for index in violated]
        limits[violated] = np.inf
    return None


class _FirstTimetable(Timing):
    """For the hard rules alone, whose bound says nothing about the costs unless it is infinite."""

    timetable: Blocks | None = None

    def found(self, stage: StageName, timetable: Blocks) -> None:
        self.timetable = timetable
        self.listener.found(stage, timetable)

    def proved(self, stage: StageName, bound: float) -> None:
        if bound == np.inf:
            self.listener.proved(stage, bound)

    def noted(self, fact: Fact) -> None:
        self.listener.noted(fact)


def solve(
    listener: Listener, budget: Budget, problem: Problem, name: str, hard_first: bool, seed: int = 0
) -> None:
    """The presolved size that is noted last is that of the last model reached."""
    first, building = _FirstTimetable(listener), 0.0

    def attempt(version: Problem, heard_by: Listener) -> None:
        nonlocal building
        began, model = time.monotonic(), formulate(name, version)
        model.build()
        building += time.monotonic() - began
        listener.noted(Built(round(building, 3)))
        model.solve(heard_by, budget, first.timetable, seed)

    if hard_first:
        attempt(problem.without_costs(), first)
        costs_nothing = listener.best()[1] == 0 or problem == problem.without_costs()
        if first.timetable is None or costs_nothing or budget.spent:
            return
    attempt(problem, listener)
