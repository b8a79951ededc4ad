"""The three solving commands, each from a problem to a result."""

import math
import time
from collections import Counter
from dataclasses import replace

from loguru import logger

from pipeline.run.board import Board
from pipeline.run.clock import Clock
from pipeline.run.crew import Crew
from pipeline.run.first_run import load_search, with_usable_search
from pipeline.run.result import Result
from pipeline.run.schedule import Run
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
from stages.timetable import Timetable
from stages.week import bits

OVERTIME = 0.4
MANY_BLOCKS = 2000  # more than can be placed in the overtime


def _crew(problem: Problem, settings: Settings, clock: Clock) -> Crew:
    # Writing takes about half as long as reading did, which shows how fast the machine is just now.
    writing = max(problem.block_count / 20_000, min(problem.block_count / 4000, (time.monotonic() - clock.began) / 2))
    reserve = min(clock.reserve + 0.15 + writing, settings.seconds / 3)
    iterations = settings.steps and max(2000, settings.steps // 100)
    return Crew(
        Board(problem, clock.began),
        Budget(clock.began + settings.seconds - reserve, iterations=iterations),
        clock.observer,
    )


def _overtime(crew: Crew) -> Budget:
    """Where starting up has used the whole limit, a moment more is better than no answer."""
    return Budget(max(crew.budget.deadline, time.monotonic()) + OVERTIME)


def _too_late(crew: Crew, old: Timetable | None = None) -> Result:
    result = Result.of(crew.board, crew.interrupted)
    result.unplaced = out_of_time(result.problem, ())
    result.changes = None if old is None else []
    return result


def _diagnose(board: Board, domains: Domains) -> list[Finding]:
    with board.timing("diagnosis"):
        findings = [*diagnose(domains), *oddities(domains.problem)]
    for finding in findings:
        if finding.fatal:
            logger.warning(finding.text)
    return findings


def _conclude(crew: Crew, domains: Domains, findings: list[Finding]) -> Result:
    """The result, with the reasons for whatever it lacks."""
    board, problem = crew.board, domains.problem
    result = Result.of(board, crew.interrupted)
    result.findings = findings
    if result.status == "infeasible":
        result.conflicts = list(board.conflicts)
        # Sets that are proven to clash, but that time did not allow to be narrowed down.
        for meetings in [
            (board.latest(Suspects) or Suspects(())).meetings,
            *(finding.meetings for finding in findings),
        ]:
            if meetings and all(set(meetings).isdisjoint(conflict.meetings) for conflict in result.conflicts):
                result.conflicts.append(whole_conflict(problem, list(meetings)))
        result.conflicts = result.conflicts or [whole_conflict(problem, list(problem.meeting))]
    if result.partial is not None:
        result.unplaced = explain_unplaced(domains, result.partial, result.conflicts, _overtime(crew))
        trouble = Counter((board.latest(Hardness) or Hardness({})).trouble)
        trouble.update(block.meeting for block in result.unplaced)
        result.hardest = hardest(domains, trouble) if result.status == "unknown" else {}
    return result


def solve(problem: Problem, settings: Settings, clock: Clock, start: Timetable = ()) -> Result:
    """`start` is a timetable to go on from, which may lack blocks but breaks no rule."""
    crew = _crew(problem, settings, clock)
    if start:
        crew.board.found("construction", start)
    try:
        if problem.block_count > MANY_BLOCKS and crew.budget.spent:
            raise OutOfTime
        domains = Domains(problem, _overtime(crew))
        findings = _diagnose(crew.board, domains)
    except OutOfTime:
        return _too_late(crew)
    with crew:
        settings = with_usable_search(settings)
        if not settings.search or load_search(crew, domains, settings, findings):
            domains.paced = _overtime(crew).paced
            try:
                run = Run(crew, domains, settings)
            except OutOfTime:
                return _too_late(crew)
            run.go(findings)
    return _conclude(crew, domains, findings)


def _least_at_these_times(domains: Domains, timetable: Timetable) -> int:
    """The cost of the times, with each block in its own cheapest room."""
    problem = domains.problem
    plain = replace(
        problem, meetings=tuple(replace(m, room_optional=False) if m.room_optional else m for m in problem.meetings)
    )
    cost = check(plain, tuple(block._replace(room="") for block in timetable)).cost
    choosy = any(role == "room" for role, _ in domains.penalties)
    for kind, block in domains.identify(timetable):
        option = Option(kind, slot := domains.slot(block), domains.rooms_at(kind, slot))
        if choosy:
            cost += min(domains.room_cost(option, room) for room in bits(option.rooms))
        else:
            cost += kind.length * domains.least_rent(kind.meeting, option.rooms)
    return cost


def _note_changes(result: Result, old: Timetable, moved: Moved) -> Result:
    result.changes = changes(result.problem, old, result.blocks)
    result.fewest_moves_proven = moved.fewest_moves or (result.timetable is not None and not result.moved)
    return result


def redo_rooms(problem: Problem, old: Timetable, settings: Settings, clock: Clock, free: bool = False) -> Result:
    crew, domains = _crew(problem, settings, clock), Domains(problem)
    board = crew.board
    if broken := tasks.broken_by_times(problem, old):
        board.proved("rooms", math.inf)
        way_out = "these times cannot be kept; run 'urnik repair', which may change times"
        conflicts = [Conflict((), (), (Statement(each.rule, each.ids, each.text, way_out),), True) for each in broken]
        return replace(Result.of(board, False), partial=None, conflicts=conflicts, changes=[])
    with crew:
        crew.finish(crew.thread(crew.budget, tasks.redo_rooms, problem, old, free))
    moved = board.latest(Moved) or Moved(())
    board.found("rooms", moved.timetable)
    if board.timetable is not None:
        board.proved("rooms", max(board.cost - moved.cost_gap, _least_at_these_times(domains, board.timetable)))
    elif moved.fewest_unplaced:
        board.proved("rooms", math.inf)
    result = Result.of(board, crew.interrupted)
    if result.status == "optimal" and not (free or moved.fewest_moves):
        result.status = "feasible"
    for block, cause in () if result.partial is None else explain_roomless(domains, old, result.partial):
        result.unplaced.append(block)
        if result.status == "infeasible" and all(cause not in each.statements for each in result.conflicts):
            result.conflicts.append(Conflict((), (), (cause,), False))
    return _note_changes(result, old, moved)


def repair(problem: Problem, old: Timetable, settings: Settings, clock: Clock) -> Result:
    crew = _crew(problem, settings, clock)
    board, moved = crew.board, Moved(())
    try:
        findings = _diagnose(board, domains := Domains(problem, _overtime(crew)))
    except OutOfTime:
        return _too_late(crew, old)
    domains.paced = Budget().paced
    with crew:
        crew.finish(crew.thread(crew.budget, tasks.repair, problem, old, settings.seed, None))
        moved = board.latest(Moved) or moved
        if len(moved.timetable) < problem.block_count and not crew.budget.spent:
            hint = _look_further(crew, domains, settings, moved, findings)
            if not moved.fewest_unplaced:
                budget = crew.budget.at_most(10) if board.infeasible else crew.budget
                crew.finish(crew.thread(budget, tasks.repair, problem, old, settings.seed, hint))
    moved = max(board.latest(Moved) or moved, moved, key=lambda each: len(each.timetable))
    board.found("times", moved.timetable)
    if board.timetable is None and moved.fewest_unplaced:
        board.proved("times", math.inf)
    board.proved("bound", certain_bound(domains))
    result = _conclude(crew, domains, findings)
    if result.status == "optimal" and not moved.fewest_moves:
        result.status = "feasible"
    return _note_changes(result, old, moved)


def _look_further(crew: Crew, domains: Domains, settings: Settings, moved: Moved, findings: list[Finding]) -> Timetable:
    """Small changes have not placed every block: find any way to, or else the conflicts."""
    settings = with_usable_search(settings)
    if settings.search:
        load_search(crew, domains, settings)
    aside = Crew(Board(domains.problem, crew.board.began), crew.budget.share(0.7), crew.observer)
    aside.board.found("times", moved.timetable)
    aside.board.conflicts, aside.board.stages = crew.board.conflicts, crew.board.stages
    with aside:
        Run(aside, domains, settings).reach_valid(moved.fewest_unplaced or any(f.fatal for f in findings))
    if aside.board.infeasible:
        crew.board.proved("conflicts", math.inf)
    if aside.interrupted:
        raise KeyboardInterrupt
    return aside.board.timetable or aside.board.partial
