"""`rooms`, `section` and `repair` for a problem with choices."""

import math
import time
from collections.abc import Mapping, Sequence
from dataclasses import replace

from pipeline.run import mending, outlook, schedule, solving
from pipeline.run.choosing import Choosing
from pipeline.run.clock import Clock
from pipeline.run.first_run import load_sectioning
from pipeline.run.incumbent import Incumbent, Moment
from pipeline.run.result import Result
from pipeline.run.seating import conflicts_of_seats
from pipeline.run.workers import Workers
from pipeline.settings import Settings
from stages.checker import Broken, check
from stages.choices.diagnosis import lack_of_seats
from stages.choices.proving import cost_of_choices
from stages.choices.rechoosing import Rechooser, moves_between
from stages.choices.requests import Requests
from stages.choices.resection import Resectioned, resection
from stages.explain.conflicts import Conflict
from stages.explain.wording import Statement
from stages.messages import HowTo, Message
from stages.problem import Choices, Problem
from stages.support.budget import Budget
from stages.support.changes import changes
from stages.support.listener import Listener
from stages.timetable import Timetable, as_chosen

SECTION_FIRST = HowTo(Message("run 'urnik section' first"), Message("redo the sections first"))
REPAIR_FIRST = HowTo(Message("run 'urnik repair' first"), Message("repair the timetable first"))


def _of_the_whole(plain: Result, settled: Problem) -> Result:
    """A result for the plain problem, with the choices and what they cost."""
    choices, extra = settled.choices or Choices(), cost_of_choices(settled)
    blocks = Timetable(plain.blocks, choices)
    verdict = check(settled, blocks)
    result = replace(plain, problem=settled, costs=verdict.costs)
    result.history = [
        Moment(seconds, None if cost is None else cost + extra, bound + extra)
        for seconds, cost, bound in plain.history
    ]
    result.bound = None if plain.bound is None else plain.bound + extra
    if plain.timetable is not None and verdict.valid:
        return replace(result, timetable=blocks, cost=verdict.cost)
    if plain.timetable is not None:
        return replace(result, status="unknown", timetable=None, partial=blocks, cost=None)
    return replace(result, partial=None if plain.partial is None else blocks)


def _refused(settled: Problem, broken: list[Broken], clock: Clock) -> Result:
    """What the command must keep breaks these rules."""
    incumbent = Incumbent(settled, clock.began)
    incumbent.proved("diagnosis", math.inf)
    conflicts = []
    for each in broken:
        how = SECTION_FIRST if each.rule == "sections" else REPAIR_FIRST
        statement = Statement(each.rule, each.ids, each.message, Message("{how}", how=how))
        conflicts.append(Conflict((), (), (statement,), minimal=True))
    return replace(Result.of(incumbent, False), partial=None, conflicts=conflicts, changes=[])


def redo_rooms(
    problem: Problem, old: Timetable, settings: Settings, clock: Clock, free: bool
) -> Result:
    settled = as_chosen(problem, old)
    of_times = check(settled.plain, tuple(old)).broken
    if broken := [each for each in check(settled, old).broken if each not in of_times]:
        only_sections = all(each.rule == "sections" for each in broken)
        next_step = outlook.SECTION_FIRST if only_sections else outlook.PERHAPS_REPAIR
        return replace(_refused(settled, broken, clock), next_step=next_step)
    plain = mending.redo_rooms(settled.plain, Timetable(old.blocks), settings, clock, free)
    result, chosen = _of_the_whole(plain, settled), outlook.choices_of(problem)
    sections = (outlook.SECTIONS,) if problem.students else ()
    result.least_with = (*chosen, *sections, *plain.least_with)
    result.more_moves = None
    if (more := plain.more_moves) and result.cost is not None:  # the choices have costs too
        result.more_moves = more._replace(cost=result.cost - more.saving)
    if chosen and result.next_step and result.next_step.exists is False:
        result.next_step = outlook.PERHAPS_REPAIR  # other choices may have a timetable
    return result


def _resectioned(workers: Workers, problem: Problem, old: Timetable) -> Resectioned | None:
    """None if the time is up before it can begin."""
    settled, had = workers.incumbent.problem, old.choices.sections

    def work(_: Listener, budget: Budget) -> Resectioned | None:
        requests = Requests(problem)
        return None if budget.spent else resection(requests, settled, old, had, budget)

    if workers.budget.spent:
        return None
    load_sectioning(workers)
    return workers.finish(workers.thread(workers.budget, work))


def _with_sections(
    problem: Problem, old: Timetable, given: Mapping[str, Sequence[str]]
) -> Timetable:
    """Pinned places are written down too, so that a newcomer's shows as a change."""
    sections = {}
    for student in problem.students:
        if places := problem.places.had(student, given.get(student.id, ())):
            sections[student.id] = tuple(places)
    return Timetable(old, replace(old.choices, sections=sections))


