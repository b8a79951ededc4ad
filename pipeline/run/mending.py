"""`rooms` and `repair`: mending a timetable with the fewest moves."""

import math
from dataclasses import replace

from pipeline.run import outlook, schedule
from pipeline.run.clock import Clock
from pipeline.run.first_run import load_search, with_usable_search
from pipeline.run.incumbent import Incumbent
from pipeline.run.outlook import MoreMoves, NextStep
from pipeline.run.result import Result
from pipeline.run.run import Run
from pipeline.run.solving import too_late, workers_for
from pipeline.run.weekly import Weekly
from pipeline.run.workers import Workers
from pipeline.settings import Settings
from stages.bound.prove import certain_bound
from stages.checker import Broken, check
from stages.domains import Domains, Option
from stages.explain.conflicts import Conflict
from stages.explain.roomless import explain_roomless
from stages.explain.wording import Statement
from stages.messages import HowTo, Message
from stages.problem import Problem
from stages.repair import other_times, room_conflicts, tasks
from stages.repair.mover import Moved
from stages.repair.other_times import AtAnyTimes
from stages.support.budget import Budget, OutOfTime
from stages.support.changes import changes
from stages.timetable import Blocks, Timetable
from stages.week import bits

BRIEF_SECONDS = 2.0  # or this share of the time that the answer took:
BRIEF_SHARE = 0.3
NEXT_STEP_SECONDS = 3.0  # after a failure, that is what the user is waiting for
TIMES_MUST_CHANGE = Message(
    "these times cannot be kept; {how}",
    how=HowTo(
        Message("run 'urnik repair', which may change times"), Message("Repair may change times")
    ),
)


def _least_at_these_times(domains: Domains, timetable: Blocks) -> int:
    """The cost of the times, with each block in its own cheapest room."""
    problem = domains.problem
    plain = replace(
        problem,
        meetings=tuple(
            replace(m, room_optional=False) if m.room_optional else m for m in problem.meetings
        ),
    )
    cost = check(plain, tuple(block._replace(room="") for block in timetable)).cost
    choosy = any(role == "room" for role, _ in domains.penalties)
    for kind, block in domains.identify(timetable):
        option = Option(kind, slot := domains.slot(block), domains.rooms_at(kind, slot))
        if choosy:
            cost += min(domains.room_cost(option, room) for room in bits(option.rooms))
        else:
            cost += kind.length * domains.least_slot_price(kind.meeting, option.rooms)
    return cost


def _note_changes(result: Result, old: Blocks, moved: Moved) -> Result:
    result.changes = changes(result.problem, old, result.blocks)
    result.fewest_moves_proven = moved.fewest_moves or (
        result.timetable is not None and not result.moved
    )
    return result


def _briefly(workers: Workers, seconds: float = BRIEF_SECONDS) -> Budget:
    """For what is said beside the answer, which must not keep that waiting for long."""
    return workers.budget.at_most(max(seconds, BRIEF_SHARE * workers.incumbent.seconds))


def _next_step(workers: Workers, domains: Domains, start: Blocks, then: str) -> NextStep:
    """`then` is the command that follows a change to the tables."""
    incumbent = workers.incumbent
    if not (incumbent.latest(AtAnyTimes) or workers.interrupted or workers.budget.spent):
        with workers:
            budget = _briefly(workers, NEXT_STEP_SECONDS)
            workers.finish(workers.thread(budget, other_times.decide, domains, start))
    if not (known := incumbent.latest(AtAnyTimes)):
        return outlook.PERHAPS_REPAIR
    return outlook.SURELY_REPAIR if known.exists else outlook.tables_first(known.why_not, then)


def _times_cannot_stay(
    workers: Workers, domains: Domains, old: Blocks, broken: list[Broken]
) -> Result:
    workers.incumbent.proved("rooms", math.inf)
    lines = (Statement(each.rule, each.ids, each.message, TIMES_MUST_CHANGE) for each in broken)
    conflicts = [Conflict((), (), (line,), minimal=True) for line in lines]
    next_step = _next_step(workers, domains, old, then="repair")
    result = Result.of(workers.incumbent, workers.interrupted)
    result.least_with = (outlook.TIMES, *outlook.pins_of(domains.problem))
    return replace(result, partial=None, conflicts=conflicts, changes=[], next_step=next_step)


def _without_rooms(workers: Workers, domains: Domains, old: Blocks) -> Result:
    """It has conflicts only if it is proven that no rooms place more blocks."""
    incumbent, partial = workers.incumbent, workers.incumbent.partial.blocks
    left_out = explain_roomless(domains, old, partial)
    if incumbent.infeasible and not (workers.interrupted or workers.budget.spent):
        budget, work = workers.budget.share(0.9), room_conflicts.explain
        with workers:
            workers.finish(workers.thread(budget, work, domains, old, partial, left_out))
    explained = incumbent.latest(room_conflicts.Explained) or room_conflicts.untried(left_out)
    next_step = (
        _next_step(workers, domains, partial, then="rooms") if incumbent.infeasible else None
    )
    return replace(
        Result.of(incumbent, workers.interrupted),
        unplaced=[each.unplaced for each in explained.left_out],
        conflicts=explained.conflicts if incumbent.infeasible else [],
        least_with=(outlook.TIMES, *outlook.pins_of(domains.problem)),
        next_step=next_step,
    )


