"""Stage one on the whole problem: the lower bound, and in the end the proof."""

import math
import time
from dataclasses import replace
from functools import partial
from itertools import compress

from stages.bound.expectation import expectation
from stages.bound.pieces import pieces
from stages.bound.slack import Slacks
from stages.checker import check
from stages.domains import Domains, Option
from stages.domains.options import all_options
from stages.feedback.loop import settle
from stages.mip.first_order import FirstOrder
from stages.mip.relaxation import Relaxation, relax, tell_bound
from stages.mip.scip import whole_bound
from stages.problem import Meeting, Problem
from stages.support.budget import Budget
from stages.support.facts import Exhausted, Relaxed, StageName
from stages.support.listener import Listener, Timing
from stages.support.rounds import Round
from stages.times.lighter import without_room_comparisons, without_student_clashes
from stages.times.model import TimeModel
from stages.times.size import LARGE, SMALL, model_size
from stages.times.table.floors import floors
from stages.timetable import Blocks
from stages.week import bits

HUGE = 400_000  # a model size beyond which even the LP needs too much memory
SIZE_A_SECOND = 4_000  # with less time than this gives it, a large problem's pieces come first
FOR_PIECES = 0.7  # of the time

SMALL_PART = 16  # meetings
# With a bound under this share of the cost, the whole model is no easier than its parts.
WIDE_GAP = 0.9
LP_GAP, LP_VIOLATION = 0.01, 0.05  # beyond either, the first-order method has not finished
FIRST_PART, PART_GROWTH = 8, 1.6  # meetings, and their factor from one round to the next
# The parts share so much of the patience, and each has at least so many seconds.
A_PART, LEAST_WAIT = (0.5, 0.5)


def certain_cost(domains: Domains, meeting: Meeting) -> int:
    """What a meeting costs even with the week to itself."""
    problem = domains.problem
    most_days = min(len(meeting.blocks), len(problem.calendar.days))
    days_short = max(0, meeting.min_days - most_days)
    cost = problem.weights.few_days * problem.times_taught(meeting) * days_short
    for kind in (kind for kind in domains.kinds_of[meeting.id] if kind.starts):
        costs = domains.start_costs(kind)
        cheapest_start = min(costs[slot] for slot in bits(kind.starts)) if any(costs) else 0
        cheapest_room = domains.least_slot_price(meeting, kind.rooms) * kind.length
        cost += kind.count * (cheapest_start + cheapest_room)
    return cost


def certain_bound(domains: Domains) -> float:
    """What the meetings cost by themselves, and the people's days by themselves."""
    alone = sum(certain_cost(domains, meeting) for meeting in domains.problem.meetings)
    return alone + sum(floor.cost for floor in floors(domains, domains.tallies))


class _Capped(Timing):
    """For a model without the starts that no cheaper timetable uses: its bounds hold only up to
    that cost.
    """

    def __init__(self, listener: Listener, cost: float, problem: Problem, bound: float) -> None:
        super().__init__(listener)
        self.problem = problem
        self.cost, self.bound, self.risen = cost, bound, time.monotonic()

    def found(self, stage: StageName, timetable: Blocks) -> None:
        if not self.problem.rule_rows or check(self.problem, timetable).valid:
            # The model may be a lighter one.
            self.listener.found(stage, timetable)

    def proved(self, stage: StageName, bound: float) -> None:
        if bound > self.bound:
            self.bound, self.risen = bound, time.monotonic()
        self.listener.proved(stage, min(bound, self.cost))

    def looped(self, told: Round) -> None:
        if self.cost < math.inf and (told.bound is None or told.bound > self.cost):
            told = replace(told, bound=int(self.cost))
        self.listener.looped(told)

    def best(self) -> tuple[Blocks | None, float]:
        return self.listener.best()


def _relaxation(
    listener: Listener, budget: Budget, model: TimeModel, beside: float | None = None
) -> Relaxation:
    """Bounds are told as the LP goes. That of a piece is `beside` what the rest has."""
    tell = partial(tell_bound, listener, beside=beside or 0)
    rows = [row for row in model.linear.rows if not row.lazy]
    solver = FirstOrder(model.linear, rows)
    lp = solver.solve(budget.share(0.5), tell)
    if beside is None:
        listener.noted(expectation(model, lp))
    has_a_gap = solver.program.cost @ lp.values > (1 + LP_GAP) * lp.bound + solver.grain
    is_unfinished = has_a_gap or solver.violation() > LP_VIOLATION
    if is_unfinished and beside is None and not tell(lp) and len(rows) < LARGE / 2:
        # Where costs differ widely in size, the interior-point method is the quicker one.
        other = relax(model.linear, rows, budget.share(0.5))
        if other and other.bound > lp.bound:
            lp = other
        tell(lp)
    return lp


