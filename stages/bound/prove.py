"""Stage one on the whole problem: the lower bound, and in the end the proof."""

import math
import time
from dataclasses import replace
from functools import partial

from stages.bound.pieces import pieces
from stages.bound.slack import Slacks
from stages.checker import check
from stages.domains import Domains
from stages.domains.options import all_options
from stages.feedback.loop import settle
from stages.mip.first_order import FirstOrder
from stages.mip.relaxation import Relaxation, relax
from stages.mip.scip import whole_bound
from stages.problem import Meeting, Problem
from stages.support.budget import Budget
from stages.support.facts import Exhausted, Relaxed, StageName
from stages.support.listener import Listener, Timing
from stages.times.model import TimeModel
from stages.times.size import LARGE, SMALL, model_size, size_of
from stages.times.table.floors import floors
from stages.timetable import Timetable
from stages.week import bits

HUGE = 400_000  # a model size beyond which even the LP needs too much memory
SIZE_A_SECOND = 4_000  # with less time than this gives it, a large problem's pieces come first
MANY_ROOM_STARTS = 10_000
MANY_PAIRS = 1_500
SMALL_PART = 16  # meetings
WIDE_GAP = 0.9  # with a bound under this share of the cost, the whole model is no easier than its parts
A_PART, LEAST_WAIT = 0.5, 0.5  # the parts share so much of the patience, and each has at least so many seconds


def certain_cost(domains: Domains, meeting: Meeting) -> int:
    """What a meeting costs even with the week to itself."""
    problem, kinds = domains.problem, [kind for kind in domains.kinds_of[meeting.id] if kind.starts]
    cost = (
        problem.weights.few_days
        * problem.times_taught(meeting)
        * max(0, meeting.min_days - min(len(meeting.blocks), len(problem.calendar.days)))
    )
    for kind in kinds:
        rent, costs = domains.least_rent(meeting, kind.rooms), domains.start_costs(kind)
        cost += kind.count * (rent * kind.length + (max(costs) and min(costs[slot] for slot in bits(kind.starts))))
    return cost


def certain_bound(domains: Domains) -> float:
    """What the meetings cost by themselves, and the people's days by themselves."""
    alone = sum(certain_cost(domains, meeting) for meeting in domains.problem.meetings)
    return alone + sum(floor.cost for floor in floors(domains, domains.tallies))


def _lighter(domains: Domains) -> Domains:
    """Without the rules that need a variable for each room, or for each two meetings, where those are many."""
    problem = domains.problem
    if sum(map(len, problem.shared_students.values())) > MANY_PAIRS:
        problem = replace(problem, enrolments=())
    if sum(size_of(domains, problem.meeting[id]) for id in domains.compared["room"]) > MANY_ROOM_STARTS:
        problem = replace(problem, narrowed=tuple(scope for scope in problem.scopes if scope.entry.place != "room"))
    return domains if problem is domains.problem else Domains(problem)


class _Capped(Timing):
    """For a model without the starts that no cheaper timetable uses: its bounds hold only up to that cost."""

    def __init__(self, listener: Listener, cost: float, problem: Problem) -> None:
        super().__init__(listener)
        self.problem = problem
        self.cost, self.bound, self.risen = cost, 0.0, time.monotonic()

    def found(self, stage: StageName, timetable: Timetable) -> None:
        if not self.problem.rule_rows or check(self.problem, timetable).valid:  # the model may be a lighter one
            self.listener.found(stage, timetable)

    def proved(self, stage: StageName, bound: float) -> None:
        if bound > self.bound:
            self.bound, self.risen = bound, time.monotonic()
        self.listener.proved(stage, min(bound, self.cost))

    def best(self) -> tuple[Timetable | None, float]:
        return self.listener.best()


def _relaxation(listener: Listener, budget: Budget, model: TimeModel, beside: float | None = None) -> Relaxation:
    """Bounds are told as the LP goes. That of a piece is `beside` what the rest has."""

    def tell(lp: Relaxation) -> bool:
        listener.proved("bound", bound := whole_bound(lp.bound) + (beside or 0))
        return bound >= listener.best()[1]

    rows = [row for row in model.linear.rows if not row.lazy]
    lp = (solver := FirstOrder(model.linear, rows)).solve(budget.share(0.5), tell)
    unsure = solver.program.cost @ lp.values > 1.01 * lp.bound + solver.grain or solver.violation() > 0.05
    if unsure and beside is None and not tell(lp) and len(rows) < LARGE / 2:
        # Where costs differ widely in size, the interior-point method is the quicker one.
        lp = max(lp, relax(model.linear, rows, budget.share(0.5)) or lp, key=lambda each: each.bound)
        tell(lp)
    return lp


