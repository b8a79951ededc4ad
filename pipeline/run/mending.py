"""`rooms` and `repair`: mending a timetable with the fewest moves."""

import math
from dataclasses import replace

from pipeline.run import schedule
from pipeline.run.clock import Clock
from pipeline.run.first_run import load_search, with_usable_search
from pipeline.run.incumbent import Incumbent
from pipeline.run.result import Result
from pipeline.run.run import Run
from pipeline.run.solving import too_late, workers_for
from pipeline.run.weekly import Weekly
from pipeline.run.workers import Workers
from pipeline.settings import Settings
from stages.bound.prove import certain_bound
from stages.checker import check
from stages.domains import Domains, Option
from stages.explain.conflicts import Conflict
from stages.explain.roomless import explain_roomless
from stages.explain.wording import Statement
from stages.messages import HowTo, Message
from stages.problem import Problem
from stages.repair import tasks
from stages.repair.mover import Moved
from stages.support.budget import Budget, OutOfTime
from stages.support.changes import changes
from stages.timetable import Blocks, Timetable
from stages.week import bits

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


def redo_rooms(
    problem: Problem, old: Timetable, settings: Settings, clock: Clock, free: bool
) -> Result:
    workers, domains = workers_for(Weekly, problem, settings, clock), Domains(problem)
    incumbent = workers.incumbent
    if broken := tasks.broken_by_times(problem, old):
        incumbent.proved("rooms", math.inf)
        conflicts = [
            Conflict(
                (), (), (Statement(each.rule, each.ids, each.message, TIMES_MUST_CHANGE),), True
            )
            for each in broken
        ]
        return replace(Result.of(incumbent, False), partial=None, conflicts=conflicts, changes=[])
    with workers:
        workers.finish(workers.thread(workers.budget, tasks.redo_rooms, problem, old, free))
    moved = incumbent.latest(Moved) or Moved(())
    incumbent.found("rooms", moved.timetable)
    if incumbent.timetable is not None:
        incumbent.proved(
            "rooms",
            max(
                incumbent.cost - moved.cost_gap, _least_at_these_times(domains, incumbent.timetable)
            ),
        )
    elif moved.fewest_unplaced:
        incumbent.proved("rooms", math.inf)
    result = Result.of(incumbent, workers.interrupted)
    if result.status == "optimal" and not (free or moved.fewest_moves):
        result.status = "feasible"
    if result.partial is not None:
        roomless = explain_roomless(domains, old, result.partial)
        result.unplaced = [block for block, _ in roomless]
        if result.status == "infeasible":
            causes = dict.fromkeys(cause for _, cause in roomless)
            result.conflicts = [Conflict((), (), (cause,), minimal=False) for cause in causes]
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
    result = model.result()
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
    incumbent.stages = whole.incumbent.stages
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