class _ByParts:
    """Raises the LP's bound in rounds of ever larger parts, for as long as it rises."""

    def __init__(self, listener: Listener, budget: Budget, slacks: Slacks, patience: float) -> None:
        self.listener = listener
        self.budget = budget
        self.slacks = slacks
        self.patience = patience
        self.best = slacks.lp.bound  # of any round
        self.so_far = self.best  # of this round
        self.risen = time.monotonic()
        # The cost of the timetable that the parts are chosen for; they prove no more.
        self.aimed = math.inf

    def _tell(self, gain: float) -> None:
        reached = min(self.so_far + gain, self.aimed)
        if whole_bound(reached) > whole_bound(self.best):
            self.risen = time.monotonic()
            bound = whole_bound(reached) if reached < self.aimed else self.aimed
            self.listener.proved("bound", bound)
        self.best = max(self.best, reached)

    def _round(self, size: int) -> bool:
        """Whether SCIP has managed parts of this size."""
        self.so_far, unfinished = self.slacks.lp.bound, 0.0
        # The slight parts come first, since they are soon done and leave their time to the others.
        parts = sorted(self.slacks.parts(size), key=lambda part: part.slack)
        all_slack = math.fsum(part.slack for part in parts)
        for number, part in enumerate(parts):
            if self.budget.spent or time.monotonic() > self.risen + self.patience:
                return False
            slack_left = math.fsum(later.slack for later in parts[number:])
            if whole_bound(self.so_far + slack_left) <= whole_bound(self.best):
                break
            budget = self.budget.share(min(0.9, 1.5 * part.slack / slack_left))
            wait = max(LEAST_WAIT, A_PART * self.patience * part.slack / all_slack)
            with self.listener.timing("bound"):
                gain, finished = self.slacks.least(part, budget, self._tell, wait)
            self._tell(gain)
            self.so_far += gain
            if not finished:
                unfinished += part.slack
        return 2 * unfinished <= self.aimed - self.slacks.lp.bound

    def run(self) -> tuple[float, bool]:
        """The bound, and whether even small parts were too hard for SCIP."""
        size = FIRST_PART
        while 2 * size < len(self.slacks.problem.meetings):
            timetable, cost = self.listener.best()
            if timetable is None or whole_bound(self.best) >= cost or self.budget.spent:
                break
            if cost < self.aimed:
                self.aimed = cost
                self.slacks.aim_at(timetable, cost, self.budget)
            if not self._round(size):
                return self.best, size < SMALL_PART
            size = int(size * PART_GROWTH)
        return self.best, False


def _by_pieces(listener: Listener, budget: Budget, domains: Domains) -> None:
    bound = certain_bound(domains)
    every = list(pieces(domains))
    # The first iterations of another piece add more than the last ones of this.
    seconds = FOR_PIECES * budget.left / max(1, len(every))
    for piece in every:
        if budget.spent:
            return
        with listener.timing("bound"):
            own = Domains(piece)
            counted = sum(certain_cost(own, meeting) for meeting in piece.meetings)
            model = TimeModel(own, all_options(own), tight=True, lean=True)
            lp = _relaxation(listener, budget.at_most(seconds), model, bound - counted)
            bound += max(0, whole_bound(lp.bound) - counted)


def _by_relaxation(
    listener: Listener, budget: Budget, domains: Domains, patience: float
) -> tuple[list[Option], float, float] | None:
    """The LP and its parts.

    If the whole model is then worth a try: its options, their cap on the cost, and the bound.
    """
    options = all_options(domains)
    with listener.timing("bound"):
        model = TimeModel(domains, options, tight=True, lean=True)
        lp = _relaxation(listener, budget, model)

    listener.noted(Relaxed())
    slacks = Slacks(model, lp)
    bound, stuck = _ByParts(listener, budget, slacks, patience).run()
    timetable, cost = listener.best()
    if model_size(domains) > LARGE or (stuck and bound < WIDE_GAP * cost):
        return None
    if timetable is None:
        return options, math.inf, 0
    slacks.aim_at(timetable, cost, Budget.of(0))
    kept = list(compress(options, ~slacks.banned[model.columns]))
    return kept, cost, whole_bound(bound)


def prove(
    listener: Listener, budget: Budget, problem: Problem, seed: int, patience: float = math.inf
) -> None:
    """Raise the bound until it meets the best cost, or has not risen for `patience` seconds."""
    with listener.timing("bound"):
        domains = without_room_comparisons(without_student_clashes(Domains(problem)))
        listener.proved("bound", certain_bound(domains))
    size = model_size(domains)
    if size > HUGE or (size > LARGE and budget.left * SIZE_A_SECOND < size):
        _by_pieces(listener, budget, domains)
        listener.noted(Relaxed())
        if size > HUGE or budget.left * 2 * SIZE_A_SECOND < size:
            return
    is_small = size <= SMALL
    if is_small:
        options, cap, bound = all_options(domains), math.inf, 0.0
    elif whole := _by_relaxation(listener, budget, domains, patience):
        options, cap, bound = whole
    else:
        return

    capped = _Capped(listener, cap, problem, bound)
    start, cost = listener.best()
    if bound >= cost or budget.spent:
        return
    how = {"style": "prove", "enough": lambda: time.monotonic() > capped.risen + patience}
    if is_small:
        how = {}
    build = partial(TimeModel, domains, tight=not is_small)
    outcome = settle(build, options, capped, budget, start, whole=True, seed=seed, **how)
    if outcome.exhausted and domains.problem is problem:
        listener.noted(Exhausted())


def find_any(listener: Listener, budget: Budget, problem: Problem, seed: int) -> None:
    """The hard rules alone, in one model: a valid timetable, or the proof that there is none."""
    domains = Domains(problem.without_costs())
    if model_size(domains) <= 4 * LARGE:
        build = partial(TimeModel, domains)
        outcome = settle(build, all_options(domains), Timing(listener), budget, seed=seed)
        if outcome.timetable is not None:
            listener.found("times", outcome.timetable)
        elif outcome.infeasible:
            listener.proved("times", math.inf)
