"""The three solving commands, each from a problem to a result."""

import math
import time
from collections import Counter
from dataclasses import replace

from loguru import logger

from pipeline.run import schedule
from pipeline.run.clock import Clock
from pipeline.run.first_run import load_search, with_usable_search
from pipeline.run.incumbent import Incumbent
from pipeline.run.result import Result
from pipeline.run.run import Run
from pipeline.run.workers import GRACE_SECONDS, Workers
from pipeline.settings import Settings
from stages.bound.prove import certain_bound
from stages.checker import check
from stages.domains import Domains, Option
from stages.explain.conflicts import Conflict, whole_conflict
from stages.explain.diagnosis import Finding, diagnose, oddities
from stages.explain.roomless import explain_roomless
from stages.explain.unplaced import explain_unplaced, hardest, out_of_time
from stages.explain.wording import Statement
from stages.problem import Problem
from stages.repair import tasks
from stages.repair.mover import Moved
from stages.support.budget import Budget, OutOfTime
from stages.support.changes import changes
from stages.support.facts import Hardness, Suspects
from stages.timetable import Blocks
from stages.week import bits

OVERTIME = 0.4  # seconds
BLOCKS_WRITTEN_A_SECOND = (15_000, 3000)  # at best and at worst
LEAST_ITERATIONS = 2000  # of each SCIP solve under a budget of steps, or one for so many steps:
STEPS_AN_ITERATION = 100
MANY_BLOCKS = 2000  # more than can be placed in the overtime