def _more_moves(workers: Workers, old: Blocks, least: int) -> MoreMoves | None:
    """None if the time ran out before a saving was either found or ruled out.

    No rooms at these times cost less than `least`.
    """
    incumbent, problem = workers.incumbent, workers.incumbent.problem
    new, cost = incumbent.blocks.blocks, int(incumbent.cost)
    if cost > least and not (workers.interrupted or workers.budget.spent):
        with workers:
            workers.finish(workers.thread(_briefly(workers), tasks.move_more, problem, old, new))
    found = incumbent.latest(tasks.Cheapest) or tasks.Cheapest(new, math.inf)
    verdict = check(problem, found.timetable)
    is_proven = not found.cost_gap or verdict.cost == least
    if not verdict.valid or not (verdict.cost < cost or is_proven):
        return None
    moved = sum(change.is_move for change in changes(problem, old, found.timetable))
    return MoreMoves(cost - verdict.cost, verdict.cost, moved, is_proven)


def redo_rooms(
    problem: Problem, old: Timetable, settings: Settings, clock: Clock, free: bool
) -> Result:
    workers, domains = workers_for(Weekly, problem, settings, clock), Domains(problem)
    incumbent = workers.incumbent
    if broken := tasks.broken_by_times(problem, old):
        return _times_cannot_stay(workers, domains, old, broken)
    with workers:
        workers.finish(workers.thread(workers.budget, tasks.redo_rooms, problem, old, free))
    moved = incumbent.latest(Moved) or Moved(())
    incumbent.found("rooms", moved.timetable)
    if incumbent.timetable is None:
        if moved.fewest_unplaced:
            incumbent.proved("rooms", math.inf)
        return _note_changes(_without_rooms(workers, domains, old), old, moved)
    least = _least_at_these_times(domains, incumbent.timetable)
    incumbent.proved("rooms", max(incumbent.cost - moved.cost_gap, least))
    more_moves = None if free else _more_moves(workers, old, least)
    result = replace(Result.of(incumbent, workers.interrupted), more_moves=more_moves)
    result.least_with = (outlook.TIMES, *outlook.pins_of(problem))
    if not free:
        result.least_with += (outlook.NO_MORE_MOVES,)
    if result.status == "optimal" and not (free or moved.fewest_moves):
        result.status = "feasible"
    return _note_changes(result, old, moved)


def repair(problem: Problem, old: Timetable, settings: Settings, clock: Clock) -> Result:
    workers = workers_for(Weekly, problem, settings, clock)
    incumbent, moved = workers.incumbent, Moved(())
    try:
        model = Weekly(workers, settings)
        model.diagnose()
    except OutOfTime:
        return replace(too_late(workers), changes=[])
    model.domains.paced = Budget().paced
    with workers:
        workers.finish(
            workers.thread(workers.budget, tasks.repair, problem, old, settings.seed, None)
        )
        moved = incumbent.latest(Moved) or moved
        if len(moved.timetable) < problem.block_count and not workers.budget.spent:
            hint = _look_further(model, moved)
            if not moved.fewest_unplaced:
                budget = workers.budget.at_most(10) if incumbent.infeasible else workers.budget
                workers.finish(
                    workers.thread(budget, tasks.repair, problem, old, settings.seed, hint)
                )
    moved = max(incumbent.latest(Moved) or moved, moved, key=lambda each: len(each.timetable))
    incumbent.found("times", moved.timetable)
    if incumbent.timetable is None and moved.fewest_unplaced:
        incumbent.proved("times", math.inf)
    incumbent.proved("bound", certain_bound(model.domains))
    result = replace(model.result(), least_with=outlook.pins_of(problem))
    if result.status == "optimal" and not moved.fewest_moves:
        result.status = "feasible"
    return _note_changes(result, old, moved)


def _look_further(whole: Weekly, moved: Moved) -> Blocks:
    """Small changes have not placed every block: find any way to, or else the conflicts."""
    workers, settings = whole.workers, with_usable_search(whole.settings)
    if settings.search:
        load_search(workers)
    incumbent = Incumbent(whole.problem, whole.incumbent.began)
    incumbent.conflicts = whole.incumbent.conflicts
    incumbent.stages, incumbent.rounds = whole.incumbent.stages, whole.incumbent.rounds
    incumbent.found("times", moved.timetable)
    if moved.fewest_unplaced or any(finding.fatal for finding in whole.findings):
        incumbent.proved("diagnosis", math.inf)
    aside = Workers(incumbent, workers.budget.share(0.7), workers.observer)
    with aside:
        model = Weekly(aside, settings, domains=whole.domains)
        model.prepare()
        schedule.find_valid(Run(model))
    if incumbent.infeasible:
        whole.incumbent.proved("conflicts", math.inf)
    if aside.interrupted:
        raise KeyboardInterrupt
    return incumbent.blocks.blocks