def _by_parts(listener: Listener, budget: Budget, slacks: Slacks, patience: float) -> tuple[float, bool]:
    """Ever larger parts, while the bound rises. Returns it, and whether even small parts were too hard for SCIP."""
    best, size, risen = slacks.lp.bound, 8, time.monotonic()
    aimed, bound = math.inf, best

    def tell(gain: float) -> None:
        nonlocal best, risen
        if whole_bound(reached := min(bound + gain, aimed)) > whole_bound(best):
            risen = time.monotonic()
            listener.proved("bound", whole_bound(reached) if reached < aimed else aimed)
        best = max(best, reached)

    while 2 * size < len(slacks.problem.meetings):
        timetable, cost = listener.best()
        if timetable is None or whole_bound(best) >= cost or budget.spent:
            break
        if cost < aimed:
            slacks.aim_at(timetable, aimed := cost, budget)
        # The slight parts come first, since they are soon done and leave their time to the others.
        bound, parts, unfinished = slacks.lp.bound, sorted(slacks.parts(size), key=lambda part: part.slack), 0.0
        whole = math.fsum(part.slack for part in parts)
        for number, part in enumerate(parts):
            hope = math.fsum(later.slack for later in parts[number:])
            if budget.spent or time.monotonic() > risen + patience:
                return best, size < SMALL_PART
            if whole_bound(bound + hope) <= whole_bound(best):
                break
            with listener.timing("bound"):
                own, wait = budget.share(min(0.9, 1.5 * part.slack / hope)), A_PART * patience * part.slack / whole
                gain, finished = slacks.least(part, own, tell, max(wait, LEAST_WAIT))
            tell(gain)
            bound, unfinished = bound + gain, unfinished + part.slack * (not finished)
        if 2 * unfinished > cost - slacks.lp.bound:
            return best, size < SMALL_PART
        size = size * 8 // 5
    return best, False


def _by_pieces(listener: Listener, budget: Budget, domains: Domains) -> None:
    bound = certain_bound(domains)
    for piece in pieces(domains):
        if budget.spent:
            return
        with listener.timing("bound"):
            own = Domains(piece)
            counted = sum(certain_cost(own, meeting) for meeting in piece.meetings)
            lp = _relaxation(listener, budget, TimeModel(own, all_options(own), tight=True, lean=True), bound - counted)
            bound += max(0, whole_bound(lp.bound) - counted)


def prove(listener: Listener, budget: Budget, problem: Problem, seed: int, patience: float = math.inf) -> None:
    """Raise the bound until it meets the best cost, or has not risen for `patience` seconds."""
    with listener.timing("bound"):
        domains = _lighter(Domains(problem))
        listener.proved("bound", certain_bound(domains))
    size = model_size(domains)
    if size > HUGE or (size > LARGE and budget.left * SIZE_A_SECOND < size):
        _by_pieces(listener, budget, domains)
        listener.noted(Relaxed())
        if size > HUGE or budget.left * 2 * SIZE_A_SECOND < size:
            return
    options, capped = all_options(domains), _Capped(listener, math.inf, problem)
    if size > SMALL:
        with listener.timing("bound"):
            lp = _relaxation(listener, budget, model := TimeModel(domains, options, tight=True, lean=True))
        listener.noted(Relaxed())
        bound, stuck = _by_parts(listener, budget, slacks := Slacks(model, lp), patience)
        timetable, cost = listener.best()
        if size > LARGE or (stuck and bound < WIDE_GAP * cost):
            return
        if timetable is not None:
            slacks.aim_at(timetable, cost, Budget.of(0))
            options = [
                option for option, column in zip(options, model.columns, strict=True) if not slacks.banned[column]
            ]
            capped = _Capped(listener, cost, problem)
            capped.bound = whole_bound(bound)
    start, cost = listener.best()
    if capped.bound < cost and not budget.spent:
        how = {"style": "prove", "enough": lambda: time.monotonic() > capped.risen + patience} if size > SMALL else {}
        build = partial(TimeModel, domains, tight=size > SMALL)
        outcome = settle(build, options, capped, budget, start, whole=True, seed=seed, **how)
        if outcome.exhausted and domains.problem is problem:
            listener.noted(Exhausted())


def find_any(listener: Listener, budget: Budget, problem: Problem, seed: int) -> None:
    """The hard rules alone, in one model: a valid timetable, or the proof that there is none."""
    domains = Domains(problem.without_costs())
    if model_size(domains) <= 4 * LARGE:
        outcome = settle(partial(TimeModel, domains), all_options(domains), Timing(listener), budget, seed=seed)
        if outcome.timetable is not None:
            listener.found("times", outcome.timetable)
        elif outcome.infeasible:
            listener.proved("times", math.inf)