def workers_for(problem: Problem, settings: Settings, clock: Clock) -> Workers:
    """With a budget that leaves time for writing the result."""
    # Writing takes about half as long as reading did, which shows how fast the machine is just now.
    fastest, slowest = (problem.block_count / speed for speed in BLOCKS_WRITTEN_A_SECOND)
    writing = max(fastest, min(slowest, (time.monotonic() - clock.began) / 2))
    reserve = min(clock.reserve + GRACE_SECONDS + writing, settings.seconds / 3)
    iterations = (
        max(LEAST_ITERATIONS, settings.steps // STEPS_AN_ITERATION) if settings.steps else None
    )
    budget = Budget(clock.began + settings.seconds - reserve, iterations=iterations)
    return Workers(Incumbent(problem, clock.began), budget, clock.observer)


def overtime(workers: Workers) -> Budget:
    """Where starting up has used the whole limit, a moment more is better than no answer."""
    return Budget(max(workers.budget.deadline, time.monotonic()) + OVERTIME)


def too_late(workers: Workers, old: Blocks | None = None) -> Result:
    result = Result.of(workers.incumbent, workers.interrupted)
    result.unplaced = out_of_time(result.problem, ())
    result.changes = None if old is None else []
    return result


def _diagnose(incumbent: Incumbent, domains: Domains) -> list[Finding]:
    with incumbent.timing("diagnosis"):
        findings = [*diagnose(domains), *oddities(domains.problem)]
    for finding in findings:
        if finding.fatal:
            logger.warning(finding.text)
    return findings


def _conclude(workers: Workers, domains: Domains, findings: list[Finding]) -> Result:
    """The result, with the reasons for whatever it lacks."""
    incumbent, problem = workers.incumbent, domains.problem
    result = Result.of(incumbent, workers.interrupted)
    result.findings = findings
    if result.status == "infeasible":
        result.conflicts = list(incumbent.conflicts)
        # Sets that are proven to clash, but that time did not allow to be narrowed down.
        for meetings in [
            (incumbent.latest(Suspects) or Suspects(())).meetings,
            *(finding.meetings for finding in findings),
        ]:
            if meetings and all(
                set(meetings).isdisjoint(conflict.meetings) for conflict in result.conflicts
            ):
                result.conflicts.append(whole_conflict(problem, list(meetings)))
        result.conflicts = result.conflicts or [whole_conflict(problem, list(problem.meeting))]
    if result.partial is not None:
        result.unplaced = explain_unplaced(
            domains, result.partial, result.conflicts, overtime(workers)
        )
        trouble = Counter((incumbent.latest(Hardness) or Hardness({})).trouble)
        trouble.update(block.meeting for block in result.unplaced)
        result.hardest = hardest(domains, trouble) if result.status == "unknown" else {}
    return result


def solve(problem: Problem, settings: Settings, clock: Clock, start: Blocks = ()) -> Result:
    """`start` is a timetable to go on from, which may lack blocks but breaks no rule."""
    workers = workers_for(problem, settings, clock)
    if start:
        workers.incumbent.found("construction", start)
    try:
        if problem.block_count > MANY_BLOCKS and workers.budget.spent:
            raise OutOfTime
        domains = Domains(problem, overtime(workers))
        findings = _diagnose(workers.incumbent, domains)
    except OutOfTime:
        return too_late(workers)
    with workers:
        settings = with_usable_search(settings)
        impossible = any(finding.fatal for finding in findings)
        if not settings.search or load_search(
            workers, domains, settings, impossible, meanwhile=True
        ):
            domains.paced = overtime(workers).paced
            try:
                run = Run(workers, domains, settings, impossible)
            except OutOfTime:
                return too_late(workers)
            schedule.go(run)
    return _conclude(workers, domains, findings)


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
    problem: Problem, old: Blocks, settings: Settings, clock: Clock, free: bool = False
) -> Result:
    workers, domains = workers_for(problem, settings, clock), Domains(problem)
    incumbent = workers.incumbent
    if broken := tasks.broken_by_times(problem, old):
        incumbent.proved("rooms", math.inf)
        way_out = "these times cannot be kept; run 'urnik repair', which may change times"
        conflicts = [
            Conflict((), (), (Statement(each.rule, each.ids, each.text, way_out),), True)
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


def repair(problem: Problem, old: Blocks, settings: Settings, clock: Clock) -> Result:
    workers = workers_for(problem, settings, clock)
    incumbent, moved = workers.incumbent, Moved(())
    try:
        findings = _diagnose(incumbent, domains := Domains(problem, overtime(workers)))
    except OutOfTime:
        return too_late(workers, old)
    domains.paced = Budget().paced
    with workers:
        workers.finish(
            workers.thread(workers.budget, tasks.repair, problem, old, settings.seed, None)
        )
        moved = incumbent.latest(Moved) or moved
        if len(moved.timetable) < problem.block_count and not workers.budget.spent:
            hint = _look_further(workers, domains, settings, moved, findings)
            if not moved.fewest_unplaced:
                budget = workers.budget.at_most(10) if incumbent.infeasible else workers.budget
                workers.finish(
                    workers.thread(budget, tasks.repair, problem, old, settings.seed, hint)
                )
    moved = max(incumbent.latest(Moved) or moved, moved, key=lambda each: len(each.timetable))
    incumbent.found("times", moved.timetable)
    if incumbent.timetable is None and moved.fewest_unplaced:
        incumbent.proved("times", math.inf)
    incumbent.proved("bound", certain_bound(domains))
    result = _conclude(workers, domains, findings)
    if result.status == "optimal" and not moved.fewest_moves:
        result.status = "feasible"
    return _note_changes(result, old, moved)


def _look_further(
    workers: Workers, domains: Domains, settings: Settings, moved: Moved, findings: list[Finding]
) -> Blocks:
    """Small changes have not placed every block: find any way to, or else the conflicts."""
    settings = with_usable_search(settings)
    if settings.search:
        load_search(workers, domains, settings)
    aside = Workers(
        Incumbent(domains.problem, workers.incumbent.began),
        workers.budget.share(0.7),
        workers.observer,
    )
    aside.incumbent.found("times", moved.timetable)
    aside.incumbent.conflicts, aside.incumbent.stages = (
        workers.incumbent.conflicts,
        workers.incumbent.stages,
    )
    with aside:
        impossible = moved.fewest_unplaced or any(finding.fatal for finding in findings)
        schedule.find_valid(Run(aside, domains, settings, impossible))
    if aside.incumbent.infeasible:
        workers.incumbent.proved("conflicts", math.inf)
    if aside.interrupted:
        raise KeyboardInterrupt
    return aside.incumbent.blocks