def section(problem: Problem, old: Timetable, settings: Settings, clock: Clock) -> Result:
    settled, had = as_chosen(problem, old), old.choices
    verdict = check(settled, old)
    if broken := [each for each in verdict.broken if each.rule != "sections"]:
        return _refused(settled, broken, clock)
    workers = solving.workers_for(Choosing, settled, settings, clock)
    incumbent = workers.incumbent
    # The sectioning does not see pins that contradict one another.
    lack = [] if verdict.valid else lack_of_seats(problem)
    with workers:
        found = _resectioned(workers, problem, old)
    if verdict.valid:  # only now, or a checkpoint would spend the time on writing the input
        incumbent.found("times", _with_sections(problem, old, had.sections))
    if found and found.sections is not None and not lack:
        incumbent.found("times", _with_sections(problem, old, found.sections))
    if incumbent.timetable is not None:
        least = problem.weights.student_clashes * (found.least_clashes if found else 0)
        incumbent.proved("times", incumbent.cost - incumbent.costs["student_clashes"] + least)
    elif lack or (found and found.proven):
        incumbent.proved("times", math.inf)
    result = replace(Result.of(incumbent, workers.interrupted), changes=[], partial=None)
    if result.status == "infeasible":
        result.conflicts = conflicts_of_seats(
            workers, lack or ([found.lack(problem)] if found else [])
        )
    result.fewest_moves_proven = True
    result.least_with = (outlook.TIMES, outlook.ROOMS, *outlook.choices_of(problem))
    if result.timetable is not None:
        result.students_changed = problem.places.changed(
            problem.students, had.sections, result.timetable.choices.sections
        )
    return result


class _Repair:
    """Tries a few choices, mends the times and rooms under each, and keeps the best."""

    def __init__(self, problem: Problem, old: Timetable, settings: Settings, clock: Clock) -> None:
        self.problem, self.old, self.settings, self.clock = problem, old, settings, clock
        self.workers = solving.workers_for(Choosing, problem, settings, clock)
        self.best: Result | None = None
        self.least_moves = 0.0

    def _for(self, share: float) -> Settings:
        """Settings whose time limit ends after this share of what is left."""
        spent = time.monotonic() - self.clock.began
        return replace(
            self.settings, time_limit=spent + share * max(0, self.settings.seconds - spent)
        )

    def _rank(self, result: Result) -> tuple[bool, int, int, int]:
        moves = moves_between(self.problem, self.old, result.blocks)
        return result.timetable is None, -len(result.blocks), moves, sum(result.costs.values())

    def _sectioned(self, choices: Choices) -> Choices:
        """Students keep their sections, unless those break the rule."""
        had = self.old.choices.sections
        settled = self.problem.with_choices(replace(choices, sections=had))
        known = tuple(block for block in self.old if block.meeting in settled.meeting)
        if any(each.rule == "sections" for each in check(settled, known).broken):
            load_sectioning(self.workers)
            found = resection(
                Requests(self.problem), settled, known, had, self.workers.budget.share(0.2)
            )
            had = found.sections or had
        return replace(choices, sections=had)

    def attempt(self, choices: Choices, share: float, start: Timetable | None = None) -> None:
        """With a `start`, that is mended in place of the old timetable."""
        settled = self.problem.with_choices(self._sectioned(choices))
        plain = mending.repair(
            settled.plain, Timetable((start or self.old).blocks), self._for(share), self.clock
        )
        result = _of_the_whole(plain, settled)
        if self.best is None or self._rank(result) < self._rank(self.best):
            self.best = result
        if plain.interrupted:
            raise KeyboardInterrupt

    @property
    def is_proven(self) -> bool:
        if not self.best or self.best.timetable is None:
            return False
        return not self._moved() or self._rank(self.best)[2] <= self.least_moves

    def _moved(self) -> set[str]:
        assert self.best
        found = changes(self.problem, self.old, self.best.blocks)
        return {
            each.meeting for each in found if each.is_move or not (each.new and each.old)
        } & self.problem.meeting.keys()

    def go(self) -> None:
        if not any(meeting.is_open for meeting in self.problem.meetings):
            self.attempt(Choices(), 1)
            assert self.best
            self.least_moves = math.inf if self.best.fewest_moves_proven else 0
            return
        rechooser, workers = Rechooser(self.problem, self.old), self.workers
        self.attempt(rechooser.nearest_choices(workers.budget.share(0.1)), 0.3)
        if self.is_proven:
            return
        free = set(self.problem.meeting) if rechooser.is_small else self._moved()
        rechosen = workers.finish(workers.thread(workers.budget.share(0.5), rechooser.solve, free))
        if rechosen and rechosen.timetable:
            self.least_moves = rechosen.least_moves
            self.attempt(rechosen.timetable.choices, 0.4, rechosen.timetable)

    def look_further(self) -> Result:
        """Small changes have not done it: find any choices that will, or else the conflicts."""
        settings, phases = self._for(0.6), schedule.find_valid
        anew = solving.solve(Choosing, self.problem, settings, self.clock, phases=phases)
        if anew.timetable is not None and not anew.interrupted:
            self.attempt(anew.timetable.choices, 0.9)
        return anew


def repair(problem: Problem, old: Timetable, settings: Settings, clock: Clock) -> Result:
    repairing, anew = _Repair(problem, old, settings, clock), None
    with repairing.workers as workers:
        repairing.go()
        if not repairing.best or repairing.best.timetable is None:
            anew = repairing.look_further()
    result = repairing.best or solving.too_late(workers)
    if result.timetable is None and anew and anew.timetable is not None:
        result = repairing.best = anew
    elif result.timetable is None:
        # What was proven under some choices says nothing of the others.
        result.status = anew.status if anew else "unknown"
        result.conflicts, result.findings = (anew.conflicts, anew.findings) if anew else ([], [])
    result.bound = None if result.status == "infeasible" else 0
    if result.timetable is not None:
        result.status = "optimal" if repairing.is_proven and not result.cost else "feasible"
    result.history = [moment._replace(bound=0) for moment in result.history]
    result.least_with = outlook.pins_of(problem)
    result.stages = [replace(stage, proved=None) for stage in result.stages]
    result.seconds, result.interrupted = workers.incumbent.seconds, workers.interrupted
    result.changes, result.fewest_moves_proven = (
        changes(problem, old, result.blocks),
        repairing.is_proven,
    )
    return result
